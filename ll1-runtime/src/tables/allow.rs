//! What the rules allow at each place, as the generator has worked it out.
//!
//! In `type = NAME ("<" type ">")?`, a `">>"` can follow the last `">"` only if it can follow the
//! call of `type`. So that place has no bit of its own for it, and inherits the one that the caller
//! passed down.

use super::lex::allowed::{Allowed, Inherited};
use super::stack::Stack;

/// The steered tokens that can come next at one place of a rule, as the bits of an [`Allowed`].
#[derive(Clone, Copy, Debug)]
pub struct Allow<'a> {
    own: &'a [u64],
    /// Those that are allowed if they can follow the rule. Empty if there are none.
    inherited: &'a [u64],
}

impl<'a> Allow<'a> {
    pub const fn new(own: &'a [u64], inherited: &'a [u64]) -> Self {
        Self { own, inherited }
    }

    /// Calls `lex` with what it allows in the innermost of the rules that have been told what
    /// `follows` them.
    #[inline(always)]
    pub(crate) fn apply<T>(&self, follows: &[u64], lex: impl FnOnce(Allowed<'_>) -> T) -> T {
        lex(Allowed::inheriting(self.own, &Inherited { mask: self.inherited, follows }))
    }

    pub(crate) fn words(&self) -> usize {
        self.own.len()
    }

    /// One word of its own bits, and of those that it inherits.
    pub(crate) fn halves(&self, index: usize) -> (u64, u64) {
        (self.own[index], self.inherited.get(index).copied().unwrap_or(0))
    }

    /// Its bits, in the innermost of the rules that have been told what `follows` them.
    #[inline(always)]
    pub(crate) fn word(&self, index: usize, follows: &[u64]) -> u64 {
        let inherited = self.inherited.get(index).zip(follows.get(index));
        self.own[index] | inherited.map_or(0, |(mask, outer)| mask & outer)
    }

    /// Puts its bits on top of what `follows` each open rule.
    #[inline(always)]
    pub(crate) fn pass_down(&self, follows: &mut Stack<'_, u64>) {
        let outer = follows.len().checked_sub(self.words());
        for (index, &own) in self.own.iter().enumerate() {
            let outer = outer.and_then(|first| follows.get(first + index));
            let inherited = self.inherited.get(index).zip(outer);
            follows.push(own | inherited.map_or(0, |(mask, outer)| mask & outer));
        }
    }
}

/// The [`Allow`] of each address at which a token is lexed or a call returns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Places<'a> {
    pub(crate) sets: &'a [&'a Allow<'a>],
    /// An index into `sets` for each address. An address beyond its end has the first.
    pub(crate) by_address: &'a [u16],
}

impl<'a> Places<'a> {
    pub(crate) fn at(&self, address: u32) -> &'a Allow<'a> {
        self.sets[self.by_address.get(address as usize).map_or(0, |&set| usize::from(set))]
    }
}
