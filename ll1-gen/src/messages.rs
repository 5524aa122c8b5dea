//! The public face of diagnostics.

use std::fmt;

use crate::diagnostic::{Diagnostic, Source, has_errors, render};

/// The errors, warnings and notes about one grammar.
///
/// Both `Display` and `Debug` show them as rustc would, with their source lines and without
/// colour, so `unwrap` and `?` in `main` are readable too.
#[derive(Clone)]
pub struct Diagnostics {
    source: Source,
    found: Vec<Diagnostic>,
}

/// One of the [`Diagnostics`]. It displays with its source lines.
#[derive(Clone, Copy)]
pub struct Message<'a> {
    source: &'a Source,
    diagnostic: &'a Diagnostic,
}

impl Diagnostics {
    pub(crate) fn new(source: Source, found: Vec<Diagnostic>) -> Self {
        Self { source, found }
    }

    /// Whether the grammar is refused.
    pub fn has_errors(&self) -> bool {
        has_errors(&self.found)
    }

    /// Whether there is nothing to say about the grammar.
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// The messages, in the order of their places in the grammar.
    pub fn iter(&self) -> impl Iterator<Item = Message<'_>> {
        self.found.iter().map(|diagnostic| Message { source: &self.source, diagnostic })
    }
}

impl<'a> Message<'a> {
    /// The code that `ll1-gen explain` takes, such as `E301`.
    pub fn code(&self) -> &'static str {
        self.diagnostic.code.as_str()
    }

    /// Whether this refuses the grammar.
    pub fn is_error(&self) -> bool {
        self.diagnostic.is_error()
    }

    /// What is wrong, in one line.
    pub fn text(&self) -> &'a str {
        &self.diagnostic.message
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.source.written_position(self.diagnostic.span).0
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.source.written_position(self.diagnostic.span).1
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(render(&self.source, &self.found, false).trim_end())
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(render(self.source, std::slice::from_ref(self.diagnostic), false).trim_end())
    }
}

impl fmt::Debug for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}: {}", self.line(), self.column(), self.code(), self.text())
    }
}
