//! Which tokens the longest match lets stand side by side.
//!
//! With `KEY = /[a-z]+/` and `VALUE = /.+/`, no text is read as a `KEY` and then a `"="`: the
//! `VALUE` that covers both is longer. Where this cannot tell, it says that the two can meet.

use std::collections::HashSet;

use super::{Dfa, Lexer, StateId};
use crate::grammar::{Grammar, TokenId, TokenSource};
use crate::index::IdVec;

pub struct Neighbours<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// The states of its mode's automaton in which each token wins.
    ends: IdVec<TokenId, Vec<StateId>>,
}

impl<'a> Neighbours<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let mut ends = grammar.tokens.map(|_| Vec::new());
        for (home, mode) in lexer.modes.entries() {
            let is_own = |token: TokenId| grammar.tokens[token].modes == [home];
            for (id, state) in mode.dfa.states.entries() {
                state
                    .accept
                    .iter()
                    .filter(|&&it| is_own(it))
                    .for_each(|&token| ends[token].push(id));
            }
            for keyword in mode.keywords.iter().filter(|it| is_own(it.token)) {
                ends[keyword.token].extend(mode.dfa.run(StateId::START, &keyword.literal.text));
            }
        }
        Self { grammar, lexer, ends }
    }

    /// Whether any text is read as this token.
    pub fn can_win(&self, token: TokenId) -> bool {
        !self.ends[token].is_empty() || !self.is_plain(token)
    }

    /// Whether anything may follow the token: nothing makes it longer, or a space ends it.
    pub fn ends_freely(&self, token: TokenId) -> bool {
        let is_spaced = self.lexer.skips(self.grammar, self.grammar.tokens[token].home(), " ");
        let is_free = |&end: &StateId| {
            let state = &self.automaton(token).states[end];
            state.edges.is_empty() || is_spaced && state.next(' ').is_none()
        };
        !self.is_plain(token) || self.ends[token].iter().any(is_free)
    }

    /// Whether some text is read as `left`, perhaps skipped text, and `right`.
    ///
    /// Where spaces are skipped, people expect one to do. A line break or a comment then counts
    /// only after a token that itself runs over spaces, as the rest of a line does.
    pub fn can_follow(&self, left: TokenId, right: TokenId) -> bool {
        let (dfa, tokens) = (self.automaton(left), &self.grammar.tokens);
        let is_spaced = self.lexer.skips(self.grammar, tokens[right].home(), " ");
        self.ends[left].iter().any(|&end| {
            let after_space = dfa.states[end].next(' ');
            let takes_space = after_space.and_then(|state| dfa.states[state].accept);
            let is_spaced_off = || {
                takes_space.is_none() && after_space.is_none_or(|it| self.stays_cut(dfa, it, right))
            };
            let mut gaps = tokens.ids().filter(|&gap| tokens[gap].skip && gap != TokenId::SKIPPED);
            self.stays_cut(dfa, end, right)
                || is_spaced && is_spaced_off()
                || (!is_spaced || takes_space == Some(left))
                    && gaps.any(|gap| self.stays_cut(dfa, end, gap))
        })
    }

    /// Whether some text of `next` takes `dfa` from `from` through no accepting state.
    fn stays_cut(&self, dfa: &Dfa, from: StateId, next: TokenId) -> bool {
        let token = &self.grammar.tokens[next];
        let mode = &self.lexer.modes[token.home()];
        let own = mode.own_dfa(next).unwrap_or(&mode.dfa);
        if token.matcher().is_none() || own.has_tests() {
            return true;
        }
        if let Some(literal) = token.literal().filter(|literal| !literal.ignore_case) {
            let states = literal.text.chars().scan(from, |state, character| {
                *state = dfa.states[*state].next(character)?;
                Some(*state)
            });
            return states.map(|state| dfa.states[state].accept).all(|accept| accept.is_none());
        }
        let host = mode.keywords.iter().find(|it| it.token == next).map_or(next, |it| it.host);

        // The first of a pair is `None` once the longer match has failed.
        let (mut pending, mut seen) = (vec![(Some(from), StateId::START)], HashSet::new());
        while let Some((longer, state)) = pending.pop() {
            if own.states[state].accept == Some(host) {
                return true;
            }
            let rivals = longer.map_or(&[][..], |it| &dfa.states[it].edges);
            for edge in &own.states[state].edges {
                let overlapping = rivals[rivals.partition_point(|it| it.last < edge.first)..]
                    .iter()
                    .take_while(|it| it.first <= edge.last);
                let (mut rivals, mut uncovered) = (Vec::new(), (edge.first..=edge.last).count());
                for rival in overlapping {
                    uncovered -= (rival.first.max(edge.first)..=rival.last.min(edge.last)).count();
                    rivals.extend(
                        dfa.states[rival.target].accept.is_none().then_some(Some(rival.target)),
                    );
                }
                rivals.extend((uncovered > 0).then_some(None));
                let pairs = rivals.into_iter().map(|rival| (rival, edge.target));
                pending.extend(pairs.filter(|&pair| seen.insert(pair)));
            }
        }
        false
    }

    fn automaton(&self, token: TokenId) -> &'a Dfa {
        &self.lexer.modes[self.grammar.tokens[token].home()].dfa
    }

    /// Whether the one shared automaton of its one mode tells all about the token.
    fn is_plain(&self, id: TokenId) -> bool {
        let token = &self.grammar.tokens[id];
        let mode = &self.lexer.modes[token.home()];
        matches!(token.source, TokenSource::Plain(_))
            && token.modes.len() == 1
            && mode.own_dfa(id).is_none()
    }
}
