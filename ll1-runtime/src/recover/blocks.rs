//! The pairs that are open: brackets, and keywords such as `if` and `end`.

use super::alloc::vec::Vec;
use super::tables::code::Tables;
use super::text::span::Span;

#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub(crate) closer: u16,
    /// Empty if recovery invented it.
    pub(crate) opener: Span,
    /// How many callers the rule has that took the opener.
    pub(crate) depth: usize,
    /// The indentation at which its closer belongs.
    pub(crate) indent: u16,
    /// The number of the first token on the opener's line.
    pub(crate) line: usize,
    /// How many suspects there were before it.
    pub(crate) earlier_suspects: usize,
}

/// What some tokens do to the open blocks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effect {
    /// How many of those that were open they close.
    pub(crate) closed: usize,
    /// How many they leave open of their own.
    pub(crate) opened: usize,
}

/// Innermost last.
#[derive(Clone, Default)]
pub(crate) struct Blocks(pub(crate) Vec<Block>);

impl Blocks {
    pub(crate) fn innermost(&self) -> Option<&Block> {
        self.0.last()
    }

    /// The closers of the blocks that [`Self::unwind`] would forget, innermost first.
    pub(crate) fn closers(&self, depth: usize) -> impl Iterator<Item = u16> + '_ {
        self.0.iter().rev().take_while(move |open| open.depth >= depth).map(|open| open.closer)
    }

    /// Forgets the blocks of rules with `depth` callers or more.
    pub(crate) fn unwind(&mut self, depth: usize) {
        self.0.retain(|open| open.depth < depth);
    }

    /// A token that closes one pair and opens the next, as `do` after `while`, keeps its block open.
    pub(crate) fn effect(&self, tables: &Tables<'_>, kinds: &[u16]) -> Effect {
        let nearest = &self.0[self.0.len().saturating_sub(kinds.len())..];
        let mut closers = Vec::from_iter(nearest.iter().map(|block| block.closer));
        let mut least = closers.len();
        for &kind in kinds {
            if closers.last() == Some(&kind) {
                closers.pop();
            }
            closers.extend(tables.token(kind).closer);
            least = least.min(closers.len());
        }
        Effect { closed: nearest.len() - least, opened: closers.len() - least }
    }
}
