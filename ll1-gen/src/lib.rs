//! An LL(1) parser generator.

mod analysis;
mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod emit;
mod explain;
mod grammar;
mod index;
#[cfg(feature = "workbench")]
mod interpret;
mod lexer;
mod plan;
#[cfg(feature = "cli")]
mod report;
mod syntax;
#[cfg(feature = "workbench")]
pub mod textbook;
mod transform;

pub use api::*;

/// The verdict alone, for tests that sift random grammars. Explaining a refusal takes far longer.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn is_accepted(grammar: &str) -> bool {
    api::pipeline::is_accepted(grammar)
}
