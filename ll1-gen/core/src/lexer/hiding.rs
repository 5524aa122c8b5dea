//! Finds the tokens that can hide another: by matching more text, or by winning a tie.
//!
//! Only for those does it matter whether they are tried. With `">>"` and `">"`, the first has to be
//! steered. The second need not be: where it wins and is not allowed, nothing else would have matched.

use super::budget::{Budget, Exhausted};
use super::subset::Subsets;
use super::{Dfa, StateId};
use crate::grammar::{Grammar, Token, TokenId};
use crate::ordered::Set;

/// A literal that must not be cut from a longer word.
pub(super) fn is_word(token: &Token) -> bool {
    token
        .literal()
        .is_some_and(|it| it.text.ends_with(|last: char| last.is_alphanumeric() || last == '_'))
}

/// The plain tokens of one mode.
pub(super) struct Field<'a> {
    pub grammar: &'a Grammar,
    /// Of them all, with no regard to what follows a token.
    pub subsets: &'a Subsets,
    /// The tokens that may not match where `subsets` says that they do.
    pub conditional: Set<TokenId>,
    /// The patterns that match no white space, and so keep every keyword out of their longer matches.
    pub words: Set<TokenId>,
}

impl Field<'_> {
    pub fn hiders(&self, budget: &mut Budget) -> Result<Set<TokenId>, Exhausted> {
        let (states, tokens) = (&self.subsets.states, &self.grammar.tokens);
        let mut hiders = Set::new();
        // The tokens that end in each state and are at the mercy of any longer match.
        let mut exposed = states.map(|state| Set::from_iter(state.accepts.iter().copied()));
        for (id, state) in states.entries() {
            // One that loses to a skipped token has to be told to win.
            let has_skip = state.accepts.iter().any(|&token| tokens[token].skip);
            let count = state.accepts.len().saturating_sub(usize::from(!has_skip));
            hiders.extend(&state.accepts[..count]);

            let hosts =
                Set::from_iter(state.accepts.iter().copied().filter(|it| self.words.contains(it)));
            for &keyword in
                state.accepts.iter().filter(|&&it| !hosts.is_empty() && is_word(&tokens[it]))
            {
                exposed[id].remove(&keyword);
                self.beyond_keyword(id, &hosts, &mut hiders, budget)?;
            }
        }

        let mut shorter = states.map(|_| Set::new());
        let mut pending: Vec<StateId> = states.ids().rev().collect();
        while let Some(id) = pending.pop() {
            let passed = &shorter[id] | &exposed[id];
            for &(_, target) in states[id].moves.iter().filter(|_| !passed.is_empty()) {
                budget.spend(1 + passed.len())?;
                let known = shorter[target].len();
                shorter[target].extend(&passed);
                pending.extend((shorter[target].len() > known).then_some(target));
            }
        }
        for (id, state) in states.entries() {
            let is_cut_short =
                |it: &&TokenId| !state.accepts.contains(it) || self.conditional.contains(*it);
            let cut_short = Vec::from_iter(shorter[id].iter().filter(is_cut_short));
            hiders.extend(
                state.accepts.iter().filter(|&token| cut_short.iter().any(|&it| it != token)),
            );
        }
        Ok(hiders)
    }

    /// Adds the tokens that go on from a keyword without making a longer word of it.
    fn beyond_keyword(
        &self,
        end: StateId,
        hosts: &Set<TokenId>,
        hiders: &mut Set<TokenId>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let states = &self.subsets.states;
        let (mut pending, mut seen) = (vec![end], Set::new());
        while let Some(id) = pending.pop() {
            budget.spend(states[id].moves.len())?;
            for &(_, target) in &states[id].moves {
                let accepts = &states[target].accepts;
                if !accepts.iter().any(|token| hosts.contains(token)) && seen.insert(target) {
                    hiders.extend(accepts);
                    pending.push(target);
                }
            }
        }
        Ok(())
    }
}

/// Whether two automata can start with the same character.
pub(super) fn start_alike(one: &Dfa, other: &Dfa) -> bool {
    one.first_edges().any(|a| other.first_edges().any(|b| a.first <= b.last && b.first <= a.last))
}
