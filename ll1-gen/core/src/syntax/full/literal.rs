//! Rust's string escapes in a quoted token.

use crate::diagnostic::{Code, Diagnostic, Span};

/// The text that `written`, found at `offset` between quotes, stands for.
pub(super) fn unescape(written: &str, offset: usize, errors: &mut Vec<Diagnostic>) -> String {
    let (mut text, mut rest) = (String::new(), written);
    while let Some((plain, after)) = rest.split_once('\\') {
        text.push_str(plain);
        if after.starts_with('\n') {
            rest = after.trim_start_matches([' ', '\t', '\n']);
            continue;
        }
        let (length, meaning) = escape(after);
        match meaning {
            Ok(character) => text.push(character),
            Err(help) => {
                let start = offset + written.len() - after.len() - 1;
                let message = format!("`\\{}` is not an escape", &after[..length]);
                let span = Span::new(start, start + 1 + length);
                errors.push(Diagnostic::new(Code::BadEscape, span, message).help(help));
            }
        }
        rest = &after[length..];
    }
    text + rest
}

/// The length of the escape after a backslash, and its character or the way to write one.
fn escape(text: &str) -> (usize, Result<char, &'static str>) {
    let digits = |from: usize| {
        text[from..].bytes().take_while(|it| it.is_ascii_hexdigit() || *it == b'_').count()
    };
    let character = |hex: &str| char::from_u32(u32::from_str_radix(hex, 16).ok()?);
    match text.chars().next() {
        Some('n') => (1, Ok('\n')),
        Some('r') => (1, Ok('\r')),
        Some('t') => (1, Ok('\t')),
        Some('0') => (1, Ok('\0')),
        Some(same @ ('\\' | '"' | '\'')) => (1, Ok(same)),
        Some('x') => {
            let end = 1 + digits(1).min(2);
            let found = character(&text[1..end]).filter(|it| end == 3 && it.is_ascii());
            (end, found.ok_or("`\\x` takes two hex digits up to `7F`; beyond that write `\\u{E9}`"))
        }
        Some('u') => {
            let help = "write the hex digits of a Unicode character in braces, like `\\u{E9}`";
            if !text.starts_with("u{") {
                return (1 + digits(1).min(4), Err(help));
            }
            let end = 2 + digits(2);
            if !text[end..].starts_with('}') {
                return (end, Err(help));
            }
            (end + 1, character(&text[2..end].replace('_', "")).ok_or(help))
        }
        other => {
            let help = "a literal matches its text exactly, and a backslash in it is `\\\\`; \
                        a pattern goes between slashes, like `%token NUMBER = /\\d+/;`";
            (other.map_or(0, char::len_utf8), Err(help))
        }
    }
}
