//! The machine that follows recovery through the mended input, and builds the tree.
//!
//! Past a fork it cannot know what to build. The tokens then wait until its scout has found one
//! reading, and are read again along that reading's trail.

use super::alloc::vec::Vec;
use super::lex::kind::INVALID;
use super::lex::token::{RawToken, Sight};
use super::recorder::Recorder;
use super::resume::Resume;
use super::slot::Slot;
use super::tables::code::Op;
use super::tables::guesses::Guesses;
use super::tables::machine::{Event, Halt, Machine};
use super::tables::shortest::Shortest;
use super::window::Window;

enum Waiting {
    Token(Slot),
    Junk(Vec<RawToken>),
}

pub(crate) struct Follower<'a, 'b> {
    /// Stands before the window's first token.
    pub(crate) machine: Machine<'a>,
    pub(crate) recorder: Option<Recorder<'b>>,
    waiting: Vec<Waiting>,
}

impl<'a, 'b> Follower<'a, 'b> {
    pub(crate) fn new(machine: Machine<'a>, recorder: Option<Recorder<'b>>) -> Self {
        Self { machine, recorder, waiting: Vec::new() }
    }

    /// Takes the token at `at`, which a fork has taken before. It looks at no token from `known` on.
    #[inline]
    pub(crate) fn take(
        &mut self,
        window: &mut Window<'_>,
        at: usize,
        known: usize,
        guesses: &mut Guesses,
    ) {
        let Self { machine, recorder, waiting } = self;
        let (next, sight) = (window.slot(at).real.span().start, window.sight(at));
        if machine.is_decided() && sight.tie == 0 {
            let peek = |machine: &Machine<'_>, ahead| {
                (at + ahead < known).then(|| window.see(machine, at, ahead))
            };
            let kind = machine.shift(peek, guesses, 0, observer(recorder, next));
            if kind != Err(Halt::Fork) {
                return record(recorder, window.slot(at), kind);
            }
        }
        waiting.push(Waiting::Token(*window.slot(at)));
        let is_settled = machine.scout.map(|scout| scout.read(machine, sight));
        debug_assert!(matches!(is_settled, Some(Ok(_))), "the scout is blocked where it was not");
        if is_settled != Some(Ok(false)) {
            self.settle();
        }
    }

    /// How many callers the rule has that took the last token.
    pub(crate) fn depth(&self) -> usize {
        let Machine { scout, readings, .. } = &self.machine;
        scout.and_then(|scout| scout.depth(readings)).unwrap_or(self.machine.depth())
    }

    /// Goes by the first of the readings that are left.
    pub(crate) fn settle(&mut self) {
        let Self { machine, recorder, waiting } = self;
        let Some(scout) = machine.scout else { return };
        let mut guesses = Guesses::default();
        guesses.trail = scout.settle(machine);
        // The scout has seen to the limit.
        let max_depth = machine.max_depth.replace(usize::MAX);
        for next in waiting.drain(..) {
            match next {
                Waiting::Junk(junk) => recorder.iter_mut().for_each(|it| it.junk.extend(&junk)),
                Waiting::Token(slot) => {
                    let tied = (slot.sight.tie != 0).then(|| guesses.trail.pop()).flatten();
                    let sight =
                        tied.map_or(slot.sight, |it| Sight { kind: it.picked, ..slot.sight });
                    let next = slot.real.span().start;
                    let kind = shift_to(machine, sight, &mut guesses, 0, observer(recorder, next));
                    record(recorder, &slot, kind);
                }
            }
        }
        machine.max_depth = max_depth;
    }

    /// Puts tokens that recovery has taken out into the tree.
    pub(crate) fn set_aside(&mut self, junk: Vec<RawToken>) {
        match &mut self.recorder {
            Some(recorder) if self.waiting.is_empty() => recorder.junk.extend(junk),
            Some(_) => self.waiting.push(Waiting::Junk(junk)),
            None => {}
        }
    }

    /// If nothing has been read yet, begins the start rule before the token at offset `next`.
    pub(crate) fn enter_start_rule(&mut self, next: usize) {
        self.machine.enter_start_rule(observer(&mut self.recorder, next));
    }

    /// Ends the rules that cannot go on, puts `marker` into the tree, and ends all others around it.
    pub(crate) fn finish_around(&mut self, marker: &Slot, shortest: &Shortest) {
        let (Self { machine, recorder: Some(recorder), .. }, span) = (self, marker.real.span())
        else {
            return;
        };
        loop {
            let op = machine.tables.code[machine.top.address as usize];
            match op {
                Op::Return => machine.unwind(machine.depth().saturating_sub(1)),
                Op::Jump(target) => machine.top.address = target,
                Op::Close(_) | Op::Wrap(..) | Op::Defer(_) => machine.top.address += 1,
                _ => break,
            }
            recorder.observe(Event::Op(op), span.start);
        }
        recorder.token(marker, INVALID);
        for depth in (1..=machine.depth()).rev() {
            recorder.finish(machine.tables, shortest, machine.frame(depth).address, span.end);
        }
    }

    /// Ends the rules inside `resume`, and goes on there with the token at offset `next`.
    pub(crate) fn resume(&mut self, resume: Resume, shortest: &Shortest, next: usize) {
        let Self { machine, recorder, .. } = self;
        recorder.iter_mut().for_each(|it| it.owes_error_node = it.junk.is_empty());
        while machine.depth() > resume.depth {
            // No rule has a use for an invalid token, so a rule that ends on one was complete.
            let (depth, guesses) = (machine.depth(), &mut Guesses::default());
            let halt =
                shift_to(machine, Sight::of(INVALID), guesses, depth, observer(recorder, next));
            if let Some(recorder) = recorder.as_mut().filter(|_| halt != Err(Halt::Returned)) {
                recorder.missing(next);
                // A rule that has only just been entered has chosen no alternative.
                (depth..machine.depth()).for_each(|_| recorder.leave(next));
                match machine.frame(depth).address {
                    address if recorder.has_taken_token() => {
                        recorder.finish(machine.tables, shortest, address, next)
                    }
                    _ => recorder.leave(next),
                }
            }
            machine.unwind(depth - 1);
        }
        let skips_parts =
            core::mem::replace(&mut machine.top.address, resume.address) != resume.address;
        // A guard can fail where nothing is missing and nothing is too much.
        if let Some(recorder) = recorder.as_mut().filter(|it| skips_parts || it.owes_error_node) {
            recorder.missing(next);
            recorder.forget_notes();
        }
    }
}

/// [`Machine::shift`] where every token ahead looks like `sight`. Its rare callers share one copy.
#[inline(never)]
fn shift_to(
    machine: &mut Machine<'_>,
    sight: Sight,
    guesses: &mut Guesses,
    floor: usize,
    observe: impl FnMut(Event),
) -> Result<u16, Halt> {
    machine.shift(|_, _| Some(sight), guesses, floor, observe)
}

#[inline]
fn record(recorder: &mut Option<Recorder<'_>>, slot: &Slot, kind: Result<u16, Halt>) {
    debug_assert!(kind.is_ok(), "the machine is blocked where its fork was not");
    if let Some(recorder) = recorder {
        recorder.token(slot, kind.unwrap_or(slot.sight.kind));
    }
}

/// Passes what the machine does before the token at `next` to the recorder, if there is one.
fn observer<'a, 'b>(
    recorder: &'a mut Option<Recorder<'b>>,
    next: usize,
) -> impl FnMut(Event) + use<'a, 'b> {
    move |event| recorder.iter_mut().for_each(|recorder| recorder.observe(event, next))
}
