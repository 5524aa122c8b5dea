//! Nullable, FIRST, FOLLOW and guide sets for one token of lookahead, on bit sets.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::cfg::Production;
use super::graph::{Worklist, components};
use super::{Cfg, NonterminalId, ProductionId, Symbol, Use};
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};

/// A set of one grammar's tokens.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TokenSet(FixedBitSet);

impl TokenSet {
    pub fn empty(token_count: usize) -> Self {
        Self(FixedBitSet::with_capacity(token_count))
    }

    pub fn of(token_count: usize, tokens: impl IntoIterator<Item = TokenId>) -> Self {
        let mut set = Self::empty(token_count);
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }

    pub fn insert(&mut self, token: TokenId) {
        self.0.insert(token.index());
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    /// [`Self::extend`] that tells whether the set grew.
    fn grow(&mut self, other: &Self) -> bool {
        let grows = !other.0.is_subset(&self.0);
        self.extend(other);
        grows
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0.contains(token.index())
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        self.0.ones().map(TokenId::new)
    }
}

#[derive(Clone, Debug)]
pub struct Sets {
    pub nullable: IdVec<NonterminalId, bool>,
    pub first: IdVec<NonterminalId, TokenSet>,
    /// Only rules that a start symbol reaches contribute.
    pub follow: IdVec<NonterminalId, TokenSet>,
    /// The tokens before which each nonterminal can be empty. Only a grammar with guards has them.
    passes: IdVec<NonterminalId, TokenSet>,
    token_count: usize,
}

impl Sets {
    pub fn new(cfg: &Cfg) -> Self {
        let empty = cfg.nonterminals.map(|_| TokenSet::empty(cfg.token_count));
        let mut sets = Self {
            nullable: cfg.nullable(),
            first: empty.clone(),
            follow: empty,
            passes: IdVec::default(),
            token_count: cfg.token_count,
        };
        if cfg.guards.is_empty() {
            sets.find_first(cfg);
            sets.find_follow(cfg);
        } else {
            sets.find_guarded_first(cfg);
            sets.find_guarded_follow(cfg);
        }
        sets
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(id) if self.nullable[id])
    }

    /// FIRST of a sequence, and whether it is nullable.
    pub fn first_of(&self, symbols: &[Symbol]) -> (TokenSet, bool) {
        (self.first_before(symbols, &TokenSet::empty(self.token_count)), self.are_nullable(symbols))
    }

    /// The tokens that can come first in a sequence, if those in `after` can follow it.
    pub fn first_before(&self, symbols: &[Symbol], after: &TokenSet) -> TokenSet {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        let mut first = after.clone();
        for &symbol in symbols[..solid.map_or(symbols.len(), |at| at + 1)].iter().rev() {
            self.put_before(&mut first, symbol);
        }
        first
    }

    /// Whether a sequence can be empty before `token`.
    pub fn lets_pass(&self, symbols: &[Symbol], token: TokenId) -> bool {
        let passes =
            |id: NonterminalId| self.passes.get(id.index()).is_none_or(|it| it.contains(token));
        symbols.iter().all(|it| it.nonterminal().is_some_and(|id| self.nullable[id] && passes(id)))
    }

