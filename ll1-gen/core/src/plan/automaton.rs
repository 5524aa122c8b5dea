//! Determinises a rule's body as a regular expression over its symbols, for `%rewrite`.
//!
//! A tree records only which symbols a rule has read, so any way of reading them gives the same tree.

use super::lower::nonterminal_of;
use super::rest::{MAX_FORKS, Rest};
use super::{Branch, DecisionId, End, Part, PartKind, Role};
use crate::analysis::{NonterminalId, Symbol};
use crate::diagnostic::Span;
use crate::grammar::{Expr, ExprKind, GuardId, Repeat, Rule, RuleId, TokenId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

/// The most positions that the states of one rule may hold together.
const MAX_WORK: usize = 200_000;
const MAX_STATES: usize = 1000;

/// A step of a state that one of the ways to that state does not have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Overreach {
    pub rule: RuleId,
    pub step: Symbol,
    /// What that way can do instead: call this rule, or else finish.
    pub instead: Option<NonterminalId>,
}

/// What a step of the automaton reads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Letter {
    Token(TokenId),
    Rule(RuleId),
    Guard(GuardId),
}

impl Letter {
    fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Token(token) => Some(Symbol::Terminal(token)),
            Self::Rule(rule) => Some(Symbol::Nonterminal(nonterminal_of(rule))),
            Self::Guard(_) => None,
        }
    }
}

/// A place in a rule's text.
#[derive(Default)]
struct Position {
    free: Vec<usize>,
    step: Option<(Letter, Span, usize)>,
    finishes: Option<usize>,
}

struct State {
    steps: Vec<(Letter, Span, usize)>,
    /// Indices of rests; one for each kind of node that can end here.
    finishes: Vec<usize>,
    /// The positions that lead into it, one for each way to read the symbols so far.
    ways: Vec<usize>,
}

/// Each of the `seeds`, with all alternatives of its role that share a first symbol with it, or
/// with one of those. The others can stay as they were written.
pub(super) fn knots<'g>(
    rests: &[Rest<'g>],
    seeds: impl Iterator<Item = usize>,
) -> Vec<Vec<Rest<'g>>> {
    let mut seeds = seeds.peekable();
    let first = |rest: &Rest<'_>| {
        let nfa = Nfa::new(&[*rest]);
        let start = nfa.closure(nfa.starts.clone()).into_iter().map(|at| &nfa.positions[at]);
        let symbols = start.filter(|it| it.step.is_some() || it.finishes.is_some());
        symbols
            .map(|it| (rest.role, rest.level.map(|it| it.number), it.step.map(|step| step.0)))
            .collect::<Set<_>>()
    };
    let mut free: Map<usize, _> =
        rests.iter().filter(|_| seeds.peek().is_some()).map(|it| (it.index, first(it))).collect();
    let mut knots = Vec::new();
    for seed in seeds {
        let Some(mut symbols) = free.remove(&seed) else { continue };
        let mut members = Set::from([seed]);
        while let Some(&(index, _)) = (*free).iter().find(|it| !it.1.is_disjoint(&symbols)) {
            symbols.extend(free.remove(&index).into_iter().flatten());
            members.insert(index);
        }
        knots.push(members.into_iter().map(|index| rests[index]).collect());
    }
    knots
}

