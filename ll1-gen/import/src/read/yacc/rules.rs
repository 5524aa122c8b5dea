//! Reads what stands between the two `%%`.

use std::collections::HashMap;

use super::super::add_rule;
use super::Reader;
use super::declarations::SIGNS;
use crate::model::{Comment, Definition, Expr, Fallible, Kind, Role};

impl Reader<'_> {
    pub fn rules(&mut self) -> Fallible<()> {
        let mut index = HashMap::new();
        while self.cursor.peek().is_some() && !self.cursor.is_at("%%") {
            if self.cursor.is_at("%") {
                self.declaration()?;
            } else {
                let rule = self.rule()?;
                add_rule(&mut self.grammar, &mut index, rule);
            }
        }
        self.grammar.footer = self.cursor.comments();
        if self.cursor.eat("%%") && self.cursor.peek().is_some() {
            let (start, comment) = (self.cursor.here(), Comment::left_out(self.cursor.rest()));
            self.grammar.warn(start, "the code after the rules is left out");
            self.grammar.footer.push(Comment { has_gap: true, ..comment });
        }
        Ok(())
    }

    /// Whether a name and a colon come next. The `;` before them is optional.
    pub fn is_at_rule(&self) -> bool {
        let mut probe = self.cursor.probe();
        let is_named = probe.name(SIGNS, "").is_ok();
        let has_label = is_named && probe.eat("[");
        is_named
            && (!has_label || probe.name(SIGNS, "").is_ok() && probe.eat("]"))
            && probe.is_at(":")
    }

    fn rule(&mut self) -> Fallible<Definition> {
        let (preamble, start) = (self.cursor.preamble(), self.cursor.at);
        let written = self.cursor.name(SIGNS, "a rule")?;
        let (name, span) = (self.spellings.of(written, written), self.cursor.since(start));
        self.label()?;
        self.cursor.expect(":")?;
        let (start, mut alternatives) = (self.cursor.at, Vec::new());
        while alternatives.is_empty() || self.cursor.eat("|") {
            alternatives.push(self.alternative()?);
            while self.cursor.eat(";") {}
        }
        let body = Expr::new(Kind::Choice(alternatives), self.cursor.since(start));
        Ok(self.cursor.complete(Definition::new(name, span, Role::Rule, body), preamble))
    }

    fn alternative(&mut self) -> Fallible<Expr> {
        let (start, mut parts, mut mark) = (self.cursor.at, Vec::new(), None);
        while !matches!(self.cursor.peek(), None | Some('|' | ';'))
            && !self.cursor.is_at("%%")
            && !self.is_at_rule()
        {
            self.cursor.flush_comments(&mut parts, false);
            let at = self.cursor.at;
            let what = if self.cursor.eat("%empty") {
                continue;
            } else if self.cursor.eat("%prec") {
                mark = Some(self.symbol()?);
                continue;
            } else if self.cursor.eat("%?") {
                self.action()?;
                "a predicate, which is taken to hold,"
            } else if self.cursor.eat_any(&["%dprec", "%merge", "%expect-rr", "%expect"]) {
                self.cursor.number()?;
                self.pass_type()?;
                "a word on conflicts"
            } else if self.pass_type()? || self.cursor.eat("=") || self.cursor.is_at("{") {
                self.action()?;
                "an action"
            } else {
                parts.push(self.part()?);
                continue;
            };
            parts.push(Expr::comment(self.leave_out(at, what), self.cursor.since(at)));
        }
        self.cursor.flush_comments(&mut parts, true);
        self.marks.extend(mark.map(|mark| (start, mark)));
        Ok(Expr::sequence(parts, self.cursor.since(start)))
    }

    fn action(&mut self) -> Fallible<()> {
        if !self.cursor.is_at("{") {
            return self.cursor.unexpected("`{`");
        }
        self.cursor.code(*b"{}")?;
        self.label().map(drop)
    }

    fn part(&mut self) -> Fallible<Expr> {
        let symbol = self.symbol()?;
        let label = self.label()?;
        if symbol.name() == Some("error") {
            let message =
                "this alternative with `error` is left out: the parser recovers by itself";
            self.grammar.warn(symbol.span, message);
            return Ok(Expr::never(symbol.span));
        }
        Ok(Expr { label, ..symbol })
    }

    /// Reads the `[name]` of a value, if one comes next.
    fn label(&mut self) -> Fallible<Option<String>> {
        if !self.cursor.eat("[") {
            return Ok(None);
        }
        let name = self.cursor.name(SIGNS, "a name")?;
        self.cursor.expect("]").map(|()| Some(super::super::spelled(name)))
    }
}
