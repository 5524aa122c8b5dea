//! The one source of tokens: the token at a position, in a lexer state, given what is allowed.
//!
//! Rule functions, lookahead, recovery and the interpreter all ask it. It has no position of its
//! own. A caller keeps a [`Cursor`], and may copy it, go back to it and ask again: the answer is the
//! same. That is also all that a parser needs to start in the middle of a text.

use super::alloc::vec::Vec;
use super::allowed::Allowed;
use super::info::{ModeSwitch, TokenInfo};
use super::kind::{EOF, INVALID, Kind, SKIPPED};
use super::layout::{Layout, Level, Liner, Lines};
use super::memo::Memo;
use super::scan::Match;
use super::stacks::{StackId, Stacks};
use super::text::lines::bom_len;
use super::text::span::Span;
use super::token::RawToken;

/// Offsets are stored in 32 bits.
pub(crate) const MAX_LEN: usize = u32::MAX as usize;

/// A grammar's tokens, compiled or interpreted. For a compiled one most answers are constants, so
/// the code for a feature that it does not use is dropped.
pub(crate) trait Lexicon {
    type Token: Kind;

    fn tokens(&self) -> &[TokenInfo<'_>];

    fn is_skipped(&self, token: Self::Token) -> bool;

    /// Whether the token may switch modes, or open or close a bracket of the layout.
    fn changes_state(&self, token: Self::Token) -> bool;

    /// Whether the rules steer any token.
    fn is_steered(&self) -> bool;

    /// Whether rules name, or guards ask about, any skipped token.
    fn watches_skipped(&self) -> bool;

    /// Whether the user's lexer may have made the tokens.
    fn may_be_supplied(&self) -> bool;

    fn layout(&self) -> Option<Layout>;

    /// The longest token of a mode at `start`.
    fn scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<Self::Token>;

    /// [`Self::scan`] as one function for all callers that are not worth a copy of the lexer.
    #[inline(never)]
    fn shared_scan(
        &self,
        mode: u16,
        text: &str,
        start: usize,
        allowed: Allowed<'_>,
        memo: &mut Memo,
    ) -> Match<Self::Token> {
        self.scan(mode, text, start, allowed, memo)
    }
}

/// All that the next token depends on, but for its offset and the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    pub(crate) mode: u16,
    /// The modes to go back to.
    outer_modes: StackId,
    lines: Lines,
    /// The index of the next token that the user's lexer made.
    supplied: u32,
}

/// A place between two tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub(crate) offset: usize,
    pub(crate) state: State,
}

impl Cursor {
    /// This place, with the modes and the brackets that are open at `other`.
    pub(crate) fn nested_as(mut self, other: Self) -> Self {
        (self.state.mode, self.state.outer_modes) = (other.state.mode, other.state.outer_modes);
        self.state.lines.brackets = other.state.lines.brackets;
        self
    }
}

/// The next token that the rules see.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found<T> {
    pub(crate) token: T,
    pub(crate) start: usize,
    /// If no token matches, how far the scan got. Unknown for a token that a glance has named.
    pub(crate) end: usize,
    pub(crate) gap: u8,
    /// Whether it comes from the grammar's automata.
    pub(crate) is_scanned: bool,
}

#[derive(Debug)]
pub(crate) struct Source<'src, L> {
    pub(crate) lexicon: L,
    pub(crate) text: &'src str,
    /// What the user's lexer made of the text.
    supplied: Option<Vec<RawToken>>,
    pub(crate) memo: Memo,
    modes: Stacks<u16>,
    levels: Stacks<Level>,
}

impl<'src, L: Lexicon> Source<'src, L> {
    #[inline]
    pub(crate) fn new(lexicon: L, text: &'src str, supplied: Option<Vec<RawToken>>) -> Self {
        let (memo, modes, levels) = Default::default();
        Self { lexicon, text, supplied, memo, modes, levels }
    }

    /// The place before the first token. A byte-order mark goes to `skip`.
    #[inline]
    pub(crate) fn start(&self, skip: impl FnOnce(RawToken)) -> Cursor {
        let offset = if self.supplied().is_some() { 0 } else { bom_len(self.text) };
        if offset > 0 {
            skip(RawToken::new(SKIPPED, 0, offset));
        }
        let mut state = State::default();
        state.lines.start = offset as u32;
        Cursor { offset, state }
    }

    /// The first token at or after `at` that is not skipped. Skipped ones go to `skip`, and `state`
    /// becomes that before the token's own effect, which is up to [`Self::pass`].
    ///
    /// `glance` is a shortcut. Given a mode and an offset it may pass white space, and may name
    /// the token after that by its first byte; else it gives the invalid token. A `HOT` caller gets
    /// its own copy of the lexer's dispatch.
    #[inline(always)]
    pub(crate) fn find<const HOT: bool>(
        &mut self,
        mut at: usize,
        state: &mut State,
        allowed: Allowed<'_>,
        glance: impl Fn(u16, usize) -> (L::Token, usize),
        mut skip: impl FnMut(RawToken),
    ) -> Found<L::Token> {
        let (mut gap, mut here) = (0, allowed);
        loop {
            if self.lexicon.layout().is_none() || state.lines.is_begun() {
                let token;
                (token, at) = glance(state.mode, at);
                if token.index() != INVALID {
                    return Found { token, start: at, end: at, gap, is_scanned: true };
                }
            }
            let found = Found { gap, ..self.step::<HOT>(at, state, here) };
            if !self.is_skipped(found.token, here) {
                return found;
            }
            skip(self.raw(found));
            self.pass(state, found.token);
            at = found.end;
            if self.lexicon.watches_skipped() {
                gap |= self.info(found.token).gap;
                here = allowed.after(gap, self.lexicon.tokens().len());
            }
        }
    }

