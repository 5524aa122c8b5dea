//! Builds each mode's automata from the grammar's tokens.

use regex_syntax::hir::Hir;

use super::budget::{Budget, advise_on_counts, too_large};
use super::minimize::{Start, minimize};
use super::pattern::{Pattern, matches_something};
use super::subset::{Culprit, Entry, determinize};
use super::ties::{Ties, never_wins, rank};
use super::{Delimited, Dfa, Lexer, Mode, closer, subject};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::{Closer, Grammar, Matcher, Token, TokenId, TokenSource};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

pub fn build(grammar: &Grammar, diags: &mut Vec<Diagnostic>) -> Option<Lexer> {
    let earlier = diags.len();
    let soft = grammar.tokens.map(|_| None);
    let mut builder = Builder { grammar, diags, budget: Budget::new(), soft };
    let mut members = grammar.modes.map(|_| Vec::new());
    grammar.tokens.entries().for_each(|(id, token)| members[token.mode].push(id));
    let mut modes = IdVec::default();
    for tokens in members.iter() {
        match builder.mode(tokens) {
            Ok(mode) => _ = modes.push(mode),
            Err(Culprit(token)) => {
                let token = &grammar.tokens[token];
                let span = matcher(token).map_or(token.span, place);
                let refusal = too_large(&subject(token), span);
                builder.diags.push(match token.literal() {
                    Some(_) => {
                        refusal.help("have fewer or shorter literals: look names up after parsing")
                    }
                    None => advise_on_counts(refusal),
                });
            }
        }
        if builder.budget.is_exhausted() {
            break;
        }
    }
    let soft = builder.soft;
    (!diags[earlier..].iter().any(Diagnostic::is_error)).then_some(Lexer { modes, soft })
}

/// The minimal automaton of one pattern, which may match the empty string or nothing. Unlike a
/// lexer's, it may have edges back to its start. Spans are offsets in `pattern`.
pub fn regex_dfa(pattern: &str, diags: &mut Vec<Diagnostic>) -> Option<Dfa> {
    let (subject, span) = ("the pattern", Span::new(0, pattern.len()));
    let budget = &mut Budget::new();
    let read = Pattern::read(pattern, span, subject, budget).map_err(|it| diags.extend(it)).ok()?;
    let entry = Entry { token: TokenId::EOF, hir: &read.hir, written: pattern.len() };
    determinize(&[entry], budget)
        .and_then(|subsets| minimize(&subsets, Start::Shared, budget))
        .map_err(|_| diags.push(advise_on_counts(too_large(subject, span))))
        .ok()
}

struct Builder<'a> {
    grammar: &'a Grammar,
    diags: &'a mut Vec<Diagnostic>,
    budget: Budget,
    soft: IdVec<TokenId, Option<TokenId>>,
}

