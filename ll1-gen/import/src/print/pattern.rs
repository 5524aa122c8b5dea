//! Spells a pattern.

use crate::model::{Chars, Count, Expr, Facts, Kind, Member};

/// How tightly a piece of a pattern has to hold together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Choice,
    Sequence,
    Atom,
}

/// The text between the slashes.
pub fn pattern(part: &Expr) -> String {
    let text = spell(part, Grip::Choice, false);
    // Two slashes in a row would start a comment.
    if text.is_empty() { "()".to_owned() } else { text }
}

fn spell(part: &Expr, needed: Grip, is_ahead: bool) -> String {
    let part = part.bare();
    let each = |all: &mut dyn Iterator<Item = &Expr>, grip| {
        Vec::from_iter(all.map(|it| spell(it, grip, is_ahead)))
    };
    let (text, grip) = match &part.kind {
        Kind::Name(name) => (format!("{{{name}}}"), Grip::Atom),
        Kind::Text(literal) => {
            let text =
                String::from_iter(literal.text.chars().map(|it| escaped(it, r"\.+*?()|[]{}^$/")));
            match (literal.ignore_case, part.as_chars()) {
                (_, Some(chars)) => (set(&chars), Grip::Atom),
                (true, None) => (format!("(?i:{text})"), Grip::Atom),
                (false, None) => (text, Grip::Sequence),
            }
        }
        Kind::Chars(chars) => (set(chars), Grip::Atom),
        Kind::End => ((if is_ahead { "$" } else { "(?=$)" }).to_owned(), Grip::Sequence),
        Kind::NotBefore(next) => match &next.kind {
            Kind::NotBefore(wanted) => {
                (format!("(?={})", spell(wanted, Grip::Choice, true)), Grip::Sequence)
            }
            _ => (format!("(?!{})", spell(next, Grip::Choice, true)), Grip::Sequence),
        },
        Kind::Choice(all) => match part
            .as_chars()
            .filter(|_| !part.has(&|it| matches!(&it.kind, Kind::Chars(it) if it.is_negated)))
        {
            Some(chars) => (set(&chars), Grip::Atom),
            None => (each(&mut all.iter(), Grip::Sequence).join("|"), Grip::Choice),
        },
        Kind::Repeat(item, count) => {
            (spell(item, Grip::Atom, is_ahead) + &suffix(*count), Grip::Sequence)
        }
        Kind::Sequence(_) | Kind::Comment(_) => {
            (each(&mut part.parts().into_iter(), Grip::Sequence).concat(), Grip::Sequence)
        }
        // Lowering has left none of these in a pattern.
        Kind::Except(_) | Kind::AnyTokenBut(_) => (set(&Chars::none()), Grip::Atom),
    };
    if grip < needed { format!("({text})") } else { text }
}

fn suffix(Count { min, max, is_lazy }: Count) -> String {
    let greedy = match (min, max) {
        (0, Some(1)) => "?".to_owned(),
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    };
    if is_lazy { greedy + "?" } else { greedy }
}

fn set(chars: &Chars) -> String {
    // `&&` and `~~` are operators in a set.
    let ends_in = |sign| {
        chars
            .members
            .iter()
            .filter(
                |it| matches!(it, Member::Range(first, last) if [*first, *last].contains(&sign)),
            )
            .count()
    };
    let special = if ends_in('&') > 1 || ends_in('~') > 1 { r"\[]^-/&~" } else { r"\[]^-/" };
    let member = |member: &Member| match *member {
        Member::Property(ref written, _) => written.clone(),
        Member::Range(first, last) => {
            let [low, high] = [first, last].map(|it| escaped(it, special));
            match last as u32 - first as u32 {
                0 => low,
                1 => low + &high,
                _ => format!("{low}-{high}"),
            }
        }
    };
    match (&chars.members[..], chars.is_negated) {
        ([], true) => "(?s:.)".to_owned(),
        ([], false) => r"[^\s\S]".to_owned(),
        ([Member::Range('\n', '\n')], true) => ".".to_owned(),
        (&[Member::Range(first, last)], false) if first == last => {
            escaped(first, r"\.+*?()|[]{}^$/")
        }
        ([Member::Property(written, _)], false) => written.clone(),
        (members, is_negated) => {
            format!(
                "[{}{}]",
                if is_negated { "^" } else { "" },
                String::from_iter(members.iter().map(member))
            )
        }
    }
}

fn escaped(character: char, special: &str) -> String {
    match character {
        '\n' => r"\n".to_owned(),
        '\r' => r"\r".to_owned(),
        '\t' => r"\t".to_owned(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' => character.into(),
        '\0'..='\x7F' => format!("\\x{:02X}", u32::from(character)),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}
