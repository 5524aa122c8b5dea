//! The source of tokens for those who read any grammar, and any text: kinds are numbers, and bad
//! text is a token too.

use super::alloc::vec::Vec;
use super::allowed::{Allowed, forbid};
use super::info::TokenInfo;
use super::kind::{INVALID, Kind};
use super::memo::Memo;
use super::scan::Match;
use super::source::{Cursor, Found, Lexicon, Source, no_glance};
use super::text::lines::is_break;
use super::text::span::Span;
use super::token::{RawToken, Sight};

/// A token that the rules see.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexed {
    pub(crate) raw: RawToken,
    pub(crate) gap: u8,
    /// As in a [`Sight`].
    pub(crate) tie: u16,
}

impl Lexed {
    pub(crate) fn sight(self) -> Sight {
        Sight { kind: self.raw.kind, gap: self.gap, tie: self.tie }
    }
}

pub(crate) trait Tokens {
    fn start(&self, skipped: &mut Vec<RawToken>) -> Cursor;

    /// Moves `cursor` over the next token, but leaves its effect to [`Self::pass`].
    ///
    /// Without `skipped` it is only a look: skipped tokens are dropped, and bad text is not measured.
    fn next(
        &mut self,
        cursor: &mut Cursor,
        allowed: Allowed<'_>,
        skipped: Option<&mut Vec<RawToken>>,
    ) -> Lexed;

    /// Changes `cursor` as taking a token of this kind does.
    fn pass(&mut self, cursor: &mut Cursor, kind: u16);

