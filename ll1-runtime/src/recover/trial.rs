//! Tries a repair against the tokens that follow it.

use super::alloc::boxed::Box;
use super::alloc::vec::Vec;
use super::edit::Edit;
use super::lex::kind::EOF;
use super::lex::source::Cursor;
use super::states::States;
use super::tables::machine::Machine;
use super::window::Window;

/// A way on must read this many tokens, counted from the error, or reach the end of input.
pub(crate) const CONFIRMING: usize = 3;
/// Rivals are followed this far at most. A missing `end` shows only at the end of its function.
const HORIZON: usize = 8192;

pub(crate) struct Trial<'m, 'w> {
    machine: Machine<'m>,
    pub(crate) edit: Edit,
    /// The next token, counted after the edit.
    next: usize,
    /// Its own tokens from the next one on, if they are lexed again.
    branch: Option<Box<Window<'w>>>,
    is_finished: bool,
    /// Whether it has been blocked.
    is_blocked: bool,
    /// Its number among its rivals.
    pub(crate) number: usize,
}

impl<'m, 'w> Trial<'m, 'w> {
    /// `machine` stands before the token at `next`. The lexer is told of `closers` with the edit.
    pub(crate) fn new(
        machine: Machine<'m>,
        window: &Window<'w>,
        next: usize,
        edit: Edit,
        closers: &[u16],
    ) -> Self {
        let branch = window.branch(next, &edit, closers);
        Self { machine, edit, next, branch, is_finished: false, is_blocked: false, number: 0 }
    }

    pub(crate) fn numbered(self, number: usize) -> Self {
        Self { number, ..self }
    }

    /// How far it has got, counted before the edit.
    fn reach(&self) -> usize {
        self.edit.original(self.next)
    }

    /// Where its lexer stands, if that has a state.
    #[inline]
    fn cursor(&self, window: &Window<'_>) -> Option<Cursor> {
        self.branch.as_ref().map_or_else(|| window.cursor(self.reach()), |branch| branch.cursor(0))
    }

    /// With steering, the offset up to which it has lexed.
    pub(crate) fn lexed(&self) -> Option<usize> {
        Some(self.branch.as_ref()?.cursor(usize::MAX)?.offset)
    }

    /// Whether it gets past the error. Most edits before an error change nothing that lasts, and
    /// show it by falling back into step with the `unedited` states, which end before `error`.
    pub(crate) fn mends(
        &mut self,
        window: &Window<'_>,
        error: usize,
        unedited: &States<'_>,
    ) -> bool {
        for goal in (self.edit.at + 1).max(unedited.first)..unedited.end() {
            let is_in_step = |trial: &Self| {
                unedited.near(trial.reach()).is_some_and(|it| trial.machine.same_state(it))
                    && trial.cursor(window) == window.cursor(trial.reach())
            };
            if !self.run(window, goal) || is_in_step(self) {
                return false;
            }
        }
        self.passes(window, window.slot(error).real.span().end)
            && self.run(window, error + CONFIRMING)
    }

    /// Reads up to an offset, if it has tokens of its own. There may be more of them than before.
    pub(crate) fn passes(&mut self, window: &Window<'_>, offset: usize) -> bool {
        while self.branch.as_ref().is_some_and(|it| it.previous(0).end < offset)
            && !self.is_finished
        {
            if !self.step(window) {
                return false;
            }
        }
        true
    }

    /// Reads up to the token that was at `goal` before the edit. False if it is blocked first.
    pub(crate) fn run(&mut self, window: &Window<'_>, goal: usize) -> bool {
        while !self.is_finished && (self.reach() < goal || self.next < self.edit.end()) {
            if !self.step(window) {
                return false;
            }
        }
        true
    }

    /// Whether it was blocked no sooner than the unedited text is.
    pub(crate) fn has_reached(&self, window: &Window<'_>, error: usize) -> bool {
        match &self.branch {
            Some(branch) => branch.slot(0).real.start >= window.slot(error).real.start,
            None => self.reach() + self.machine.tables.lookahead > error,
        }
    }

    #[inline]
    fn step(&mut self, window: &Window<'_>) -> bool {
        if self.is_blocked {
            return false;
        }
        let taken = match &mut self.branch {
            Some(branch) => {
                branch.advance(&mut self.machine, 0).inspect(|_| branch.drop_first(1, drop))
            }
            None => self.machine.advance(|_, ahead| window.edited(&self.edit, self.next + ahead)),
        };
        self.is_finished = taken.map_or_else(|_| self.is_at_stop(window), |kind| kind == EOF);
        self.next += usize::from(taken.is_ok());
        self.is_blocked = taken.is_err() && !self.is_finished;
        !self.is_blocked
    }

    /// Whether it may have been blocked only by the end of a completion's text.
    fn is_at_stop(&self, window: &Window<'_>) -> bool {
        let last = self.machine.tables.lookahead - 1;
        window.lexing.stop.is_some()
            && self.next >= self.edit.end()
            && match &self.branch {
                Some(branch) => (0..=last).any(|ahead| branch.is_stop(ahead)),
                None => window.is_stop(self.reach() + last),
            }
    }

    fn is_twin_of(&self, other: &Self, window: &Window<'_>) -> bool {
        self.machine.same_state(&other.machine) && self.cursor(window) == other.cursor(window)
    }
}

/// Brings into view all that a trial may look at on its way to the token at `goal`.
pub(crate) fn prepare_run(window: &mut Window<'_>, goal: usize, lookahead: usize) {
    if !window.is_steered() {
        window.fill(goal + 2 * lookahead);
    }
}

/// The trial that gets furthest, or the first of those that do. Trials that fall into step with
/// an earlier one drop out, so the race is usually over after a few tokens.
pub(crate) fn race<'m, 'w>(
    mut trials: Vec<Trial<'m, 'w>>,
    window: &mut Window<'_>,
    start: usize,
) -> Option<Trial<'m, 'w>> {
    let mut distance = 1;
    while trials.len() > 1 && distance < HORIZON && !trials[0].is_finished {
        prepare_run(window, start + distance, trials[0].machine.tables.lookahead);
        let mut running: Vec<Trial<'m, 'w>> = Vec::new();
        let mut furthest: Option<Trial<'m, 'w>> = None;
        for mut trial in trials {
            if !trial.run(window, start + distance) {
                if furthest.as_ref().is_none_or(|best| best.reach() < trial.reach()) {
                    furthest = Some(trial);
                }
            } else if !running.iter().any(|other| other.is_twin_of(&trial, window)) {
                running.push(trial);
            }
        }
        if running.is_empty() {
            return furthest;
        }
        trials = running;
        distance *= 2;
    }
    trials.into_iter().next()
}
