//! FIRST, FOLLOW and guide sets for k tokens of lookahead.

use std::collections::{HashSet, VecDeque};

use super::words::{LISTING_BUDGET, MAX_K, OverBudget, Word, WordSet, Words};
use crate::analysis::graph::components;
use crate::analysis::{Cfg, NonterminalId, ProductionId, Sets, Symbol};
use crate::grammar::TokenId;
use crate::index::IdVec;

type Column = IdVec<NonterminalId, WordSet>;

/// For each round of a fixed point, the sets that grew, with their new values.
pub type Rounds = Vec<Vec<(NonterminalId, WordSet)>>;

/// Strings in FIRST have at most k tokens. Those in FOLLOW and in guide sets have exactly k, or
/// stop at the end of input.
#[derive(Debug)]
pub struct Lookaheads<'a> {
    pub first: Column,
    pub follow: Column,
    pub guides: IdVec<ProductionId, WordSet>,
    equations: Equations<'a>,
}

/// The definitions of the sets, each in terms of the others.
#[derive(Debug)]
struct Equations<'a> {
    cfg: &'a Cfg,
    k: usize,
    words: Words,
    /// Uses in rules that a start symbol reaches.
    uses: IdVec<NonterminalId, Vec<(ProductionId, usize)>>,
    /// FIRST of each suffix of each body, once FIRST is known.
    suffixes: IdVec<ProductionId, Vec<WordSet>>,
}

type Equation<'a> = fn(&mut Equations<'a>, NonterminalId, &Column) -> Result<WordSet, OverBudget>;

impl<'a> Lookaheads<'a> {
    /// Sets that hold no more than `budget` tokens, so that all can be listed.
    pub fn new(cfg: &'a Cfg, k: usize, budget: usize) -> Result<Self, OverBudget> {
        let sets = Self::unlisted(cfg, k, 0)?;
        let all = sets.first.iter().chain(&*sets.follow).chain(&*sets.guides);
        sets.equations.words.afford(all.copied(), budget)?;
        Ok(sets)
    }

    /// The guide sets alone, which may be far smaller than the rest.
    pub fn guides(cfg: &'a Cfg, k: usize) -> Result<IdVec<ProductionId, Vec<Word>>, OverBudget> {
        let sets = Self::unlisted(cfg, k, 0)?;
        sets.equations.words.afford(sets.guides.iter().copied(), LISTING_BUDGET)?;
        Ok(sets.guides.map(|&guide| sets.list(guide)))
    }

    /// Sets of any size. `work` is what an earlier analysis for the same command has spent.
    pub(super) fn unlisted(cfg: &'a Cfg, k: usize, work: usize) -> Result<Self, OverBudget> {
        if !(1..=MAX_K).contains(&k) {
            return Err(OverBudget::Length);
        }
        let reachable = cfg.reachable();
        let mut uses = cfg.uses();
        for places in uses.iter_mut() {
            places.retain(|&(user, _)| reachable[cfg.productions[user].head]);
        }
        let equations =
            Equations { cfg, k, words: Words::new(work), uses, suffixes: IdVec::default() };
        if k == 1 { Self::from_bit_sets(equations) } else { Self::from_equations(equations) }
    }

    fn from_bit_sets(mut equations: Equations<'a>) -> Result<Self, OverBudget> {
        let (cfg, words) = (equations.cfg, &mut equations.words);
        let sets = Sets::new(cfg);
        let first =
            sets.first.entries().map(|(id, it)| words.singles(it.iter(), sets.nullable[id]));
        let first = first.collect::<Result<_, _>>()?;
        let follow = sets.follow.iter().map(|it| words.singles(it.iter(), false));
        let follow = follow.collect::<Result<_, _>>()?;
        let guides =
            cfg.productions.ids().map(|id| words.singles(sets.guide(cfg, id).iter(), false));
        Ok(Self { first, follow, guides: guides.collect::<Result<_, _>>()?, equations })
    }

    fn from_equations(mut equations: Equations<'a>) -> Result<Self, OverBudget> {
        let cfg = equations.cfg;
        let users =
            equations.uses.map(|it| it.iter().map(|at| cfg.productions[at.0].head).collect());
        let used = cfg.nonterminals.map(|productions| {
            let symbols = productions.iter().flat_map(|&id| &cfg.productions[id].body);
            symbols.filter_map(|symbol| symbol.nonterminal()).collect()
        });
        let first = equations.solve(Equations::first, &used)?;
        equations.find_suffixes(&first)?;
        let follow = equations.solve(Equations::follow, &users)?;
        let guides =
            cfg.productions.entries().map(|(id, it)| equations.after(id, 0, follow[it.head]));
        let guides = guides.collect::<Result<_, _>>()?;
        Ok(Self { first, follow, guides, equations })
    }

    pub(super) fn work(&self) -> usize {
        self.equations.words.work
    }

    pub fn list(&self, set: WordSet) -> Vec<Word> {
        self.equations.words.list(set)
    }

    /// The fixed points of FIRST and of FOLLOW as they are worked on paper: each round reads only
    /// the round before.
    pub fn rounds(&mut self) -> Result<[Rounds; 2], OverBudget> {
        self.equations.find_suffixes(&self.first)?;
        let rounds =
            [self.equations.rounds(Equations::first)?, self.equations.rounds(Equations::follow)?];
        self.equations
            .words
            .afford(rounds.iter().flatten().flatten().map(|it| it.1), LISTING_BUDGET)?;
        Ok(rounds)
    }

