//! What generated code and the generator call. Modules that were generated long ago depend on
//! every item here, so items may be added, but none may change.

pub use alloc::string::String;
pub use alloc::vec::Vec;

pub use super::descend::chain::Chain;
pub use super::descend::language::{Language, first_bytes};
pub use super::descend::lists::{ListStack, Values};
pub use super::descend::parser::{Parsed, Parser, Stop, Tail};
pub use super::descend::values::{Message, Operators, attempt};
pub use super::entry::{
    Interpreted, evaluate, interpret, interpret_steered, parse, recognise, tokenize,
    tokenize_by_parsing, validate,
};
pub use super::lex::allowed::Allowed;
pub use super::lex::contest::Contest;
pub use super::lex::delimited::{Closer, Delimited, Matcher};
pub use super::lex::described::Scanner;
pub use super::lex::dictionary::{Dictionary, dictionary_bucket};
pub use super::lex::info::{Power, TokenInfo};
pub use super::lex::input::Input as Source;
pub use super::lex::keywords::{Keyword, Keywords, keyword_slot};
pub use super::lex::layout::Layout;
pub use super::lex::memo::Memo;
pub use super::lex::scan::{ByteSet, Match, Scan};
pub use super::lex::tokenizer::Tokenizer;
pub use super::lex::trailing::Trailing;
pub use super::tables::allow::Allow;
pub use super::tables::code::{Entry, Op, Tables};
pub use super::tables::profile::{Profiler, profile};
pub use super::tables::shelf::{Berth, Shelf};
pub use super::tables::steering::Steering;
pub use super::text::render::escape;
pub use super::tree::sink::{Discard, Mark, Sink};

/// What typed views call.
pub mod view {
    pub use super::super::tree::view::*;
}
