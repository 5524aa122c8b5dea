//! What all notations are read into.

mod chars;
mod expr;
mod facts;

use std::collections::{HashMap, HashSet};

pub use chars::{Chars, Member};
pub use expr::{Comment, Count, Expr, Kind, Rank};
pub use facts::Facts;

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::index::{Id, IdVec, id_type};
use crate::syntax::{Binding, Switch};

id_type!(DefinitionId);

/// The first error ends an import.
pub type Fallible<T> = Result<T, Box<Diagnostic>>;

pub fn refuse<T>(code: Code, span: Span, message: impl Into<String>) -> Fallible<T> {
    Err(Box::new(Diagnostic::new(code, span, message)))
}

#[derive(Clone, Default)]
pub struct Grammar {
    /// The comments that open the file, and those that close it.
    pub header: Vec<Comment>,
    pub footer: Vec<Comment>,
    pub definitions: Vec<Definition>,
    /// The rules that the file names as its entry points.
    pub starts: Vec<String>,
    /// The precedence lines, the loosest first.
    pub levels: Vec<Level>,
    /// Whether tokens overlap, so that it needs `%contextual;`.
    pub is_contextual: bool,
    /// Whether overlapping tokens can be allowed at one place, so that it needs `%lookahead *;`.
    pub has_ties: bool,
    /// Whether a recursive pattern has been written out.
    pub is_unrolled: bool,
    /// Whether it leaves white space to a lexer that is not at hand.
    pub skips_spaces: bool,
    /// For a rule that holds operators of another, that other.
    pub operands: HashMap<String, String>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    /// That of its name.
    pub span: Span,
    pub role: Role,
    /// A rule's is a choice of sequences.
    pub body: Expr,
    pub above: Vec<Comment>,
    /// Those on its last line.
    pub beside: Vec<Comment>,
    /// Whether an empty line stands right before it.
    pub has_gap: bool,
}

#[derive(Clone)]
pub enum Role {
    Rule,
    Fragment,
    Token(Token),
}

#[derive(Clone, Default)]
pub struct Token {
    pub is_skipped: bool,
    /// `None` is the main mode.
    pub mode: Option<String>,
    /// The other modes in which it matches.
    pub shared_with: Vec<String>,
    pub switches: Vec<Switch<String>>,
    /// The name or the literal under which the rules know it, if that is another token's.
    pub stands_for: Option<Box<Expr>>,
    /// Whether its text is the start of the next token.
    pub is_piece: bool,
    /// If it has one, the body is the opener.
    pub closer: Option<Closer>,
    /// What errors call it.
    pub display_name: Option<String>,
}

/// The end of an `until` or `nested` token.
#[derive(Clone)]
pub struct Closer {
    pub text: String,
    pub is_nested: bool,
}

#[derive(Clone)]
pub struct Level {
    pub binding: Binding,
    pub tokens: Vec<Expr>,
    /// The `#names` of alternatives.
    pub nodes: Vec<String>,
}

impl Token {
    /// All in which it matches, with `None` for the main one.
    pub fn modes(&self) -> impl Iterator<Item = Option<&str>> {
        [self.mode.as_deref()]
            .into_iter()
            .chain(self.shared_with.iter().map(|it| Some(it.as_str())))
    }
}

impl Definition {
    pub fn new(name: impl Into<String>, span: Span, role: Role, body: Expr) -> Self {
        let (above, beside) = (Vec::new(), Vec::new());
        let body = if matches!(role, Role::Rule) { body.into_alternatives() } else { body };
        Self { name: name.into(), span, role, body, above, beside, has_gap: false }
    }

    pub fn is_rule(&self) -> bool {
        matches!(self.role, Role::Rule)
    }

    pub fn token(&self) -> Option<&Token> {
        if let Role::Token(token) = &self.role { Some(token) } else { None }
    }
}

impl Grammar {
    pub fn rules(&self) -> impl Iterator<Item = &Definition> + Clone {
        self.definitions.iter().filter(|it| it.is_rule())
    }

    pub fn rules_mut(&mut self) -> impl Iterator<Item = &mut Definition> {
        self.definitions.iter_mut().filter(|it| it.is_rule())
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().filter(|it| !it.is_rule())
    }

    /// The definitions that each one names, by their indices.
    pub fn uses(&self) -> IdVec<DefinitionId, Vec<DefinitionId>> {
        let index = self.index();
        let used = |it: &Definition| {
            let names = it.body.references().into_iter();
            names.filter_map(|name| index.get(name)).map(|&at| DefinitionId::new(at)).collect()
        };
        self.definitions.iter().map(used).collect()
    }

    /// The names of the definitions that those which are `is_root` lead to, and their own.
    pub fn reached(&self, is_root: impl Fn(&Definition) -> bool) -> HashSet<String> {
        let (uses, mut reached) = (self.uses(), HashSet::new());
        let mut pending =
            Vec::from_iter(uses.ids().filter(|id| is_root(&self.definitions[id.index()])));
        while let Some(id) = pending.pop() {
            if reached.insert(self.definitions[id.index()].name.clone()) {
                pending.extend(&uses[id]);
            }
        }
        reached
    }

    /// The index of each name's definition.
    pub fn index(&self) -> HashMap<String, usize> {
        self.definitions.iter().enumerate().rev().map(|(at, it)| (it.name.clone(), at)).collect()
    }

    pub fn names(&self) -> Names {
        let mut taken = HashSet::new();
        for definition in &self.definitions {
            taken.insert(definition.name.clone());
            definition.body.walk(&mut |part| {
                taken.extend(part.name().map(str::to_owned).into_iter().chain(part.node.clone()));
            });
        }
        Names(taken)
    }

    /// Says that something has no counterpart in the full form.
    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.warnings.push(left_out(span, message));
    }

    /// Removes definitions. Their comments, and what `epitaph` says of each, go to the next one.
    pub fn remove(
        &mut self,
        is_gone: impl Fn(&Definition) -> bool,
        epitaph: impl Fn(&Definition) -> Option<String>,
    ) {
        let mut orphans = Vec::new();
        for mut definition in std::mem::take(&mut self.definitions) {
            orphans.append(&mut definition.above);
            if is_gone(&definition) {
                orphans.extend(epitaph(&definition).map(Comment::line));
                orphans.append(&mut definition.beside);
            } else {
                definition.above = std::mem::take(&mut orphans);
                self.definitions.push(definition);
            }
        }
        self.footer.splice(..0, orphans);
    }
}

pub fn left_out(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::LeftOut, span, message)
}

/// The names that are in use.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.to_owned());
    }

    /// `wish`, with a number if it is taken.
    pub fn claim(&mut self, wish: &str) -> String {
        let numbered = (2..).map(|number| format!("{wish}_{number}"));
        let mut all = [wish.to_owned()].into_iter().chain(numbered);
        all.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

/// A token that matches `text` in place of one with no definition, and the warning about it.
pub fn stand_in(name: &str, text: &str, span: Span) -> (Definition, Diagnostic) {
    let mut token =
        Definition::new(name, span, Role::Token(Token::default()), Expr::text(text, false, span));
    token.beside.push(Comment::line("stands in for a definition"));
    let warning =
        left_out(span, format!("`{name}` has no definition, so it matches the text `{text}`"));
    (token, warning)
}