/// The branches that read a knot. With `are_whole` its alternatives still have any left operand,
/// and whatever can follow a leading use of the rule itself becomes a postfix operator.
pub(super) fn determinise(
    id: RuleId,
    rule: &Rule,
    knot: &[Rest<'_>],
    are_whole: bool,
    decisions: &mut IdVec<DecisionId, ()>,
    overreaches: Option<&mut Vec<Overreach>>,
) -> Option<Vec<Branch>> {
    let outcome = |rest: usize| rule.alternatives[knot[rest].index].node;
    let nfa = Nfa::new(knot);
    let mut states = nfa.subsets(outcome)?;
    if let Some(found) = overreaches {
        states.iter().for_each(|state| nfa.find_overreaches(id, state, found));
    }
    let mut entries = vec![(knot[0].role, 0)];
    let leading = states[0].steps.iter().position(|step| step.0 == Letter::Rule(id));
    if let Some(step) = leading.filter(|_| are_whole) {
        entries.push((Role::Postfix, states[0].steps.remove(step).2));
    }
    merge_equal_states(&mut states, outcome);
    let write = |(role, entry)| Writer::new(&states, knot, role, entry, decisions).entry(entry);
    Some(entries.into_iter().flat_map(write).collect())
}

#[derive(Default)]
struct Nfa {
    positions: Vec<Position>,
    starts: Vec<usize>,
}

impl Nfa {
    fn new(rests: &[Rest<'_>]) -> Self {
        let mut nfa = Self::default();
        for (index, rest) in rests.iter().enumerate() {
            let start = nfa.add();
            let end = nfa.sequence(rest.parts, start);
            nfa.positions[end].finishes = Some(index);
            nfa.starts.push(start);
        }
        nfa
    }

    fn add(&mut self) -> usize {
        self.positions.push(Position::default());
        self.positions.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.positions[from].free.push(to);
    }

    fn sequence(&mut self, parts: &[Expr], from: usize) -> usize {
        parts.iter().fold(from, |at, part| self.part(part, at))
    }

    /// Adds `part` after `from`, and gives the position after it.
    fn part(&mut self, part: &Expr, from: usize) -> usize {
        let (start, end) = (self.add(), self.add());
        self.link(from, start);
        match &part.kind {
            &ExprKind::Token(id) => {
                self.positions[start].step = Some((Letter::Token(id), part.span, end))
            }
            &ExprKind::Rule(id) => {
                self.positions[start].step = Some((Letter::Rule(id), part.span, end))
            }
            &ExprKind::Guard(id) => {
                self.positions[start].step = Some((Letter::Guard(id), part.span, end))
            }
            ExprKind::Group(alternatives) => {
                for alternative in alternatives {
                    let last = self.sequence(&alternative.parts, start);
                    self.link(last, end);
                }
            }
            ExprKind::Repeat(item, repeat) => {
                let last = self.part(item, start);
                self.link(last, end);
                if *repeat != Repeat::Optional {
                    self.link(last, start);
                }
                if *repeat != Repeat::OneOrMore {
                    self.link(from, end);
                }
            }
            ExprKind::List(list) => {
                let item = self.part(&list.item, start);
                let separator = self.part(&list.separator, item);
                self.link(separator, start);
                self.link(item, end);
                if list.trailing {
                    self.link(separator, end);
                }
                if list.may_be_empty {
                    self.link(from, end);
                }
            }
        }
        end
    }

    fn closure(&self, mut pending: Vec<usize>) -> Set<usize> {
        let mut reached = Set::new();
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(&self.positions[next].free);
            }
        }
        reached
    }

    /// The first state is the start, and no step leads back to it.
    fn subsets<K: PartialEq>(&self, outcome: impl Fn(usize) -> K) -> Option<Vec<State>> {
        let mut sets = vec![self.closure(self.starts.clone())];
        let mut ways = vec![self.starts.clone()];
        let mut numbers = Map::new();
        let mut states = Vec::new();
        let mut work = 0;
        while states.len() < sets.len() {
            let mut moves: Map<Letter, (Span, Vec<usize>)> = Map::new();
            let mut finishes: Vec<usize> = Vec::new();
            for position in sets[states.len()].iter().map(|&at| &self.positions[at]) {
                if let Some((symbol, span, to)) = position.step {
                    moves.entry(symbol).or_insert((span, Vec::new())).1.push(to);
                }
                let is_new =
                    |&rest: &usize| finishes.iter().all(|&it| outcome(it) != outcome(rest));
                let finish = position.finishes.filter(is_new);
                finishes.extend(finish);
            }
            let mut steps = Vec::new();
            for (symbol, (span, targets)) in moves {
                let set = self.closure(targets.clone());
                work += set.len();
                let number = *numbers.entry(set.clone()).or_insert(sets.len());
                if number == sets.len() {
                    sets.push(set);
                    ways.push(targets);
                }
                steps.push((symbol, span, number));
            }
            if work > MAX_WORK || sets.len() > MAX_STATES {
                return None;
            }
            steps.order_by_key(|step| step.1);
            states.push(State { steps, finishes, ways: std::mem::take(&mut ways[states.len()]) });
        }
        Some(states)
    }

    fn find_overreaches(&self, rule: RuleId, state: &State, found: &mut Vec<Overreach>) {
        for &way in state.ways.iter().filter(|_| state.ways.len() > 1) {
            let (mut own, mut escapes) = (Set::new(), Set::new());
            for position in self.closure(vec![way]).iter().map(|&at| &self.positions[at]) {
                let symbol = position.step.map(|step| step.0);
                own.extend(symbol);
                escapes.extend(
                    symbol.and_then(Letter::symbol).and_then(Symbol::nonterminal).map(Some),
                );
                let can_end =
                    position.finishes.is_some() || matches!(symbol, Some(Letter::Guard(_)));
                escapes.extend(can_end.then_some(None));
            }
            let foreign = state.steps.iter().filter(|step| !own.contains(&step.0));
            for step in foreign.filter_map(|step| step.0.symbol()) {
                found.extend(escapes.iter().map(|&instead| Overreach { rule, step, instead }));
            }
        }
    }
}

