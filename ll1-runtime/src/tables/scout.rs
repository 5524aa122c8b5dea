//! Runs the tables for all readings at once, a token at a time, for `%lookahead *`.
//!
//! At a fork a reading goes every way. Two that come to the same place in the same call have met,
//! and only the one with the preferred choices goes on. When one reading is left, its history has
//! the outcome of every fork on the way, so no stretch of input is scouted twice.

use super::alloc::vec::Vec;
use super::code::{Op, Tables};
use super::graph::{Edge, Graph, NONE, Reading};
use super::history::{Choice, History, TIE};
use super::lex::token::Sight;
use super::machine::{Event, Frame, Halt};
use super::stack::Stack;

/// How many steps a scout may take when it sets out, and how many more for each token that it reads.
const FIRST_STEPS: usize = 1 << 22;
const STEPS_PER_TOKEN: usize = 1 << 12;

/// All the ways to read the tokens since a fork.
#[derive(Clone, Debug, Default)]
pub(crate) struct Readings {
    pub(crate) all: Vec<Reading>,
    /// The index of the next token.
    pub(crate) token: u32,
    steps_left: usize,
}

impl Readings {
    #[inline]
    pub(crate) fn restart(&mut self, reading: Reading, token: u32) {
        self.all.clear();
        self.all.push(reading);
        (self.token, self.steps_left) = (token, FIRST_STEPS);
    }
}

/// What a scout knows of the parser that sent it out.
#[derive(Clone, Copy)]
pub(crate) struct Base<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) frames: &'a Stack<'a, Frame>,
    pub(crate) max_depth: usize,
}

/// Notes what happens to a reading on its way to a token.
pub(crate) trait Trace: Copy + Default {
    /// Whether a soft keyword has to be read as itself.
    const IS_EXACT: bool = false;

    #[inline(always)]
    fn observe(&mut self, _event: Event) {}
}

impl Trace for () {}

/// A place that a reading has passed on the way to the current token.
#[derive(Debug)]
struct Visit {
    frame: Frame,
    kind: u16,
    history: History,
    /// The reading's index among the next ones, if this is where it took the token.
    index: u32,
    earlier: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Scout {
    pub(crate) graph: Graph,
    /// The lists of kinds that [`Sight::tie`] counts.
    ties: Vec<Vec<u16>>,
    /// How many steps all its readings have taken.
    pub(crate) work: usize,
    // The rest holds for one token.
    next: Vec<Reading>,
    visits: Vec<Visit>,
    /// The address of each rule that was called, with its call.
    called: Vec<(u32, u32)>,
    /// The calls that have ended, each with a history.
    ended: Vec<(u32, History)>,
    /// Whether there has been more than one reading. Until then nothing need be noted.
    has_rivals: bool,
    pending: Vec<Reading>,
}

/// The token that readings are on their way to.
#[derive(Clone, Copy)]
struct Goal<'a> {
    base: Base<'a>,
    sight: Sight,
    index: u32,
    /// The value of `Scout::work` at which to give up.
    limit: usize,
}

impl Scout {
    /// The [`Sight::tie`] of a token that can be any of `kinds`, the preferred one first.
    pub(crate) fn tie(&mut self, kinds: &[u16]) -> u16 {
        let known = self.ties.iter().position(|it| it == kinds).unwrap_or(self.ties.len());
        if kinds.len() < 2 || known >= usize::from(u16::MAX) {
            return 0;
        }
        self.ties.extend((known == self.ties.len()).then(|| kinds.to_vec()));
        known as u16 + 1
    }

