//! A machine that has passed a fork, and has several readings until later tokens leave one.
//!
//! Recovery uses it as it does any machine. Its own frames stay as they were at the fork, and serve
//! the readings as their older calls.

use core::cell::{Cell, RefCell};

use super::alloc::vec::Vec;
use super::graph::{Reading, Size};
use super::guesses::Guesses;
use super::history::Choice;
use super::lex::token::Sight;
use super::machine::{Event, Frame, Halt, Machine};
use super::reading::LastShift;
use super::scout::{Base, Readings, Scout, Trace};

/// The steps that all trials of repairs may take for one error.
const STEPS_PER_ERROR: usize = 1 << 23;

/// What a machine asks of a scout. Only a grammar with forks has one, so no other holds its code.
pub(crate) trait Scouting: core::fmt::Debug {
    /// [`Machine::advance`].
    fn advance(&self, machine: &mut Machine<'_>, token: Sight) -> Result<u16, Halt>;

    /// Moves the readings of a machine, which get their start from it if there are none, and leaves
    /// the machine itself alone. True if one reading is then left.
    fn read(&self, machine: &mut Machine<'_>, token: Sight) -> Result<bool, Halt>;

    /// Takes the readings from a machine, and gives the choices of the first, the last one first.
    fn settle(&self, machine: &mut Machine<'_>) -> Vec<Choice>;

    /// How the machine could take `token`, if it could.
    fn try_token(&self, machine: &Machine<'_>, token: Sight, is_exact: bool) -> Option<LastShift>;

    /// Adds what the readings allow next to `bits`.
    fn allow(&self, machine: &Machine<'_>, bits: &mut [u64]);

    fn are_alike(&self, one: &Readings, other: &Readings) -> bool;

    /// How many callers the first reading has.
    fn depth(&self, readings: &Readings) -> Option<usize>;

    /// [`Graph::stack`](super::graph::Graph::stack).
    fn stack(&self, reading: Reading) -> (usize, Vec<Frame>);

    /// [`Scout::tie`].
    fn tie(&self, kinds: &[u16]) -> u16;

    /// Puts a limit on all readings together, until [`Self::end_trials`].
    fn begin_trials(&self) -> Size;

    /// Forgets all readings that came after the graph had this size.
    fn end_trials(&self, size: Size);
}

/// One scout for a machine and all its forks.
#[derive(Debug, Default)]
pub(crate) struct SharedScout {
    scout: RefCell<Scout>,
    limit: Cell<Option<usize>>,
}

#[derive(Clone, Copy, Default)]
struct Traced<const IS_EXACT: bool>(LastShift);

impl<const IS_EXACT: bool> Trace for Traced<IS_EXACT> {
    const IS_EXACT: bool = IS_EXACT;

    fn observe(&mut self, event: Event) {
        self.0.observe(event);
    }
}

impl SharedScout {
    fn read_from<T: Trace>(
        &self,
        machine: &Machine<'_>,
        readings: &mut Readings,
        token: Sight,
    ) -> Result<T, Halt> {
        let mut scout = self.scout.borrow_mut();
        if self.limit.get().is_some_and(|limit| scout.work > limit) {
            return Err(Halt::TooMuchWork);
        }
        let Machine { tables, top, callers, max_depth, .. } = machine;
        if readings.all.is_empty() {
            readings.restart(scout.graph.start(*top, callers.frames.len()), 0);
        }
        let base =
            Base { tables, frames: &callers.frames, max_depth: max_depth.unwrap_or(usize::MAX) };
        scout.read(base, readings, token)
    }
}

impl Scouting for SharedScout {
    fn advance(&self, machine: &mut Machine<'_>, token: Sight) -> Result<u16, Halt> {
        if machine.is_decided() && token.tie == 0 {
            match machine.shift(|_, _| Some(token), &mut Guesses::default(), 0, |_| {}) {
                Err(Halt::Fork) => {}
                taken => return taken,
            }
        }
        if self.read(machine, token)? {
            let only = machine.readings.all.remove(0);
            let (older, frames) = self.stack(only);
            machine.unwind(older);
            frames.into_iter().rev().for_each(|frame| machine.push_caller(frame));
            machine.top = only.frame;
        }
        Ok(token.kind)
    }

    fn read(&self, machine: &mut Machine<'_>, token: Sight) -> Result<bool, Halt> {
        let mut readings = core::mem::take(&mut machine.readings);
        let read = self.read_from::<()>(machine, &mut readings, token);
        machine.readings = readings;
        read.map(|()| self.scout.borrow().graph.is_settled(&machine.readings.all))
    }

    fn settle(&self, machine: &mut Machine<'_>) -> Vec<Choice> {
        let mut trail = Vec::new();
        if let Some(first) = machine.readings.all.drain(..).next() {
            self.scout.borrow_mut().graph.trail(first, &mut trail);
        }
        trail
    }

    fn try_token(&self, machine: &Machine<'_>, token: Sight, is_exact: bool) -> Option<LastShift> {
        let readings = &mut machine.readings.clone();
        match is_exact {
            true => self.read_from(machine, readings, token).ok().map(|Traced::<true>(last)| last),
            false => {
                self.read_from(machine, readings, token).ok().map(|Traced::<false>(last)| last)
            }
        }
    }

    fn allow(&self, machine: &Machine<'_>, bits: &mut [u64]) {
        if let Some(places) = machine.places {
            let (readings, frames) = (&machine.readings.all, &machine.callers.frames);
            self.scout.borrow_mut().graph.allow(readings, places, frames, bits);
        }
    }

    fn are_alike(&self, one: &Readings, other: &Readings) -> bool {
        self.scout.borrow().graph.are_alike(&one.all, &other.all)
    }

    fn depth(&self, readings: &Readings) -> Option<usize> {
        readings.all.first().map(|&first| self.scout.borrow().graph.depth(first))
    }

    fn stack(&self, reading: Reading) -> (usize, Vec<Frame>) {
        self.scout.borrow().graph.stack(reading)
    }

    fn tie(&self, kinds: &[u16]) -> u16 {
        self.scout.borrow_mut().tie(kinds)
    }

    fn begin_trials(&self) -> Size {
        let scout = self.scout.borrow();
        self.limit.set(Some(scout.work.saturating_add(STEPS_PER_ERROR)));
        scout.graph.size()
    }

    fn end_trials(&self, size: Size) {
        self.limit.set(None);
        self.scout.borrow_mut().graph.shrink(size);
    }
}
