//! The cursor that generated rule functions drive.
//!
//! It is made for valid input: at the first mistake it only stops, and `recover` takes over. That
//! lets it name a token by its first byte and check the rest when a rule takes it.

use super::alloc::boxed::Box;
use super::lex::info::TokenInfo;
use super::lex::kind::{EOF, INVALID, Kind, Kinds, SKIPPED};
use super::lex::memo::Memo;
use super::lex::scan::Match;
use super::lex::token::RawToken;
use super::tables::code::Tables;
use super::text::error::Error;
use super::text::lines::bom_len;
use super::tree::sink::{Mark, Sink};

/// A generated grammar.
pub trait Language: Kinds {
    const TABLES: &'static Tables<'static>;
    /// Whether all tokens are made before parsing: with modes, or with the user's lexer.
    const BUFFERED: bool;
    /// Whether every place that takes a token gets its own copy of the look at the next one.
    const INLINE: bool;
    /// Whether there are contextual keywords.
    const SOFT: bool;
    /// A skipped token that never follows itself, and so need not be stored. It is not in
    /// [`Self::FIRST`], but [`Self::finish`] finds it.
    const BLANK: Option<Self::Token>;
    /// The token that each byte must begin, or the invalid token if only [`Self::scan`] can tell.
    const FIRST: &'static [Self::Token; 256];

    fn is_skipped(token: Self::Token) -> bool;

    /// The longest token at `start`.
    fn scan(mode: u16, text: &str, start: usize, memo: &mut Memo) -> Match<Self::Token>;

    /// Where `token` ends: by scanning it if its first byte tells it, or else at `scanned`.
    fn finish(token: Self::Token, text: &str, start: usize, scanned: usize) -> Option<usize>;
}

/// Spreads ranges of bytes into a table for [`Language::FIRST`].
pub const fn first_bytes<T: Copy>(otherwise: T, ranges: &[(u8, u8, T)]) -> [T; 256] {
    let mut table = [otherwise; 256];
    let mut index = 0;
    while index < ranges.len() {
        let mut byte = ranges[index].0 as usize;
        while byte <= ranges[index].1 as usize {
            table[byte] = ranges[index].2;
            byte += 1;
        }
        index += 1;
    }
    table
}

/// The parser has met something that valid input does not have.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

pub type Parsed<T = ()> = Result<T, Stop>;

type TailRule<P> = fn(&mut P) -> Parsed<Tail<P>>;

/// The rule with which a tail-recursive rule goes on, if any. See [`Parser::run`].
#[derive(Debug)]
pub struct Tail<P>(Option<TailRule<P>>);

impl<P> Default for Tail<P> {
    fn default() -> Self {
        Self(None)
    }
}

/// Why the parser stopped, where the tokens alone do not show it.
pub(crate) enum Failure {
    TooDeep,
    Action(Box<Error>),
}

pub struct Parser<'src, L: Language, S> {
    pub(crate) text: &'src str,
    token: L::Token,
    pub(crate) start: usize,
    /// Stale while `token` is known only by its first byte.
    end: usize,
    depth: usize,
    max_depth: usize,
    stack_floor: usize,
    pub(crate) sink: S,
    pub(crate) buffer: super::alloc::vec::IntoIter<RawToken>,
    memo: Memo,
    pub(crate) failure: Option<Failure>,
}

impl<'src, L: Language, S: Sink> Parser<'src, L, S> {
    pub(crate) fn new(
        text: &'src str,
        buffer: super::alloc::vec::Vec<RawToken>,
        sink: S,
        max_depth: usize,
        stack: usize,
    ) -> Self {
        let mut parser = Self {
            text,
            token: Kind::from_index(EOF),
            start: 0,
            end: 0,
            depth: 0,
            max_depth,
            stack_floor: stack_address().saturating_sub(stack),
            sink,
            buffer: buffer.into_iter(),
            memo: Memo::default(),
            failure: None,
        };
        let start = if L::BUFFERED { 0 } else { bom_len(text) };
        if start > 0 {
            parser.sink.skipped(SKIPPED, 0, start);
        }
        parser.load(start);
        parser
    }

