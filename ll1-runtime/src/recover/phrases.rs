//! The short runs of tokens that would let the machine take a given token.
//!
//! For each place in the tables it finds the cheapest tokens that lead there, as Fischer, Milton and
//! Quiring's least-cost insertion does. After `f(a,` in Lua, and before a name, those are `nil )`,
//! then `nil ) do`, and so on. Guards and lookahead are not heeded: a trial has the last word.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::edit::{MAX_INSERTED, Phrase};
use super::lex::kind::EOF;
use super::tables::code::{Op, Tables};
use super::tables::shortest::{LITERAL_COST, Shortest, token_cost};

/// Leaves room in a phrase for a replaced token before it.
const MAX_COST: usize = (MAX_INSERTED - 1) * LITERAL_COST as usize + 3;
/// How many places one search visits at most.
const MAX_VISITS: usize = 8192;
/// How many ops are looked at for the openers that a rule starts with.
const MAX_TO_OPENER: usize = 64;
/// How many open rules it knows, over all readings. Each has a bit in [`Marks::visited`].
const MAX_FRAMES: usize = 255;
/// Stands for a frame in a rule that the phrase itself begins.
const ENTERED: u8 = MAX_FRAMES as u8;

#[derive(Clone, Copy)]
struct Place {
    address: u32,
    /// An index into [`Phrases::frames`], or [`ENTERED`].
    frame: u8,
    phrase: Phrase,
    /// How many of the open rules it has ended.
    ended: u8,
    /// Whether a token or a rule has just ended.
    is_after_part: bool,
    /// Whether it is the end of a header, which is given however often it is reached.
    ends_header: bool,
}

#[derive(Clone, Copy, Default)]
struct Marks {
    visited: [u32; 8],
    /// Whether the wanted token can come next in this rule.
    takes: Option<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) phrase: Phrase,
    pub(crate) cost: usize,
    /// How many of the open rules it ends.
    pub(crate) ended: u8,
}

/// Gives the phrases, the cheapest first.
pub(crate) struct Phrases<'a> {
    tables: &'a Tables<'a>,
    shortest: &'a Shortest,
    wanted: u16,
    /// Where the open rules go on: those of each reading, innermost first, and then `None`.
    frames: Vec<Option<u32>>,
    /// The places to visit, by their cost. `cost` and `index` tell the next.
    by_cost: Vec<Vec<Place>>,
    cost: usize,
    index: usize,
    marks: Vec<Marks>,
    visits: usize,
    given: Vec<Phrase>,
    /// If headers are wanted: for some rules, the addresses of the openers that they can start with.
    openers: Option<Vec<(u32, Vec<u32>)>>,
}

impl<'a> Phrases<'a> {
    /// `stacks` has the addresses of each reading, innermost first.
    pub(crate) fn new(
        tables: &'a Tables<'a>,
        shortest: &'a Shortest,
        stacks: &[Vec<u32>],
        wanted: u16,
    ) -> Self {
        let (mut frames, mut by_cost) = (Vec::new(), vec![Vec::new(); MAX_COST + 1]);
        for stack in stacks {
            let (frame, phrase) = (frames.len() as u8, Phrase::default());
            by_cost[0].push(Place {
                address: stack[0],
                frame,
                phrase,
                ended: 0,
                is_after_part: false,
                ends_header: false,
            });
            frames.extend(stack.iter().take(MAX_FRAMES / stacks.len() - 1).copied().map(Some));
            frames.push(None);
        }
        let (marks, given) = (vec![Marks::default(); tables.code.len()], Vec::new());
        Self {
            tables,
            shortest,
            wanted,
            frames,
            by_cost,
            cost: 0,
            index: 0,
            marks,
            visits: 0,
            given,
            openers: None,
        }
    }

    /// Also gives each way to a rule that starts with an opener, and not only the cheapest: `if ( x ) {`
    /// as well as `{`.
    pub(crate) fn find_headers(&mut self) {
        self.openers = Some(Vec::new());
    }

    fn is_new(&mut self, place: Place) -> bool {
        let word = &mut self.marks[place.address as usize].visited[usize::from(place.frame / 32)];
        let bit = 1 << (place.frame % 32);
        core::mem::replace(word, *word | bit) & bit == 0
    }

    /// Ends a header with each opener that `callee` can start with.
    fn add_headers(&mut self, place: Place, callee: u32) {
        let Self { tables, wanted, openers: Some(openers), by_cost, cost, .. } = self else {
            return;
        };
        let index = openers.iter().position(|it| it.0 == callee).unwrap_or_else(|| {
            openers.push((callee, first_openers(tables, callee, *wanted)));
            openers.len() - 1
        });
        for &address in &openers[index].1 {
            let Op::Expect(kind) = tables.code[address as usize] else { continue };
            let (address, phrase) = (address + 1, place.phrase.then(kind));
            let end = Place { address, phrase, is_after_part: true, ends_header: true, ..place };
            by_cost
                .get_mut(*cost + token_cost(tables, kind) as usize)
                .into_iter()
                .for_each(|it| it.push(end));
        }
    }

