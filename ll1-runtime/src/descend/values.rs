//! What the rule functions of a grammar with values need: spans, failing actions and operators.

use core::any::Any;
use core::fmt::Display;

use super::alloc::boxed::Box;
use super::alloc::string::{String, ToString};
use super::alloc::vec::Vec;
use super::language::{Language, info};
use super::lex::info::Power;
use super::lists::Values;
use super::parser::{Failure, Parsed, Parser, Stop};
use super::text::cause::Cause;
use super::text::error::{Error, ErrorKind};
use super::text::span::Span;
use super::tree::sink::Sink;

/// Runs the body of a `=>?` action.
///
/// # Errors
///
/// The text of the action's error.
#[inline]
pub fn attempt<T, E: Display>(action: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    action().map_err(|error| error.to_string())
}

/// The error of a `=>?` action whose body leaves the type open. `?` makes one of any `Display`.
#[derive(Debug)]
pub struct Message(String);

impl<E: Display> From<E> for Message {
    #[cold]
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

impl<L: Language, Lists> Parser<'_, L, Values<Lists, true>> {
    /// Where the next token starts.
    #[inline]
    pub fn here(&self) -> usize {
        self.start
    }

    /// From `start` to the end of the last token; `start` alone if no token was read since.
    #[inline]
    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.sink.end.max(start))
    }

    /// Notes that the rule will take the next token, after a part that may be empty.
    #[inline]
    pub fn anchor(&mut self) {
        self.sink.anchor = self.start;
    }

    /// From `start` to the end of the last token. An empty span stands at the next token if that
    /// belongs to its rule, and otherwise after the last one, so that it lies in its parent.
    #[inline]
    pub fn span(&self, start: usize) -> Span {
        match self.sink.end {
            end if end > start => Span::new(start, end),
            end if end > 0 && self.sink.anchor != start => Span::new(end, end),
            _ => Span::new(start, start),
        }
    }

    /// Makes the error of a `=>?` action an error at the alternative that began at `start`.
    #[inline]
    pub fn check<T>(&mut self, start: usize, result: Result<T, impl Into<Message>>) -> Parsed<T> {
        result.map_err(|message| self.refuse(start, message.into().0, Cause::default()))
    }

    /// [`Self::check`] that keeps the error itself.
    #[inline]
    pub fn check_typed<T, E: Display + Any + Send + Sync>(
        &mut self,
        start: usize,
        result: Result<T, E>,
    ) -> Parsed<T> {
        result.map_err(|error| self.refuse(start, error.to_string(), Cause::new(error)))
    }

    #[cold]
    fn refuse(&mut self, start: usize, message: String, cause: Cause) -> Stop {
        let error =
            Error { cause, ..Error::new(ErrorKind::Action, self.span_from(start), message) };
        self.failure = Some(Failure::Action(Box::new(error)));
        Stop
    }
}

/// The operators of one call of a rule that wait for their right operand, each with what it has read.
#[derive(Debug)]
pub struct Operators<T> {
    /// The innermost is kept apart, so that a plain `a + b + c` allocates nothing.
    top: Option<(u8, T)>,
    below: Vec<(u8, T)>,
    nonassoc: u64,
}

impl<T> Default for Operators<T> {
    fn default() -> Self {
        Self { top: None, below: Vec::new(), nonassoc: 0 }
    }
}

impl<T> Operators<T> {
    /// The power of the next token as a prefix operator.
    #[inline]
    pub fn prefix<L: Language>(&mut self, p: &Parser<'_, L, impl Sink>) -> Power {
        let power = info::<L>(p.peek()).prefix;
        power.admit(&mut self.nonassoc);
        power
    }

    /// The power of the next token as an infix operator.
    #[inline]
    pub fn infix<L: Language>(&mut self, p: &Parser<'_, L, impl Sink>) -> Parsed<Power> {
        let power = info::<L>(p.peek()).infix;
        if power.admit(&mut self.nonassoc) { Ok(power) } else { p.fail() }
    }

    /// The power of the next token as a postfix operator.
    #[inline]
    pub fn postfix<L: Language>(&mut self, p: &Parser<'_, L, impl Sink>) -> Power {
        let power = info::<L>(p.peek()).postfix;
        power.admit(&mut self.nonassoc);
        power
    }

    /// The power of an operator whose level is that of its alternative.
    #[inline]
    pub fn admit(&mut self, power: Power) -> Parsed<Power> {
        if power.admit(&mut self.nonassoc) { Ok(power) } else { Err(Stop) }
    }

    /// The non-associative levels that wait for an operand.
    #[inline]
    pub fn nonassoc(&self) -> u64 {
        self.nonassoc
    }

    #[inline]
    pub fn push(&mut self, power: Power, operator: T) {
        self.below.extend(self.top.replace((power.level, operator)));
    }

    /// The innermost operator, if it takes the operand before one of power `next` does.
    #[inline]
    pub fn pop_before(&mut self, next: Power) -> Option<T> {
        let (_, operator) = self.top.take_if(|top| top.0 >= next.yields_to)?;
        self.top = self.below.pop();
        Some(operator)
    }
}
