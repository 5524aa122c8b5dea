//! Tells whether the parser accepts a sequence of tokens, even while the grammar has conflicts.
//!
//! This is Earley's algorithm over the lowered rules. It predicts no production that a concession
//! rules out, and tries both sides of a conflict. It knows of no skipped text, and takes that to be
//! whatever a guard needs.

use std::cell::Cell;

use crate::analysis::{NonterminalId, ProductionId, Symbol};
use crate::grammar::TokenId;
use crate::index::IdVec;
use crate::plan::{Concession, Lowered, Outcome, Sight};

/// The places in an input are the bits of one word.
pub(super) const MAX_TOKENS: usize = u128::BITS as usize - 1;

pub struct Recognizer<'a> {
    lowered: &'a Lowered,
    soft: &'a IdVec<TokenId, Option<TokenId>>,
    concessions: IdVec<ProductionId, Vec<&'a Concession>>,
    /// The number of each production's first place, among the places of all productions.
    offsets: IdVec<ProductionId, usize>,
    places: usize,
    work: Cell<usize>,
}

/// A production that began at the token `origin`, and has been read up to `dot`.
#[derive(Clone, Copy)]
struct Item {
    production: ProductionId,
    dot: usize,
    origin: usize,
}

impl Item {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

impl<'a> Recognizer<'a> {
    pub fn new(lowered: &'a Lowered, soft: &'a IdVec<TokenId, Option<TokenId>>) -> Self {
        let mut concessions = lowered.cfg.productions.map(|_| Vec::new());
        lowered.concessions.iter().for_each(|it| concessions[it.production].push(it));
        let mut places = 0;
        let offsets = lowered.cfg.productions.map(|production| {
            places += production.body.len() + 1;
            places - production.body.len() - 1
        });
        Self { lowered, soft, concessions, offsets, places, work: Cell::new(0) }
    }

    /// Accepts all that the rules derive.
    pub fn without_concessions(mut self) -> Self {
        self.concessions.iter_mut().for_each(Vec::clear);
        self
    }

    /// The steps taken so far, for callers that keep a budget.
    pub fn work(&self) -> usize {
        self.work.get()
    }

    pub fn accepts(&self, start: NonterminalId, tokens: &[TokenId]) -> bool {
        self.first_error(start, tokens).is_none()
    }

    /// The index of the first token that the parser cannot take; the length for the end of input.
    pub fn first_error(&self, start: NonterminalId, tokens: &[TokenId]) -> Option<usize> {
        let cfg = &self.lowered.cfg;
        let tokens = &tokens[..tokens.len().min(MAX_TOKENS)];
        // For each place: the last position with an item there, plus one, and the origins of those.
        let mut seen = vec![(0, 0_u128); self.places];
        // For each position, the items that wait for a nonterminal to end.
        let mut waiting: Vec<Vec<(NonterminalId, Item)>> = Vec::new();
        let mut pending = Vec::new();
        self.predict(start, tokens, 0, &mut pending);
        for at in 0..=tokens.len() {
            let (mut scanned, mut empty, mut is_whole) = (Vec::new(), Vec::new(), false);
            waiting.push(Vec::new());
            while let Some(item) = pending.pop() {
                self.work.set(self.work.get() + 1);
                let known = &mut seen[self.offsets[item.production] + item.dot];
                if known.0 != at + 1 {
                    *known = (at + 1, 0);
                }
                if known.1 >> item.origin & 1 == 1 {
                    continue;
                }
                known.1 |= 1 << item.origin;
                let production = &cfg.productions[item.production];
                match production.body.get(item.dot) {
                    Some(&Symbol::Terminal(wanted)) => {
                        let is_next = |&it: &TokenId| it == wanted || self.soft[it] == Some(wanted);
                        scanned
                            .extend(tokens.get(at).is_some_and(is_next).then(|| item.advanced()));
                    }
                    Some(&Symbol::Nonterminal(called)) => {
                        waiting[at].push((called, item));
                        pending.extend(empty.contains(&called).then(|| item.advanced()));
                        self.predict(called, tokens, at, &mut pending);
                    }
                    None => {
                        let head = production.head;
                        is_whole |= head == start && item.origin == 0;
                        empty.extend((item.origin == at).then_some(head));
                        let callers = waiting[item.origin].iter().filter(|it| it.0 == head);
                        pending.extend(callers.map(|it| it.1.advanced()));
                    }
                }
            }
            if scanned.is_empty() {
                return (at < tokens.len() || !is_whole).then_some(at);
            }
            pending = scanned;
        }
        None
    }

    fn predict(&self, head: NonterminalId, tokens: &[TokenId], at: usize, pending: &mut Vec<Item>) {
        let Lowered { cfg, sets, .. } = self.lowered;
        let next = tokens.get(at).copied().unwrap_or(TokenId::EOF);
        self.work.set(self.work.get() + cfg.nonterminals[head].len());
        let admits = |gap| self.lowered.admits(head, Sight { token: next, gap });
        if !self.lowered.gates.is_empty() && !self.lowered.gaps().any(admits) {
            return;
        }
        for &production in &cfg.nonterminals[head] {
            let body = &cfg.productions[production].body;
            let is_viable = sets.can_start(body, next)
                || self.soft[next].is_some_and(|name| sets.can_start(body, name))
                || sets.are_nullable(body);
            let is_taken = |it: &&Concession| it.token != next || is_taken(it, &tokens[at..]);
            if is_viable && self.concessions[production].iter().all(is_taken) {
                pending.push(Item { production, dot: 0, origin: at });
            }
        }
    }
}

/// Whether the parser takes the conceding production before `input`, which starts with its token.
fn is_taken(concession: &Concession, input: &[TokenId]) -> bool {
    picks(&concession.outcome, concession.branch, input.get(1..).unwrap_or_default())
}

fn picks(outcome: &Outcome, branch: usize, ahead: &[TokenId]) -> bool {
    match outcome {
        Outcome::Branch(picked) => *picked == branch,
        Outcome::Scout(branches) => branches.contains(&branch),
        Outcome::Gap(_, both) => both.iter().any(|it| picks(it, branch, ahead)),
        Outcome::Look(switch) => {
            let (&next, later) = ahead.split_first().unwrap_or((&TokenId::EOF, &[]));
            switch.outcome(next).is_some_and(|it| picks(&it, branch, later))
        }
    }
}
