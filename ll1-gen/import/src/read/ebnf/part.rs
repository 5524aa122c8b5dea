//! Reads one part of a sequence, with its suffixes and its exception.

use super::super::cursor::word;
use super::{Reader, constraint, spelling};
use crate::diagnostic::{Code, Span};
use crate::model::{Chars, Comment, Count, Expr, Fallible, Kind, refuse};

pub const ELLIPSES: &[&str] = &["...", "…", ". . .", ".."];
/// What notes write for the empty text.
const EMPTY: &[&str] = &["ε", "ϵ", "ɛ", "λ", "eps", "epsilon", "empty"];
/// Bare signs that make one terminal when they touch, as in `:=`.
const JOINING: &str = "+-*/<>=!&:.~^%";

/// The one character that a part is.
pub fn character(part: &Expr) -> Option<char> {
    let mut all = part.bare().literal()?.text.chars();
    all.next().filter(|_| all.next().is_none())
}

impl Reader<'_> {
    pub fn exception(&mut self) -> Fallible<Expr> {
        let (start, mut part) = (self.cursor.at, self.suffixed()?);
        while !self.dialect.has_bare_signs && self.cursor.eat("-") {
            if self.is_at_end(None) || self.cursor.is_at(",") {
                // ISO's `{a}-` takes the empty text out.
                let Kind::Repeat(_, count) = &mut part.kind else {
                    return self.cursor.unexpected("a part after `-`");
                };
                count.min = 1;
                continue;
            }
            let (taken, span) = (self.suffixed()?, self.cursor.since(start));
            part = match character(&part).zip(character(&taken)).filter(|it| it.0 < it.1) {
                Some((first, last)) => Expr::chars(Chars::range(first, last), span),
                None => Expr::new(Kind::Except(Box::new([part, taken])), span),
            };
            self.cursor.check_height(&part)?;
        }
        Ok(part)
    }

    fn suffixed(&mut self) -> Fallible<Expr> {
        let (start, mut probe) = (self.cursor.at, self.cursor.probe());
        let times = probe
            .number()
            .ok()
            .flatten()
            .filter(|_| !self.dialect.has_bare_signs && probe.eat("*"));
        times.is_some().then(|| self.cursor.catch_up(probe));
        let (is_braced, mut part) = (self.cursor.is_at("{"), self.atom()?);
        let is_sign = part.literal().is_some()
            && !self
                .cursor
                .source(part.span)
                .contains(|it: char| it.is_alphanumeric() || "\"'".contains(it));
        if let Some(range) = self.range_from(&part) {
            part = range;
        }
        let mut is_first = true;
        while let Some((count, length)) = self.suffix().filter(|_| !is_sign) {
            self.cursor.take(length);
            match &mut part.kind {
                // The sign after braces says how often they repeat.
                Kind::Repeat(_, own) if is_braced && is_first => *own = count,
                _ => part = part.repeated(count, self.cursor.since(start)),
            }
            is_first = false;
            self.cursor.check_height(&part)?;
        }
        Ok(times.into_iter().fold(part, |part, it| {
            part.repeated(Count::new(it, Some(it)), self.cursor.since(start))
        }))
    }

    /// Reads the rest of `"a".."z"`.
    fn range_from(&mut self, from: &Expr) -> Option<Expr> {
        let (first, mut probe) = (character(from)?, self.cursor.probe());
        probe.eat_any(ELLIPSES).then_some(())?;
        let bare = || Some((probe.word("").to_owned(), probe.word("").len()));
        let (text, length) = spelling::quoted(probe.rest()).or_else(bare)?;
        let last = character(&Expr::text(text, false, from.span)).filter(|&last| first < last)?;
        probe.take(length);
        self.cursor.catch_up(probe);
        Some(Expr::chars(Chars::range(first, last), self.cursor.since(from.span.start)))
    }

    /// The suffix that comes next, and its length.
    fn suffix(&self) -> Option<(Count, usize)> {
        let (rest, touches) = (self.cursor.rest(), self.cursor.touches());
        Some(match self.cursor.peek()? {
            '{' if touches => {
                let inside = word(&rest[1..], ",");
                let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
                let (min, max) = (
                    min.parse().ok()?,
                    if max.is_empty() { None } else { Some(max.parse().ok()?) },
                );
                (rest[1 + inside.len()..].starts_with('}') && max.is_none_or(|max| min <= max))
                    .then_some(())?;
                (Count::new(min, max), inside.len() + 2)
            }
            '.' | '…' if touches || !self.dialect.has_bare_signs => {
                (Count::SOME, ELLIPSES[..2].iter().find(|it| rest.starts_with(**it))?.len())
            }
            '?' if !touches && self.special().is_some() => return None,
            sign => {
                let is_between = rest[sign.len_utf8()..]
                    .starts_with(|it: char| it.is_alphanumeric() || "<(".contains(it));
                (
                    Count::of(sign)
                        .filter(|_| !self.dialect.has_bare_signs || touches && !is_between)?,
                    1,
                )
            }
        })
    }

    /// The words of ISO's `? any character ?`, if that comes next.
    fn special(&self) -> Option<&str> {
        let inside =
            self.cursor.rest().strip_prefix('?').filter(|_| !self.dialect.has_bare_signs)?;
        let end = inside.find(['?', '\n']).filter(|&end| inside[end..].starts_with('?'))?;
        Some(&inside[..end]).filter(|it| it.contains(char::is_alphabetic))
    }

    fn atom(&mut self) -> Fallible<Expr> {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let text = |reader: &mut Self, text: String, length: usize| {
            reader.cursor.take(length);
            Ok(Expr::text(text, false, reader.cursor.since(start)))
        };
        if let Some((literal, length)) = spelling::quoted(rest) {
            return text(self, literal, length);
        }
        if let Some((code, length)) = spelling::code(rest) {
            let Some(character) = char::from_u32(code) else {
                return refuse(Code::BadEscape, self.cursor.here(), "no character has this code");
            };
            return text(self, character.into(), length);
        }
        if let Some(words) = self.special().map(str::to_owned) {
            self.cursor.take(words.len() + 2);
            return Ok(self.described(&words, self.cursor.since(start)));
        }
        if let Some(set) = spelling::set(rest).and_then(|set| self.set(set)) {
            return Ok(set);
        }
        if let Some(name) = self.name() {
            return Ok(name);
        }
        match self.cursor.peek() {
            Some('[') => Ok(self.group(']')?.repeated(Count::OPTIONAL, self.cursor.since(start))),
            Some('{') => Ok(self.group('}')?.repeated(Count::ANY, self.cursor.since(start))),
            Some('(') => self.parenthesized(),
            Some('"' | '\'' | '“') if !self.dialect.has_bare_signs => {
                refuse(Code::Syntax, self.cursor.here(), "this literal is never closed")
            }
            Some(next)
                if next.is_alphanumeric()
                    || self.dialect.has_bare_signs
                    || !"|)]}?".contains(next) =>
            {
                let length = match next {
                    _ if next.is_alphanumeric() => self.cursor.word("").len().max(next.len_utf8()),
                    '|' if rest.starts_with("||") => 2,
                    _ => self.joined_signs().max(next.len_utf8()),
                };
                text(self, rest[..length].to_owned(), length)
            }
            _ => self.cursor.unexpected("a part of a rule"),
        }
    }

    /// The length of the run of signs that comes next, short of a name in angle brackets.
    fn joined_signs(&self) -> usize {
        let rest = self.cursor.rest();
        let is_end = |&(at, it): &(usize, char)| {
            !JOINING.contains(it) || spelling::bracketed_name(&rest[at..]).is_some()
        };
        rest.char_indices().find(is_end).map_or(rest.len(), |it| it.0)
    }

    fn set(&mut self, set: spelling::Set<'_>) -> Option<Expr> {
        let (start, length) = (self.cursor.at, set.inside.len() + 2);
        if constraint(set.inside).is_some() {
            let (written, span) = (self.cursor.take(length), self.cursor.since(start));
            self.grammar.warn(span, "a constraint is left out");
            return Some(Expr::comment(Comment::left_out(written), span));
        }
        let is_name = self.dialect.defined.contains(&spelling::key(set.inside));
        let is_counted = self.cursor.rest()[length..].starts_with(['?', '+', '*'])
            && !set.inside.contains([' ', '"', '\'', '<']);
        (!is_name && (set.is_sure || self.dialect.has_no_options || is_counted)).then_some(())?;
        self.cursor.take(length);
        Some(Expr::chars(set.chars, self.cursor.since(start)))
    }

    /// Of several words, it takes the most that name a rule.
    fn name(&mut self) -> Option<Expr> {
        const MAX_WORDS: usize = 8;
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let is_defined = |name: &&str| self.dialect.defined.contains(&spelling::key(name));
        let bracketed = spelling::bracketed_name(rest);
        let defined =
            (1..=MAX_WORDS).rev().map(|count| spelling::words(rest, count)).find(is_defined);
        let other = spelling::words(rest, if self.dialect.has_commas { MAX_WORDS } else { 1 });
        let defined =
            bracketed.filter(is_defined).or(defined.filter(|_| !self.dialect.has_angle_brackets));
        let written = Some(defined.or(bracketed).unwrap_or(other)).filter(|it| !it.is_empty())?;
        self.cursor.take(written.len());
        let span = self.cursor.since(start);
        Some(match written {
            _ if defined.is_some() => Expr::reference(self.spelled(written), span),
            _ if EMPTY.contains(&&*spelling::key(written)) => Expr::sequence(Vec::new(), span),
            "EOF" => Expr::new(Kind::End, span),
            _ if bracketed.is_none() && self.dialect.has_bare_words => {
                Expr::text(written, false, span)
            }
            _ => Expr::reference(self.spelled(written), span),
        })
    }

    fn group(&mut self, closer: char) -> Fallible<Expr> {
        let start = self.cursor.at;
        self.cursor.enter()?;
        self.cursor.take(1);
        let inner = self.choice(Some(closer))?;
        self.cursor.expect(&closer.to_string())?;
        self.cursor.leave();
        Ok(Expr { span: self.cursor.since(start), ..inner })
    }

    /// Where they are never quoted, parentheses are terminals unless they hold a bar or have a suffix.
    fn parenthesized(&mut self) -> Fallible<Expr> {
        let start = self.cursor.at;
        let group = self.group(')')?;
        let has_suffix = self.suffix().is_some();
        match group.children() {
            [only] if !self.dialect.quotes_parentheses && !has_suffix => {
                let sign = |text: &str, at: usize| Expr::text(text, false, Span::new(at, at + 1));
                Ok(Expr::sequence(
                    vec![sign("(", start), only.clone(), sign(")", group.span.end - 1)],
                    group.span,
                ))
            }
            _ => Ok(group),
        }
    }
}
