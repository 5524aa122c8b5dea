//! The pieces of EBNF that can be told without knowing its dialect: heads, quotes and sets.

use super::super::cursor::word;
use crate::model::{Chars, Member};

/// The longer of two that start alike comes first.
pub const DEFINERS: &[&str] =
    &["::==", "::=", ":==", ":=", "-->", "->", "=>", "→", "⟶", "⇒", "=", ":"];
/// A head, a literal or a set is no longer than this.
const MAX_LENGTH: usize = 600;

/// What a rule starts with: `[4] <if statement> ::=`.
pub struct Head<'a> {
    /// The length of the number before the name.
    pub number: usize,
    /// With its angle brackets.
    pub name: &'a str,
    pub definer: &'static str,
}

pub fn head<'a>(text: &'a str, definers: &[&'static str]) -> Option<Head<'a>> {
    let number = number(text);
    let rest = text[number..].trim_start_matches(is_space);
    let name = bracketed_name(rest)
        .or_else(|| Some(words(rest, usize::MAX)).filter(|it| !it.is_empty()))?;
    let after = rest[name.len()..].trim_start();
    let definer =
        DEFINERS.iter().find(|it| after.starts_with(**it)).filter(|it| definers.contains(it))?;
    Some(Head { number, name, definer })
}

/// White space within a line. Text from a web page has no-break spaces.
fn is_space(character: char) -> bool {
    character.is_whitespace() && character != '\n'
}

/// The length of `[4a]`, `(4)`, `4.` or `4)`.
fn number(text: &str) -> usize {
    let inside = text.strip_prefix(['[', '(']).unwrap_or(text);
    let digits = word(inside, "");
    let has_closer = inside[digits.len()..].starts_with([']', ')', '.']);
    match digits.starts_with(|it: char| it.is_ascii_digit()) {
        true => text.len() - inside.len() + digits.len() + usize::from(has_closer),
        false => 0,
    }
}

pub fn bracketed_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix(['<', '⟨']).filter(|it| it.starts_with(char::is_alphabetic))?;
    let name = word(inside, " \u{A0}-'./");
    let rest = inside[name.len()..].strip_prefix(['>', '⟩']).filter(|_| !name.ends_with(' '))?;
    Some(&text[..text.len() - rest.len()])
}

/// A name of up to `count` words on one line. A word may have inner hyphens, and primes at its end.
pub fn words(text: &str, count: usize) -> &str {
    let mut end = 0;
    for index in 0..count.min(12) {
        let rest = text[end..].trim_start_matches(is_space);
        let name = word(rest, "-").trim_end_matches('-');
        if !name
            .starts_with(|it: char| it.is_alphabetic() || it == '_' || index > 0 && it.is_numeric())
        {
            break;
        }
        let unprimed = rest[name.len()..].trim_start_matches('\'');
        let is_primed =
            unprimed.chars().next().is_none_or(|it| it.is_whitespace() || "|)]};.".contains(it))
                && quoted(&rest[name.len()..]).is_none_or(|it| it.0.starts_with(is_space));
        end = text.len() - if is_primed { unprimed.len() } else { rest.len() - name.len() };
    }
    &text[..end]
}

/// What all spellings of one name share.
pub fn key(name: &str) -> String {
    Vec::from_iter(name.trim_matches(['<', '>', '⟨', '⟩']).split_whitespace()).join(" ")
}

