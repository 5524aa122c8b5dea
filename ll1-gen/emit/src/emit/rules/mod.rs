//! Prints one function for each rule.
//!
//! One walk over the plan (`walk`, `parts`, `decision`) prints the control flow for trees and for values.
//! Only the frame around it and the ends of alternatives differ (`tree`, `value`).

mod block;
mod decision;
mod inlining;
mod parts;
mod scout;
mod steer;
mod tree;
mod unfolded;
mod value;
mod walk;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::identifier::ident;
use super::names::Names;
use super::steering::Steered;
use super::values::{Imports, Values};
use super::{docs, layout};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::plan::{DecisionId, Plan, Program};

const DOC: &str =
    "One function for each rule. It stops at the first mistake, and `tables` take over.";
const ALLOWED: &[&str] = &[
    "clippy::collapsible_match",
    "clippy::doc_lazy_continuation",
    "clippy::doc_overindented_list_items",
    "clippy::needless_return",
    "clippy::pedantic",
    "clippy::single_match",
];

/// Prints the function of one rule.
struct Walker<'a, 'v> {
    /// The grammar's text.
    source: &'a str,
    grammar: &'a Grammar,
    plan: &'a Plan,
    program: &'a Program,
    steered: Option<&'a Steered>,
    names: &'a Names,
    rule: RuleId,
    /// What `Token` is called here.
    token_type: Ident,
    /// `None` in a grammar with a tree.
    values: Option<&'v mut Values<'a>>,
    /// The variables that are in scope.
    locals: Vec<Ident>,
    /// In a rule with values: the operators that wait for a right operand.
    waiting: Vec<value::Waiting>,
    /// The variable of each loop over suffixes that the code stands in.
    suffixed: Vec<Ident>,
    /// The decision whose outcome is in the variable `branch` already.
    decided: Option<DecisionId>,
}

pub(super) fn module(
    source: &str,
    grammar: &Grammar,
    plan: &Plan,
    program: &Program,
    steered: Option<&Steered>,
    names: &Names,
    imports: &Imports,
) -> String {
    let mut values = grammar.has_values().then(|| Values::new(source, grammar, names, imports));
    let token_type = values.as_ref().map_or(ident("Token"), |values| values.imported("Token"));
    let inlined = inlining::inlined_rules(plan);
    let mut functions = TokenStream::new();
    for (rule, _) in plan.rules.entries().filter(|it| it.1.is_reachable) {
        let (token_type, values) = (token_type.clone(), values.as_mut());
        let has_values = values.is_some();
        let (locals, waiting) = (Vec::new(), Vec::new());
        let mut walker = Walker {
            source,
            grammar,
            plan,
            program,
            steered,
            names,
            rule,
            token_type,
            values,
            locals,
            waiting,
            suffixed: Vec::new(),
            decided: None,
        };
        functions.extend(docs::rule(grammar, &grammar.rules[rule]));
        functions.extend(inlined[rule].then(|| quote!(#[inline(always)])));
        functions.extend(if has_values { walker.value_function() } else { walker.tree_function() });
    }
    match values {
        Some(values) => values.modules(DOC, ALLOWED, functions),
        None => layout::module(
            DOC,
            ALLOWED,
            "rules",
            &layout::indent(&tree_module(functions, steered.is_some())),
        ),
    }
}

fn tree_module(functions: TokenStream, is_steered: bool) -> String {
    let used = layout::free_names(functions.clone());
    let own = layout::imports(&["Rule", "Token"], &used);
    // A rule may be called `allowed` too, so the name alone does not tell.
    let steers = is_steered && functions.to_string().contains("(allowed ::");
    let allowed = steers.then(|| quote! { use super::tables::allowed; });
    let tail = used.contains("Tail").then(|| {
        quote!(
            type Tail<'src, S> = v1::Tail<Parser<'src, S>>;
        )
    });
    layout::items(quote! {
        use super::runtime::v1::{self, Parsed, Sink};
        #allowed
        use super::{Grammar, #(#own),*};

        type Parser<'src, S> = v1::Parser<'src, Grammar, S>;
        #tail
        #functions
    })
}

impl Walker<'_, '_> {
    fn token(&self, id: TokenId) -> TokenStream {
        let (kind, name) = (&self.token_type, &self.names.tokens[id]);
        quote!(#kind::#name)
    }
}