    /// The next token.
    #[inline(always)]
    pub fn peek(&self) -> L::Token {
        self.token
    }

    /// The token `ahead` places after the next.
    pub fn peek_ahead(&mut self, ahead: usize) -> L::Token {
        if L::BUFFERED {
            let mut kinds = self.buffer.as_slice().iter().map(|token| token.kind);
            let mut read = kinds.by_ref().filter(|&kind| !L::TABLES.token(kind).skip);
            return Kind::from_index(read.nth(ahead - 1).unwrap_or(EOF));
        }
        let Some(mut at) = L::finish(self.token, self.text, self.start, self.end) else {
            return Kind::from_index(INVALID);
        };
        let mut left = ahead;
        while at < self.text.len() {
            let next = L::scan(0, self.text, at, &mut self.memo);
            left -= usize::from(!L::is_skipped(next.token));
            if left == 0 || next.found().is_none() {
                return next.token;
            }
            at = next.end;
        }
        Kind::from_index(EOF)
    }

    /// Whether the next token is `token`.
    #[inline(always)]
    pub fn at(&self, token: L::Token) -> bool {
        self.token == token
    }

    /// Takes the next token, which a guide set has already admitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) -> Parsed {
        self.consume(self.token).map(drop)
    }

    /// Takes `token` if it is next, and tells whether it was.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat(&mut self, token: L::Token) -> Parsed<bool> {
        if self.at(token) { self.consume(token).map(|_| true) } else { Ok(false) }
    }

    /// Takes `token`, or stops.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, token: L::Token) -> Parsed {
        if self.admits(token) { self.consume(token).map(drop) } else { self.fail() }
    }

    /// [`Self::bump`] that gives the token's text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump_text(&mut self) -> Parsed<&'src str> {
        self.take(self.token)
    }

    /// [`Self::expect`] that gives the token's text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, token: L::Token) -> Parsed<&'src str> {
        if !self.admits(token) {
            return self.fail();
        }
        let start = self.start;
        let end = self.consume(token)?;
        self.text.get(start..end).ok_or(Stop)
    }

    /// No alternative starts with the next token.
    #[inline(always)]
    pub fn fail<T>(&self) -> Parsed<T> {
        rare();
        Err(Stop)
    }

    /// Begins a rule that makes no node.
    #[inline(always)]
    pub fn enter(&mut self) -> Parsed {
        self.depth += 1;
        let may_be_too_deep = self.depth > self.max_depth || frame_address() < self.stack_floor;
        if may_be_too_deep { self.check_depth() } else { Ok(()) }
    }

    /// Ends a rule that makes no node.
    #[inline(always)]
    pub fn leave<T: Default>(&mut self) -> Parsed<T> {
        self.give(T::default())
    }

    /// Ends a rule with its value.
    #[inline(always)]
    pub fn give<T>(&mut self, value: T) -> Parsed<T> {
        self.depth -= 1;
        Ok(value)
    }

    /// Begins a rule and its node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self) -> Parsed<Mark> {
        self.enter()?;
        Ok(self.sink.open(self.start))
    }

    /// Begins a node, in a rule of which only some alternatives make one.
    #[inline]
    pub fn begin(&mut self) -> Mark {
        self.sink.open(self.start)
    }

    /// Notes where a node may turn out to begin.
    #[inline]
    pub fn mark(&mut self) -> Mark {
        self.sink.mark()
    }

    /// Ends a rule and its node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close<T: Default>(&mut self, mut node: Mark, kind: L::Rule) -> Parsed<T> {
        self.sink.close(&mut node, kind.index(), self.start);
        self.leave()
    }

    /// Runs a tail-recursive rule as a loop, so that a long list takes no stack.
    #[inline]
    pub fn run(&mut self, mut rule: TailRule<Self>) -> Parsed {
        let base = self.sink.deferred();
        while let Tail(Some(next)) = rule(self)? {
            rule = next;
        }
        self.sink.reduce(base, 0, &mut Mark::default(), self.start);
        Ok(())
    }

    /// Ends a rule with a call of `rule`, whose node becomes the last child.
    #[inline]
    pub fn tail(&mut self, node: Mark, kind: L::Rule, rule: TailRule<Self>) -> Parsed<Tail<Self>> {
        self.sink.defer(node, Some(kind.index()), 0);
        self.jump(rule)
    }

    /// Ends a rule that makes no node with a call of `rule`.
    #[inline]
    pub fn jump(&mut self, rule: TailRule<Self>) -> Parsed<Tail<Self>> {
        self.give(Tail(Some(rule)))
    }

    #[inline(always)]
    fn admits(&self, token: L::Token) -> bool {
        self.at(token) || L::SOFT && info::<L>(self.token).soft == Some(token.index())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn consume(&mut self, token: L::Token) -> Parsed<usize> {
        let Some(end) = L::finish(token, self.text, self.start, self.end) else {
            return self.fail();
        };
        self.sink.token(token.index(), self.start, end);
        if L::INLINE {
            let (next, start) = self.glance(end);
            if next.index() != INVALID {
                (self.token, self.start) = (next, start);
            } else {
                rare();
                self.load(start);
            }
        } else {
            self.load(end);
        }
        Ok(end)
    }

    /// Passes any blank at `at`, and names the token after it by its first byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn glance(&self, at: usize) -> (L::Token, usize) {
        let first = |at: usize| match self.text.as_bytes().get(at) {
            Some(&byte) => L::FIRST[usize::from(byte)],
            None => Kind::from_index(INVALID),
        };
        let token = first(at);
        if token.index() != INVALID {
            return (token, at);
        }
        let blank = L::BLANK.and_then(|blank| L::finish(blank, self.text, at, at));
        blank.map_or((token, at), |end| (first(end), end))
    }

    /// Makes the first token at or after `at` that is not skipped the next one.
    #[inline(never)]
    fn load(&mut self, mut at: usize) {
        if L::BUFFERED {
            return self.load_buffered();
        }
        loop {
            (self.token, self.start) = self.glance(at);
            if self.token.index() != INVALID {
                return;
            }
            if self.start == self.text.len() {
                (self.token, self.end) = (Kind::from_index(EOF), self.start);
                return;
            }
            let next = L::scan(0, self.text, self.start, &mut self.memo);
            if !L::is_skipped(next.token) {
                (self.token, self.end) = (next.token, next.end);
                return;
            }
            self.sink.skipped(next.token.index(), self.start, next.end);
            at = next.end;
        }
    }

    #[inline]
    fn load_buffered(&mut self) {
        loop {
            let end = RawToken::new(EOF, self.text.len(), self.text.len());
            let next = self.buffer.next().unwrap_or(end);
            (self.start, self.end) = (next.span().start, next.span().end);
            if !L::TABLES.token(next.kind).skip {
                self.token = Kind::from_index(next.kind);
                return;
            }
            self.sink.skipped(next.kind, self.start, self.end);
        }
    }

    /// The count is the stated limit. The address is a backstop for rules with very large frames.
    #[cold]
    #[inline(never)]
    fn check_depth(&mut self) -> Parsed {
        // A sanitizer moves locals off the stack. Their addresses then say nothing, and differ
        // from call to call.
        let address = stack_address();
        let is_in_bounds = address >= self.stack_floor || address != stack_address();
        if self.depth <= self.max_depth && is_in_bounds {
            return Ok(());
        }
        self.failure = Some(Failure::TooDeep);
        Err(Stop)
    }
}

#[inline(always)]
pub(crate) fn info<L: Language>(token: L::Token) -> &'static TokenInfo<'static> {
    &L::TABLES.tokens[usize::from(token.index())]
}

/// An address in the caller's frame, for the price of one instruction.
#[inline(always)]
fn frame_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// An address just beyond the caller's frame.
#[inline(never)]
fn stack_address() -> usize {
    let marker = 0_u8;
    core::ptr::from_ref(core::hint::black_box(&marker)).addr()
}

/// Tells the optimiser that a path is rare.
#[cold]
#[inline(always)]
fn rare() {}
