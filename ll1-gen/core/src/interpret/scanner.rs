//! Walks the lexer's automata, where a generated lexer has them as code.

use ll1_runtime::v1::{
    self, Allowed, Closer, Contest, Delimited, Match, Matcher, Memo, Scan, TokenInfo, Trailing,
};

use crate::index::Id;
use crate::lexer::{CloserPart, Dfa, Lexer, Mode, StateId, TrailingEdge};
use crate::plan::kind;

pub(super) struct Scanner<'a> {
    tokens: &'a [TokenInfo<'a>],
    modes: Vec<ModeScanner<'a>>,
    /// The number of each trailing automaton's first state, and its states.
    trailings: Vec<(u32, Vec<&'a [TrailingEdge]>)>,
}

struct ModeScanner<'a> {
    mode: &'a Mode,
    plain: Numbered<'a>,
    rivals: Vec<Numbered<'a>>,
    /// The opener, the pieces and the closer of each delimited token.
    delimited: Vec<(Numbered<'a>, Vec<Numbered<'a>>, Vec<Closer<'a>>)>,
}

#[derive(Clone, Copy)]
struct Numbered<'a> {
    dfa: &'a Dfa,
    /// The memo numbers the states of all automata together.
    first_state: usize,
}

struct Automaton<'a> {
    scanner: &'a Scanner<'a>,
    numbered: Numbered<'a>,
}

impl<'a> Scanner<'a> {
    pub fn new(lexer: &'a Lexer, tokens: &'a [TokenInfo<'a>]) -> Self {
        let mut states = 0;
        let mut number = |dfa: &'a Dfa| {
            states += dfa.states.len();
            Numbered { dfa, first_state: states - dfa.states.len() }
        };
        let closer = |part: &'a CloserPart| match part {
            CloserPart::Text(text) => Closer::Text(text),
            CloserPart::Piece(piece) => Closer::Piece(*piece),
            CloserPart::Pattern => Closer::Pattern,
        };
        let modes = lexer.modes.iter().map(|mode| {
            let (plain, rivals) =
                (number(&mode.dfa), mode.rivals.iter().map(|it| number(&it.dfa)).collect());
            let delimited = mode.delimited.iter().map(|it| {
                let pieces = it.pieces.iter().map(&mut number).collect();
                (number(&it.opener), pieces, it.closer.iter().map(closer).collect())
            });
            ModeScanner { mode, plain, rivals, delimited: delimited.collect() }
        });
        let trailings = lexer.trailings.iter().scan(0, |count, trailing| {
            let first = std::mem::replace(count, *count + trailing.states.len() as u32);
            Some((first, trailing.states.iter().map(Vec::as_slice).collect()))
        });
        Self { tokens, modes: modes.collect(), trailings: trailings.collect() }
    }

    fn automaton(&self, numbered: Numbered<'a>) -> Automaton<'_> {
        Automaton { scanner: self, numbered }
    }
}

impl v1::Scanner for Scanner<'_> {
    fn scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<u16> {
        let ModeScanner { mode, plain, rivals, delimited } = &self.modes[usize::from(mode)];
        let name = self.automaton(*plain).run(text, start, memo);
        let word = &text[start..name.end];
        let keywords =
            mode.keywords.iter().filter(|it| kind(it.host) == name.token && it.is_spelled(word));
        let mut keywords = keywords
            .map(|it| allowed.keyword(Match::new(kind(it.token), name.end), name, self.tokens));
        let first = keywords.find(|keyword| keyword.token != name.token).unwrap_or(name);

        let mut contest = Contest::new(first, self.tokens, allowed, memo);
        for (rival, &numbered) in mode.rivals.iter().zip(rivals) {
            let scan = |memo: &mut Memo| self.automaton(numbered).run(text, start, memo);
            contest = match rival.is_always_tried {
                true => contest.always(scan),
                false => contest.if_allowed(kind(rival.token), scan),
            };
        }
        for (definition, (opener, pieces, closer)) in mode.delimited.iter().zip(delimited) {
            let (token, nested) = (kind(definition.token), definition.nested);
            let pieces = &Vec::from_iter(pieces.iter().map(|&piece| self.automaton(piece)));
            let rival =
                Delimited { token, opener: self.automaton(*opener), pieces, closer, nested };
            contest = contest.delimited(&rival, text, start);
        }
        contest.winner()
    }
}

impl Automaton<'_> {
    fn run(&self, text: &str, start: usize, memo: &mut Memo) -> Match<u16> {
        let Numbered { dfa, first_state } = self.numbered;
        let (mut scan, mut next) = (Scan::new(text, start), Some(StateId::START));
        while let Some(id) = next {
            let state = &dfa.states[id];
            match state.accept {
                Some(token) => scan.accept(kind(token)),
                None if scan.is_dead_end(memo, (first_state + id.index()) as u32) => break,
                None => {}
            }
            next = match state.test {
                Some(test) => {
                    let (first_state, states) = &self.scanner.trailings[test.trailing.index()];
                    test.targets
                        [usize::from(scan.is_before(&Trailing::new(*first_state, states), memo))]
                }
                None => scan
                    .character()
                    .and_then(|it| state.next(it))
                    .inspect(|_| scan.step_character()),
            };
        }
        scan.finish_and_learn(memo)
    }
}

impl Matcher for Automaton<'_> {
    fn longest(&self, text: &str, start: usize, memo: &mut Memo) -> Option<usize> {
        self.run(text, start, memo).found()
    }
}
