//! Checks names and literals, by their text and the code around them.

use std::borrow::Cow;

use crate::context::Context;
use crate::nodes::{Verdict, refuse_if};
use crate::syntax::{Lexeme, Token, validate_script};

const RESERVED_IF_STRICT: &str =
    "implements interface let package private protected public static yield";

/// Checks a name that is a variable or a label. `assigned` says that it gets a value here.
pub fn check_name(text: &str, assigned: bool, context: Context) -> Verdict {
    let name = unescaped(text).ok_or("this escape is no part of a name")?;
    refuse_if(name != text && !is_name(&name), "these escapes spell no name")?;
    match &*name {
        "yield" if context.can_yield => Err("`yield` is reserved in a generator"),
        "await" if context.can_await || context.module => Err("`await` is reserved here"),
        _ if !context.strict => Ok(()),
        "eval" | "arguments" => refuse_if(assigned, "strict code cannot give this name a value"),
        name => refuse_if(
            RESERVED_IF_STRICT.split(' ').any(|word| word == name),
            "this word is reserved in strict code",
        ),
    }
}

/// Asks the grammar, which knows the letters of names and the reserved words.
pub fn is_name(word: &str) -> bool {
    validate_script(&format!("{word}:;")).is_ok()
}

fn unescaped(text: &str) -> Option<Cow<'_, str>> {
    let Some((start, escapes)) = text.split_once("\\u") else { return Some(text.into()) };
    let mut name = start.to_owned();
    for part in escapes.split("\\u") {
        let (code, rest) = code_point(part)?;
        let fits = |it: &char| it.is_alphanumeric() || matches!(it, '$' | '_' | '\u{a1}'..);
        name.push(char::from_u32(code).filter(fits).filter(|it| !it.is_whitespace())?);
        name += rest;
    }
    Some(name.into())
}

/// The value of what follows a `\u`, and the text after it.
fn code_point(text: &str) -> Option<(u32, &str)> {
    let (digits, rest) = match text.strip_prefix('{') {
        Some(text) => text.split_once('}')?,
        None => text.split_at_checked(4)?,
    };
    Some((hexadecimal(digits).filter(|&code| code <= 0x10_ffff)?, rest))
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

pub fn is_html_comment(token: Lexeme<'_>) -> bool {
    match token.kind() {
        Token::Comment => token.text().starts_with("<!--"),
        Token::LineTerminator => token.text().rsplit("*/").take(1).any(|it| it.contains("-->")),
        _ => false,
    }
}

pub fn check_literal(token: Lexeme<'_>, strict: bool) -> Verdict {
    let text = token.text();
    match token.kind() {
        Token::NumericLiteral if strict => refuse_if(
            matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]),
            "strict code has no numbers with a leading zero",
        ),
        Token::StringLiteral if strict => check_escapes(text),
        Token::RegularExpressionLiteral => {
            let flags = text.rsplit('/').next().unwrap_or_default();
            let known = "gimsuy".chars().filter(|&flag| flags.contains(flag)).count();
            refuse_if(known != flags.len(), "a flag is unknown or repeated")
        }
        _ => Ok(()),
    }
}

/// Checks a strict string, or a piece of a template that has no tag.
pub fn check_escapes(mut text: &str) -> Verdict {
    while let Some((_, escape)) = text.split_once('\\') {
        let valid = match escape.as_bytes() {
            [b'1'..=b'9', ..] | [b'0', b'0'..=b'9', ..] => false,
            [b'x', ..] => escape.get(1..3).and_then(hexadecimal).is_some(),
            [b'u', ..] => code_point(&escape[1..]).is_some(),
            _ => true,
        };
        refuse_if(!valid, "this has an escape that is not allowed here")?;
        text = escape.strip_prefix('\\').unwrap_or(escape);
    }
    Ok(())
}
