//! Blanks out the LaTeX around rules, as in `$$S \rightarrow a\,S \mid \epsilon$$`.

use super::page::{self, Overlay, Page};
use super::scan::{arrow_at, first_arrow, is_name};
use crate::diagnostic::Span;

const SPACING: &[&str] = &[
    ",",
    ";",
    ":",
    "!",
    " ",
    "quad",
    "qquad",
    "left",
    "right",
    "big",
    "Big",
    "displaystyle",
    "nonumber",
];
const DELIMITERS: &[&str] = &["[", "]", "(", ")"];
const FONTS: &[&str] = &[
    "text",
    "textbf",
    "textit",
    "textrm",
    "texttt",
    "textsf",
    "mathbf",
    "mathit",
    "mathrm",
    "mathtt",
    "mathsf",
    "mbox",
    "operatorname",
];
/// Commands for a sign, each at least as long as that.
const SIGNS: &[(&str, &str)] = &[
    ("{", "{"),
    ("}", "}"),
    ("$", "$"),
    ("#", "#"),
    ("&", "&"),
    ("|", "|"),
    ("vert", "|"),
    ("ast", "*"),
    ("langle", "<"),
    ("times", "×"),
];

pub(super) fn unwrap(page: &mut Page, arrow: Span) {
    let text = page.text.as_str();
    let is_opening = |line: &str| {
        ["$", "\\[", "\\(", "\\begin{"].iter().any(|it| line.trim_start().starts_with(it))
    };
    let top = &text[..arrow.end];
    if !text[arrow.range()].starts_with('\\') && !top.lines().any(is_opening) {
        return;
    }
    let is_in_dollars = top.lines().any(|line| line.trim_start().starts_with('$'));
    let heads = heads(text);
    let mut overlay = Overlay::default();
    for (start, line) in page::lines(text).filter(|line| !page::is_own_line(line.1)) {
        let mut at = 0;
        while let Some(found) = line[at..].find(['\\', '$', '&', '^', '_', '"']) {
            at += found;
            let (rest, place) = (&line[at..], start + at);
            let is_aligning = || {
                let after = rest[1..].trim_start_matches([' ', '&']);
                line[..at].trim_matches([' ', '&', '$']).is_empty()
                    || arrow_at(after).is_some()
                    || first_arrow(&line[..at]).is_some_and(|it| {
                        line[it.end..at].trim().is_empty()
                            && line[..it.start].trim_end().ends_with('&')
                    })
            };
            at += match rest.as_bytes()[0] {
                b'"' => 1 + rest[1..].find('"').map_or(0, |end| end + 1),
                b'\\' => command(rest, place, &heads, &mut overlay),
                b'^' | b'_' => script(&line[..at], rest, place, &mut overlay),
                sign => {
                    if sign == b'$' && is_in_dollars || sign == b'&' && is_aligning() {
                        overlay.blank(place..place + 1);
                    }
                    1
                }
            };
        }
    }
    if !overlay.is_empty() {
        page.latex = Some(arrow);
        overlay.apply(&mut page.text);
    }
}

/// The text before the arrow of each line.
fn heads(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| Some(&line[..first_arrow(line)?.start])).collect()
}

/// What stands in the braces that `text` starts with.
fn argument(text: &str) -> Option<&str> {
    const LONGEST: usize = 200;
    let inside = text.strip_prefix('{')?;
    let end = inside.char_indices().take(LONGEST).find(|it| it.1 == '}')?.0;
    Some(&inside[..end])
}

/// Handles the command that `text` starts with, and gives its length.
fn command(text: &str, place: usize, heads: &[&str], overlay: &mut Overlay) -> usize {
    let letters = text[1..].find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(text.len() - 1);
    let name = &text[1..1 + letters.max(text[1..].chars().next().map_or(0, char::len_utf8))];
    let end = 1 + name.len();
    let inside = argument(&text[end..]);
    let whole = inside.map_or(end, |inside| end + inside.len() + 2);
    match (name, inside) {
        ("\\", _) => overlay.put(place..place + end, "\n"),
        ("begin" | "end", Some(_)) => {
            // `\begin{array}{rcl}`
            let columns = argument(&text[whole..]).map_or(0, |it| it.len() + 2);
            overlay.blank(place..place + whole + columns);
            return whole + columns;
        }
        ("rangle", _) => {
            overlay.put(place..place + end, &format!(">{}", " ".repeat(end - 1)));
        }
        (_, Some(inside)) if FONTS.contains(&name) => {
            // A font sets a word off as one symbol: a rule if it heads one, else a terminal.
            let word = inside.trim();
            let is_rule = heads
                .iter()
                .any(|head| head.contains(&format!("{{{word}}}")) || head.trim() == word);
            let is_plain = is_rule || word.contains(['"', '\\']) || !is_name(word);
            overlay.put(
                place..place + whole,
                &if is_plain { format!("{word} ") } else { format!("\"{word}\" ") },
            );
            return whole;
        }
        _ if SPACING.contains(&name) || DELIMITERS.contains(&name) => {
            overlay.blank(place..place + end)
        }
        _ => SIGNS
            .iter()
            .filter(|it| it.0 == name)
            .for_each(|it| overlay.put(place..place + end, it.1)),
    }
    end
}

/// Joins a prime or an index to its name, as in `E^\prime` and `S_{1}`, and gives its length.
fn script(before: &str, text: &str, place: usize, overlay: &mut Overlay) -> usize {
    let braced = argument(&text[1..]);
    let Some(inside) = braced.or(text[1..].starts_with("\\prime").then_some("\\prime")) else {
        return 1;
    };
    let length = 1 + inside.len() + 2 * usize::from(braced.is_some());
    let suffix = match text.starts_with('^') {
        true => inside.replace("\\prime", "'"),
        false => format!("_{inside}"),
    };
    let is_part_of_name = suffix.chars().all(|it| it.is_alphanumeric() || "_'".contains(it));
    if is_part_of_name
        && before.ends_with(char::is_alphanumeric)
        && (text.starts_with('_') || suffix.starts_with('\''))
    {
        overlay
            .put(place..place + length, &format!("{suffix}{}", " ".repeat(length - suffix.len())));
        return length;
    }
    1
}
