//! Handles to the nodes and tokens of a tree.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::FusedIterator;

use super::alloc::vec::Vec;
use super::lex::kind::{ERROR_NODE, Kind, Kinds};
use super::text::span::Span;
use super::whole::Syntax;

/// An outline indents no further, or that of a long list would grow quadratically.
const MAX_INDENT: usize = 64;

/// A node of a [`Tree`](super::whole::Tree). `{:?}` prints its kind and span, `{:#?}` an outline of all inside it.
pub struct Node<'t, K> {
    pub(crate) tree: &'t Syntax<'t, K>,
    pub(crate) index: usize,
}

impl<'t, K: Kinds> Node<'t, K> {
    pub(crate) fn new(tree: &'t Syntax<'t, K>, index: usize) -> Self {
        Self { tree, index }
    }

    /// The rule, or the `#name` alternative, that made it.
    pub fn kind(self) -> K::Rule {
        Kind::from_index(self.tree.store.elements[self.index].kind())
    }

    /// From its first token to its last, without the skipped text around them.
    pub fn span(self) -> Span {
        self.tree.store.node_span(self.index)
    }

    /// The input that it covers.
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span().range()]
    }

    /// Whether it is, or holds, an error node.
    pub fn has_errors(self) -> bool {
        self.tree.store.elements[self.index].is_broken()
    }

    /// The node that holds it. Logarithmic.
    pub fn parent(self) -> Option<Self> {
        self.tree.store.parent(self.index).map(|index| Self::new(self.tree, index))
    }

    /// The nodes directly inside it.
    pub fn children(self) -> Children<'t, K> {
        Children(self.elements())
    }

    /// The nodes and tokens directly inside it, without skipped tokens.
    pub fn elements(self) -> Elements<'t, K> {
        Elements { tree: self.tree, next: self.index + 1, end: self.tree.store.after(self.index) }
    }

    /// Itself and every node inside it, each before its children.
    pub fn descendants(self) -> Descendants<'t, K> {
        Descendants(Elements { next: self.index, ..self.elements() })
    }
}

/// A token of a [`Tree`](super::whole::Tree).
pub struct Lexeme<'t, K> {
    pub(crate) tree: &'t Syntax<'t, K>,
    /// `None` for skipped text.
    pub(crate) index: Option<usize>,
    pub(crate) kind: u16,
    pub(crate) span: Span,
}

impl<'t, K: Kinds> Lexeme<'t, K> {
    /// Which token it is.
    pub fn kind(self) -> K::Token {
        Kind::from_index(self.kind)
    }

    /// Where it stands.
    pub fn span(self) -> Span {
        self.span
    }

    /// The input that it covers.
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span.range()]
    }

    /// Whether the rules never saw it.
    pub fn is_skipped(self) -> bool {
        self.index.is_none()
    }

    /// The node that holds it; `None` if it is skipped.
    pub fn parent(self) -> Option<Node<'t, K>> {
        self.tree.store.parent(self.index?).map(|index| Node::new(self.tree, index))
    }
}

/// What a node holds.
pub enum Child<'t, K> {
    /// Another node.
    Node(Node<'t, K>),
    /// A token.
    Token(Lexeme<'t, K>),
}

impl<'t, K: Kinds> Child<'t, K> {
    pub(crate) fn new(tree: &'t Syntax<'t, K>, index: usize) -> Self {
        let element = tree.store.elements[index];
        if element.is_node() {
            return Self::Node(Node::new(tree, index));
        }
        let span = tree.store.token_span(element);
        Self::Token(Lexeme { tree, index: Some(index), kind: element.kind(), span })
    }

    #[inline]
    pub(crate) fn is_error(self) -> bool {
        self.as_node().is_some_and(|node| node.kind().index() == ERROR_NODE)
    }

    /// The token that it stands for, if it is an error node.
    #[inline]
    pub(crate) fn missing_token(self) -> Option<K::Token> {
        let node = self.as_node().filter(|_| self.is_error())?;
        node.tree.store.invention(node.index).map(Kind::from_index)
    }

    /// The node, if it is one.
    pub fn as_node(self) -> Option<Node<'t, K>> {
        match self {
            Self::Node(node) => Some(node),
            Self::Token(_) => None,
        }
    }

    /// The token, if it is one.
    pub fn as_token(self) -> Option<Lexeme<'t, K>> {
        match self {
            Self::Node(_) => None,
            Self::Token(token) => Some(token),
        }
    }

    /// Where it stands.
    pub fn span(self) -> Span {
        match self {
            Self::Node(node) => node.span(),
            Self::Token(token) => token.span(),
        }
    }

    /// The input that it covers.
    pub fn text(self) -> &'t str {
        match self {
            Self::Node(node) => node.text(),
            Self::Token(token) => token.text(),
        }
    }
}

