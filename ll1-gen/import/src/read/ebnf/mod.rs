//! EBNF: that of W3C, ISO 14977 and Wirth, and the loose kinds of manuals and lecture notes.

mod dialect;
mod part;
mod spelling;

use std::collections::HashMap;

use dialect::Dialect;
use spelling::Head;

use super::cursor::Cursor;
use super::{Spellings, add_rule};
use crate::diagnostic::Span;
use crate::files::Files;
use crate::model::{Chars, Definition, Expr, Fallible, Grammar, Kind, Role, stand_in};

pub fn read(files: &Files) -> Fallible<Grammar> {
    let spans = Vec::from_iter((0..files.sources.len()).map(|file| files.span(file)));
    let dialect = Dialect::of(&files.text, &spans);
    let cursor = Cursor::new(&files.text, Span::default(), dialect.comments);
    let (spellings, grammar, rule, described) = Default::default();
    let (mut reader, mut index) =
        (Reader { cursor, dialect, spellings, grammar, rule, described }, HashMap::new());
    for span in spans {
        reader.cursor = Cursor::new(&files.text, span, reader.dialect.comments);
        while reader.cursor.peek().is_some() {
            let rule = reader.rule()?;
            add_rule(&mut reader.grammar, &mut index, rule);
        }
        reader.grammar.footer.append(&mut reader.cursor.comments());
    }
    reader.grammar.definitions.append(&mut reader.described);
    Ok(reader.grammar)
}

/// Whether a text starts with a rule.
pub fn has_head(text: &str) -> bool {
    let whole = Span::new(0, text.len());
    let dialect = Dialect::of(text, &[whole]);
    dialect.head(&Cursor::new(text, whole, dialect.comments)).is_some()
}

/// What the `[WFC: No < in Attribute Values]` after a rule of W3C says, if `inside` is such a note.
fn constraint(inside: &str) -> Option<&str> {
    let (sort, text) = inside.split_once(':')?;
    ["wfc", "vc", "nsc", "ws", "gn", "xgc"].contains(&&*sort.trim().to_lowercase()).then_some(text)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    dialect: Dialect,
    spellings: Spellings,
    grammar: Grammar,
    /// The name of the rule that is being read.
    rule: String,
    /// The tokens that stand in for what is only described.
    described: Vec<Definition>,
}

/// An alternative, or the `...` between two.
enum Alternative {
    Written(Expr),
    Ellipsis(Span),
}

