//! What an expression with no names in it can match.

use std::collections::BTreeSet;

use super::{Chars, Count, Expr, Kind};
use crate::syntax::Literal;

/// Questions about a pattern whose fragments have been put in their places.
pub trait Facts {
    fn can_be_empty(&self) -> bool;

    /// The characters that it can start with.
    fn first(&self) -> Chars;

    /// Its set, if all that it matches is one character long.
    fn as_chars(&self) -> Option<Chars>;

    /// Its one text, as in `[sS] [eE] [tT]`.
    fn as_literal(&self) -> Option<Literal>;

    /// Whether it matches some spelling of a literal. Conditions are taken to hold.
    fn matches(&self, literal: &Literal) -> bool;
}

impl Facts for Expr {
    fn can_be_empty(&self) -> bool {
        match &self.kind {
            Kind::Name(_) | Kind::Text(_) | Kind::Chars(_) | Kind::AnyTokenBut(_) => false,
            Kind::End | Kind::NotBefore(_) | Kind::Comment(_) => true,
            Kind::Sequence(all) => all.iter().all(Self::can_be_empty),
            Kind::Choice(all) => all.iter().any(Self::can_be_empty),
            Kind::Repeat(item, count) => count.min == 0 || item.can_be_empty(),
            Kind::Except(both) => both[0].can_be_empty() && !both[1].can_be_empty(),
        }
    }

    fn first(&self) -> Chars {
        let leading = match &self.kind {
            Kind::Text(literal) => return letters(literal).next().unwrap_or_else(Chars::none),
            Kind::Chars(chars) => return chars.clone(),
            Kind::Sequence(all) => {
                &all[..all.iter().position(|it| !it.can_be_empty()).map_or(all.len(), |at| at + 1)]
            }
            Kind::NotBefore(_) => &[],
            _ => self.children(),
        };
        leading.iter().fold(Chars::none(), |all, part| all.union(&part.first()))
    }

    fn as_chars(&self) -> Option<Chars> {
        match &self.bare().kind {
            Kind::Chars(chars) => Some(chars.clone()),
            Kind::Text(literal) if literal.text.chars().count() == 1 => letters(literal).next(),
            Kind::Choice(all) => {
                all.iter().try_fold(Chars::none(), |sum, it| Some(sum.union(&it.as_chars()?)))
            }
            Kind::Except(both) => Some(both[0].as_chars()?.without(&both[1].as_chars()?)),
            _ => None,
        }
    }

    fn as_literal(&self) -> Option<Literal> {
        let pieces = match &self.bare().kind {
            Kind::Text(literal) => return Some(literal.clone()),
            Kind::Sequence(_) => self.bare().parts(),
            _ => {
                let (character, ignore_case) = self.as_chars()?.as_character()?;
                return Some(Literal { text: character.into(), ignore_case });
            }
        };
        let pieces: Vec<Literal> =
            pieces.into_iter().map(Self::as_literal).collect::<Option<_>>()?;
        let ignore_case = pieces.iter().any(|piece| piece.ignore_case);
        let fits = |it: &Literal| {
            it.ignore_case == ignore_case || it.text.to_lowercase() == it.text.to_uppercase()
        };
        let text = String::from_iter(pieces.iter().map(|piece| piece.text.as_str()));
        (!text.is_empty() && pieces.iter().all(fits)).then_some(Literal { text, ignore_case })
    }

    fn matches(&self, literal: &Literal) -> bool {
        let word = Vec::from_iter(letters(literal));
        ends(self, &word, &BTreeSet::from([0])).contains(&word.len())
    }
}

fn letters(literal: &Literal) -> impl Iterator<Item = Chars> {
    literal.text.chars().map(|it| Chars::single(it, literal.ignore_case))
}

/// Where in `word` a match of `pattern` can end that starts at one of `starts`.
fn ends(pattern: &Expr, word: &[Chars], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
    let step = |starts: BTreeSet<usize>, chars: &Chars| {
        let fits = |&at: &usize| word.get(at).is_some_and(|letter| letter.overlaps(chars));
        starts.into_iter().filter(fits).map(|at| at + 1).collect()
    };
    match &pattern.kind {
        _ if starts.is_empty() => BTreeSet::new(),
        Kind::Text(literal) => letters(literal).fold(starts.clone(), |at, it| step(at, &it)),
        Kind::Chars(chars) => step(starts.clone(), chars),
        Kind::Sequence(all) => all.iter().fold(starts.clone(), |at, it| ends(it, word, &at)),
        Kind::Choice(all) => all.iter().flat_map(|it| ends(it, word, starts)).collect(),
        &Kind::Repeat(ref item, Count { min, max, .. }) => {
            // Further rounds could only be empty.
            let rounds = max.unwrap_or(u32::MAX).min(word.len() as u32 + 1);
            let (mut found, mut fresh) = (BTreeSet::new(), starts.clone());
            for round in 0..=rounds {
                if round >= min.min(rounds) {
                    fresh.retain(|&at| found.insert(at));
                }
                fresh = ends(item, word, &fresh);
            }
            found
        }
        Kind::NotBefore(_) | Kind::Comment(_) => starts.clone(),
        _ => BTreeSet::new(),
    }
}
