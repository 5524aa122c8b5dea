//! Prints each action as a function of its labels, so that it sees nothing else.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::{Values, gives_value, mentioned_params, rust_text, types};
use crate::diagnostic::escaped;
use crate::emit::identifier::{ident, is_keyword};
use crate::emit::layout::{self, INDENT};
use crate::grammar::{Name, RuleId};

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
            || spelled(&result) == spelled(&self.sequence_type(Some(rule), alternative));
        if alternative.action.is_none() && is_plain {
            return (tuple(values), false);
        }

        let parts =
            alternative.parts.iter().filter(|part| gives_value(Some(rule), alternative, part));
        let (mut names, mut parameters, mut arguments) = (Vec::new(), Vec::new(), values.to_vec());
        for (position, part) in parts.enumerate() {
            let label = part.label.as_ref().filter(|_| alternative.action.is_some());
            let (name, kind) = (
                label.map_or(format_ident!("part_{}", position + 1), variable),
                self.part_type(part),
            );
            parameters.push(quote!(#name: #kind));
            names.push(quote!(#name));
        }
        if let Some(name) = alternative.action.as_ref().and_then(|action| action.span_name.as_ref())
        {
            let (name, span) = (variable(name), self.imported("Span"));
            parameters.push(quote!(#name: #span));
            arguments.push(quote!(p.span_from(#start)));
        }
        for param in mentioned_params(self.grammar, alternative) {
            parameters.push(self.parameter(param, &variable(&self.grammar.params[param].0)));
            arguments.push(self.argument(param));
        }

        let is_fallible = alternative.action.as_ref().is_some_and(|action| action.fallible);
        let (block, offset) = match &alternative.action {
            Some(action) => {
                (rust_text::one_level_down(&action.block.text), action.block.span.start)
            }
            None => (
                format!("{{ {} }}", tuple(&names).to_string().replace(" ,", ",")),
                alternative.span.start,
            ),
        };
        let line = self.lines.position(offset).line;
        let base = self.names.functions[id].to_string();
        let name = self.scope.claim(&format!("{}_line_{line}", base.trim_end_matches('_')));
        let result = match (is_fallible, &rule.value_type) {
            (true, _) => {
                Some(quote!(-> ::core::result::Result<#result, super::runtime::v1::String>))
            }
            (false, declared) => declared.as_ref().map(|_| quote!(-> #result)),
        };
        let rest = quote!((#(#parameters),*) #result);
        let lifetimes = types::lifetimes(&rest);
        let head = layout::items(quote! {
            #[inline]
            #[allow(non_snake_case, unused_variables)]
            fn #name #lifetimes #rest {}
        });
        let origin = escaped(&rule.name);
        let body = annotated(&block, is_fallible, |offset| {
            format!("// rule `{origin}`, line {}", line + offset)
        });
        let head = layout::indent(head.trim_end().trim_end_matches('}'));
        self.actions.push((line, format!("{head}{body}{INDENT}}}\n")));
        (quote!(#name(#(#arguments),*)), is_fallible)
    }
}

fn variable(name: &Name) -> Ident {
    let text = name.text.trim_start_matches("r#");
    match text {
        _ if syn::parse_str::<Ident>(&format!("r#{text}")).is_err() => ident("_"),
        _ if is_keyword(text) => Ident::new_raw(text, Span::call_site()),
        _ => ident(text),
    }
}

/// The inside of `block` as a function's body. Every line ends in a comment on where it was
/// written, because the line is all that rustc shows of an error.
fn annotated(block: &str, is_fallible: bool, origin: impl Fn(usize) -> String) -> String {
    let kept = rust_text::breaks_in_literals(block);
    let inside = block.get(1..block.len().saturating_sub(1)).unwrap_or_default();
    let margin = INDENT.repeat(if is_fallible { 3 } else { 2 });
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
    let outer = INDENT.repeat(2);
    match is_fallible {
        true => {
            format!("{outer}super::runtime::v1::attempt(|| {{ {}\n{body}{outer}}})\n", origin(0))
        }
        false => body,
    }
}
