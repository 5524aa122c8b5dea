//! Trailing context: the `(?=...)` and `(?!...)` of a pattern.

use super::alloc::vec::Vec;
use super::dead_ends::{SHORT_FALLBACK, Visit, Visits};

/// The first and the last character of a range, and the state that it leads to.
type Edge = (u32, u32, u32);

/// An automaton that tells whether the text at some offset starts with a match of a pattern.
#[derive(Clone, Copy, Debug)]
pub struct Trailing<'a> {
    /// The memo numbers the states of all such automata together.
    first_state: u32,
    /// The sorted edges of each state. It starts in the first.
    states: &'a [&'a [Edge]],
}

impl<'a> Trailing<'a> {
    /// The character that stands for the end of input.
    pub const END: u32 = char::MAX as u32 + 1;
    /// The state in which the pattern has matched.
    pub const MATCH: u32 = u32::MAX;

    pub const fn new(first_state: u32, states: &'a [&'a [Edge]]) -> Self {
        Self { first_state, states }
    }

    #[inline]
    pub(crate) fn is_at(&self, text: &str, start: usize, verdicts: &mut Verdicts) -> bool {
        let mut visit = Visit { state: 0, at: start };
        while visit.at - start <= SHORT_FALLBACK {
            match self.step(text, visit) {
                Ok(next) => visit = next,
                Err(verdict) => return verdict,
            }
        }
        self.go_far(text, visit, verdicts)
    }

    /// Goes on with the memo, so that many tokens which look at one long stretch read it once.
    #[cold]
    fn go_far(&self, text: &str, mut visit: Visit, verdicts: &mut Verdicts) -> bool {
        let mut trail = Vec::new();
        let verdict = loop {
            let numbered = Visit { state: self.first_state + visit.state, ..visit };
            if verdicts.known.contains(numbered) {
                break verdicts.matched.contains(numbered);
            }
            trail.push(numbered);
            match self.step(text, visit) {
                Ok(next) => visit = next,
                Err(verdict) => break verdict,
            }
        };
        for visit in trail {
            verdicts.known.insert(visit);
            if verdict {
                verdicts.matched.insert(visit);
            }
        }
        verdict
    }

    /// The next visit, or else the verdict.
    #[inline(always)]
    fn step(&self, text: &str, Visit { state, at }: Visit) -> Result<Visit, bool> {
        let Some(edges) = self.states.get(state as usize) else { return Err(true) };
        let next = text.get(at..).and_then(|rest| rest.chars().next());
        let code = next.map_or(Self::END, u32::from);
        match edges.get(edges.partition_point(|edge| edge.1 < code)) {
            Some(&(first, _, Self::MATCH)) => Err(first <= code),
            Some(&(first, _, state)) if first <= code => {
                Ok(Visit { state, at: at + next.ok_or(false)?.len_utf8() })
            }
            _ => Err(false),
        }
    }
}

/// How the long looks ended that passed each visit.
#[derive(Debug, Default)]
pub(crate) struct Verdicts {
    known: Visits,
    matched: Visits,
}
