//! Bounds the work of building a lexer. Work is counted, not timed, so verdicts are repeatable.

use crate::diagnostic::{Code, Diagnostic, Span};

/// A step takes a fraction of a microsecond in a debug build.
const MAX_STEPS: usize = 8_000_000;
/// An automaton may have this many states, and one more for each byte of its tokens' definitions.
pub(super) const MAX_STATES: usize = 10_000;

pub(super) struct Budget {
    left: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Exhausted;

impl Budget {
    pub fn new() -> Self {
        Self { left: Some(MAX_STEPS) }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.left = self.left.and_then(|left| left.checked_sub(steps));
        if self.is_exhausted() { Err(Exhausted) } else { Ok(()) }
    }

    pub fn is_exhausted(&self) -> bool {
        self.left.is_none()
    }
}

pub(super) fn too_large(subject: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooLarge, span, format!("{subject} makes the automaton too large")).note(
        format!(
            "an automaton may have {MAX_STATES} states more than its definitions have bytes, \
             and the work to build it is bounded too"
        ),
    )
}

pub(super) fn advise_on_counts(refusal: Diagnostic) -> Diagnostic {
    refusal
        .note(
            "`x{n}` makes n copies of `x`, and a count after a loop over the same characters, \
             as in `[ab]*a[ab]{n}`, doubles the states n times",
        )
        .help("match more loosely, with `+` or `*`, and check the text after parsing")
}
