//! Prints each action as a function of its labels, in a module that holds only the author's names.
//!
//! The functions are those of an `impl`, so their own names are not in scope either.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::{ALLOWED, Imports, Values, code, declared, mentioned_params, results, types};
use crate::diagnostic::{self, escaped};
use crate::emit::identifier::{Scope, ident, is_keyword};
use crate::emit::layout::{self, INDENT};
use crate::grammar::{Action, Grammar, Name, RuleId, VARIANTS};
use crate::ordered::{Map, Sort};

const DOC: &str = "The grammar's actions, each with the rule and the line that it comes from.";
const ALLOWED_IN_ACTIONS: &[&str] = &[
    "non_snake_case",
    "unused_variables",
    "clippy::disallowed_names",
    "clippy::pedantic",
    "clippy::wrong_self_convention",
];

const RESOLVED: &str = "
/// Tells the rule functions whether a glob has a `Span` of its own.
#[allow(unreachable_pub)]
pub trait Resolved {
    type Span;
}";
const RESOLVED_AMONG_IMPORTS: &str = "
// `T` is `Span`. Written out below, a private one would be refused.
#[allow(private_bounds)]
impl<T> self::Resolved for ()
where
    [Span; 1]: ::core::iter::IntoIterator<Item = T>,
{
    type Span = T;
}";

pub(super) struct Actions {
    /// The items of the generated module that actions may use.
    fallbacks: Vec<String>,
    /// Whether the author's imports stand in a block, so that their globs come before the fallbacks.
    is_nested: bool,
    scope: Scope,
    /// The line of each action, and the indented text of its function.
    functions: Vec<(usize, String)>,
    /// The function for each alternative so far, by its rule's name and its place. An alternative
    /// that is unfolded, or whose rule is copied, is finished in several places.
    names: Map<(String, diagnostic::Span), Ident>,
}

impl Actions {
    pub fn new(imports: &Imports, entries: impl Iterator<Item = String>) -> Self {
        let fallbacks = imports.fallbacks(entries);
        let is_nested = imports.has_globs() && !fallbacks.is_empty();
        Self {
            fallbacks,
            is_nested,
            scope: Scope::default(),
            functions: Vec::new(),
            names: Map::new(),
        }
    }

    /// The margin of the author's imports.
    fn margin(&self) -> String {
        INDENT.repeat(1 + usize::from(self.is_nested))
    }

    /// `None` if nothing needs it.
    pub fn module(mut self, grammar: &Grammar, imports: &Imports) -> Option<String> {
        let resolves_span = imports.types_need_resolved_span();
        (resolves_span || !self.functions.is_empty()).then_some(())?;
        self.functions.order_by_key(|function| function.0);
        let functions = Vec::from_iter(self.functions.iter().map(|it| it.1.as_str())).join("\n");
        let margin = self.margin();
        let import = |items: Vec<String>, margin: &str| match &items[..] {
            [] => String::new(),
            [only] => format!("{margin}use super::{only};\n"),
            _ => format!("{margin}use super::{{{}}};\n", items.join(", ")),
        };
        let mut scope = import(imports.generated_in(&functions, "Actions"), &margin);
        for line in &grammar.uses {
            scope += &format!("{margin}use {};\n", code::placed(line.text.trim(), Vec::new()));
        }
        let (fallbacks, holder) = (import(self.fallbacks, INDENT), imports.alias("Actions"));
        let mut declarations = format!("{INDENT}pub(super) enum {holder} {{}}\n");
        let mut items = format!("{margin}impl self::{holder} {{\n{functions}{margin}}}\n");
        if resolves_span {
            declarations += &layout::indent(RESOLVED);
            items += &layout::indent(&layout::indent(RESOLVED_AMONG_IMPORTS));
        }
        let parts = match self.is_nested {
            true => [
                fallbacks,
                declarations,
                format!("{INDENT}const _: () = {{\n{scope}\n{items}{INDENT}}};\n"),
            ],
            false => [fallbacks + &scope, declarations, items],
        };
        let body = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n");
        let mut allowed = [ALLOWED, ALLOWED_IN_ACTIONS].concat();
        allowed.order_by_key(|lint| (lint.contains("::"), *lint));
        Some(layout::module(DOC, &allowed, "actions", &body))
    }
}

