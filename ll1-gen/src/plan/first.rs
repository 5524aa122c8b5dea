//! FIRST sets of rules, for stages that have no plan at hand.

use super::{lower, shape};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::IdVec;

/// The tokens that each rule can start with; the end of input stands for the empty string.
pub(crate) fn first_tokens(grammar: &Grammar) -> IdVec<RuleId, Vec<TokenId>> {
    let shapes = shape::shape_rules(grammar, &Default::default());
    let sets = lower::lower(grammar, &shapes).0.sets;
    let first = |rule| {
        let empty = sets.nullable[rule].then_some(TokenId::EOF);
        empty.into_iter().chain(sets.first[rule].iter()).collect()
    };
    grammar.rules.ids().map(lower::nonterminal_of).map(first).collect()
}
