//! The ways in which a machine can read some tokens, whatever follows them.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::code::Op;
use super::guesses::Guesses;
use super::lex::kind::{EOF, INVALID};
use super::lex::token::Sight;
use super::machine::{Event, Frame, Machine};

/// How many ways through unknown lookahead are tried before a prefix counts as impossible.
const MAX_GUESSES: usize = 4096;
/// [`Machine::stacks_after`] gives so many readings at most, and so many addresses of each.
const MAX_STACKS: usize = 3;
const MAX_ADDRESSES: usize = 128;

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

    /// Where it will next decide or take something, and its depth. Tokens that lead one machine to
    /// the same place, as most operators do, are alike to the rules.
    fn place(&self) -> (Frame, usize) {
        (Frame { address: self.tables.past_node_ends(self.top.address), ..self.top }, self.depth())
    }

    /// [`Prober::read_prefix`], once.
    pub(crate) fn read_prefix(&self, tokens: &[Sight], exact: bool) -> Option<Passage> {
        self.prober().read_prefix(tokens, exact)
    }

    /// Where the first few readings stand after `tokens`, each as the addresses of its open rules,
    /// innermost first.
    pub(crate) fn stacks_after(&self, tokens: &[Sight]) -> Vec<Vec<u32>> {
        let mut stacks = Vec::new();
        let mut add = |machine: &Machine<'_>, own: Vec<u32>, older: usize| {
            let older = (0..older).rev().map(|depth| machine.frame(depth).address);
            let stack = Vec::from_iter(own.into_iter().chain(older).take(MAX_ADDRESSES));
            stacks.extend((!stacks.contains(&stack)).then_some(stack));
            stacks.len() == MAX_STACKS
        };
        let Some(scout) = self.scout else {
            let add = &mut |it: &Machine<'_>| add(it, Vec::new(), it.depth() + 1);
            self.prober().find_reading(tokens, false, add);
            return stacks;
        };
        let mut machine = self.fork();
        if !tokens.iter().all(|&token| scout.advance(&mut machine, token).is_ok()) {
            return stacks;
        }
        if machine.is_decided() {
            add(&machine, Vec::new(), machine.depth() + 1);
        }
        for &reading in machine.readings.all.iter().take(MAX_STACKS) {
            let (older, callers) = scout.stack(reading);
            let own = [reading.frame].into_iter().chain(callers).map(|frame| frame.address);
            add(&machine, own.collect(), older);
        }
        stacks
    }
}

impl Prober<'_> {
    /// Finds a way to read `tokens`. With `exact`, the last one may not be a soft keyword that is
    /// read as a name.
    pub(crate) fn read_prefix(&mut self, tokens: &[Sight], exact: bool) -> Option<Passage> {
        // With a scout nothing looks ahead, so there is one token at most.
        if let (Some(scout), &[token]) = (self.start.scout, tokens) {
            let last = scout.try_token(&self.start, token, exact)?;
            return Some(Passage { guesses: Guesses::default(), last, place: None });
        }
        self.find_reading(tokens, exact, &mut |_| true)
    }

    /// Every token that can be read as itself after `prefix`, with this gap before it.
    pub(crate) fn next_tokens(&mut self, prefix: &[Sight], gap: u8) -> Vec<(u16, Passage)> {
        let tables = self.start.tables;
        let mut tokens = [prefix, &[Sight::after(gap, INVALID)]].concat();
        let is_named = self.named_on_the_way(&tokens);
        let is_worth_trying = |&kind: &u16| {
            let kinds = [Some(kind), tables.token(kind).soft];
            is_named
                .as_ref()
                .is_none_or(|named| kinds.iter().flatten().any(|&it| named[usize::from(it)]))
        };
        let read = |kind| {
            tokens[prefix.len()].kind = kind;
            self.read_prefix(&tokens, true).map(|passage| (kind, passage))
        };
        tables.declared_tokens().chain([EOF]).filter(is_worth_trying).filter_map(read).collect()
    }

    /// For each kind, whether an op names it on some way to where the last of `tokens`, which is
    /// invalid, is refused. Any other kind would go the same ways. `None` if that cannot be told.
    fn named_on_the_way(&mut self, tokens: &[Sight]) -> Option<Vec<bool>> {
        let (Self { start, machine }, mut guesses) = (self, Guesses::default());
        let tables = start.scout.is_none().then_some(start.tables)?;
        let mut is_named = vec![false; tables.tokens.len()];
        let mut note = |op| match op {
            Op::Expect(kind) => is_named[usize::from(kind)] = true,
            Op::Switch(_, first, count) => {
                tables
                    .edges(first, count)
                    .iter()
                    .for_each(|edge| is_named[usize::from(edge.0)] = true);
            }
            _ => {}
        };
        for _ in 0..MAX_GUESSES {
            machine.reset_to(start);
            let _ = (0..tokens.len()).try_for_each(|at| {
                let peek = |_: &Machine<'_>, ahead| tokens.get(at + ahead).copied();
                let observe = |event| {
                    if let Event::Op(op) = event {
                        note(op)
                    }
                };
                machine.shift(peek, &mut guesses, 0, observe).map(drop)
            });
            note(tables.code[machine.top.address as usize]);
            if guesses.next_combination().is_none() {
                return Some(is_named);
            }
        }
        None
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
                let place = guesses.is_empty().then(|| machine.place());
                guesses.rewind();
                return Some(Passage { guesses, last, place });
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
    /// [`Machine::place`] after them, if that is sure.
    pub(crate) place: Option<(Frame, usize)>,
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
