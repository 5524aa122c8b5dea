//! Just enough of Rust's lexical syntax to find where code ends, and how deep it may nest.

use super::scan::{is_name_start, line_length, nested_comment, word};
use crate::diagnostic::{Code, Diagnostic, Span};

/// Brackets in Rust code nest at most this deep.
const MAX_BRACKETS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Open,
    Close,
    Word,
    Text,
    /// A number, a lifetime or punctuation.
    Other,
    /// A string or a comment without its end.
    Unclosed,
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

/// The tokens from `offset` on, without white space and comments.
pub(super) fn pieces(source: &str, mut offset: usize) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        loop {
            let rest = source[offset..].trim_start();
            let start = source.len() - rest.len();
            let (kind, length) = measure(rest, rest.chars().next()?);
            offset = start + length;
            if let Some(kind) = kind {
                return Some(Piece { kind, text: &rest[..length], span: Span::new(start, offset) });
            }
        }
    })
}

/// The kind, unless it is a comment, and the length of what `text` starts with.
fn measure(text: &str, first: char) -> (Option<Kind>, usize) {
    let closed = |kind, length: Option<usize>| {
        length.map_or((Some(Kind::Unclosed), text.len()), |it| (kind, it))
    };
    match first {
        '/' if text.starts_with("//") => (None, line_length(text)),
        '/' if text.starts_with("/*") => closed(None, nested_comment(text, usize::MAX)),
        '(' | '[' | '{' => (Some(Kind::Open), 1),
        ')' | ']' | '}' => (Some(Kind::Close), 1),
        '"' => closed(Some(Kind::Text), quoted_length(text, b'"')),
        '\'' if text.starts_with("'\\") => closed(Some(Kind::Text), quoted_length(text, b'\'')),
        '\'' => match text.char_indices().nth(2) {
            Some((at, '\'')) => (Some(Kind::Text), at + 1),
            _ => (Some(Kind::Other), 1 + word(&text[1..]).len()),
        },
        '0'..='9' => (Some(Kind::Other), word(text).len()),
        _ if is_name_start(first) => {
            let (name, rest) = text.split_at(word(text).len());
            let is_raw = matches!(name, "r" | "br" | "cr");
            let hashes = if is_raw { rest.len() - rest.trim_start_matches('#').len() } else { 0 };
            match rest[hashes..].strip_prefix('"') {
                Some(inside) if is_raw => {
                    let closer = format!("\"{}", &rest[..hashes]);
                    let end = inside
                        .find(&closer)
                        .map(|at| text.len() - inside.len() + at + closer.len());
                    closed(Some(Kind::Text), end)
                }
                _ if hashes == 1 => (Some(Kind::Word), name.len() + 1 + word(&rest[1..]).len()),
                _ => (Some(Kind::Word), name.len()),
            }
        }
        _ if ["->", "=>", "::", ".."].iter().any(|it| text.starts_with(it)) => {
            (Some(Kind::Other), 2)
        }
        _ => (Some(Kind::Other), first.len_utf8()),
    }
}

