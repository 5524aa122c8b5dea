//! Reads a pattern of lex.

use crate::diagnostic::{Code, Span};
use crate::model::{Chars, Count, Expr, Fallible, Kind, Member, refuse};
use crate::read::cursor::word;
use crate::read::spelled;

const MAX_DEPTH: usize = 40;

/// Takes one character of a literal of C or of a pattern. `None` at the end of the line.
pub fn unescape(rest: &mut &str) -> Option<char> {
    let mut all = rest.chars();
    let first = all.next().filter(|&it| it != '\n')?;
    let after = all.as_str();
    let number = |digits: &str, radix: u32, most: usize| {
        let length = digits.chars().take(most).take_while(|it| it.is_digit(radix)).count();
        Some((
            char::from_u32(u32::from_str_radix(&digits[..length], radix).ok()?)?,
            digits.len() - length,
        ))
    };
    let (character, left) = match first {
        '\\' => after
            .strip_prefix('x')
            .and_then(|it| number(it, 16, 2))
            .or(number(after, 8, 3))
            .or_else(|| {
                let escaped = all.next().filter(|&it| it != '\n')?;
                let control = "nrtfvab"
                    .find(escaped)
                    .map(|at| ['\n', '\r', '\t', '\x0C', '\x0B', '\x07', '\x08'][at]);
                Some((control.unwrap_or(escaped), all.as_str().len()))
            })?,
        _ => (first, after.len()),
    };
    *rest = &rest[rest.len() - left..];
    Some(character)
}

pub struct Pattern<'a> {
    /// What is left of the file.
    pub rest: &'a str,
    /// The offset at which it ends.
    pub end: usize,
    pub ignores_case: bool,
}