impl Reader<'_> {
    fn rule(&mut self) -> Fallible<Definition> {
        let preamble = self.cursor.preamble();
        let Some(Head { number, name, definer }) = self.dialect.head(&self.cursor) else {
            return self.cursor.unexpected(&format!(
                "a rule: a name and `{}`",
                self.dialect.definer.unwrap_or("=")
            ));
        };
        self.cursor.take(number);
        let start = self.cursor.at;
        self.cursor.take(name.len());
        let span = self.cursor.since(start);
        self.rule = self.spelled(name);
        self.cursor.expect(definer)?;
        // Lists of alternatives often have a bar before the first one too.
        let has_bar = self.cursor.starts_line() && self.cursor.is_at("|");
        has_bar.then(|| self.cursor.take(1));
        let mut body = self.choice(None)?;
        if self.is_at_terminator() {
            self.cursor.take(1);
        } else if self.cursor.peek().is_some() && self.dialect.head(&self.cursor).is_none() {
            return self.cursor.unexpected("a part of a rule");
        }
        let says_empty = |text: &str| {
            ["empty", "nothing", "epsilon", "ε"].iter().any(|it| text.to_lowercase().contains(it))
        };
        if let [Expr { kind: Kind::Sequence(parts), .. }] = body.children()
            && let [Expr { kind: Kind::Comment(words), .. }] = &parts[..]
            && !says_empty(&words.text)
        {
            body = self.described(&words.text.clone(), span);
        }
        Ok(self.cursor.complete(Definition::new(&self.rule, span, Role::Rule, body), preamble))
    }

    fn spelled(&mut self, name: &str) -> String {
        let key = spelling::key(name);
        self.spellings.of(&key, &key)
    }

    /// A token that stands in for what `words` describe.
    fn described(&mut self, words: &str, span: Span) -> Expr {
        let name = self.spellings.taken.claim(&format!("{}_prose", self.rule));
        let (token, warning) = stand_in(&name, &format!("<{}>", spelling::key(words)), span);
        self.described.push(token);
        self.grammar.warnings.push(warning);
        Expr::reference(name, span)
    }

    /// `closer` ends the brackets that it stands in.
    fn choice(&mut self, closer: Option<char>) -> Fallible<Expr> {
        let (start, mut all) = (self.cursor.at, Vec::new());
        while match all.last_mut() {
            Some(Alternative::Written(last)) => self.cursor.eat_bar(&["|"], last),
            Some(Alternative::Ellipsis(_)) => self.cursor.eat("|"),
            None => true,
        } {
            let (at, mut probe) = (self.cursor.at, self.cursor.probe());
            if probe.eat_any(part::ELLIPSES) && probe.is_at("|") && !all.is_empty() {
                self.cursor.catch_up(probe);
                all.push(Alternative::Ellipsis(self.cursor.since(at)));
            } else {
                all.push(Alternative::Written(self.sequence(closer)?));
            }
        }
        Ok(Expr::new(Kind::Choice(fill_ranges(all)), self.cursor.since(start)))
    }

    fn sequence(&mut self, closer: Option<char>) -> Fallible<Expr> {
        let (start, mut parts) = (self.cursor.at, Vec::new());
        while !self.is_at_end(closer) {
            self.cursor.flush_comments(&mut parts, false);
            if !(self.dialect.has_commas && self.cursor.eat(",")) {
                parts.push(self.exception()?);
            }
        }
        let is_last = self.cursor.peek().is_none() || self.dialect.head(&self.cursor).is_some();
        self.cursor.flush_comments(&mut parts, is_last || self.cursor.is_at("|"));
        Ok(Expr::sequence(parts, self.cursor.since(start)))
    }

    fn is_at_end(&self, closer: Option<char>) -> bool {
        match self.cursor.peek() {
            None => true,
            Some('|') => !(self.dialect.has_bare_signs && self.cursor.is_at("||")),
            Some(')') if !self.dialect.quotes_parentheses => closer == Some(')'),
            Some(')' | ']' | '}') => true,
            _ => self.is_at_terminator() || self.dialect.head(&self.cursor).is_some(),
        }
    }

    /// Where signs are bare, `;` is a terminal unless it ends every rule.
    fn is_at_terminator(&self) -> bool {
        let Some(sign @ (';' | '.')) = self.cursor.peek() else { return false };
        let mut after = self.cursor.probe();
        after.take(1);
        let is_last = after.peek().is_none() || self.dialect.head(&after).is_some();
        match self.dialect.has_bare_signs {
            true => is_last && self.dialect.terminator == Some(sign),
            false => is_last || sign == ';' && self.dialect.terminator == Some(sign),
        }
    }
}

/// `"a" | "b" | ... | "z"` is a range. With anything else beside them, the dots are a terminal.
fn fill_ranges(all: Vec<Alternative>) -> Vec<Expr> {
    let (mut filled, mut all) = (Vec::<Expr>::new(), all.into_iter().peekable());
    while let Some(next) = all.next() {
        let dots = match next {
            Alternative::Written(alternative) => {
                filled.push(alternative);
                continue;
            }
            Alternative::Ellipsis(span) => span,
        };
        let after = if let Some(Alternative::Written(it)) = all.peek() { Some(it) } else { None };
        let ends = filled.last().and_then(part::character).zip(after.and_then(part::character));
        let Some((mut first, last)) = ends.filter(|it| it.0 < it.1) else {
            filled.push(Expr::text("...", false, dots));
            continue;
        };
        let mut span = dots;
        while let Some(before) = filled.pop_if(|it| {
            part::character(it)
                .is_some_and(|it| (it as u32..=it as u32 + 1).contains(&first.into()))
        }) {
            (first, span) = (part::character(&before).unwrap_or(first), before.span.join(span));
        }
        let comments = match all.next() {
            Some(Alternative::Written(end)) => {
                Vec::from_iter(end.children().iter().filter(|it| it.is_comment()).cloned())
            }
            _ => Vec::new(),
        };
        filled.push(Expr::sequence(
            [Expr::chars(Chars::range(first, last), span)].into_iter().chain(comments).collect(),
            span,
        ));
    }
    filled
}
