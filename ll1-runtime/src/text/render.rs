//! Shows an error under its source line.

use core::fmt;

use super::alloc::format;
use super::alloc::string::{String, ToString};
use super::error::Error;
use super::lines::{Position, bom_len, line_ends, position};
use super::repair::Repair;
use super::span::Span;

/// How many characters of a long line are shown on each side of the error's start.
const CONTEXT: usize = 60;
/// How many characters of a text are quoted.
const MAX_QUOTED: usize = 32;
const BREAKS: [char; 2] = ['\n', '\r'];
const TAB: &str = "    ";

pub(crate) struct Rendered<'a> {
    pub(crate) errors: &'a [Error],
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
}

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.errors.iter().enumerate() {
            if index > 0 {
                f.write_str("\n\n")?;
            }
            self.error(f, error)?;
        }
        Ok(())
    }
}

impl Rendered<'_> {
    fn error(&self, f: &mut fmt::Formatter<'_>, error: &Error) -> fmt::Result {
        let (span, position) = self.place(error);
        let gutter = position.line.to_string().len();
        write!(f, "error: {}\n{:gutter$}--> ", escape(&error.message), "")?;
        write!(f, "{}:{position}\n{:gutter$} |", escape(self.name), "")?;
        let (mut marks, mut note) = (self.excerpt(span), String::new());
        let opener = error.opener.filter(|opener| opener.end <= span.start);
        let between = opener.and_then(|opener| self.text.get(opener.start..span.start));
        if let Some((opener, between)) = opener.zip(between) {
            let breaks = line_ends(between.as_bytes());
            if breaks > 0 || between.chars().nth(CONTEXT).is_some() {
                let line = position.line.saturating_sub(breaks);
                self.excerpt(opener).write(f, gutter, line, "this is never closed", '-')?;
            } else {
                // One line shows both.
                let name = show(self.text.get(opener.range()).unwrap_or_default());
                marks.opener =
                    Some((marks.indent.saturating_sub(width(&show(between))), width(&name)));
                note = format!("the `{name}` is never closed");
            }
        }
        marks.write(f, gutter, position.line, &note, '^')?;
        match error.repair().and_then(|repair| self.help(error, repair)) {
            Some(help) => write!(f, "\n{:gutter$} = help: {help}", ""),
            None => Ok(()),
        }
    }

    /// What the caret marks. At the end of input that is the place after the last text.
    fn place(&self, error: &Error) -> (Span, Position) {
        let Error { span, position: own, flaw, .. } = *error;
        let (before, after) = self.text.split_at_checked(span.start).unwrap_or_default();
        if let Some((start, end)) = flaw.map(|it| (it.0 as usize, it.1 as usize)) {
            let inner = position(after, start);
            let column = if inner.line == 1 { own.column + inner.column - 1 } else { inner.column };
            let span = Span::new(span.start + start, span.start + end);
            return (span, Position::new(own.line + inner.line - 1, column));
        }
        let last = before.trim_end().len();
        match span.is_empty() && after.is_empty() && before[last..].contains(BREAKS) {
            true => (Span::new(last, last), position(self.text, last)),
            false => (span, own),
        }
    }

    fn help(&self, error: &Error, repair: &Repair) -> Option<String> {
        let Repair { span, position, .. } = *repair;
        let (old, new) = (self.text.get(span.range())?, repair.text.trim_matches([' ', '\t']));
        let is_own_line = new.starts_with(BREAKS) && !new.trim().is_empty();
        let new = if new.trim().is_empty() { new } else { new.trim() };
        let action = match (old.is_empty(), new.is_empty()) {
            (true, _) => format!("insert {}", quoted(new)),
            (_, true) => format!("remove {}", quoted(old.trim_end_matches([' ', '\t']))),
            _ => format!("replace {} with {}", quoted(old), quoted(new)),
        };
        let to_error = self.text.get(span.start..error.span.start);
        let place = match to_error {
            _ if is_own_line => format!(" after line {}", position.line),
            _ if position.line == error.line()
                && to_error.is_none_or(|it| it.trim().is_empty()) =>
            {
                String::new()
            }
            _ if old.is_empty() && self.text[span.end..].starts_with(BREAKS) => {
                format!(" at the end of line {}", position.line)
            }
            _ => format!(" at {position}"),
        };
        Some(action + &place)
    }

    fn excerpt(&self, span: Span) -> Excerpt {
        // A caller may pass another text than the one that was parsed.
        let (before, after) = self.text.split_at_checked(span.start).unwrap_or_default();
        // Only so much is searched for the line's ends, or many errors in one long line would be slow.
        let before = &before[bom_len(before)..];
        let before = &before[before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at)..];
        let after =
            &after[..after.char_indices().nth(CONTEXT + 2).map_or(after.len(), |(at, _)| at)];
        let before = before.rsplit(BREAKS).next().unwrap_or_default();
        let after = after.split(BREAKS).next().unwrap_or_default();

        let from = before.char_indices().rev().nth(CONTEXT - 1).map_or(0, |(at, _)| at);
        let to = after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at);
        let left = String::from(if from > 0 { "..." } else { "" }) + &show(&before[from..]);
        let right = show(&after[..to]) + if to < after.len() { "..." } else { "" };
        let marked = show(after.get(..span.len().min(to)).unwrap_or_default());
        Excerpt {
            indent: width(&left),
            marked: width(&marked).max(1),
            opener: None,
            source: left + &right,
        }
    }
}