    /// Moves the readings over one token, or leaves them as they are if none can take it. Gives
    /// the trace of the first that can.
    pub(crate) fn read<T: Trace>(
        &mut self,
        base: Base<'_>,
        readings: &mut Readings,
        sight: Sight,
    ) -> Result<T, Halt> {
        let limit = self.work.saturating_add(readings.steps_left + STEPS_PER_TOKEN);
        let mut goal = Goal { base, sight, index: readings.token, limit };
        let (first_call, tie) = (self.graph.calls.len(), usize::from(sight.tie).checked_sub(1));
        let kinds = tie.map_or(1, |tie| self.ties[tie].len());
        self.next.clear();
        self.visits.clear();
        self.pending.clear();
        self.graph.round += 1;
        self.has_rivals = readings.all.len() > 1 || kinds > 1;
        let mut trace = None;
        for rank in 0..kinds {
            goal.sight.kind = tie.map_or(sight.kind, |tie| self.ties[tie][rank]);
            self.called.clear();
            self.ended.clear();
            for &(mut reading) in &readings.all {
                if tie.is_some() {
                    let (rank, picked) = (rank as u16, goal.sight.kind);
                    let choice = Choice { token: goal.index, address: TIE, rank, picked };
                    reading.history = self.graph.histories.with_choice(reading.history, choice);
                }
                self.follow(&goal, reading, &mut trace)?;
            }
        }
        let trace = trace.ok_or(Halt::Blocked)?;
        for index in first_call..self.graph.calls.len() {
            let Graph { calls, edges, .. } = &mut self.graph;
            if let Some(edge) =
                edges.get(calls[index].edge as usize).filter(|_| !calls[index].is_older)
            {
                calls[index].is_single =
                    edge.next == NONE && calls[edge.caller.call as usize].is_single;
            }
        }
        core::mem::swap(&mut readings.all, &mut self.next);
        (readings.token, readings.steps_left) = (goal.index + 1, limit.saturating_sub(self.work));
        Ok(trace)
    }

    /// Runs a reading, and all that branch off from it, up to the token.
    #[inline]
    fn follow<T: Trace>(
        &mut self,
        goal: &Goal<'_>,
        first: Reading,
        taken: &mut Option<T>,
    ) -> Result<(), Halt> {
        let (mut next, mut traces) = (Some((first, T::default())), Vec::new());
        while let Some((reading, trace)) = next {
            self.run(goal, reading, trace, &mut traces, taken)?;
            if self.work > goal.limit {
                return Err(Halt::TooMuchWork);
            }
            next = self.pending.pop().zip(traces.pop());
        }
        Ok(())
    }

    /// Runs one reading until it takes the token, fails, or meets a better one. Those that branch
    /// off go to `pending`, each with one of `traces`.
    #[inline]
    fn run<T: Trace>(
        &mut self,
        goal: &Goal<'_>,
        mut reading: Reading,
        mut trace: T,
        traces: &mut Vec<T>,
        taken: &mut Option<T>,
    ) -> Result<(), Halt> {
        let (tables, Sight { kind, gap, .. }) = (goal.base.tables, goal.sight);
        let info = tables.token(kind);
        loop {
            self.work += 1;
            let address = reading.frame.address;
            let op = tables.code[address as usize];
            reading.frame.address += 1;
            trace.observe(Event::Op(op));
            match op {
                Op::Expect(wanted)
                    if wanted == kind || !T::IS_EXACT && info.soft == Some(wanted) =>
                {
                    taken.get_or_insert(trace);
                    self.arrive(reading);
                    return Ok(());
                }
                Op::Expect(_) | Op::Fail => return Ok(()),
                Op::Jump(target) => reading.frame.address = target,
                Op::Switch(_, first, count) => {
                    reading.frame.address = tables.edge(first, count, kind).unwrap_or(address + 1);
                }
                Op::Gap(_, bits, target) if gap & bits != 0 => reading.frame.address = target,
                Op::Call(callee) => {
                    let inner = self.call(goal, reading, callee)?;
                    let Some(inner) = inner else {
                        traces.resize(self.pending.len(), trace);
                        return Ok(());
                    };
                    reading = inner;
                }
                Op::Return | Op::Fork(..) => {
                    let onward = match op {
                        Op::Fork(first, count) => {
                            self.fork(goal, reading, tables.edges(first, count))
                        }
                        _ => self.leave(goal, reading),
                    };
                    traces.resize(self.pending.len(), trace);
                    let Some(onward) = onward else { return Ok(()) };
                    reading = onward;
                }
                _ if op.power(info).is_some_and(|it| !it.admit(&mut reading.frame.nonassoc)) => {
                    return Ok(());
                }
                _ => {}
            }
        }
    }

    /// `reading` has just passed a fork. Gives the one that takes its first way.
    #[inline]
    fn fork(&mut self, goal: &Goal<'_>, reading: Reading, ways: &[(u16, u32)]) -> Option<Reading> {
        let address = reading.frame.address - 1;
        self.is_best(Reading { frame: Frame { address, ..reading.frame }, ..reading }, goal)
            .then_some(())?;
        self.has_rivals = true;
        for (rank, &(picked, target)) in ways.iter().enumerate().rev() {
            let choice = Choice { token: goal.index, address, rank: rank as u16, picked };
            let history = self.graph.histories.with_choice(reading.history, choice);
            let frame = Frame { address: target, ..reading.frame };
            self.pending.push(Reading { frame, history, ..reading });
        }
        self.pending.pop()
    }

