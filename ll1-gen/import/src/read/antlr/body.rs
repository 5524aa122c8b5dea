//! Reads the alternatives of parser rules and of lexer rules.

use super::file::Reader;
use crate::diagnostic::{Code, Span};
use crate::model::{Chars, Count, Expr, Facts, Fallible, Kind, Member, Rank, left_out, refuse};
use crate::syntax::Binding;

impl Reader<'_> {
    pub fn choice(&mut self, is_outermost: bool) -> Fallible<Expr> {
        let (start, mut alternatives, mut commands) = (self.cursor.at, Vec::new(), Vec::new());
        loop {
            let mut alternative = self.sequence()?;
            let at = self.cursor.at;
            if is_outermost && self.token.is_some() && self.cursor.eat("->") {
                self.commands()?;
                commands.push(self.cursor.since(at));
            } else if is_outermost && self.token.is_none() && self.cursor.eat("#") {
                alternative.node =
                    Some(self.cursor.name("", "the name of the alternative")?.to_owned());
            }
            if let Kind::Sequence(parts) = &mut alternative.kind {
                self.cursor.flush_comments(parts, true);
            }
            let has_more = self.cursor.eat_bar(&["|"], &mut alternative);
            alternatives.push(alternative);
            if !has_more {
                break;
            }
        }
        if let (Some(&first), true) =
            (commands.first(), commands.len() < alternatives.len() || commands.len() > 1)
        {
            let message = "the commands of one alternative are taken to hold for the whole token";
            self.file.warnings.push(left_out(first, message));
        }
        Ok(Expr::new(Kind::Choice(alternatives), self.cursor.since(start)))
    }

    fn sequence(&mut self) -> Fallible<Expr> {
        let (start, mut parts) = (self.cursor.at, Vec::new());
        let is_right = self.element_options()?;
        while !matches!(self.cursor.peek(), None | Some('|' | ')' | ';' | '#' | '-')) {
            self.cursor.flush_comments(&mut parts, false);
            parts.push(self.element()?);
            self.element_options()?;
        }
        let rank = is_right.then_some(Rank { level: 0, binding: Binding::Right });
        Ok(Expr { rank, ..Expr::sequence(parts, self.cursor.since(start)) })
    }

    /// Reads any `<...>`, and tells whether it says `assoc=right`.
    fn element_options(&mut self) -> Fallible<bool> {
        let mut is_right = false;
        if self.cursor.eat("<") {
            while !self.cursor.eat(">") {
                let key = self.cursor.name(".", "an option or `>`")?;
                if self.cursor.eat("=") {
                    match self.cursor.peek() {
                        Some('\'') => drop(self.literal()?),
                        Some('{') => drop(self.cursor.code(*b"{}")?),
                        _ => {
                            is_right |= (key, self.cursor.take(self.cursor.word(".").len()))
                                == ("assoc", "right")
                        }
                    }
                }
                self.cursor.eat(",");
            }
        }
        Ok(is_right)
    }

    fn element(&mut self) -> Fallible<Expr> {
        let start = self.cursor.at;
        if self.cursor.is_at("{") {
            self.cursor.code(*b"{}")?;
            let what = if self.cursor.eat("?") {
                "a predicate, which is taken to hold,"
            } else {
                "an action"
            };
            let span = self.cursor.since(start);
            return Ok(Expr::comment(self.leave_out(span, what), span));
        }
        let word = self.cursor.word("");
        let after = self.cursor.rest()[word.len()..].trim_start();
        let is_label = !word.is_empty() && (after.starts_with('=') || after.starts_with("+="));
        let label = is_label.then(|| {
            self.cursor.take(word.len());
            self.cursor.eat_any(&["=", "+="]);
            word.to_owned()
        });
        let mut part = self.atom()?;
        part.label = label.filter(|_| self.token.is_none());
        // ANTLR ignores an `assoc` that stands here.
        self.element_options()?;
        if let Some(count) = self.cursor.peek().and_then(Count::of) {
            self.cursor.take(1);
            part = part.repeated(
                Count { is_lazy: self.cursor.eat("?"), ..count },
                self.cursor.since(start),
            );
        }
        Ok(part)
    }

    fn atom(&mut self) -> Fallible<Expr> {
        let (start, is_lexical) = (self.cursor.at, self.token.is_some());
        let kind = match self.cursor.peek() {
            Some('\'') => return self.literal_or_range(),
            Some('[') if is_lexical => Kind::Chars(self.set()?),
            Some('.') if self.cursor.eat(".") => match is_lexical {
                true => Kind::Chars(Chars::any()),
                false => Kind::AnyTokenBut(Vec::new()),
            },
            Some('(' | '~') => {
                self.cursor.enter()?;
                let kind = if self.cursor.eat("~") { self.negation()? } else { self.block()? };
                self.cursor.leave();
                kind
            }
            _ => match self.cursor.name("", "a part of a rule")? {
                "EOF" => Kind::End,
                name => Kind::Name(name.to_owned()),
            },
        };
        let span = self.cursor.since(start);
        if !is_lexical && matches!(kind, Kind::Name(_)) && self.cursor.is_at("[") {
            let arguments = self.cursor.code(*b"[]")?;
            let comment = self.leave_out(arguments, "a list of arguments");
            self.cursor.add_comment(comment, arguments.start);
        }
        Ok(Expr::new(kind, span))
    }

    fn block(&mut self) -> Fallible<Kind> {
        self.cursor.expect("(")?;
        if self.eat_block_word("options") {
            self.options()?;
        }
        self.cursor.eat(":");
        let inner = self.choice(false)?;
        self.cursor.expect(")")?;
        Ok(inner.kind)
    }

    /// Reads what follows a `~`.
    fn negation(&mut self) -> Fallible<Kind> {
        let operand = self.atom()?;
        if self.token.is_none() {
            let listed = operand.alternatives().iter().map(Expr::bare);
            let tokens = Vec::from_iter(listed.filter(|it| !matches!(it.kind, Kind::End)).cloned());
            return match tokens.iter().all(|it| matches!(it.kind, Kind::Name(_) | Kind::Text(_))) {
                true => Ok(Kind::AnyTokenBut(tokens)),
                false => {
                    refuse(Code::Syntax, operand.span, "`~` takes a token or a choice of tokens")
                }
            };
        }
        Ok(match operand.as_chars() {
            Some(chars) => Kind::Chars(Chars::any().without(&chars)),
            None => Kind::Except(Box::new([
                Expr::new(Kind::Chars(Chars::any()), operand.span),
                operand,
            ])),
        })
    }

    fn literal_or_range(&mut self) -> Fallible<Expr> {
        let (start, codes) = (self.cursor.at, self.literal()?);
        if !self.cursor.eat("..") {
            let span = self.cursor.since(start);
            // Half of a surrogate pair is in no text.
            let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
            return Ok(
                text.map_or(Expr::never(span), |text| Expr::text(text, self.ignores_case, span))
            );
        }
        let (&[first], &[last]) = (&codes[..], &self.literal()?[..]) else {
            return refuse(
                Code::Syntax,
                self.cursor.since(start),
                "a range goes from one character to another",
            );
        };
        let chars = self.chars(Vec::from_iter(Member::codes(first, last)));
        Ok(Expr::new(Kind::Chars(chars), self.cursor.since(start)))
    }

    fn chars(&self, members: Vec<Member>) -> Chars {
        let chars = Chars::new(members, false);
        if self.ignores_case { chars.in_any_case() } else { chars }
    }

    /// The code points of a literal.
    pub fn literal(&mut self) -> Fallible<Vec<u32>> {
        if !self.cursor.is_at("'") {
            return self.cursor.unexpected("a literal");
        }
        let (mut inside, mut codes) = (self.inside(), Vec::<u32>::new());
        while !inside.rest.starts_with('\'') {
            match (codes.last_mut(), inside.code("literal")?) {
                (Some(high @ 0xD800..0xDC00), low @ 0xDC00..0xE000) => {
                    *high = 0x10000 + ((*high - 0xD800) << 10) + (low - 0xDC00);
                }
                (_, code) => codes.push(code),
            }
        }
        self.cursor.take(self.cursor.rest().len() - inside.rest.len() + 1);
        Ok(codes)
    }

    fn set(&mut self) -> Fallible<Chars> {
        let (mut inside, mut members) = (self.inside(), Vec::new());
        while !inside.rest.starts_with(']') {
            if let Some(property) = inside.property()? {
                members.push(property);
                continue;
            }
            let first = inside.code("set")?;
            let last = match inside.rest.strip_prefix('-').filter(|rest| !rest.starts_with(']')) {
                Some(rest) => {
                    inside.rest = rest;
                    inside.code("set")?
                }
                None => first,
            };
            members.extend(Member::codes(first, last));
        }
        self.cursor.take(self.cursor.rest().len() - inside.rest.len() + 1);
        Ok(self.chars(members))
    }
}

