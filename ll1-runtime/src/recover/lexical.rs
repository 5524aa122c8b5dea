//! The edits for a mistake in one word or string.

use super::alloc::vec::Vec;
use super::edit::{Edit, Phrase};
use super::lex::kind::INVALID;
use super::lex::tokens::is_in_word;
use super::search::{LOOK_BACK, MAX_PHRASES, Reason, Rivals, Search};
use super::text::lines::line_end;
use super::trial::{CONFIRMING, race};
use super::words::is_misspelling;

/// A misspelt keyword is looked for in this many tokens before a suspect.
pub(crate) const HEADER: usize = 24;
/// A string that ran past its line is looked for this far back, and has to be followed by so many tokens.
const AROUND_STRING: usize = 8;

impl<'m, 'w> Search<'_, 'm, 'w> {
    /// Ends a string, or another token that lost its closer, at the end of its first line. What it
    /// had swallowed is lexed again, so later errors are found too.
    pub(super) fn cut_token(&mut self) -> Option<Edit> {
        let (text, error) = (self.window.lexing.text, self.window.slot(self.error).real);
        if self.window.lexing.source.borrow().is_supplied() {
            return None;
        }
        for at in self.error.saturating_sub(AROUND_STRING).max(self.floor)..=self.error {
            let (slot, mut trials) = (*self.window.slot(at), Vec::new());
            let span = slot.real.span();
            let is_unclosed = slot.unclosed().is_some_and(|opener| opener.start == span.start);
            let cut = line_end(if is_unclosed { text } else { &text[..span.end] }, span.start);
            if cut == span.start || cut == span.end && !is_unclosed {
                continue;
            }
            // A string that does end further on may be innocent.
            let goal = if is_unclosed || span.end == text.len() { cut } else { error.span().end };
            // One that took no more than its line is a string whatever comes after it.
            let is_sure = cut == span.end && slot.real.kind == INVALID;
            let count = if is_sure { 1 } else { AROUND_STRING };
            for base in self.cuts(at, cut, is_unclosed) {
                if is_sure
                    && trials.is_empty()
                    && self.trial(base).run(self.window, at + CONFIRMING)
                {
                    return Some(base);
                }
                for edit in [base].into_iter().chain(self.extensions(base).take(MAX_PHRASES)) {
                    let mut trial = self.trial(edit);
                    if trial.run(self.window, at + 1 + count) && trial.passes(self.window, goal) {
                        trials.push(trial);
                    }
                }
            }
            if let Some(winner) = race(trials, self.window, at + count) {
                return Some(winner.edit);
            }
        }
        None
    }

    /// What the token at `at` can be read as, if it ends at the offset `cut`.
    fn cuts(&self, at: usize, cut: usize, is_unclosed: bool) -> Vec<Edit> {
        let (lexing, mode) = (self.window.lexing, self.window.mode(at));
        let line = &lexing.text[self.window.slot(at).real.span().start..cut];
        let edit = |inserted| Edit { cut: Some(cut as u32), ..Edit::replace(at, inserted) };
        let fitting = self.fitting(at, 1);
        let mut fitting = fitting.iter().map(|it| it.0);
        let mended = lexing.mend_string(mode, line).map(|it| it.kind);
        if let Some(kind) = fitting.clone().find(|&kind| Some(kind) == mended) {
            let in_mode = self.mode_closer(at).map(|closer| Phrase::of(kind).then(closer));
            return [Phrase::of(kind)].into_iter().chain(in_mode).map(edit).collect();
        }
        if is_unclosed {
            // Nothing tells whether it was to be a comment or a string.
            let kind = fitting.find(|&kind| self.tables.token(kind).literal.is_none());
            return kind.map(Phrase::of).into_iter().chain([Phrase::default()]).map(edit).collect();
        }
        let closed = lexing.kind_of(mode, line).zip(self.mode_closer(at));
        Vec::from_iter(closed.map(|(kind, closer)| edit(Phrase::of(kind).then(closer))))
    }

    /// The token that would leave the mode which is open before the token at `at`.
    pub(super) fn mode_closer(&self, at: usize) -> Option<u16> {
        let closer = self.survey_at(at).blocks.innermost()?.closer;
        self.tables.token(closer).switches_modes().then_some(closer)
    }

    /// Reads a string with a bad escape as a string, if one can stand there.
    pub(super) fn mend_string(&mut self) -> Option<Edit> {
        let at = Some(self.error)
            .filter(|&at| self.window.sight(at).kind == INVALID && at >= self.floor)?;
        let mended = self.window.lexing.mend_string(self.window.mode(at), self.window.text(at))?;
        let edit = Edit::replace(at, Phrase::of(mended.kind));
        self.trial(edit).run(self.window, at + 1).then_some(edit)
    }

    pub(super) fn add_misspellings(&mut self, rivals: &mut Rivals<'m, 'w>) {
        let (error, near) = (self.error, self.error.saturating_sub(LOOK_BACK));
        let mut places = Vec::from_iter(self.back_from(error, LOOK_BACK));
        for &(at, _) in &self.suspects {
            places.extend(self.back_from(at, HEADER).filter(|&at| at < near));
        }
        for at in places {
            let (word, info) =
                (self.window.text(at), self.tables.token(self.window.sight(at).kind));
            let (text, span) = (self.window.lexing.text, self.window.slot(at).real.span());
            let is_part = text[..span.start].ends_with(is_in_word)
                || text[span.end..].starts_with(is_in_word);
            if info.literal.is_some() && info.soft.is_none() || is_part || self.window.is_stop(at) {
                continue;
            }
            for kind in self.tables.declared_tokens() {
                let keyword = self.tables.token(kind).literal.filter(|&it| it != word);
                if keyword.is_some_and(|keyword| is_misspelling(word, keyword)) {
                    self.propose(rivals, Edit::replace(at, Phrase::of(kind)), Reason::Misspelling);
                }
            }
        }
    }
}
