//! Walks the lexer's automata, where a generated lexer has them as code.

use ll1_runtime::v1::{Closer, Delimited, Match, Matcher, Memo, Scan, TokenInfo};

use crate::index::Id;
use crate::lexer::{CloserPart, Dfa, Keyword, Lexer, Mode, StateId};
use crate::plan::kind;

pub(super) struct Scanner<'a> {
    tokens: &'a [TokenInfo<'a>],
    modes: Vec<ModeScanner<'a>>,
}

struct ModeScanner<'a> {
    mode: &'a Mode,
    plain: Automaton<'a>,
    /// The opener, the pieces and the closer of each delimited token.
    delimited: Vec<(Automaton<'a>, Vec<Automaton<'a>>, Vec<Closer<'a>>)>,
}

#[derive(Clone, Copy)]
struct Automaton<'a> {
    dfa: &'a Dfa,
    /// The memo numbers the states of all automata together.
    first_state: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(lexer: &'a Lexer, tokens: &'a [TokenInfo<'a>]) -> Self {
        let mut states = 0;
        let mut automaton = |dfa: &'a Dfa| {
            states += dfa.states.len();
            Automaton { dfa, first_state: states - dfa.states.len() }
        };
        let closer = |part: &'a CloserPart| match part {
            CloserPart::Text(text) => Closer::Text(text),
            CloserPart::Piece(piece) => Closer::Piece(*piece),
        };
        let modes = lexer.modes.iter().map(|mode| {
            let plain = automaton(&mode.dfa);
            let delimited = mode.delimited.iter().map(|it| {
                let pieces = it.pieces.iter().map(&mut automaton).collect();
                (automaton(&it.opener), pieces, it.closer.iter().map(closer).collect())
            });
            ModeScanner { mode, plain, delimited: delimited.collect() }
        });
        Self { tokens, modes: modes.collect() }
    }

    pub fn scan(&self, mode: u16, text: &str, start: usize, memo: &mut Memo) -> Match<u16> {
        let ModeScanner { mode, plain, delimited } = &self.modes[usize::from(mode)];
        let mut found = plain.run(text, start, memo);
        let word = &text[start..found.end];
        let is_spelled = |it: &&Keyword| kind(it.host) == found.token && it.is_spelled(word);
        found.token =
            mode.keywords.iter().find(is_spelled).map_or(found.token, |it| kind(it.token));
        for (definition, (opener, pieces, closer)) in mode.delimited.iter().zip(delimited) {
            let (token, nested) = (kind(definition.token), definition.nested);
            let rival = Delimited { token, opener: *opener, pieces, closer, nested };
            found = rival.or(found, self.tokens, text, start, memo);
        }
        found
    }
}

impl Automaton<'_> {
    fn run(&self, text: &str, start: usize, memo: &mut Memo) -> Match<u16> {
        let mut scan = Scan::new(text, start);
        let mut id = StateId::START;
        loop {
            let state = &self.dfa.states[id];
            match state.accept {
                Some(token) => scan.accept(kind(token)),
                None if scan.is_dead_end(memo, (self.first_state + id.index()) as u32) => break,
                None => {}
            }
            let Some(next) = scan.character().and_then(|it| state.next(it)) else { break };
            scan.step_character();
            id = next;
        }
        scan.finish_and_learn(memo)
    }
}

impl Matcher for Automaton<'_> {
    fn longest(&self, text: &str, start: usize, memo: &mut Memo) -> Option<usize> {
        self.run(text, start, memo).found()
    }
}
