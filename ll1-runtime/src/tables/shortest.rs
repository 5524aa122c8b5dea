//! The shortest way from each place in the tables to the end of its rule.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::code::{Op, Tables};
use super::lex::kind::EOF;

/// What a token costs. A literal is cheaper than a pattern, since a repair can spell it.
pub(crate) const LITERAL_COST: u32 = 4;
pub(crate) const PATTERN_COST: u32 = 5;
const NEVER: u32 = u32::MAX;

/// It heeds no guard and no lookahead, so a machine may still refuse such a way.
pub(crate) struct Shortest(Vec<Way>);

#[derive(Clone, Copy)]
struct Way {
    cost: u32,
    /// The address after this one.
    next: u32,
}

impl Shortest {
    pub(crate) fn new(tables: &Tables<'_>) -> Self {
        let mut ways = vec![Way { cost: NEVER, next: 0 }; tables.code.len()];
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for (address, &op) in tables.code.iter().enumerate().rev() {
                let own = match op {
                    Op::Expect(kind) => token_cost(tables, kind),
                    Op::Call(callee) => ways[callee as usize].cost,
                    _ => 0,
                };
                let mut offer = |next: Option<u32>| {
                    let cost = next.map_or(0, |next| ways[next as usize].cost.saturating_add(own));
                    if cost < ways[address].cost {
                        ways[address] = Way { cost, next: next.unwrap_or_default() };
                        has_changed = true;
                    }
                };
                match op {
                    Op::Return | Op::Expect(EOF) => offer(None),
                    _ => tables.successors(address as u32, |next| offer(Some(next))),
                }
            }
        }
        Self(ways)
    }

    /// What the tokens cost that finish the rule from `address`.
    pub(crate) fn cost(&self, address: u32) -> u32 {
        self.0[address as usize].cost
    }

    /// The ops that finish the rule from `address`, without its `Return`.
    pub(crate) fn ops<'a>(
        &'a self,
        tables: &'a Tables<'_>,
        mut address: u32,
    ) -> impl Iterator<Item = Op> + 'a {
        core::iter::from_fn(move || {
            let (op, way) = (tables.code[address as usize], self.0[address as usize]);
            let goes_on = way.cost != NEVER && !matches!(op, Op::Return | Op::Expect(EOF));
            goes_on.then(|| address = way.next).map(|()| op)
        })
    }

    /// The tokens that finish the rule from `address`.
    pub(crate) fn tokens<'a>(
        &'a self,
        tables: &'a Tables<'_>,
        address: u32,
    ) -> impl Iterator<Item = u16> + 'a {
        let (mut innermost, mut outer) = (self.ops(tables, address), Vec::new());
        core::iter::from_fn(move || {
            loop {
                match innermost.next() {
                    Some(Op::Expect(kind)) => return Some(kind),
                    Some(Op::Call(callee)) if self.cost(callee) > 0 => {
                        outer.push(core::mem::replace(&mut innermost, self.ops(tables, callee)));
                    }
                    Some(_) => {}
                    None => innermost = outer.pop()?,
                }
            }
        })
    }
}

pub(crate) fn token_cost(tables: &Tables<'_>, kind: u16) -> u32 {
    if tables.token(kind).literal.is_some() { LITERAL_COST } else { PATTERN_COST }
}
