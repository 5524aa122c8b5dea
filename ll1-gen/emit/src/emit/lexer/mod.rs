//! Prints the lexer: a dispatch on the first byte, and a function for each family of tokens.

mod automaton;
mod bytes;
mod control;
mod family;
mod keywords;

use heck::ToShoutySnakeCase;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::identifier::{Scope, snake};
use super::layout::{self, number};
use super::names::Names;
use crate::grammar::{ExprKind, Grammar, TokenId};
use crate::lexer::{CloserPart, Delimited, Dfa, Lexer, Mode, StateId};
use crate::ordered::{Map, Sort};
use automaton::{Automaton, Use};
use bytes::CharSet;
use family::Family;

/// Inlining the look at the next token pays while there are no more places than this that take one.
const MAX_INLINED_SITES: usize = 64;
const ALLOWED: &[&str] =
    &["clippy::manual_range_patterns", "clippy::match_single_binding", "clippy::pedantic"];
const RUNTIME_NAMES: &[&str] = &[
    "ByteSet",
    "Closer",
    "Delimited",
    "Dictionary",
    "Keyword",
    "Keywords",
    "Language",
    "Match",
    "Memo",
    "Scan",
    "Tables",
    "first_bytes",
];

struct Printer<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    scope: Scope,
    functions: Vec<TokenStream>,
    /// Each table by its value, so that equal ones are shared.
    constants: Map<String, (Ident, TokenStream)>,
    /// How many states ask the memo so far.
    memo_states: usize,
    /// The tokens that their first byte tells, with those bytes and the code that finds their end.
    foretold: Vec<(TokenId, CharSet, TokenStream)>,
    is_inline: bool,
}

