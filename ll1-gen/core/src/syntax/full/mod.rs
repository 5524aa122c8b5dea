//! Reads the full form by recursive descent, and goes on at the next item after an error.

mod declaration;
mod embedded;
mod literal;
mod mistakes;
mod rule;
mod rust;
mod scan;
mod token;

use mistakes::Habit;
pub use rust::variables;
use scan::{Kind, PRIMES, Token};

use super::{File, Form, Item, ItemKind, Literal, Name};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ordered::Sort;

/// A text with more errors than this is no grammar, and each error may cost a look at all of it.
const MAX_ERRORS: usize = 50;

pub(super) fn read(source: &str, diags: &mut Vec<Diagnostic>) -> Option<File> {
    let mut found = Vec::new();
    let (file, has_mut) = read_items(source, true, &mut found);
    // In a grammar that defines `mut`, as one for Rust may, the word is always that part.
    if has_mut && file.as_ref().is_some_and(defines_mut) {
        return read_items(source, false, diags).0;
    }
    diags.append(&mut found);
    file
}

fn defines_mut(file: &File) -> bool {
    let is_mut = |name: &Name| name.text == "mut";
    file.items.iter().any(|item| match &item.kind {
        ItemKind::Rule(rule) => is_mut(&rule.name) || rule.parameters.iter().any(is_mut),
        ItemKind::Token(token) => is_mut(&token.name),
        ItemKind::Mode(mode) => mode.tokens.iter().any(|token| is_mut(&token.name)),
        ItemKind::Extern(names) => names.iter().any(is_mut),
        ItemKind::Layout(names) => names.iter().any(is_mut),
        _ => false,
    })
}

/// Also tells whether a `mut` was read as part of a label.
fn read_items(source: &str, reads_mut: bool, diags: &mut Vec<Diagnostic>) -> (Option<File>, bool) {
    let (token, errors, habits) = (scan::token(source, 0), Vec::new(), Vec::new());
    let mut reader =
        Reader { source, token, depth: 0, errors, habits, reads_mut, has_read_mut: false };
    let mut items = Vec::new();
    while reader.can_go_on() {
        let start = reader.token.span.start;
        if let Some(kind) = reader.recovering(Reader::item) {
            items.push(Item { kind, span: reader.since(start) });
        }
    }
    if !reader.errors.is_empty()
        && let Some(error) = mistakes::yacc_file(source)
    {
        reader.errors = vec![error];
    }
    reader.errors.truncate(MAX_ERRORS);
    reader.errors.order_by_key(|error| error.span.start);
    let file = reader.errors.is_empty().then_some(File { form: Form::Full, items });
    diags.append(&mut reader.errors);
    (file, reader.has_read_mut)
}

/// An error gives up the item it is in.
type Read<T> = Result<T, Box<Diagnostic>>;

struct Reader<'a> {
    source: &'a str,
    /// The next token.
    token: Token<'a>,
    /// How many groups and argument lists are open.
    depth: usize,
    errors: Vec<Diagnostic>,
    /// The habits seen so far, each with the index of its one error.
    habits: Vec<(Habit, usize)>,
    /// Whether a `mut` before a label belongs to it.
    reads_mut: bool,
    has_read_mut: bool,
}

impl<'a> Reader<'a> {
    fn can_go_on(&self) -> bool {
        self.token.kind != Kind::End && self.errors.len() < MAX_ERRORS
    }

    fn item(&mut self) -> Read<ItemKind> {
        match self.token.kind {
            Kind::Directive => self.declaration(),
            Kind::Name => self.rule().map(ItemKind::Rule),
            _ => Err(self.bad_item()),
        }
    }

    /// Reads one item; after an error, skips to where the next one starts.
    fn recovering<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Option<T> {
        let start = self.token.span.start;
        let error = match read(self) {
            Ok(item) => return Some(item),
            Err(error) => error,
        };
        self.errors.push(*error);
        self.depth = 0;
        while self.token.kind != Kind::End {
            let is_yacc_head = || self.token.gap.ends_with('\n') && self.peek().is(":");
            if self.token.span.start > start
                && self.token.starts_line()
                && (self.at_item() || is_yacc_head())
            {
                break;
            }
            let block =
                self.token.is("{").then(|| rust::block_end(self.source, self.token.span.start));
            match block {
                Some(Ok(end)) => self.jump(end),
                // What follows may be Rust or rules: errors in it would be guesses.
                Some(Err(_)) => self.jump(self.source.len()),
                None if self.bump().is(";") => break,
                None => {}
            }
        }
        None
    }

