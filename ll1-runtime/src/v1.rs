//! What generated code and the generator call. Modules that were generated long ago depend on
//! every item here, so items may be added, but none may change.

pub use alloc::string::String;
pub use alloc::vec::Vec;

pub use crate::chain::Chain;
pub use crate::delimited::{Closer, Delimited, Matcher};
pub use crate::dictionary::{Dictionary, dictionary_bucket};
pub use crate::entry::{evaluate, interpret, parse, recognise, tokenize, validate};
pub use crate::keywords::{Keyword, Keywords, keyword_slot};
pub use crate::lists::{ListStack, Values};
pub use crate::memo::Memo;
pub use crate::parser::{Language, Parsed, Parser, Stop, Tail, first_bytes};
pub use crate::render::escape;
pub use crate::scan::{ByteSet, Match, Scan};
pub use crate::sink::{Discard, Mark, Sink};
pub use crate::tables::{Entry, Op, Power, Tables, TokenInfo};
pub use crate::tokenizer::{Source, Tokenizer};
pub use crate::values::{Message, Operators, attempt};

/// What typed views call.
pub mod view {
    // Not `crate::`, which a standalone copy reads as one level up.
    pub use super::super::view::*;
}
