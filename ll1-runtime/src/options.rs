//! Limits that a caller can set.

/// The limits of one parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_errors: usize,
}

const DEFAULT_DEPTH: usize = 2000;
/// Leaves the caller a quarter of 1 MiB, which is all that the main thread has on Windows.
pub(crate) const DEFAULT_STACK: usize = 768 << 10;
/// What a depth above the default allows a grammar with values.
const STACK_PER_LEVEL: usize = 768;

impl Options {
    /// The defaults: a depth of 2,000 and 100 errors.
    pub const fn new() -> Self {
        Self { max_depth: DEFAULT_DEPTH, max_errors: 100 }
    }

    /// How many rules may be open at once.
    ///
    /// Any limit is safe for trees and for validation on a stack of 1 MiB. With values, so is any
    /// up to the default; a higher one lets the parser use 768 bytes of stack a level.
    #[must_use]
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// After how many errors the rest of the input is left unread. Zero gives the first error too,
    /// but saves the search for its repair.
    #[must_use]
    pub const fn max_errors(mut self, count: usize) -> Self {
        self.max_errors = count;
        self
    }

    pub(crate) fn stack_for_values(self) -> usize {
        if self.max_depth > DEFAULT_DEPTH {
            self.max_depth.saturating_mul(STACK_PER_LEVEL)
        } else {
            DEFAULT_STACK
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