    /// The reading inside a new call of `callee`. `None` if another reading has made that call.
    #[inline]
    fn call(
        &mut self,
        goal: &Goal<'_>,
        caller: Reading,
        callee: u32,
    ) -> Result<Option<Reading>, Halt> {
        if let Some(&(_, call)) = self.called.iter().find(|it| it.0 == callee) {
            self.join(caller, call);
            return Ok(None);
        }
        let depth = self.graph.depth(caller);
        if depth >= goal.base.max_depth {
            return Err(Halt::TooDeep);
        }
        let call = self.graph.add_call(depth as u32 + 1, false);
        self.graph.calls[call as usize].edge = self.graph.add_edge(caller);
        if self.has_rivals {
            self.called.push((callee, call));
        }
        Ok(Some(Reading { frame: Frame::at(callee), call, history: History::default() }))
    }

    /// Makes `caller` a caller of `call`, unless a better one goes on at the same place.
    fn join(&mut self, caller: Reading, call: u32) {
        let Self { graph, work, .. } = self;
        let mut at = graph.calls[call as usize].edge as usize;
        loop {
            *work += 1;
            let Edge { caller: known, next } = graph.edges[at];
            if (known.frame, known.call) == (caller.frame, caller.call) {
                if !graph.histories.precedes(caller.history, known.history, work) {
                    return;
                }
                graph.edges[at].caller = caller;
                break;
            }
            if next == NONE {
                graph.edges[at].next = graph.add_edge(caller);
                break;
            }
            at = next as usize;
        }
        for &(_, inner) in self.ended.iter().filter(|it| it.0 == call) {
            let history = graph.histories.with_call(caller.history, inner);
            self.pending.push(Reading { history, ..caller });
        }
    }

    /// `reading` has just ended its call. Gives the first of its callers.
    #[inline]
    fn leave(&mut self, goal: &Goal<'_>, reading: Reading) -> Option<Reading> {
        // All ends of a call are one place.
        self.is_best(Reading { frame: Frame::at(NONE), ..reading }, goal).then_some(())?;
        if self.called.first().is_some_and(|first| first.1 <= reading.call) {
            self.ended.retain(|it| it.0 != reading.call);
            self.ended.push((reading.call, reading.history));
        }
        let first = self.graph.first_edge(reading.call, goal.base.frames);
        let Graph { edges, histories, .. } = &mut self.graph;
        let mut resume = |caller: Reading| Reading {
            history: histories.with_call(caller.history, reading.history),
            ..caller
        };
        let &Edge { caller, mut next } = edges.get(first as usize)?;
        let height = self.pending.len();
        while let Some(edge) = edges.get(next as usize) {
            self.pending.push(resume(edge.caller));
            (next, self.has_rivals) = (edge.next, true);
        }
        self.pending[height..].reverse();
        Some(resume(caller))
    }

    /// `reading` has taken the token.
    #[inline]
    fn arrive(&mut self, reading: Reading) {
        // The place is the same whichever kind the token was taken as.
        let index = self.next.len() as u32;
        match if self.has_rivals { self.visit(reading, u16::MAX, index) } else { Some(index) } {
            Some(earlier) if earlier < index => self.next[earlier as usize] = reading,
            Some(_) => self.next.push(reading),
            None => {}
        }
    }

    /// Whether no reading as good as this one has been at its place.
    #[inline]
    fn is_best(&mut self, reading: Reading, goal: &Goal<'_>) -> bool {
        !self.has_rivals || self.visit(reading, goal.sight.kind, 0).is_some()
    }

    /// Notes a visit. Gives the `index` of the first one there, unless this reading is no better
    /// than the best so far.
    fn visit(&mut self, reading: Reading, kind: u16, index: u32) -> Option<u32> {
        let Reading { frame, history, .. } = reading;
        let (round, call) = (self.graph.round, &mut self.graph.calls[reading.call as usize]);
        let earlier = if call.round == round { call.visit } else { NONE };
        let mut at = earlier;
        while let Some(visit) = self.visits.get_mut(at as usize) {
            self.work += 1;
            if (visit.frame, visit.kind) == (frame, kind) {
                self.graph
                    .histories
                    .precedes(history, visit.history, &mut self.work)
                    .then_some(())?;
                visit.history = history;
                return Some(visit.index);
            }
            at = visit.earlier;
        }
        (call.round, call.visit) = (round, self.visits.len() as u32);
        self.visits.push(Visit { frame, kind, history, index, earlier });
        Some(index)
    }
}
