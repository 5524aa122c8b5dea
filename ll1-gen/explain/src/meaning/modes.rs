//! Follows the stack of modes beside a derivation.

use super::reach::{self, Filter, State};
use crate::grammar::{Grammar, ModeId, Switch, TokenId};

/// How many of the modes that are open are told apart.
const KNOWN_MODES: usize = 4;

/// The innermost modes, the current one last.
#[derive(Clone, PartialEq)]
struct Stack {
    modes: Vec<ModeId>,
    /// Whether there may be more below them.
    is_deeper: bool,
}

pub(super) struct Modes<'a> {
    grammar: &'a Grammar,
    /// The skipped tokens that switch modes.
    detours: Vec<TokenId>,
    states: Vec<Stack>,
}

impl<'a> Modes<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let switches =
            |&id: &TokenId| grammar.tokens[id].skip && !grammar.tokens[id].switches.is_empty();
        let detours = grammar.tokens.ids().filter(switches).collect();
        Self {
            grammar,
            detours,
            states: vec![Stack { modes: vec![ModeId::MAIN], is_deeper: false }],
        }
    }

    pub fn current(&self, state: State) -> ModeId {
        self.states[state].modes.last().copied().unwrap_or(ModeId::MAIN)
    }

    fn after(&mut self, state: State, token: TokenId) -> Vec<State> {
        let token = &self.grammar.tokens[token];
        let mut stack = self.states[state].clone();
        if token.matcher().is_some() && !token.is_in(self.current(state)) {
            return Vec::new();
        }
        let mut is_lost = false;
        for &switch in &token.switches {
            is_lost |= switch == Switch::Pop && stack.is_deeper && stack.modes.len() == 1;
            switch.apply(&mut stack.modes);
        }
        while stack.modes.len() > KNOWN_MODES {
            stack.modes.remove(0);
            stack.is_deeper = true;
        }
        let stacks = match is_lost {
            true => self.grammar.modes.ids().map(|it| Stack { modes: vec![it], ..stack }).collect(),
            false => vec![stack],
        };
        stacks.into_iter().map(|stack| reach::number(&mut self.states, stack)).collect()
    }
}

impl Filter for Modes<'_> {
    fn read(&mut self, state: State, terminal: TokenId) -> Vec<State> {
        let (mut before, mut after) = (vec![state], Vec::new());
        let mut next = 0;
        while let Some(&state) = before.get(next) {
            next += 1;
            after.extend(self.after(state, terminal));
            for index in 0..self.detours.len() {
                for skipped in self.after(state, self.detours[index]) {
                    reach::number(&mut before, skipped);
                }
            }
        }
        after
    }
}
