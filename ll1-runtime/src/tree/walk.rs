//! Goes through a node with a stack on the heap, so that no depth of tree is too much.

use core::convert::Infallible;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Deref;

use super::alloc::vec::{Drain, Vec};
use super::lex::kind::Kinds;
use super::node::{Child, Lexeme, Node};

/// One step of a [`Walk`].
pub enum Visit<'t, K> {
    /// Comes before all that is inside the node.
    Enter(Node<'t, K>),
    /// A token that is not skipped.
    Token(Lexeme<'t, K>),
    /// Comes after all that is inside the node.
    Leave(Node<'t, K>),
}

/// The iterator of [`Node::walk`].
pub struct Walk<'t, K> {
    start: Node<'t, K>,
    next: usize,
    /// The nodes that it is in, each with the index after it.
    open: Vec<(usize, usize)>,
}

/// The values of a node's children in a [`Node::fold`]. Take them as an iterator, or read them as a slice.
#[derive(Debug)]
pub struct Folded<'a, T>(Drain<'a, T>);

impl<'t, K: Kinds> Node<'t, K> {
    /// Enters and leaves itself and every node inside it, and passes their tokens, in order.
    pub fn walk(self) -> Walk<'t, K> {
        Walk { start: self, next: self.index, open: Vec::new() }
    }

    /// Gives each node a value, from the leaves up. `value` gets a node and the values of the nodes
    /// directly inside it.
    pub fn fold<T>(self, mut value: impl FnMut(Self, Folded<'_, T>) -> T) -> T {
        let folded = self.try_fold(|node, inner| Ok::<T, Infallible>(value(node, inner)));
        folded.unwrap_or_else(|never| match never {})
    }

    /// [`Self::fold`] that can fail.
    ///
    /// # Errors
    ///
    /// The first that `value` gives.
    pub fn try_fold<T, E>(
        self,
        mut value: impl FnMut(Self, Folded<'_, T>) -> Result<T, E>,
    ) -> Result<T, E> {
        // Where the values of each open node's children begin.
        let (mut values, mut firsts) = (Vec::new(), Vec::new());
        for visit in self.walk() {
            match visit {
                Visit::Enter(_) => firsts.push(values.len()),
                Visit::Leave(node) if node != self => {
                    let own = value(node, Folded(values.drain(firsts.pop().unwrap_or(0)..)))?;
                    values.push(own);
                }
                _ => {}
            }
        }
        value(self, Folded(values.drain(..)))
    }
}

impl<K> Walk<'_, K> {
    /// Passes over the rest of the innermost node, so that the next step leaves it.
    pub fn skip_rest(&mut self) {
        self.next = self.open.last().map_or(self.next, |innermost| innermost.1);
    }
}

impl<'t, K: Kinds> Iterator for Walk<'t, K> {
    type Item = Visit<'t, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.start.tree;
        match self.open.last() {
            None if self.next > self.start.index => return None,
            Some(&(index, after)) if after == self.next => {
                self.open.pop();
                return Some(Visit::Leave(Node::new(tree, index)));
            }
            _ => self.next += 1,
        }
        Some(match Child::new(tree, self.next - 1) {
            Child::Token(token) => Visit::Token(token),
            Child::Node(node) => {
                self.open.push((node.index, tree.store.after(node.index)));
                Visit::Enter(node)
            }
        })
    }
}

impl<K: Kinds> FusedIterator for Walk<'_, K> {}

impl<T> Iterator for Folded<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<T> Deref for Folded<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_slice()
    }
}

impl<K> Clone for Walk<'_, K> {
    fn clone(&self) -> Self {
        Self { open: self.open.clone(), ..*self }
    }
}

impl<K> Copy for Visit<'_, K> {}

impl<K> Clone for Visit<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Kinds> fmt::Debug for Visit<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Enter(node) => write!(f, "Enter({node:?})"),
            Self::Token(token) => write!(f, "Token({token:?})"),
            Self::Leave(node) => write!(f, "Leave({node:?})"),
        }
    }
}
