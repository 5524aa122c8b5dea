//! What can be known about any context-free grammar, LL(1) or not.

pub mod ambiguity;
mod cfg;
mod graph;
mod sets;
mod shortest;

pub use cfg::{Cfg, NonterminalId, ProductionId, Symbol, Use};
pub use graph::{Worklist, components, cycles, shortest_cycle};
pub use sets::{Sets, TokenSet};
pub use shortest::Shortest;

/// What only the textbook commands need, so that a build script never compiles it.
#[cfg(feature = "workbench")]
pub mod deep;
