//! Goes through the tokens of a valid input, and tells where decisions look past the next one.

use super::alloc::vec::Vec;
use super::code::{Entry, Op, Tables};
use super::graph::Size;
use super::guesses::Guesses;
use super::history::Choice;
use super::lex::kind::EOF;
use super::lex::token::Sight;
use super::machine::{Halt, Machine};
use super::scout::{Base, Readings, Scout};

/// Is told of each look. A `token` is an index into those of the input.
pub trait Profiler {
    /// The decision at `address`, before `token`, looks at the token so far `ahead` of that.
    fn peek(&mut self, address: u32, token: usize, ahead: usize);

    /// The branch of the fork at `address`, if the rule function tells it with no scout.
    fn tell(&mut self, address: u32, token: usize) -> Option<u16>;

    /// A scout has read so many tokens for this fork; none if an earlier one had passed it.
    fn scout(&mut self, address: u32, token: usize, read: usize);
}

/// `tokens` are those that the rules see, each as its kind and its gap. `None` if they are refused.
pub fn profile(
    tables: &Tables<'_>,
    entry: Entry,
    tokens: &[(u16, u8)],
    profiler: &mut dyn Profiler,
) -> Option<()> {
    let sight = |at: usize| tokens.get(at).map_or(Sight::of(EOF), |it| Sight::after(it.1, it.0));
    let mut machine = Machine::new(tables, None, entry.address, usize::MAX);
    let (mut scout, mut readings, mut trail) =
        (Scout::default(), Readings::default(), Vec::<Choice>::new());
    let (mut guesses, mut at) = (Guesses::default(), 0);
    loop {
        let peek = |machine: &Machine<'_>, ahead| {
            if ahead > 0 {
                profiler.peek(machine.top.address, at, ahead);
            }
            Some(sight(at + ahead))
        };
        match machine.shift(peek, &mut guesses, 0, |_| {}) {
            Ok(EOF) => return Some(()),
            Ok(_) => at += 1,
            Err(Halt::Fork) => {
                let address = machine.top.address;
                let mut branch = profiler.tell(address, at);
                if branch.is_none() && trail.is_empty() {
                    let base =
                        Base { tables, frames: &machine.callers.frames, max_depth: usize::MAX };
                    scout.graph.shrink(Size::default());
                    readings.restart(scout.graph.start(machine.top, machine.depth()), at as u32);
                    let mut next = at;
                    while next == at || !scout.graph.is_settled(&readings.all) {
                        scout.read::<()>(base, &mut readings, sight(next)).ok()?;
                        next += 1;
                    }
                    scout.graph.trail(readings.all[0], &mut trail);
                    profiler.scout(address, at, next - at);
                } else if branch.is_none() {
                    profiler.scout(address, at, 0);
                }
                branch = trail.pop().map(|choice| choice.picked).or(branch);
                let Op::Fork(first, count) = tables.code[address as usize] else { return None };
                machine.top.address =
                    tables.edges(first, count).iter().find(|it| Some(it.0) == branch)?.1;
            }
            Err(_) => return None,
        }
    }
}
