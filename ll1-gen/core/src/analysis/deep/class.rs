//! The least k for LL(k) and for strong LL(k), or a proof that there is none.

use super::{Lookaheads, OverBudget};
use crate::analysis::ambiguity::{self, Ambiguity};
use crate::analysis::{Cfg, NonterminalId, ProductionId, cycles, shortest_cycle};
use crate::index::IdVec;

/// The definitions speak only of derivations of sentences, so useless productions do not count.
#[derive(Clone, Debug, Default)]
pub struct Class {
    pub ll: Option<usize>,
    pub strong_ll: Option<usize>,
    /// A missing answer is known to be above this k.
    pub tried: usize,
    /// Why `tried` falls short of what was asked.
    pub stopped: Option<OverBudget>,
    pub has_no_sentence: bool,
    /// A shortest cycle of each left-recursive component.
    pub cycles: Vec<Vec<NonterminalId>>,
    pub ambiguity: Option<Ambiguity>,
}

impl Class {
    pub fn new(whole: &Cfg, max_k: usize) -> Self {
        let (cfg, numbers) = reduce(whole);
        let mut class = Self { tried: max_k, ..Self::default() };
        class.has_no_sentence = numbers.is_empty();
        if class.has_no_sentence {
            return class;
        }
        if cfg.nonterminals.iter().all(|productions| productions.len() <= 1) {
            return Self { ll: Some(0), strong_ll: Some(0), ..class };
        }
        let corners = cfg.left_corners(&cfg.nullable());
        class.cycles = cycles(&corners).iter().map(|it| shortest_cycle(&corners, it[0])).collect();
        if class.cycles.is_empty() {
            class.find_least_k(&cfg, max_k);
        }
        if class.ll.is_none()
            && let Some(found) = ambiguity::search(&cfg)
        {
            let renumber = |ids: Vec<ProductionId>| ids.iter().map(|&id| numbers[id]).collect();
            class.ambiguity =
                Some(Ambiguity { derivations: found.derivations.map(renumber), ..found });
            (class.tried, class.stopped) = (max_k, None);
        }
        class
    }

    fn find_least_k(&mut self, cfg: &Cfg, max_k: usize) {
        let mut work = 0;
        for k in 1..=max_k {
            match self.try_k(cfg, k, work) {
                Ok(_) if self.strong_ll.is_some() => return,
                Ok(spent) => work = spent,
                Err(budget) => {
                    (self.tried, self.stopped) = (k - 1, Some(budget));
                    return;
                }
            }
        }
    }

    /// All k share one budget, so this takes and gives the work done so far.
    fn try_k(&mut self, cfg: &Cfg, k: usize, work: usize) -> Result<usize, OverBudget> {
        let mut lookaheads = Lookaheads::unlisted(cfg, k, work)?;
        let hard = lookaheads.strong_conflicts()?;
        if hard.is_empty() {
            self.strong_ll = Some(k);
            self.ll.get_or_insert(k);
        // For one token the two classes are the same.
        } else if k > 1 && self.ll.is_none() && lookaheads.context_decides(&hard)? {
            self.ll = Some(k);
        }
        Ok(lookaheads.work())
    }
}

/// Which nonterminals derive a string that starts with themselves.
pub fn left_recursion(cfg: &Cfg) -> IdVec<NonterminalId, bool> {
    let mut recursive = cfg.nonterminals.map(|_| false);
    let members = cycles(&cfg.left_corners(&cfg.nullable())).into_iter().flatten();
    members.for_each(|member| recursive[member] = true);
    recursive
}

/// Which nonterminals take part in the derivation of some sentence.
pub fn useful(cfg: &Cfg) -> IdVec<NonterminalId, bool> {
    reduce(cfg).0.nonterminals.map(|productions| !productions.is_empty())
}

/// The same nonterminals with only their useful productions, and the number each had before.
fn reduce(cfg: &Cfg) -> (Cfg, IdVec<ProductionId, ProductionId>) {
    let productive = cfg.productive();
    let ends = |id: &ProductionId| {
        cfg.productions[*id].body.iter().filter_map(|it| it.nonterminal()).all(|it| productive[it])
    };
    let mut kept: Vec<_> = cfg.productions.ids().filter(ends).collect();
    let reachable = subset(cfg, &kept).reachable();
    kept.retain(|&id| reachable[cfg.productions[id].head]);
    (subset(cfg, &kept), kept.into_iter().collect())
}

fn subset(cfg: &Cfg, productions: &[ProductionId]) -> Cfg {
    let mut subset = Cfg::new(cfg.token_count);
    subset.nonterminals = cfg.nonterminals.map(|_| Vec::new());
    subset.starts.clone_from(&cfg.starts);
    subset.guards.clone_from(&cfg.guards);
    for production in productions.iter().map(|&id| &cfg.productions[id]) {
        subset.add_production(production.head, production.body.clone());
    }
    subset
}
