//! Random derivations that end within a given number of tokens.

use super::random::Random;
use crate::analysis::{Cfg, NonterminalId, ProductionId, Symbol};
use crate::grammar::TokenId;
use crate::index::IdVec;

pub(super) struct Deriver {
    cfg: Cfg,
    /// The fewest tokens that each production gives; `None` if it gives no usable sentence.
    least: IdVec<ProductionId, Option<usize>>,
    /// The most, or `usize::MAX` behind recursion.
    most: IdVec<ProductionId, usize>,
    /// A production of the least size. Following these always ends.
    shortest: IdVec<NonterminalId, Option<ProductionId>>,
    can_grow: IdVec<NonterminalId, bool>,
    is_used: IdVec<ProductionId, bool>,
    /// The most productions in the shortest derivation of any nonterminal.
    pub largest_tree: usize,
}

impl Deriver {
    pub fn new(cfg: Cfg, is_usable: impl Fn(TokenId) -> bool) -> Self {
        let is_terminal = |it: &&Symbol| matches!(it, Symbol::Terminal(_));
        let terminals = cfg.productions.map(|it| it.body.iter().filter(is_terminal).count());
        let is_barred = |it: &Symbol| matches!(*it, Symbol::Terminal(token) if !is_usable(token));
        let calls: IdVec<ProductionId, usize> = (cfg.productions.entries())
            .map(|(id, it)| {
                it.body.len() - terminals[id] + it.body.iter().filter(|it| is_barred(it)).count()
            })
            .collect();
        let uses = cfg.uses();

        let leaves = || calls.ids().filter(|&id| calls[id] == 0);
        let mut least = cfg.productions.map(|_| None);
        let mut shortest = cfg.nonterminals.map(|_| None);
        let mut trees = cfg.productions.map(|_| 1_usize);
        let mut largest_tree = 0;
        for (size, id) in cfg.by_least_length(&is_usable) {
            least[id] = Some(size);
            let head = cfg.productions[id].head;
            if *shortest[head].get_or_insert(id) == id {
                largest_tree = trees[id].max(largest_tree);
                for &(user, _) in &uses[head] {
                    trees[user] = trees[user].saturating_add(trees[id]);
                }
            }
        }

        // Here a nonterminal waits for all its productions, so recursive ones never get a bound.
        let (mut open, mut sizes) = (calls.clone(), terminals);
        let mut most = cfg.productions.map(|_| usize::MAX);
        let mut waiting = cfg.nonterminals.map(|it| it.iter().filter_map(|&id| least[id]).count());
        let mut largest = cfg.nonterminals.map(|_| 0);
        let mut ready = Vec::from_iter(leaves());
        while let Some(id) = ready.pop() {
            most[id] = sizes[id];
            let head = cfg.productions[id].head;
            largest[head] = most[id].max(largest[head]);
            waiting[head] -= 1;
            for &(user, _) in uses[head].iter().filter(|_| waiting[head] == 0) {
                sizes[user] = sizes[user].saturating_add(largest[head]);
                open[user] -= 1;
                ready.extend((open[user] == 0).then_some(user));
            }
        }

        let can_grow = (shortest.entries())
            .map(|(id, best)| waiting[id] > 0 || best.and_then(|it| least[it]) < Some(largest[id]))
            .collect();
        Self {
            is_used: cfg.productions.map(|_| false),
            cfg,
            least,
            most,
            shortest,
            can_grow,
            largest_tree,
        }
    }

    /// The number of tokens in the shortest sentence.
    pub fn least_size(&self) -> Option<usize> {
        self.least[self.shortest[self.cfg.starts[0]]?]
    }

    /// A sentence with at most `spare` tokens more than the shortest.
    pub fn sentence(&mut self, spare: usize, random: &mut Random) -> Option<Vec<TokenId>> {
        // Empty and unit productions use up no tokens, so free choices are counted too.
        let mut choices = (self.least_size()? + spare + 1) * 64 + self.cfg.productions.len() * 4;
        let mut sentence = Vec::new();
        let mut pending = vec![(Symbol::Nonterminal(self.cfg.starts[0]), spare)];
        // What a symbol leaves of its share goes to the next one.
        let mut spare = 0;
        while let Some((symbol, share)) = pending.pop() {
            spare += share;
            let head = match symbol {
                Symbol::Nonterminal(head) => head,
                Symbol::Terminal(token) => {
                    sentence.push(token);
                    continue;
                }
            };
            let mut production = self.shortest[head]?;
            let room = self.least[production]? + spare;
            if choices > 0 {
                choices -= 1;
                let weight = |&id: &ProductionId| self.weight(id, room, spare);
                production = *random.weighted(&self.cfg.nonterminals[head], weight)?;
                self.is_used[production] = true;
            } else if self.least[production] == Some(0) {
                continue;
            }
            spare = room - self.least[production]?;

            let body = &self.cfg.productions[production].body;
            let grows = |it: &Symbol| matches!(*it, Symbol::Nonterminal(id) if self.can_grow[id]);
            let growing = body.iter().filter(|it| grows(it)).skip(1);
            let mut cuts = Vec::from_iter(growing.map(|_| random.up_to(spare)));
            cuts.sort_unstable();
            for symbol in body.iter().rev() {
                let kept = if grows(symbol) { cuts.pop().unwrap_or(0) } else { spare };
                pending.push((*symbol, spare - kept));
                spare = kept;
            }
        }
        Some(sentence)
    }

    /// Favours the productions that can fill the room, and those that no sample has shown yet.
    fn weight(&self, id: ProductionId, room: usize, spare: usize) -> usize {
        let fits = self.least[id].is_some_and(|least| least <= room);
        let fills = if self.most[id] >= room { 1 + spare.min(16) } else { 1 };
        usize::from(fits) * fills * if self.is_used[id] { 1 } else { 4 }
    }
}
