//! Alternatives as `shape` and `automaton` take them apart.

use super::Role;
use crate::diagnostic::Span;
use crate::grammar::{Alternative, Expr, ExprKind, RuleId};

/// Merged prefixes nest no deeper, so that later stages may recurse over them.
pub(super) const MAX_FORKS: usize = 48;

/// What is left to read of an alternative.
#[derive(Clone, Copy)]
pub(super) struct Rest<'g> {
    pub index: usize,
    pub role: Role,
    pub parts: &'g [Expr],
    pub span: Span,
}

pub(super) fn rests(alternatives: &[Alternative]) -> Vec<Rest<'_>> {
    let numbered = alternatives.iter().enumerate();
    numbered
        .map(|(index, it)| Rest { index, role: Role::Plain, parts: &it.parts, span: it.span })
        .collect()
}

pub(super) fn without_operands(rule: RuleId, rest: Rest<'_>) -> Rest<'_> {
    let is_operand = |part: &Expr| matches!(part.kind, ExprKind::Rule(called) if called == rule);
    let (role, parts) = match rest.parts {
        [left, middle @ .., right] if is_operand(left) && is_operand(right) => {
            (Role::Infix, middle)
        }
        [left, parts @ ..] if is_operand(left) && !parts.is_empty() => (Role::Postfix, parts),
        [parts @ .., right] if is_operand(right) && !parts.is_empty() => (Role::Prefix, parts),
        parts => (Role::Plain, parts),
    };
    Rest { role, parts, ..rest }
}
