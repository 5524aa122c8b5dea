//! The cursor that generated rule functions drive.
//!
//! It is made for valid input: at the first mistake it only stops, and `recover` takes over. That
//! lets it name a token by its first byte and check the rest when a rule takes it.

use core::marker::PhantomData;

use super::alloc::boxed::Box;
use super::alloc::vec::Vec;
use super::language::{Compiled, Language, info, steers};
use super::lex::allowed::Allowed;
use super::lex::kind::{EOF, INVALID, Kind};
use super::lex::source::{Found, Source, State, no_glance};
use super::lex::token::{RawToken, Sight};
use super::steer::Steer;
use super::tables::code::Entry;
use super::text::error::Error;
use super::tree::sink::{Mark, Sink};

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
    TooMuchWork,
    Action(Box<Error>),
}

pub struct Parser<'src, L: Language, S> {
    pub(super) source: Source<'src, Compiled<L>>,
    /// The lexer's state before the next token's own effect.
    pub(super) state: State,
    pub(super) token: L::Token,
    pub(crate) start: usize,
    /// Stale while `token` is known only by its first byte.
    pub(super) end: usize,
    /// The skipped tokens before the next one that guards ask about.
    pub(super) gap: u8,
    pub(super) steer: Steer,
    depth: usize,
    max_depth: usize,
    stack_floor: usize,
    pub(crate) sink: S,
    pub(crate) failure: Option<Failure>,
}

impl<'src, L: Language, S: Sink> Parser<'src, L, S> {
    /// `supplied` are the tokens that the user's lexer made.
    pub(crate) fn new(
        text: &'src str,
        supplied: Option<Vec<RawToken>>,
        entry: Entry,
        mut sink: S,
        max_depth: usize,
        stack: usize,
    ) -> Self {
        let source = Source::new(Compiled(PhantomData), text, supplied);
        let first = source.start(|mark| sink.skipped(mark.kind, 0, mark.span().end));
        let mut parser = Self {
            source,
            state: first.state,
            token: Kind::from_index(EOF),
            start: 0,
            end: 0,
            gap: 0,
            steer: Steer::new::<L>(entry),
            depth: 0,
            max_depth,
            stack_floor: stack_address().saturating_sub(stack),
            sink,
            failure: None,
        };
        parser.load(first.offset);
        parser.steer.enter_start_rule::<L>(entry);
        parser
    }

    /// The next token.
    #[inline(always)]
    pub fn peek(&self) -> L::Token {
        self.token
    }

    /// The token `ahead` places after the next.
    pub fn peek_ahead(&mut self, ahead: usize) -> L::Token {
        Kind::from_index(self.look(ahead).kind)
    }

    /// Whether the skipped `token` lies before the next token.
    #[inline(always)]
    pub fn skipped(&self, token: L::Token) -> bool {
        self.gap & info::<L>(token).gap != 0
    }

    /// [`Self::skipped`] for the token `ahead` places after the next, which has been peeked at.
    pub fn skipped_ahead(&mut self, ahead: usize, token: L::Token) -> bool {
        let gap = if L::GUIDED { self.steer.gap_ahead(ahead) } else { self.look(ahead).gap };
        gap & info::<L>(token).gap != 0
    }

    /// Stops unless a guard holds.
    #[inline(always)]
    pub fn guard(&self, holds: bool) -> Parsed {
        if holds { Ok(()) } else { self.fail() }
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
        if self.at(token) {
            return self.consume(token).map(|_| true);
        }
        self.steer.forget::<L>();
        Ok(false)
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
        self.source.text.get(start..end).ok_or(Stop)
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

    /// Ends a node that began at a [`Self::mark`]. The mark can then begin a node around that one.
    #[inline]
    pub fn wrap(&mut self, mut mark: Mark, kind: L::Rule) {
        self.sink.close(&mut mark, kind.index(), self.start);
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
        let Some(end) = L::finish(token, self.source.text, self.start, self.end) else {
            return self.fail();
        };
        self.sink.token(token.index(), self.start, end);
        self.source.pass(&mut self.state, token);
        if L::FORKS {
            self.steer.token = self.steer.token.wrapping_add(1);
        }
        if L::INLINE {
            let (next, start) = glance::<L>(self.source.text, self.state.mode, end);
            if next.index() != INVALID {
                (self.token, self.start) = (next, start);
                if L::WATCHES_SKIPPED {
                    self.gap = 0;
                }
                self.steer.forget::<L>();
            } else {
                rare();
                self.load(start);
            }
        } else {
            self.load(end);
        }
        Ok(end)
    }

    /// Makes the first token at or after `at` that is not skipped the next one.
    #[inline(never)]
    fn load(&mut self, at: usize) {
        if L::FORKS && self.load_preview() {
            return self.steer.forget::<L>();
        }
        let Self { source, state, steer, sink, .. } = self;
        let text = source.text;
        let found = steer.with_allowed::<L, _>(
            #[inline(always)]
            |allowed| {
                let skip = |it: RawToken| sink.skipped(it.kind, it.span().start, it.span().end);
                source.find::<true>(
                    at,
                    state,
                    allowed,
                    |mode, at| glance::<L>(text, mode, at),
                    skip,
                )
            },
        );
        (self.token, self.start, self.end) = (found.token, found.start, found.end);
        if L::WATCHES_SKIPPED {
            self.gap = found.gap;
        }
        if L::GUIDED {
            self.settle_kind();
        } else if L::FORKS && steers::<L>() && info::<L>(self.token).may_tie {
            self.scout_kind();
        }
        self.steer.forget::<L>();
    }

    /// The token `ahead` places after the next, if no steered token is allowed on the way.
    #[inline]
    fn look(&mut self, ahead: usize) -> Sight {
        if let Some(sight) = L::FORKS.then(|| self.preview_ahead(ahead)).flatten() {
            return sight;
        }
        let (token, end) = self.finished();
        let mut found = Found { token, start: self.start, end, gap: self.gap, is_scanned: true };
        let mut state = self.state;
        for _ in 0..ahead {
            if found.token.index() == INVALID {
                break;
            }
            self.source.pass(&mut state, found.token);
            found =
                self.source.find::<false>(found.end, &mut state, Allowed::NONE, no_glance, drop);
        }
        Sight::after(found.gap, found.token.index())
    }

    /// The next token and its end. It is invalid if it is not what its first byte promised.
    #[inline]
    pub(super) fn finished(&self) -> (L::Token, usize) {
        let end = L::finish(self.token, self.source.text, self.start, self.end);
        end.map_or((Kind::from_index(INVALID), self.start), |end| (self.token, end))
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

/// Passes any blank at `at`, and names the token after it by its first byte.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn glance<L: Language>(text: &str, mode: u16, at: usize) -> (L::Token, usize) {
    let table = L::first(mode);
    let first = |at: usize| match text.as_bytes().get(at) {
        Some(&byte) => table[usize::from(byte)],
        None => Kind::from_index(INVALID),
    };
    let token = first(at);
    if token.index() != INVALID {
        return (token, at);
    }
    // In a closure, the scan of white space would not always be inlined.
    let Some(blank) = L::BLANK.filter(|_| L::has_blank(mode)) else { return (token, at) };
    match L::finish(blank, text, at, at) {
        Some(end) => (first(end), end),
        None => (token, at),
    }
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
