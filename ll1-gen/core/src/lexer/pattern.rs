//! Patterns and literals as regular expressions.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::budget::{Budget, too_large};
use super::fragments::Fragments;
use super::nfa::Greed;
use super::read::Tree;
use super::trailing::Trailings;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::Literal;

pub(super) struct Pattern {
    pub hir: Hir,
    /// The places of the capture groups, in the order of their numbers.
    pub groups: Vec<Span>,
    /// The fewest `*` to turn into `+` so that the empty string does not match: none if it does
    /// not match as it is, and `None` if no such change helps.
    pub empty_stars: Option<Vec<Span>>,
    pub greed: Greed,
    /// Whether it looks at what follows.
    pub has_conditions: bool,
}

impl Pattern {
    /// `span` is the place of `text`, and `subject` what messages call its owner.
    pub fn read(
        text: &str,
        span: Span,
        subject: &str,
        fragments: &Fragments,
        trailings: &mut Trailings,
        budget: &mut Budget,
    ) -> Result<Self, Vec<Diagnostic>> {
        let Tree { mut hir, groups, empty_stars, survey, .. } =
            Tree::read(text, span, subject, fragments, true, budget)?;
        if survey.has_lookahead {
            hir = trailings.extract(&hir, budget).map_err(|_| vec![too_large(subject, span)])?;
        }
        let greed = if survey.is_lazy { Greed::Preferred } else { Greed::Longest };
        Ok(Self { hir, groups, empty_stars, greed, has_conditions: survey.has_lookahead })
    }

    pub fn literal(literal: &Literal) -> Self {
        let hir = if literal.ignore_case {
            Hir::concat(literal.text.chars().map(either_case).collect())
        } else {
            Hir::literal(literal.text.as_bytes())
        };
        let empty_stars = (!literal.text.is_empty()).then(Vec::new);
        Self { hir, groups: Vec::new(), empty_stars, greed: Greed::Longest, has_conditions: false }
    }
}

/// ASCII letters stay ASCII: nobody expects the Kelvin sign to spell the `k` of a keyword.
fn either_case(character: char) -> Hir {
    let cases = [character.to_ascii_uppercase(), character.to_ascii_lowercase()];
    let mut class = ClassUnicode::new(cases.map(|it| ClassUnicodeRange::new(it, it)));
    if !character.is_ascii() {
        class.case_fold_simple();
    }
    Hir::class(Class::Unicode(class))
}

pub(super) fn matches_something(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Literal(_) | HirKind::Look(_) => true,
        HirKind::Class(class) => !class.is_empty(),
        HirKind::Repetition(repeat) => repeat.min == 0 || matches_something(&repeat.sub),
        HirKind::Capture(group) => matches_something(&group.sub),
        HirKind::Concat(parts) => parts.iter().all(matches_something),
        HirKind::Alternation(choices) => choices.iter().any(matches_something),
    }
}

/// Whether a space or a tab can be part of a match.
pub(super) fn has_blanks(hir: &Hir) -> bool {
    let is_in =
        |first: u32, last: u32| [' ', '\t'].iter().any(|&it| (first..=last).contains(&it.into()));
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.iter().any(|&byte| is_in(byte.into(), byte.into())),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|it| is_in(it.start().into(), it.end().into()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|it| is_in(it.start().into(), it.end().into()))
        }
        other => other.subs().iter().any(has_blanks),
    }
}
