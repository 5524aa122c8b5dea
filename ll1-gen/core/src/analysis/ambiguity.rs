//! A bounded search for one sentence with two trees.
//!
//! Two derivations part at a pair of productions whose guide sets meet. From there the search
//! keeps what each has yet to derive, and makes the two agree: it strikes out a symbol that
//! starts both, expands a nonterminal that starts one, or, when one has run out, places both
//! in a production that uses their root. Smaller trees are tried first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::{Cfg, NonterminalId, ProductionId, Sets, Symbol, Use};
use crate::index::IdVec;

/// A state costs about as much as this many symbols.
const STATE_COST: usize = 8;
/// Larger pairs of trees would show nothing to a reader.
const MAX_NODES: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub start: NonterminalId,
    /// Two leftmost derivations of one sentence.
    pub derivations: [Vec<ProductionId>; 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    root: NonterminalId,
    /// What each side has yet to derive.
    rests: [Vec<Symbol>; 2],
}

#[derive(Clone, Copy)]
enum Move {
    Part([ProductionId; 2]),
    Strike(Symbol),
    Expand(usize, ProductionId),
    Wrap(ProductionId, usize),
}

pub struct Search<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    uses: IdVec<NonterminalId, Vec<Use>>,
    /// The number of nodes in each nonterminal's smallest tree, and its top production.
    smallest: IdVec<NonterminalId, Option<(usize, ProductionId)>>,
    /// The least number of nodes around each nonterminal in a whole tree.
    around: IdVec<NonterminalId, usize>,
    /// Each state, the nodes made on the way to it, and the last move with the state before.
    reached: Vec<(State, usize, Move, Option<usize>)>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    work: usize,
}

/// Searches the whole of a grammar that has no useless productions.
pub fn search(cfg: &Cfg) -> Option<Ambiguity> {
    const BUDGET: usize = 600_000;
    let sets = Sets::new(cfg);
    let mut pairs = Vec::new();
    for productions in cfg.nonterminals.iter() {
        let mut earlier = super::TokenSet::empty(cfg.token_count);
        for (count, &second) in productions.iter().enumerate() {
            let guide = sets.guide(cfg, second);
            if guide.iter().any(|token| earlier.contains(token))
                && pairs.len() < BUDGET / STATE_COST
            {
                pairs.extend(productions[..count].iter().map(|&first| [first, second]));
            }
            earlier.extend(&guide);
        }
    }
    Search::new(cfg, &sets).find(&pairs, BUDGET)
}

impl<'a> Search<'a> {
    pub fn new(cfg: &'a Cfg, sets: &'a Sets) -> Self {
        let mut search = Search {
            cfg,
            sets,
            uses: cfg.uses(),
            smallest: cfg.nonterminals.map(|_| None),
            around: cfg.nonterminals.map(|_| MAX_NODES),
            reached: Vec::new(),
            queue: BinaryHeap::new(),
            work: 0,
        };
        search.measure_trees();
        search.measure_contexts();
        search
    }

