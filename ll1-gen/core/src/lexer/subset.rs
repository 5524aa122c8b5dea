//! The subset construction, over letters.

use std::collections::{HashMap, HashSet};

use regex_syntax::hir::Hir;

use super::alphabet::{Alphabet, Run};
use super::budget::{Budget, Exhausted, MAX_STATES};
use super::nfa::{Greed, Nfa, Node};
use super::{StateId, TrailingId};
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};
use crate::ordered::Sort;

/// One of the tokens that compete in an automaton.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub token: TokenId,
    pub hir: &'a Hir,
    pub greed: Greed,
    /// The length of its definition.
    pub written: usize,
}

/// The token that is most to blame for an automaton beyond the budget.
pub(super) struct Culprit(pub TokenId);

/// A deterministic automaton that still knows every token that ends in a state.
pub(super) struct Subsets {
    pub alphabet: Alphabet,
    pub states: IdVec<StateId, Subset>,
    pub origins: Origins,
}

pub(super) struct Subset {
    /// The winner first.
    pub accepts: Vec<TokenId>,
    /// Sorted and disjoint.
    pub moves: Vec<(Run, StateId)>,
}

/// Where the states come from.
pub(super) struct Origins {
    tokens: Vec<TokenId>,
    nfa: Nfa,
    kernels: Vec<Kernel>,
}

/// What makes a state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Kernel {
    /// The nodes that its last character led to, by pattern. Those of a pattern with a preference
    /// are in its order, and all others sorted.
    nodes: Vec<usize>,
    /// What is known of the text that follows.
    outcomes: Vec<(TrailingId, bool)>,
}

/// Where the nodes of a kernel lead without reading.
#[derive(Default)]
struct Closure {
    ended: Vec<usize>,
    /// Each with the node that it leads to, and the index of its set.
    reads: Vec<(usize, usize)>,
    /// A test that has to come first.
    unknown: Option<TrailingId>,
    steps: usize,
}

/// On a tie the earlier entry wins.
pub(super) fn determinize(entries: &[Entry], budget: &mut Budget) -> Result<Subsets, Culprit> {
    let tokens = entries.iter().map(|entry| entry.token).collect();
    let mut origins = Origins { tokens, nfa: Nfa::default(), kernels: Vec::new() };
    let max_states = MAX_STATES + entries.iter().map(|entry| entry.written).sum::<usize>();
    let mut build = || {
        entries.iter().try_for_each(|entry| origins.nfa.add(entry.hir, entry.greed, budget))?;
        let alphabet = Alphabet::new(&origins.nfa.sets, budget)?;
        let states = origins.explore(&alphabet, max_states, budget)?;
        Ok((alphabet, states))
    };
    match build() {
        Ok((alphabet, states)) => Ok(Subsets { alphabet, states, origins }),
        Err(Exhausted) => Err(origins.culprit()),
    }
}

impl Origins {
    fn explore(
        &mut self,
        alphabet: &Alphabet,
        max_states: usize,
        budget: &mut Budget,
    ) -> Result<IdVec<StateId, Subset>, Exhausted> {
        let mut states = IdVec::default();
        let mut known = HashMap::new();
        let mut seen_in = vec![usize::MAX; self.nfa.nodes.len()];
        self.kernels.push(Kernel { nodes: self.nfa.starts.clone(), outcomes: Vec::new() });
        while let Some(kernel) = self.kernels.get(states.len()) {
            if self.kernels.len() > max_states {
                return Err(Exhausted);
            }
            let Closure { mut ended, mut reads, unknown, steps } =
                self.closure(kernel, states.len(), &mut seen_in);
            budget.spend(20 + steps)?;
            let mut targets = Vec::new();
            if let Some(trailing) = unknown {
                ended.clear();
                for matches in [false, true] {
                    let mut next = kernel.clone();
                    next.outcomes.push((trailing, matches));
                    targets.push((alphabet.outcome(trailing, matches), next));
                }
            } else {
                budget.spend(reads.len() * reads.len().max(1).ilog2() as usize)?;
                reads.order_by_key(|&(next, _)| {
                    let owner = self.nfa.owners[next];
                    (owner, if self.nfa.greeds[owner] == Greed::Preferred { 0 } else { next })
                });
                for (run, nodes) in successors(&reads, alphabet, budget)? {
                    targets.push((run, Kernel { nodes, outcomes: Vec::new() }));
                }
            }

            let mut moves = Vec::new();
            for (run, kernel) in targets {
                let target = *known.entry(kernel).or_insert_with_key(|kernel| {
                    self.kernels.push(kernel.clone());
                    StateId::new(self.kernels.len() - 1)
                });
                moves.push((run, target));
            }
            ended.order();
            let accepts = ended.iter().map(|&pattern| self.tokens[pattern]).collect();
            states.push(Subset { accepts, moves });
        }
        Ok(states)
    }