    /// Changes `state` as taking `token` does.
    #[inline(always)]
    pub(crate) fn pass(&mut self, state: &mut State, token: L::Token) {
        if self.lexicon.changes_state(token) {
            let info = self.info(token);
            state.lines.brackets = state.lines.brackets.saturating_add_signed(info.brackets.into());
            if info.switches_modes() {
                info.switches.into_iter().for_each(|switch| state.switch(switch, &mut self.modes));
            }
        }
    }

    /// The token with the opener that it leaves unclosed, if any.
    #[inline(always)]
    pub(crate) fn raw(&self, found: Found<L::Token>) -> RawToken {
        let opener = self.memo.unclosed.filter(|opener| opener.start == found.start);
        let unclosed = opener.map_or(0, |opener| u16::try_from(opener.len()).unwrap_or(1));
        RawToken { unclosed, ..RawToken::new(found.token.index(), found.start, found.end) }
    }

    /// The one token at `at`, skipped or not.
    #[inline(always)]
    fn step<const HOT: bool>(
        &mut self,
        at: usize,
        state: &mut State,
        allowed: Allowed<'_>,
    ) -> Found<L::Token> {
        let made = |found: Match<u16>, start| {
            let token = Kind::from_index(found.token);
            Found { token, start, end: found.end, gap: 0, is_scanned: false }
        };
        if let Some(supplied) = self.supplied() {
            let end = RawToken::new(EOF, self.text.len(), self.text.len());
            let token = supplied.get(state.supplied as usize).copied().unwrap_or(end);
            let Span { start, end } = token.span();
            state.supplied = state.supplied.saturating_add(1);
            self.memo.unclosed = token.opener();
            return made(Match::new(token.kind, end), start);
        }
        if let Some(mut liner) = self.liner(state) {
            if let Some(found) = liner.before_scan(at) {
                return made(found, at);
            }
        }
        let Match { token, mut end } = match at == self.text.len() {
            true => Match::new(Kind::from_index(EOF), at),
            false if HOT => self.lexicon.scan(state.mode, self.text, at, allowed, &mut self.memo),
            false => self.lexicon.shared_scan(state.mode, self.text, at, allowed, &mut self.memo),
        };
        let is_skipped = self.lexicon.layout().is_some() && self.is_skipped(token, allowed);
        if let Some(mut liner) = self.liner(state) {
            if is_skipped {
                end = liner.cut(at, end);
            } else if let Some(found) = liner.before_token(at, token.index()) {
                return made(found, at);
            }
        }
        Found { token, start: at, end, gap: 0, is_scanned: true }
    }

    #[inline(always)]
    fn is_skipped(&self, token: L::Token, allowed: Allowed<'_>) -> bool {
        let is_wanted = || self.info(token).is_steered && allowed.has(token);
        self.lexicon.is_skipped(token) && !(self.lexicon.watches_skipped() && is_wanted())
    }

    #[inline(always)]
    pub(super) fn supplied(&self) -> Option<&[RawToken]> {
        self.supplied.as_deref().filter(|_| self.lexicon.may_be_supplied())
    }

    #[inline(always)]
    fn liner<'a>(&'a mut self, state: &'a mut State) -> Option<Liner<'a>> {
        Some(Liner {
            layout: self.lexicon.layout()?,
            text: self.text,
            is_in_main_mode: state.mode == 0,
            lines: &mut state.lines,
            levels: &mut self.levels,
        })
    }

    #[inline(always)]
    fn info(&self, token: L::Token) -> &TokenInfo<'_> {
        &self.lexicon.tokens()[usize::from(token.index())]
    }
}

impl State {
    fn switch(&mut self, switch: ModeSwitch, modes: &mut Stacks<u16>) {
        (self.mode, self.outer_modes) = match switch {
            ModeSwitch::Stay => return,
            ModeSwitch::Push(mode) => (mode, modes.push(self.outer_modes, self.mode)),
            ModeSwitch::Goto(mode) => (mode, self.outer_modes),
            ModeSwitch::Pop => modes.pop(self.outer_modes).unwrap_or((self.mode, self.outer_modes)),
        };
    }
}

/// A `glance` for [`Source::find`] that takes no shortcut.
#[inline(always)]
pub(crate) fn no_glance<T: Kind>(_mode: u16, at: usize) -> (T, usize) {
    (T::from_index(INVALID), at)
}
