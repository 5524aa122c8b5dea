//! Checks what stands inside strings: escapes, bytes, and the fields of f-strings.
//!
//! In Python 3.11 an f-string is one token. In `f"{a + b!r:>{width}}"` this pass finds the
//! expressions `a + b` and `width`, and gives each to the grammar's rule `fstring`.

use crate::syntax::{Lexeme, Options, Span, Token, Tree, parse_fstring_with};

/// A mistake that the grammar cannot see.
pub struct Mistake {
    pub span: Span,
    pub message: String,
}

/// The first mistake of each string that has one.
pub fn mistakes(tree: &Tree) -> impl Iterator<Item = Mistake> {
    let strings = tree.tokens().filter(|it| matches!(it.kind(), Token::String | Token::Bytes));
    strings.filter_map(|token| Reader::new(token)?.literal(0).err())
}

/// The text between the quotes of one string.
struct Reader<'t> {
    rest: &'t str,
    /// The offset of the closing quote in the input.
    end: usize,
    raw: bool,
    bytes: bool,
    formatted: bool,
}

impl<'t> Reader<'t> {
    fn new(token: Lexeme<'t>) -> Option<Self> {
        let (prefix, quoted) = token.text().split_at(token.text().find(['\'', '"'])?);
        let quotes = if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { 3 } else { 1 };
        Some(Self {
            rest: quoted.get(quotes..quoted.len() - quotes)?,
            end: token.span().end - quotes,
            raw: prefix.contains(['r', 'R']),
            bytes: token.kind() == Token::Bytes,
            formatted: prefix.contains(['f', 'F']),
        })
    }

    /// Reads the whole string or, inside `depth` fields, a format up to its `}`.
    fn literal(&mut self, depth: usize) -> Result<(), Mistake> {
        while let Some(next) = self.rest.chars().next().filter(|&it| depth == 0 || it != '}') {
            let start = self.offset();
            self.skip(next.len_utf8());
            match next {
                '\\' if !self.raw => self.escape(start)?,
                '{' | '}' if !self.formatted || depth == 0 && self.eat(&[next]) => {}
                '{' => self.field(start, depth)?,
                '}' => return self.refuse(start, "a `}` outside a field must be doubled"),
                '\u{80}'.. if self.bytes => return self.refuse(start, "bytes must be ASCII"),
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads what follows a backslash. An unknown escape stands for itself.
    fn escape(&mut self, start: usize) -> Result<(), Mistake> {
        let digits = match self.rest.chars().next() {
            Some('x') => 2,
            Some('u') if !self.bytes => 4,
            Some('U') if !self.bytes => 8,
            Some('N') if !self.bytes => return self.character_name(start),
            _ => {
                self.eat(&['\\']);
                return Ok(());
            }
        };
        self.skip(1);
        let hex = self.rest.get(..digits).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
        match hex.and_then(|it| u32::from_str_radix(it, 16).ok()) {
            Some(..=0x10_FFFF) => Ok(()),
            Some(_) => self.refuse(start, "this escape lies beyond Unicode"),
            None => self.refuse(start, format!("this escape needs {digits} hexadecimal digits")),
        }
    }

    fn character_name(&mut self, start: usize) -> Result<(), Mistake> {
        self.skip(1);
        if self.eat(&['{']) {
            let rest = self.rest;
            self.rest =
                rest.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || " -".contains(it));
            if self.rest.len() < rest.len() && self.eat(&['}']) {
                return Ok(());
            }
        }
        self.refuse(start, "this escape needs the name of a character in braces")
    }

    /// Reads what follows the `{` of a replacement field.
    fn field(&mut self, start: usize, depth: usize) -> Result<(), Mistake> {
        if depth == 2 {
            return self.refuse(start, "the fields of an f-string nest only two deep");
        }
        self.expression()?;
        if self.eat(&['=']) {
            self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']);
        }
        if self.eat(&['!']) && !self.eat(&['s', 'r', 'a']) {
            return self.refuse(self.offset() - 1, "a conversion is `!s`, `!r` or `!a`");
        }
        if self.eat(&[':']) {
            self.literal(depth + 1)?;
        }
        if self.eat(&['}']) { Ok(()) } else { self.refuse(start, "this field needs a `}`") }
    }

    fn expression(&mut self) -> Result<(), Mistake> {
        let start = self.offset();
        let text = self.skip(expression_length(self.rest.as_bytes()));
        if text.trim_ascii().is_empty() {
            return self.refuse(start - 1, "this field needs an expression");
        }
        if text.contains('\\') {
            return self.refuse(start, "an expression in an f-string can have no backslash");
        }
        // The recursion ends within four levels, since each needs another kind of quote.
        let text = format!("({text})");
        let tree = parse_fstring_with(&text, Options::new().max_errors(1));
        let message = tree.errors().first().map(|it| it.message().to_string());
        match message.or_else(|| Some(mistakes(&tree).next()?.message)) {
            Some(message) => self.refuse(start, format!("in this field: {message}")),
            None => Ok(()),
        }
    }

    fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    fn skip(&mut self, length: usize) -> &'t str {
        let skipped;
        (skipped, self.rest) = self.rest.split_at(length);
        skipped
    }

    fn eat(&mut self, any_of: &[char]) -> bool {
        self.rest.strip_prefix(any_of).map(|rest| self.rest = rest).is_some()
    }

    fn refuse(&self, start: usize, message: impl Into<String>) -> Result<(), Mistake> {
        Err(Mistake { span: Span { start, end: self.offset() }, message: message.into() })
    }
}

/// An expression ends at a `=`, `!`, `:` or closer that is in no bracket, string or operator.
/// It also ends at a `#`, since it can have no comment.
fn expression_length(text: &[u8]) -> usize {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        match text[at..] {
            [] | [b'#', ..] => return at,
            [b'=' | b'!' | b'<' | b'>', b'=', ..] => at += 1,
            [b'=' | b'!' | b':' | b')' | b']' | b'}', ..] if depth == 0 => return at,
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] => depth -= 1,
            [quote @ (b'\'' | b'"'), ..] => {
                let quotes = if text[at..].starts_with(&[quote; 3]) { 3 } else { 1 };
                let (opener, inside) = text[at..].split_at(quotes);
                let Some(length) = inside.windows(quotes).position(|it| it == opener) else {
                    return text.len();
                };
                at += length + 2 * quotes - 1;
            }
            _ => {}
        }
        at += 1;
    }
}
