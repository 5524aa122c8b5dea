//! What generated code and the generator call. Modules that were generated long ago depend on
//! every item here, so items may be added, but none may change.

pub use alloc::string::String;
pub use alloc::vec::Vec;

pub use super::descend::chain::Chain;
pub use super::descend::lists::{ListStack, Values};
pub use super::descend::parser::{Language, Parsed, Parser, Stop, Tail, first_bytes};
pub use super::descend::values::{Message, Operators, attempt};
pub use super::entry::{evaluate, interpret, parse, recognise, tokenize, validate};
pub use super::lex::delimited::{Closer, Delimited, Matcher};
pub use super::lex::dictionary::{Dictionary, dictionary_bucket};
pub use super::lex::info::{Power, TokenInfo};
pub use super::lex::keywords::{Keyword, Keywords, keyword_slot};
pub use super::lex::memo::Memo;
pub use super::lex::scan::{ByteSet, Match, Scan};
pub use super::lex::tokenizer::{Source, Tokenizer};
pub use super::tables::code::{Entry, Op, Tables};
pub use super::text::render::escape;
pub use super::tree::sink::{Discard, Mark, Sink};

/// What typed views call.
pub mod view {
    pub use super::super::tree::view::*;
}
