//! What a branch has yet to read, as a stack of places in productions. Equal stacks have one id.
//!
//! With `a = b "x"; b = "y" "z"`, what is left of `a` after `"y"` is `"z"`, then `"x"`, then
//! whatever can follow `a`.

use std::collections::HashMap;
use std::rc::Rc;

use super::{Lowered, Sight};
use crate::analysis::{NonterminalId, ProductionId, Symbol, TokenSet, Use};
use crate::grammar::TokenId;
use crate::index::{IdVec, id_type};

id_type!(RemainderId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Remainder {
    /// The body of a production from some place on, and then more.
    Body(ProductionId, usize, RemainderId),
    /// Whatever can follow a nonterminal.
    Follow(NonterminalId),
}

struct Entry {
    remainder: Remainder,
    /// The tokens that it can start with.
    first: TokenSet,
    /// The ways to go on past its first symbol, or into it. They are the same for every token.
    onward: Option<Rc<[RemainderId]>>,
    /// The number of the latest search that has been here.
    search: usize,
}

pub(super) struct Remainders<'a> {
    lowered: &'a Lowered,
    /// The uses of each nonterminal in reachable rules.
    uses: IdVec<NonterminalId, Vec<Use>>,
    entries: IdVec<RemainderId, Entry>,
    ids: HashMap<Remainder, RemainderId>,
    wholes: IdVec<ProductionId, Option<RemainderId>>,
    searches: usize,
}

impl<'a> Remainders<'a> {
    /// Only with `may_step` can [`Self::after`] be called.
    pub fn new(lowered: &'a Lowered, may_step: bool) -> Self {
        let uses = if may_step { lowered.reachable_uses() } else { IdVec::default() };
        let wholes = lowered.cfg.productions.map(|_| None);
        Self { lowered, uses, entries: IdVec::default(), ids: HashMap::new(), wholes, searches: 0 }
    }

    /// A production, and whatever can follow it.
    pub fn whole(&mut self, production: ProductionId) -> RemainderId {
        let whole = self.wholes[production].unwrap_or_else(|| self.tail(production, 0));
        *self.wholes[production].insert(whole)
    }

    pub fn first(&self, id: RemainderId) -> &TokenSet {
        &self.entries[id].first
    }

    /// How many productions have yet to end.
    pub fn height(&self, id: RemainderId) -> usize {
        let below = |&id: &RemainderId| match self.entries[id].remainder {
            Remainder::Body(_, _, then) => Some(then),
            Remainder::Follow(_) => None,
        };
        std::iter::successors(Some(id), below).count()
    }

    /// All that can be left of `from` once `sight` is read as `token`. `None` if that takes more
    /// steps than `budget` has.
    pub fn after(
        &mut self,
        from: RemainderId,
        token: TokenId,
        sight: Sight,
        budget: &mut usize,
    ) -> Option<Vec<RemainderId>> {
        let cfg = &self.lowered.cfg;
        let (mut pending, mut after) = (vec![from], Vec::new());
        self.searches += 1;
        while let Some(id) = pending.pop() {
            *budget = budget.checked_sub(1)?;
            let entry = &mut self.entries[id];
            if entry.search == self.searches || !entry.first.contains(token) {
                continue;
            }
            entry.search = self.searches;
            let list = match entry.remainder {
                Remainder::Follow(ended) => {
                    if token == TokenId::EOF && cfg.starts.contains(&ended) {
                        after.push(id);
                    }
                    &mut pending
                }
                Remainder::Body(production, at, _) => match cfg.productions[production].body[at] {
                    Symbol::Terminal(_) => &mut after,
                    Symbol::Nonterminal(called) if self.lowered.admits(called, sight) => {
                        &mut pending
                    }
                    Symbol::Nonterminal(_) => continue,
                },
            };
            list.extend_from_slice(&self.onward(id));
        }
        Some(after)
    }

    fn onward(&mut self, id: RemainderId) -> Rc<[RemainderId]> {
        if let Some(known) = &self.entries[id].onward {
            return known.clone();
        }
        let cfg = &self.lowered.cfg;
        let mut onward = Vec::new();
        match self.entries[id].remainder {
            Remainder::Follow(ended) => {
                for index in 0..self.uses[ended].len() {
                    let (user, at) = self.uses[ended][index];
                    onward.push(self.tail(user, at + 1));
                }
            }
            Remainder::Body(production, at, then) => {
                let next = self.body(production, at + 1, then);
                match cfg.productions[production].body[at] {
                    Symbol::Terminal(_) => onward.push(next),
                    Symbol::Nonterminal(called) => {
                        onward.extend(
                            cfg.nonterminals[called].iter().map(|&it| self.body(it, 0, next)),
                        );
                    }
                }
            }
        }
        self.entries[id].onward.insert(onward.into()).clone()
    }

    /// A production from some place on, and whatever can follow it.
    fn tail(&mut self, production: ProductionId, at: usize) -> RemainderId {
        let follow = self.intern(Remainder::Follow(self.lowered.head(production)));
        self.body(production, at, follow)
    }

    fn body(&mut self, production: ProductionId, at: usize, then: RemainderId) -> RemainderId {
        let is_done = at == self.lowered.cfg.productions[production].body.len();
        if is_done { then } else { self.intern(Remainder::Body(production, at, then)) }
    }

    fn intern(&mut self, remainder: Remainder) -> RemainderId {
        let Lowered { cfg, sets, .. } = self.lowered;
        *self.ids.entry(remainder).or_insert_with(|| {
            let first = match remainder {
                Remainder::Follow(ended) => sets.follow[ended].clone(),
                Remainder::Body(production, at, then) => {
                    let body = &cfg.productions[production].body[at..];
                    sets.first_before(body, &self.entries[then].first)
                }
            };
            self.entries.push(Entry { remainder, first, onward: None, search: 0 })
        })
    }
}
