//! Chooses how to go on after an error, by trying each way against the tokens that follow.

use super::alloc::collections::{BTreeMap, BTreeSet};
use super::alloc::vec;
use super::alloc::vec::Vec;
use super::lex::kind::EOF;
use super::tables::code::{Op, Tables};
use super::tables::machine::Machine;
use super::window::{Edit, Window};

/// A mistake often shows only some tokens later, so repairs are tried this far before the error.
pub(crate) const LOOK_BACK: usize = 40;
/// A way on must read this many tokens, counted from the error, or reach the end of input.
const CONFIRMING: usize = 3;
/// Rivals are followed this far at most. A missing `end` shows only at the end of its function.
const HORIZON: usize = 8192;
const MAX_RIVALS: usize = 64;
/// Of the open calls that stand at one address, only the innermost few are worth returning to.
const REPEATED_FRAMES: usize = 3;

/// A place to go on from: `address`, in the rule that has `depth` callers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resume {
    pub(crate) depth: usize,
    pub(crate) address: u32,
}

struct Trial<'a, T> {
    machine: Machine<'a>,
    edit: Edit,
    /// The next token, counted after the edit.
    next: usize,
    is_finished: bool,
    tag: T,
}

impl<T> Trial<'_, T> {
    fn reach(&self) -> usize {
        self.edit.original(self.next)
    }

    /// Whether it gets past the error. Most edits before an error change nothing that lasts, and
    /// show it by falling back into step with the `unedited` states.
    fn mends(&mut self, window: &Window<'_>, error: usize, unedited: &[Machine<'_>]) -> bool {
        for goal in self.edit.at + 1..unedited.len() {
            let is_in_step = |trial: &Self| {
                unedited.get(trial.reach()).is_some_and(|it| trial.machine.same_state(it))
            };
            if !self.run(window, goal) || is_in_step(self) {
                return false;
            }
        }
        self.run(window, error + CONFIRMING)
    }

    /// Reads up to the token that was at `goal` before the edit. False if it is blocked first.
    fn run(&mut self, window: &Window<'_>, goal: usize) -> bool {
        while !self.is_finished && (self.reach() < goal || self.next <= self.edit.at) {
            match self.machine.advance(|ahead| window.edited(self.edit, self.next + ahead)) {
                Ok(kind) => self.is_finished = kind == EOF,
                Err(_) => return false,
            }
            self.next += 1;
        }
        true
    }
}

/// The insertion, deletion or replacement of one token that gets furthest past the error.
/// `machine` stands before the window's first token.
pub(crate) fn single_token(
    machine: &Machine<'_>,
    window: &mut Window<'_>,
    error: usize,
) -> Option<Edit> {
    let tables = machine.tables;
    window.fill(error + HORIZON + 2 * tables.lookahead);
    // An edit changes the decisions that look ahead to it, so a trial starts before those.
    let trial_start = |at: usize| at.saturating_sub(tables.lookahead - 1);
    let mut states = vec![machine.fork()];
    for at in 0..trial_start(error) {
        let mut next = states[at].clone();
        next.advance(|ahead| window.kind(at + ahead)).ok()?;
        states.push(next);
    }

    let mut trials = Vec::new();
    let places = (error.saturating_sub(LOOK_BACK)..=error).rev();
    for at in places.take_while(|&at| window.slot(at).repair.is_none()) {
        let (next, state) = (trial_start(at), &states[trial_start(at)]);
        let mut prefix = window.kinds(next..at + 1);
        let fitting: Vec<u16> = tables
            .declared_tokens()
            .filter(|&kind| {
                prefix[at - next] = kind;
                state.read_prefix(&prefix, true).is_some()
            })
            .collect();
        let with = |removed| fitting.iter().map(move |&kind| (removed, Some(kind)));
        // On a tie the first wins: the nearest to the error, and the one that keeps most text.
        for (removed, inserted) in with(0).chain([(1, None)]).chain(with(1)) {
            let (machine, edit) = (state.clone(), Edit { at, removed, inserted });
            let mut trial = Trial { machine, edit, next, is_finished: false, tag: () };
            if (removed == 0 || window.kind(at) != EOF) && trial.mends(window, error, &states) {
                trials.push(trial);
            }
        }
    }
    race(trials, window, error + CONFIRMING).map(|winner| winner.edit)
}

