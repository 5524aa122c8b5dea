//! Runs the tables one token at a time, on an explicit stack that is cheap to fork.

use super::allow::Places;
use super::code::{Op, Tables};
use super::guesses::Guesses;
use super::lex::info::Power;
use super::lex::token::Sight;
use super::scout::Readings;
use super::stack::Stack;
use super::undecided::Scouting;

/// A place in a rule that is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) address: u32,
    /// The non-associative levels that wait for an operand.
    pub(crate) nonassoc: u64,
}

impl Frame {
    pub(crate) fn at(address: u32) -> Self {
        Self { address, nonassoc: 0 }
    }
}

/// What happens on the way to a token.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Op(Op),
    Operator(Power),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The token cannot stand here.
    Blocked,
    TooDeep,
    TooMuchWork,
    /// It stands at a fork, and has no trail to follow.
    Fork,
    /// The stack fell under the floor that was set.
    Returned,
}

/// The rules that are open, but for the innermost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Callers<'a> {
    /// Where each goes on.
    pub(crate) frames: Stack<'a, Frame>,
    /// For each, the bits of the steered tokens that can come there.
    pub(crate) follows: Stack<'a, u64>,
}

impl Callers<'_> {
    pub(crate) fn fork(&self) -> Callers<'_> {
        Callers { frames: self.frames.fork(), follows: self.follows.fork() }
    }
}

