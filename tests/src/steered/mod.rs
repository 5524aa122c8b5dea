//! Random grammars whose rules steer the lexer, and an oracle that shares nothing with the generator.

mod earley;
mod grammar;
mod random;
mod reading;
mod vocabulary;

pub use grammar::{Contextual, Features, Grammar};
pub use reading::{Lexeme, Oracle, Reading, Rejection};

/// A set of tokens. Bit `n` stands for the grammar's token `n`.
pub type TokenSet = u32;

/// The end of input, as a member of a [`TokenSet`].
pub const END: TokenSet = 1 << 31;
