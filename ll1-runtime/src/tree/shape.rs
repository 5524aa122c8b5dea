//! Matches a node's children against its rule, for the accessors that no position settles.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::lex::kind::{EOF, Kind, Kinds};
use super::node::{Child, Lexeme, Node};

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
/// side by side, so the time is linear in the number of children. Any steps may be left out at an
/// error node that stands for no token, and at the end of a broken node.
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
        let is_gap =
            child.map_or(node.has_errors(), |it| it.is_error() && it.missing_token().is_none());
        for (state, last) in ways.drain(..) {
            let start = Step::Jump(state);
            let mut current = Some(&start);
            while let Some(step) = current {
                let (enter, pass) =
                    if is_gap { (Some(step.target()), None) } else { follow(step, child) };
                if let Some(state) = enter.filter(|&state| visited[state] != round) {
                    visited[state] = round;
                    pending.extend(shape[state].iter().rev());
                    next_ways.extend(is_gap.then_some((state, last)));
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
        (&Step::Peek(kinds, state), Some(child))
            if first_token(child).is_none_or(|it| kinds.contains(&it)) =>
        {
            (Some(state), None)
        }
        (&Step::Token(kind, labels, state), Some(Child::Token(it))) if it.kind() == kind => {
            (None, Some((labels, state)))
        }
        (&Step::Token(kind, _, state), Some(child)) if child.missing_token() == Some(kind) => {
            (None, Some((&[], state)))
        }
        (&Step::Node(kinds, labels, state), Some(Child::Node(it)))
            if kinds.contains(&it.kind()) =>
        {
            (None, Some((labels, state)))
        }
        _ => (None, None),
    }
}

/// `None` if an error may hide it.
fn first_token<K: Kinds>(child: Child<'_, K>) -> Option<K::Token> {
    let Child::Node(node) = child else { return child.as_token().map(Lexeme::kind) };
    let first = node.first_token();
    let before =
        node.descendants().take_while(|it| first.is_none_or(|first| Some(it.index) < first.index));
    let is_hidden = node.has_errors() && before.map(Child::Node).any(Child::is_error);
    (!is_hidden).then(|| first.map_or(Kind::from_index(EOF), Lexeme::kind))
}

impl<T, R> Step<T, R> {
    fn target(&self) -> usize {
        match *self {
            Self::Token(.., state)
            | Self::Node(.., state)
            | Self::Jump(state)
            | Self::Peek(_, state) => state,
        }
    }
}