    /// Whether a declaration or the head of a rule starts here.
    fn at_item(&self) -> bool {
        const LONGEST_TYPE: usize = 200;
        if self.token.kind != Kind::Name {
            return self.token.kind == Kind::Directive
                && !self.token.is("%empty")
                && !self.token.is("%prec");
        }
        let mut next = self.peek();
        if next.is("<") {
            let mut parameters =
                std::iter::successors(Some(next), |it| Some(self.after(it))).skip(1);
            let end = parameters.find(|it| it.kind != Kind::Name && !it.is(","));
            next = end.map_or(next, |end| self.after(&end));
        }
        if !next.is(":") {
            return next.is("=") || mistakes::is_arrow(next.text);
        }
        // A label looks the same until the `=`.
        let rest = &self.source.as_bytes()[next.span.end..];
        let stop = rest.iter().take(LONGEST_TYPE).position(|it| b"=;|\"{/".contains(it));
        stop.is_some_and(|stop| {
            let (between, after) = rest.split_at(stop);
            let is_one_line = !between.trim_ascii_end().contains(&b'\n');
            is_one_line
                && after.starts_with(b"=")
                && !after.starts_with(b"=>")
                && !between.ends_with(b"'")
        })
    }

    fn after(&self, token: &Token) -> Token<'a> {
        scan::token(self.source, token.span.end)
    }

    fn peek(&self) -> Token<'a> {
        self.after(&self.token)
    }

    fn jump(&mut self, offset: usize) {
        self.token = scan::token(self.source, offset);
    }

    fn bump(&mut self) -> Token<'a> {
        let token = self.token;
        self.jump(token.span.end);
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.token.is(text);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Read<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`")).into()) }
    }

    /// The place right after the last token read.
    fn here(&self) -> Span {
        let end = self.token.span.start - self.token.gap.len();
        Span::new(end, end)
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.here().end)
    }

    fn name(&mut self, expected: &str) -> Read<Name> {
        if self.token.kind != Kind::Name {
            return Err(self.unexpected(expected).into());
        }
        let token = self.bump();
        Ok(Name { text: token.text.replace(PRIMES, "'"), span: token.span })
    }

    /// The name of a Rust variable, which may be raw. Its text has no `r#`.
    fn variable(&mut self, expected: &str) -> Read<Name> {
        let start = self.token.span.start;
        self.token = self.raw_name(&self.token).unwrap_or(self.token);
        Ok(Name { text: self.name(expected)?.text, span: self.since(start) })
    }

    /// The `type` of an `r#type` that starts at `token`.
    fn raw_name(&self, token: &Token) -> Option<Token<'a>> {
        self.source[token.span.start..].starts_with("r#").then_some(())?;
        let name = scan::token(self.source, token.span.start + 2);
        (name.kind == Kind::Name && name.gap.is_empty()).then_some(name)
    }

    fn at_literal(&self) -> bool {
        matches!(self.token.kind, Kind::Literal | Kind::Misquoted)
    }

    fn literal(&mut self, expected: &str) -> Read<(Literal, Span)> {
        if !self.at_literal() {
            return Err(self.unexpected(expected).into());
        }
        let token = self.bump();
        let ignore_case = token.text.ends_with('i');
        let mut inside = token.text[..token.text.len() - usize::from(ignore_case)].chars();
        let opener = inside.next().map_or(0, char::len_utf8);
        inside.next_back();
        let text = literal::unescape(inside.as_str(), token.span.start + opener, &mut self.errors);
        if token.kind == Kind::Misquoted {
            self.habit(Habit::Quotes, token.span, vec![(token.span, format!("{text:?}"))]);
        }
        Ok((Literal { text, ignore_case }, token.span))
    }

    /// Reads the `;` that ends an item, or does without it if the next item starts here.
    fn end(&mut self, expected: &str) -> Read<()> {
        if self.eat(";") {
            return Ok(());
        }
        if self.token.is(".") && self.peek().starts_line() {
            let span = self.bump().span;
            self.habit(Habit::FullStop, span, vec![(span, ";".to_owned())]);
        } else if self.token.kind == Kind::End
            || self.token.is("}") && self.token.starts_line()
            || self.at_item()
        {
            self.habit(Habit::NoSemicolon, self.here(), vec![(self.here(), ";".to_owned())]);
        } else {
            return Err(self.unexpected(expected).into());
        }
        Ok(())
    }
}

fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
}
