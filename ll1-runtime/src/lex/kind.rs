//! The kinds of tokens and nodes, as the runtime sees a grammar's enums.

use core::fmt::Debug;

pub(crate) const EOF: u16 = 0;
pub(crate) const INVALID: u16 = 1;
pub(crate) const SKIPPED: u16 = 2;
pub(crate) const ERROR_NODE: u16 = 0;

/// A generated `Token` or `Rule` enum, numbered from zero.
pub trait Kind: Copy + Eq + Debug + 'static {
    /// The kind's number, which holds for one version of one grammar.
    fn index(self) -> u16;
    /// The kind with this number. Any other number gives the first kind.
    fn from_index(index: u16) -> Self;
}

impl Kind for u16 {
    fn index(self) -> u16 {
        self
    }

    fn from_index(index: u16) -> Self {
        index
    }
}

/// Ties a tree to the kinds of one grammar.
pub trait Kinds: 'static {
    /// The kinds of tokens.
    type Token: Kind;
    /// The kinds of nodes.
    type Rule: Kind;
}
