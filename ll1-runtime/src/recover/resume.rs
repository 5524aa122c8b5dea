//! Gets past an error that no single token mends: skips tokens until one of the open rules can go on.

use super::alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use super::alloc::vec;
use super::alloc::vec::Vec;
use super::brackets::Brackets;
use super::lex::kind::EOF;
use super::lex::token::Sight;
use super::tables::code::{Op, Tables};
use super::tables::machine::Machine;
use super::trial::{CONFIRMING, Trial, prepare_race, race};
use super::window::{Edit, Window};

const MAX_RIVALS: usize = 64;
/// Of the open calls that stand at one address, only the innermost few are worth returning to.
const REPEATED_FRAMES: usize = 3;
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

    /// What closes the brackets that are given up. A steered lexer is told of them, so that it
    /// leaves their modes and sees line breaks again.
    pub(crate) fn closers(self, machine: &Machine<'_>, brackets: &Brackets) -> Vec<u16> {
        let closers = brackets.closers(self.first_abandoned(machine));
        closers.take(if machine.places.is_some() { MAX_RIVALS } else { 0 }).collect()
    }
}

/// How many of the window's tokens to skip, and where one of the open rules can then go on.
pub(crate) fn find(
    machine: &Machine<'_>,
    window: &mut Window<'_>,
    brackets: &Brackets,
) -> Option<(Edit, Resume)> {
    let lookahead = machine.tables.lookahead;
    let places = resume_places(machine);
    // Without steering, both memos keep a long stretch of garbage at a few steps a token.
    let mut takers: BTreeMap<Sight, Vec<Resume>> = BTreeMap::new();
    let mut hopeless = BTreeSet::new();
    let mut trials = Vec::new();
    let (first, mut lexed) = (window.slot(0).real.span().start, 0);

    let mut removed = 0;
    loop {
        window.fill(removed + CONFIRMING + lookahead);
        let next = window.sights(removed..removed + CONFIRMING + lookahead - 1);
        let can_take = |it: &Resume| it.fork(machine).read_prefix(&next[..1], false).is_some();
        let candidates: &[Resume] = match () {
            () if window.is_steered() => &places,
            () if hopeless.contains(&next) => &[],
            () => (takers.entry(next[0]))
                .or_insert_with(|| places.iter().copied().filter(can_take).collect()),
        };
        let start = window.slot(removed).real.span().start;
        for &place in candidates {
            let (edit, closers) =
                (Edit { at: 0, removed, inserted: None }, place.closers(machine, brackets));
            let mut trial = Trial::new(place.fork(machine), window, 0, edit, &closers, place);
            let goes_on = trials.len() < MAX_RIVALS && trial.run(window, removed + CONFIRMING);
            lexed += trial.lexed().map_or(0, |end| end.saturating_sub(start)) / places.len();
            trials.extend(goes_on.then_some(trial));
        }
        if !trials.is_empty()
            || next[0].kind == EOF
            || lexed > BYTES_PER_PLACE + BYTES_PER_SKIPPED * (start - first)
        {
            break;
        }
        hopeless.insert(next);
        removed += 1;
    }
    prepare_race(window, removed + CONFIRMING, lookahead);
    race(trials, window, removed + CONFIRMING).map(|winner| (winner.edit, winner.tag))
}

/// Innermost first.
fn resume_places(machine: &Machine<'_>) -> Vec<Resume> {
    let mut seen: BTreeMap<u32, usize> = BTreeMap::new();
    let mut places = Vec::new();
    for depth in (0..=machine.depth()).rev() {
        let address = machine.frame(depth).address;
        let count = seen.entry(address).or_default();
        *count += 1;
        if *count <= REPEATED_FRAMES {
            let later = later_in_rule(machine.tables, address);
            places.extend(later.into_iter().map(|address| Resume { depth, address }));
        }
    }
    places
}

/// `from`, and the places after each part that can come later in the same node, nearest first.
fn later_in_rule(tables: &Tables<'_>, from: u32) -> Vec<u32> {
    let mut places = vec![from];
    let mut seen = BTreeSet::from([from]);
    let mut queue = VecDeque::from([from]);
    while let Some(address) = queue.pop_front() {
        let mut visit = |next| queue.extend(seen.insert(next).then_some(next));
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
    places
}