impl Values<'_> {
    /// The code that makes the value of an alternative from `values`, those of its parts that give
    /// one, and whether that is a `Result`. `start` is where the alternative began.
    pub(in crate::emit) fn action_call(
        &mut self,
        id: RuleId,
        index: usize,
        values: &[TokenStream],
        start: &Ident,
    ) -> (TokenStream, bool) {
        let rule = &self.grammar.rules[id];
        let alternative = &rule.alternatives[index];
        let result = self.rule_type(id);
        let tuple = |values: &[TokenStream]| {
            if let [only] = values { only.clone() } else { quote!((#(#values),*)) }
        };
        // A function is needed only where rustc may have something to say about the types.
        let spelled = |kind: &TokenStream| kind.to_string().replace(' ', "");
        let is_plain = spelled(&result) == "()"
            || spelled(&result) == spelled(&self.sequence_type(Some(id), alternative));
        if alternative.action.is_none() && is_plain {
            return (tuple(values), false);
        }

        let parts =
            alternative.parts.iter().filter(|part| self.gives_value(Some(id), alternative, part));
        let (mut names, mut parameters, mut arguments) = (Vec::new(), Vec::new(), values.to_vec());
        for (position, part) in parts.enumerate() {
            let label = part.label.as_ref().filter(|_| alternative.action.is_some());
            let (name, kind) = (
                label.map_or(format_ident!("part_{}", position + 1), variable),
                self.part_type(part),
            );
            let mutable = (label.is_some() && part.mutable && name != "_").then(|| quote!(mut));
            parameters.push(quote!(#mutable #name: #kind));
            names.push(quote!(#name));
        }
        if let Some(name) = alternative.action.as_ref().and_then(|action| action.span_name.as_ref())
        {
            let (name, span) = (variable(name), self.imported("Span"));
            parameters.push(quote!(#name: #span));
            arguments.push(quote!(p.span(#start)));
        }
        for param in mentioned_params(self.grammar, alternative) {
            parameters.push(self.parameter(param, &variable(&self.grammar.params[param].0)));
            arguments.push(self.argument(param));
        }

        let (body, offset) = match &alternative.action {
            Some(action) => (self.body(id, action), action.block.span.start),
            None => {
                let block = format!("{{ {} }}", tuple(&names).to_string().replace(" ,", ","));
                (Body { block, ..Body::default() }, alternative.span.start)
            }
        };
        let (holder, key) = (self.imported("Actions"), (rule.name.clone(), alternative.span));
        let call = |name: &Ident| (quote!(#holder::#name(#(#arguments),*)), body.error.is_some());
        if let Some(name) = self.actions.names.get(&key) {
            return call(name);
        }
        let line = self.lines.position(offset).line;
        let base = self.names.functions[id].to_string();
        let name = self.actions.scope.claim(&format!("{}_line_{line}", base.trim_end_matches('_')));
        let result = match &body.error {
            Some(error) => Some(quote!(-> ::core::result::Result<#result, #error>)),
            None => rule.value_type.as_ref().map(|_| quote!(-> #result)),
        };
        let rest = quote!((#(#parameters),*) #result);
        let (lifetimes, aliases) = (types::lifetimes(&rest), &body.aliases);
        let head =
            layout::items(quote! { #[inline] pub(super) fn #name #lifetimes #rest { #aliases } });
        let margin = self.actions.margin() + INDENT;
        let head = head.trim_end().trim_end_matches('}').lines();
        let head = String::from_iter(
            head.map(|it| if it.is_empty() { "\n".into() } else { format!("{margin}{it}\n") }),
        );
        let origin = escaped(&rule.name);
        let text = annotated(&body, &margin, |offset| {
            format!("// rule `{origin}`, line {}", line + offset)
        });
        self.actions.functions.push((line, format!("{head}{text}{margin}}}\n")));
        call(self.actions.names.entry(key).or_insert(name))
    }

    /// A `type` for each parameter of the rule that an action names.
    fn parameter_aliases(&self, id: RuleId, action: &str) -> TokenStream {
        let mut aliases = TokenStream::new();
        if self.grammar.rules[id].arguments.is_empty() {
            return aliases;
        }
        let mut names = code::free_names(action);
        names.retain(|it| it.starts_with(char::is_uppercase) && !self.imports.imports_by_name(it));
        for (name, kind) in self.argument_types(id, &names) {
            let (spelled, lifetimes) = (kind.to_string(), types::lifetimes(&kind));
            if let Ok(alias) = syn::parse_str::<Ident>(name)
                && [name, "impl"].iter().all(|word| code::uses_of(&spelled, word).is_empty())
            {
                let lints = quote!(dead_code, non_camel_case_types, clippy::upper_case_acronyms);
                aliases.extend(quote!(#[allow(#lints)] type #alias #lifetimes = #kind;));
            }
        }
        aliases
    }

    fn body(&self, id: RuleId, action: &Action) -> Body {
        let text = &action.block.text;
        let mut body = Body { aliases: self.parameter_aliases(id, text), ..Body::default() };
        let mut edits = Vec::new();
        if action.fallible {
            body.error = Some(match &self.grammar.error_type {
                Some(declared) => declared::as_written(&declared.text),
                None => match results::as_message(text) {
                    Some(conversions) => {
                        edits = conversions;
                        let message = self.imported("Message");
                        quote!(#message)
                    }
                    None => {
                        body.infers_error = true;
                        quote!(super::runtime::v1::String)
                    }
                },
            });
        }
        Body { block: code::placed(text, edits), ..body }
    }
}

/// An action as it goes into its function.
#[derive(Default)]
struct Body {
    block: String,
    aliases: TokenStream,
    /// The error type of the function, if the action can fail.
    error: Option<TokenStream>,
    /// Whether the block has an error type of its own, which only a closure lets rustc infer.
    infers_error: bool,
}

fn variable(name: &Name) -> Ident {
    let text = name.text.trim_start_matches("r#");
    match text {
        _ if syn::parse_str::<Ident>(&format!("r#{text}")).is_err() => ident("_"),
        _ if VARIANTS.contains(&text) => ident("_"),
        _ if is_keyword(text) => Ident::new_raw(text, Span::call_site()),
        _ => ident(text),
    }
}

/// The inside of the block as a function's body. Every line ends in a comment on where it was
/// written, because the line is all that rustc shows of an error.
fn annotated(action: &Body, outer: &str, origin: impl Fn(usize) -> String) -> String {
    let (block, outer) = (&action.block, format!("{outer}{INDENT}"));
    let kept = code::breaks_in_literals(block);
    let inside = block.get(1..block.len().saturating_sub(1)).unwrap_or_default();
    let margin = format!("{outer}{}", if action.infers_error { INDENT } else { "" });
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let starts =
        inside.match_indices('\n').map(|found| found.0 + 1).filter(|at| !kept.contains(at));
    let later =
        starts.filter_map(|at| inside[at..].lines().next()).filter(|line| !line.trim().is_empty());
    let common = later.map(indentation).min().unwrap_or(0);

    let mut body = String::new();
    // Of the line break before the current line.
    let mut at = 0;
    for (index, line) in inside.split('\n').enumerate() {
        let end = at + 1 + line.len();
        let (starts_in_literal, ends_in_literal) = (kept.contains(&at), kept.contains(&end));
        at = end;
        let text = match index {
            _ if starts_in_literal => line,
            _ if line.trim().is_empty() => continue,
            0 => line.trim_start(),
            _ => &line[common..],
        };
        body += if starts_in_literal { "" } else { &margin };
        body += &if ends_in_literal {
            format!("{text}\n")
        } else {
            format!("{} {}\n", text.trim_end(), origin(index))
        };
    }
    match action.infers_error {
        true => {
            format!("{outer}super::runtime::v1::attempt(|| {{ {}\n{body}{outer}}})\n", origin(0))
        }
        false => body,
    }
}
