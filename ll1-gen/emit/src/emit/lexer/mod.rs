//! Prints the lexer: a dispatch on the first byte, and a function for each family of tokens.

mod automaton;
mod bytes;
mod control;
mod dispatch;
mod family;
mod keywords;
mod language;
mod rivals;

use heck::ToShoutySnakeCase;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::identifier::{Scope, snake};
use super::layout;
use super::names::Names;
use super::steering::Steered;
use crate::grammar::{ExprKind, Grammar, ModeId, TokenId};
use crate::lexer::Lexer;
use crate::ordered::{Map, Sort};
use crate::plan::Program;

/// Inlining the look at the next token pays while there are no more places than this that take one.
const MAX_INLINED_SITES: usize = 64;
const ALLOWED: &[&str] =
    &["clippy::manual_range_patterns", "clippy::match_single_binding", "clippy::pedantic"];
/// Each lookahead in a pattern is an `if` of its own.
const ALLOWED_WITH_LOOKAHEAD: &[&str] =
    &["clippy::collapsible_else_if", "clippy::collapsible_if", "clippy::if_same_then_else"];
const RUNTIME_NAMES: &[&str] = &[
    "Allowed",
    "Berth",
    "ByteSet",
    "Closer",
    "Contest",
    "Delimited",
    "Dictionary",
    "Keyword",
    "Keywords",
    "Language",
    "Layout",
    "Match",
    "Memo",
    "Scan",
    "Shelf",
    "Steering",
    "Tables",
    "Trailing",
    "first_bytes",
];

struct Printer<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    steered: Option<&'a Steered>,
    names: &'a Names,
    scope: Scope,
    functions: Vec<TokenStream>,
    /// Each table by its value, so that equal ones are shared.
    constants: Map<String, (Ident, TokenStream)>,
    /// What earlier modes have printed, and later ones may use too.
    families: Vec<dispatch::PrintedFamily>,
    contenders: Vec<rivals::Contender<'a>>,
    /// How many states ask the memo so far.
    memo_states: usize,
    is_inline: bool,
    program: &'a Program,
}

pub(super) fn module(
    grammar: &Grammar,
    lexer: &Lexer,
    program: &Program,
    steered: Option<&Steered>,
    names: &Names,
) -> String {
    let locals = ["s", "text", "start", "memo", "state", "found", "mode", "token", "scanned"];
    let steering = steered.map(|_| ["allowed", "STEERING"]).into_iter().flatten();
    let mut printer = Printer {
        grammar,
        lexer,
        steered,
        names,
        scope: Scope::reserving(
            locals.into_iter().chain(steering).chain(["first_bytes", "TABLES"]),
        ),
        functions: Vec::new(),
        constants: Map::new(),
        families: Vec::new(),
        contenders: Vec::new(),
        memo_states: 0,
        program,
        is_inline: !grammar.has_external_tokens()
            && grammar.layout.is_none()
            && steered.is_none_or(|it| !it.steering.is_guided)
            && lexer.modes[ModeId::MAIN].keywords.is_empty()
            && token_sites(grammar) <= MAX_INLINED_SITES,
    };
    let modes = lexer.modes.iter().map(|mode| printer.mode(mode)).collect();
    let language = printer.language(modes);

    let Printer { functions, constants, .. } = printer;
    let mut constants: Vec<_> = constants.into_values().collect();
    constants.order_by_key(|constant| constant.0.to_string());
    let constants = constants.into_iter().map(|constant| constant.1);
    let items = quote! { #language #(#functions)* #(#constants)* };
    let imports = layout::imports(RUNTIME_NAMES, &layout::free_names(items.clone()));
    let tables = steered.map_or(quote!(TABLES), |_| quote!({ STEERING, TABLES }));
    let body = layout::items(quote! {
        use super::runtime::v1::{#(#imports),*};
        use super::tables::#tables;
        use super::{Grammar, Token};
        #items
    });
    let more = if lexer.trailings.is_empty() { &[] } else { ALLOWED_WITH_LOOKAHEAD };
    layout::module(
        "The tokens' minimal automaton, as code.",
        &[more, ALLOWED].concat(),
        "lexer",
        &layout::indent(&body),
    )
}

fn token_sites(grammar: &Grammar) -> usize {
    let mut sites = 0;
    for part in grammar.alternatives().flat_map(|it| &it.parts) {
        part.walk(&mut |inner| sites += usize::from(matches!(inner.kind, ExprKind::Token(_))));
    }
    sites
}

impl Printer<'_> {
    fn token(&self, id: TokenId) -> TokenStream {
        let name = &self.names.tokens[id];
        quote!(Token::#name)
    }

    fn word(&self, token: TokenId) -> String {
        snake(&self.names.tokens[token].to_string())
    }

    /// Names a constant after `wish`, unless an equal one has a name already.
    fn constant(&mut self, wish: &str, kind: TokenStream, value: TokenStream) -> Ident {
        let entry = self.constants.entry(value.to_string()).or_insert_with(|| {
            let name = self.scope.claim(&wish.to_shouty_snake_case());
            (name.clone(), quote! { const #name: #kind = #value; })
        });
        entry.0.clone()
    }
}

/// Each name, with an underscore before it if `body` does not use it.
fn parameters<const N: usize>(body: &TokenStream, names: [&str; N]) -> [Ident; N] {
    let used = layout::free_names(body.clone());
    names.map(|name| quote::format_ident!("{}{name}", if used.contains(name) { "" } else { "_" }))
}
