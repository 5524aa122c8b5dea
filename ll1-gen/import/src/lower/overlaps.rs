//! Keeps the exact language of a grammar that reads characters.
//!
//! The lexer takes the longest token that is allowed, so `"25" DIGIT | DIGIT DIGIT "."` would lose
//! `25.`. A literal is split into its characters if a shorter token can be allowed in its place.
//! That is found on an automaton that reads all that the grammar does, and perhaps more.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::index::{IdVec, id_type};
use crate::model::{Chars, Expr, Facts, Grammar, Kind};
use crate::syntax::Literal;

/// With this many states, the uses of a rule share one copy of it.
const MAX_STATES: usize = 20_000;
/// After this many steps of the search, any two characters are taken to meet.
const MAX_STEPS: usize = 20_000_000;

id_type!(StateId);
id_type!(TerminalId);
id_type!(LetterId);
id_type!(CopyId);

pub fn split_literals(grammar: &mut Grammar) {
    let automaton = Automaton::new(grammar);
    let (terminals, letters) = (&automaton.terminals, &automaton.letters);
    let overlapping = || {
        let pairs =
            letters.ids().flat_map(|first| letters.ids().map(move |second| (first, second)));
        pairs.filter(|&(first, second)| {
            first < second && letters[first].chars.overlaps(&letters[second].chars)
        })
    };
    let meetings = automaton.meetings().unwrap_or_else(|| overlapping().collect());
    let mut is_split = terminals.map(|_| false);
    loop {
        let clashes = meetings.iter().filter_map(|&pair| automaton.clash(pair, &is_split));
        let longer = Vec::from_iter(clashes.filter_map(Clash::longer));
        if longer.is_empty() {
            break;
        }
        longer.into_iter().for_each(|terminal| is_split[terminal] = true);
    }
    let has_ties = meetings.iter().any(|&pair| automaton.clash(pair, &is_split).is_some());
    let is_contextual = overlapping().any(|pair| automaton.clash(pair, &is_split).is_some());
    let split =
        terminals.entries().filter(|it| is_split[it.0]).filter_map(|it| it.1.literal.clone());
    let split: HashSet<Literal> = split.collect();
    (grammar.has_ties, grammar.is_contextual) = (has_ties, is_contextual);
    for rule in grammar.rules_mut() {
        rule.body.rewrite(&mut |part| {
            if let Some(Literal { text, ignore_case }) =
                part.literal().filter(|it| split.contains(it))
            {
                part.kind = Kind::Sequence(
                    text.chars().map(|it| Expr::text(it, *ignore_case, part.span)).collect(),
                );
            }
        });
    }
}

/// A literal, or a token that is a set of characters.
struct Terminal {
    literal: Option<Literal>,
    letters: Vec<LetterId>,
}

/// One character of a terminal.
struct Letter {
    terminal: TerminalId,
    chars: Chars,
}

/// Two different tokens that can match at one place.
enum Clash {
    /// Both are one character long.
    Tie,
    Longer(TerminalId),
}

impl Clash {
    fn longer(self) -> Option<TerminalId> {
        if let Self::Longer(terminal) = self { Some(terminal) } else { None }
    }
}

#[derive(Default)]
struct State {
    empty_edges: Vec<StateId>,
    edges: Vec<(LetterId, StateId)>,
}

/// The states of one use of a rule.
#[derive(Clone, Copy)]
struct RuleCopy {
    definition: usize,
    ends: [StateId; 2],
    caller: Option<CopyId>,
}

#[derive(Default)]
struct Automaton {
    states: IdVec<StateId, State>,
    starts: Vec<StateId>,
    terminals: IdVec<TerminalId, Terminal>,
    letters: IdVec<LetterId, Letter>,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    index: HashMap<String, usize>,
    automaton: Automaton,
    copies: IdVec<CopyId, RuleCopy>,
    latest_copies: HashMap<usize, CopyId>,
    /// Each terminal by its literal, or else by its name.
    known: HashMap<Result<Literal, &'a str>, TerminalId>,
    pending: VecDeque<CopyId>,
}

impl<'a> Builder<'a> {
    /// A recursive use goes back to the copy that it lies in.
    fn copy(&mut self, definition: usize, caller: Option<CopyId>) -> [StateId; 2] {
        let mut callers = std::iter::successors(caller, |&it| self.copies[it].caller);
        let shared = match self.automaton.states.len() < MAX_STATES {
            true => callers.find(|&it| self.copies[it].definition == definition),
            false => self.latest_copies.get(&definition).copied(),
        };
        let copy = shared.unwrap_or_else(|| {
            let ends = [(); 2].map(|()| self.automaton.states.push(State::default()));
            let copy = self.copies.push(RuleCopy { definition, ends, caller });
            self.latest_copies.insert(definition, copy);
            self.pending.push_back(copy);
            copy
        });
        self.copies[copy].ends
    }

    /// Adds the ways to read `part` from a state, and gives the state in which they end.
    fn add(&mut self, part: &'a Expr, from: StateId, copy: CopyId) -> StateId {
        let [inner, to] = [(); 2].map(|()| self.automaton.states.push(State::default()));
        let mut empty_edges = Vec::new();
        match &part.kind {
            Kind::Text(literal) => return self.read(Ok(literal.clone()), part, from),
            Kind::Name(name) => {
                match self.index.get(name).map(|&at| (at, &self.grammar.definitions[at])) {
                    Some((at, rule)) if rule.is_rule() => {
                        let [entry, exit] = self.copy(at, Some(copy));
                        empty_edges.extend([(from, entry), (exit, to)]);
                    }
                    Some((_, token)) => return self.read(Err(name), &token.body, from),
                    None => {}
                }
            }
            Kind::Sequence(all) => return all.iter().fold(from, |at, it| self.add(it, at, copy)),
            Kind::Choice(all) => {
                empty_edges.extend(all.iter().map(|it| (self.add(it, from, copy), to)))
            }
            Kind::Repeat(item, count) => {
                let end = self.add(item, inner, copy);
                empty_edges.extend([(from, inner), (end, to)]);
                empty_edges.extend((count.min == 0).then_some((from, to)));
                empty_edges.extend((count.max != Some(1)).then_some((end, inner)));
            }
            _ => return from,
        }
        empty_edges
            .into_iter()
            .for_each(|(from, to)| self.automaton.states[from].empty_edges.push(to));
        to
    }

