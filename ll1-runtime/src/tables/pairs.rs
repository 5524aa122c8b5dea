//! Brackets that the tables always close in the rule that opens them.
//!
//! Whatever a reading makes of the text between two such brackets, it goes on after the closer.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::code::{Op, Tables};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub(crate) opener: u16,
    pub(crate) closer: u16,
}

impl Pair {
    /// Whether every way through every rule closes just the brackets that it opens.
    pub(super) fn is_balanced(self, tables: &Tables<'_>) -> bool {
        let mut depths = vec![None; tables.code.len()];
        let callee = |op: &Op| if let Op::Call(address) = *op { Some((address, 0)) } else { None };
        let mut pending = Vec::from_iter(tables.code.iter().filter_map(callee));
        while let Some((address, depth)) = pending.pop() {
            let op = tables.code[address as usize];
            match depths[address as usize].replace(depth) {
                // A failure may be shared, since nothing comes after it.
                Some(known) if known != depth && op != Op::Fail => return false,
                Some(_) => continue,
                None if depth < 0 || depth > 0 && op == Op::Return => return false,
                None => {}
            }
            tables.successors(address, |next| pending.push((next, depth + self.effect(op))));
        }
        [self.opener, self.closer].iter().all(|&kind| tables.token(kind).soft.is_none())
    }

    /// The addresses just past the closers that can end the innermost bracket around `address`.
    pub(super) fn ends(self, tables: &Tables<'_>, address: u32) -> Vec<u32> {
        let (mut pending, mut seen, mut ends) = (vec![(address, 1)], Vec::new(), Vec::new());
        while let Some((address, depth)) = pending.pop() {
            let Err(place) = seen.binary_search(&address) else { continue };
            seen.insert(place, address);
            match depth + self.effect(tables.code[address as usize]) {
                0 => ends.push(address + 1),
                depth => tables.successors(address, |next| pending.push((next, depth))),
            }
        }
        ends
    }

    fn effect(self, op: Op) -> isize {
        isize::from(op == Op::Expect(self.opener)) - isize::from(op == Op::Expect(self.closer))
    }
}
