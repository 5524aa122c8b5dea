//! The readings that are left some tokens after a fork, each with the branch that it took there.
//!
//! Unlike a scout's readings they have no history and share no calls, so equal outlooks can be seen
//! to be equal. For `s = call "=" call | call; call = N ("." N)*`, the outlook after `a.b` is
//! that after `a`: two readings, one for each branch, both at the repeat.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::code::{Op, Tables};
use super::lex::token::Sight;
use super::pairs::Pair;

/// Beyond these limits an outlook is given up, and a scout takes over.
const MAX_READINGS: usize = 128;
const MAX_HEIGHT: usize = 48;
const MAX_STEPS: usize = 1 << 13;

/// One way to have read the tokens since the fork.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Way {
    /// Where each open rule goes on, the innermost last. The outermost is the same call for all ways.
    pub(super) stack: Vec<u32>,
    /// The place of its branch among those of the fork, where the preferred one is first.
    pub(super) rank: u16,
}

#[derive(Clone, Debug)]
pub(super) struct Outlook {
    pub(super) ways: Vec<Way>,
    /// If not, it may have ways that the text has ruled out.
    pub(super) is_exact: bool,
}

/// Why there is no next outlook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unknown {
    /// A way has left the outermost rule.
    Caller,
    Hopeless,
}

impl Outlook {
    /// The outlook at the fork with this address.
    pub(super) fn at(tables: &Tables<'_>, fork: u32) -> Self {
        let ways = tables.targets(fork).zip(0..).map(|(to, rank)| Way { stack: vec![to], rank });
        Self { ways: ways.collect(), is_exact: true }
    }

    /// Puts the caller of the outermost rule, which goes on at `address`, under all ways.
    pub(super) fn within(mut self, address: u32) -> Self {
        self.ways.iter_mut().for_each(|way| way.stack.insert(0, address));
        self
    }

    /// The outlook after one more token.
    pub(super) fn after(self, tables: &Tables<'_>, sight: Sight) -> Result<Self, Unknown> {
        let (Self { ways: mut pending, mut is_exact }, mut ways) = (self, Vec::new());
        let (info, mut steps) = (tables.token(sight.kind), 0..MAX_STEPS);
        while let Some(mut way) = pending.pop() {
            loop {
                steps.next().ok_or(Unknown::Hopeless)?;
                let address = way.stack.pop().ok_or(Unknown::Caller)?;
                let next = match tables.code[address as usize] {
                    Op::Expect(kind) if kind == sight.kind || info.soft == Some(kind) => {
                        way.stack.push(address + 1);
                        ways.push(way);
                        break;
                    }
                    Op::Expect(_) | Op::Fail => break,
                    Op::Return => continue,
                    Op::Call(callee) => {
                        way.stack.push(address + 1);
                        callee
                    }
                    Op::Jump(target) => target,
                    Op::Switch(_, first, count) => {
                        tables.edge(first, count, sight.kind).unwrap_or(address + 1)
                    }
                    Op::Gap(_, bits, target) if sight.gap & bits != 0 => target,
                    Op::Fork(..) => {
                        pending.extend(tables.targets(address).map(|target| way.at(target)));
                        break;
                    }
                    op => {
                        // A way does not note the operators that wait, so none is ever refused.
                        is_exact &= op.power(info).is_none_or(|power| power.chains);
                        address + 1
                    }
                };
                way.stack.push(next);
            }
        }
        Ok(Self { ways, is_exact })
    }

    /// The outlook after the closer of the bracket that has just been opened, whatever lies between.
    pub(super) fn past(self, tables: &Tables<'_>, pair: Pair) -> Self {
        let mut ways = Vec::new();
        for mut way in self.ways {
            let ends = way.stack.pop().map(|address| pair.ends(tables, address));
            ways.extend(ends.into_iter().flatten().map(|end| way.at(end)));
        }
        Self { ways, is_exact: false }
    }

    /// Its one spelling. Of ways that have met, the preferred one stays.
    pub(super) fn tidied(mut self, tables: &Tables<'_>) -> Result<Self, Unknown> {
        self.ways.iter_mut().for_each(|way| way.pass_idle_ops(tables));
        self.ways.sort_unstable();
        self.ways.dedup();
        let count = self.ways.len();
        self.ways.dedup_by(|later, earlier| later.stack == earlier.stack);
        // The preferred one may be among those that the text has ruled out.
        let is_sound = self.is_exact || self.ways.len() == count;
        let is_small =
            count <= MAX_READINGS && self.ways.iter().all(|it| it.stack.len() <= MAX_HEIGHT);
        let is_useful = count > 0 && is_sound && (is_small || self.rank().is_some());
        is_useful.then_some(self).ok_or(Unknown::Hopeless)
    }

    /// The rank of the branch that all ways took, if they did.
    pub(super) fn rank(&self) -> Option<u16> {
        let first = self.ways.first()?.rank;
        self.ways.iter().all(|way| way.rank == first).then_some(first)
    }
}

impl Way {
    /// A copy with a rule open at `address` on top.
    fn at(&self, address: u32) -> Self {
        Self { stack: [&self.stack[..], &[address]].concat(), rank: self.rank }
    }

    /// Goes as far as it would whatever token is next.
    fn pass_idle_ops(&mut self, tables: &Tables<'_>) {
        while let [below @ .., top] = &mut self.stack[..] {
            match tables.code[*top as usize] {
                Op::Jump(target) => *top = target,
                Op::Return if !below.is_empty() => drop(self.stack.pop()),
                Op::Label(_) | Op::Open(_) | Op::Mark | Op::Note(_) => *top += 1,
                Op::Close(_) | Op::Wrap(..) | Op::Defer(_) => *top += 1,
                _ => break,
            }
        }
    }
}