/// A source line as it is shown, with places in it counted in terminal cells.
struct Excerpt {
    source: String,
    indent: usize,
    marked: usize,
    /// The indent and the width of an opener earlier on the line.
    opener: Option<(usize, usize)>,
}

impl Excerpt {
    fn write(
        &self,
        f: &mut fmt::Formatter<'_>,
        gutter: usize,
        line: usize,
        note: &str,
        marker: char,
    ) -> fmt::Result {
        let (indent, cells) = self.opener.unwrap_or_default();
        let mut marks = " ".repeat(indent) + &"-".repeat(cells);
        marks += &" ".repeat(self.indent.saturating_sub(marks.len()));
        marks.extend(core::iter::repeat_n(marker, self.marked));
        let source = format!("{line:>gutter$} | {}", self.source);
        let marks = format!("{:gutter$} | {marks} {note}", "");
        write!(f, "\n{}\n{}", source.trim_end(), marks.trim_end())
    }
}

/// In backticks, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", escape(&clip(text)))
}

pub(crate) fn clip(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_string(),
    }
}

fn show(source: &str) -> String {
    escape(&source.replace('\t', TAB))
}

/// Spells out whatever could steer a terminal or hide from the reader.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        let hides = matches!(
            character,
            '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}'
        );
        if hides || character.is_control() {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Terminal cells, by the main blocks of combining and of wide characters.
fn width(text: &str) -> usize {
    let cells = |character| match u32::from(character) {
        0x300..=0x36F | 0x1AB0..=0x1AFF | 0x1DC0..=0x1DFF | 0x200C..=0x200D => 0,
        0x20D0..=0x20FF | 0x3099..=0x309A | 0xFE00..=0xFE0F | 0xFE20..=0xFE2F => 0,
        0x1100..=0x115F | 0x2E80..=0x303E | 0x3041..=0xA4CF | 0xAC00..=0xD7A3 => 2,
        0xF900..=0xFAFF | 0xFE30..=0xFE6F | 0xFF01..=0xFF60 | 0xFFE0..=0xFFE6 => 2,
        0x1F300..=0x1F64F | 0x1F680..=0x1F6FF | 0x1F900..=0x1FAFF | 0x20000..=0x3FFFD => 2,
        _ => 1,
    };
    text.chars().map(cells).sum()
}
