//! Nullable, FIRST, FOLLOW and guide sets for one token of lookahead, on bit sets.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::graph::components;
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

    pub fn insert(&mut self, token: TokenId) {
        self.0.insert(token.index());
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0.contains(token.index())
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
    token_count: usize,
}

impl Sets {
    pub fn new(cfg: &Cfg) -> Self {
        let empty = cfg.nonterminals.map(|_| TokenSet::empty(cfg.token_count));
        let mut sets = Self {
            nullable: cfg.nullable(),
            first: empty.clone(),
            follow: empty,
            token_count: cfg.token_count,
        };
        sets.find_first(cfg);
        sets.find_follow(cfg);
        sets
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Nonterminal(id) if self.nullable[id])
    }

    /// FIRST of a sequence, and whether it is nullable.
    pub fn first_of(&self, symbols: &[Symbol]) -> (TokenSet, bool) {
        let mut first = TokenSet::empty(self.token_count);
        for &symbol in symbols {
            self.add_first(&mut first, symbol);
            if !self.is_nullable(symbol) {
                return (first, false);
            }
        }
        (first, true)
    }

    /// Whether `token` is in FIRST of a sequence.
    pub fn can_start(&self, symbols: &[Symbol], token: TokenId) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(first) => return first == token,
                Symbol::Nonterminal(id) if self.first[id].contains(token) => return true,
                Symbol::Nonterminal(id) if !self.nullable[id] => return false,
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
                if !self.is_nullable(symbol) {
                    break;
                }
            }
        }
        None
    }

    /// The tokens on which the parser picks this production.
    pub fn guide(&self, cfg: &Cfg, production: ProductionId) -> TokenSet {
        let production = &cfg.productions[production];
        let (mut guide, nullable) = self.first_of(&production.body);
        if nullable {
            guide.extend(&self.follow[production.head]);
        }
        guide
    }

    fn add_first(&self, set: &mut TokenSet, symbol: Symbol) {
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
                if !self.is_nullable(symbol) {
                    after.0.clear();
                    at_end = false;
                }
                self.add_first(&mut after, symbol);
            }
        }
        inherit(&mut self.follow, &ends);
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
