//! Turns a grammar's tokens into minimal automata over characters.

mod alphabet;
mod budget;
mod build;
mod closer;
mod minimize;
mod model;
mod nfa;
mod pattern;
mod subset;
#[cfg(test)]
mod tests;
mod ties;

pub(crate) use build::*;
pub(crate) use model::*;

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
