//! A stack that is cheap to fork.

use super::alloc::vec::Vec;

/// First the items that it still shares with the stack that it was forked from, then its own.
#[derive(Debug)]
pub(crate) struct Stack<'a, T> {
    shared: &'a [T],
    own: Vec<T>,
}

/// A copy has room for so many more items, since most are pushed on at once.
const HEADROOM: usize = 8;

impl<T: Copy> Clone for Stack<'_, T> {
    fn clone(&self) -> Self {
        let mut own =
            Vec::with_capacity(if self.own.is_empty() { 0 } else { self.own.len() + HEADROOM });
        own.extend_from_slice(&self.own);
        Self { shared: self.shared, own }
    }
}

impl<T> Default for Stack<'_, T> {
    fn default() -> Self {
        Self { shared: &[], own: Vec::new() }
    }
}

impl<T: Copy + PartialEq> Stack<'_, T> {
    /// A copy that costs nothing however high this stack is, as long as this one is no fork.
    #[inline]
    pub(crate) fn fork(&self) -> Stack<'_, T> {
        if self.shared.is_empty() {
            Stack { shared: &self.own, own: Vec::new() }
        } else {
            self.clone()
        }
    }

    /// Makes it a copy of `other`, in the memory that it has.
    #[inline]
    pub(crate) fn reset_to(&mut self, other: &Self) {
        self.shared = other.shared;
        self.own.clone_from(&other.own);
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<T> {
        self.shared.get(index).or_else(|| self.own.get(index - self.shared.len())).copied()
    }

    /// The top `count` items, which must have been pushed together; none if it is empty.
    #[inline]
    pub(crate) fn top(&self, count: usize) -> &[T] {
        let items = if self.own.is_empty() { self.shared } else { &self.own };
        &items[items.len().saturating_sub(count)..]
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.own.push(item);
    }

    /// Takes back the latest push.
    #[inline]
    pub(crate) fn pop_own(&mut self) {
        self.own.pop();
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.own.truncate(len.saturating_sub(self.shared.len()));
        self.shared = &self.shared[..len.min(self.shared.len())];
    }

    /// Whether two forks of one stack are equal.
    pub(crate) fn is_twin_of(&self, other: &Self) -> bool {
        let mut unshared = self.shared.len().min(other.shared.len())..self.len();
        self.len() == other.len() && unshared.all(|index| self.get(index) == other.get(index))
    }
}
