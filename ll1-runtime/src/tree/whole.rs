//! The syntax tree as a whole.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::alloc::borrow::Cow;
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
    text: &'src str,
    pub(crate) syntax: Syntax<'src, K>,
}

/// A [`Tree`] with its own copy of the input, to keep in a struct or send to a thread.
pub struct OwnedTree<K> {
    pub(crate) syntax: Syntax<'static, K>,
}

/// What both kinds of tree hold, and what their nodes point to.
pub(crate) struct Syntax<'src, K> {
    pub(crate) text: Cow<'src, str>,
    pub(crate) store: Store,
    errors: Vec<Error>,
    pub(crate) origin: Origin,
    kinds: PhantomData<fn() -> K>,
}

/// How a tree was parsed.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    /// The address and the root of the start rule.
    pub(crate) address: u32,
    pub(crate) root: Option<u16>,
    pub(crate) max_depth: usize,
    /// Whether the user's lexer made the tokens.
    pub(crate) is_supplied: bool,
}

impl<'src, K: Kinds> Tree<'src, K> {
    #[inline]
    pub(crate) fn new(text: &'src str, store: Store, errors: Vec<Error>, origin: Origin) -> Self {
        let syntax =
            Syntax { text: Cow::Borrowed(text), store, errors, origin, kinds: PhantomData };
        Self { text, syntax }
    }

    /// The input.
    pub fn text(&self) -> &'src str {
        self.text
    }

    /// An index for finding lines and columns. Building it reads the input, so keep it.
    pub fn lines(&self) -> LineIndex<'src> {
        LineIndex::new(self.text)
    }

    /// The tree if its input is valid, for callers that have no use for a broken one.
    ///
    /// # Errors
    ///
    /// The tree's errors, if it has any.
    pub fn into_result(mut self) -> Result<Self, Errors> {
        Errors::check(core::mem::take(&mut self.syntax.errors)).map(|()| self)
    }

    /// The same tree with a copy of the input.
    pub fn into_owned(self) -> OwnedTree<K> {
        let Syntax { store, errors, origin, kinds, .. } = self.syntax;
        OwnedTree {
            syntax: Syntax { text: Cow::Owned(self.text.into()), store, errors, origin, kinds },
        }
    }
}

impl<K: Kinds> OwnedTree<K> {
    /// The input.
    pub fn text(&self) -> &str {
        &self.syntax.text
    }

    /// An index for finding lines and columns. Building it reads the input, so keep it.
    pub fn lines(&self) -> LineIndex<'_> {
        LineIndex::new(self.text())
    }
}

macro_rules! common_to_trees {
    ($($tree:ty),*) => {$(
        impl<K: Kinds> $tree {
            /// The errors in the order of the input; none if it is valid.
            pub fn errors(&self) -> &[Error] {
                &self.syntax.errors
            }

            /// The node of the start rule.
            pub fn root(&self) -> Node<'_, K> {
                Node::new(&self.syntax, 0)
            }

            /// Every token in order, skipped and bad text included: their texts add up to the input.
            pub fn tokens(&self) -> Tokens<'_, K> {
                self.syntax.tokens_from(0, 0)
            }

            /// The token of the rules that covers the byte at `offset`. Logarithmic.
            pub fn token_at(&self, offset: usize) -> Option<Lexeme<'_, K>> {
                self.lexeme_at(offset).filter(|token| !token.is_skipped())
            }

            /// Like [`Self::token_at`], but it also finds a comment or white space.
            pub fn lexeme_at(&self, offset: usize) -> Option<Lexeme<'_, K>> {
                self.syntax.lexeme_at(offset)
            }

            /// The innermost node that covers the byte at `offset`. Logarithmic.
            pub fn node_at(&self, offset: usize) -> Option<Node<'_, K>> {
                self.syntax.node_at(offset)
            }
        }

        impl<K> Clone for $tree {
            #[allow(clippy::needless_update)]
            fn clone(&self) -> Self {
                Self { syntax: self.syntax.clone(), ..*self }
            }
        }

        impl<K: Kinds> fmt::Display for $tree {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.text())
            }
        }

        impl<K: Kinds> fmt::Debug for $tree {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:#?}", self.root())?;
                self.errors().iter().try_for_each(|error| write!(f, "\nerror {error}"))
            }
        }
    )*};
}

common_to_trees!(Tree<'_, K>, OwnedTree<K>);

impl<'t, K: Kinds> Syntax<'t, K> {
    /// The tokens from the offset `at` on. Those of the rules are looked for from `element` on.
    pub(crate) fn tokens_from(&'t self, at: usize, element: usize) -> Tokens<'t, K> {
        let skipped = self.store.skipped.partition_point(|it| it.span().start < at);
        Tokens { tree: self, element, skipped, at }
    }

    pub(crate) fn lexeme_at(&'t self, offset: usize) -> Option<Lexeme<'t, K>> {
        let store = &self.store;
        let next = match store.find(offset) {
            Ok(index) => return Child::new(self, index).as_token(),
            Err(next) => next,
        };
        let read =
            store.last_token(0..next).map_or(0, |it| store.token_span(store.elements[it]).end);
        let skipped =
            &store.skipped[..store.skipped.partition_point(|it| it.span().start <= offset)];
        let from = skipped.last().map_or(0, |it| it.span().start).max(read);
        self.tokens_from(from, next).find(|token| token.span.end > offset)
    }

    fn node_at(&'t self, offset: usize) -> Option<Node<'t, K>> {
        let store = &self.store;
        let child = store.find(offset).ok().or_else(|| {
            // Between two tokens: the node that holds both is the parent of what starts the second.
            let next = store.find(offset).err()?;
            (next..store.elements.len()).find(|&index| store.end(index).is_some())
        })?;
        store.parent(child).map(|index| Node::new(self, index))
    }
}

impl<K> Clone for Syntax<'_, K> {
    fn clone(&self) -> Self {
        Self {
            text: self.text.clone(),
            store: self.store.clone(),
            errors: self.errors.clone(),
            ..*self
        }
    }
}

/// The iterator of [`Tree::tokens`].
pub struct Tokens<'t, K> {
    tree: &'t Syntax<'t, K>,
    element: usize,
    skipped: usize,
    at: usize,
}

impl<'t, K: Kinds> Iterator for Tokens<'t, K> {
    type Item = Lexeme<'t, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let Syntax { store, text, .. } = self.tree;
        self.element =
            store.first_token(self.element..store.elements.len()).unwrap_or(store.elements.len());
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
