//! Stacks that never change, so that a lexer's state is a few numbers which can be copied.

use super::alloc::vec::Vec;

/// How many of the stacks above one are searched for a twin of a new one.
const MAX_SEARCH: usize = 16;

/// One stack among the [`Stacks`]. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StackId(u32);

#[derive(Debug)]
struct Entry<T> {
    top: T,
    below: StackId,
    /// The latest stack that is this one with one item more.
    above: StackId,
    /// The one before this that has the same stack below.
    beside: StackId,
}

/// Pushing the same item again nearly always gives the same stack, so memory goes by the number of
/// different stacks and not by the length of the text.
#[derive(Debug)]
pub(crate) struct Stacks<T> {
    entries: Vec<Entry<T>>,
    above_empty: StackId,
}

impl<T> Default for Stacks<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), above_empty: StackId::default() }
    }
}

impl<T: Copy + PartialEq> Stacks<T> {
    pub(crate) fn push(&mut self, below: StackId, top: T) -> StackId {
        let latest = self.entry(below).map_or(self.above_empty, |entry| entry.above);
        let mut twin = latest;
        for _ in 0..MAX_SEARCH {
            match self.entry(twin) {
                Some(entry) if entry.top == top => return twin,
                Some(entry) => twin = entry.beside,
                None => break,
            }
        }
        self.entries.push(Entry { top, below, above: StackId::default(), beside: latest });
        let new = StackId(self.entries.len() as u32);
        match below.0.checked_sub(1) {
            Some(index) => self.entries[index as usize].above = new,
            None => self.above_empty = new,
        }
        new
    }

    /// The top of a stack and the stack below that, unless it is empty.
    pub(crate) fn pop(&self, stack: StackId) -> Option<(T, StackId)> {
        self.entry(stack).map(|entry| (entry.top, entry.below))
    }

    fn entry(&self, stack: StackId) -> Option<&Entry<T>> {
        self.entries.get(stack.0.checked_sub(1)? as usize)
    }
}
