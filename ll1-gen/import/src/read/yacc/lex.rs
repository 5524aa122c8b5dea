//! Reads a lex file: its definitions become fragments, and its rules tokens.

use std::collections::{HashMap, HashSet};

use super::action::{self, Action, Condition, INITIAL};
use super::pattern::{Pattern, fragment_key, line_chars};
use crate::diagnostic::{Code, Span};
use crate::model::{
    Comment, Definition, Expr, Facts, Fallible, Grammar, Kind, Names, Role, Token, refuse,
};
use crate::read::cursor::{C_COMMENTS, Cursor, code_length, word};

/// `tokens` has the name of each token of the yacc file, by its spelling there.
pub fn read(
    text: &str,
    span: Span,
    tokens: &HashMap<&str, &str>,
    grammar: &mut Grammar,
) -> Fallible<()> {
    let mut names = grammar.names();
    tokens.values().for_each(|name| names.reserve(name));
    let (first, cursor) = (grammar.definitions.len(), Cursor::new(text, span, &C_COMMENTS[1..]));
    let conditions = vec![Condition { name: INITIAL, is_inclusive: true }];
    let (returned, fragments, scopes, waiting) = Default::default();
    let mut reader = Reader {
        cursor,
        end: span.end,
        tokens,
        grammar,
        names,
        conditions,
        ignores_case: false,
        returned,
        fragments,
        scopes,
        waiting,
    };
    while !reader.cursor.eat("%%") {
        reader.definition()?;
    }
    while reader.cursor.peek().is_some() && !reader.cursor.is_at("%%") {
        reader.rule()?;
    }
    let Reader { mut cursor, fragments, grammar, .. } = reader;
    let mut footer = cursor.comments();
    if cursor.eat("%%") && cursor.peek().is_some() {
        grammar.warn(cursor.here(), "the code after the rules is left out");
        footer.push(Comment::left_out(cursor.rest()));
    }
    footer.iter_mut().take(1).for_each(|first| first.has_gap = true);
    grammar.footer.splice(..0, footer);
    for (definition, is_first) in grammar.definitions[first..]
        .iter_mut()
        .zip([true].into_iter().chain(std::iter::repeat(false)))
    {
        definition.has_gap |= is_first;
        definition.above.iter_mut().take(usize::from(is_first)).for_each(|it| it.has_gap = true);
        definition.body.rewrite(&mut |part| {
            if let Kind::Name(key) = &mut part.kind {
                *key = fragments.get(key).cloned().unwrap_or_else(|| key[1..].to_owned());
            }
        });
    }
    Ok(())
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    end: usize,
    tokens: &'a HashMap<&'a str, &'a str>,
    grammar: &'a mut Grammar,
    names: Names,
    conditions: Vec<Condition<'a>>,
    ignores_case: bool,
    /// The tokens that have a definition under their own name.
    returned: HashSet<String>,
    fragments: HashMap<String, String>,
    /// The conditions of each `<A,B>{` that is open.
    scopes: Vec<Vec<&'a str>>,
    /// The patterns whose action is `|`, with their conditions.
    waiting: Vec<(Expr, Vec<&'a str>)>,
}

impl<'a> Reader<'a> {
    fn line(&self) -> &'a str {
        self.cursor.rest().lines().next().unwrap_or_default().trim_end()
    }

    /// Passes `%{ ... %}`, `%top{ ... }` or an indented line, if one comes next.
    fn pass_code(&mut self) -> bool {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let length = match () {
            () if rest.starts_with("%{") => rest.find("%}").map_or(rest.len(), |end| end + 2),
            () if rest.starts_with("%top") => code_length(rest, *b"{}").unwrap_or(rest.len()),
            () if self.scopes.is_empty() && !self.cursor.line_so_far().is_empty() => {
                self.line().len()
            }
            () => return false,
        };
        let code = self.cursor.take(length);
        let comment = match code.strip_prefix("//") {
            Some(words) => Comment::line(words.trim()),
            None => self.leave_out(start, "a block of code"),
        };
        self.cursor.add_comment(Comment { is_trailing: false, ..comment }, start);
        true
    }

    fn leave_out(&mut self, start: usize, what: &str) -> Comment {
        let span = self.cursor.since(start);
        self.grammar.warn(span, format!("{what} is left out"));
        Comment::left_out(self.cursor.source(span))
    }

    fn definition(&mut self) -> Fallible<()> {
        if self.cursor.peek().is_none() {
            return self.cursor.unexpected("`%%`");
        } else if self.pass_code() {
            return Ok(());
        } else if self.cursor.is_at("%") {
            // Other options say how the scanner is built, not what it matches.
            let mut words = self
                .cursor
                .take(self.line().len())
                .split_whitespace()
                .take_while(|it| !it.starts_with("/*"));
            match words.next().unwrap_or_default().to_lowercase().as_str() {
                "%option" => {
                    self.ignores_case |=
                        words.any(|it| matches!(it, "caseless" | "case-insensitive"))
                }
                sort @ ("%x" | "%s" | "%start") => {
                    self.conditions
                        .extend(words.map(|name| Condition { name, is_inclusive: sort != "%x" }));
                }
                _ => {}
            }
            return Ok(());
        }
        let (preamble, start) = (self.cursor.preamble(), self.cursor.at);
        let written = self.cursor.word("-");
        if written.is_empty() {
            return self.cursor.unexpected("a definition or `%%`");
        }
        let span = Span::new(start, start + written.len());
        let body =
            self.pattern(self.cursor.rest()[written.len()..].trim_start_matches([' ', '\t']))?;
        let (key, name) = (fragment_key(written), self.names.claim(&crate::read::spelled(written)));
        self.fragments.insert(key, name.clone());
        let fragment =
            self.cursor.complete(Definition::new(name, span, Role::Fragment, body), preamble);
        self.grammar.definitions.push(fragment);
        Ok(())
    }

    /// Reads the pattern that `rest` starts with.
    fn pattern(&mut self, rest: &str) -> Fallible<Expr> {
        let mut reader = Pattern { rest, end: self.end, ignores_case: self.ignores_case };
        let pattern = reader.read()?;
        self.cursor.take(self.cursor.rest().len() - reader.rest.len());
        Ok(pattern)
    }

    fn rule(&mut self) -> Fallible<()> {
        if self.pass_code()
            || self.line() == "}" && self.scopes.pop().is_some() && self.cursor.eat("}")
        {
            return Ok(());
        }
        let (start, mut rest) = (self.cursor.at, self.cursor.rest());
        let mut conditions = self.scopes.concat();
        if let Some(listed) = rest
            .strip_prefix('<')
            .map(|it| word(it, ",*-"))
            .filter(|it| !it.is_empty() && rest[1 + it.len()..].starts_with('>'))
        {
            let all = self.conditions.iter().map(|it| it.name);
            conditions.extend(
                all.filter(|name| listed == "*" || listed.split(',').any(|it| it == *name)),
            );
            if conditions.is_empty() {
                let span = Span::new(start, start + listed.len() + 2);
                return refuse(
                    Code::Undefined,
                    span,
                    format!("no start condition is called `{listed}`"),
                );
            }
            rest = &rest[listed.len() + 2..];
            if let Some(inside) =
                rest.trim_start().strip_prefix('{').filter(|it| it.starts_with(char::is_whitespace))
            {
                self.scopes.push(conditions);
                self.cursor.take(self.cursor.rest().len() - inside.len());
                return Ok(());
            }
        }
        if conditions.is_empty() {
            conditions
                .extend(self.conditions.iter().filter(|it| it.is_inclusive).map(|it| it.name));
        }
        if rest.starts_with("<<EOF>>") {
            self.cursor.take(self.cursor.rest().len() - rest.len() + "<<EOF>>".len());
            action::read(&mut self.cursor, self.tokens, &self.conditions)?;
            let comment = self.leave_out(start, "the rule for the end of input");
            self.cursor.add_comment(Comment { is_trailing: false, ..comment }, start);
            return Ok(());
        }
        let (preamble, pattern) = (self.cursor.preamble(), self.pattern(rest)?);
        self.waiting.push((pattern, conditions));
        if !self.cursor.starts_line() && self.cursor.eat("|") {
            preamble
                .comments
                .into_iter()
                .for_each(|comment| self.cursor.add_comment(comment, start));
            return Ok(());
        }
        let (at, action) =
            (self.cursor.at, action::read(&mut self.cursor, self.tokens, &self.conditions)?);
        let note = (!action.is_plain).then(|| self.leave_out(at, "the code of an action"));
        let waiting = std::mem::take(&mut self.waiting).into_iter();
        let mut made = Vec::from_iter(waiting.filter_map(|it| self.token(it.0, &it.1, &action)));
        match made.first_mut() {
            Some(first) => {
                first.beside.extend(note);
                *first = self.cursor.complete(first.clone(), preamble);
            }
            None => {
                let note = note.map(|_| Comment {
                    is_trailing: false,
                    ..Comment::left_out(self.cursor.source(self.cursor.since(start)))
                });
                preamble
                    .comments
                    .into_iter()
                    .chain(note)
                    .for_each(|comment| self.cursor.add_comment(comment, start));
            }
        }
        self.grammar.definitions.append(&mut made);
        Ok(())
    }

    /// Whether a text, a set or the name of a definition starts with white space.
    fn is_blank(&self, part: &Expr) -> bool {
        let name = part.name().and_then(|key| self.fragments.get(key));
        let definition =
            name.and_then(|name| self.grammar.definitions.iter().rfind(|it| it.name == *name));
        definition.map_or(part, |it| &it.body).first().is_blank()
    }

    /// The token of a pattern that waits for `action`, unless it needs none.
    fn token(&mut self, pattern: Expr, conditions: &[&str], action: &Action) -> Option<Definition> {
        let returned_text = action.token.as_ref().and_then(Expr::literal);
        let is_own_literal = returned_text.is_some() && returned_text == pattern.bare().literal();
        let takes_rest = pattern.as_chars().is_some_and(|it| line_chars().without(&it).is_empty());
        let is_error = action.gives_up || takes_rest && !action.is_plain;
        // A literal in a rule needs no declaration, and a character that no token takes is an error.
        let is_needless =
            is_own_literal || action.token.is_none() && (action.returns_text || is_error);
        (!is_needless || action.switch.is_some()).then_some(())?;

        let is_blank = !pattern.has(&|it| it.children().is_empty() && !self.is_blank(it));
        let name = match action.token.as_ref().map(Expr::name) {
            Some(Some(name)) if self.returned.insert(name.to_owned()) => name.to_owned(),
            Some(name) => self.names.claim(name.unwrap_or("SIGN")),
            None => self.names.claim(if is_blank { "SPACE" } else { "SKIPPED" }),
        };
        let listed = self.conditions.iter().filter(|it| conditions.contains(&it.name));
        let mut modes = listed.map(Condition::mode);
        let token = Token {
            is_skipped: action.token.is_none() && !action.returns_text,
            mode: modes.next().filter(|_| !conditions.contains(&INITIAL)),
            shared_with: modes.collect(),
            switches: Vec::from_iter(action.switch.clone()),
            stands_for: action
                .token
                .clone()
                .filter(|it| it.name() != Some(&name) && !is_own_literal)
                .map(Box::new),
            ..Token::default()
        };
        Some(Definition::new(name, pattern.span, Role::Token(token), pattern))
    }
}