impl Pattern<'_> {
    /// Reads up to the first white space outside quotes and brackets.
    pub fn read(&mut self) -> Fallible<Expr> {
        let start = self.at();
        if self.eat("^") {
            let message = "`^`, the start of a line, cannot be carried over: a pattern does not see what lies before it";
            return refuse(Code::Unsupported, self.since(start), message);
        }
        let mut parts = vec![self.choice(0)?];
        let not_before = |next: Expr| Expr {
            span: next.span,
            ..Expr::new(Kind::NotBefore(Box::new(next)), Span::default())
        };
        if self.eat("/") {
            parts.push(not_before(not_before(self.choice(0)?)));
        }
        if self.eat("$") {
            parts.push(not_before(Expr::chars(line_chars(), self.since(start))));
        }
        match self.is_at_end() {
            true => Ok(Expr::sequence(parts, self.since(start))),
            false => self.refuse("this sign has no place here"),
        }
    }

    fn at(&self) -> usize {
        self.end - self.rest.len()
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at())
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn is_at_end(&self) -> bool {
        self.rest.chars().next().is_none_or(char::is_whitespace)
    }

    fn refuse<T>(&self, message: &str) -> Fallible<T> {
        refuse(Code::BadPattern, Span::new(self.at(), self.at()), format!("bad pattern: {message}"))
    }

    fn choice(&mut self, depth: usize) -> Fallible<Expr> {
        let (start, mut alternatives) = (self.at(), Vec::new());
        while alternatives.is_empty() || self.eat("|") {
            let (start, mut parts) = (self.at(), Vec::new());
            let is_anchor = |rest: &str| {
                rest.strip_prefix('$')
                    .is_some_and(|it| it.chars().next().is_none_or(char::is_whitespace))
            };
            while !self.is_at_end()
                && !self.rest.starts_with(['|', ')', '/'])
                && !is_anchor(self.rest)
            {
                parts.push(self.repeated(depth)?);
            }
            alternatives.push(Expr::sequence(parts, self.since(start)));
        }
        Ok(Expr::choice(alternatives, self.since(start)))
    }

    fn repeated(&mut self, depth: usize) -> Fallible<Expr> {
        let (start, mut part) = (self.at(), self.atom(depth)?);
        for _ in depth..MAX_DEPTH {
            let Some(count) = self.count()? else { return Ok(part) };
            part = part.repeated(count, self.since(start));
        }
        refuse(Code::TooLarge, self.since(start), format!("parts nest more than {MAX_DEPTH} deep"))
    }

    fn count(&mut self) -> Fallible<Option<Count>> {
        if let Some(count) = self.rest.chars().next().and_then(Count::of) {
            self.rest = &self.rest[1..];
            return Ok(Some(count));
        }
        let Some(inside) =
            self.rest.strip_prefix('{').filter(|it| it.starts_with(|it: char| it.is_ascii_digit()))
        else {
            return Ok(None);
        };
        let written = word(inside, ",");
        let (min, max) = written.split_once(',').unwrap_or((written, written));
        match (min.parse(), max.parse().ok(), inside[written.len()..].strip_prefix('}')) {
            (Ok(min), limit, Some(rest)) if limit.map_or(max.is_empty(), |it| min <= it) => {
                self.rest = rest;
                Ok(Some(Count::new(min, limit)))
            }
            _ => self.refuse("a count is `{2}`, `{2,}` or `{2,5}`"),
        }
    }

    fn atom(&mut self, depth: usize) -> Fallible<Expr> {
        let (start, ignored_case) = (self.at(), self.ignores_case);
        let kind = if depth >= MAX_DEPTH {
            return refuse(
                Code::TooLarge,
                self.since(start),
                format!("parts nest more than {MAX_DEPTH} deep"),
            );
        } else if self.eat("(") {
            self.ignores_case = self.eat("?i:") || !self.eat("?-i:") && ignored_case;
            if !self.eat("?:") && self.rest.starts_with('?') {
                return refuse(
                    Code::Unsupported,
                    self.since(start),
                    "of the options of a group, only `i` can be carried over",
                );
            }
            let inner = self.choice(depth + 1)?;
            self.ignores_case = ignored_case;
            if !self.eat(")") {
                return self.refuse("expected `)`");
            }
            inner.kind
        } else if self.eat("{") {
            let name = word(self.rest, "-");
            self.rest = &self.rest[name.len()..];
            if name.is_empty() || !self.eat("}") {
                return self.refuse("expected a name and `}`");
            }
            Kind::Name(fragment_key(name))
        } else if self.eat(".") {
            Kind::Chars(line_chars())
        } else if self.rest.starts_with('[') {
            Kind::Chars(self.sets()?)
        } else {
            let (is_quoted, mut text) = (self.eat("\""), String::new());
            while if is_quoted { !self.eat("\"") } else { text.is_empty() } {
                text.push(self.character()?);
            }
            Expr::text(text, ignored_case, Span::default()).kind
        };
        Ok(Expr::new(kind, self.since(start)))
    }

    fn character(&mut self) -> Fallible<char> {
        unescape(&mut self.rest).map_or_else(|| self.refuse("the line ends too early"), Ok)
    }

    /// `[a-z]`, or `[a-z]{-}[aeiou]`.
    fn sets(&mut self) -> Fallible<Chars> {
        let mut chars = self.set()?;
        loop {
            chars = match () {
                () if self.eat("{-}") => chars.without(&self.set()?),
                () if self.eat("{+}") => chars.union(&self.set()?),
                () => return Ok(chars),
            };
        }
    }

    fn set(&mut self) -> Fallible<Chars> {
        if !self.eat("[") {
            return self.refuse("expected `[`");
        }
        let (is_negated, mut members) = (self.eat("^"), Vec::new());
        while members.is_empty() || !self.eat("]") {
            if let Some(name) = self
                .rest
                .strip_prefix("[:")
                .map(|it| word(it, "^"))
                .filter(|it| self.rest[2 + it.len()..].starts_with(":]"))
            {
                let Some(class) = Member::property(&format!("[[:{name}:]]")) else {
                    return self.refuse("no class has this name");
                };
                members.extend(
                    Chars::new(vec![class], false)
                        .ranges()
                        .map(|(first, last)| Member::Range(first, last)),
                );
                self.rest = &self.rest[name.len() + 4..];
                continue;
            }
            let first = self.character()?;
            let last = if !self.rest.starts_with("-]") && self.eat("-") {
                self.character()?
            } else {
                first
            };
            if last < first {
                return self.refuse("this range goes backwards");
            }
            // lex reads bytes, and the last ones are those of all other characters.
            members.push(Member::Range(first, if last == '\u{FF}' { char::MAX } else { last }));
        }
        let chars = Chars::new(members, is_negated);
        Ok(if self.ignores_case { chars.in_any_case() } else { chars })
    }
}

/// The name of a definition until it gets one that no token or rule has.
pub fn fragment_key(name: &str) -> String {
    format!("{{{}", spelled(name))
}

pub fn line_chars() -> Chars {
    Chars::new(vec![Member::Range('\n', '\n')], true)
}
