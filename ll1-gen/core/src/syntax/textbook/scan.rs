//! Cuts the text into lines of words, quotes, brackets, bars and arrows.

use super::heads::OddHeads;
use super::{Messages, Page};
use crate::diagnostic::{Code, Span};

pub const ARROWS: &[&str] = &["->", "-->", "→", "⟶", "::="];
/// What word processors, slides and LaTeX make of an arrow. Several are also common terminals,
/// so one counts only in a file whose first rule uses it.
const OTHER_ARROWS: &[&str] = &[
    "–>",
    "—>",
    "−>",
    "=>",
    "==>",
    "⇒",
    "⟹",
    "➔",
    "➝",
    "➞",
    "⇾",
    "🡪",
    "⩴",
    ":=",
    "\u{f0ae}",
    "\u{f0e0}",
    "\\to",
    "\\rightarrow",
    "\\longrightarrow",
    "\\Rightarrow",
];
/// Bounds the search for a closing `>`, which a line may start many times.
const MAX_ANGLED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// A bracket, comma, semicolon or lone quote mark: a symbol even with no space beside it.
    Single,
    Quoted,
    Angled,
    Bar,
    Arrow,
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub kind: Kind,
    /// Without quotes or angle brackets; escapes resolved, and every prime a `'`.
    pub text: String,
    pub span: Span,
}

impl Piece {
    /// Whether this is `text`, unquoted.
    pub fn is(&self, text: &str) -> bool {
        matches!(self.kind, Kind::Word | Kind::Single) && self.text == text
    }

    pub fn touches(&self, next: &Piece) -> bool {
        self.span.end == next.span.start
    }
}

#[derive(Debug, Default)]
pub(super) struct Line {
    /// Never empty.
    pub pieces: Vec<Piece>,
    pub doc: Vec<String>,
}

/// Lazily, since telling the form of a file needs only its start.
pub(super) fn lines<'a>(page: &'a Page, messages: &'a mut Messages) -> impl Iterator<Item = Line> {
    let source = page.text.as_str();
    let mut scanner = Scanner {
        source,
        at: 0,
        line: Line::default(),
        arrow: None,
        padded: false,
        heads: if page.is_literal { OddHeads::default() } else { OddHeads::new(source) },
        messages,
    };
    std::iter::from_fn(move || {
        while let Some(next) = scanner.rest().chars().next() {
            let rest = scanner.rest();
            let ends_line = if is_blank(next) {
                scanner.at += next.len_utf8();
                is_line_end(next)
            } else if rest.starts_with("//") {
                scanner.line_comment();
                false
            } else if rest.starts_with("/*") {
                scanner.block_comment()
            } else {
                scanner.piece(next);
                false
            };
            if (ends_line || scanner.rest().is_empty()) && !scanner.line.pieces.is_empty() {
                return Some(std::mem::take(&mut scanner.line));
            }
        }
        None
    })
}

/// The arrow, of any kind, that `text` starts with.
pub(super) fn arrow_at(text: &str) -> Option<&'static str> {
    let is_whole = |arrow: &str| {
        !arrow.starts_with('\\')
            || !text[arrow.len()..].starts_with(|it: char| it.is_ascii_lowercase())
    };
    ARROWS
        .iter()
        .chain(OTHER_ARROWS)
        .copied()
        .find(|&arrow| text.starts_with(arrow) && is_whole(arrow))
}

/// The first arrow outside comment lines and declarations.
pub(super) fn first_arrow(text: &str) -> Option<Span> {
    super::page::lines(text).filter(|line| !super::page::is_own_line(line.1)).find_map(
        |(start, line)| {
            let mut signs =
                line.char_indices().filter(|it| !it.1.is_ascii() || "-=:\\".contains(it.1));
            signs.find_map(|(at, _)| {
                Some(Span::new(start + at, start + at + arrow_at(&line[at..])?.len()))
            })
        },
    )
}

/// Whether `text` can head a rule without angle brackets.
pub fn is_name(text: &str) -> bool {
    let stem = text.trim_end_matches('\'');
    stem.starts_with(is_name_char)
        && stem.ends_with(is_name_char)
        && stem.chars().all(|it| is_name_char(it) || "-'".contains(it))
}

/// Whether `text` can be written without quotes and still be one piece.
pub(super) fn is_one_piece(text: &str) -> bool {
    let line = lines(&Page::literal(text), &mut Messages::default()).next();
    matches!(line.as_ref().map(|line| &line.pieces[..]), Some([only]) if only.is(text))
        && !text.contains(|it: char| {
            closers(it).is_some() || (it != '\\' && it.escape_debug().len() > 1)
        })
}

