//! Writes a sentence as text that lexes back to it.

use std::collections::VecDeque;

use super::random::Random;
use super::spell::Speller;
use crate::diagnostic::Span;
use crate::grammar::{Grammar, ModeId, TokenId, switch_mode};
use crate::index::IdVec;
use crate::interpret::{self, Interpreter};
use crate::lexer::{Lexer, layout_texts};

/// Each repair lexes the whole text again, so they are counted.
const MAX_REPAIRS: usize = 96;
const MAX_REPAIRS_IN_PLACE: usize = 12;
/// How many mode stacks are tried in search of skipped tokens that lead into a mode.
const MAX_DETOURS: usize = 64;

pub(super) struct Layout<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    pub speller: Speller<'a>,
    /// The skipped tokens of each mode.
    skipped: IdVec<ModeId, Vec<TokenId>>,
}

struct Word {
    token: TokenId,
    text: String,
    /// The skipped text after it, and the mode in which that is read.
    gap: String,
    mode: ModeId,
}

impl<'a> Layout<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, random: &mut Random) -> Self {
        let mut skipped = grammar.modes.map(|_| Vec::new());
        for (id, token) in grammar.tokens.entries().filter(|it| it.1.skip) {
            token.modes.iter().for_each(|&mode| skipped[mode].push(id));
        }
        Self { grammar, lexer, speller: Speller::new(grammar, lexer, random), skipped }
    }

    pub fn text(
        &mut self,
        sentence: &[TokenId],
        interpreter: Option<&Interpreter>,
        line_breaks: bool,
        random: &mut Random,
    ) -> Option<String> {
        let mut words = self.words(sentence, line_breaks, random)?;
        let mut repairs = vec![0; words.len()];
        for _ in 0..MAX_REPAIRS {
            let text = String::from_iter(words.iter().flat_map(|it| [&*it.text, &*it.gap]));
            let Some(wrong) = self.first_mistake(&words, &text, interpreter) else {
                return Some(text);
            };
            repairs[wrong] += 1;
            if repairs[wrong] > MAX_REPAIRS_IN_PLACE {
                break;
            }
            // The word may have run into the next one, or lost its start to the gap before it.
            let place = wrong.saturating_sub(usize::from(repairs[wrong] % 3 == 0));
            if place + 1 < words.len() && !self.is_layout(words[place].token) {
                words[place].gap = self.other_gap(&words[place], line_breaks, random);
            }
            for word in words[place..]
                .iter_mut()
                .take(2)
                .filter(|it| !self.is_layout(it.token))
                .collect::<Vec<_>>()
            {
                word.text = self.speller.spell(word.token, random)?;
            }
        }
        None
    }

    /// Spells each token, after any skipped ones that lead into its mode.
    fn words(
        &mut self,
        sentence: &[TokenId],
        line_breaks: bool,
        random: &mut Random,
    ) -> Option<Vec<Word>> {
        let mut words = Vec::new();
        let mut modes = Vec::new();
        for (&wanted, layout) in sentence.iter().zip(layout_texts(self.grammar, sentence)) {
            if let Some([text, gap]) = layout {
                words.last_mut().into_iter().for_each(|last: &mut Word| last.gap.clear());
                words.push(Word { token: wanted, text, gap, mode: current(&modes) });
                continue;
            }
            let detour = self.detour(&modes, &self.grammar.tokens[wanted].modes, line_breaks)?;
            for token in detour.into_iter().chain([wanted]) {
                let mode = self.switch(&mut modes, token);
                let space = self.lexer.winner(mode, " ").filter(|&it| self.is_gap(it));
                let gap = String::from_iter(space.map(|_| ' '));
                words.push(Word { token, text: self.speller.spell(token, random)?, gap, mode });
            }
        }
        for token in self.detour(&modes, &[ModeId::MAIN], line_breaks).unwrap_or_default() {
            let (text, mode) = (self.speller.spell(token, random)?, self.switch(&mut modes, token));
            words.push(Word { token, text, gap: String::new(), mode });
        }
        words.last_mut().into_iter().for_each(|last| last.gap.clear());
        Some(words)
    }

    /// Gives the mode after `token`.
    fn switch(&self, modes: &mut Vec<ModeId>, token: TokenId) -> ModeId {
        switch_mode(modes, &self.grammar.tokens[token])
    }

    fn detour(
        &self,
        modes: &[ModeId],
        goals: &[ModeId],
        line_breaks: bool,
    ) -> Option<Vec<TokenId>> {
        let near = &modes[modes.len().saturating_sub(MAX_DETOURS)..];
        let mut queue = VecDeque::from([(near.to_vec(), Vec::new())]);
        for _ in 0..MAX_DETOURS {
            let (modes, way) = queue.pop_front()?;
            if goals.contains(&current(&modes)) {
                return Some(way);
            }
            for &token in &self.skipped[current(&modes)] {
                if !self.is_gap(token) && self.speller.can_spell(token, line_breaks) {
                    let mut modes = modes.clone();
                    self.switch(&mut modes, token);
                    queue.push_back((modes, [&way[..], &[token]].concat()));
                }
            }
        }
        None
    }

    fn is_layout(&self, token: TokenId) -> bool {
        self.grammar.layout.is_some_and(|layout| layout.contains(&token))
    }

    fn is_gap(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].skip && self.grammar.tokens[token].switches.is_empty()
    }

    /// Some skipped text, or none in place of some.
    fn other_gap(&mut self, word: &Word, line_breaks: bool, random: &mut Random) -> String {
        let is_usable = |&token: &TokenId| {
            usize::from(self.is_gap(token) && self.speller.can_spell(token, line_breaks))
        };
        let token = random.weighted(&self.skipped[word.mode], is_usable);
        let token = token.filter(|_| word.gap.is_empty());
        token.and_then(|&token| self.speller.spell(token, random)).unwrap_or_default()
    }

    /// The first word that does not come back from the lexer as it was meant.
    fn first_mistake(
        &self,
        words: &[Word],
        text: &str,
        interpreter: Option<&Interpreter>,
    ) -> Option<usize> {
        let found = match interpreter {
            Some(interpreter) => interpreter.tokens(text, 0),
            // With no parser there is no telling how a steered lexer would read it.
            None if self.lexer.is_steered() => return None,
            None => interpret::tokens(self.grammar, self.lexer, text),
        };
        let counts = |token, span: Span| !self.is_gap(token) && !span.is_empty();
        let mut found = found.into_iter().filter(|it| counts(it.token, it.span));
        let mut start = 0;
        let wrong = words.iter().position(|word| {
            let span = Span::new(start, start + word.text.len());
            start = span.end + word.gap.len();
            counts(word.token, span)
                && found.next().is_none_or(|it| (it.token, it.span) != (word.token, span))
        });
        wrong.or_else(|| found.next().and(words.len().checked_sub(1)))
    }
}

fn current(modes: &[ModeId]) -> ModeId {
    modes.last().copied().unwrap_or(ModeId::MAIN)
}
