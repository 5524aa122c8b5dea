//! FIRST sets of rules and parts as they are written, from the sets of the lowered rules.

use super::nonterminal_of;
use crate::analysis::Sets;
use crate::grammar::{Expr, ExprKind, Repeat, RuleId, TokenId};

/// The tokens that a rule can start with; the end of input stands for the empty string.
pub fn first_tokens(sets: &Sets, rule: RuleId) -> Vec<TokenId> {
    let id = nonterminal_of(rule);
    sets.nullable[id].then_some(TokenId::EOF).into_iter().chain(sets.first[id].iter()).collect()
}

/// Visits the tokens that `parts` can start with, and returns whether they can be empty.
pub fn visit_first(sets: &Sets, parts: &[Expr], visit: &mut dyn FnMut(TokenId)) -> bool {
    let one = std::slice::from_ref;
    parts.iter().all(|part| match &part.kind {
        ExprKind::Token(token) => {
            visit(*token);
            false
        }
        ExprKind::Guard(_) => true,
        ExprKind::Rule(rule) => {
            sets.first[nonterminal_of(*rule)].iter().for_each(&mut *visit);
            sets.nullable[nonterminal_of(*rule)]
        }
        ExprKind::Group(all) => {
            all.iter().filter(|it| visit_first(sets, &it.parts, visit)).count() > 0
        }
        ExprKind::Repeat(item, repeat) => {
            visit_first(sets, one(item), visit) || *repeat != Repeat::OneOrMore
        }
        ExprKind::List(list) => visit_first(sets, one(&list.item), visit) || list.may_be_empty,
    })
}
