//! A place in a text, which passes white space and collects the comments on its way.

use crate::diagnostic::{Code, Span};
use crate::model::{Comment, Definition, Expr, Fallible, Kind, refuse};

/// Groups and suffixes nest at most this deep, so later steps may recurse over them.
const MAX_DEPTH: usize = 40;

/// What opens and what closes each kind of comment.
pub type Delimiters = &'static [(&'static str, &'static str)];

pub const C_COMMENTS: Delimiters = &[("//", "\n"), ("/*", "*/")];

pub struct Cursor<'a> {
    /// Up to the end of what is read.
    text: &'a str,
    /// The start of the next token.
    pub at: usize,
    /// The end of the last one.
    pub last_end: usize,
    delimiters: Delimiters,
    /// Those that have been passed and not yet taken, with their offsets.
    comments: Vec<(usize, Comment)>,
    /// Whether an empty line stands right before the next token.
    has_gap: bool,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, span: Span, delimiters: Delimiters) -> Self {
        let (text, at, comments) = (&text[..span.end], span.start, Vec::new());
        let mut cursor =
            Self { text, at, last_end: at, delimiters, comments, has_gap: false, depth: 0 };
        cursor.pass_trivia(true);
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn is_at(&self, symbol: &str) -> bool {
        self.rest().starts_with(symbol)
    }

    /// Whether nothing lies between the last token and the next.
    pub fn touches(&self) -> bool {
        self.at == self.last_end
    }

    /// What stands before the next token on its line.
    pub fn line_so_far(&self) -> &'a str {
        const MAX_SEEN: usize = 400;
        let before = &self.text.as_bytes()[..self.at];
        let length = before.iter().rev().take(MAX_SEEN).take_while(|&&byte| byte != b'\n').count();
        self.text.get(self.at - length..self.at).unwrap_or("?")
    }

    /// Whether a line break lies between the last token and the next.
    pub fn starts_line(&self) -> bool {
        self.text[self.last_end..self.at].contains('\n')
    }

    /// Takes the next bytes as a token.
    pub fn take(&mut self, length: usize) -> &'a str {
        let token = &self.rest()[..length];
        self.at += length;
        self.last_end = self.at;
        self.pass_trivia(false);
        token
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.is_at(symbol) && !self.take(symbol.len()).is_empty()
    }

    pub fn eat_any(&mut self, symbols: &[&str]) -> bool {
        symbols.iter().any(|symbol| self.eat(symbol))
    }

    pub fn expect(&mut self, symbol: &str) -> Fallible<()> {
        if self.eat(symbol) { Ok(()) } else { self.unexpected(&format!("`{symbol}`")) }
    }

    /// The letters, digits, underscores and `signs` that come next.
    pub fn word(&self, signs: &str) -> &'a str {
        word(self.rest(), signs)
    }

    pub fn eat_word(&mut self, wanted: &str) -> bool {
        self.word("") == wanted && self.eat(wanted)
    }

    pub fn name(&mut self, signs: &str, what: &str) -> Fallible<&'a str> {
        match self.word(signs) {
            name if name.starts_with(|it: char| !it.is_numeric()) => Ok(self.take(name.len())),
            _ => self.unexpected(what),
        }
    }

    /// Takes the decimal number that comes next, if one does.
    pub fn number(&mut self) -> Fallible<Option<u32>> {
        let (start, length) = (self.at, self.rest().bytes().take_while(u8::is_ascii_digit).count());
        match (length > 0).then(|| self.take(length).parse()).transpose() {
            Ok(number) => Ok(number),
            Err(_) => refuse(Code::TooLarge, self.since(start), "this number is too large"),
        }
    }

    /// A copy to look ahead with, which has none of the comments.
    pub fn probe(&self) -> Self {
        Self { comments: Vec::new(), ..*self }
    }

    /// Goes on from where a probe has got to.
    pub fn catch_up(&mut self, mut probe: Self) {
        probe.comments.splice(..0, self.comments.drain(..));
        *self = probe;
    }

    /// The span from `start` through the last token.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.last_end.max(start))
    }

    pub fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The span of the next word or character.
    pub fn here(&self) -> Span {
        let length = self.word("").len().max(self.peek().map_or(0, char::len_utf8));
        Span::new(self.at, self.at + length)
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Fallible<T> {
        let (span, found) = match self.peek() {
            None => (Span::new(self.last_end, self.last_end), "the end of the file".to_owned()),
            Some(_) => (self.here(), format!("`{}`", self.source(self.here()))),
        };
        match self.delimiters.iter().find(|it| self.is_at(it.0)) {
            Some((opener, _)) => {
                refuse(Code::Syntax, span, format!("this `{opener}` is never closed"))
            }
            None => refuse(Code::Syntax, span, format!("expected {wanted}, found {found}")),
        }
    }

    /// Counts a group that opens, until [`Self::leave`].
    pub fn enter(&mut self) -> Fallible<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { self.too_deep() } else { Ok(()) }
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Refuses a part that suffixes have made too deep.
    pub fn check_height(&self, part: &Expr) -> Fallible<()> {
        if part.height() > 3 * MAX_DEPTH { self.too_deep() } else { Ok(()) }
    }

    fn too_deep(&self) -> Fallible<()> {
        refuse(Code::TooLarge, self.here(), format!("parts nest more than {MAX_DEPTH} deep"))
    }

    /// Takes a block of C or Java, from its opening bracket through the one that closes it.
    pub fn code(&mut self, brackets: [u8; 2]) -> Fallible<Span> {
        let start = self.at;
        let Some(length) = code_length(self.rest(), brackets) else {
            return refuse(Code::Syntax, self.here(), "this block of code is never closed");
        };
        self.take(length);
        Ok(self.since(start))
    }

    /// Makes a comment stand at an offset, among those that have been passed.
    pub fn add_comment(&mut self, comment: Comment, at: usize) {
        self.comments.insert(self.comments.partition_point(|it| it.0 <= at), (at, comment));
    }

    pub fn comments(&mut self) -> Vec<Comment> {
        self.comments.drain(..).map(|it| it.1).collect()
    }

    /// Those on the line of the last token.
    pub fn trailing_comments(&mut self) -> Vec<Comment> {
        let count = self.comments.iter().take_while(|it| it.1.is_trailing).count();
        self.comments.drain(..count).map(|it| it.1).collect()
    }

    /// Adds the comments that have been passed to a sequence. Where that ends, those on later lines
    /// are left for what follows.
    pub fn flush_comments(&mut self, parts: &mut Vec<Expr>, is_end: bool) {
        let comments = if is_end { self.trailing_comments() } else { self.comments() };
        let span = Span::new(self.at, self.at);
        parts.extend(comments.into_iter().map(|comment| Expr::comment(comment, span)));
    }

    /// Takes one of the `bars` that part alternatives. A comment after a bar that ends its line is
    /// about the alternative before it.
    pub fn eat_bar(&mut self, bars: &[&str], before: &mut Expr) -> bool {
        let (is_trailing, has_bar) = (!self.starts_line(), self.eat_any(bars));
        if let (Kind::Sequence(parts), true) =
            (&mut before.kind, has_bar && is_trailing && self.starts_line())
        {
            self.flush_comments(parts, true);
        }
        has_bar
    }

    /// Takes what stands above the definition that begins here.
    pub fn preamble(&mut self) -> Preamble {
        Preamble { comments: self.comments(), has_gap: self.has_gap }
    }

    /// Gives a definition that has just ended its comments.
    pub fn complete(&mut self, mut definition: Definition, preamble: Preamble) -> Definition {
        definition.above.splice(..0, preamble.comments);
        definition.beside.extend(self.trailing_comments());
        Definition { has_gap: preamble.has_gap, ..definition }
    }

    fn pass_trivia(&mut self, mut is_on_new_line: bool) {
        loop {
            let is_blank = |it: char| it.is_whitespace() || matches!(it, '\u{FEFF}' | '\u{200B}');
            let rest = self.rest().trim_start_matches(is_blank);
            let breaks = self.rest()[..self.rest().len() - rest.len()].matches('\n').count();
            (self.at, self.has_gap) = (self.text.len() - rest.len(), breaks > 1);
            is_on_new_line |= breaks > 0;
            let Some((opener, closer)) = self.delimiters.iter().find(|it| rest.starts_with(it.0))
            else {
                return;
            };
            let inside = &rest[opener.len()..];
            let (length, closer) = match (inside.find(closer), *closer) {
                (length, "\n") => (length.unwrap_or(inside.len()), ""),
                (Some(length), closer) => (length, closer),
                (None, _) => return,
            };
            self.at += opener.len() + length + closer.len();
            let is_doc = *opener == "/*"
                && inside.starts_with('*')
                && !inside.starts_with("**")
                && length > 0;
            let text = if closer.is_empty() {
                plain_line(&inside[..length])
            } else {
                plain_block(&inside[..length])
            };
            self.comments.push((
                self.at,
                Comment { text, is_doc, is_trailing: !is_on_new_line, has_gap: self.has_gap },
            ));
        }
    }
}