    fn read(&mut self, key: Result<Literal, &'a str>, body: &Expr, from: StateId) -> StateId {
        let Automaton { states, terminals, letters, .. } = &mut self.automaton;
        let terminal = *self.known.entry(key.clone()).or_insert_with(|| {
            let terminal = terminals.push(Terminal { literal: key.ok(), letters: Vec::new() });
            let sets = match body.literal() {
                Some(literal) => {
                    literal.text.chars().map(|it| Chars::single(it, literal.ignore_case)).collect()
                }
                None => vec![body.first()],
            };
            terminals[terminal].letters =
                sets.into_iter().map(|chars| letters.push(Letter { terminal, chars })).collect();
            terminal
        });
        terminals[terminal].letters.iter().fold(from, |from, &letter| {
            let to = states.push(State::default());
            states[from].edges.push((letter, to));
            to
        })
    }
}

impl Automaton {
    /// Rules that no start leads to count as starts.
    fn new(grammar: &Grammar) -> Self {
        let (automaton, copies, latest_copies, known, pending) = Default::default();
        let mut builder = Builder {
            grammar,
            index: grammar.index(),
            automaton,
            copies,
            latest_copies,
            known,
            pending,
        };
        let reached = grammar.reached(|it| grammar.starts.contains(&it.name));
        for (at, rule) in grammar.definitions.iter().enumerate().filter(|it| it.1.is_rule()) {
            if grammar.starts.contains(&rule.name) || !reached.contains(&rule.name) {
                let [entry, _] = builder.copy(at, None);
                builder.automaton.starts.push(entry);
            }
        }
        while let Some(copy) = builder.pending.pop_front() {
            let RuleCopy { definition, ends: [entry, exit], .. } = builder.copies[copy];
            let end = builder.add(&grammar.definitions[definition].body, entry, copy);
            builder.automaton.states[end].empty_edges.push(exit);
        }
        builder.automaton
    }

    /// The pairs of letters that two readings of one text can take its last character for.
    fn meetings(&self) -> Option<HashSet<(LetterId, LetterId)>> {
        let mut pending = Vec::from_iter(self.starts.iter().map(|&start| (start, start)));
        let (mut seen, mut meetings) = (HashSet::<_>::from_iter(pending.clone()), HashSet::new());
        let (mut next_edges, mut steps) = (HashMap::new(), 0);
        while let Some((first, second)) = pending.pop() {
            for state in [first, second] {
                next_edges.entry(state).or_insert_with(|| self.next_edges(state, &mut steps));
            }
            steps += next_edges[&first].len() * next_edges[&second].len();
            (steps <= MAX_STEPS).then_some(())?;
            for &(own, own_end) in &next_edges[&first] {
                for &(other, other_end) in &next_edges[&second] {
                    if self.letters[own].chars.overlaps(&self.letters[other].chars) {
                        meetings.insert((own.min(other), own.max(other)));
                        let ends = (own_end.min(other_end), own_end.max(other_end));
                        pending.extend(seen.insert(ends).then_some(ends));
                    }
                }
            }
        }
        Some(meetings)
    }

    fn next_edges(&self, state: StateId, steps: &mut usize) -> Vec<(LetterId, StateId)> {
        let (mut pending, mut seen, mut edges) = (vec![state], HashSet::from([state]), Vec::new());
        while let Some(state) = pending.pop() {
            edges.extend(&self.states[state].edges);
            pending.extend(self.states[state].empty_edges.iter().filter(|&&it| seen.insert(it)));
        }
        *steps += seen.len();
        edges
    }

    /// How the tokens that start with two letters get in each other's way, if they do.
    fn clash(
        &self,
        (first, second): (LetterId, LetterId),
        is_split: &IdVec<TerminalId, bool>,
    ) -> Option<Clash> {
        let token = |letter: LetterId| {
            let id = self.letters[letter].terminal;
            let all = &self.terminals[id].letters;
            let at = all.iter().position(|&it| it == letter)?;
            if is_split[id] {
                Some((id, &all[at..=at]))
            } else {
                (at == 0).then_some((id, &all[..]))
            }
        };
        let ((own_id, own), (other_id, other)) = (token(first)?, token(second)?);
        let pairs = || {
            own.iter().zip(other).map(|(&a, &b)| (&self.letters[a].chars, &self.letters[b].chars))
        };
        let are_literals =
            [own_id, other_id].iter().all(|&it| self.terminals[it].literal.is_some());
        let is_same = first == second
            || are_literals && own.len() == other.len() && pairs().all(|(a, b)| a == b);
        let (longer, length) =
            if own.len() < other.len() { (other_id, other.len()) } else { (own_id, own.len()) };
        let is_split_apart = length > 1 && self.terminals[longer].literal.is_some();
        let clash = if is_split_apart { Clash::Longer(longer) } else { Clash::Tie };
        (!is_same && pairs().all(|(a, b)| a.overlaps(b))).then_some(clash)
    }
}
