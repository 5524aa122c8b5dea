//! Which tokens can come next at each address of the tables.
//!
//! Within a rule that is known exactly: the tokens that it would take itself, and those that it
//! would leave to its caller. For each rule the callers then give two bounds, the tokens that can
//! follow some call of it and those that can follow every call. Only what lies between the two has
//! to be found out while parsing.

use fixedbitset::FixedBitSet;
use ll1_runtime::v1::Op;

use super::Program;
use crate::analysis::Worklist;
use crate::grammar::Gap;
use crate::index::{Id, IdVec, id_type};

id_type!(Address);
id_type!(
    /// The code of one rule. The first is that of the entries.
    Routine
);

/// Tokens with the gaps before them, laid out as the runtime has them: a block of whole words for each gap.
pub(super) type Sights = FixedBitSet;

#[derive(Clone, Copy)]
pub(super) struct Universe {
    pub tokens: usize,
    pub gaps: usize,
}

impl Universe {
    fn block(self) -> usize {
        self.tokens.next_multiple_of(64)
    }

    pub fn none(self) -> Sights {
        Sights::with_capacity(self.block() * self.gaps)
    }

    fn all(self) -> Sights {
        self.of(0..self.tokens)
    }

    /// These tokens, with any gap.
    pub fn of(self, tokens: impl IntoIterator<Item = usize>) -> Sights {
        let mut sights = self.none();
        tokens.into_iter().for_each(|token| sights.extend(self.bits(token)));
        sights
    }

    pub fn bits(self, token: usize) -> impl Iterator<Item = usize> {
        (0..self.gaps).map(move |gap| gap * self.block() + token)
    }

    /// The token and the gap of a bit.
    pub fn split(self, bit: usize) -> (usize, Gap) {
        (bit % self.block(), (bit / self.block()) as Gap)
    }
}

/// What can come next at an address.
#[derive(Clone, PartialEq)]
pub(super) struct Next {
    /// What the rule takes itself.
    pub own: Sights,
    /// What it would return before.
    pub through: Sights,
}

impl Next {
    pub fn before(&self, follow: &Sights) -> Sights {
        &self.own | &(&self.through & follow)
    }

    /// Takes the bit over from `other`.
    fn copy(&mut self, other: &Self, bit: usize) {
        self.own.set(bit, other.own[bit]);
        self.through.set(bit, other.through[bit]);
    }
}

pub(super) struct Call {
    pub callee: Routine,
    /// Where the caller goes on. A tail call has no such place.
    pub resumes: Option<Address>,
}

pub(super) struct Allowed {
    pub next: IdVec<Address, Next>,
    pub routine_of: IdVec<Address, Routine>,
    pub calls: IdVec<Routine, Vec<Call>>,
    /// What can follow some call of each rule, and what can follow every call.
    pub may_follow: IdVec<Routine, Sights>,
    pub must_follow: IdVec<Routine, Sights>,
}

impl Allowed {
    pub fn new(program: &Program, universe: Universe) -> Self {
        let routine =
            |address| Routine::new(program.rules.partition_point(|rule| rule.1 <= address));
        let routine_of: IdVec<Address, _> = (0..program.code.len()).map(routine).collect();
        let mut calls: IdVec<Routine, _> = (0..=program.rules.len()).map(|_| Vec::new()).collect();
        for (address, &caller) in routine_of.entries() {
            let (callee, resumes) = match program.code[address.index()] {
                Op::Call(target) => (routine_of[Address(target)], Some(Address(address.0 + 1))),
                Op::Jump(target) if routine_of[Address(target)] != caller => {
                    (routine_of[Address(target)], None)
                }
                _ => continue,
            };
            calls[caller].push(Call { callee, resumes });
        }
        let (may_follow, must_follow) =
            (calls.map(|_| universe.none()), calls.map(|_| universe.all()));
        let mut allowed =
            Self { next: next(program, universe), routine_of, calls, may_follow, must_follow };
        allowed.bound_follows();
        allowed
    }

    fn bound_follows(&mut self) {
        let mut pending = Worklist::of(self.calls.map(|_| true));
        while let Some(caller) = pending.pop() {
            for &Call { callee, resumes } in &self.calls[caller] {
                let [may, must] =
                    [&self.may_follow, &self.must_follow].map(|bound| match resumes {
                        Some(address) => self.next[address].before(&bound[caller]),
                        None => bound[caller].clone(),
                    });
                if !may.is_subset(&self.may_follow[callee])
                    || !self.must_follow[callee].is_subset(&must)
                {
                    self.may_follow[callee] |= may;
                    self.must_follow[callee] &= must;
                    pending.push(callee);
                }
            }
        }
    }
}

fn next(program: &Program, universe: Universe) -> IdVec<Address, Next> {
    let nothing = Next { own: universe.none(), through: universe.none() };
    let mut all: IdVec<Address, Next> = program.code.iter().map(|_| nothing.clone()).collect();
    let mut users = all.map(|_| Vec::new());
    for address in all.ids() {
        successors(program, address).into_iter().for_each(|target| users[target].push(address));
    }
    let mut pending = Worklist::of(all.map(|_| false));
    all.ids().rev().for_each(|address| pending.push(address));
    while let Some(address) = pending.pop() {
        let after = || &all[Address(address.0 + 1)];
        let found = match program.code[address.index()] {
            Op::Expect(token) => Next { own: universe.of([token.into()]), ..nothing.clone() },
            Op::Return => Next { through: universe.all(), ..nothing.clone() },
            Op::Call(callee) => {
                let callee = &all[Address(callee)];
                Next {
                    own: callee.before(&after().own),
                    through: &callee.through & &after().through,
                }
            }
            Op::Switch(0, first, count) => {
                let mut found = after().clone();
                for &(token, target) in &program.edges[first as usize..][..count.into()] {
                    universe
                        .bits(token.into())
                        .for_each(|bit| found.copy(&all[Address(target)], bit));
                }
                found
            }
            Op::Gap(0, gap, target) => {
                let mut found = after().clone();
                let bits = (0..found.own.len()).filter(|&bit| universe.split(bit).1 & gap != 0);
                bits.for_each(|bit| found.copy(&all[Address(target)], bit));
                found
            }
            // A later token may lead to any of them.
            _ => successors(program, address).iter().fold(nothing.clone(), |found, &target| Next {
                own: &found.own | &all[target].own,
                through: &found.through | &all[target].through,
            }),
        };
        if all[address] != found {
            all[address] = found;
            users[address].iter().for_each(|&user| pending.push(user));
        }
    }
    all
}

/// Where the machine can go from `address` before it takes a token or returns.
fn successors(program: &Program, address: Address) -> Vec<Address> {
    let after = Address(address.0 + 1);
    match program.code[address.index()] {
        Op::Expect(_) | Op::Return | Op::Fail => Vec::new(),
        Op::Jump(target) => vec![Address(target)],
        Op::Call(target) | Op::Gap(_, _, target) => vec![Address(target), after],
        op @ (Op::Switch(_, first, count) | Op::Fork(first, count)) => {
            let edges = program.edges[first as usize..][..count.into()].iter();
            let otherwise = matches!(op, Op::Switch(..)).then_some(after);
            edges.map(|edge| Address(edge.1)).chain(otherwise).collect()
        }
        _ => vec![after],
    }
}
