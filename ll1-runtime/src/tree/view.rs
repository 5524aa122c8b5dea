//! What the accessors of a generated `ast` module call to find their children.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::lex::kind::{EOF, Kind, Kinds};
use super::node::{Child, Lexeme, Node};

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
    found.expect("a node without errors has the shape of its rule")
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
    node.elements().filter(|child| match child {
        Child::Node(node) => nodes.contains(&node.kind()),
        Child::Token(token) => tokens.contains(&token.kind()),
    })
}

/// An automaton over a node's children: for each state its steps, the preferred one first.
/// It starts in state 0 and ends in the last state.
pub type Shape<T, R> = &'static [&'static [Step<T, R>]];

/// A way to the state whose number comes last.
#[derive(Debug)]
pub enum Step<T: 'static, R: 'static> {
    /// Passes a token, which has these labels.
    Token(T, &'static [&'static str], usize),
    /// Passes a node of one of these kinds, which has these labels.
    Node(&'static [R], &'static [&'static str], usize),
    /// Passes nothing.
    Jump(usize),
    /// Passes nothing, if the next child starts with one of these tokens. An empty child starts
    /// with the end of input.
    Peek(&'static [T], usize),
}

/// The children that have `label` on the preferred way through `shape`. All ways are followed
/// side by side, so the time is linear in the number of children.
pub fn labelled<'t, K: Kinds>(
    node: Node<'t, K>,
    shape: Shape<K::Token, K::Rule>,
    label: &str,
) -> impl Iterator<Item = Child<'t, K>> + Clone + use<'t, K> {
    // A way is a state and its latest entry in `picks`, which links to the one before.
    let mut picks: Vec<(Child<'t, K>, Option<usize>)> = Vec::new();
    let mut ways = vec![(0, None)];
    let mut next_ways = Vec::new();
    let mut visited = vec![usize::MAX; shape.len()];
    let mut pending = Vec::new();
    let mut latest = None;
    for (round, child) in node.elements().map(Some).chain([None]).enumerate() {
        for (state, last) in ways.drain(..) {
            let start = Step::Jump(state);
            let mut current = Some(&start);
            while let Some(step) = current {
                let (enter, pass) = follow(step, child);
                if let Some(state) = enter.filter(|&state| visited[state] != round) {
                    visited[state] = round;
                    pending.extend(shape[state].iter().rev());
                    if child.is_none() && state + 1 == shape.len() {
                        latest = last;
                    }
                }
                if let Some(((labels, state), child)) = pass.zip(child) {
                    let picked = labels.contains(&label).then(|| picks.push((child, last)));
                    next_ways.push((state, picked.map_or(last, |()| Some(picks.len() - 1))));
                }
                current = pending.pop();
            }
        }
        core::mem::swap(&mut ways, &mut next_ways);
    }
    let backwards = core::iter::successors(latest, |&pick| picks[pick].1);
    Vec::from_iter(backwards.map(|pick| picks[pick].0)).into_iter().rev()
}

type Passage = (&'static [&'static str], usize);

/// The state that a step enters before `child`, or the one that it enters by passing `child`.
fn follow<K: Kinds>(
    step: &Step<K::Token, K::Rule>,
    child: Option<Child<'_, K>>,
) -> (Option<usize>, Option<Passage>) {
    match (step, child) {
        (&Step::Jump(state), _) => (Some(state), None),
        (&Step::Peek(kinds, state), Some(child)) if kinds.contains(&first_token(child)) => {
            (Some(state), None)
        }
        (&Step::Token(kind, labels, state), Some(Child::Token(it))) if it.kind() == kind => {
            (None, Some((labels, state)))
        }
        (&Step::Node(kinds, labels, state), Some(Child::Node(it)))
            if kinds.contains(&it.kind()) =>
        {
            (None, Some((labels, state)))
        }
        _ => (None, None),
    }
}

fn first_token<K: Kinds>(child: Child<'_, K>) -> K::Token {
    match child {
        Child::Token(token) => token.kind(),
        Child::Node(node) => node.first_token().unwrap_or(Kind::from_index(EOF)),
    }
}
