//! Alternatives as `automaton` takes them apart.

use super::{OwnLevel, Role};
use crate::diagnostic::Span;
use crate::grammar::Expr;

/// Merged prefixes nest no deeper, so that later stages may recurse over them.
pub(super) const MAX_FORKS: usize = 48;

/// An alternative as it was written, or what stands between its operands.
#[derive(Clone, Copy)]
pub(super) struct Rest<'g> {
    pub index: usize,
    pub role: Role,
    pub level: Option<OwnLevel>,
    pub parts: &'g [Expr],
    pub span: Span,
}