    /// The longest token of a mode at `start`, skipped or not.
    fn scan(&mut self, mode: u16, start: usize, allowed: Allowed<'_>) -> Match<u16>;

    /// The longest token of a mode at the start of another text.
    fn scan_other(&self, mode: u16, text: &str, allowed: Allowed<'_>) -> Match<u16>;

    /// Whether the user's lexer made the tokens, so that no text can be lexed again.
    fn is_supplied(&self) -> bool;

    /// Whether `%layout` makes the tokens of this kind.
    fn is_layout(&self, kind: u16) -> bool;
}

/// The kind of `lexed`, and then each that would have its text if the earlier ones were not allowed.
pub(crate) fn tied_kinds(
    tokens: &mut dyn Tokens,
    infos: &[TokenInfo<'_>],
    lexed: Lexed,
    mode: u16,
    bits: &[u64],
) -> Vec<u16> {
    let (span, mut last) = (lexed.raw.span(), lexed.raw.kind);
    let (mut kinds, mut left) = (Vec::from([last]), bits.to_vec());
    while infos[usize::from(last)].may_tie {
        forbid(&mut left, last, infos.len());
        let allowed = Allowed::new(&left).after(lexed.gap, infos.len());
        let other = tokens.scan(mode, span.start, allowed);
        let is_skipped = infos[usize::from(other.token)].skip && !allowed.has(other.token);
        if other.found() != Some(span.end) || other.token == last || is_skipped {
            break;
        }
        last = other.token;
        kinds.push(last);
    }
    kinds
}

/// Those of [`tied_kinds`] after which the lexer is as it is after the first, so that all readings
/// of a scout see the same tokens.
pub(crate) fn rival_kinds(
    tokens: &mut dyn Tokens,
    infos: &[TokenInfo<'_>],
    lexed: Lexed,
    mode: u16,
    bits: &[u64],
) -> Vec<u16> {
    let effect = |kind: u16| (infos[usize::from(kind)].switches, infos[usize::from(kind)].brackets);
    let mut kinds = tied_kinds(tokens, infos, lexed, mode, bits);
    kinds.retain(|&kind| effect(kind) == effect(lexed.raw.kind));
    kinds
}

impl<L: Lexicon> Tokens for Source<'_, L> {
    fn start(&self, skipped: &mut Vec<RawToken>) -> Cursor {
        Self::start(self, |token| skipped.push(token))
    }

    fn next(
        &mut self,
        cursor: &mut Cursor,
        allowed: Allowed<'_>,
        mut skipped: Option<&mut Vec<RawToken>>,
    ) -> Lexed {
        self.memo.unclosed = None;
        let skip = |token| skipped.iter_mut().for_each(|all| all.push(token));
        let mut found =
            self.find::<false>(cursor.offset, &mut cursor.state, allowed, no_glance, skip);
        if found.token.index() == INVALID && found.is_scanned && skipped.is_some() {
            let allowed = allowed.after(found.gap, self.lexicon.tokens().len());
            let bad = self.bad_text(cursor.state.mode, found.start, found.end, allowed);
            found = Found { token: Kind::from_index(bad.token), end: bad.end, ..found };
        }
        cursor.offset = found.end;
        Lexed { raw: self.raw(found), gap: found.gap, tie: 0 }
    }

    fn pass(&mut self, cursor: &mut Cursor, kind: u16) {
        Self::pass(self, &mut cursor.state, Kind::from_index(kind));
    }

    #[inline(never)]
    fn scan(&mut self, mode: u16, start: usize, allowed: Allowed<'_>) -> Match<u16> {
        let found = self.lexicon.shared_scan(mode, self.text, start, allowed, &mut self.memo);
        Match::new(found.token.index(), found.end)
    }

    fn scan_other(&self, mode: u16, text: &str, allowed: Allowed<'_>) -> Match<u16> {
        if text.is_empty() {
            return Match::none(0);
        }
        let found = self.lexicon.shared_scan(mode, text, 0, allowed, &mut Memo::default());
        Match::new(found.token.index(), found.end)
    }

    fn is_supplied(&self) -> bool {
        self.supplied().is_some()
    }

    fn is_layout(&self, kind: u16) -> bool {
        self.lexicon.layout().is_some_and(|layout| layout.makes(kind))
    }
}

impl<L: Lexicon> Source<'_, L> {
    /// What to call the text at `start`, where a scan failed at `stop`: a token that is not allowed
    /// there, or else the invalid token.
    #[cold]
    fn bad_text(
        &mut self,
        mode: u16,
        start: usize,
        mut stop: usize,
        allowed: Allowed<'_>,
    ) -> Match<u16> {
        let text = self.text;
        let is_quote = b"\"'`".contains(&text.as_bytes()[start]);
        let has_opener = is_quote && stop > start || self.memo.unclosed.is_some();
        if !has_opener && self.lexicon.is_steered() {
            let other = Tokens::scan(self, mode, start, Allowed::ALL);
            if other.found().is_some() {
                return other;
            }
            self.memo.unclosed = None;
        }
        if self.memo.has_rivals {
            // A known dead end may have cut their scans short, and must not change the answer.
            let horizon = core::mem::take(&mut self.memo.dead_ends.horizon);
            stop = Tokens::scan(self, mode, start, allowed).end;
            self.memo.dead_ends.horizon = self.memo.dead_ends.horizon.max(horizon);
        }
        if stop > start {
            return Match::none(match is_quote {
                true => self.end_of_quoted(start, stop),
                false => self.end_of_word(mode, stop),
            });
        }
        let has_layout = self.lexicon.layout().is_some();
        let mut later = text[start..].char_indices().skip(1).map(|(offset, _)| start + offset);
        let end = later.find(|&at| {
            has_layout && is_break(text.as_bytes()[at])
                || Tokens::scan(self, mode, at, Allowed::ALL).end > at
        });
        Match::none(self.end_of_word(mode, end.unwrap_or(text.len())))
    }

    /// Bad text that stops inside a word takes the rest of it, unless letters are tokens by themselves.
    fn end_of_word(&mut self, mode: u16, mut end: usize) -> usize {
        let text = self.text;
        while text[..end].ends_with(is_in_word) {
            let Some(next) = text[end..].chars().next().filter(|&it| is_in_word(it)) else { break };
            let found = Tokens::scan(self, mode, end, Allowed::ALL).found();
            let token = found.map(|stop| &text[end..stop]);
            let is_letter = |token: &str| token.len() == next.len_utf8() && !next.is_numeric();
            if token.is_some_and(|it| is_letter(it) || !it.chars().all(is_in_word)) {
                break;
            }
            end += token.map_or(0, str::len).max(next.len_utf8());
        }
        end
    }

    /// A string with a mistake in it still ends at its quote or its line. Otherwise that quote
    /// would open the next string, and turn the rest of the line inside out.
    fn end_of_quoted(&mut self, start: usize, stop: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut escaped = false;
        let mut end = bytes.len();
        for (at, &byte) in bytes.iter().enumerate().skip(start + 1) {
            if at >= stop && byte == bytes[start] && !escaped {
                return at + 1;
            }
            if at >= stop && is_break(byte) {
                end = at;
                break;
            }
            escaped = byte == b'\\' && !escaped;
        }
        if self.memo.unclosed.is_none_or(|opener| opener.start != start) {
            self.memo.unclosed = Some(Span::new(start, start + 1));
        }
        end
    }
}

pub(crate) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
