//! Trailing context: what must, or must not, follow a place in a token.
//!
//! Each `(?=...)` and `(?!...)` becomes an automaton of its own. In the token's pattern it leaves a
//! [`Condition`], which travels as an empty capture group with a number that no real one has.

use std::collections::HashMap;

use ll1_runtime::v1::Trailing as Runtime;
use regex_syntax::hir::{Capture, Hir, HirKind};

use super::budget::{Budget, Exhausted};
use super::minimize::{Start, minimize};
use super::nfa::Greed;
use super::notation::Lookahead;
use super::subset::{Entry, determinize};
use super::{Dfa, Edge, StateId, Trailing, TrailingEdge, TrailingId};
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};
use crate::ordered::Map;

const FIRST_CONDITION: u32 = 1 << 31;

/// `$`. It stands only inside a lookahead, where there are no other conditions.
pub(super) const END_OF_INPUT: Condition =
    Condition { trailing: TrailingId::FIRST, is_negated: false };

#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub trailing: TrailingId,
    pub is_negated: bool,
}

impl Condition {
    pub fn of(group: &Capture) -> Option<Self> {
        let number = group.index.checked_sub(FIRST_CONDITION)? as usize;
        Some(Self { trailing: TrailingId::new(number / 2), is_negated: number % 2 == 1 })
    }

    pub fn into_hir(self) -> Hir {
        let index = FIRST_CONDITION + 2 * self.trailing.index() as u32 + u32::from(self.is_negated);
        Hir::capture(Capture { index, name: None, sub: Box::new(Hir::empty()) })
    }
}

/// Those of one lexer, each once.
#[derive(Default)]
pub(super) struct Trailings {
    pub all: IdVec<TrailingId, Trailing>,
    ids: HashMap<Trailing, TrailingId>,
}

impl Trailings {
    pub fn add(&mut self, trailing: Trailing) -> TrailingId {
        *self.ids.entry(trailing).or_insert_with_key(|trailing| self.all.push(trailing.clone()))
    }

    /// `hir` with a condition in place of each lookahead.
    pub fn extract(&mut self, hir: &Hir, budget: &mut Budget) -> Result<Hir, Exhausted> {
        let mut each =
            |all: &[Hir]| all.iter().map(|it| self.extract(it, budget)).collect::<Result<_, _>>();
        Ok(match hir.kind() {
            HirKind::Concat(parts) => Hir::concat(each(parts)?),
            HirKind::Alternation(choices) => Hir::alternation(each(choices)?),
            HirKind::Repetition(repeat) => {
                Hir::repetition(repeat.with(self.extract(&repeat.sub, budget)?))
            }
            HirKind::Capture(group) => match Lookahead::of(group.index) {
                Some(Lookahead { is_negated }) => {
                    let trailing = self.add(Trailing::of_pattern(&group.sub, budget)?);
                    Condition { trailing, is_negated }.into_hir()
                }
                None => {
                    let sub = Box::new(self.extract(&group.sub, budget)?);
                    Hir::capture(Capture { index: group.index, name: None, sub })
                }
            },
            _ => hir.clone(),
        })
    }
}

impl Trailing {
    fn of_pattern(hir: &Hir, budget: &mut Budget) -> Result<Self, Exhausted> {
        let entry = Entry { token: TokenId::EOF, hir, greed: Greed::Longest, written: 0 };
        let subsets = determinize(&[entry], budget).map_err(|_| Exhausted)?;
        let dfa = minimize(&subsets, Start::Separate, budget).map_err(|_| Exhausted)?;
        Ok(match Row::of(&dfa, StateId::START) {
            Some(first) => Self::starting_with(&dfa, first),
            None => Self { states: Vec::new() },
        })
    }

    /// Whether a token of `dfa` goes on over one of `edges`, and ends.
    pub(super) fn of_rest(dfa: &Dfa, edges: &[Edge]) -> Self {
        Self::starting_with(dfa, Row { edges, matches_at_end: false })
    }

    fn starting_with(dfa: &Dfa, first: Row<'_>) -> Self {
        let (mut rows, mut numbers, mut states) = (vec![first], Map::new(), Vec::new());
        while let Some(&Row { edges, matches_at_end }) = rows.get(states.len()) {
            let mut state: Vec<TrailingEdge> = Vec::new();
            for edge in edges {
                let target = *numbers.entry(edge.target).or_insert_with(|| {
                    Row::of(dfa, edge.target).map_or(Runtime::MATCH, |row| {
                        rows.push(row);
                        rows.len() as u32 - 1
                    })
                });
                match state.last_mut() {
                    Some(last) if last.2 == target && last.1 + 1 == edge.first.into() => {
                        last.1 = edge.last.into();
                    }
                    _ => state.push((edge.first.into(), edge.last.into(), target)),
                }
            }
            state.extend(matches_at_end.then_some((Runtime::END, Runtime::END, Runtime::MATCH)));
            states.push(state);
        }
        Self { states }
    }

    /// Whether `other` surely matches wherever this does, going by the first character.
    pub(super) fn implies(&self, other: &Self) -> bool {
        self.states[0].iter().all(|own| {
            let covers =
                |it: &TrailingEdge| it.0 <= own.0 && own.1 <= it.1 && it.2 == Runtime::MATCH;
            other.states[0].iter().any(covers)
        })
    }
}

/// A state in which the pattern has not matched yet.
#[derive(Clone, Copy)]
struct Row<'a> {
    edges: &'a [Edge],
    matches_at_end: bool,
}

impl<'a> Row<'a> {
    fn of(dfa: &'a Dfa, id: StateId) -> Option<Self> {
        let targets = dfa.states[id].test.map_or([Some(id), None], |test| test.targets);
        let [inside, at_end] = targets.map(|target| Some(&dfa.states[target?]));
        inside.is_none_or(|state| state.accept.is_none()).then(|| Self {
            edges: inside.map_or(&[], |state| &state.edges),
            matches_at_end: at_end.is_some_and(|state| state.accept.is_some()),
        })
    }
}