    /// Goes depth first, so that it meets nodes in the order of preference. `seen_in` has the last
    /// state in which each node was met.
    fn closure(&self, kernel: &Kernel, state: usize, seen_in: &mut [usize]) -> Closure {
        let mut closure = Closure::default();
        let mut pending = Vec::from_iter(kernel.nodes.iter().rev().copied());
        while let Some(node) = pending.pop() {
            closure.steps += 1;
            if std::mem::replace(&mut seen_in[node], state) == state {
                continue;
            }
            match &self.nfa.nodes[node] {
                &Node::Read { set, next } => closure.reads.push((next, set)),
                Node::Fork(branches) => pending.extend(branches.iter().rev()),
                &Node::Test(condition, next) => {
                    match kernel.outcomes.iter().find(|it| it.0 == condition.trailing) {
                        Some(&(_, matches)) => {
                            pending.extend((matches != condition.is_negated).then_some(next))
                        }
                        None => return Closure { unknown: Some(condition.trailing), ..closure },
                    }
                }
                &Node::Accept(pattern) => {
                    closure.ended.push(pattern);
                    // A match ends all the ways that are less preferred.
                    if self.nfa.greeds[pattern] == Greed::Preferred {
                        while pending.pop_if(|node| self.nfa.owners[*node] == pattern).is_some() {}
                    }
                }
            }
        }
        closure
    }

    /// The token with the most nodes and the most different shares in states: a harmless token
    /// is in many states too, but always with the same few nodes.
    pub fn culprit(&self) -> Culprit {
        let owners = &self.nfa.owners;
        let mut weights = vec![0; self.tokens.len()];
        owners.iter().for_each(|&owner| weights[owner] += 1);
        let mut seen = HashSet::new();
        for kernel in &self.kernels {
            for share in kernel.nodes.chunk_by(|&a, &b| owners[a] == owners[b]) {
                if seen.insert(share) {
                    weights[owners[share[0]]] += share.len();
                }
            }
        }
        let heaviest = self.tokens.iter().zip(weights).max_by_key(|&(_, weight)| weight);
        Culprit(heaviest.map_or(TokenId::INVALID, |(&token, _)| token))
    }
}

/// From the nodes that each set of letters leads to, the kernel that each run leads to.
fn successors(
    reads: &[(usize, usize)],
    alphabet: &Alphabet,
    budget: &mut Budget,
) -> Result<Vec<(Run, Vec<usize>)>, Exhausted> {
    let reads = reads.iter().map(|&(next, set)| (next, &alphabet.sets[set][..]));
    let mut cuts = Vec::new();
    for (_, runs) in reads.clone() {
        budget.spend(runs.len() * 6)?;
        for run in runs {
            cuts.push(run.start);
            cuts.push(run.end);
        }
    }
    cuts.order();
    cuts.dedup();
    let between = |pair: &[usize]| (Run { start: pair[0], end: pair[1] }, Vec::new());
    let mut successors: Vec<_> = cuts.windows(2).map(between).collect();
    for (next, runs) in reads {
        let mut steps = 0;
        for run in runs {
            let mut at = cuts.partition_point(|&cut| cut < run.start);
            while cuts[at] < run.end {
                let kernel = &mut successors[at].1;
                if kernel.last() != Some(&next) {
                    kernel.push(next);
                }
                at += 1;
                steps += 1;
            }
        }
        budget.spend(steps)?;
    }
    successors.retain(|(_, kernel)| !kernel.is_empty());
    budget.spend(successors.len() * 10)?;
    Ok(successors)
}
