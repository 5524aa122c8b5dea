//! The syntax tree as a whole.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::alloc::vec::Vec;
use super::lex::kind::Kinds;
use super::node::{Child, Lexeme, Node};
use super::store::Store;
use super::text::error::{Error, Errors};
use super::text::lines::LineIndex;
use super::text::span::Span;

/// A lossless syntax tree with the errors that were found on the way. It borrows the input.
///
/// It is a few flat vectors, so nothing that is done to it recurses. It displays as its input, and
/// `{:?}` prints an outline.
pub struct Tree<'src, K> {
    pub(crate) text: &'src str,
    pub(crate) store: Store,
    errors: Vec<Error>,
    kinds: PhantomData<fn() -> K>,
}

impl<'src, K: Kinds> Tree<'src, K> {
    pub(crate) fn new(text: &'src str, store: Store, errors: Vec<Error>) -> Self {
        Self { text, store, errors, kinds: PhantomData }
    }

    /// The input.
    pub fn text(&self) -> &'src str {
        self.text
    }

    /// The errors in the order of the input; none if it is valid.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The tree if its input is valid, for callers that have no use for a broken one.
    ///
    /// # Errors
    ///
    /// The tree's errors, if it has any.
    pub fn into_result(mut self) -> Result<Self, Errors> {
        Errors::check(core::mem::take(&mut self.errors)).map(|()| self)
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_, K> {
        Node::new(self, 0)
    }

    /// Every token in order, skipped and bad text included: their texts add up to the input.
    pub fn tokens(&self) -> Tokens<'_, K> {
        Tokens { tree: self, element: 0, skipped: 0, at: 0 }
    }

    /// The token that covers the byte at `offset`, unless that is skipped text. Logarithmic.
    pub fn token_at(&self, offset: usize) -> Option<Lexeme<'_, K>> {
        Child::new(self, self.store.find(offset).ok()?).as_token()
    }

    /// The innermost node that covers the byte at `offset`. Logarithmic.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, K>> {
        let store = &self.store;
        let child = store.find(offset).ok().or_else(|| {
            // Between two tokens: the node that holds both is the parent of what starts the second.
            let next = store.find(offset).err()?;
            (next..store.elements.len()).find(|&index| store.end(index).is_some())
        })?;
        store.parent(child).map(|index| Node::new(self, index))
    }

    /// An index for finding lines and columns. Building it reads the input, so keep it.
    pub fn lines(&self) -> LineIndex<'src> {
        LineIndex::new(self.text)
    }
}

impl<K> Clone for Tree<'_, K> {
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), errors: self.errors.clone(), ..*self }
    }
}

impl<K: Kinds> fmt::Display for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

impl<K: Kinds> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#?}", self.root())?;
        self.errors.iter().try_for_each(|error| write!(f, "\nerror {error}"))
    }
}

/// The iterator of [`Tree::tokens`].
pub struct Tokens<'t, K> {
    tree: &'t Tree<'t, K>,
    element: usize,
    skipped: usize,
    at: usize,
}

impl<'t, K: Kinds> Iterator for Tokens<'t, K> {
    type Item = Lexeme<'t, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let Tree { store, text, .. } = self.tree;
        while store.elements.get(self.element).is_some_and(|element| element.is_node()) {
            self.element += 1;
        }
        let read = store.elements.get(self.element).copied();
        let skipped = store.skipped.get(self.skipped);
        let (kind, span, index) = match (read, skipped) {
            (Some(read), _) if read.start() == self.at => {
                self.element += 1;
                (read.kind(), store.token_span(read), Some(self.element - 1))
            }
            (_, Some(skipped)) if skipped.span().start == self.at => {
                self.skipped += 1;
                (skipped.kind, skipped.span(), None)
            }
            _ if self.at == text.len() => return None,
            _ => {
                let end = read.map_or(text.len(), |read| read.start());
                let end = skipped.map_or(end, |skipped| skipped.span().start.min(end));
                (store.gap, Span::new(self.at, end), None)
            }
        };
        self.at = span.end;
        Some(Lexeme { tree: self.tree, index, kind, span })
    }
}

impl<K: Kinds> FusedIterator for Tokens<'_, K> {}

impl<K> Clone for Tokens<'_, K> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}