pub(super) fn is_name_char(character: char) -> bool {
    character.is_alphanumeric() || unicode_ident::is_xid_continue(character)
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_bar(character: char) -> bool {
    "|∣｜│¦".contains(character)
}

fn is_single(character: char) -> bool {
    "()[]{},;".contains(character)
}

fn primes(character: char) -> Option<&'static str> {
    match character {
        '\'' | '’' | '′' | '‘' | 'ʹ' | 'ʼ' | '´' => Some("'"),
        '″' => Some("''"),
        '‴' => Some("'''"),
        _ => None,
    }
}

/// The marks that close a quote which `opener` opens.
fn closers(opener: char) -> Option<&'static str> {
    match opener {
        '\'' => Some("'"),
        '"' => Some("\""),
        '‘' | '’' => Some("’‘'"),
        '“' | '”' => Some("”“\""),
        _ => None,
    }
}

/// The content and the whole length of the quote that `text` starts with.
fn quote(text: &str) -> Option<(&str, usize)> {
    let opener = text.chars().next()?;
    let is_closer = |it: char| closers(opener).is_some_and(|closers| closers.contains(it));
    closers(opener)?;
    let inner = &text[opener.len_utf8()..];
    let ends_at = |at: usize| inner[at..].chars().next().is_none_or(is_blank);
    // `'''` and `'\'` are how notes write these two characters.
    if matches!(inner.as_bytes(), [b'\\' | b'\'' | b'"', closer, ..] if *closer as u32 == opener as u32)
        && (inner.starts_with(['\\', opener]) && ends_at(2))
    {
        return Some((&inner[..1], 3));
    }
    let mut escaped = false;
    let (end, closer) = inner.char_indices().find(|&(_, it)| {
        let ends = is_line_end(it) || (!escaped && is_closer(it));
        escaped = !escaped && it == '\\';
        ends
    })?;
    let content = &inner[..end];
    // In `" chars "` the marks themselves are the terminals.
    let loose = content.starts_with(' ') && content.ends_with(' ') && !content.trim().is_empty();
    (is_closer(closer) && !loose).then(|| (content, opener.len_utf8() + end + closer.len_utf8()))
}

/// Whether the mark at the start of `text`, though it touches a name, opens a quote: `'('E')'`.
fn opens_quote_after_name(text: &str) -> bool {
    quote(text).is_some_and(|(content, _)| {
        let is_sign = |it: char| it.is_ascii_punctuation() && !"|'".contains(it);
        !content.is_empty()
            && (content.chars().all(is_sign) || content.chars().all(char::is_lowercase))
    })
}

/// What stands between quotes, with its escapes resolved. `None` for a bad escape.
pub fn unescape(content: &str) -> Option<String> {
    if content == "\\" || !content.contains('\\') {
        return Some(content.to_owned());
    }
    let mut rust = String::from('"');
    let mut escaped = false;
    for character in content.chars() {
        if character == '"' && !escaped {
            rust.push('\\');
        }
        escaped = !escaped && character == '\\';
        rust.push(character);
    }
    rust.push('"');
    syn::parse_str::<syn::LitStr>(&rust).ok().map(|literal| literal.value())
}

