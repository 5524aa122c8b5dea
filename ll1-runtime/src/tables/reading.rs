//! The ways in which a machine can read some tokens, whatever follows them.

use super::code::Op;
use super::guesses::Guesses;
use super::lex::token::Sight;
use super::machine::{Event, Machine};

/// How many ways through unknown lookahead are tried before a prefix counts as impossible.
const MAX_GUESSES: usize = 4096;

/// Tries many ways to go on from one machine.
pub(crate) struct Prober<'a> {
    start: Machine<'a>,
    /// Is put back to `start` for each try, which saves an allocation.
    machine: Machine<'a>,
}

impl Machine<'_> {
    pub(crate) fn prober(&self) -> Prober<'_> {
        Prober { start: self.fork(), machine: self.fork() }
    }

    /// [`Prober::read_prefix`], once.
    pub(crate) fn read_prefix(&self, tokens: &[Sight], exact: bool) -> Option<Passage> {
        self.prober().read_prefix(tokens, exact)
    }
}

impl Prober<'_> {
    /// Finds a way to read `tokens`. With `exact`, the last one may not be a soft keyword that is
    /// read as a name.
    pub(crate) fn read_prefix(&mut self, tokens: &[Sight], exact: bool) -> Option<Passage> {
        // With a scout nothing looks ahead, so there is one token at most.
        if let (Some(scout), &[token]) = (self.start.scout, tokens) {
            let last = scout.try_token(&self.start, token, exact)?;
            return Some(Passage { guesses: Guesses::default(), last });
        }
        self.find_reading(tokens, exact, &mut |_| true)
    }

    /// The first way to read `tokens` after which the machine `is_wanted`.
    pub(crate) fn find_reading(
        &mut self,
        tokens: &[Sight],
        exact: bool,
        is_wanted: &mut dyn FnMut(&Machine<'_>) -> bool,
    ) -> Option<Passage> {
        let (Self { start, machine }, mut guesses) = (self, Guesses::default());
        for _ in 0..MAX_GUESSES {
            machine.reset_to(start);
            let mut last = LastShift::default();
            let is_read = (0..tokens.len()).all(|at| {
                last = LastShift::default();
                let peek = |_: &Machine<'_>, ahead| tokens.get(at + ahead).copied();
                let kind = machine.shift(peek, &mut guesses, 0, |event| last.observe(event));
                kind.is_ok_and(|kind| !exact || at + 1 < tokens.len() || kind == tokens[at].kind)
            });
            if is_read && is_wanted(machine) {
                guesses.rewind();
                return Some(Passage { guesses, last });
            }
            guesses.next_combination()?;
        }
        None
    }
}

/// One way to read some tokens.
pub(crate) struct Passage {
    pub(crate) guesses: Guesses,
    pub(crate) last: LastShift,
}

/// What happened between the last token of a [`Passage`] and the one before.
#[derive(Clone, Copy, Default)]
pub(crate) struct LastShift {
    depth: isize,
    /// How many of the rules that were open had to end first.
    pub(crate) closed: isize,
    /// The outermost rule with a display name that begins with the token, and its depth.
    pub(crate) label: Option<(u16, isize)>,
    pub(crate) is_infix: bool,
}

impl LastShift {
    pub(crate) fn observe(&mut self, event: Event) {
        match event {
            Event::Op(Op::Call(_)) => self.depth += 1,
            Event::Op(Op::Return) => {
                self.depth -= 1;
                self.closed = self.closed.max(-self.depth);
                self.label = self.label.filter(|label| label.1 <= self.depth);
            }
            Event::Op(Op::Label(label)) => self.label = self.label.or(Some((label, self.depth))),
            Event::Op(Op::Operator(power)) => self.is_infix |= power.yields_to != u8::MAX,
            Event::Op(Op::Infix) => self.is_infix = true,
            _ => {}
        }
    }
}
