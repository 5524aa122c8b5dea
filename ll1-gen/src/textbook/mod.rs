//! The classic top-down algorithms.

pub(crate) mod answers;
pub(crate) mod backtrack;
pub(crate) mod bnf;
pub(crate) mod input;
#[cfg(feature = "cli")]
pub(crate) mod layout;
pub(crate) mod notes;
pub(crate) mod predict;
pub(crate) mod run;
#[cfg(feature = "cli")]
pub(crate) mod show;
pub(crate) mod spelling;
pub(crate) mod table;
pub(crate) mod tree;
pub(crate) mod why;
