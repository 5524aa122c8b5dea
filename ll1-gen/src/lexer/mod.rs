//! Turns a grammar's tokens into minimal automata over characters.

mod model;

pub(crate) use model::*;
