//! What the typed views of a tree are.
//!
//! `catalog` decides the types. For each struct, `shape` gives the automaton of its children, and
//! `accessors` reads its methods off that. `doubts` warns of labels that a tree cannot give back.

pub mod accessors;
pub mod catalog;
mod doubts;
pub mod shape;

pub use doubts::warn;
