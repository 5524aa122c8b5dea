//! Analysis beyond a parser's needs: k tokens of lookahead, grammar classes, and proofs.

mod class;
mod lookaheads;
mod witness;
mod words;

pub use class::{Class, left_recursion, useful};
pub use lookaheads::Lookaheads;
pub use lookaheads::Rounds;
pub use witness::{Link, why_first, why_follow, why_nullable};
pub use words::{LISTING_BUDGET, OverBudget, Word, WordSet, sort_words};
