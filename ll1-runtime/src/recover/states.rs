//! Where the machine stood on its way to an error.

use super::alloc::vec::Vec;
use super::tables::machine::Machine;
use super::window::Window;

/// The fewest tokens between two of the states that lie far back.
const SPACING: usize = 64;

/// Each state is the machine before one of the window's tokens.
pub(crate) struct States<'m> {
    /// One now and then, each with its index.
    far: Vec<(usize, Machine<'m>)>,
    /// The index of the first of the near ones, of which none is left out.
    pub(crate) first: usize,
    near: Vec<Machine<'m>>,
    /// The index of the next state to keep.
    due: usize,
}

impl<'m> States<'m> {
    pub(crate) fn new() -> Self {
        Self { far: Vec::new(), first: usize::MAX, near: Vec::new(), due: 0 }
    }

    /// Is shown each state in order. A deep one costs more to keep, so the next comes later.
    #[inline]
    pub(crate) fn pass(&mut self, index: usize, machine: &Machine<'m>) {
        if index == self.due {
            self.due += SPACING + machine.depth();
            self.far.push((index, machine.clone()));
        }
    }

    /// Keeps every state from `first` through `last`.
    pub(crate) fn fill(&mut self, window: &mut Window<'_>, first: usize, last: usize) {
        let mut machine = self.at(window, first);
        for at in first..last {
            self.near.push(machine.clone());
            let _ = window.advance(&mut machine, at);
        }
        self.near.push(machine);
        self.first = first;
    }

    /// The index after that of the last state.
    pub(crate) fn end(&self) -> usize {
        self.first + self.near.len()
    }

    #[inline]
    pub(crate) fn near(&self, index: usize) -> Option<&Machine<'m>> {
        self.near.get(index.checked_sub(self.first)?)
    }

    /// Any state, read on from the nearest one before it.
    pub(crate) fn at(&self, window: &mut Window<'_>, index: usize) -> Machine<'m> {
        let (from, machine) = match index.checked_sub(self.first) {
            Some(near) => {
                let near = near.min(self.near.len() - 1);
                (self.first + near, &self.near[near])
            }
            None => {
                let (from, machine) = &self.far[self.far.partition_point(|it| it.0 <= index) - 1];
                (*from, machine)
            }
        };
        let mut machine = machine.clone();
        (from..index).for_each(|at| _ = window.advance(&mut machine, at));
        machine
    }
}
