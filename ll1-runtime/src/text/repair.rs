//! The edit that mends an error.

use super::alloc::string::String;
use super::lines::Position;
use super::span::Span;

/// The edit with which the parser went on after an error: a text in place of a span of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) span: Span,
    pub(crate) text: String,
    pub(crate) position: Position,
}

impl Repair {
    pub(crate) fn new(span: Span, text: String) -> Self {
        Self { span, text, position: Position::START }
    }

    /// What it takes out; empty if it only inserts.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What it puts in, with the white space that this needs; empty if it only removes.
    pub fn text(&self) -> &str {
        &self.text
    }
}