    fn visit(&mut self, place: Place) {
        if let Op::Call(callee) = self.tables.code[place.address as usize] {
            self.add_headers(place, callee);
        }
        let Self { tables, shortest, frames, by_cost, cost, .. } = self;
        let mut push = |more: u32, place| {
            by_cost
                .get_mut(cost.saturating_add(more as usize))
                .into_iter()
                .for_each(|it| it.push(place));
        };
        let after = Place { address: place.address + 1, is_after_part: true, ..place };
        let onward = Place { is_after_part: false, ..place };
        match tables.code[place.address as usize] {
            Op::Expect(EOF) => {}
            Op::Expect(kind) => {
                let (address, phrase) =
                    (tables.past_node_ends(after.address), place.phrase.then(kind));
                push(token_cost(tables, kind), Place { address, phrase, ..after });
            }
            Op::Call(callee) => {
                let whole = shortest.cost(callee);
                if whole as usize <= MAX_COST - *cost {
                    let phrase = shortest.tokens(tables, callee).fold(place.phrase, Phrase::then);
                    push(whole, Place { phrase, ..after });
                }
                push(0, Place { address: callee, frame: ENTERED, ..onward });
            }
            Op::Return => {
                let frame = place.frame.saturating_add(1);
                if let Some(&Some(address)) = frames.get(usize::from(frame)) {
                    push(0, Place { address, frame, ended: place.ended + 1, ..after });
                }
            }
            _ => tables.successors(place.address, |address| push(0, Place { address, ..onward })),
        }
    }

    /// Whether the rule can take the wanted token at `from`, before it ends.
    fn takes(&mut self, from: u32) -> bool {
        let (tables, wanted) = (self.tables, self.wanted);
        let soft = tables.token(wanted).soft;
        let (mut pending, mut seen) = (vec![from], Vec::new());
        while let Some(address) = pending.pop() {
            let op = tables.code[address as usize];
            let known = &mut self.marks[address as usize].takes;
            if *known == Some(true)
                || matches!(op, Op::Expect(it) if it == wanted || Some(it) == soft)
            {
                seen.into_iter().for_each(|address: u32| self.marks[address as usize].takes = None);
                self.marks[from as usize].takes = Some(true);
                return true;
            }
            if known.replace(false).is_some() {
                continue;
            }
            seen.push(address);
            match op {
                Op::Expect(_) => {}
                Op::Call(callee) if self.shortest.cost(callee) == 0 => {
                    pending.extend([address + 1, callee])
                }
                Op::Call(callee) => pending.push(callee),
                Op::Switch(0, first, count) => {
                    pending.push(tables.edge(first, count, wanted).unwrap_or(address + 1));
                }
                _ => tables.successors(address, |next| pending.push(next)),
            }
        }
        false
    }
}

impl Iterator for Phrases<'_> {
    type Item = Offer;

    fn next(&mut self) -> Option<Offer> {
        while self.visits < MAX_VISITS {
            let Some(&place) = self.by_cost.get(self.cost)?.get(self.index) else {
                (self.cost, self.index) = (self.cost + 1, 0);
                continue;
            };
            self.index += 1;
            if !place.ends_header {
                if !self.is_new(place) {
                    continue;
                }
                self.visits += 1;
                self.visit(place);
            }
            let is_whole = place.is_after_part && !place.phrase.is_empty();
            if is_whole && self.takes(place.address) && !self.given.contains(&place.phrase) {
                self.given.push(place.phrase);
                return Some(Offer { phrase: place.phrase, cost: self.cost, ended: place.ended });
            }
        }
        None
    }
}

/// Where the rule at `start` first takes an opener, or the token just before `wanted`. Operands are
/// not looked for, so it goes only a short way.
fn first_openers(tables: &Tables<'_>, start: u32, wanted: u16) -> Vec<u32> {
    let (mut seen, mut found, mut next) = (vec![start], Vec::new(), 0);
    while let Some(&address) = seen.get(next).filter(|_| next < MAX_TO_OPENER) {
        next += 1;
        let mut visit = |address| seen.extend((!seen.contains(&address)).then_some(address));
        match tables.code[address as usize] {
            Op::Expect(kind) => {
                let is_before_wanted =
                    tables.code.get(address as usize + 1) == Some(&Op::Expect(wanted));
                found.extend(
                    (tables.token(kind).closer.is_some() || is_before_wanted).then_some(address),
                );
            }
            Op::Call(callee) => visit(callee),
            _ => tables.successors(address, visit),
        }
    }
    found
}
