//! Analysis beyond a parser's needs: k tokens of lookahead, grammar classes, and proofs.

#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "some details are only for display"))]

mod class;
mod lookaheads;
#[cfg(feature = "cli")]
mod witness;
mod words;

pub(crate) use class::{Class, left_recursion, useful};
pub(crate) use lookaheads::Lookaheads;
#[cfg(feature = "cli")]
pub(crate) use lookaheads::Rounds;
#[cfg(feature = "cli")]
pub(crate) use witness::{Link, why_first, why_follow, why_nullable};
pub(crate) use words::{LISTING_BUDGET, OverBudget, Word, WordSet, sort_words};
