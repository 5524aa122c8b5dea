//! Reads what stands before the first `%%`.

use super::pattern::unescape;
use super::precedence::Line;
use super::{Declared, Reader};
use crate::diagnostic::Code;
use crate::model::{Comment, Expr, Fallible, refuse};
use crate::syntax::Binding;

/// The signs that a name may have.
pub const SIGNS: &str = ".-";

impl Reader<'_> {
    pub fn declarations(&mut self) -> Fallible<()> {
        // A file of rules alone is common in notes.
        if self.cursor.is_at("%") {
            self.grammar.header = self.cursor.comments();
            while !self.cursor.is_at("%%") && !self.is_at_rule() {
                self.declaration()?;
            }
            self.grammar.header.append(&mut self.cursor.comments());
            self.cursor.eat("%%");
        }
        Ok(())
    }

    pub fn declaration(&mut self) -> Fallible<()> {
        let start = self.cursor.at;
        if self.cursor.is_at("%{") {
            let Some(end) = self.cursor.rest().find("%}") else {
                return refuse(
                    Code::Syntax,
                    self.cursor.here(),
                    "this block of code is never closed",
                );
            };
            self.cursor.take(end + 2);
            self.leave_out_line(start, "a block of code");
            return Ok(());
        }
        if !self.cursor.eat("%") {
            return self.cursor.unexpected("a declaration or `%%`");
        }
        let keyword = self.cursor.name("-", "a declaration")?;
        let binding = match keyword {
            "left" => Some(Some(Binding::Left)),
            "right" => Some(Some(Binding::Right)),
            "nonassoc" | "binary" => Some(Some(Binding::Nonassoc)),
            "precedence" => Some(None),
            _ => None,
        };
        match (keyword, binding) {
            ("token" | "term", _) => drop(self.tokens(true)?),
            (_, Some(binding)) => {
                let tokens = self.tokens(false)?;
                let span = self.cursor.since(start);
                self.levels.push(Line {
                    binding,
                    tokens,
                    span,
                    written: self.cursor.source(span).to_owned(),
                });
            }
            ("start", _) => {
                while self.cursor.peek().is_some_and(char::is_alphabetic) && !self.is_at_rule() {
                    let name = self.cursor.name(SIGNS, "a rule")?;
                    self.grammar.starts.push(self.spellings.of(name, name));
                }
            }
            _ => {
                self.pass_operands()?;
                self.leave_out_line(start, &format!("`%{keyword}`"));
            }
        }
        while self.cursor.eat(";") {}
        Ok(())
    }

    fn leave_out_line(&mut self, start: usize, what: &str) {
        let comment = self.leave_out(start, what);
        self.cursor.add_comment(Comment { is_trailing: false, ..comment }, start);
    }

    fn is_at_operand(&self) -> bool {
        let starts_rule = self.cursor.starts_line() && self.is_at_rule();
        !matches!(self.cursor.peek(), None | Some('%' | ';')) && !starts_rule
    }

    fn pass_operands(&mut self) -> Fallible<()> {
        while self.is_at_operand() {
            match self.cursor.peek() {
                Some('{') => drop(self.cursor.code(*b"{}")?),
                Some('"' | '\'') => drop(self.literal()?),
                _ => drop(self.cursor.take(self.cursor.here().len())),
            }
        }
        Ok(())
    }

    /// Reads a list of tokens. In one that `has_aliases`, a string after a name is another name for it.
    fn tokens(&mut self, has_aliases: bool) -> Fallible<Vec<Expr>> {
        let mut listed = Vec::new();
        while self.is_at_operand() {
            if self.pass_type()? || self.cursor.eat(",") {
                continue;
            }
            let token = self.symbol()?;
            if let (Some(name), false) =
                (token.name(), self.cursor.source(token.span).starts_with('"'))
            {
                let is_numbered = self.cursor.peek().is_some_and(|it| it.is_ascii_digit());
                let is_end = is_numbered && self.cursor.take(self.cursor.word("").len()) == "0";
                let alias = if has_aliases { self.alias()? } else { None };
                self.aliases.extend(alias.clone().map(|alias| (alias, name.to_owned())));
                let written = self.cursor.source(token.span).to_owned();
                match self.tokens.iter_mut().find(|it| it.name == name) {
                    Some(known) => known.alias = alias.or(known.alias.take()),
                    None => self.tokens.push(Declared {
                        written,
                        name: name.to_owned(),
                        span: token.span,
                        alias,
                        is_end,
                    }),
                }
            } else if has_aliases {
                self.cursor.number()?;
                self.alias()?;
            }
            listed.push(token);
        }
        Ok(listed)
    }

    fn alias(&mut self) -> Fallible<Option<String>> {
        let is_translated = self.cursor.eat("_(");
        let alias =
            (is_translated || self.cursor.is_at("\"")).then(|| self.literal()).transpose()?;
        is_translated.then(|| self.cursor.expect(")")).transpose()?;
        Ok(alias)
    }

    /// Passes the `<type>` of a value, if one comes next.
    pub fn pass_type(&mut self) -> Fallible<bool> {
        let is_type = self.cursor.is_at("<");
        is_type.then(|| self.cursor.code(*b"<>")).transpose().map(|_| is_type)
    }

    /// A name, a character, or a string, which may be the alias of a name.
    pub fn symbol(&mut self) -> Fallible<Expr> {
        let (start, opener) = (self.cursor.at, self.cursor.peek());
        if !matches!(opener, Some('"' | '\'')) {
            let name = self.cursor.name(SIGNS, "a name or a literal")?;
            return Ok(Expr::reference(self.spellings.of(name, name), self.cursor.since(start)));
        }
        let (text, span) = (self.literal()?, self.cursor.since(start));
        Ok(match self.aliases.get(&text).filter(|_| opener == Some('"')) {
            Some(name) => Expr::reference(name, span),
            None => Expr::text(text, false, span),
        })
    }

    fn literal(&mut self) -> Fallible<String> {
        let Some(quote @ ('"' | '\'')) = self.cursor.peek() else {
            return self.cursor.unexpected("a literal");
        };
        let (mut rest, mut text) = (&self.cursor.rest()[1..], String::new());
        while !rest.starts_with(quote) {
            match unescape(&mut rest) {
                Some(character) => text.push(character),
                None => {
                    return refuse(
                        Code::Syntax,
                        self.cursor.here(),
                        "this literal is never closed",
                    );
                }
            }
        }
        self.cursor.take(self.cursor.rest().len() - rest.len() + 1);
        Ok(text)
    }
}
