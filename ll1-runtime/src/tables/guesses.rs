//! Guesses at decisions that look further than the tokens that are known.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::code::{Op, Tables};
use super::history::Choice;

/// The branches taken where lookahead ran out, counted through like the wheels of an odometer.
#[derive(Default)]
pub(crate) struct Guesses {
    /// Which branch, and out of how many.
    wheels: Vec<(usize, usize)>,
    used: usize,
    /// What a scout has found for the forks to come, the next one last.
    pub(crate) trail: Vec<Choice>,
}

impl Guesses {
    /// A branch of the decision at `address`.
    pub(crate) fn pick(&mut self, tables: &Tables<'_>, address: u32) -> u32 {
        let branches = branches(tables, address);
        if self.used == self.wheels.len() {
            self.wheels.push((0, branches.len()));
        }
        self.used += 1;
        branches[self.wheels[self.used - 1].0.min(branches.len() - 1)]
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.wheels.is_empty()
    }

    /// Makes it give the same guesses again.
    pub(crate) fn rewind(&mut self) {
        self.used = 0;
    }

    pub(crate) fn next_combination(&mut self) -> Option<()> {
        self.rewind();
        let turning = self.wheels.iter().rposition(|wheel| wheel.0 + 1 < wheel.1)?;
        self.wheels.truncate(turning + 1);
        self.wheels[turning].0 += 1;
        Some(())
    }
}

/// Every address at which the look-ahead that starts at `address` can end.
fn branches(tables: &Tables<'_>, address: u32) -> Vec<u32> {
    let looks_on = |address: u32| {
        matches!(tables.code[address as usize], Op::Switch(1.., ..) | Op::Gap(1.., ..))
    };
    let mut found = vec![address];
    let mut index = 0;
    while let Some(&next) = found.get(index) {
        index += 1;
        for target in tables.targets(next).filter(|_| looks_on(next)) {
            if !found.contains(&target) {
                found.push(target);
            }
        }
    }
    found.retain(|&next| !looks_on(next));
    found
}