pub(super) fn module(grammar: &Grammar, lexer: &Lexer, names: &Names) -> String {
    let is_buffered = grammar.has_external_tokens()
        || lexer.modes.len() > 1
        || grammar.tokens.iter().any(|token| token.switch.is_some());
    let main = &lexer.modes[crate::grammar::ModeId::MAIN];
    let locals = ["s", "text", "start", "memo", "state", "found", "mode", "token", "scanned"];
    let mut printer = Printer {
        grammar,
        names,
        scope: Scope::reserving(locals.into_iter().chain(["first_bytes", "TABLES"])),
        functions: Vec::new(),
        constants: Map::new(),
        memo_states: 0,
        foretold: Vec::new(),
        is_inline: !is_buffered
            && main.keywords.is_empty()
            && token_sites(grammar) <= MAX_INLINED_SITES,
    };
    let scans: Vec<TokenStream> = lexer.modes.iter().map(|mode| printer.mode(mode)).collect();
    if is_buffered {
        printer.foretold.clear();
    }
    let blank = family::blank(grammar, main).filter(|_| !is_buffered);
    let language = printer.language(lexer, &scans, blank, is_buffered);

    let Printer { functions, constants, .. } = printer;
    let mut constants: Vec<_> = constants.into_values().collect();
    constants.order_by_key(|constant| constant.0.to_string());
    let constants = constants.into_iter().map(|constant| constant.1);
    let items = quote! { #language #(#functions)* #(#constants)* };
    let imports = layout::imports(RUNTIME_NAMES, &layout::free_names(items.clone()));
    let body = layout::items(quote! {
        use super::runtime::v1::{#(#imports),*};
        use super::tables::TABLES;
        use super::{Grammar, Token};
        #items
    });
    layout::module(
        "The tokens' minimal automaton, as code.",
        ALLOWED,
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

    fn language(
        &mut self,
        lexer: &Lexer,
        scans: &[TokenStream],
        blank: Option<TokenId>,
        is_buffered: bool,
    ) -> TokenStream {
        self.foretold.retain(|it| !self.grammar.tokens[it.0].skip || Some(it.0) == blank);
        let (mut first, mut single, mut longer) = (Vec::new(), Vec::new(), Vec::new());
        for (id, bytes, end) in &self.foretold {
            let token = self.token(*id);
            let ranges = bytes.ascii_ranges().filter(|_| Some(*id) != blank);
            first.extend(ranges.map(|(low, high)| quote!((#low, #high, #token))));
            if end.is_empty() { single.push(token) } else { longer.push(quote!(#token => #end,)) }
        }
        let single = (!single.is_empty()).then(|| quote!(#(#single)|* => Some(start + 1),));
        let finish = match self.foretold.is_empty() {
            true => quote!(Some(scanned)),
            false => quote!(match token { #single #(#longer)* _ => Some(scanned) }),
        };
        let scan = match scans {
            [only] => only.clone(),
            [earlier @ .., last] => {
                let modes = (0..earlier.len()).map(number);
                quote!(match mode { #(#modes => #earlier,)* _ => #last })
            }
            [] => quote!(Match::none(start)),
        };
        let [mode, memo] = parameters(&scan, ["mode", "memo"]);
        let [token, text, start] = parameters(&finish, ["token", "text", "start"]);

        let skips =
            self.grammar.tokens.entries().filter(|it| it.1.skip && it.0 != TokenId::SKIPPED);
        let skips =
            [TokenId::SKIPPED].into_iter().chain(skips.map(|it| it.0)).map(|id| self.token(id));
        let blank = blank.filter(|&id| self.foretold.iter().any(|it| it.0 == id));
        let blank = blank.map(|id| self.token(id)).map_or(quote!(None), |it| quote!(Some(#it)));
        let (is_inline, has_soft) = (self.is_inline, lexer.soft.iter().any(Option::is_some));
        quote! {
            impl Language for Grammar {
                const TABLES: &'static Tables<'static> = &TABLES;
                const BUFFERED: bool = #is_buffered;
                const INLINE: bool = #is_inline;
                const SOFT: bool = #has_soft;
                const BLANK: Option<Token> = #blank;
                const FIRST: &'static [Token; 256] = &first_bytes(Token::Invalid, &[#(#first),*]);

                #[inline]
                fn is_skipped(token: Token) -> bool {
                    matches!(token, #(#skips)|*)
                }

                #[inline(always)]
                fn scan(#mode: u16, text: &str, start: usize, #memo: &mut Memo) -> Match<Token> {
                    #scan
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn finish(#token: Token, #text: &str, #start: usize, scanned: usize) -> Option<usize> {
                    #finish
                }
            }
        }
    }

    /// The expression that finds the longest token of a mode.
    fn mode(&mut self, mode: &Mode) -> TokenStream {
        let first_of = |dfa: &Dfa| CharSet::of(dfa.states[StateId::START].edges.iter());
        let rivals: Vec<_> =
            mode.delimited.iter().map(|it| (first_of(&it.opener), self.delimited(it))).collect();
        let contest = |plain: &TokenStream, rivals: &[&Ident]| match rivals.split_last() {
            None => plain.clone(),
            Some((last, earlier)) => quote!({
                let found = #plain;
                #(let found = #earlier.or(found, TABLES.tokens, text, start, memo);)*
                #last.or(found, TABLES.tokens, text, start, memo)
            }),
        };
        let families: Vec<(CharSet, TokenStream)> = (family::split(&mode.dfa).iter())
            .map(|family| {
                let first = first_of(&family.dfa);
                let is_contested = rivals.iter().any(|rival| rival.0.overlaps(&first));
                let call = self.family(family, mode, &first, is_contested);
                (first, call)
            })
            .collect();

        let nothing = quote!(Match::none(start));
        let mut arms: Vec<(Option<usize>, Vec<&Ident>, CharSet)> = Vec::new();
        for byte in 0..0x80 {
            let family = families.iter().position(|family| family.0.has_byte(byte));
            let rivals: Vec<_> =
                rivals.iter().filter(|it| it.0.has_byte(byte)).map(|it| &it.1).collect();
            match arms.iter_mut().find(|arm| arm.0 == family && arm.1 == rivals) {
                Some(arm) => arm.2.add_byte(byte),
                None if family.is_none() && rivals.is_empty() => {}
                None => arms.push((family, rivals, CharSet::byte(byte))),
            }
        }
        let arms = arms.iter().map(|(family, rivals, bytes)| {
            let found = contest(family.map_or(&nothing, |index| &families[index].1), rivals);
            let pattern = bytes.ascii_pattern();
            quote!(Some(#pattern) => #found,)
        });

        let wide: Vec<_> = families.iter().filter(|family| family.0.has_wide()).collect();
        let wide_rivals: Vec<_> =
            rivals.iter().filter(|it| it.0.has_wide()).map(|it| &it.1).collect();
        let wide_arm = (!wide.is_empty() || !wide_rivals.is_empty()).then(|| {
            // A family refuses a character that does not start it, so the last needs no test.
            let mut tested: Vec<_> = wide.clone();
            tested.order_by_key(|family| family.0.wide_ranges());
            let last = tested.pop().map_or(&nothing, |family| &family.1);
            let (patterns, calls): (Vec<_>, Vec<_>) = tested.iter().map(|it| (it.0.wide_pattern(), &it.1)).unzip();
            let found = match patterns.is_empty() {
                true => last.clone(),
                false => quote!(match text[start..].chars().next() { #(Some(#patterns) => #calls,)* _ => #last }),
            };
            let found = contest(&found, &wide_rivals);
            quote!(Some(0x80..) => #found,)
        });
        quote!(match text.as_bytes().get(start) { #(#arms)* #wide_arm _ => #nothing })
    }

    /// Prints a family's function, and gives a call of it.
    fn family(
        &mut self,
        family: &Family,
        mode: &Mode,
        first: &CharSet,
        is_contested: bool,
    ) -> TokenStream {
        let keywords: Vec<_> =
            mode.keywords.iter().filter(|it| family.tokens.contains(&it.host)).collect();
        let only =
            Some(family.tokens[0]).filter(|_| family.tokens.len() == 1 && keywords.is_empty());
        let foretold = only.filter(|_| !is_contested && !first.has_wide());
        if let Some(id) = only.filter(|_| family.is_one_step() && !first.has_wide()) {
            self.foretold.extend(foretold.map(|id| (id, first.clone(), TokenStream::new())));
            let token = self.token(id);
            return quote!(Match::new(#token, start + 1));
        }

        let automaton =
            Automaton::new(&family.dfa, if is_contested { Use::Contested } else { Use::Token });
        let foretold = only.filter(|_| !is_contested && !automaton.needs_memo());
        let hosts = keywords.iter().map(|keyword| keyword.host);
        let name = self.word(hosts.min().unwrap_or(family.tokens[0]));
        let call = self.function(&name, &automaton, None);
        self.foretold.extend(foretold.map(|id| (id, first.clone(), quote!(#call.found()))));
        if keywords.is_empty() {
            call
        } else {
            self.with_keywords(&name, &call, &keywords, automaton.needs_memo())
        }
    }

    /// Prints a delimited token's constant, and gives its name.
    fn delimited(&mut self, delimited: &Delimited) -> Ident {
        let Delimited { token: id, opener, pieces, closer, nested } = delimited;
        let word = self.word(*id);
        let mut matcher = |dfa: &Dfa, role: Use, suffix: &str| {
            let automaton = Automaton::new(dfa, role);
            let call = self.function(&format!("{word}_{suffix}"), &automaton, Some(*id));
            let memo = if automaton.needs_memo() { quote!(memo) } else { quote!(_) };
            quote!(|text, start, #memo| #call.found())
        };
        let opener = matcher(opener, Use::Contested, "opener");
        let pieces: Vec<_> =
            pieces.iter().map(|piece| matcher(piece, Use::Piece, "piece")).collect();
        let closer = closer.iter().map(|part| match part {
            CloserPart::Text(text) => quote!(Closer::Text(#text)),
            CloserPart::Piece(piece) => {
                let piece = number(*piece);
                quote!(Closer::Piece(#piece))
            }
        });
        let token = self.token(*id);
        let value = quote! {
            Delimited { token: #token, opener: #opener, pieces: &[#(#pieces),*], closer: &[#(#closer),*], nested: #nested }
        };
        self.constant(&word, quote!(Delimited<'static, Token>), value)
    }
}

/// Each name, with an underscore before it if `body` does not use it.
fn parameters<const N: usize>(body: &TokenStream, names: [&str; N]) -> [Ident; N] {
    let used = layout::free_names(body.clone());
    names.map(|name| quote::format_ident!("{}{name}", if used.contains(name) { "" } else { "_" }))
}
