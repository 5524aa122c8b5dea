//! A short, readable text for each token, for the inputs that diagnostics show.

use std::collections::VecDeque;

use super::{CloserPart, Dfa, Edge, Lexer, StateId, regex_dfa};
use crate::grammar::{Grammar, Matcher, ModeId, TokenId, TokenSource};

/// The characters that a text is made of where there is a choice, the best first.
const READABLE: [(char, char); 5] = [('a', 'z'), ('1', '9'), ('A', 'Z'), ('!', '~'), (' ', ' ')];
/// How many texts may lead to one state. The first ones can all be keywords.
const TEXTS_PER_STATE: usize = 8;

impl Lexer {
    /// A text that the lexer reads as the token. For one that never wins, a text that it matches.
    pub fn spell(&self, grammar: &Grammar, id: TokenId) -> Option<String> {
        let token = &grammar.tokens[id];
        let mode = &self.modes[token.mode];
        match &token.source {
            TokenSource::BuiltIn | TokenSource::External => None,
            TokenSource::Plain(Matcher::Literal(literal, _)) => Some(literal.text.clone()),
            TokenSource::Plain(Matcher::Pattern(pattern, _)) => {
                let wins = |token, text: &str| {
                    token == id && !mode.keywords.iter().any(|it| it.is_spelled(text))
                };
                shortest(&mode.dfa, &wins).or_else(|| any(&regex_dfa(pattern, &mut Vec::new())?))
            }
            TokenSource::Delimited(..) => {
                let delimited = mode.delimited.iter().find(|it| it.token == id)?;
                let pieces = delimited.pieces.iter().map(any).collect::<Option<Vec<_>>>()?;
                let mut text =
                    if pieces.is_empty() { any(&delimited.opener)? } else { pieces.concat() };
                for part in &delimited.closer {
                    text += match part {
                        CloserPart::Text(closer) => closer,
                        CloserPart::Piece(piece) => &pieces[*piece],
                    };
                }
                Some(text)
            }
        }
    }

    /// Whether a mode skips `text`.
    pub fn skips(&self, grammar: &Grammar, mode: ModeId, text: &str) -> bool {
        let dfa = &self.modes[mode].dfa;
        let winner = dfa.run(StateId::START, text).and_then(|end| dfa.states[end].accept);
        winner.is_some_and(|token| grammar.tokens[token].skip)
    }
}

fn any(dfa: &Dfa) -> Option<String> {
    shortest(dfa, &|_, _| true)
}

fn shortest(dfa: &Dfa, is_wanted: &dyn Fn(TokenId, &str) -> bool) -> Option<String> {
    let mut visits = dfa.states.map(|_| 0);
    let mut pending = VecDeque::from([(StateId::START, String::new())]);
    while let Some((id, text)) = pending.pop_front() {
        let state = &dfa.states[id];
        if state.accept.is_some_and(|token| is_wanted(token, &text)) {
            return Some(text);
        }
        for (first, last) in READABLE.into_iter().chain([('\0', char::MAX)]) {
            for &Edge { target, first: from, last: to } in &state.edges {
                for character in (from.max(first)..=to.min(last)).take(2) {
                    if visits[target] < TEXTS_PER_STATE {
                        visits[target] += 1;
                        pending.push_back((target, format!("{text}{character}")));
                    }
                }
            }
        }
    }
    None
}
