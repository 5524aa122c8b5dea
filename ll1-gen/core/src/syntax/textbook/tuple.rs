//! Blanks out all but the rules of a grammar that is given as `G = ({S}, {a}, {S → aS | ε}, S)`.
//!
//! The sets may also be defined after the tuple, and the rules may follow it without braces.

use super::page::{self, Overlay, Page};
use super::scan::{first_arrow, is_name};
use crate::diagnostic::Span;
use crate::syntax::Name;

pub(super) fn unwrap(page: &mut Page, arrow: Span) {
    let text = page.text.as_str();
    let Some((start, first)) =
        page::lines(text).find(|line| !line.1.trim().is_empty() && !page::is_own_line(line.1))
    else {
        return;
    };
    let Some((name, value)) = first.split_once('=') else { return };
    let name = name.split_whitespace().next_back().unwrap_or_default();
    let opening = start + first.len() - value.trim_start().len();
    if !is_name(name) || !text[opening..].starts_with(['(', '{', '⟨', '<']) || opening > arrow.start
    {
        return;
    }

    // The rules begin after the last mark on their first line, or else with that line.
    let line_start = text[..arrow.start].rfind('\n').map_or(0, |at| at + 1);
    let mark = text[line_start..arrow.start].rfind(['{', ':', '=']);
    let rules_start = mark.map_or(line_start, |at| line_start + at + 1);
    let preamble = text.get(opening..rules_start).unwrap_or_default();
    // The full form has `name = (` too, and `=>` before its actions.
    if !preamble.contains([',', '{']) || preamble.contains('"') || &text[arrow.range()] == "=>" {
        return;
    }
    let count = |brace| preamble.matches(brace).count();
    let closer =
        text.rfind('}').filter(|&at| at > arrow.start && first_arrow(&text[at..]).is_none());
    let rules_end = match count('{') > count('}') {
        true => closer,
        false => Some(text.len()),
    };
    let Some(rules_end) = rules_end else { return };

    let mut overlay = Overlay::default();
    for (at, line) in page::lines(text).filter(|line| !page::is_own_line(line.1)) {
        let end = at + line.len();
        overlay.blank(at.min(rules_start)..end.min(rules_start));
        overlay.blank(at.max(rules_end)..end.max(rules_end));
        // In a set, a comma at the end of a line is between two rules.
        let comma = line.trim_end().strip_suffix(',').map(|before| at + before.len());
        let comma =
            comma.filter(|at| (rules_start..rules_end).contains(at) && rules_end < text.len());
        comma.into_iter().for_each(|at| overlay.blank(at..at + 1));
    }
    let outside = (opening..rules_start).chain(rules_end..text.len());
    let symbol = start_symbol(text, outside);
    page.tuple = Some((Span::new(start + first.len() - first.trim_start().len(), opening), symbol));
    overlay.apply(&mut page.text);
}

/// The last of the tuple's four elements, or the third if the rules come last.
fn start_symbol(text: &str, outside: impl Iterator<Item = usize>) -> Option<Name> {
    let (mut commas, mut braces) = (Vec::new(), 0_usize);
    for at in outside {
        match text.as_bytes()[at] {
            b'{' => braces += 1,
            b'}' => braces = braces.saturating_sub(1),
            b',' if braces == 0 => commas.push(at + 1),
            b')' | b'>' if braces == 0 => break,
            _ => {}
        }
    }
    let element = |&start: &usize| {
        let rest = text[start..].trim_start();
        let word = rest.split([',', ')', '>', '⟩', ' ', '\n']).next().filter(|it| is_name(it))?;
        let start = text.len() - rest.len();
        Some(Name { text: word.to_owned(), span: Span::new(start, start + word.len()) })
    };
    let last = element(commas.get(2)?).filter(|name| name.text != "P" && name.text != "R");
    last.or_else(|| element(&commas[1]).filter(|name| name.text != "P" && name.text != "R"))
}