/// How many of the window's tokens to skip, and where one of the open rules can then go on.
pub(crate) fn skip(machine: &Machine<'_>, window: &mut Window<'_>) -> Option<(Edit, Resume)> {
    let lookahead = machine.tables.lookahead;
    let resumed = |resume: Resume| {
        let mut fork = machine.fork();
        fork.unwind(resume.depth);
        fork.top.address = resume.address;
        fork
    };
    let places = resume_places(machine);
    // Both memos keep a long stretch of garbage at a few steps a token.
    let mut takers: BTreeMap<u16, Vec<Resume>> = BTreeMap::new();
    let mut hopeless = BTreeSet::new();
    let mut trials = Vec::new();

    let mut removed = 0;
    loop {
        window.fill(removed + CONFIRMING + lookahead);
        let kinds = window.kinds(removed..removed + CONFIRMING + lookahead - 1);
        if !hopeless.contains(&kinds) {
            let can_take =
                |place: &Resume| resumed(*place).read_prefix(&kinds[..1], false).is_some();
            let takers = (takers.entry(kinds[0]))
                .or_insert_with(|| places.iter().copied().filter(can_take).collect());
            let edit = Edit { at: 0, removed, inserted: None };
            for &tag in takers.iter() {
                let machine = resumed(tag);
                let mut trial = Trial { machine, edit, next: 0, is_finished: false, tag };
                if trials.len() < MAX_RIVALS && trial.run(window, removed + CONFIRMING) {
                    trials.push(trial);
                }
            }
        }
        if !trials.is_empty() || kinds[0] == EOF {
            break;
        }
        hopeless.insert(kinds);
        removed += 1;
    }
    window.fill(removed + CONFIRMING + HORIZON + lookahead);
    race(trials, window, removed + CONFIRMING).map(|winner| (winner.edit, winner.tag))
}

/// The trial that gets furthest, or the first of those that do. Trials that fall into step with
/// an earlier one drop out, so the race is usually over after a few tokens.
fn race<'a, T>(
    mut trials: Vec<Trial<'a, T>>,
    window: &Window<'_>,
    start: usize,
) -> Option<Trial<'a, T>> {
    let mut distance = 1;
    while trials.len() > 1 && distance < HORIZON && !trials[0].is_finished {
        let mut running: Vec<Trial<'a, T>> = Vec::new();
        let mut furthest: Option<Trial<'a, T>> = None;
        for mut trial in trials {
            if !trial.run(window, start + distance) {
                if furthest.as_ref().is_none_or(|best| best.reach() < trial.reach()) {
                    furthest = Some(trial);
                }
            } else if !running.iter().any(|other| other.machine.same_state(&trial.machine)) {
                running.push(trial);
            }
        }
        if running.is_empty() {
            return furthest;
        }
        trials = running;
        distance *= 2;
    }
    trials.into_iter().next()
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
    let mut queue = super::alloc::collections::VecDeque::from([from]);
    while let Some(address) = queue.pop_front() {
        let mut visit = |next| queue.extend(seen.insert(next).then_some(next));
        match tables.code[address as usize] {
            Op::Expect(EOF) => {}
            Op::Expect(_) | Op::Call(_) => {
                places.push(address + 1);
                visit(address + 1);
            }
            Op::Jump(target) => visit(target),
            Op::Switch(_, first, count) => {
                tables.edges(first, count).iter().for_each(|edge| visit(edge.1));
                visit(address + 1);
            }
            _ => {}
        }
    }
    places
}
