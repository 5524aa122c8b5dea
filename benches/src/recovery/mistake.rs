//! One-token mistakes in a Lua file.

use std::ops::Range;

use fastrand::Rng;

use crate::Outcome;
use crate::inputs::{Text, pick};

/// One token of every kind in Lua 5.4.
pub(crate) const LANGUAGE: &str = "and break do else elseif end false for function goto if in local \
    nil not or repeat return then true until while + - * / // % ^ # & ~ | << >> == ~= <= >= < > = \
    ( ) { } [ ] :: ; : , . .. ... x 1 's' [[s]]";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Deleted,
    Doubled,
    FromFile,
    FromLanguage,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Deleted, Self::Doubled, Self::FromFile, Self::FromLanguage];

    /// A third of the mistakes are replacements, of either kind.
    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..6) {
            0 | 1 => Self::Deleted,
            2 | 3 => Self::Doubled,
            4 => Self::FromFile,
            _ => Self::FromLanguage,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Deleted => "deleted",
            Self::Doubled => "doubled",
            Self::FromFile => "replaced by a token of the file",
            Self::FromLanguage => "replaced by a token of the language",
        }
    }
}

/// A valid file that has a token.
pub(super) struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
    tokens: Vec<Range<usize>>,
    /// The index of each statement's first token.
    statements: Vec<usize>,
}

pub(super) struct Mistake {
    pub kind: Kind,
    token: usize,
    pub span: Range<usize>,
    /// Has spaces around it, so that it fuses with no neighbour.
    pub replacement: String,
}

impl Mistake {
    /// Where an offset behind this mistake is once the mistake is made.
    pub fn shift(&self, offset: usize) -> usize {
        offset + self.replacement.len() - self.span.len()
    }
}

impl<'a> File<'a> {
    pub fn new(Text { name, text }: &'a Text) -> Outcome<Option<Self>> {
        let tokens = ours::lua_tokens(text).ok_or_else(|| format!("{name} is not valid Lua"))?;
        let index = |start| tokens.partition_point(|token| token.start < start);
        let statements = ours::lua_statements(text).into_iter().map(index).collect();
        Ok((!tokens.is_empty()).then_some(Self { name, text, tokens, statements }))
    }

    pub fn mistake(&self, rng: &mut Rng) -> Mistake {
        self.mistake_among(rng, 0..self.tokens.len())
    }

    /// A mistake in the second to fifth statement that starts after `first`, if there is one.
    pub fn mistake_after(&self, rng: &mut Rng, first: &Mistake) -> Option<Mistake> {
        let next = self.statements.partition_point(|&start| start <= first.token);
        let statement = next + rng.usize(1..5);
        let start = *self.statements.get(statement)?;
        let end = self.statements.get(statement + 1).copied().unwrap_or(self.tokens.len());
        Some(self.mistake_among(rng, start..end))
    }

    fn mistake_among(&self, rng: &mut Rng, tokens: Range<usize>) -> Mistake {
        let text = |token: usize| &self.text[self.tokens[token].clone()];
        let (kind, token) = (Kind::random(rng), rng.usize(tokens));
        let replacement = match kind {
            Kind::Deleted => " ".into(),
            Kind::Doubled => format!(" {0} {0} ", text(token)),
            Kind::FromFile => format!(" {} ", text(rng.usize(..self.tokens.len()))),
            Kind::FromLanguage => format!(" {} ", pick(rng, LANGUAGE)),
        };
        Mistake { kind, token, span: self.tokens[token].clone(), replacement }
    }

    /// The text with these mistakes, which are in order.
    pub fn with(&self, mistakes: &[&Mistake]) -> String {
        let mut text = self.text.to_owned();
        mistakes.iter().rev().for_each(|it| text.replace_range(it.span.clone(), &it.replacement));
        text
    }
}
