//! The strong LL(k) parsing table.

use std::collections::{BTreeMap, BTreeSet};

use super::bnf::Bnf;
use super::input::Lexeme;
use super::notes::counted;
use crate::analysis::deep::{Lookaheads, OverBudget, Word, left_recursion, sort_words};
use crate::analysis::{NonterminalId, ProductionId, Sets};
use crate::diagnostic::list;
use crate::index::IdVec;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub k: usize,
    /// Only the lookaheads that some cell has, in the order they are shown.
    pub columns: Vec<Word>,
    /// The cells that are not empty.
    pub rows: IdVec<NonterminalId, BTreeMap<Word, Cell>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell {
    pub productions: Vec<ProductionId>,
    /// Among several, the one that `%greedy` picks.
    pub greedy: Option<ProductionId>,
}

impl Cell {
    /// The production to apply, unless the cell is a conflict.
    pub fn choice(&self) -> Option<ProductionId> {
        match self.productions[..] {
            [only] => Some(only),
            _ => self.greedy,
        }
    }
}

impl Table {
    pub fn new(bnf: &Bnf, k: usize) -> Result<Self, OverBudget> {
        let mut guides = Lookaheads::guides(&bnf.cfg, k)?;
        let mut rows = bnf.cfg.nonterminals.map(|_| BTreeMap::<Word, Cell>::new());
        for (id, production) in bnf.cfg.productions.entries() {
            for word in std::mem::take(&mut guides[id]) {
                rows[production.head].entry(word).or_default().productions.push(id);
            }
        }
        let columns: BTreeSet<_> = rows.iter().flat_map(BTreeMap::keys).collect();
        let mut columns: Vec<_> = columns.into_iter().cloned().collect();
        sort_words(&mut columns);
        let mut table = Self { k, columns, rows };
        if !bnf.greedy.is_empty() {
            table.apply_greedy(bnf);
        }
        Ok(table)
    }

    /// Beyond one token, a grammar may be LL(k) although this table has conflicts.
    pub fn name(&self) -> String {
        format!("{}LL({})", if self.k > 1 { "strong " } else { "" }, self.k)
    }

    /// A row's cells in the order of the columns.
    pub fn row(&self, rule: NonterminalId) -> Vec<(Word, &Cell)> {
        let mut words: Vec<_> = self.rows[rule].keys().cloned().collect();
        sort_words(&mut words);
        let cells: Vec<_> = words.iter().map(|word| &self.rows[rule][word]).collect();
        words.into_iter().zip(cells).collect()
    }

    /// Names the conflicts in rows that a parse can reach, if there is any.
    pub fn conflicts(&self, bnf: &Bnf) -> Option<String> {
        let reachable = bnf.cfg.reachable();
        let rows = bnf.order.iter().filter(|&&rule| reachable[rule]).flat_map(|&rule| {
            let cells = self.row(rule).into_iter().filter(|cell| cell.1.choice().is_none());
            cells.map(move |cell| {
                format!("M[{}, {}]", bnf.spelling.rule(rule), bnf.spelling.word(&cell.0))
            })
        });
        let cells: Vec<_> = rows.collect();
        let (name, count) = (self.name(), counted(cells.len(), "conflict"));
        (!cells.is_empty()).then(|| format!("the {name} table has {count}: {}", list(cells, "and")))
    }

    /// The cells that the input can select, those that read soft keywords as keywords first.
    pub fn cells(&self, rule: NonterminalId, rest: &[Lexeme]) -> Vec<(&Word, &Cell)> {
        let row = &self.rows[rule];
        let mut readings = vec![Word::new()];
        for lexeme in rest.iter().take(self.k) {
            let longer = readings.iter().flat_map(|word| {
                lexeme.readings().map(move |token| [&word[..], &[token]].concat())
            });
            let starts_a_cell = |word: &Word| {
                row.range::<Word, _>(word..).next().is_some_and(|cell| cell.0.starts_with(word))
            };
            readings = longer.filter(starts_a_cell).collect();
        }
        readings.iter().filter_map(|word| row.get_key_value(word)).collect()
    }

    /// Where one production would read a greedy token and the rest would leave it, picks the one.
    fn apply_greedy(&mut self, bnf: &Bnf) {
        let (sets, recursive) = (Sets::new(&bnf.cfg), left_recursion(&bnf.cfg));
        for rule in recursive.ids().filter(|&rule| !recursive[rule]) {
            for (word, cell) in &mut self.rows[rule] {
                if cell.productions.len() > 1 && bnf.greedy.contains(&word[0]) {
                    let mut readers = cell
                        .productions
                        .iter()
                        .copied()
                        .filter(|&id| sets.can_start(&bnf.cfg.productions[id].body, word[0]));
                    cell.greedy = readers.next().filter(|_| readers.next().is_none());
                }
            }
        }
    }
}
