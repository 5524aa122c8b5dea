//! The results of the algorithms as plain data, with symbols by name.

use super::bnf::Bnf;
use super::run::numbers;
use super::table::Table;
use crate::analysis::deep::{self, Lookaheads, WordSet, left_recursion};
use crate::grammar::TokenId;
use crate::index::Id;

/// Up to k terminals. Empty for ε; `"$"` is the end of input.
pub type Lookahead<'a> = Vec<&'a str>;

/// One alternative of a rule, in plain BNF.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Production<'a> {
    /// The nonterminal it defines.
    pub head: &'a str,
    /// Its symbols; none for ε.
    pub body: Vec<&'a str>,
}

/// FIRST, FOLLOW and guide sets for one k.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sets<'a> {
    /// Each rule in the order written, followed by its helper rules.
    pub rules: Vec<RuleSets<'a>>,
    /// For each production: FIRST of its body joined with FOLLOW of its head.
    pub guides: Vec<Vec<Lookahead<'a>>>,
}

/// The sets of one nonterminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSets<'a> {
    /// The nonterminal.
    pub name: &'a str,
    /// Whether it derives ε.
    pub nullable: bool,
    /// What it derives, cut to k terminals.
    pub first: Vec<Lookahead<'a>>,
    /// What can come after it, cut to k terminals.
    pub follow: Vec<Lookahead<'a>>,
}

/// A cell of the parsing table that is not empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell<'a> {
    /// Its row.
    pub rule: &'a str,
    /// Its column.
    pub lookahead: Lookahead<'a>,
    /// The numbers of the productions whose guide sets hold the lookahead.
    pub productions: Vec<usize>,
    /// The only production, or the one that `%greedy` picks. `None` for a conflict.
    pub choice: Option<usize>,
}

/// Where a grammar stands among the LL classes. Useless productions do not count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class<'a> {
    /// The least k for which the grammar is LL(k).
    pub ll: Option<usize>,
    /// The least k for which one table over FOLLOW sets has no conflict.
    pub strong_ll: Option<usize>,
    /// `None` above means no k up to this one. It is less than was asked if a budget ran out.
    pub max_k: usize,
    /// The left-recursive nonterminals, useless or not, sorted by name.
    pub left_recursive: Vec<&'a str>,
    /// Two leftmost derivations of one sentence, if a bounded search finds such a pair.
    pub ambiguity: Option<[Vec<usize>; 2]>,
}

pub(crate) fn productions(bnf: &Bnf) -> Vec<Production<'_>> {
    let productions = bnf.cfg.productions.iter().map(|production| Production {
        head: bnf.spelling.rule_name(production.head),
        body: production.body.iter().map(|&symbol| bnf.spelling.name(symbol)).collect(),
    });
    productions.collect()
}

pub(crate) fn sets<'a>(bnf: &'a Bnf, sets: &Lookaheads) -> Sets<'a> {
    let rules = bnf.order.iter().map(|&id| {
        let [first, follow] = [sets.first[id], sets.follow[id]].map(|it| lookaheads(bnf, it, sets));
        let nullable = first.contains(&Vec::new());
        RuleSets { name: bnf.spelling.rule_name(id), nullable, first, follow }
    });
    let guides = sets.guides.iter().map(|&guide| lookaheads(bnf, guide, sets));
    Sets { rules: rules.collect(), guides: guides.collect() }
}

pub(crate) fn cells<'a>(bnf: &'a Bnf, table: &Table) -> Vec<Cell<'a>> {
    let cells = bnf.order.iter().flat_map(|&rule| {
        table.row(rule).into_iter().map(move |(word, cell)| Cell {
            rule: bnf.spelling.rule_name(rule),
            lookahead: lookahead(bnf, &word),
            productions: numbers(&cell.productions),
            choice: cell.choice().map(Id::index),
        })
    });
    cells.collect()
}

pub(crate) fn class<'a>(bnf: &'a Bnf, class: &deep::Class) -> Class<'a> {
    let recursive = left_recursion(&bnf.cfg);
    let rules = recursive.ids().filter(|&id| recursive[id]);
    let mut left_recursive: Vec<_> = rules.map(|id| bnf.spelling.rule_name(id)).collect();
    left_recursive.sort_unstable();
    let ambiguity =
        class.ambiguity.as_ref().map(|it| it.derivations.each_ref().map(|it| numbers(it)));
    Class {
        ll: class.ll,
        strong_ll: class.strong_ll,
        max_k: class.tried,
        left_recursive,
        ambiguity,
    }
}

pub(crate) fn lookaheads<'a>(bnf: &'a Bnf, set: WordSet, sets: &Lookaheads) -> Vec<Lookahead<'a>> {
    sets.list(set).iter().map(|word| lookahead(bnf, word)).collect()
}

pub(crate) fn lookahead<'a>(bnf: &'a Bnf, word: &[TokenId]) -> Lookahead<'a> {
    word.iter().map(|&token| bnf.spelling.token_name(token)).collect()
}
