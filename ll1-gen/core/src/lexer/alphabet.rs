//! Groups the characters that no pattern tells apart, so that `\w` is a few letters, not 800 ranges.

use super::budget::{Budget, Exhausted};
use super::{Edge, StateId, Test, TrailingId};
use crate::index::Id;
use crate::ordered::Sort;

/// The starts and exclusive ends of a set's ranges, in turn, as [`ordinal`]s.
pub(super) type CharacterSet = Vec<u32>;

const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;

/// Numbers the characters without a gap, so that ranges join across the surrogates.
pub(super) fn ordinal(character: char) -> u32 {
    let code = u32::from(character);
    if code < SURROGATES.start { code } else { code - (SURROGATES.end - SURROGATES.start) }
}

fn character(ordinal: u32) -> char {
    let gap = if ordinal < SURROGATES.start { 0 } else { SURROGATES.end - SURROGATES.start };
    char::from_u32(ordinal + gap).expect("every ordinal is a character's")
}

/// The letters `start..end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    pub start: usize,
    pub end: usize,
}

/// A letter is a class of characters. Letters are numbered by their first characters, so a range
/// of characters tends to be one run of letters.
pub(super) struct Alphabet {
    /// Every end of a range. Between two neighbours lies an atom, which no set divides.
    cuts: Vec<u32>,
    letter_of_atom: Vec<usize>,
    /// The first and the last atom of each letter.
    extents: Vec<(usize, usize)>,
    /// Each set as sorted runs.
    pub sets: Vec<Vec<Run>>,
}

impl Alphabet {
    pub fn new(sets: &[CharacterSet], budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut cuts = sets.concat();
        budget.spend(cuts.len() * 8)?;
        cuts.order();
        cuts.dedup();
        let atoms_of = |set: &CharacterSet| -> Vec<usize> {
            let atom = |end: u32| cuts.partition_point(|&cut| cut < end);
            set.chunks(2).flat_map(|range| atom(range[0])..atom(range[1])).collect()
        };

        // Each set moves its atoms out of their classes into new ones.
        let mut class_of_atom = vec![0; cuts.len().saturating_sub(1)];
        let mut successors = vec![0];
        let mut members = Vec::new();
        for set in sets {
            let atoms = atoms_of(set);
            budget.spend(atoms.len() * 2)?;
            let first_new = successors.len();
            for &atom in &atoms {
                let class = class_of_atom[atom];
                if successors[class] < first_new {
                    successors[class] = successors.len();
                    successors.push(0);
                }
                class_of_atom[atom] = successors[class];
            }
            members.push(atoms);
        }

        let mut letter_of_class = vec![None; successors.len()];
        let mut extents = Vec::new();
        let mut letter_of_atom = Vec::new();
        for (atom, &class) in class_of_atom.iter().enumerate() {
            let letter = *letter_of_class[class].get_or_insert_with(|| {
                extents.push((atom, atom));
                extents.len() - 1
            });
            extents[letter].1 = atom;
            letter_of_atom.push(letter);
        }

        let runs = |atoms: &Vec<usize>| {
            let firsts = atoms.iter().filter(|&&atom| extents[letter_of_atom[atom]].0 == atom);
            let letters = firsts.map(|&atom| letter_of_atom[atom]);
            joined(letters.map(|start| Run { start, end: start + 1 }))
        };
        let sets = members.iter().map(runs).collect();
        Ok(Self { cuts, letter_of_atom, extents, sets })
    }

    /// The outcomes of tests are letters too, after those of characters.
    pub fn outcome(&self, trailing: TrailingId, matches: bool) -> Run {
        let start = self.extents.len() + 2 * trailing.index() + usize::from(matches);
        Run { start, end: start + 1 }
    }

    /// The test of a state whose moves are on outcomes.
    pub fn test(&self, moves: &[(Run, StateId)]) -> Option<Test> {
        let trailing = TrailingId::new(moves.first()?.0.start.checked_sub(self.extents.len())? / 2);
        let target = |matches| moves.iter().find(|it| it.0 == self.outcome(trailing, matches));
        Some(Test { trailing, targets: [false, true].map(|it| Some(target(it)?.1)) })
    }

    /// Turns a state's sorted moves on letters into edges on characters.
    pub fn edges(
        &self,
        moves: &[(Run, StateId)],
        budget: &mut Budget,
    ) -> Result<Vec<Edge>, Exhausted> {
        let Some(lowest) = moves.first().map(|(run, _)| run.start) else { return Ok(Vec::new()) };
        let mut targets = Vec::new();
        let mut last_atom = 0;
        for &(run, target) in moves {
            targets.resize(run.start - lowest, None);
            targets.resize(run.end - lowest, Some(target));
            let extents = self.extents[run.start..run.end].iter();
            last_atom = extents.fold(last_atom, |last, extent| last.max(extent.1));
        }
        let first_atom = self.extents[lowest].0;
        budget.spend((last_atom - first_atom) / 3)?;

        let mut edges: Vec<Edge> = Vec::new();
        let mut previous = None;
        for atom in first_atom..last_atom + 1 {
            let place = self.letter_of_atom[atom].wrapping_sub(lowest);
            let current = if place < targets.len() { targets[place] } else { None };
            if let Some(target) = current {
                let last = character(self.cuts[atom + 1] - 1);
                match edges.last_mut() {
                    Some(edge) if previous == current => edge.last = last,
                    _ => edges.push(Edge { first: character(self.cuts[atom]), last, target }),
                }
            }
            previous = current;
        }
        Ok(edges)
    }
}

/// Joins the neighbours among sorted runs.
pub(super) fn joined(runs: impl Iterator<Item = Run>) -> Vec<Run> {
    let mut joined: Vec<Run> = Vec::new();
    for run in runs {
        match joined.last_mut() {
            Some(last) if last.end == run.start => last.end = run.end,
            _ => joined.push(run),
        }
    }
    joined
}