/// The iterator of [`Node::elements`].
pub struct Elements<'t, K> {
    tree: &'t Syntax<'t, K>,
    next: usize,
    end: usize,
}

impl<'t, K: Kinds> Iterator for Elements<'t, K> {
    type Item = Child<'t, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let index = Some(self.next).filter(|&index| index < self.end)?;
        self.next = self.tree.store.after(index);
        Some(Child::new(self.tree, index))
    }
}

/// The iterator of [`Node::children`].
pub struct Children<'t, K>(Elements<'t, K>);

impl<'t, K: Kinds> Iterator for Children<'t, K> {
    type Item = Node<'t, K>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.find_map(Child::as_node)
    }
}

/// The iterator of [`Node::descendants`].
pub struct Descendants<'t, K>(Elements<'t, K>);

impl<'t, K: Kinds> Iterator for Descendants<'t, K> {
    type Item = Node<'t, K>;

    fn next(&mut self) -> Option<Self::Item> {
        let Elements { tree, next, end } = &mut self.0;
        let found = (*next..*end).find(|&index| tree.store.elements[index].is_node());
        *next = found.map_or(*end, |index| index + 1);
        found.map(|index| Node::new(tree, index))
    }
}

impl<K: Kinds> FusedIterator for Elements<'_, K> {}
impl<K: Kinds> FusedIterator for Children<'_, K> {}
impl<K: Kinds> FusedIterator for Descendants<'_, K> {}

// A derive would ask the same of `K`, which is only a marker.
impl<K> Clone for Elements<'_, K> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<K> Clone for Children<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K> Clone for Descendants<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

macro_rules! copy_handles {
    ($($handle:ident),*) => {$(
        impl<K> Copy for $handle<'_, K> {}

        impl<K> Clone for $handle<'_, K> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<K> Eq for $handle<'_, K> {}
    )*};
}

copy_handles!(Node, Lexeme, Child);

/// Handles are equal if they stand for the same place in the same tree.
impl<K> PartialEq for Node<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<K> PartialEq for Lexeme<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && (self.index, self.span) == (other.index, other.span)
    }
}

impl<K> PartialEq for Child<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Node(this), Self::Node(other)) => this == other,
            (Self::Token(this), Self::Token(other)) => this == other,
            _ => false,
        }
    }
}

impl<K> Hash for Node<'_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<K: Kinds> fmt::Debug for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())?;
        let mut open: Vec<_> = f.alternate().then(|| self.elements()).into_iter().collect();
        while let Some(innermost) = open.last_mut() {
            let Some(child) = innermost.next() else {
                open.pop();
                continue;
            };
            write!(f, "\n{:1$}{child:?}", "", 2 * open.len().min(MAX_INDENT))?;
            open.extend(child.as_node().map(Node::elements));
        }
        Ok(())
    }
}

impl<K: Kinds> fmt::Debug for Lexeme<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?} {:?}", self.kind(), self.span, self.text())
    }
}

impl<K: Kinds> fmt::Debug for Child<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Node(node) => node.fmt(f),
            Self::Token(token) => token.fmt(f),
        }
    }
}