    /// Two derivations that part at one of `pairs`. The states may hold `budget` symbols together.
    pub fn find(&mut self, pairs: &[[ProductionId; 2]], budget: usize) -> Option<Ambiguity> {
        (self.reached, self.queue, self.work) = (Vec::new(), BinaryHeap::new(), 0);
        let productions = &self.cfg.productions;
        for &pair in pairs {
            if self.work < budget / 2 {
                let rests = pair.map(|id| productions[id].body.clone());
                self.reach(
                    State { root: productions[pair[0]].head, rests },
                    2,
                    Move::Part(pair),
                    None,
                );
            }
        }
        let mut seen = HashSet::new();
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let state = self.reached[index].0.clone();
            if state.rests.iter().all(Vec::is_empty) && self.cfg.starts.contains(&state.root) {
                return Some(Ambiguity { start: state.root, derivations: self.replay(index) });
            }
            if self.work < budget && seen.insert(state.clone()) {
                self.go_on(&state, index);
            }
        }
        None
    }

    fn size(&self, symbols: &[Symbol]) -> usize {
        let size = |id| self.smallest[id].map_or(MAX_NODES, |(size, _): (usize, _)| size);
        symbols.iter().map(|it| it.nonterminal().map_or(1, size)).sum::<usize>().min(MAX_NODES)
    }

    fn measure_trees(&mut self) {
        let productions = &self.cfg.productions;
        let mut open =
            productions.map(|it| it.body.iter().filter_map(|it| it.nonterminal()).count());
        let entry = |search: &Self, id| Reverse((1 + search.size(&productions[id].body), id));
        let mut ready: BinaryHeap<_> =
            open.ids().filter(|&id| open[id] == 0).map(|id| entry(self, id)).collect();
        while let Some(Reverse((size, id))) = ready.pop() {
            let head = productions[id].head;
            if self.smallest[head].is_none() {
                self.smallest[head] = Some((size, id));
                for &(user, _) in &self.uses[head] {
                    open[user] -= 1;
                    ready.extend((open[user] == 0).then(|| entry(self, user)));
                }
            }
        }
    }

    fn measure_contexts(&mut self) {
        let mut queue: BinaryHeap<_> = self.cfg.starts.iter().map(|&it| Reverse((0, it))).collect();
        while let Some(Reverse((size, rule))) = queue.pop() {
            if size >= self.around[rule] {
                continue;
            }
            self.around[rule] = size;
            for &id in &self.cfg.nonterminals[rule] {
                let body = &self.cfg.productions[id].body;
                let whole = size + 1 + self.size(body);
                queue.extend(body.iter().filter_map(|&symbol| {
                    Some(Reverse((whole - self.size(&[symbol]), symbol.nonterminal()?)))
                }));
            }
        }
    }

    fn go_on(&mut self, state: &State, index: usize) {
        let (cfg, made) = (self.cfg, self.reached[index].1);
        let tops = state.rests.each_ref().map(|rest| rest.first().copied());
        if let [Some(top), Some(other)] = tops
            && top == other
        {
            let next = State { rests: state.rests.each_ref().map(|it| it[1..].to_vec()), ..*state };
            self.reach(next, made + 2 * self.size(&[top]), Move::Strike(top), Some(index));
        }
        for (side, top) in tops.into_iter().enumerate() {
            let Some(Symbol::Nonterminal(rule)) = top else { continue };
            for &id in &cfg.nonterminals[rule] {
                let mut next = state.clone();
                next.rests[side].splice(..1, cfg.productions[id].body.iter().copied());
                self.reach(next, made + 1, Move::Expand(side, id), Some(index));
            }
        }
        if tops.contains(&None) {
            for (id, place) in self.uses[state.root].clone() {
                let (root, body) = (cfg.productions[id].head, &cfg.productions[id].body);
                let rests = state.rests.each_ref().map(|it| [it, &body[place + 1..]].concat());
                let made = made + 2 * (1 + self.size(&body[..place]));
                self.reach(State { root, rests }, made, Move::Wrap(id, place), Some(index));
            }
        }
    }

    fn reach(&mut self, state: State, made: usize, last: Move, before: Option<usize>) {
        let [left, right] = &state.rests;
        self.work += STATE_COST + left.len() + right.len();
        let least = made + self.size(left) + self.size(right) + 2 * self.around[state.root];
        if least < MAX_NODES && self.may_agree(&state) {
            self.queue.push(Reverse((least, self.reached.len())));
            self.reached.push((state, made, last, before));
        }
    }

    fn may_agree(&self, state: &State) -> bool {
        let [left, right] = state.rests.each_ref().map(|rest| {
            let (mut next, nullable) = self.sets.first_of(rest);
            if nullable {
                next.extend(&self.sets.follow[state.root]);
            }
            next
        });
        left.iter().any(|token| right.contains(token))
    }

    fn replay(&self, goal: usize) -> [Vec<ProductionId>; 2] {
        let path: Vec<_> = std::iter::successors(Some(goal), |&it| self.reached[it].3).collect();
        [0, 1].map(|side| {
            let mut derivation = Vec::new();
            for &index in path.iter().rev() {
                match self.reached[index].2 {
                    Move::Part(productions) => derivation.push(productions[side]),
                    Move::Strike(symbol) => derivation.extend(self.shortest(&[symbol])),
                    Move::Expand(moved, id) => derivation.extend((moved == side).then_some(id)),
                    Move::Wrap(id, place) => {
                        let before = self.shortest(&self.cfg.productions[id].body[..place]);
                        derivation = [vec![id], before, derivation].concat();
                    }
                }
            }
            derivation
        })
    }

    /// The leftmost derivation of the smallest trees of these symbols.
    fn shortest(&self, symbols: &[Symbol]) -> Vec<ProductionId> {
        let mut derivation = Vec::new();
        let mut pending: Vec<_> = symbols.iter().rev().collect();
        while let Some(symbol) = pending.pop() {
            if let Some((_, id)) = symbol.nonterminal().and_then(|rule| self.smallest[rule]) {
                derivation.push(id);
                pending.extend(self.cfg.productions[id].body.iter().rev());
            }
        }
        derivation
    }
}
