//! The shortest input that each nonterminal matches, and the shortest that leads to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cfg, NonterminalId, ProductionId, Symbol, Use};
use crate::grammar::TokenId;
use crate::index::IdVec;

/// Lengths count tokens and saturate, since a shortest input can be exponentially long. Only
/// productions that derive something take part, so every input found is the start of a valid one.
pub struct Shortest<'a> {
    cfg: &'a Cfg,
    matches: IdVec<NonterminalId, Option<(u64, ProductionId)>>,
    /// With the use that it is entered by, unless it is a start.
    leads: IdVec<NonterminalId, Option<(u64, Option<Use>)>>,
    /// For a production of some valid input, the least length before each symbol.
    offsets: IdVec<ProductionId, Option<Vec<u64>>>,
}

impl<'a> Shortest<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        let mut shortest = Self {
            cfg,
            matches: cfg.nonterminals.map(|_| None),
            leads: cfg.nonterminals.map(|_| None),
            offsets: cfg.productions.map(|_| None),
        };
        for (length, id) in cfg.by_least_length(|_| true) {
            shortest.matches[cfg.productions[id].head].get_or_insert((length as u64, id));
        }
        shortest.find_leads();
        shortest
    }

    /// The least number of tokens before a nonterminal; `None` if no valid input has it.
    pub fn lead(&self, nonterminal: NonterminalId) -> Option<u64> {
        self.leads[nonterminal].map(|lead| lead.0)
    }

    /// The uses on the shortest way to a nonterminal, from it outwards to a start.
    pub fn outwards(&self, nonterminal: NonterminalId) -> impl Iterator<Item = Use> {
        let entry = |id: NonterminalId| self.leads[id]?.1;
        std::iter::successors(entry(nonterminal), move |step| {
            entry(self.cfg.productions[step.0].head)
        })
    }

    pub fn is_useful(&self, production: ProductionId) -> bool {
        self.offsets[production].is_some()
    }

    /// The least number of tokens that a useful production matches before a place.
    pub fn offset(&self, (production, place): Use) -> Option<u64> {
        Some(self.offsets[production].as_ref()?[place])
    }

    /// The tokens before a nonterminal, last first. `steps` lead outwards from it to `top`, and
    /// the shortest way leads on from there. An item is `None` for work that gave no token.
    pub fn backwards(
        &self,
        steps: &[Use],
        top: NonterminalId,
    ) -> impl Iterator<Item = Option<TokenId>> {
        let productions = &self.cfg.productions;
        let mut steps = steps.iter().copied().chain(self.outwards(top));
        let mut pending: Vec<&[Symbol]> = Vec::new();
        std::iter::from_fn(move || {
            let symbols = match pending.pop() {
                Some(symbols) => symbols,
                None => steps
                    .next()
                    .map(|(production, place)| &productions[production].body[..place])?,
            };
            let Some((&last, rest)) = symbols.split_last() else { return Some(None) };
            pending.push(rest);
            Some(match last {
                Symbol::Terminal(token) => Some(token),
                Symbol::Nonterminal(id) => {
                    let shortest = self.matches[id].filter(|it| it.0 > 0);
                    pending.extend(shortest.map(|it| &productions[it.1].body[..]));
                    None
                }
            })
        })
    }

    fn length(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(_) => Some(1),
            Symbol::Nonterminal(id) => self.matches[id].map(|it| it.0),
        }
    }

    /// The length before each symbol, and last the whole length.
    fn running_lengths(&self, production: ProductionId) -> Option<Vec<u64>> {
        let mut lengths = vec![0u64];
        for (place, &symbol) in self.cfg.productions[production].body.iter().enumerate() {
            lengths.push(lengths[place].saturating_add(self.length(symbol)?));
        }
        Some(lengths)
    }

    fn find_leads(&mut self) {
        let starts = self.cfg.starts.iter().filter(|&&start| self.matches[start].is_some());
        let mut pending: BinaryHeap<_> =
            starts.map(|&start| Reverse((0u64, None, start))).collect();
        while let Some(Reverse((length, entry, nonterminal))) = pending.pop() {
            if self.leads[nonterminal].is_some() {
                continue;
            }
            self.leads[nonterminal] = Some((length, entry));
            for &production in &self.cfg.nonterminals[nonterminal] {
                let Some(offsets) = self.running_lengths(production) else { continue };
                for (place, symbol) in self.cfg.productions[production].body.iter().enumerate() {
                    if let Symbol::Nonterminal(used) = *symbol {
                        pending.push(Reverse((
                            length.saturating_add(offsets[place]),
                            Some((production, place)),
                            used,
                        )));
                    }
                }
                self.offsets[production] = Some(offsets);
            }
        }
    }
}
