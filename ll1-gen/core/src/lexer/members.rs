//! Reads the definition of each token, and refuses those that no lexer could use.

use regex_syntax::hir::Hir;

use super::budget::Budget;
use super::fragments::Fragments;
use super::nfa::Greed;
use super::pattern::{Pattern, matches_something};
use super::subset::{Culprit, Entry};
use super::trailing::Trailings;
use super::{CloserPart, closer, subject};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Closer, Grammar, Matcher, Token, TokenId, TokenSource};

/// The tokens that have a sound definition, in the order declared.
pub(super) struct Members {
    pub all: Vec<Member>,
    pub are_all_sound: bool,
}

pub(super) struct Member {
    pub token: TokenId,
    /// Of the whole token, or of its opener.
    pub pattern: Pattern,
    pub closer: Option<Closing>,
    /// The length of its definition.
    written: usize,
}

/// How an `until` or `nested` token ends.
pub(super) struct Closing {
    pub parts: Vec<CloserPart>,
    pub pieces: Vec<Hir>,
    /// Of the pieces.
    pub greed: Greed,
    pub nested: bool,
}

impl Members {
    /// Leaves out the tokens that it refuses, so that the others are still checked.
    pub fn read(
        grammar: &Grammar,
        fragments: &Fragments,
        trailings: &mut Trailings,
        budget: &mut Budget,
        diags: &mut Vec<Diagnostic>,
    ) -> Result<Self, Culprit> {
        let mut reader = Reader { fragments, trailings, budget };
        let mut members = Self { all: Vec::new(), are_all_sound: true };
        for (id, token) in grammar.tokens.entries() {
            match token.matcher().map(|matcher| reader.member(id, token, matcher)).transpose() {
                Ok(member) => members.all.extend(member),
                Err(_) if reader.budget.is_exhausted() => return Err(Culprit(id)),
                Err(refusals) => {
                    diags.extend(refusals);
                    members.are_all_sound = false;
                }
            }
        }
        Ok(members)
    }

    pub fn get(&self, token: TokenId) -> Option<&Member> {
        self.all.binary_search_by_key(&token, |member| member.token).ok().map(|at| &self.all[at])
    }
}

impl Member {
    pub fn entry(&self) -> Entry<'_> {
        let Self { token, written, .. } = *self;
        Entry { token, hir: &self.pattern.hir, greed: self.pattern.greed, written }
    }

    /// [`Self::entry`] with no regard to what follows the token.
    pub fn loose_entry(&self) -> Entry<'_> {
        let greed = if self.pattern.has_conditions { Greed::Loose } else { self.pattern.greed };
        Entry { greed, ..self.entry() }
    }

    /// Whether two delimited tokens always match the same text.
    pub fn is_twin_of(&self, other: &Self, grammar: &Grammar) -> bool {
        let is_pattern = |matcher: &Matcher| matches!(matcher, Matcher::Pattern(..));
        let ending = |member: &Self| match &grammar.tokens[member.token].source {
            TokenSource::Delimited(opener, Closer { matcher, nested }) => {
                Some((is_pattern(opener), is_pattern(matcher), matcher.text(), nested))
            }
            _ => None,
        };
        ending(self) == ending(other) && self.pattern.hir == other.pattern.hir
    }
}

struct Reader<'a> {
    fragments: &'a Fragments<'a>,
    trailings: &'a mut Trailings,
    budget: &'a mut Budget,
}

type Read<T> = Result<T, Vec<Diagnostic>>;

impl Reader<'_> {
    fn member(&mut self, id: TokenId, token: &Token, matcher: &Matcher) -> Read<Member> {
        let (name, written) = (subject(token), matcher.text().len());
        let TokenSource::Delimited(_, closer) = &token.source else {
            return Ok(Member {
                token: id,
                pattern: self.pattern(&name, matcher)?,
                closer: None,
                written,
            });
        };
        let pattern = self.pattern(&format!("the opener of {name}"), matcher)?;
        let (parts, pieces, greed) = if let Matcher::Pattern(..) = closer.matcher {
            let read = self.pattern(&format!("the closer of {name}"), &closer.matcher)?;
            (vec![CloserPart::Pattern], vec![read.hir], read.greed)
        } else {
            let (parts, pieces) =
                closer::read(closer, matcher, &pattern).map_err(|it| vec![*it])?;
            // They run over an opener that has matched, cut off from what follows it.
            (parts, pieces, Greed::Loose)
        };
        let closer = Some(Closing { parts, pieces, greed, nested: closer.nested });
        Ok(Member { token: id, pattern, closer, written })
    }

    fn pattern(&mut self, subject: &str, matcher: &Matcher) -> Read<Pattern> {
        let pattern = match matcher {
            Matcher::Literal(literal, _) => {
                self.budget.spend(literal.text.len() * 8).map_err(|_| Vec::new())?;
                Pattern::literal(literal)
            }
            Matcher::Pattern(text, span) => {
                Pattern::read(text, *span, subject, self.fragments, self.trailings, self.budget)?
            }
        };
        let can_be_empty = || {
            Diagnostic::new(Code::EmptyToken, matcher.span(), format!("{subject} can be empty"))
                .note("the lexer would find an empty token again and again at one place")
        };
        let refusal = match &pattern.empty_stars {
            None => can_be_empty()
                .help("make it match at least one character, and put `?` after it in the rules"),
            Some(stars) if !stars.is_empty() => {
                let edits = stars.iter().map(|&star| (star, "+".to_owned())).collect();
                can_be_empty().fix("repeat at least once, with `+`", edits)
            }
            Some(_) if matches_something(&pattern.hir) => return Ok(pattern),
            Some(_) => Diagnostic::new(
                Code::BadPattern,
                matcher.span(),
                format!("{subject} matches nothing"),
            )
            .note("it needs a character from a class that has none"),
        };
        Err(vec![refusal])
    }
}
