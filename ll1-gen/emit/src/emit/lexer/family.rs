//! Splits an automaton into families of tokens that share no state and no first character.

use crate::grammar::{Grammar, Token, TokenId};
use crate::index::{Id, IdVec};
use crate::lexer::{Dfa, Edge, Mode, State, StateId};
use crate::ordered::{Map, Sort};

pub(super) struct Family {
    pub dfa: Dfa,
    /// Sorted, and not empty. No other family has any of them.
    pub tokens: Vec<TokenId>,
}

impl Family {
    /// Whether each of its tokens is one character.
    pub fn is_one_step(&self) -> bool {
        self.dfa.states.iter().skip(1).all(|state| state.edges.is_empty())
    }
}

pub(super) fn split(dfa: &Dfa) -> Vec<Family> {
    let mut leaders: IdVec<StateId, StateId> = dfa.states.ids().collect();
    let mut accepting: Map<TokenId, StateId> = Map::new();
    for (id, state) in dfa.states.entries().skip(1) {
        let twin = state.accept.map(|token| *accepting.entry(token).or_insert(id));
        for other in state.edges.iter().map(|edge| edge.target).chain(twin) {
            let (this, other) = (leader(&mut leaders, id), leader(&mut leaders, other));
            leaders[this.max(other)] = this.min(other);
        }
    }

    let mut members: Map<StateId, Vec<StateId>> = Map::new();
    let mut renumbered = dfa.states.map(|_| StateId::START);
    for id in dfa.states.ids().skip(1) {
        let family = members.entry(leader(&mut leaders, id)).or_default();
        family.push(id);
        renumbered[id] = StateId::new(family.len());
    }
    let renumber = |edge: &Edge| Edge { target: renumbered[edge.target], ..*edge };
    let mut entrances: Map<StateId, Vec<Edge>> = Map::new();
    for edge in &dfa.states[StateId::START].edges {
        entrances.entry(leader(&mut leaders, edge.target)).or_default().push(renumber(edge));
    }
    let family = |(leader, edges): (StateId, Vec<Edge>)| {
        let states = members[&leader].iter().map(|&id| &dfa.states[id]);
        let mut tokens: Vec<TokenId> = states.clone().filter_map(|state| state.accept).collect();
        tokens.order();
        tokens.dedup();
        let states = states.map(|it| State {
            accept: it.accept,
            edges: it.edges.iter().map(renumber).collect(),
            test: None,
        });
        let states =
            [State { accept: None, edges, test: None }].into_iter().chain(states).collect();
        Family { dfa: Dfa { states }, tokens }
    };
    entrances.into_iter().map(family).collect()
}

fn leader(leaders: &mut IdVec<StateId, StateId>, mut id: StateId) -> StateId {
    while leaders[id] != id {
        leaders[id] = leaders[leaders[id]];
        id = leaders[id];
    }
    id
}

/// A skipped token of the form `[class]+`. The longest match leaves no two of them side by side,
/// so a tree can tell each from the gap that it leaves.
pub(super) fn blank(grammar: &Grammar, mode: &Mode) -> Option<TokenId> {
    let states = &mode.dfa.states;
    states.entries().find_map(|(id, state)| {
        let token = state.accept.filter(|&token| goes_unnoticed(&grammar.tokens[token]))?;
        let entrance = states[StateId::START].edges.iter().filter(|edge| edge.target == id);
        let leads_here = |other: &State| other.edges.iter().any(|edge| edge.target == id);
        let mut others = states.entries().skip(1).filter(|other| other.0 != id);
        let is_blank = entrance.eq(&state.edges)
            && !others.any(|(_, other)| other.accept == Some(token) || leads_here(other));
        is_blank.then_some(token)
    })
}

/// Whether a token is skipped, and has no effect on the rules or on the lexer.
fn goes_unnoticed(token: &Token) -> bool {
    token.skip && !token.is_named_skip && token.gap == 0 && token.switches.is_empty()
}