impl<'a> Reader<'a> {
    fn inside(&self) -> Inside<'a> {
        let (rest, opener) = (&self.cursor.rest()[1..], self.cursor.here());
        Inside { rest, end: opener.end + rest.len(), opener }
    }
}

/// What is left of a literal or a set.
struct Inside<'a> {
    rest: &'a str,
    /// The offset at which `rest` ends.
    end: usize,
    opener: Span,
}

impl Inside<'_> {
    fn next_bytes(&self, length: usize) -> Span {
        Span::new(self.end - self.rest.len(), self.end - self.rest.len() + length)
    }

    fn code(&mut self, what: &str) -> Fallible<u32> {
        let mut characters = self.rest.chars();
        let code = match (characters.next(), characters.clone().next()) {
            (None | Some('\n'), _) | (Some('\\'), None) => {
                return refuse(Code::Syntax, self.opener, format!("this {what} is never closed"));
            }
            (Some('\\'), Some('u')) => return self.unicode_escape(),
            (Some('\\'), Some(escaped)) => {
                characters.next();
                "nrtbf".find(escaped).map_or(escaped, |at| ['\n', '\r', '\t', '\x08', '\x0C'][at])
            }
            (Some(plain), _) => plain,
        };
        self.rest = characters.as_str();
        Ok(code.into())
    }

    fn unicode_escape(&mut self) -> Fallible<u32> {
        let after = &self.rest[2..];
        let split = match after.strip_prefix('{') {
            Some(braced) => braced.split_once('}'),
            None => after.split_at_checked(4),
        };
        let read =
            split.and_then(|(digits, rest)| Some((u32::from_str_radix(digits, 16).ok()?, rest)));
        let Some((code, rest)) = read.filter(|it| it.0 <= char::MAX.into()) else {
            return refuse(
                Code::BadEscape,
                self.next_bytes(2),
                "`\\u` takes four hexadecimal digits, or a code in braces",
            );
        };
        self.rest = rest;
        Ok(code)
    }

    fn property(&mut self) -> Fallible<Option<Member>> {
        let is_property = self.rest.starts_with("\\p{") || self.rest.starts_with("\\P{");
        let Some(end) = is_property.then(|| self.rest.find('}')).flatten() else { return Ok(None) };
        let (written, rest) = self.rest.split_at(end + 1);
        let Some(property) = Member::property(written) else {
            let message = format!("the Unicode property `{written}` cannot be carried over");
            return refuse(Code::Unsupported, self.next_bytes(end + 1), message);
        };
        self.rest = rest;
        Ok(Some(property))
    }
}
