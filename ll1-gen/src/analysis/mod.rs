//! What can be known about any context-free grammar, LL(1) or not.

mod cfg;
mod graph;
mod sets;

pub(crate) use cfg::{Cfg, NonterminalId, ProductionId, Symbol};
pub(crate) use graph::{components, cycles, shortest_cycle};
pub(crate) use sets::{Sets, TokenSet};

/// What only the textbook commands need, so that a build script never compiles it.
#[cfg(feature = "workbench")]
pub(crate) mod deep;
