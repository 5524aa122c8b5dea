//! Decodes strings, numbers and dates. The grammar has checked their form, but not their range.

use std::ops::RangeInclusive;

use crate::Mistake;
use crate::syntax::{Lexeme, Node, Span, Token};

/// What a string, or one part of a key, stands for.
pub fn string(token: Lexeme<'_>) -> Result<String, Mistake> {
    let text = token.text();
    let quotes = match token.kind() {
        Token::BasicString | Token::LiteralString => 1,
        Token::MlBasicString | Token::MlLiteralString => 3,
        _ => 0,
    };
    let body = &text[quotes..text.len() - quotes];
    let body = body.strip_prefix('\n').or(body.strip_prefix("\r\n")).unwrap_or(body);
    if text.starts_with('"') { unescape(body, token.span().end - quotes) } else { Ok(body.into()) }
}

/// `end` is the offset in the document at which `rest` ends.
fn unescape(mut rest: &str, end: usize) -> Result<String, Mistake> {
    let mut decoded = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        decoded += plain;
        let (letter, after) = escape.split_at(1);
        rest = after;
        match letter {
            "b" => decoded.push('\x08'),
            "f" => decoded.push('\x0C'),
            "n" => decoded.push('\n'),
            "r" => decoded.push('\r'),
            "t" => decoded.push('\t'),
            "\"" | "\\" => decoded += letter,
            "u" | "U" => {
                let digits;
                (digits, rest) = after.split_at(if letter == "u" { 4 } else { 8 });
                let span = Span::new(end - escape.len() - 1, end - rest.len());
                let scalar = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                decoded
                    .push(scalar.ok_or_else(|| Mistake::new(span, "no character has this code"))?);
            }
            // A backslash at the end of a line.
            _ => rest = after.trim_ascii_start(),
        }
    }
    Ok(decoded + rest)
}

pub fn integer(node: Node<'_>) -> Result<i64, Mistake> {
    let text = node.text().replace('_', "");
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ => (text.as_str(), 10),
    };
    i64::from_str_radix(digits, radix)
        .map_err(|_| Mistake::new(node.span(), "this integer does not fit in 64 bits"))
}

pub fn float(node: Node<'_>) -> Result<f64, Mistake> {
    let number = node.text().replace('_', "").parse().ok();
    let number = number.filter(|it: &f64| !it.is_infinite() || node.text().ends_with("inf"));
    number.ok_or_else(|| Mistake::new(node.span(), "this float does not fit in 64 bits"))
}

/// The text in the usual spelling of RFC 3339, if the calendar and the clock have it.
pub fn date_time(node: Node<'_>) -> Result<String, Mistake> {
    let text = node.text().to_uppercase().replace(' ', "T");
    // The number of two digits at an offset.
    let field = |at: usize, name: &str, range: RangeInclusive<u32>| {
        let number = text[at..at + 2].parse().ok().filter(|it| range.contains(it));
        number.ok_or_else(|| {
            let (start, (low, high)) = (node.span().start + at, range.into_inner());
            let message = format!("{name} must be from {low:02} to {high:02}");
            Mistake::new(Span::new(start, start + 2), message)
        })
    };
    if &text[4..5] == "-" {
        let year = field(0, "the year", 0..=99)? * 100 + field(2, "the year", 0..=99)?;
        field(8, "the day", 1..=days_in(year, field(5, "the month", 1..=12)?))?;
    }
    // A time has two colons, and its offset may have a third.
    for (index, (colon, _)) in text.match_indices(':').enumerate() {
        if index == 1 {
            field(colon + 1, "the second", 0..=60)?;
        } else {
            field(colon - 2, "the hour", 0..=23)?;
            field(colon + 1, "the minute", 0..=59)?;
        }
    }
    Ok(text)
}

fn days_in(year: u32, month: u32) -> u32 {
    let is_leap = year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
    match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
