//! What every parser in the benchmark has in common: its job, and what it must build.

use std::hint::black_box;
use std::ops::Range;

/// The work that a group of entrants is compared on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Race {
    JsonValidate,
    JsonTree,
    JsonValue,
    LuaTree,
    TomlTree,
    SqlTree,
    PythonTree,
    JavaScriptTree,
    /// The JSON grammar with a mode that the input never enters, against the plain grammar.
    JsonWithMode(Work),
    /// The JSON grammar with `%contextual;`, against the plain grammar.
    JsonContextual(Work),
}

/// Which function of a generated parser is timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Validate,
    Tree,
}

/// One parser in one race.
///
/// Its work is reached through pointers to functions that are compiled in the entrant's own crate,
/// so how the harness is compiled changes no figure.
pub struct Entrant {
    pub race: Race,
    pub name: &'static str,
    /// What is timed: parses, drops the result, and tells whether the text was accepted.
    pub run: fn(&str) -> bool,
    /// What it builds, in a form that the race's other entrants can match.
    pub build: fn(&str) -> Option<Built<'_>>,
}

/// The name of our own entrant in every race.
pub const OURS: &str = "ll1-gen";
/// The name of our plain JSON parser where it races a variant of its grammar.
pub const PLAIN: &str = "plain grammar";
/// The name of the one entrant that does not parse.
pub const LEXER: &str = "logos, lexing only";

/// A result that can be compared between entrants.
#[derive(Debug, PartialEq)]
pub enum Built<'src> {
    Nothing,
    Value(Value<'src>),
    /// Of a JSON tree, every value and member in pre-order. Of a Lua tree, whose nodes differ from
    /// grammar to grammar, every token but white space and comments. Of a TOML tree, every value
    /// but arrays and tables.
    Spans(Vec<Range<usize>>),
    /// Where the trees have little in common, a count at the top level: of `CREATE TABLE` in SQL, of
    /// functions and classes in Python, and of statements in JavaScript.
    Count(usize),
}

/// A JSON value. Strings are borrowed without their quotes, escapes checked but not decoded.
#[derive(Clone, Debug, PartialEq)]
pub enum Value<'src> {
    Null,
    Bool(bool),
    Number(f64),
    String(&'src str),
    Array(Vec<Value<'src>>),
    Object(Vec<(&'src str, Value<'src>)>),
}

/// The text between the quotes of a string token.
#[inline]
pub fn unquote(token: &str) -> &str {
    &token[1..token.len() - 1]
}

/// Whether there is a result, which the optimiser must take to be used.
#[inline]
pub fn accepted<T>(result: Option<T>) -> bool {
    black_box(result).is_some()
}

/// A language in which recovery from people's mistakes is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Lua,
    Json,
    Python,
    JavaScript,
}

/// What a parser makes of a text that may be broken.
pub struct Recovered {
    /// Every node and token in pre-order, without white space and comments.
    pub elements: Vec<Element>,
    pub errors: Vec<Report>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Element {
    pub is_token: bool,
    pub kind: u16,
    pub start: usize,
    pub end: usize,
    pub depth: usize,
}

/// The offsets that one error points to.
#[derive(Debug)]
pub struct Report {
    pub at: usize,
    pub opener: Option<usize>,
    pub repair: Option<usize>,
}
