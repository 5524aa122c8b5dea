//! A text with the markup around its rules blanked out.
//!
//! Every byte keeps its offset, so the places in the result are those of the file.

use std::ops::Range;

use super::scan::first_arrow;
use crate::diagnostic::Span;
use crate::syntax::Name;

pub struct Page {
    pub text: String,
    /// Whether markup, odd heads, slashes and runs such as `TX` are to be taken as they stand.
    pub(super) is_literal: bool,
    /// Where the text was first seen to be LaTeX, in which spaces mean nothing.
    pub(super) latex: Option<Span>,
    /// The start of a grammar that is given as a tuple, and the start symbol that it names.
    pub(super) tuple: Option<(Span, Option<Name>)>,
}

impl Page {
    pub fn new(source: &str) -> Self {
        let mut page = Self { is_literal: false, ..Self::literal(source) };
        if let Some(arrow) = first_arrow(source) {
            super::latex::unwrap(&mut page, arrow);
            super::tuple::unwrap(&mut page, arrow);
        }
        page
    }

    pub fn literal(source: &str) -> Self {
        Self { text: source.to_owned(), is_literal: true, latex: None, tuple: None }
    }

    /// Whether nothing was blanked out.
    pub fn is_plain(&self) -> bool {
        self.latex.is_none() && self.tuple.is_none()
    }
}

/// Changes to a text that keep its length.
#[derive(Default)]
pub(super) struct Overlay(Vec<(Range<usize>, String)>);

impl Overlay {
    pub fn blank(&mut self, range: Range<usize>) {
        self.put(range, "");
    }

    /// Puts `text`, which is no longer, at the end of a range, and blanks the rest.
    pub fn put(&mut self, range: Range<usize>, text: &str) {
        self.0.push((range, text.to_owned()));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Line ends are never blanked.
    pub fn apply(self, text: &mut String) {
        let mut bytes = std::mem::take(text).into_bytes();
        for (range, replacement) in self.0 {
            let (blank, rest) = bytes[range.clone()].split_at_mut(range.len() - replacement.len());
            blank.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
            rest.copy_from_slice(replacement.as_bytes());
        }
        *text = String::from_utf8_lossy(&bytes).into_owned();
    }
}

/// Each line with its offset.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_inclusive('\n').scan(0, |next, line| {
        Some((std::mem::replace(next, *next + line.len()), line.trim_end_matches('\n')))
    })
}

/// A comment or a declaration, which stands as it is in any notation.
pub(super) fn is_own_line(line: &str) -> bool {
    line.trim_start().starts_with(['%', '#']) || line.trim_start().starts_with("//")
}
