//! Analysis beyond a parser's needs: k tokens of lookahead, grammar classes, and proofs.

mod ambiguity;
mod class;
mod lookaheads;
mod witness;
mod words;

pub(crate) use class::{Class, left_recursion, useful};
pub(crate) use lookaheads::{Lookaheads, Rounds};
pub(crate) use witness::{Link, why_first, why_follow, why_nullable};
pub(crate) use words::{LISTING_BUDGET, OverBudget, Word, WordSet, sort_words};

use super::{NonterminalId, Symbol};

impl Symbol {
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(id) => Some(id),
        }
    }
}
