//! Which openers are never closed, so that the search for a closer is not repeated.

use super::alloc::collections::{BTreeMap, BTreeSet};
use super::alloc::string::String;

/// An `until` or `nested` token at the offset where it opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Opening {
    pub(crate) start: usize,
    pub(crate) token: u16,
}

#[derive(Debug, Default)]
pub(crate) struct Closers {
    /// For each token and text of its closer, an offset after which that does not occur. A pattern
    /// has the empty text, and all other closers the token zero.
    pub(crate) missing: BTreeMap<(u16, String), usize>,
    pub(crate) unclosed_nests: BTreeSet<Opening>,
    /// How many bytes were read in vain.
    wasted: usize,
    /// The last opening that counts in `wasted`.
    last_unclosed: Option<Opening>,
    /// The first opening that passed the limit on `wasted`.
    first_refused: Option<Opening>,
}

impl Closers {
    /// Counts the bytes that were read in vain for an unclosed opener, and tells whether it may
    /// fall back. Lookahead scans an offset again; that counts for nothing and gets the same answer.
    pub(crate) fn waste(&mut self, opening: Opening, bytes: usize, limit: usize) -> bool {
        if self.last_unclosed < Some(opening) {
            self.last_unclosed = Some(opening);
            self.wasted = self.wasted.saturating_add(bytes);
            if self.wasted > limit {
                self.first_refused.get_or_insert(opening);
            }
        }
        self.first_refused.is_none_or(|first| opening < first)
    }
}