    /// The nonterminals that one table for all contexts cannot decide.
    pub(super) fn strong_conflicts(&mut self) -> Result<Vec<NonterminalId>, OverBudget> {
        let mut found = Vec::new();
        for (id, productions) in self.equations.cfg.nonterminals.entries() {
            let guides: Vec<_> = productions.iter().map(|&it| self.guides[it]).collect();
            if self.equations.words.overlap(guides)? {
                found.push(id);
            }
        }
        Ok(found)
    }

    /// Whether these nonterminals can be decided in each of their contexts, taken one by one.
    pub(super) fn context_decides(&mut self, hard: &[NonterminalId]) -> Result<bool, OverBudget> {
        let equations = &mut self.equations;
        let cfg = equations.cfg;
        equations.find_suffixes(&self.first)?;
        let mut leads_to_hard = cfg.nonterminals.map(|_| false);
        let mut pending = hard.to_vec();
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut leads_to_hard[next], true) {
                pending.extend(equations.uses[next].iter().map(|at| cfg.productions[at.0].head));
            }
        }

        let end = equations.words.singles([TokenId::EOF], false)?;
        let mut queue: VecDeque<_> = cfg.starts.iter().map(|&it| (it, end)).collect();
        let mut seen = HashSet::new();
        while let Some((rule, context)) = queue.pop_front() {
            let productions = &cfg.nonterminals[rule];
            if hard.binary_search(&rule).is_ok() {
                let guides = productions.iter().map(|&id| equations.after(id, 0, context));
                let guides = guides.collect::<Result<Vec<_>, _>>()?;
                if equations.words.overlap(guides)? {
                    return Ok(false);
                }
            }
            for &id in productions {
                equations.words.spend(cfg.productions[id].body.len())?;
                for (place, symbol) in cfg.productions[id].body.iter().enumerate() {
                    if let Some(used) = symbol.nonterminal().filter(|&it| leads_to_hard[it]) {
                        let inner = (used, equations.after(id, place + 1, context)?);
                        queue.extend(seen.insert(inner).then_some(inner));
                    }
                }
            }
        }
        Ok(true)
    }
}

impl<'a> Equations<'a> {
    fn first(&mut self, rule: NonterminalId, first: &Column) -> Result<WordSet, OverBudget> {
        let bodies =
            self.cfg.nonterminals[rule].iter().map(|&id| Ok(self.first_of_suffixes(id, first)?[0]));
        let bodies = bodies.collect::<Result<_, _>>()?;
        self.words.fold(bodies, Words::union)
    }

    fn follow(&mut self, rule: NonterminalId, follow: &Column) -> Result<WordSet, OverBudget> {
        let end = self.cfg.starts.contains(&rule).then_some(TokenId::EOF);
        let mut sets = vec![self.words.singles(end, false)?];
        for (user, place) in self.uses[rule].clone() {
            sets.push(self.after(user, place + 1, follow[self.cfg.productions[user].head])?);
        }
        self.words.fold(sets, Words::union)
    }

    /// The lookaheads at a place in a body, when `context` follows the production.
    fn after(
        &mut self,
        id: ProductionId,
        place: usize,
        context: WordSet,
    ) -> Result<WordSet, OverBudget> {
        self.words.join(self.suffixes[id][place], context, self.k)
    }

    fn find_suffixes(&mut self, first: &Column) -> Result<(), OverBudget> {
        let suffixes = self.cfg.productions.ids().map(|id| self.first_of_suffixes(id, first));
        self.suffixes = suffixes.collect::<Result<_, _>>()?;
        Ok(())
    }

    fn first_of_suffixes(
        &mut self,
        id: ProductionId,
        first: &Column,
    ) -> Result<Vec<WordSet>, OverBudget> {
        let body = &self.cfg.productions[id].body;
        let mut suffixes = vec![WordSet::EPSILON; body.len() + 1];
        for (place, &symbol) in body.iter().enumerate().rev() {
            let own = match symbol {
                Symbol::Terminal(token) => self.words.singles([token], false)?,
                Symbol::Nonterminal(rule) => first[rule],
            };
            suffixes[place] = self.words.join(own, suffixes[place + 1], self.k)?;
        }
        Ok(suffixes)
    }

    /// The least solution, finishing each component before those that need it.
    fn solve(
        &mut self,
        equation: Equation<'a>,
        needs: &IdVec<NonterminalId, Vec<NonterminalId>>,
    ) -> Result<Column, OverBudget> {
        let mut sets = needs.map(|_| WordSet::EMPTY);
        for mut component in components(needs) {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &rule in &component {
                    let set = equation(self, rule, &sets)?;
                    changed |= std::mem::replace(&mut sets[rule], set) != set;
                }
                // A long chain then takes two sweeps, whichever way it was written.
                component.reverse();
            }
        }
        Ok(sets)
    }

    fn rounds(&mut self, equation: Equation<'a>) -> Result<Rounds, OverBudget> {
        let mut sets = self.cfg.nonterminals.map(|_| WordSet::EMPTY);
        let mut rounds = Vec::new();
        loop {
            let next = sets.ids().map(|rule| equation(self, rule, &sets));
            let next: Column = next.collect::<Result<_, _>>()?;
            let grown = next.entries().filter(|&(rule, &set)| sets[rule] != set);
            let grown: Vec<_> = grown.map(|(rule, &set)| (rule, set)).collect();
            if grown.is_empty() {
                return Ok(rounds);
            }
            rounds.push(grown);
            sets = next;
        }
    }
}
