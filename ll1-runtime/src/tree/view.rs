//! What the accessors of a generated `ast` module call to find their children.

use core::marker::PhantomData;

use super::lex::kind::Kinds;
pub use super::mode::{Held, Mode, Partial, Sound};
use super::node::{Child, Lexeme, Node};
pub use super::shape::{Shape, Step, labelled};
pub use super::walk::Visit;

/// The node, if it is of this kind.
#[inline]
pub fn hold<K: Kinds, M>(node: Node<'_, K>, kind: K::Rule) -> Option<Held<Node<'_, K>, M>> {
    (node.kind() == kind).then_some(Held { node, mode: PhantomData })
}

/// What a node holds whose rule is a choice of single children.
#[inline]
pub fn chosen<K: Kinds>(node: Node<'_, K>) -> Option<Child<'_, K>> {
    node.elements().find(|&child| !child.is_error())
}

/// Of the node's own tokens and children of these kinds, the one after `count` others.
#[inline]
pub fn element<'t, K: Kinds>(
    node: Node<'t, K>,
    tokens: &'static [K::Token],
    nodes: &'static [K::Rule],
    count: usize,
) -> Option<Child<'t, K>> {
    places(node, tokens, nodes).nth(count)?
}

/// Of the same, all after `count` others.
#[inline]
pub fn elements_after<'t, K: Kinds>(
    node: Node<'t, K>,
    tokens: &'static [K::Token],
    nodes: &'static [K::Rule],
    count: usize,
) -> impl Iterator<Item = Child<'t, K>> + Clone {
    places(node, tokens, nodes).skip(count).flatten()
}

/// [`element`] for tokens alone.
#[inline]
pub fn token<'t, K: Kinds>(
    node: Node<'t, K>,
    kinds: &'static [K::Token],
    count: usize,
) -> Option<Lexeme<'t, K>> {
    element(node, kinds, &[], count)?.as_token()
}

/// [`elements`], with `None` for each token that is missing, so that the later ones keep their places.
#[inline]
fn places<'t, K: Kinds>(
    node: Node<'t, K>,
    tokens: &'static [K::Token],
    nodes: &'static [K::Rule],
) -> impl Iterator<Item = Option<Child<'t, K>>> + Clone {
    node.elements().filter_map(|child| match child {
        Child::Token(token) => tokens.contains(&token.kind()).then_some(Some(child)),
        Child::Node(node) if nodes.contains(&node.kind()) => Some(Some(child)),
        Child::Node(_) => child.missing_token().filter(|kind| tokens.contains(kind)).map(|_| None),
    })
}

/// The node, if it is of this kind and has no error in it.
#[inline]
pub fn sound<K: Kinds>(node: Node<'_, K>, kind: K::Rule) -> Option<Node<'_, K>> {
    (node.kind() == kind && !node.has_errors()).then_some(node)
}

/// What a node holds whose rule is a choice of single children, if it has no error in it.
#[inline]
pub fn choice<K: Kinds>(node: Node<'_, K>) -> Option<Child<'_, K>> {
    node.elements().next().filter(|_| !node.has_errors())
}

/// Something that the grammar promises of every node without errors.
#[inline]
#[track_caller]
pub fn required<T>(found: Option<T>) -> T {
    Sound::one(found)
}

/// The node's own tokens of these kinds.
#[inline]
pub fn tokens<'t, K: Kinds>(
    node: Node<'t, K>,
    kinds: &'static [K::Token],
) -> impl Iterator<Item = Lexeme<'t, K>> + Clone {
    node.elements().filter_map(Child::as_token).filter(|token| kinds.contains(&token.kind()))
}

/// The node's children of these kinds.
#[inline]
pub fn nodes<'t, K: Kinds>(
    node: Node<'t, K>,
    kinds: &'static [K::Rule],
) -> impl Iterator<Item = Node<'t, K>> + Clone {
    node.children().filter(|child| kinds.contains(&child.kind()))
}

/// The node's own tokens and children of these kinds.
#[inline]
pub fn elements<'t, K: Kinds>(
    node: Node<'t, K>,
    tokens: &'static [K::Token],
    nodes: &'static [K::Rule],
) -> impl Iterator<Item = Child<'t, K>> + Clone {
    places(node, tokens, nodes).flatten()
}