    /// Whether `token` is in FIRST of a sequence.
    pub fn can_start(&self, symbols: &[Symbol], token: TokenId) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(first) => return first == token,
                Symbol::Nonterminal(id) if self.first[id].contains(token) => return true,
                _ if !self.lets_pass(&[symbol], token) => return false,
                Symbol::Nonterminal(_) => {}
            }
        }
        false
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// The fewest steps inwards from a place to where `token` is written as its first token.
    pub fn inwards(&self, cfg: &Cfg, from: Use, token: TokenId) -> Option<Vec<Use>> {
        let mut visits: Vec<(Use, Option<usize>)> = Vec::new();
        let mut pending = VecDeque::from([(from, None)]);
        let mut seen = FixedBitSet::with_capacity(cfg.nonterminals.len());
        while let Some(((production, start), parent)) = pending.pop_front() {
            for (place, &symbol) in cfg.productions[production].body.iter().enumerate().skip(start)
            {
                visits.push(((production, place), parent));
                let visit = Some(visits.len() - 1);
                match symbol {
                    Symbol::Terminal(found) if found == token => {
                        let path =
                            std::iter::successors(visit, |&it| visits[it].1).map(|it| visits[it].0);
                        return Some(Vec::from_iter(path).into_iter().rev().collect());
                    }
                    Symbol::Nonterminal(id)
                        if self.first[id].contains(token) && !seen.put(id.index()) =>
                    {
                        pending.extend(cfg.nonterminals[id].iter().map(|&it| ((it, 0), visit)));
                    }
                    _ => {}
                }
                if !self.lets_pass(&[symbol], token) {
                    break;
                }
            }
        }
        None
    }

    /// The tokens on which the parser picks this production.
    pub fn guide(&self, cfg: &Cfg, production: ProductionId) -> TokenSet {
        let production = &cfg.productions[production];
        let mut guide = self.first_before(&production.body, &self.follow[production.head]);
        if let (Some(passes), []) = (self.passes.get(production.head.index()), &production.body[..])
        {
            guide.0.intersect_with(&passes.0);
        }
        guide
    }

    /// Makes the tokens that can come after `symbol` those that can come before it.
    fn put_before(&self, set: &mut TokenSet, symbol: Symbol) {
        match symbol.nonterminal().filter(|&id| self.nullable[id]) {
            Some(id) => {
                self.passes.get(id.index()).into_iter().for_each(|it| set.0.intersect_with(&it.0))
            }
            None => set.0.clear(),
        }
        match symbol {
            Symbol::Terminal(token) => set.insert(token),
            Symbol::Nonterminal(id) => set.extend(&self.first[id]),
        }
    }

    fn find_first(&mut self, cfg: &Cfg) {
        for production in cfg.productions.iter() {
            let solid = production.body.iter().find(|&&symbol| !self.is_nullable(symbol));
            if let Some(&Symbol::Terminal(token)) = solid {
                self.first[production.head].insert(token);
            }
        }
        inherit(&mut self.first, &cfg.left_corners(&self.nullable));
    }

    fn find_follow(&mut self, cfg: &Cfg) {
        let reachable = cfg.reachable();
        let mut ends = cfg.nonterminals.map(|_| Vec::new());
        for &start in &cfg.starts {
            self.follow[start].insert(TokenId::EOF);
        }
        for production in cfg.productions.iter().filter(|it| reachable[it.head]) {
            let mut after = TokenSet::empty(cfg.token_count);
            let mut at_end = true;
            for &symbol in production.body.iter().rev() {
                if let Symbol::Nonterminal(id) = symbol {
                    self.follow[id].extend(&after);
                    if at_end {
                        ends[id].push(production.head);
                    }
                }
                at_end &= self.is_nullable(symbol);
                self.put_before(&mut after, symbol);
            }
        }
        inherit(&mut self.follow, &ends);
    }

    /// A guard lets only some of a set through, so the members of a cycle no longer share one.
    fn find_guarded_first(&mut self, cfg: &Cfg) {
        self.passes = self.first.clone();
        let mut is_guard = cfg.nonterminals.map(|_| false);
        for (guard, passes) in &cfg.guards {
            (self.passes[*guard], is_guard[*guard]) = (passes.clone(), true);
        }
        let (uses, mut pending) = (cfg.uses(), Worklist::of(cfg.productions.map(|_| true)));
        while let Some(id) = pending.pop() {
            let Production { head, body } = &cfg.productions[id];
            let (first, is_nullable) = self.first_of(body);
            let mut has_grown = self.first[*head].grow(&first);
            if is_nullable && !is_guard[*head] {
                let mut passes = TokenSet::empty(cfg.token_count);
                passes.0.insert_range(..);
                let inner = body.iter().filter_map(|symbol| symbol.nonterminal());
                inner.for_each(|id| passes.0.intersect_with(&self.passes[id].0));
                has_grown |= self.passes[*head].grow(&passes);
            }
            uses[*head].iter().filter(|_| has_grown).for_each(|&(user, _)| pending.push(user));
        }
    }

    fn find_guarded_follow(&mut self, cfg: &Cfg) {
        cfg.starts.iter().for_each(|&start| self.follow[start].insert(TokenId::EOF));
        let mut pending = Worklist::of(cfg.reachable());
        while let Some(head) = pending.pop() {
            for &production in &cfg.nonterminals[head] {
                let mut after = self.follow[head].clone();
                for &symbol in cfg.productions[production].body.iter().rev() {
                    if let Some(id) =
                        symbol.nonterminal().filter(|&id| self.follow[id].grow(&after))
                    {
                        pending.push(id);
                    }
                    self.put_before(&mut after, symbol);
                }
            }
        }
    }
}

/// Adds to each set the sets that its edges lead to, in one pass over the components.
fn inherit(
    sets: &mut IdVec<NonterminalId, TokenSet>,
    edges: &IdVec<NonterminalId, Vec<NonterminalId>>,
) {
    for component in components(edges) {
        let mut union = sets[component[0]].clone();
        for &member in &component {
            union.extend(&sets[member]);
            edges[member].iter().for_each(|&source| union.extend(&sets[source]));
        }
        component.iter().for_each(|&member| sets[member].clone_from(&union));
    }
}
