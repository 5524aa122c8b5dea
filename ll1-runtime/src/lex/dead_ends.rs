//! Where scans have failed, so that falling back to a shorter token stays linear.
//!
//! A scan that passes a state at an offset and finds no token beyond it never needs repeating
//! (Reps, "Maximal-munch tokenization in linear time"). With the tokens `a` and `a+b`, the text
//! `aaaa` is read to its end once, and not once for each `a`.

use super::alloc::vec::Vec;

/// Falling back no further than this costs a constant for each token.
pub(crate) const SHORT_FALLBACK: usize = 32;

/// A state of an automaton at an offset of the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub(crate) state: u32,
    pub(crate) at: usize,
}

/// A set of visits: for each state, a bit for each offset.
#[derive(Debug, Default)]
pub(crate) struct Visits(Vec<Vec<u64>>);

impl Visits {
    pub(crate) fn contains(&self, Visit { state, at }: Visit) -> bool {
        let word = self.0.get(state as usize).and_then(|bits| bits.get(at / 64));
        word.is_some_and(|word| (word >> (at % 64)) & 1 == 1)
    }

    pub(crate) fn insert(&mut self, Visit { state, at }: Visit) {
        let states = self.0.len().max(state as usize + 1);
        self.0.resize_with(states, Vec::new);
        let bits = &mut self.0[state as usize];
        bits.resize(bits.len().max(at / 64 + 1), 0);
        bits[at / 64] |= 1 << (at % 64);
    }
}

#[derive(Debug, Default)]
pub(crate) struct DeadEnds {
    /// The furthest that a scan got before it fell back a long way.
    pub(crate) horizon: usize,
    /// What the current scan has passed.
    trail: Vec<Visit>,
    known: Visits,
    /// Whether the current scan's failure may go unseen.
    pub(crate) is_contested: bool,
    /// Whether another token has taken the place of a long scan that found nothing.
    pub(crate) is_rescanning: bool,
}

impl DeadEnds {
    /// Notes the visit, and tells whether this is a known dead end.
    pub(crate) fn visit(&mut self, state: u32, at: usize) -> bool {
        self.trail.push(Visit { state, at });
        self.known.contains(Visit { state, at })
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

    /// A token that ends at `end` wins where another scan found nothing up to `stop`.
    #[inline(always)]
    pub(crate) fn overtake(&mut self, end: usize, stop: usize) {
        if stop > end + SHORT_FALLBACK {
            self.is_rescanning = true;
        }
    }

    #[cold]
    fn record_trail(&mut self, end: usize) {
        for visit in self.trail.drain(..).filter(|visit| visit.at > end) {
            self.known.insert(visit);
        }
    }
}
