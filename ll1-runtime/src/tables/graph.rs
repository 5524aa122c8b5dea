//! The stacks of many readings as one graph.
//!
//! Readings that call a rule at the same token share that call, and each has an edge from it back
//! to where it goes on. With `e = "(" e ")" "a" | "(" e ")" "b" | "x"`, the text `((((` has sixteen
//! stacks, which are four calls with two edges each.

use super::alloc::vec::Vec;
use super::allow::Places;
use super::history::{Choice, Histories, History};
use super::machine::Frame;
use super::stack::Stack;

/// No edge, or no visit.
pub(super) const NONE: u32 = u32::MAX;

/// A place in a rule, in one call of that rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(super) frame: Frame,
    pub(super) call: u32,
    /// Since the call began.
    pub(super) history: History,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    /// The first of its edges. A call that was open before the scout set out gets it when it ends.
    pub(super) edge: u32,
    /// How many callers it has, by its first edge.
    pub(super) depth: u32,
    pub(super) is_older: bool,
    /// Whether it stands for one stack alone.
    pub(super) is_single: bool,
    /// The latest of the visits to its places, if `round` is the current one.
    pub(super) visit: u32,
    pub(super) round: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// The caller, at the place where it goes on.
    pub(super) caller: Reading,
    pub(super) next: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub(super) calls: Vec<Call>,
    pub(super) edges: Vec<Edge>,
    pub(super) histories: Histories,
    /// Tells the marks of one pass over the calls from those of earlier ones.
    pub(super) round: u32,
}

/// How much a graph held at some time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    calls: usize,
    edges: usize,
    histories: usize,
}

impl Graph {
    pub(crate) fn size(&self) -> Size {
        Size { calls: self.calls.len(), edges: self.edges.len(), histories: self.histories.len() }
    }

    /// Forgets all that came later.
    #[inline]
    pub(crate) fn shrink(&mut self, size: Size) {
        self.calls.truncate(size.calls);
        self.edges.truncate(size.edges);
        self.histories.truncate(size.histories);
        let dangling = self.calls.iter_mut().filter(|call| call.edge as usize >= size.edges);
        dangling.for_each(|call| call.edge = NONE);
    }

    /// The one reading of a parser that stands at `frame`, with so many callers.
    #[inline]
    pub(crate) fn start(&mut self, frame: Frame, depth: usize) -> Reading {
        Reading { frame, call: self.add_call(depth as u32, true), history: History::default() }
    }

    #[inline]
    pub(super) fn add_call(&mut self, depth: u32, is_older: bool) -> u32 {
        self.calls.push(Call {
            edge: NONE,
            depth,
            is_older,
            is_single: true,
            visit: NONE,
            round: 0,
        });
        self.calls.len() as u32 - 1
    }

    #[inline]
    pub(super) fn add_edge(&mut self, caller: Reading) -> u32 {
        self.edges.push(Edge { caller, next: NONE });
        self.edges.len() as u32 - 1
    }

    /// `frames` are the callers that the parser had when the scout set out.
    #[inline]
    pub(super) fn first_edge(&mut self, call: u32, frames: &Stack<'_, Frame>) -> u32 {
        let Call { edge, depth, .. } = self.calls[call as usize];
        if edge != NONE {
            return edge;
        }
        let Some(frame) = depth.checked_sub(1).and_then(|it| frames.get(it as usize)) else {
            return NONE;
        };
        let caller = self.start(frame, depth as usize - 1);
        self.calls[call as usize].edge = self.add_edge(caller);
        self.calls[call as usize].edge
    }

    /// Whether nothing is left to choose.
    #[inline]
    pub(crate) fn is_settled(&self, readings: &[Reading]) -> bool {
        matches!(readings, [only] if self.calls[only.call as usize].is_single)
    }

    pub(crate) fn depth(&self, reading: Reading) -> usize {
        self.calls[reading.call as usize].depth as usize
    }

    /// Adds all the choices of `reading` to `trail`, the last one first. Of several callers it has the first.
    pub(crate) fn trail(&mut self, mut reading: Reading, trail: &mut Vec<Choice>) {
        loop {
            self.histories.choices(reading.history, trail);
            let call = self.calls[reading.call as usize];
            if call.is_older {
                return;
            }
            reading = self.edges[call.edge as usize].caller;
        }
    }

    /// How many of the parser's callers `reading` still has, and its own, the innermost first.
    pub(crate) fn stack(&self, reading: Reading) -> (usize, Vec<Frame>) {
        let (mut call, mut frames) = (self.calls[reading.call as usize], Vec::new());
        while !call.is_older {
            let caller = self.edges[call.edge as usize].caller;
            frames.push(caller.frame);
            call = self.calls[caller.call as usize];
        }
        (call.depth as usize, frames)
    }

    /// Adds the steered tokens that any of `readings` allows next to `bits`.
    pub(crate) fn allow(
        &mut self,
        readings: &[Reading],
        places: &Places<'_>,
        frames: &Stack<'_, Frame>,
        bits: &mut [u64],
    ) {
        for (index, word) in bits.iter_mut().enumerate() {
            // Each call with the tokens for which its callers have been, or have yet to be, asked.
            let (mut asked, mut pending) = (Vec::<u64>::new(), Vec::new());
            pending.extend(readings.iter().map(|&reading| (reading, u64::MAX)));
            self.round += 1;
            while let Some((reading, wanted)) = pending.pop() {
                let (own, inherited) = places.at(reading.frame.address).halves(index);
                *word |= own & wanted;
                let call = &mut self.calls[reading.call as usize];
                if call.round != self.round {
                    (call.round, call.visit) = (self.round, asked.len() as u32);
                    asked.push(0);
                }
                let wanted = wanted & inherited & !*word & !asked[call.visit as usize];
                asked[call.visit as usize] |= wanted;
                let mut edge =
                    if wanted == 0 { NONE } else { self.first_edge(reading.call, frames) };
                while let Some(&Edge { caller, next }) = self.edges.get(edge as usize) {
                    pending.push((caller, wanted));
                    edge = next;
                }
            }
        }
    }

    /// Whether two lists of readings are seen to be alike within a few steps. The older calls of
    /// both must be those of one parser.
    pub(crate) fn are_alike(&self, one: &[Reading], other: &[Reading]) -> bool {
        const MAX_COMPARED: usize = 64;
        let mut pending = Vec::from_iter(one.iter().copied().zip(other.iter().copied()));
        for _ in 0..MAX_COMPARED {
            let Some((a, b)) = pending.pop() else { return one.len() == other.len() };
            let [left, right] = [a, b].map(|reading| self.calls[reading.call as usize]);
            if a.frame != b.frame || left.is_older != right.is_older || left.depth != right.depth {
                return false;
            }
            let mut edges = [left.edge, right.edge];
            while a.call != b.call && !left.is_older && edges != [NONE; 2] {
                let [Some(a), Some(b)] = edges.map(|it| self.edges.get(it as usize)) else {
                    return false;
                };
                pending.push((a.caller, b.caller));
                edges = [a.next, b.next];
            }
        }
        false
    }
}