/// Makes every step lead to the first of the states that behave alike.
fn merge_equal_states<K: Ord>(states: &mut [State], outcome: impl Fn(usize) -> K) {
    let mut leaders = vec![0; states.len()];
    loop {
        let mut classes = Map::new();
        let refined: Vec<usize> = (states.iter().enumerate())
            .map(|(index, state)| {
                let steps: Set<_> = state.steps.iter().map(|it| (it.0, leaders[it.2])).collect();
                let finishes: Set<_> = state.finishes.iter().map(|&it| outcome(it)).collect();
                *classes.entry((steps, finishes)).or_insert(index)
            })
            .collect();
        if refined == leaders {
            break;
        }
        leaders = refined;
    }
    states.iter_mut().flat_map(|state| &mut state.steps).for_each(|step| step.2 = leaders[step.2]);
}

/// Writes states as branches. A state that only one step leads to stands inside that step.
struct Writer<'a> {
    states: &'a [State],
    rests: &'a [Rest<'a>],
    decisions: &'a mut IdVec<DecisionId, ()>,
    uses: Vec<usize>,
    /// The states that have a number of their own, from 1.
    numbered: Vec<usize>,
    role: Role,
}

impl<'a> Writer<'a> {
    fn new(
        states: &'a [State],
        rests: &'a [Rest<'a>],
        role: Role,
        entry: usize,
        decisions: &'a mut IdVec<DecisionId, ()>,
    ) -> Self {
        let mut uses = vec![0; states.len()];
        let mut pending = vec![entry];
        while let Some(next) = pending.pop() {
            uses[next] += 1;
            if uses[next] == 1 {
                pending.extend(states[next].steps.iter().map(|step| step.2));
            }
        }
        Self { states, rests, decisions, uses, numbered: Vec::new(), role }
    }

    /// Plain branches if no state needs a number, and otherwise one branch with all the states.
    fn entry(mut self, entry: usize) -> Vec<Branch> {
        let (mut branches, level) = (self.branches(entry, 0), self.rests[0].level);
        if let (Some(span), false) = (branches.first().map(|it| it.span), self.numbered.is_empty())
        {
            let mut states = vec![Branch::fork(branches, span, self.decisions)];
            while let Some(&state) = self.numbered.get(states.len() - 1) {
                let branches = self.branches(state, 0);
                let span = branches[0].span;
                states.push(Branch::fork(branches, span, self.decisions));
            }
            branches = vec![Branch::empty(End::States(states), span)];
        }
        branches.into_iter().map(|branch| Branch { role: self.role, level, ..branch }).collect()
    }

    fn branches(&mut self, state: usize, depth: usize) -> Vec<Branch> {
        let State { steps, finishes, .. } = &self.states[state];
        let mut branches = Vec::new();
        for &(symbol, span, target) in steps {
            let kind = match symbol {
                Letter::Token(token) => PartKind::Token(token),
                Letter::Rule(rule) => PartKind::Call(rule),
                Letter::Guard(guard) => PartKind::Guard(guard),
            };
            let mut parts = vec![Part::new(kind, span)];
            let is_inline = self.uses[target] == 1 && depth < MAX_FORKS;
            let end = if is_inline || self.states[target].steps.is_empty() {
                let rest = Branch::fork(self.branches(target, depth + 1), span, self.decisions);
                parts.extend(rest.parts);
                rest.end
            } else {
                if !self.numbered.contains(&target) {
                    self.numbered.push(target);
                }
                End::Goto(1 + self.numbered.iter().take_while(|&&it| it != target).count())
            };
            branches.push(Branch { parts, ..Branch::empty(end, span) });
        }
        for rest in finishes.iter().map(|&rest| self.rests[rest]) {
            branches.push(Branch::empty(End::Finish(rest.index, self.role), rest.span));
        }
        branches
    }
}
