//! What can be known about any context-free grammar, LL(1) or not.

pub(crate) mod ambiguity;
mod cfg;
mod graph;
mod sets;
mod shortest;

pub(crate) use cfg::{Cfg, NonterminalId, ProductionId, Symbol, Use};
pub(crate) use graph::{components, cycles, shortest_cycle};
pub(crate) use sets::{Sets, TokenSet};
pub(crate) use shortest::Shortest;

/// What only the textbook commands need, so that a build script never compiles it.
#[cfg(feature = "workbench")]
pub(crate) mod deep;
