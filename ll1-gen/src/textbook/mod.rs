//! The classic top-down algorithms: sets, tables, parsers, classes, transforms and samples.
//!
//! This module needs the `workbench` feature. Symbols are spelled as in the command line's JSON.
//!
//! ```
//! use ll1_gen::textbook::Grammar;
//!
//! let grammar = Grammar::read("S -> a S b | ε")?;
//! assert_eq!(grammar.sets(1)?.rules[0].follow, [["b"], ["$"]]);
//!
//! let trace = grammar.trace("a a b b", 1)?;
//! assert!(trace.is_accepted());
//! assert_eq!(trace.derivation(), [0, 0, 1]);
//! assert_eq!(trace.steps().nth(1).unwrap().stack, ["a", "S", "b", "$"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "some details are only for display"))]

pub(crate) mod answers;
pub(crate) mod backtrack;
pub(crate) mod bnf;
pub(crate) mod input;
#[cfg(feature = "cli")]
pub(crate) mod layout;
mod library;
pub(crate) mod notes;
pub(crate) mod predict;
mod rewriting;
pub(crate) mod run;
pub(crate) mod sample;
#[cfg(feature = "cli")]
pub(crate) mod show;
pub(crate) mod spelling;
pub(crate) mod table;
#[cfg(feature = "cli")]
pub(crate) mod tree;
#[cfg(feature = "cli")]
pub(crate) mod why;

pub use answers::{Cell, Class, Lookahead, Production, RuleSets, Sets};
pub use library::{Error, Grammar, Step, Trace};
pub use rewriting::{Rewritten, Transform, from_dfa, from_regex};
pub use run::Outcome;
pub use sample::SampleError;
