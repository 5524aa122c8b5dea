//! What failed scans have shown, so that falling back to a shorter token stays linear.
//!
//! A scan that passes a state at an offset and finds no token beyond it never needs repeating
//! (Reps, "Maximal-munch tokenization in linear time"). Nothing is recorded until a scan has
//! fallen back a long way, so ordinary input allocates nothing.

use super::alloc::collections::{BTreeMap, BTreeSet};
use super::alloc::string::String;
use super::alloc::vec::Vec;
use super::text::span::Span;

/// Falling back no further than this costs a constant for each token.
pub(crate) const SHORT_FALLBACK: usize = 32;

#[derive(Debug, Default)]
pub struct Memo {
    /// The furthest that a scan got before it fell back a long way.
    pub(crate) horizon: usize,
    /// The states and offsets that the current scan has passed.
    trail: Vec<(u32, usize)>,
    /// For each state, a bit for each offset.
    dead_ends: Vec<Vec<u64>>,
    /// Whether the current scan is for an opener, whose failure nobody sees.
    pub(crate) in_opener: bool,
    /// Whether a delimited token has taken the place of a long scan that found nothing.
    pub(crate) is_rescanning: bool,
    /// For each closer, an offset after which it does not occur.
    pub(crate) missing_closers: BTreeMap<String, usize>,
    /// `nested` tokens, with an offset where one opens and never closes.
    pub(crate) unclosed_nests: BTreeSet<(u16, usize)>,
    /// How many bytes were read in vain, looking for closers.
    wasted: usize,
    /// The offset and the token of the last opener that counts in `wasted`.
    last_unclosed: Option<(usize, u16)>,
    /// The first opener that passed the limit on `wasted`.
    first_refused: Option<(usize, u16)>,
    /// The last opener that was found unclosed.
    pub(crate) unclosed: Option<Span>,
}

impl Memo {
    /// Counts the bytes that were read in vain for an unclosed opener, and tells whether it may
    /// fall back. Lookahead scans an offset again; that counts for nothing and gets the same answer.
    pub(crate) fn waste(&mut self, opener: (usize, u16), bytes: usize, limit: usize) -> bool {
        if self.last_unclosed < Some(opener) {
            self.last_unclosed = Some(opener);
            self.wasted = self.wasted.saturating_add(bytes);
            if self.wasted > limit {
                self.first_refused.get_or_insert(opener);
            }
        }
        self.first_refused.is_none_or(|first| opener < first)
    }

    /// Notes the visit, and tells whether this is a known dead end.
    pub(crate) fn visit(&mut self, state: u32, at: usize) -> bool {
        self.trail.push((state, at));
        let word = self.dead_ends.get(state as usize).and_then(|bits| bits.get(at / 64));
        word.is_some_and(|word| (word >> (at % 64)) & 1 == 1)
    }

    /// A scan reached `stop`, but its token ends at `end`.
    #[inline]
    pub(crate) fn learn(&mut self, end: usize, stop: usize) {
        if stop - end > SHORT_FALLBACK {
            self.horizon = self.horizon.max(stop);
        }
        if !self.trail.is_empty() {
            self.record_trail(end);
        }
    }

    #[cold]
    fn record_trail(&mut self, end: usize) {
        for (state, at) in self.trail.drain(..).filter(|visit| visit.1 > end) {
            let states = self.dead_ends.len().max(state as usize + 1);
            self.dead_ends.resize_with(states, Vec::new);
            let bits = &mut self.dead_ends[state as usize];
            bits.resize(bits.len().max(at / 64 + 1), 0);
            bits[at / 64] |= 1 << (at % 64);
        }
    }
}
