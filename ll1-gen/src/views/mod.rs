//! What the typed views of a tree are.
//!
//! `catalog` decides the types. For each struct, `shape` gives the automaton of its children, and
//! `accessors` reads its methods off that. `doubts` warns of labels that a tree cannot give back.

pub(crate) mod accessors;
pub(crate) mod catalog;
mod doubts;
pub(crate) mod shape;

pub(crate) use doubts::warn;
