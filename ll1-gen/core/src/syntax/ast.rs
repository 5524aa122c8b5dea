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
    Mode(Mode),
    /// `%fragment DIGITS = /[0-9]+/;`
    Fragment(Name, Matcher),
    /// `%contextual`, with the tokens that it lists. With none it is for all.
    Contextual(Vec<Expr>),
    /// `%layout NEWLINE INDENT DEDENT;`
    Layout([Name; 3]),
    /// `%extern INDENT DEDENT;`: tokens that only the user's lexer makes.
    Extern(Vec<Name>),
    Start(Vec<Name>),
    /// These three list tokens, each a `Name` or a `Literal`.
    Soft(Vec<Expr>),
    /// An `in` and rules may follow. Since `in` can name a token too, it is not told apart here.
    Greedy(Vec<Expr>),
    /// It lists the `#names` of alternatives too.
    Precedence(Binding, Vec<Expr>, Vec<Name>),
    /// `None` for `*`.
    Lookahead(Option<usize>),
    Rewrite,
    /// `%use` and the text up to the `;`.
    Use(Rust),
    /// `%param name: Type;`
    Param(Name, Rust),
    /// `%error Type;`
    Error(Rust),
    /// `%name expr "an expression";`: how syntax errors call a rule or a token.
    DisplayName(Expr, String),
    /// `%enum _expr;`: the rules with parameters whose views are enums.
    Enum(Vec<Name>),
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

/// `%mode name { ... }`. Tokens outside any mode are in the mode `main`.
#[derive(Clone, Debug)]
pub struct Mode {
    pub name: Name,
    pub tokens: Vec<Token>,
    /// The tokens and the modes that its `%share` lines list.
    pub shared: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub name: Name,
    pub doc: Vec<String>,
    pub skip: bool,
    pub matcher: Matcher,
    pub closer: Option<Closer>,
    /// `push mode`, `goto mode` or `pop`, at the end of the definition.
    pub switches: Vec<Switch<Name>>,
}

#[derive(Clone, Debug)]
pub enum Matcher {
    Literal(Literal, Span),
    /// The text between the slashes, untouched (`\/` included), and the span of that text.
    Pattern(String, Span),
}

impl Matcher {
    /// A literal's text with its escapes resolved, or a pattern's as written.
    pub fn text(&self) -> &str {
        match self {
            Self::Literal(literal, _) => &literal.text,
            Self::Pattern(text, _) => text,
        }
    }

    pub fn span(&self) -> Span {
        let (Self::Literal(_, span) | Self::Pattern(_, span)) = self;
        *span
    }
}

/// A quoted token with its escapes resolved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    pub text: String,
    pub ignore_case: bool,
}

impl Literal {
    /// As the full form writes it.
    pub fn quoted(&self) -> String {
        format!("{:?}{}", self.text, if self.ignore_case { "i" } else { "" })
    }
}

/// What follows `until` or `nested`.
#[derive(Clone, Debug)]
pub struct Closer {
    /// A literal here never ignores case.
    pub matcher: Matcher,
    pub nested: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch<Mode> {
    Push(Mode),
    Pop,
    /// Takes the place of the current mode.
    Goto(Mode),
}

/// How often one token can switch modes. The runtime has room for as many.
pub const MAX_SWITCHES: usize = 3;

impl<Mode> Switch<Mode> {
    /// The mode that it enters.
    pub fn target(self) -> Option<Mode> {
        match self {
            Self::Push(mode) | Self::Goto(mode) => Some(mode),
            Self::Pop => None,
        }
    }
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
    /// `$`
    End,
    /// A sign before a token, or before a group of them.
    Signed(Sign, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `&`: the next token is one of these.
    Is,
    /// `!`: the next token is none of these.
    IsNot,
    /// `~`: any one token but these.
    Except,
}

impl Sign {
    pub fn text(self) -> &'static str {
        match self {
            Self::Is => "&",
            Self::IsNot => "!",
            Self::Except => "~",
        }
    }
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
