//! Gets past an error that no single token mends: skips tokens until one of the open rules can go on.

use super::alloc::collections::BTreeSet;
use super::alloc::vec;
use super::alloc::vec::Vec;
use super::blocks::Blocks;
use super::edit::Edit;
use super::lex::kind::EOF;
use super::lex::token::Sight;
use super::tables::code::{Op, Tables};
use super::tables::machine::Machine;
use super::trial::{CONFIRMING, Trial, race};
use super::window::Window;

const MAX_RIVALS: usize = 64;
/// Of the open calls that stand at one address, only the innermost few are worth returning to.
const REPEATED_FRAMES: u8 = 3;
/// With steering, each place lexes the text anew. It may read this many bytes for each one that is
/// skipped, beyond a fixed allowance, so that long tokens cannot make the search quadratic.
const BYTES_PER_SKIPPED: usize = 64;
const BYTES_PER_PLACE: usize = 1 << 22;

/// A place to go on from: `address`, in the rule that has `depth` callers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resume {
    pub(crate) depth: usize,
    pub(crate) address: u32,
}

impl Resume {
    pub(crate) fn fork<'a>(self, machine: &'a Machine<'_>) -> Machine<'a> {
        let mut fork = machine.fork();
        fork.unwind(self.depth);
        fork.top.address = self.address;
        fork
    }

    /// The least depth of a rule that does not go on where it stands.
    pub(crate) fn first_abandoned(self, machine: &Machine<'_>) -> usize {
        self.depth + usize::from(machine.frame(self.depth).address == self.address)
    }

    /// What closes the blocks that are given up. A steered lexer is told of them, so that it
    /// leaves their modes and sees line breaks again.
    pub(crate) fn closers(self, machine: &Machine<'_>, blocks: &Blocks) -> Vec<u16> {
        let closers = blocks.closers(self.first_abandoned(machine));
        closers.take(if machine.places.is_some() { MAX_RIVALS } else { 0 }).collect()
    }
}

/// How many of the window's tokens to skip, and where one of the open rules can then go on.
pub(crate) fn find(
    machine: &Machine<'_>,
    window: &mut Window<'_>,
    blocks: &Blocks,
) -> Option<(Edit, Resume)> {
    let lookahead = machine.tables.lookahead;
    let places = resume_places(machine);
    // Without steering, these keep a long stretch of garbage at a few steps a token: the places that
    // can take a token, and the runs of tokens that no place can.
    let (mut takers, mut hopeless) = (Vec::<(Sight, Vec<Resume>)>::new(), BTreeSet::new());
    let (mut trials, mut tried) = (Vec::new(), Vec::new());
    let (first, mut lexed) = (window.slot(0).real.span().start, 0);

    let mut removed = 0;
    loop {
        window.fill(removed + CONFIRMING + lookahead);
        let next = window.sights(removed..removed + CONFIRMING + lookahead - 1);
        let can_take = |it: &Resume| it.fork(machine).read_prefix(&next[..1], false).is_some();
        let is_hopeless = !window.is_steered() && hopeless.contains(&next);
        let worthwhile = match window.is_steered() {
            true => &places[..],
            false if is_hopeless => &[],
            false => {
                let index = takers.partition_point(|it| it.0 < next[0]);
                if takers.get(index).is_none_or(|it| it.0 != next[0]) {
                    takers.insert(
                        index,
                        (next[0], places.iter().copied().filter(can_take).collect()),
                    );
                }
                &takers[index].1
            }
        };
        let start = window.slot(removed).real.span().start;
        for &place in worthwhile {
            let (edit, closers) = (Edit::remove(0, removed), place.closers(machine, blocks));
            let mut trial =
                Trial::new(place.fork(machine), window, 0, edit, &closers).numbered(tried.len());
            let goes_on = trials.len() < MAX_RIVALS && trial.run(window, removed + CONFIRMING);
            lexed += trial.lexed().map_or(0, |end| end.saturating_sub(start)) / places.len();
            if goes_on {
                trials.push(trial);
                tried.push(place);
            }
        }
        if !trials.is_empty()
            || next[0].kind == EOF
            || lexed > BYTES_PER_PLACE + BYTES_PER_SKIPPED * (start - first)
        {
            break;
        }
        if !window.is_steered() && !worthwhile.is_empty() {
            hopeless.insert(next);
        }
        removed += 1;
    }
    race(trials, window, removed + CONFIRMING).map(|winner| (winner.edit, tried[winner.number]))
}

/// Innermost first.
fn resume_places(machine: &Machine<'_>) -> Vec<Resume> {
    let mut repeats = vec![0_u8; machine.tables.code.len()];
    let mut is_seen = vec![false; machine.tables.code.len()];
    let mut places = Vec::new();
    for depth in (0..=machine.depth()).rev() {
        let address = machine.frame(depth).address;
        if repeats[address as usize] < REPEATED_FRAMES {
            repeats[address as usize] += 1;
            let later = later_in_rule(machine.tables, address, &mut is_seen);
            places.extend(later.into_iter().map(|address| Resume { depth, address }));
        }
    }
    places
}

/// `from`, and the places after each part that can come later in the same node, nearest first.
/// `is_seen` has room for a mark at each address, and is left clear.
fn later_in_rule(tables: &Tables<'_>, from: u32, is_seen: &mut [bool]) -> Vec<u32> {
    let (mut places, mut queue, mut done) = (vec![from], vec![from], 0);
    is_seen[from as usize] = true;
    while let Some(&address) = queue.get(done) {
        done += 1;
        let mut visit = |next: u32| {
            if !core::mem::replace(&mut is_seen[next as usize], true) {
                queue.push(next);
            }
        };
        match tables.code[address as usize] {
            Op::Expect(EOF) => {}
            Op::Expect(_) | Op::Call(_) => {
                places.push(address + 1);
                visit(address + 1);
            }
            Op::Jump(target) => visit(target),
            Op::Switch(..) | Op::Gap(..) | Op::Fork(..) => tables.targets(address).for_each(visit),
            _ => {}
        }
    }
    queue.iter().for_each(|&address| is_seen[address as usize] = false);
    places
}
