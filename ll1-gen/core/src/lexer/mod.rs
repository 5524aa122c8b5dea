//! Turns a grammar's tokens into minimal automata over characters.

mod alphabet;
mod budget;
mod build;
mod closer;
mod minimize;
mod model;
mod neighbours;
mod nfa;
mod pattern;
mod spell;
mod subset;
#[cfg(test)]
mod tests;
mod ties;

pub use build::*;
pub use model::*;
pub use neighbours::Neighbours;

use crate::grammar::Token;

/// What a message calls a token.
fn subject(token: &Token) -> String {
    match (&token.name, token.literal()) {
        (None, Some(literal)) => {
            format!("`{:?}{}`", literal.text, if literal.ignore_case { "i" } else { "" })
        }
        _ => format!("`{}`", token.spelling()),
    }
}
