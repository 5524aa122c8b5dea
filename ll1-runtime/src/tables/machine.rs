//! Runs the tables one token at a time, on an explicit stack that is cheap to fork.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::code::{Op, Tables};
use super::lex::info::Power;

/// How many ways through unknown lookahead are tried before a prefix counts as impossible.
const MAX_GUESSES: usize = 4096;

/// A place in a rule that is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) address: u32,
    nonassoc: u64,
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
    /// The stack fell under the floor that was set.
    Returned,
}

/// After a [`Halt::Blocked`] it stands at the op that blocked.
#[derive(Clone, Debug)]
pub(crate) struct Machine<'a> {
    pub(crate) tables: &'a Tables<'a>,
    max_depth: usize,
    pub(crate) top: Frame,
    /// The callers: first those still shared with the machine that this one was forked from.
    shared: &'a [Frame],
    own: Vec<Frame>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(tables: &'a Tables<'a>, address: u32, max_depth: usize) -> Self {
        let top = Frame { address, nonassoc: 0 };
        Self { tables, max_depth, top, shared: &[], own: Vec::new() }
    }

    /// A copy that costs nothing however deep this machine is, as long as this one is no fork.
    pub(crate) fn fork(&self) -> Machine<'_> {
        if self.shared.is_empty() {
            Machine { shared: &self.own, own: Vec::new(), ..*self }
        } else {
            self.clone()
        }
    }

    pub(crate) fn depth(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    /// The frame that is on top when `depth` callers are left.
    pub(crate) fn frame(&self, depth: usize) -> Frame {
        let own = || self.own.get(depth - self.shared.len());
        *self.shared.get(depth).or_else(own).unwrap_or(&self.top)
    }

    /// Leaves the innermost rule, finished or not.
    pub(crate) fn pop(&mut self) {
        self.unwind(self.depth().saturating_sub(1));
    }

    pub(crate) fn unwind(&mut self, depth: usize) {
        self.top = self.frame(depth);
        self.own.truncate(depth.saturating_sub(self.shared.len()));
        self.shared = &self.shared[..depth.min(self.shared.len())];
    }

    /// Whether two forks of one machine will do the same from here on.
    pub(crate) fn same_state(&self, other: &Self) -> bool {
        let mut unshared = self.shared.len().min(other.shared.len())..self.depth();
        self.top == other.top
            && self.depth() == other.depth()
            && unshared.all(|depth| self.frame(depth) == other.frame(depth))
    }

    /// Runs until it has taken the token `peek(0)`, and gives the kind that it took it as.
    /// Where a decision needs a token that `peek` does not know, it follows `guesses`.
    #[inline]
    pub(crate) fn shift(
        &mut self,
        peek: impl Fn(usize) -> Option<u16>,
        guesses: &mut Guesses,
        floor: usize,
        mut observe: impl FnMut(Event),
    ) -> Result<u16, Halt> {
        let tables = self.tables;
        let token = peek(0).ok_or(Halt::Blocked)?;
        let info = tables.token(token);
        loop {
            let op = tables.code[self.top.address as usize];
            let mut next = self.top.address + 1;
            match op {
                Op::Expect(kind) if kind == token || info.soft == Some(kind) => {
                    self.top.address = next;
                    return Ok(kind);
                }
                Op::Expect(_) | Op::Fail => return Err(Halt::Blocked),
                Op::Call(_) if self.depth() >= self.max_depth => return Err(Halt::TooDeep),
                Op::Call(address) => {
                    self.own.push(Frame { address: next, ..self.top });
                    (next, self.top.nonassoc) = (address, 0);
                }
                Op::Return => {
                    self.pop();
                    next = self.top.address;
                }
                Op::Jump(address) => next = address,
                Op::Switch(ahead, first, count) => {
                    let edges = tables.edges(first, count);
                    next = match peek(usize::from(ahead)) {
                        Some(kind) => edges
                            .binary_search_by_key(&kind, |edge| edge.0)
                            .map_or(next, |found| edges[found].1),
                        None => guesses.pick(&branches(tables, self.top.address)),
                    };
                }
                Op::Prefix | Op::Infix | Op::Postfix => {
                    let power = match op {
                        Op::Prefix => info.prefix,
                        Op::Infix => info.infix,
                        _ => info.postfix,
                    };
                    if !power.admit(&mut self.top.nonassoc) {
                        return Err(Halt::Blocked);
                    }
                    observe(Event::Operator(power));
                }
                Op::Label(_) | Op::Open(_) | Op::Mark | Op::Close(_) | Op::Defer(_) => {}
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
        if self.depth() > 0 || self.max_depth == 0 {
            return;
        }
        self.own.push(Frame { address: self.top.address + 1, nonassoc: 0 });
        observe(Event::Op(call));
        while let op @ (Op::Label(_) | Op::Open(_) | Op::Mark) = code[address as usize] {
            observe(Event::Op(op));
            address += 1;
        }
        self.top.address = address;
    }

    /// [`Self::shift`] where every token is known and nothing is built.
    #[inline]
    pub(crate) fn advance(&mut self, peek: impl Fn(usize) -> u16) -> Result<u16, Halt> {
        self.shift(|ahead| Some(peek(ahead)), &mut Guesses::default(), 0, |_| {})
    }

    /// Finds a way to read `tokens`, whatever follows them. With `exact`, the last one may not be
    /// a contextual keyword that is read as a name.
    pub(crate) fn read_prefix(&self, tokens: &[u16], exact: bool) -> Option<Reading> {
        let mut guesses = Guesses::default();
        for _ in 0..MAX_GUESSES {
            let mut machine = self.fork();
            let mut last = LastShift::default();
            let is_read = (0..tokens.len()).all(|at| {
                last = LastShift::default();
                let peek = |ahead| tokens.get(at + ahead).copied();
                let kind = machine.shift(peek, &mut guesses, 0, |event| last.observe(event));
                kind.is_ok_and(|kind| !exact || at + 1 < tokens.len() || kind == tokens[at])
            });
            if is_read {
                guesses.used = 0;
                return Some(Reading { guesses, last });
            }
            guesses.next_combination()?;
        }
        None
    }
}

/// One way to read some tokens.
pub(crate) struct Reading {
    pub(crate) guesses: Guesses,
    pub(crate) last: LastShift,
}

/// What happened between the last token of a [`Reading`] and the one before.
#[derive(Default)]
pub(crate) struct LastShift {
    depth: isize,
    /// How many of the rules that were open had to end first.
    pub(crate) closed: isize,
    /// The outermost rule with a display name that begins with the token, and its depth.
    pub(crate) label: Option<(u16, isize)>,
    pub(crate) is_infix: bool,
}

impl LastShift {
    fn observe(&mut self, event: Event) {
        match event {
            Event::Op(Op::Call(_)) => self.depth += 1,
            Event::Op(Op::Return) => {
                self.depth -= 1;
                self.closed = self.closed.max(-self.depth);
                self.label = self.label.filter(|label| label.1 <= self.depth);
            }
            Event::Op(Op::Label(label)) => self.label = self.label.or(Some((label, self.depth))),
            Event::Op(Op::Infix) => self.is_infix = true,
            _ => {}
        }
    }
}

/// The branches taken where lookahead ran out, counted through like the wheels of an odometer.
#[derive(Default)]
pub(crate) struct Guesses {
    /// Which branch, and out of how many.
    wheels: Vec<(usize, usize)>,
    used: usize,
}

impl Guesses {
    fn pick(&mut self, branches: &[u32]) -> u32 {
        if self.used == self.wheels.len() {
            self.wheels.push((0, branches.len()));
        }
        self.used += 1;
        branches[self.wheels[self.used - 1].0.min(branches.len() - 1)]
    }

    fn next_combination(&mut self) -> Option<()> {
        self.used = 0;
        let turning = self.wheels.iter().rposition(|wheel| wheel.0 + 1 < wheel.1)?;
        self.wheels.truncate(turning + 1);
        self.wheels[turning].0 += 1;
        Some(())
    }
}

/// Every address at which the look-ahead that starts at `address` can end.
fn branches(tables: &Tables<'_>, address: u32) -> Vec<u32> {
    let mut found = vec![address];
    let mut index = 0;
    while let Some(&next) = found.get(index) {
        index += 1;
        if let Op::Switch(1.., first, count) = tables.code[next as usize] {
            for target in tables.edges(first, count).iter().map(|edge| edge.1).chain([next + 1]) {
                if !found.contains(&target) {
                    found.push(target);
                }
            }
        }
    }
    found.retain(|&next| !matches!(tables.code[next as usize], Op::Switch(1.., ..)));
    found
}