impl Builder<'_> {
    /// Leaves out the tokens that it refuses, so that the others are still checked.
    fn mode(&mut self, tokens: &[TokenId]) -> Result<Mode, Culprit> {
        let grammar = self.grammar;
        let (mut plain, mut enclosed) = (Vec::new(), Vec::new());
        let mut is_whole = true;
        for &id in tokens {
            let token = &grammar.tokens[id];
            let Some(matcher) = matcher(token) else { continue };
            match (self.read(token, matcher), &token.source) {
                (Ok(pattern), TokenSource::Delimited(_, closer)) => {
                    enclosed.push((id, matcher, pattern, closer));
                }
                (Ok(pattern), _) => plain.push((id, matcher, pattern)),
                (Err(_), _) if self.budget.is_exhausted() => return Err(Culprit(id)),
                (Err(refusals), _) => {
                    self.diags.extend(refusals);
                    is_whole = false;
                }
            }
        }

        plain.order_by_key(|&(token, ..)| rank(grammar, token));
        let mut entries: Vec<Entry> =
            plain.iter().map(|(id, matcher, pattern)| entry(*id, matcher, &pattern.hir)).collect();
        let whole = determinize(&entries, &mut self.budget)?;
        let ties = Ties::new(grammar, &whole);
        if is_whole {
            let soft_hosts = self.soft_keywords(tokens, &ties);
            ties.report_losers(&soft_hosts, self.diags);
        }
        let keywords = ties.keywords();
        let dfa = if keywords.is_empty() {
            minimize(&whole, Start::Separate, &mut self.budget)?
        } else {
            let moved: Set<TokenId> = keywords.iter().map(|it| it.token).collect();
            entries.retain(|entry| !moved.contains(&entry.token));
            self.automaton(&entries)?
        };

        let mut delimited = Vec::new();
        let mut by_closer: Map<_, Vec<(TokenId, &Hir)>> = Map::new();
        for (id, matcher, opener, closer) in &enclosed {
            delimited.extend(self.delimited(*id, matcher, opener, closer)?);
            let is_pattern = matches!(matcher, Matcher::Pattern(..));
            let alike = by_closer.entry((&closer.text, closer.nested, is_pattern)).or_default();
            match alike.iter().find(|(_, hir)| **hir == opener.hir) {
                Some(&(twin, _)) => self.diags.push(never_wins(grammar, *id, &[twin])),
                None => alike.push((*id, &opener.hir)),
            }
        }
        Ok(Mode { dfa, keywords, delimited })
    }

    fn read(&mut self, token: &Token, matcher: &Matcher) -> Result<Pattern, Vec<Diagnostic>> {
        let subject = match token.source {
            TokenSource::Delimited(..) => format!("the opener of {}", subject(token)),
            _ => subject(token),
        };
        let pattern = match matcher {
            Matcher::Literal(literal, _) => {
                self.budget.spend(literal.text.len() * 8).map_err(|_| Vec::new())?;
                Pattern::literal(literal)
            }
            Matcher::Pattern(text, span) => Pattern::read(text, *span, &subject, &mut self.budget)?,
        };
        let can_be_empty = || {
            Diagnostic::new(Code::EmptyToken, place(matcher), format!("{subject} can be empty"))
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
                place(matcher),
                format!("{subject} matches nothing"),
            )
            .note("it needs a character from a class that has none"),
        };
        Err(vec![refusal])
    }

    /// Finds what each `%soft` token falls back to, and gives all those tokens.
    fn soft_keywords(&mut self, tokens: &[TokenId], ties: &Ties) -> Set<TokenId> {
        for &token in tokens.iter().filter(|&&it| self.grammar.tokens[it].soft.is_some()) {
            self.soft[token] = ties.soft_host(token).map_err(|it| self.diags.push(*it)).ok();
        }
        tokens.iter().filter_map(|&token| self.soft[token]).collect()
    }

    fn delimited(
        &mut self,
        token: TokenId,
        matcher: &Matcher,
        opener: &Pattern,
        closer: &Closer,
    ) -> Result<Option<Delimited>, Culprit> {
        let read = closer::read(closer, matcher, opener).map_err(|it| self.diags.push(*it));
        let Ok((parts, pieces)) = read else { return Ok(None) };
        let mut automaton = |hir| self.automaton(&[entry(token, matcher, hir)]);
        Ok(Some(Delimited {
            token,
            opener: automaton(&opener.hir)?,
            pieces: pieces.iter().map(automaton).collect::<Result<_, _>>()?,
            closer: parts,
            nested: closer.nested,
        }))
    }

    fn automaton(&mut self, entries: &[Entry]) -> Result<Dfa, Culprit> {
        minimize(&determinize(entries, &mut self.budget)?, Start::Separate, &mut self.budget)
    }
}

fn matcher(token: &Token) -> Option<&Matcher> {
    match &token.source {
        TokenSource::Plain(matcher) | TokenSource::Delimited(matcher, _) => Some(matcher),
        TokenSource::BuiltIn | TokenSource::External => None,
    }
}

fn place(matcher: &Matcher) -> Span {
    let (Matcher::Literal(_, span) | Matcher::Pattern(_, span)) = matcher;
    *span
}

fn entry<'a>(token: TokenId, matcher: &Matcher, hir: &'a Hir) -> Entry<'a> {
    let written = match matcher {
        Matcher::Literal(literal, _) => literal.text.len(),
        Matcher::Pattern(text, _) => text.len(),
    };
    Entry { token, hir, written }
}