fn quoted_length(text: &str, quote: u8) -> Option<usize> {
    let mut at = 1;
    loop {
        match *text.as_bytes().get(at)? {
            b'\\' => at += 2,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The offset after the bracket that closes the one at `start`.
pub(super) fn block_end(source: &str, start: usize) -> Result<usize, Box<Diagnostic>> {
    let error = |span, message: String| Diagnostic::new(Code::BadRust, span, message);
    let mut open: Vec<Piece> = Vec::new();
    for piece in pieces(source, start) {
        match piece.kind {
            Kind::Open => open.push(piece),
            Kind::Close => {
                let Some(opener) = open.pop() else { break };
                if !matches!((opener.text, piece.text), ("(", ")") | ("[", "]") | ("{", "}")) {
                    let message = format!("`{}` does not match `{}`", piece.text, opener.text);
                    return Err(error(piece.span, message)
                        .label(opener.span, "this is still open")
                        .into());
                }
                if open.is_empty() {
                    return Ok(piece.span.end);
                }
            }
            Kind::Unclosed => {
                let what = if piece.text.starts_with('/') { "comment" } else { "string" };
                let span = Span::new(piece.span.start, piece.span.start + 1);
                let error = error(span, format!("this {what} is never closed"));
                return Err(error.label(Span::new(start, start + 1), "in this Rust code").into());
            }
            _ => {}
        }
    }
    let opener = open.last().map_or(Span::new(start, start + 1), |it| it.span);
    Err(error(opener, format!("this `{}` is never closed", &source[opener.range()])).into())
}

/// The offset of the `=` after a rule's type; `None` if what follows the colon is no type.
pub(super) fn type_end(source: &str, start: usize) -> Option<usize> {
    let (mut brackets, mut angles, mut first_equals) = (0usize, 0usize, None);
    for piece in pieces(source, start) {
        match (piece.kind, piece.text) {
            (Kind::Open, _) => brackets += 1,
            (Kind::Close, _) => brackets = brackets.saturating_sub(1),
            (_, "$" | "|" | "=>") => break,
            (_, ";" | ":") if brackets == 0 => break,
            (_, "<") if brackets == 0 => angles += 1,
            (_, ">") if brackets == 0 => angles = angles.saturating_sub(1),
            (_, "=") if brackets + angles == 0 => return Some(piece.span.start),
            // It ends a type whose brackets do not balance, and `syn` will say so.
            (_, "=") => first_equals = first_equals.or(Some(piece.span.start)),
            _ => {}
        }
    }
    first_equals
}

/// The tokens since the last separator inside one pair of brackets.
#[derive(Default)]
struct Level {
    /// The tokens of the outer levels that lead here.
    outer: usize,
    run: usize,
    /// The run at the last `<` or `|`: a comma after those may be inside what they open.
    floor: usize,
    /// The height of the tallest pair of brackets in the run.
    inner: usize,
    tallest: usize,
}

/// Refuses code whose syntax tree may be deep enough to overflow the stack in `syn`, which has no
/// guard. Any token may add a level, but separators start anew, so length alone is no obstacle.
pub(super) fn check_depth(
    source: &str,
    span: Span,
    max_height: usize,
) -> Result<(), Box<Diagnostic>> {
    let (mut level, mut outer) = (Level::default(), Vec::new());
    let mut previous = "";
    for piece in pieces(&source[..span.end], span.start) {
        let starts_statement = previous == "}"
            && piece.kind == Kind::Word
            && !matches!(piece.text, "else" | "as" | "in");
        if starts_statement || matches!(piece.text, ";" | "=>") {
            (level.run, level.floor, level.inner) = (0, 0, 0);
        }
        level.run += 1;
        match (piece.kind, piece.text) {
            (_, ",") => level.run = level.floor,
            (_, "<" | "|") => level.floor = level.run,
            (Kind::Open, _) => {
                let inside = Level { outer: level.outer + level.run, ..Level::default() };
                outer.push(std::mem::replace(&mut level, inside));
            }
            (Kind::Close, _) => {
                let height = std::mem::replace(&mut level, outer.pop().unwrap_or_default()).tallest;
                level.inner = level.inner.max(height);
            }
            _ => {}
        }
        level.tallest = level.tallest.max(level.run + level.inner);
        let message = if outer.len() > MAX_BRACKETS {
            format!("brackets in this Rust code nest more than {MAX_BRACKETS} deep")
        } else if level.outer + level.tallest > max_height {
            format!("this Rust code chains more than {max_height} tokens in one expression or type")
        } else {
            previous = piece.text;
            continue;
        };
        let error = Diagnostic::new(Code::TooLarge, piece.span, message);
        return Err(error
            .help("move it into an item of your crate, and import that with `%use`")
            .into());
    }
    Ok(())
}

/// A name in Rust code that is no field, method, path, macro or call.
pub struct Variable<'a> {
    pub name: &'a str,
    pub span: Span,
    /// Whether it stands where a pattern may bind it.
    pub is_bound: bool,
}

/// The names in `code` that may be variables, with offsets into `code`.
pub fn variables(code: &str) -> Vec<Variable<'_>> {
    let pieces: Vec<Piece> = pieces(code, 0).collect();
    let text = |index: usize| pieces.get(index).map_or("", |it| it.text);
    // Without a parse, any place that could be a pattern counts as one.
    let last_arm = pieces.iter().rposition(|it| it.text == "=>");
    let (mut in_pattern, mut in_closure) = (false, false);
    let mut found = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece.text {
            "let" | "for" | "fn" | "const" | "static" | "use" | "matches" => in_pattern = true,
            "=" | "in" | ";" => in_pattern = false,
            "|" => in_closure = !in_closure,
            _ => {}
        }
        let is_member = matches!(text(index.wrapping_sub(1)), "." | "::");
        if piece.kind == Kind::Word && !is_member && !matches!(text(index + 1), "::" | "(" | "!") {
            let is_bound = in_pattern || in_closure || last_arm.is_some_and(|arm| index < arm);
            if is_bound || text(index + 1) != ":" {
                found.push(Variable {
                    name: piece.text.trim_start_matches("r#"),
                    span: piece.span,
                    is_bound,
                });
            }
        }
    }
    found
}