/// After a [`Halt::Blocked`] it stands at the op that blocked.
#[derive(Clone, Debug)]
pub(crate) struct Machine<'a> {
    pub(crate) tables: &'a Tables<'a>,
    /// `None` if the rules do not steer the lexer.
    pub(crate) places: Option<&'a Places<'a>>,
    /// How many callers there may be. Without a limit, `%nonassoc` is not enforced either.
    pub(crate) max_depth: Option<usize>,
    pub(crate) top: Frame,
    pub(crate) callers: Callers<'a>,
    /// `None` if the tables have no forks.
    pub(crate) scout: Option<&'a dyn Scouting>,
    /// None unless it is undecided. `top` and `callers` then stay where the readings set out.
    pub(crate) readings: Readings,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        tables: &'a Tables<'a>,
        places: Option<&'a Places<'a>>,
        address: u32,
        max_depth: usize,
    ) -> Self {
        let (top, callers, readings) =
            (Frame::at(address), Callers::default(), Readings::default());
        Self { tables, places, max_depth: Some(max_depth), top, callers, scout: None, readings }
    }

    /// A copy that costs nothing however deep this machine is, as long as this one is no fork.
    pub(crate) fn fork(&self) -> Machine<'_> {
        Machine { callers: self.callers.fork(), readings: self.readings.clone(), ..*self }
    }

    /// Makes it stand where `other` does, in the memory that it has.
    #[inline]
    pub(crate) fn reset_to(&mut self, other: &Self) {
        self.top = other.top;
        self.callers.frames.reset_to(&other.callers.frames);
        if self.places.is_some() {
            self.callers.follows.reset_to(&other.callers.follows);
        }
    }

    /// A fork that goes by the rules alone. It needs only what rule functions know of their state.
    pub(crate) fn unlimited(&self) -> Machine<'_> {
        Machine { max_depth: None, ..self.fork() }
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.readings.all.is_empty()
    }

    pub(crate) fn depth(&self) -> usize {
        self.callers.frames.len()
    }

    /// The frame that is on top when `depth` callers are left.
    pub(crate) fn frame(&self, depth: usize) -> Frame {
        self.callers.frames.get(depth).unwrap_or(self.top)
    }

    #[inline]
    pub(crate) fn unwind(&mut self, depth: usize) {
        self.top = self.frame(depth);
        self.callers.frames.truncate(depth);
        if let Some(places) = self.places {
            self.callers.follows.truncate(depth * places.at(0).words());
        }
    }

    /// Whether two forks of one machine will do the same from here on.
    pub(crate) fn same_state(&self, other: &Self) -> bool {
        (self.top == other.top || !self.is_decided())
            && self.callers.frames.is_twin_of(&other.callers.frames)
            && self.scout.is_none_or(|scout| scout.are_alike(&self.readings, &other.readings))
    }

    /// Runs until it has taken the next token, and gives the kind that it took it as. `peek` gives
    /// the token so far ahead. Where it does not know one, the machine follows `guesses`.
    #[inline]
    pub(crate) fn shift(
        &mut self,
        mut peek: impl FnMut(&Self, usize) -> Option<Sight>,
        guesses: &mut Guesses,
        floor: usize,
        mut observe: impl FnMut(Event),
    ) -> Result<u16, Halt> {
        let tables = self.tables;
        let token = peek(self, 0).ok_or(Halt::Blocked)?;
        let info = tables.token(token.kind);
        let mut peek = |machine: &Self, ahead: u8| match ahead {
            0 => Some(token),
            _ => peek(machine, usize::from(ahead)),
        };
        loop {
            let op = tables.code[self.top.address as usize];
            let mut next = self.top.address + 1;
            match op {
                Op::Expect(kind) if kind == token.kind || info.soft == Some(kind) => {
                    self.top.address = next;
                    return Ok(kind);
                }
                Op::Expect(_) | Op::Fail => return Err(Halt::Blocked),
                Op::Call(_) if self.is_full() => return Err(Halt::TooDeep),
                Op::Call(address) => {
                    self.call();
                    next = address;
                }
                Op::Return => {
                    self.unwind(self.depth().saturating_sub(1));
                    next = self.top.address;
                }
                Op::Jump(address) => next = address,
                Op::Switch(ahead, first, count) => {
                    next = match peek(self, ahead) {
                        Some(seen) => tables.edge(first, count, seen.kind).unwrap_or(next),
                        None => guesses.pick(tables, self.top.address),
                    };
                }
                Op::Gap(ahead, bits, target) => {
                    if peek(self, ahead).is_some_and(|seen| seen.gap & bits != 0) {
                        next = target;
                    }
                }
                Op::Fork(first, count) => {
                    let choice = guesses.trail.pop().ok_or(Halt::Fork)?;
                    next = tables.edges(first, count)[usize::from(choice.rank)].1;
                }
                Op::Prefix | Op::Infix | Op::Postfix | Op::Operator(_) => {
                    let power = op.power(info).unwrap_or(Power::END);
                    if !power.admit(&mut self.top.nonassoc) && self.max_depth.is_some() {
                        return Err(Halt::Blocked);
                    }
                    observe(Event::Operator(power));
                }
                Op::Label(_) | Op::Open(_) | Op::Mark | Op::Note(_) => {}
                Op::Close(_) | Op::Wrap(..) | Op::Defer(_) => {}
            }
            self.top.address = next;
            observe(Event::Op(op));
            if op == Op::Return && self.depth() < floor {
                return Err(Halt::Returned);
            }
        }
    }

    /// If nothing has been read yet, begins the start rule and its node.
    pub(crate) fn enter_start_rule(&mut self, mut observe: impl FnMut(Event)) {
        let code = self.tables.code;
        let call @ Op::Call(mut address) = code[self.top.address as usize] else { return };
        if self.depth() > 0 || self.is_full() {
            return;
        }
        self.call();
        observe(Event::Op(call));
        while let op @ (Op::Label(_) | Op::Open(_) | Op::Mark) = code[address as usize] {
            observe(Event::Op(op));
            address += 1;
        }
        self.top.address = address;
    }

    /// [`Self::shift`] where every token is known and nothing is built.
    #[inline]
    pub(crate) fn advance(
        &mut self,
        mut peek: impl FnMut(&Self, usize) -> Sight,
    ) -> Result<u16, Halt> {
        if let Some(scout) = self.scout {
            let token = peek(self, 0);
            return scout.advance(self, token);
        }
        self.shift(|machine, ahead| Some(peek(machine, ahead)), &mut Guesses::default(), 0, |_| {})
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.max_depth.is_some_and(|limit| self.depth() >= limit)
    }

    /// Makes the innermost rule, which stands at a call, a caller.
    #[inline]
    fn call(&mut self) {
        self.push_caller(Frame { address: self.top.address + 1, ..self.top });
        self.top.nonassoc = 0;
    }

    #[inline]
    pub(crate) fn push_caller(&mut self, frame: Frame) {
        self.callers.frames.push(frame);
        if let Some(places) = self.places {
            places.at(frame.address).pass_down(&mut self.callers.follows);
        }
    }
}
