//! Spells sentences, and finds where the lexer reads them otherwise.

use super::{Sentence, Subject, words};
use crate::analysis::Use;
use crate::diagnostic::Span;
use crate::grammar::TokenId;
use crate::interpret::Lexeme;

/// An input that the rules derive, as the lexer reads it.
pub(super) struct Misread {
    pub text: String,
    /// An index into the start rules.
    pub start: usize,
    /// The first token that the lexer does not give, and what it gives instead, with its text.
    pub meant: TokenId,
    pub found: TokenId,
    pub taken: Span,
    pub is_refused: bool,
}

/// How the lexer reads a sentence up to its mark.
enum Reading {
    AsMeant,
    Misread(Misread),
    /// It goes wrong before that.
    Unknown,
}

impl Subject<'_> {
    /// Inputs that use the token at `place`, and that the lexer reads as meant up to it, but not there.
    pub(super) fn misreads(&self, place: Use, token: TokenId) -> impl Iterator<Item = Misread> {
        self.readings(place, token).filter_map(|reading| match reading {
            Reading::Misread(misread) => Some(misread),
            Reading::AsMeant | Reading::Unknown => None,
        })
    }

    /// Whether some input has the lexer give the token at `place`.
    pub(super) fn is_ever_read(&self, place: Use, token: TokenId) -> bool {
        self.readings(place, token).any(|reading| matches!(reading, Reading::AsMeant))
    }

    fn readings(&self, place: Use, token: TokenId) -> impl Iterator<Item = Reading> {
        let form = self.sentences().starting(place, token);
        let sentences = form.into_iter().flat_map(|form| self.sentences().assorted(&form, 24));
        sentences
            .filter(|it| self.is_derived(it))
            .map(|it| self.read(&it).unwrap_or(Reading::Unknown))
    }

    fn read(&self, sentence: &Sentence) -> Option<Reading> {
        let start = self.lowered.cfg.starts.iter().position(|&it| it == sentence.start)?;
        let mut words = words(self.grammar, Some(self.lexer), &sentence.tokens);
        loop {
            let text = words.as_flattened().concat();
            let all = self.interpreter().tokens(&text, start);
            let mut read = all.iter().filter(|it| !it.is_skipped);
            let mut offset = 0;
            let wrong = words.iter().zip(&sentence.tokens).position(|([word, gap], &meant)| {
                let span = Span::new(offset, offset + word.len());
                let is_right = read
                    .next()
                    .is_some_and(|it| it.token == meant && (it.span == span || span.is_empty()));
                offset += if is_right { word.len() + gap.len() } else { 0 };
                !is_right
            });
            let Some(wrong) = wrong.filter(|&wrong| wrong <= sentence.mark) else {
                return Some(Reading::AsMeant);
            };
            // A token that takes the rest of its line needs a break after it.
            if wrong + 1 < sentence.mark {
                (words[wrong][1] != "\n").then_some(())?;
                words[wrong][1] = "\n".to_owned();
                continue;
            }
            let &Lexeme { token: found, span: taken, .. } =
                all.iter().find(|it| it.span.end > offset)?;
            let is_refused = self.interpreter().first_error(&text, start).is_some();
            let meant = sentence.tokens[wrong];
            return Some(Reading::Misread(Misread {
                text,
                start,
                meant,
                found,
                taken,
                is_refused,
            }));
        }
    }
}
