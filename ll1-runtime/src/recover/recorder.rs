//! Turns what the machine does, and what recovery does to it, into a tree.

use super::alloc::vec::Vec;
use super::lex::kind::{EOF, ERROR_NODE};
use super::lex::token::RawToken;
use super::slot::{Invention, Slot};
use super::tables::code::{Op, Tables};
use super::tables::machine::Event;
use super::tables::shortest::Shortest;
use super::tree::builder::Builder;
use super::tree::sink::{Mark, Sink};
use super::tree::store::invented;

/// What a rule function keeps in its local variables.
#[derive(Clone, Copy, Default)]
struct Call {
    node: Mark,
    /// The kind of an open node, should it be abandoned.
    kind: u16,
    base: usize,
    /// How many notes belong to its callers.
    notes: usize,
    /// How many tokens were read before it.
    tokens: usize,
    level: u8,
}

pub(crate) struct Recorder<'a> {
    pub(crate) builder: &'a mut Builder,
    tokens: usize,
    top: Call,
    callers: Vec<Call>,
    /// Where the nodes begin that [`Op::Wrap`] ends, each under its number.
    notes: Vec<(u16, Mark)>,
    /// Tokens that recovery took out. They wait until the nodes before them have closed, so that
    /// a healthy neighbour stays healthy.
    pub(crate) junk: Vec<RawToken>,
    /// Whether the latest error has yet to leave a trace in the tree.
    pub(crate) owes_error_node: bool,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(builder: &'a mut Builder) -> Self {
        let (top, callers, notes, junk) = Default::default();
        Self { builder, tokens: 0, top, callers, notes, junk, owes_error_node: false }
    }

    /// `next` is the offset of the token that the machine is about to read.
    #[inline(always)]
    pub(crate) fn observe(&mut self, event: Event, next: usize) {
        if !matches!(event, Event::Op(Op::Switch(..) | Op::Jump(_) | Op::Label(_) | Op::Gap(..))) {
            self.build(event, next);
        }
    }

    fn build(&mut self, event: Event, next: usize) {
        // The root has to be opened before anything can go into it.
        let opens_root = || self.builder.is_empty() && matches!(event, Event::Op(Op::Open(_)));
        let begins_node = matches!(event, Event::Op(Op::Open(_) | Op::Mark | Op::Note(_)));
        if !self.junk.is_empty() && begins_node && !opens_root() {
            self.missing(next);
        }
        let here = self.here(next);
        let Self { builder, top, notes, .. } = self;
        match event {
            Event::Op(Op::Call(_)) => {
                let call = Call {
                    base: builder.deferred(),
                    notes: notes.len(),
                    tokens: self.tokens,
                    ..Call::default()
                };
                self.callers.push(core::mem::replace(top, call));
            }
            Event::Op(Op::Return) => self.leave(next),
            Event::Op(Op::Open(kind)) => (top.node, top.kind) = (builder.open(here), kind),
            Event::Op(Op::Mark) => top.node = builder.mark(),
            Event::Op(Op::Close(kind)) => builder.close(&mut top.node, kind, here),
            Event::Op(Op::Note(number)) => {
                let earlier = notes[top.notes..].iter().position(|note| note.0 == number);
                notes.truncate(earlier.map_or(notes.len(), |index| top.notes + index));
                notes.push((number, builder.mark()));
            }
            Event::Op(Op::Wrap(number, kind)) => {
                // Later notes lie inside the node, and an edit may have skipped this one.
                let index = notes[top.notes..].iter().position(|note| note.0 == number);
                let mut mark = index.map_or(builder.mark(), |index| notes[top.notes + index].1);
                notes.truncate(index.map_or(notes.len(), |index| top.notes + index + 1));
                builder.close(&mut mark, kind, here);
            }
            Event::Op(Op::Defer(kind)) => {
                builder.defer(top.node, kind, top.level);
                top.node.reserved = false;
            }
            Event::Operator(power) => {
                top.level = power.level;
                builder.reduce(top.base, power.yields_to, &mut top.node, here);
            }
            Event::Op(_) => {}
        }
    }

    /// The machine has read `slot` as a token of this kind.
    pub(crate) fn token(&mut self, slot: &Slot, kind: u16) {
        self.flush_junk();
        self.tokens += 1;
        let span = slot.real.span();
        match slot.invention {
            None if kind == EOF => {}
            None => self.builder.token(kind, span.start, span.end),
            Some(Invention::Inserted) => self.error_node(&[], span.start, kind),
            Some(Invention::Replaced) => self.error_node(&[slot.real], span.start, kind),
        }
    }

    /// Something that the current node needs is not there.
    pub(crate) fn missing(&mut self, next: usize) {
        let here = self.here(next);
        let junk = core::mem::take(&mut self.junk);
        self.error_node(&junk, here, EOF);
    }

    /// Whether the innermost rule has got as far as a token.
    pub(crate) fn has_taken_token(&self) -> bool {
        self.tokens > self.top.tokens
    }

    /// Ends the innermost rule, which stands at `address`, as the fewest tokens would. Its nodes
    /// then get their kinds.
    pub(crate) fn finish(
        &mut self,
        tables: &Tables<'_>,
        shortest: &Shortest,
        address: u32,
        next: usize,
    ) {
        let ends_node = |op: &Op| matches!(op, Op::Close(_) | Op::Wrap(..) | Op::Defer(_));
        let ops =
            shortest.ops(tables, address).take_while(|op| !matches!(op, Op::Open(_) | Op::Mark));
        for op in ops.filter(ends_node) {
            self.observe(Event::Op(op), next);
            if matches!(op, Op::Defer(_)) {
                break;
            }
        }
        self.leave(next);
    }

    /// Ends the innermost rule, finished or not.
    pub(crate) fn leave(&mut self, next: usize) {
        let here = self.here(next);
        let Call { mut node, kind, base, .. } = self.top;
        if node.reserved {
            self.builder.close(&mut node, kind, here);
        }
        self.builder.reduce(base, 0, &mut node, here);
        self.forget_notes();
        self.top = self.callers.pop().unwrap_or_default();
    }

    /// The innermost rule goes on elsewhere, so its notes may be stale.
    pub(crate) fn forget_notes(&mut self) {
        self.notes.truncate(self.top.notes);
    }

    fn here(&self, next: usize) -> usize {
        self.junk.first().map_or(next, |token| token.span().start)
    }

    fn flush_junk(&mut self) {
        if !self.junk.is_empty() {
            self.missing(0);
        }
    }

    /// `stands_for` is the kind of token that it was read as, or else the end of input.
    fn error_node(&mut self, tokens: &[RawToken], here: usize, stands_for: u16) {
        self.owes_error_node = false;
        let mut node = self.builder.open(here);
        for token in tokens {
            self.builder.token(token.kind, token.span().start, token.span().end);
        }
        let kind = if stands_for == EOF { ERROR_NODE } else { invented(stands_for) };
        self.builder.close(&mut node, kind, here);
    }
}
