//! What a parser reports.

use core::any::Any;
use core::fmt;
use core::ops::Deref;

use super::alloc::boxed::Box;
use super::alloc::string::{String, ToString};
use super::alloc::vec::Vec;
use super::cause::Cause;
use super::lines::{self, LineIndex, Position};
use super::render::Rendered;
use super::repair::Repair;
use super::span::Span;

/// Why an [`Error`] was reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token, or the end of input, that cannot stand here.
    Unexpected,
    /// Text that no token matches, or whose closer is missing.
    InvalidText,
    /// A `=>?` action failed.
    Action,
    /// The nesting limit was passed.
    TooDeep,
    /// The input is 4 GiB or longer.
    TooLong,
    /// It was made by [`Error::custom`] or [`LineIndex::error`].
    Custom,
    /// The input has so many readings that `%lookahead *` gave up on it.
    TooAmbiguous,
}

/// One mistake in the input. It displays as ``3:14: expected `,` or `]`, found `}` ``.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) span: Span,
    pub(crate) position: Position,
    pub(crate) message: String,
    pub(crate) found: Option<String>,
    pub(crate) expected: Vec<String>,
    pub(crate) opener: Option<Span>,
    pub(crate) repair: Option<Box<Repair>>,
    /// The part of a bad token that is at fault, as offsets from the start of the token.
    pub(crate) flaw: Option<(u32, u32)>,
    pub(crate) cause: Cause,
}

impl Error {
    /// An error whose position [`locate`] has yet to fill in.
    pub(crate) fn new(kind: ErrorKind, span: Span, message: String) -> Self {
        let (position, cause) = (Position::START, Cause::default());
        Self {
            kind,
            span,
            position,
            message,
            found: None,
            expected: Vec::new(),
            opener: None,
            repair: None,
            flaw: None,
            cause,
        }
    }

    /// An error of your own at `span` of `text`, for a pass over the tree that wants to report as
    /// the parser does. It reads the text up to the span, so a pass that may report many errors
    /// should keep a [`LineIndex`] and call [`LineIndex::error`].
    pub fn custom(text: &str, span: Span, message: impl fmt::Display) -> Self {
        let position = lines::position(text, span.start);
        Self { position, ..Self::new(ErrorKind::Custom, span, message.to_string()) }
    }

    /// The error that a `=>?` action gave, in a grammar that declares its type with `%error`.
    pub fn downcast_ref<T: Any>(&self) -> Option<&T> {
        self.cause.get()
    }

    /// Why it was reported.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The offending text; empty at the end of input.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line of the span's start, from 1.
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column of the span's start, from 1, in characters.
    pub fn column(&self) -> usize {
        self.position.column
    }

    /// The message without its position.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The text that was not expected, cut short if it is long. `None` at the end of input, and
    /// for an error that is not about a token.
    pub fn found(&self) -> Option<&str> {
        self.found.as_deref()
    }

    /// Exactly the tokens that could stand here: a literal by its text, a named token by its name,
    /// the end of input as `$`.
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// The bracket, keyword or quote that lost its closer, if that is the likely cause. The
    /// indentation of the text helps to tell which.
    pub fn opener(&self) -> Option<Span> {
        self.opener
    }

    /// The edit with which the parser went on, if it can be spelled.
    pub fn repair(&self) -> Option<&Repair> {
        self.repair.as_deref()
    }

    /// The error with its source line, a caret and its repair. `text` is the input that was parsed,
    /// and `name` what to call it.
    pub fn render<'a>(&'a self, name: &'a str, text: &'a str) -> impl fmt::Display + 'a {
        Rendered { errors: core::slice::from_ref(self), name, text }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position, self.message)
    }
}

impl core::error::Error for Error {}

/// One error or more, in the order of the input. It derefs to a slice, and displays one a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Errors(Vec<Error>);

impl Errors {
    pub(crate) fn check(errors: Vec<Error>) -> Result<(), Self> {
        if errors.is_empty() { Ok(()) } else { Err(Self(errors)) }
    }

    pub(crate) fn with(mut others: Vec<Error>, error: Error) -> Self {
        let place = others.partition_point(|other| other.span.start <= error.span.start);
        others.insert(place, error);
        Self(others)
    }

    /// Every error as [`Error::render`] shows it.
    pub fn render<'a>(&'a self, name: &'a str, text: &'a str) -> impl fmt::Display + 'a {
        Rendered { errors: &self.0, name, text }
    }
}

impl Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.0
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = super::alloc::vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = core::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.0.iter().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl core::error::Error for Errors {}

/// Fills in the lines and columns of errors and their repairs.
pub(crate) fn locate(errors: &mut [Error], text: &str) {
    if let [only] = errors {
        only.position = lines::position(text, only.span.start);
        only.repair.iter_mut().for_each(|it| it.position = lines::position(text, it.span.start));
        return;
    }
    let end = |error: &Error| error.span.end.max(error.repair().map_or(0, |it| it.span.end));
    let Some(last) = errors.iter().map(end).max() else { return };
    // One byte more tells whether a last CR stands alone.
    let lines = LineIndex::new(text.get(..last + 1).unwrap_or(text));
    for error in errors {
        error.position = lines.position(error.span.start);
        error.repair.iter_mut().for_each(|it| it.position = lines.position(it.span.start));
    }
}
