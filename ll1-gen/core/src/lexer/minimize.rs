//! Hopcroft's minimisation, splitting on all letters at once.

use super::alphabet::{Run, joined};
use super::budget::{Budget, Exhausted};
use super::subset::{Culprit, Subset, Subsets};
use super::{Dfa, State, StateId};
use crate::index::{Id, IdVec};
use crate::ordered::{Map, Sort};

/// Whether edges may lead back to the start state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Separate,
    Shared,
}

pub(super) fn minimize(
    subsets: &Subsets,
    start: Start,
    budget: &mut Budget,
) -> Result<Dfa, Culprit> {
    let partition = Partition::coarsest(&subsets.states);
    quotient(subsets, &partition, start, budget).map_err(|Exhausted| subsets.origins.culprit())
}

/// One state for each block, numbered breadth first.
fn quotient(
    subsets: &Subsets,
    partition: &Partition,
    start: Start,
    budget: &mut Budget,
) -> Result<Dfa, Exhausted> {
    let mut numbers = vec![None; partition.blocks.len()];
    let first = past_idle_tests(subsets, partition, StateId::START);
    if let Some(block) = partition.block_of[first].filter(|_| start != Start::Separate) {
        numbers[block] = Some(StateId::START);
    }
    let mut examples = vec![first];
    let mut states = IdVec::default();
    while let Some(&example) = examples.get(states.len()) {
        let subset = &subsets.states[example];
        let mut moves = Vec::new();
        for &(run, target) in &subset.moves {
            let target = past_idle_tests(subsets, partition, target);
            let Some(block) = partition.block_of[target] else { continue };
            let number = *numbers[block].get_or_insert_with(|| {
                examples.push(target);
                StateId::new(examples.len() - 1)
            });
            moves.push((run, number));
        }
        let test = subsets.alphabet.test(&moves);
        let edges =
            if test.is_some() { Vec::new() } else { subsets.alphabet.edges(&moves, budget)? };
        states.push(State { accept: subset.accepts.first().copied(), edges, test });
    }
    Ok(Dfa { states })
}

/// `state`, or where it leads if it is a lookahead whose answer makes no difference.
fn past_idle_tests(subsets: &Subsets, partition: &Partition, state: StateId) -> StateId {
    let test = subsets.alphabet.test(&subsets.states[state].moves);
    let Some([Some(no), Some(yes)]) = test.map(|test| test.targets) else { return state };
    let [no, yes] = [no, yes].map(|target| past_idle_tests(subsets, partition, target));
    if partition.block_of[no] == partition.block_of[yes] { no } else { state }
}

struct Partition {
    /// `None` for a state that leads to no accepting one.
    block_of: IdVec<StateId, Option<usize>>,
    /// Each state's index among the members of its block.
    places: IdVec<StateId, usize>,
    blocks: Vec<Block>,
    /// The blocks that have yet to split the others.
    pending: Vec<usize>,
}

struct Block {
    members: Vec<StateId>,
    is_pending: bool,
}

impl Partition {
    fn coarsest(states: &IdVec<StateId, Subset>) -> Self {
        let mut incoming = states.map(|_| Vec::new());
        for (source, state) in states.entries() {
            for &(run, target) in &state.moves {
                incoming[target].push((source, run));
            }
        }
        let mut partition = Self::by_winner(states, &incoming);
        while let Some(splitter) = partition.pending.pop() {
            let splitter = &mut partition.blocks[splitter];
            splitter.is_pending = false;
            let mut moves = Vec::new();
            splitter.members.iter().for_each(|&it| moves.extend_from_slice(&incoming[it]));
            moves.order();

            // States stay together if the same letters take them into the splitter.
            let mut alike: Map<_, Vec<StateId>> = Map::new();
            for moves in moves.chunk_by(|a, b| a.0 == b.0) {
                let source = moves[0].0;
                let block = partition.block_of[source].expect("it leads to a live state");
                if partition.blocks[block].members.len() > 1 {
                    let letters = joined(moves.iter().map(|&(_, run)| run));
                    alike.entry((block, letters)).or_default().push(source);
                }
            }
            alike.into_iter().for_each(|((block, _), members)| partition.split(block, members));
        }
        partition
    }

    fn by_winner(
        states: &IdVec<StateId, Subset>,
        incoming: &IdVec<StateId, Vec<(StateId, Run)>>,
    ) -> Self {
        let mut by_winner: Map<_, Vec<StateId>> = Map::new();
        let mut live = states.map(|_| false);
        let mut found: Vec<_> = states.ids().filter(|&it| !states[it].accepts.is_empty()).collect();
        while let Some(state) = found.pop() {
            if !std::mem::replace(&mut live[state], true) {
                by_winner.entry(states[state].accepts.first()).or_default().push(state);
                found.extend(incoming[state].iter().map(|&(source, _)| source));
            }
        }
        let mut partition = Self {
            block_of: states.map(|_| None),
            places: states.map(|_| 0),
            blocks: Vec::new(),
            pending: Vec::new(),
        };
        for members in by_winner.into_values() {
            let block = partition.add(members);
            partition.schedule(block);
        }
        partition
    }

    fn add(&mut self, members: Vec<StateId>) -> usize {
        for (place, &state) in members.iter().enumerate() {
            self.block_of[state] = Some(self.blocks.len());
            self.places[state] = place;
        }
        self.blocks.push(Block { members, is_pending: false });
        self.blocks.len() - 1
    }

    fn schedule(&mut self, block: usize) {
        self.blocks[block].is_pending = true;
        self.pending.push(block);
    }

    fn split(&mut self, block: usize, leaving: Vec<StateId>) {
        let Block { members, is_pending } = &mut self.blocks[block];
        if leaving.len() == members.len() {
            return;
        }
        for &state in &leaving {
            let place = self.places[state];
            members.swap_remove(place);
            if let Some(&moved) = members.get(place) {
                self.places[moved] = place;
            }
        }
        // Once a block has split the others, the smaller of its halves speaks for both.
        let schedule_new = *is_pending || leaving.len() <= members.len();
        let new = self.add(leaving);
        self.schedule(if schedule_new { new } else { block });
    }
}
