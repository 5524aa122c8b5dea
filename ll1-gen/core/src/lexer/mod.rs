//! Turns a grammar's tokens into minimal automata over characters.

mod alphabet;
mod budget;
mod build;
mod closer;
mod fragments;
mod hiding;
mod members;
mod minimize;
mod model;
mod neighbours;
mod nfa;
mod notation;
mod pattern;
mod read;
mod spell;
mod subset;
#[cfg(test)]
mod tests;
mod ties;
mod trailing;
mod words;

pub use build::*;
pub use model::*;
pub use neighbours::Neighbours;
pub use spell::layout_texts;

use crate::grammar::Token;

/// What a message calls a token.
fn subject(token: &Token) -> String {
    match (&token.name, token.literal()) {
        (None, Some(literal)) => format!("`{}`", literal.quoted()),
        _ => format!("`{}`", token.spelling()),
    }
}
