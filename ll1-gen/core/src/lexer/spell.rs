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
        let mode = &self.modes[token.home()];
        match &token.source {
            TokenSource::BuiltIn | TokenSource::External | TokenSource::Layout => None,
            TokenSource::Plain(Matcher::Literal(literal, _)) => Some(literal.text.clone()),
            TokenSource::Plain(Matcher::Pattern(pattern, _)) => {
                let wins = |token, text: &str| {
                    token == id && !mode.keywords.iter().any(|it| it.is_spelled(text))
                };
                shortest(mode.own_dfa(id).unwrap_or(&mode.dfa), &wins)
                    .or_else(|| any(&regex_dfa(pattern, &mut Vec::new())?))
            }
            TokenSource::Delimited(..) => {
                let delimited = mode.delimited.iter().find(|it| it.token == id)?;
                let pieces = delimited.pieces.iter().map(any).collect::<Option<Vec<_>>>()?;
                let mut text =
                    if delimited.is_cut() { pieces.concat() } else { any(&delimited.opener)? };
                for part in &delimited.closer {
                    text += match part {
                        CloserPart::Text(closer) => closer,
                        CloserPart::Piece(piece) => &pieces[*piece],
                        CloserPart::Pattern => &pieces[0],
                    };
                }
                Some(text)
            }
        }
    }

    /// Whether a mode skips `text`.
    pub fn skips(&self, grammar: &Grammar, mode: ModeId, text: &str) -> bool {
        self.winner(mode, text).is_some_and(|token| grammar.tokens[token].skip)
    }

    /// The token that a mode's shared automaton gives all of `text` to.
    pub fn winner(&self, mode: ModeId, text: &str) -> Option<TokenId> {
        let dfa = &self.modes[mode].dfa;
        dfa.states[dfa.run(StateId::START, text)?].accept
    }
}

/// For each token of `%layout` in a sentence, its text and the indentation after it.
pub fn layout_texts(grammar: &Grammar, sentence: &[TokenId]) -> Vec<Option<[String; 2]>> {
    let (layout, mut depth) = (grammar.layout.as_slice().as_flattened(), 0_usize);
    let mut texts = Vec::new();
    for (index, token) in sentence.iter().enumerate() {
        texts.push(layout.iter().position(|it| it == token).map(|role| {
            depth = depth.saturating_add_signed([0, 1, -1][role]);
            let starts_line = sentence.get(index + 1).is_some_and(|next| !layout.contains(next));
            [["\n", "", ""][role].to_owned(), "  ".repeat(if starts_line { depth } else { 0 })]
        }));
    }
    texts
}

fn any(dfa: &Dfa) -> Option<String> {
    shortest(dfa, &|_, _| true)
}

fn shortest(dfa: &Dfa, is_wanted: &dyn Fn(TokenId, &str) -> bool) -> Option<String> {
    let mut visits = dfa.states.map(|_| 0);
    let mut pending = VecDeque::from([(StateId::START, String::new())]);
    while let Some((id, text)) = pending.pop_front() {
        let state = &dfa.states[id];
        if state.test.is_some() {
            dfa.past_tests(id)
                .into_iter()
                .for_each(|next| pending.push_front((next, text.clone())));
        }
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
