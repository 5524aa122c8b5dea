//! The bodies of rules and of patterns.

use super::Chars;
use crate::diagnostic::Span;
use crate::syntax::{Binding, Literal};

#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    pub label: Option<String>,
    /// The `#name` of a rule's alternative.
    pub node: Option<String>,
    /// How tightly a rule's alternative binds, if it is an operator.
    pub rank: Option<Rank>,
}

#[derive(Clone)]
pub enum Kind {
    Name(String),
    Text(Literal),
    /// One character out of a set.
    Chars(Chars),
    /// In a rule: one token that is none of these.
    AnyTokenBut(Vec<Expr>),
    End,
    Sequence(Vec<Expr>),
    /// With no alternative it matches nothing.
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Count),
    /// What the first matches and the second does not.
    Except(Box<[Expr; 2]>),
    /// In a pattern: what must not come next.
    NotBefore(Box<Expr>),
    Comment(Comment),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
    pub is_lazy: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rank {
    /// The greater, the tighter.
    pub level: i32,
    pub binding: Binding,
}

#[derive(Clone, Default)]
pub struct Comment {
    /// Without its delimiters. It may have several lines.
    pub text: String,
    pub is_doc: bool,
    /// Whether it starts on the line of the token before it.
    pub is_trailing: bool,
    /// Whether an empty line stands right before it.
    pub has_gap: bool,
}

impl Comment {
    /// One on a line of its own.
    pub fn line(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// One that stands for `source`, which has no counterpart in the full form.
    pub fn left_out(source: &str) -> Self {
        Self {
            is_trailing: true,
            ..Self::line(format!("left out: {}", Self::quoting(source).text))
        }
    }

    /// The start of `source`, on one line.
    pub fn quoting(source: &str) -> Self {
        const MAX_QUOTED: usize = 72;
        let words = Vec::from_iter(source.split_whitespace().take(MAX_QUOTED)).join(" ");
        match words.char_indices().nth(MAX_QUOTED) {
            Some((end, _)) => Self::line(format!("{} ...", words[..end].trim_end())),
            None => Self::line(words),
        }
    }
}

impl Count {
    pub const OPTIONAL: Self = Self::new(0, Some(1));
    pub const ANY: Self = Self::new(0, None);
    pub const SOME: Self = Self::new(1, None);

    pub const fn new(min: u32, max: Option<u32>) -> Self {
        Self { min, max, is_lazy: false }
    }

    /// That of `?`, `*` or `+`.
    pub fn of(sign: char) -> Option<Self> {
        match sign {
            '?' => Some(Self::OPTIONAL),
            '*' => Some(Self::ANY),
            '+' => Some(Self::SOME),
            _ => None,
        }
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span, label: None, node: None, rank: None }
    }

    pub fn reference(name: impl Into<String>, span: Span) -> Self {
        Self::new(Kind::Name(name.into()), span)
    }

    /// Case is ignored only in a text that has letters.
    pub fn text(text: impl Into<String>, ignores_case: bool, span: Span) -> Self {
        let text = text.into();
        let ignore_case = ignores_case && text.to_lowercase() != text.to_uppercase();
        match text.is_empty() {
            true => Self::sequence(Vec::new(), span),
            false => Self::new(Kind::Text(Literal { text, ignore_case }), span),
        }
    }

    pub fn chars(chars: Chars, span: Span) -> Self {
        Self::new(Kind::Chars(chars), span)
    }

    pub fn comment(comment: Comment, span: Span) -> Self {
        Self::new(Kind::Comment(comment), span)
    }

    pub fn sequence(parts: Vec<Self>, span: Span) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part.kind {
                Kind::Sequence(inner) if part.label.is_none() => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        Self::new(Kind::Sequence(flat), span)
    }

    /// A lone alternative stands for itself.
    pub fn choice(mut alternatives: Vec<Self>, span: Span) -> Self {
        match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Self::new(Kind::Choice(alternatives), span),
        }
    }

    pub fn never(span: Span) -> Self {
        Self::choice(Vec::new(), span)
    }

    /// A label goes on to cover the repeat.
    pub fn repeated(mut self, count: Count, span: Span) -> Self {
        let label = self.label.take();
        Self { label, ..Self::new(Kind::Repeat(Box::new(self), count), span) }
    }

    /// The same as a choice of sequences.
    pub fn into_alternatives(self) -> Self {
        let span = self.span;
        let as_sequence = |it: Self| match it.kind {
            Kind::Sequence(_) if it.label.is_none() => it,
            _ => Self::sequence(vec![it.clone()], it.span),
        };
        let alternatives = match self.kind {
            Kind::Choice(all) if self.label.is_none() => all,
            _ => vec![self],
        };
        Self::new(Kind::Choice(alternatives.into_iter().map(as_sequence).collect()), span)
    }

    pub fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn literal(&self) -> Option<&Literal> {
        if let Kind::Text(literal) = &self.kind { Some(literal) } else { None }
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.kind, Kind::Comment(_))
    }

    pub fn is_never(&self) -> bool {
        matches!(&self.kind, Kind::Choice(all) if all.is_empty())
    }

    pub fn children(&self) -> &[Self] {
        match &self.kind {
            Kind::AnyTokenBut(all) | Kind::Sequence(all) | Kind::Choice(all) => all,
            Kind::Repeat(only, _) | Kind::NotBefore(only) => std::slice::from_ref(only),
            Kind::Except(both) => &both[..],
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::AnyTokenBut(all) | Kind::Sequence(all) | Kind::Choice(all) => all,
            Kind::Repeat(only, _) | Kind::NotBefore(only) => std::slice::from_mut(only),
            Kind::Except(both) => &mut both[..],
            _ => &mut [],
        }
    }

    /// What it reads one after another, without comments.
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Sequence(all) => all.iter().flat_map(Self::parts).collect(),
            Kind::Comment(_) => Vec::new(),
            _ => vec![self],
        }
    }

    /// Whether an alternative starts with a use of its own `rule`, and whether it ends with one.
    pub fn operands(&self, rule: &str) -> [bool; 2] {
        match self.parts()[..] {
            [first, .., last] => [first, last].map(|part| part.name() == Some(rule)),
            _ => [false; 2],
        }
    }

    /// It, without the groups and comments that make no difference.
    pub fn bare(&self) -> &Self {
        match &self.kind {
            Kind::Choice(all) if all.len() == 1 => all[0].bare(),
            Kind::Sequence(_) => match self.parts()[..] {
                [only] => only.bare(),
                _ => self,
            },
            _ => self,
        }
    }

    /// The alternatives of a choice, or else it alone.
    pub fn alternatives(&self) -> &[Self] {
        match &self.bare().kind {
            Kind::Choice(all) => all,
            _ => std::slice::from_ref(self.bare()),
        }
    }

    /// Visits it, and then what is inside.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    /// Visits what is inside, and then it.
    pub fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        self.children_mut().iter_mut().for_each(|child| child.rewrite(visit));
        visit(self);
    }

    pub fn has(&self, is_wanted: &dyn Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.children().iter().any(|child| child.has(is_wanted))
    }

    pub fn references(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.walk(&mut |part| names.extend(part.name()));
        names
    }

    pub fn size(&self) -> usize {
        let own = self.literal().map_or(1, |literal| literal.text.len());
        own + self.children().iter().map(Self::size).sum::<usize>()
    }

    pub fn height(&self) -> usize {
        1 + self.children().iter().map(Self::height).max().unwrap_or(0)
    }
}
