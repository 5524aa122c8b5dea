//! Prints the question to a scout, and the comment that says why it is asked.

use proc_macro2::TokenStream;
use quote::quote;

use super::Walker;
use super::decision::Leaf;
use crate::diagnostic::{Span, escaped, list};
use crate::emit::layout::{WHY, number};
use crate::grammar::Binding;
use crate::plan::{Construct, DecisionId, Outcome};

/// The most characters of the grammar that a comment quotes for one branch.
const MAX_QUOTED: usize = 32;

impl Walker<'_, '_> {
    /// The parser, once it has been told of what only this function knows and a scout has to.
    pub(super) fn scouting_parser(&self) -> TokenStream {
        let has_nonassoc =
            self.grammar.levels.iter().any(|level| level.binding == Binding::Nonassoc);
        match self.values {
            _ if !has_nonassoc
                || !self.program.has_forks
                || !self.plan.rules[self.rule].has_precedence() =>
            {
                quote!(p)
            }
            Some(_) => quote!(p.within(operators.nonassoc())),
            None => quote!(p.within(chain.nonassoc())),
        }
    }

    /// Asks a scout to choose among the branches of `outcome`.
    pub(super) fn scout(
        &self,
        decision: DecisionId,
        outcome: &Outcome,
        leaf: &Leaf<'_>,
    ) -> TokenStream {
        let branches = outcome.branches();
        let address = self.program.forks.get(&(decision, branches.clone()));
        let (p, address) = (self.scouting_parser(), address.map(|&it| number(it as usize)));
        let (numbers, mut leaves): (Vec<_>, Vec<_>) =
            branches.iter().map(|&it| (number(it), leaf(it))).unzip();
        let spelled = Vec::from_iter(leaves.iter().map(ToString::to_string));
        if spelled.iter().zip(&branches).all(|(leaf, branch)| *leaf == branch.to_string()) {
            return quote!(#p.scout(#address)?);
        }
        if let Some(taken) = spelled.iter().position(|leaf| leaf == "true").map(|at| &numbers[at]) {
            return quote!(#p.scout(#address)? == #taken);
        }
        let last = leaves.pop();
        quote!(match #p.scout(#address)? { #(#numbers => #leaves,)* _ => #last })
    }

    /// A comment for an arm that may ask a scout.
    pub(super) fn why_scouted(
        &self,
        decision: DecisionId,
        outcome: &Outcome,
    ) -> Option<TokenStream> {
        outcome.depth().is_none().then_some(())?;
        let (lowered, id) = (&self.plan.lowered, self.plan.nonterminals[decision]);
        let place = |&branch: &usize| lowered.places[lowered.cfg.nonterminals[id][branch]].span;
        let origin = lowered.origins[id];
        let doubt = match origin.construct {
            Construct::Choice
            | Construct::Rewritten
            | Construct::Operator
            | Construct::Guard(_) => {
                let name = |span| {
                    if span == origin.span { "the end".to_owned() } else { self.quoted(span) }
                };
                format!("this is {}", list(outcome.branches().iter().map(place).map(name), "or"))
            }
            Construct::Optional => format!("{} is here", self.quoted(origin.span)),
            _ => format!("{} goes on", self.quoted(origin.span)),
        };
        let text = format!("{WHY}No few tokens tell whether {doubt}.");
        Some(quote!(#[doc = #text]))
    }

    fn quoted(&self, span: Span) -> String {
        let words = Vec::from_iter(self.source[span.range()].split_whitespace()).join(" ");
        match words.char_indices().nth(MAX_QUOTED) {
            _ if words.is_empty() => "nothing".to_owned(),
            Some((end, _)) => format!("`{} ...`", escaped(words[..end].trim_end())),
            None => format!("`{}`", escaped(&words)),
        }
    }
}
