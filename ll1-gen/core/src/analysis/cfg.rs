//! Plain BNF over indices: the one shape that every analysis takes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::TokenSet;
use crate::grammar::TokenId;
use crate::index::{IdVec, id_type};

id_type!(NonterminalId);
id_type!(ProductionId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(TokenId),
    Nonterminal(NonterminalId),
}

impl Symbol {
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Self::Terminal(_) => None,
            Self::Nonterminal(id) => Some(id),
        }
    }
}

/// A production and a place in its body.
pub type Use = (ProductionId, usize);

#[derive(Clone, Debug)]
pub struct Production {
    pub head: NonterminalId,
    pub body: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub struct Cfg {
    pub token_count: usize,
    /// Each nonterminal's productions.
    pub nonterminals: IdVec<NonterminalId, Vec<ProductionId>>,
    pub productions: IdVec<ProductionId, Production>,
    /// The end of input follows each of these.
    pub starts: Vec<NonterminalId>,
    /// Nonterminals with one empty production, which applies only before these tokens.
    pub guards: Vec<(NonterminalId, TokenSet)>,
}

impl Cfg {
    pub fn new(token_count: usize) -> Self {
        Self {
            token_count,
            nonterminals: IdVec::default(),
            productions: IdVec::default(),
            starts: Vec::new(),
            guards: Vec::new(),
        }
    }

    pub fn add_nonterminal(&mut self) -> NonterminalId {
        self.nonterminals.push(Vec::new())
    }

    pub fn add_production(&mut self, head: NonterminalId, body: Vec<Symbol>) -> ProductionId {
        let id = self.productions.push(Production { head, body });
        self.nonterminals[head].push(id);
        id
    }

    /// For each nonterminal, the productions that use it and its place in their body.
    pub fn uses(&self) -> IdVec<NonterminalId, Vec<Use>> {
        let mut uses = self.nonterminals.map(|_| Vec::new());
        for (id, production) in self.productions.entries() {
            for (place, symbol) in production.body.iter().enumerate() {
                if let Symbol::Nonterminal(used) = *symbol {
                    uses[used].push((id, place));
                }
            }
        }
        uses
    }

    /// Which nonterminals derive the empty string.
    pub fn nullable(&self) -> IdVec<NonterminalId, bool> {
        self.derivable(false, &[])
    }

    /// Which do so without passing a guard.
    pub fn freely_nullable(&self) -> IdVec<NonterminalId, bool> {
        self.derivable(false, &self.guards)
    }

    /// Which nonterminals derive any string of terminals.
    pub fn productive(&self) -> IdVec<NonterminalId, bool> {
        self.derivable(true, &[])
    }

    fn derivable(
        &self,
        with_terminals: bool,
        barred: &[(NonterminalId, TokenSet)],
    ) -> IdVec<NonterminalId, bool> {
        let uses = self.uses();
        let is_open = |it: &&Symbol| !with_terminals || matches!(it, Symbol::Nonterminal(_));
        let mut open = self.productions.map(|it| it.body.iter().filter(is_open).count());
        barred.iter().flat_map(|it| &self.nonterminals[it.0]).for_each(|&id| open[id] += 1);
        let mut ready: Vec<_> = open.ids().filter(|&id| open[id] == 0).collect();
        let mut derivable = self.nonterminals.map(|_| false);
        while let Some(production) = ready.pop() {
            let head = self.productions[production].head;
            if std::mem::replace(&mut derivable[head], true) {
                continue;
            }
            for &(user, _) in &uses[head] {
                open[user] -= 1;
                if open[user] == 0 {
                    ready.push(user);
                }
            }
        }
        derivable
    }

    /// The productions that derive something from the usable tokens, by the fewest tokens that each
    /// gives, so that the first of each head is its shortest (Knuth's generalisation of Dijkstra's
    /// algorithm). Lengths saturate.
    pub fn by_least_length(
        &self,
        is_usable: impl Fn(TokenId) -> bool,
    ) -> Vec<(usize, ProductionId)> {
        let uses = self.uses();
        let is_ready = |it: &&Symbol| matches!(it, Symbol::Terminal(token) if is_usable(*token));
        let mut lengths = self.productions.map(|it| it.body.iter().filter(is_ready).count());
        let mut open: IdVec<ProductionId, usize> =
            self.productions.entries().map(|(id, it)| it.body.len() - lengths[id]).collect();
        let leaves = open.ids().filter(|&id| open[id] == 0);
        let mut ready: BinaryHeap<_> = leaves.map(|id| Reverse((lengths[id], id))).collect();
        let (mut found, mut is_known) = (Vec::new(), self.nonterminals.map(|_| false));
        while let Some(Reverse((length, id))) = ready.pop() {
            found.push((length, id));
            let head = self.productions[id].head;
            if !std::mem::replace(&mut is_known[head], true) {
                for &(user, _) in &uses[head] {
                    lengths[user] = lengths[user].saturating_add(length);
                    open[user] -= 1;
                    ready.extend((open[user] == 0).then_some(Reverse((lengths[user], user))));
                }
            }
        }
        found
    }

    /// Which nonterminals a start symbol leads to.
    pub fn reachable(&self) -> IdVec<NonterminalId, bool> {
        let mut reached = self.nonterminals.map(|_| false);
        let mut pending = self.starts.clone();
        while let Some(next) = pending.pop() {
            if std::mem::replace(&mut reached[next], true) {
                continue;
            }
            for &production in &self.nonterminals[next] {
                for symbol in &self.productions[production].body {
                    if let Symbol::Nonterminal(used) = *symbol {
                        pending.push(used);
                    }
                }
            }
        }
        reached
    }

    /// For each nonterminal, those that can stand first in one of its bodies.
    /// A cycle in this graph is left recursion.
    pub fn left_corners(
        &self,
        nullable: &IdVec<NonterminalId, bool>,
    ) -> IdVec<NonterminalId, Vec<NonterminalId>> {
        let mut corners = self.nonterminals.map(|_| Vec::new());
        for production in self.productions.iter() {
            for symbol in &production.body {
                let Symbol::Nonterminal(corner) = *symbol else { break };
                corners[production.head].push(corner);
                if !nullable[corner] {
                    break;
                }
            }
        }
        corners
    }
}