/// What stands above a definition.
pub struct Preamble {
    pub comments: Vec<Comment>,
    has_gap: bool,
}

pub fn word<'a>(text: &'a str, signs: &str) -> &'a str {
    let belongs = |it: char| unicode_ident::is_xid_continue(it) || signs.contains(it);
    &text[..text.find(|it| !belongs(it)).unwrap_or(text.len())]
}

fn plain_line(text: &str) -> String {
    text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned()
}

/// The text of a block comment without its margin, and without the stars that make up a gutter.
fn plain_block(text: &str) -> String {
    let mut lines = text.trim_matches('*').trim_end().lines();
    let (first, mut later) = (lines.next().unwrap_or_default().trim(), Vec::from_iter(lines));
    if later.iter().all(|line| line.trim_start().starts_with('*') || line.trim().is_empty()) {
        later.iter_mut().for_each(|line| *line = line.trim_start().trim_start_matches('*'));
    }
    let indentation = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = later.iter().filter(|line| !line.trim().is_empty()).map(indentation).min();
    let later =
        later.iter().map(|line| line.get(margin.unwrap_or(0)..).unwrap_or_default().trim_end());
    Vec::from_iter([first].into_iter().chain(later)).join("\n").trim_matches('\n').to_owned()
}

/// The length of the bracketed code that `text` starts with. Brackets in its strings and comments
/// do not count.
pub fn code_length(text: &str, [opener, closer]: [u8; 2]) -> Option<usize> {
    const MAX_STRING: usize = 2000;
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0_usize);
    loop {
        match bytes.get(at..)? {
            [] => return None,
            [b'\\', ..] => at += 1,
            [b'/', b'/', ..] => at += text[at..].find('\n')?,
            [b'/', b'*', ..] => at += text[at + 2..].find("*/")? + 3,
            [quote @ (b'"' | b'\''), inside @ ..] => {
                // A quote that its line does not close is an apostrophe.
                let mut is_escaped = false;
                let end = inside.iter().take(MAX_STRING).take_while(|&&it| it != b'\n').position(
                    |byte| {
                        let closes = byte == quote && !is_escaped;
                        is_escaped = *byte == b'\\' && !is_escaped;
                        closes
                    },
                );
                at += end.map_or(0, |end| end + 1);
            }
            [byte, ..] if *byte == opener => depth += 1,
            [byte, ..] if *byte == closer && depth <= 1 => return Some(at + 1),
            [byte, ..] if *byte == closer => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}