struct Scanner<'a> {
    source: &'a str,
    at: usize,
    line: Line,
    /// The arrow of the first rule.
    arrow: Option<&'static str>,
    /// Heads are written `< name >`. Elsewhere that is three symbols.
    padded: bool,
    heads: OddHeads<'a>,
    messages: &'a mut Messages,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    fn push(&mut self, kind: Kind, text: impl Into<String>, length: usize) {
        self.line.pieces.push(Piece { kind, text: text.into(), span: self.span(length) });
        self.at += length;
    }

    fn line_comment(&mut self) {
        let comment = self.rest().split(is_line_end).next().unwrap_or_default();
        match (self.line.pieces.last(), comment.strip_prefix("///")) {
            (None, Some(doc)) if !doc.starts_with('/') => self.line.doc.push(doc.to_owned()),
            (Some(last), _) if comment.contains(" | ") || last.span.end == self.at => {
                let help = "for a terminal, write \"//\"";
                self.messages.note(self.span(2), "read `//` as the start of a comment", help);
            }
            _ => {}
        }
        self.at += comment.len();
    }

    /// Tells whether the comment holds a line end.
    fn block_comment(&mut self) -> bool {
        let rest = self.rest();
        let length = rest[2..].find("*/").map_or(rest.len(), |end| end + 4);
        if length < 4 || !rest[..length].ends_with("*/") {
            let help = "close it with `*/`; for a terminal, write \"/*\"";
            self.messages.error(Code::Syntax, self.span(2), "this comment is never closed", help);
        }
        self.at += length;
        rest[..length].contains(is_line_end)
    }

    fn piece(&mut self, next: char) {
        let rest = self.rest();
        if let Some(arrow) = self.arrow_at(rest) {
            if !self.in_declaration() && self.arrow.is_none() {
                self.arrow = Some(arrow);
                if !ARROWS.contains(&arrow) {
                    let message = format!("read `{arrow}` as the arrow `->`");
                    self.messages.note(self.span(arrow.len()), message, "");
                }
            }
            self.push(Kind::Arrow, arrow, arrow.len());
        } else if rest.starts_with("||") {
            self.push(Kind::Word, "||", 2);
        } else if is_bar(next) {
            self.push(Kind::Bar, "|", next.len_utf8());
        } else if let Some((name, length)) = self.heads.bracketed(rest) {
            self.push(Kind::Angled, name, length);
        } else if is_single(next) {
            self.push(Kind::Single, next, 1);
        } else if closers(next).is_some() {
            self.quoted(next);
        } else if let Some((name, length)) = self.angled(rest) {
            self.padded |= rest.starts_with("< ");
            self.push(Kind::Angled, name, length);
        } else {
            self.word();
        }
    }

    fn in_declaration(&self) -> bool {
        self.line.pieces.first().is_some_and(|first| first.text.starts_with('%'))
    }

    fn arrow_at(&self, text: &str) -> Option<&'static str> {
        let others = match &self.arrow {
            Some(arrow) => std::slice::from_ref(arrow),
            None if self.line.pieces.is_empty() && text.len() == self.rest().len() => &[],
            None => OTHER_ARROWS,
        };
        let first = *text.as_bytes().first()?;
        let mut arrows = ARROWS.iter().chain(others).copied();
        arrows.find(|it| !first.is_ascii_alphanumeric() && text.starts_with(it))
    }

    fn quoted(&mut self, opener: char) {
        let rest = self.rest();
        let width = opener.len_utf8();
        if let Some((content, length)) = quote(rest) {
            let text = unescape(content).unwrap_or_else(|| {
                let help = "quotes take Rust's escapes; a backslash itself is `\\\\`";
                self.messages.error(Code::BadEscape, self.span(length), "unknown escape", help);
                content.to_owned()
            });
            return self.push(Kind::Quoted, text, length);
        }
        let help = format!("for the mark itself, write {:?}", opener.to_string());
        if rest[width..].starts_with(|it: char| !is_blank(it) && !is_bar(it)) {
            self.messages.error(Code::Syntax, self.span(width), "this quote is not closed", &help);
        } else {
            let message = format!("read `{opener}` as a terminal");
            self.messages.note(self.span(width), message, &help);
        }
        self.push(Kind::Single, opener, width);
    }

    /// The name and the length of the `<name>` that `text` starts with.
    fn angled(&self, text: &str) -> Option<(String, usize)> {
        let inner = text.strip_prefix(['<', '⟨', '〈', '〈'])?;
        let is_inside = |it: char| is_name_char(it) || " -./'’′″".contains(it);
        let (end, closer) = inner.char_indices().take(MAX_ANGLED).find(|it| !is_inside(it.1))?;
        let content = &inner[..end];
        let mut after = inner[end..].strip_prefix(['>', '⟩', '〉', '〉'])?;
        let is_head = || self.arrow.is_none() && self.arrow_at(after.trim_start()).is_some();
        if !content.trim().starts_with(is_name_char)
            || (closer == '>' && content.ends_with('-'))
            || (content.trim() != content && !self.padded && !is_head())
        {
            return None;
        }
        let mut name = String::new();
        for character in content.split_whitespace().collect::<Vec<_>>().join(" ").chars() {
            name.push_str(primes(character).unwrap_or(character.encode_utf8(&mut [0; 4])));
        }
        while let Some(mark) = after.chars().next()
            && let Some(prime) = primes(mark)
            && !opens_quote_after_name(after)
        {
            name.push_str(prime);
            after = &after[mark.len_utf8()..];
        }
        Some((name, text.len() - after.len()))
    }

    fn word(&mut self) {
        let rest = self.rest();
        let mut text = String::new();
        let mut length = rest.len();
        for (at, character) in rest.char_indices() {
            let tail = &rest[at..];
            let after_name = text.ends_with(|it| is_name_char(it) || it == '\'');
            match primes(character) {
                Some(prime) if after_name && !opens_quote_after_name(tail) => text.push_str(prime),
                _ if self.heads.is_primed(&text, character) => text.push_str("''"),
                _ if at > 0 && self.ends_word(&text, character, tail) => {
                    length = at;
                    break;
                }
                _ => text.push(character),
            }
        }
        match text.as_str() {
            "\\mid" => self.push(Kind::Bar, "|", length),
            _ => self.push(Kind::Word, text, length),
        }
    }

    fn ends_word(&self, word: &str, next: char, tail: &str) -> bool {
        let is_line_number = || {
            self.line.pieces.is_empty()
                && next.is_alphabetic()
                && word.strip_suffix(['.', ':']).is_some_and(|it| it.parse::<u32>().is_ok())
        };
        is_blank(next)
            || is_bar(next)
            || is_single(next)
            || closers(next).is_some()
            || tail.starts_with("//")
            || tail.starts_with("/*")
            || self.arrow_at(tail).is_some()
            || self.angled(tail).is_some()
            || is_line_number()
    }
}
