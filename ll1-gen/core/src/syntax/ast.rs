//! The syntax tree of a grammar file. Names are still text.

use crate::diagnostic::Span;

/// Groups, suffixes and arguments nest at most this deep, so later stages may recurse over them.
pub const MAX_NESTING: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Full,
    /// Plain BNF: a terminal is a `Literal`, a nonterminal a `Name`, and a head may repeat.
    Textbook,
}

#[derive(Clone, Debug)]
pub struct File {
    pub form: Form,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    /// The whole item with its `;`, without its doc comment.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Rule(Rule),
    /// `%token` or `%skip`.
    Token(Token),
    /// `%mode name { %token ...; }`. Tokens outside any mode are in the mode `main`.
    Mode(Name, Vec<Token>),
    /// `%extern INDENT DEDENT;`: tokens that only the user's lexer makes.
    Extern(Vec<Name>),
    Start(Vec<Name>),
    /// These three list tokens, each a `Name` or a `Literal`.
    Soft(Vec<Expr>),
    Greedy(Vec<Expr>),
    Precedence(Binding, Vec<Expr>),
    Lookahead(usize),
    Rewrite,
    /// `%use` and the text up to the `;`.
    Use(Rust),
    /// `%param name: Type;`
    Param(Name, Rust),
    /// `%error Type;`
    Error(Rust),
    /// `%name expr "an expression";`: how syntax errors call a rule or a token.
    DisplayName(Expr, String),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Rust source, exactly as written, that `syn` has accepted.
#[derive(Clone, Debug)]
pub struct Rust {
    pub text: String,
    pub span: Span,
}

/// The kind of a precedence line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub name: Name,
    pub doc: Vec<String>,
    pub skip: bool,
    pub matcher: Matcher,
    pub closer: Option<Closer>,
    /// `push mode` or `pop`, at the end of the definition.
    pub switch: Option<Switch<Name>>,
}

#[derive(Clone, Debug)]
pub enum Matcher {
    Literal(Literal, Span),
    /// The text between the slashes, untouched (`\/` included), and the span of that text.
    Pattern(String, Span),
}

/// A quoted token with its escapes resolved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub text: String,
    pub ignore_case: bool,
}

/// `until "text"` or `nested "text"`.
#[derive(Clone, Debug)]
pub struct Closer {
    pub text: String,
    pub nested: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch<Mode> {
    Push(Mode),
    Pop,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    /// The `///` lines above the rule, without the slashes.
    pub doc: Vec<String>,
    pub parameters: Vec<Name>,
    pub value_type: Option<Rust>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub parts: Vec<Expr>,
    /// `#name`. Only a rule's own alternatives have one, or an action.
    pub node: Option<Name>,
    pub action: Option<Action>,
    /// The parts alone; for an empty alternative its `ε`, or the place where it stands.
    pub span: Span,
}

/// `=> { ... }` or `=>? { ... }`; `=> |name| { ... }` also receives the alternative's span.
#[derive(Clone, Debug)]
pub struct Action {
    pub fallible: bool,
    pub span_name: Option<Name>,
    /// The block with its braces.
    pub block: Rust,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// `label:` covers the part with its suffixes: `rest:a*` names the repeat.
    pub label: Option<Name>,
    /// `mut label:`
    pub mutable: bool,
    /// `@part`, after any label: the value comes as `(value, Span)`.
    pub spanned: bool,
    /// Label included.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A rule with its arguments, a token or a parameter.
    Name(Name, Vec<Expr>),
    Literal(Literal),
    Group(Vec<Alternative>),
    Repeat(Box<Expr>, Repeat),
    List(Box<List<Expr>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Optional,
    ZeroOrMore,
    OneOrMore,
}

/// `item ** separator`, `item ++ separator`, and either with `?` for a trailing separator.
#[derive(Clone, Debug)]
pub struct List<Part> {
    pub item: Part,
    pub separator: Part,
    pub may_be_empty: bool,
    pub trailing: bool,
}