/// The text of the literal that `text` starts with, and the length of that. W3C and ISO have no
/// escapes, so `"\"` is a backslash.
pub fn quoted(text: &str) -> Option<(String, usize)> {
    let opener = text.chars().next()?;
    let closers = match opener {
        '"' => "\"",
        '\'' => "'",
        '`' => "`'",
        '“' | '”' => "”“",
        '‘' | '’' => "’‘",
        _ => return None,
    };
    let inside =
        text[opener.len_utf8()..].char_indices().take(MAX_LENGTH).take_while(|it| it.1 != '\n');
    let inside =
        Vec::from_iter(inside.map(|(at, it)| (at + opener.len_utf8() + it.len_utf8(), it)));
    let is_closer = |at: usize| inside.get(at).is_some_and(|it| closers.contains(it.1));
    let is_apart =
        |at: usize| inside.get(at).is_none_or(|it| it.1.is_whitespace() || ",;|)]}".contains(it.1));
    // Wirth writes a quote as `""""`, and notes write it as `'''`.
    if is_closer(0) && is_closer(1) {
        let last = if is_closer(2) { 2 } else { 1 };
        return Some((inside[0].1.into(), inside[last].0));
    }
    let (mut literal, mut at) = (String::new(), 0);
    while !is_closer(at) {
        let escaped = match (inside.get(at)?.1, inside.get(at + 1).map(|it| it.1)) {
            ('\\', Some('n')) => Some('\n'),
            ('\\', Some('r')) => Some('\r'),
            ('\\', Some('t')) => Some('\t'),
            ('\\', Some('\\')) => Some('\\'),
            ('\\', quote)
                if is_closer(at + 1)
                    && !is_apart(at + 2)
                    && (at + 2..inside.len()).any(is_closer) =>
            {
                quote
            }
            _ => None,
        };
        literal.push(escaped.unwrap_or(inside[at].1));
        at += 1 + usize::from(escaped.is_some());
    }
    Some((literal, inside[at].0))
}

/// The character of the `#x20` that `text` starts with, and the length of that.
pub fn code(text: &str) -> Option<(u32, usize)> {
    let digits = text.strip_prefix("#x")?;
    let length = digits.find(|it: char| !it.is_ascii_hexdigit()).unwrap_or(digits.len());
    Some((u32::from_str_radix(&digits[..length], 16).ok()?, length + 2))
}

/// Square brackets, read as a set of characters.
pub struct Set<'a> {
    pub inside: &'a str,
    pub chars: Chars,
    /// Whether it cannot well be an option: `[^"]`, `[#x20]`, `[a-z_]`.
    pub is_sure: bool,
}

pub fn set(text: &str) -> Option<Set<'_>> {
    let (end, _) =
        text.char_indices().take(MAX_LENGTH).take_while(|it| it.1 != '\n').find(|&(at, it)| {
            it == ']'
                && at > 1
                && !(text[..at].ends_with('\\')
                    && text[at + 1..]
                        .starts_with(|it: char| !it.is_whitespace() && !"*+?)".contains(it)))
        })?;
    let inside = text[..end].strip_prefix('[')?;
    let listed = inside.strip_prefix('^').filter(|it| !it.is_empty());
    let (mut rest, mut members, mut ranges, mut letters) =
        (listed.unwrap_or(inside), Vec::new(), 0, 0);
    while let Some(first) = member(&mut rest) {
        let mut after = rest.strip_prefix('-').unwrap_or_default();
        let last = member(&mut after).filter(|&last| first < last).inspect(|_| rest = after);
        let is_letter = |code| char::from_u32(code).is_some_and(char::is_alphanumeric);
        ranges += usize::from(last.is_some_and(is_letter) && is_letter(first));
        letters += usize::from(last.is_none() && is_letter(first));
        members.extend(Member::codes(first, last.unwrap_or(first)));
    }
    let starts_plainly = !inside.starts_with(['"', '\'', ' ', '<', '(']);
    let has_marks = inside.contains("#x")
        || ["\\t", "\\n"].iter().any(|it| inside.contains(it)) && !inside.contains(['"', '\'']);
    let is_sure = listed
        .is_some_and(|it| !it.starts_with(' ') || it.contains('\\') || it.len() == 1)
        || has_marks && !inside.contains(" #x")
        || starts_plainly && ranges > letters;
    Some(Set { inside, chars: Chars::new(members, listed.is_some()), is_sure })
}

fn member(rest: &mut &str) -> Option<u32> {
    let (code, length) = code(rest).or_else(|| match rest.as_bytes() {
        [b'\\', b'n', ..] => Some((0x0A, 2)),
        [b'\\', b'r', ..] => Some((0x0D, 2)),
        [b'\\', b't', ..] => Some((0x09, 2)),
        [b'\\', sign @ (b'\\' | b']'), ..] => Some(((*sign).into(), 2)),
        _ => rest.chars().next().map(|it| (it.into(), it.len_utf8())),
    })?;
    *rest = &rest[length..];
    Some(code)
}
