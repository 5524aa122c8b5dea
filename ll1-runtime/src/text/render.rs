//! Shows an error under its source line.

use core::fmt;

use super::alloc::format;
use super::alloc::string::{String, ToString};
use super::error::Error;
use super::lines::bom_len;
use super::span::Span;

/// How many characters of a long line are shown on each side of the error's start.
const CONTEXT: usize = 60;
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
        let gutter = error.line().to_string().len();
        write!(f, "error: {}\n{:gutter$}--> ", escape(&error.message), "")?;
        write!(f, "{}:{}\n{:gutter$} |", escape(self.name), error.position, "")?;
        let mut marks = self.excerpt(error.span);
        let opener = error.opener.filter(|opener| opener.end <= error.span.start);
        let between = opener.and_then(|opener| self.text.get(opener.start..error.span.start));
        if let Some((opener, between)) = opener.zip(between) {
            const UNCLOSED: &str = "is never closed";
            if between.contains('\n') || between.chars().nth(CONTEXT).is_some() {
                let line = error.line().saturating_sub(between.matches('\n').count());
                self.excerpt(opener).write(f, gutter, line, &format!("this {UNCLOSED}"), '-')?;
            } else {
                // One line shows both.
                let name = show(self.text.get(opener.range()).unwrap_or_default());
                marks.opener =
                    Some((marks.indent.saturating_sub(width(&show(between))), width(&name)));
                return marks.write(
                    f,
                    gutter,
                    error.line(),
                    &format!("the `{name}` {UNCLOSED}"),
                    '^',
                );
            }
        }
        marks.write(f, gutter, error.line(), "", '^')
    }

    fn excerpt(&self, span: Span) -> Excerpt {
        // A caller may pass another text than the one that was parsed.
        let (before, after) = self.text.split_at_checked(span.start).unwrap_or_default();
        // Only so much is searched for the line's ends, or many errors in one long line would be slow.
        let before = &before[bom_len(before)..];
        let before = &before[before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at)..];
        let after =
            &after[..after.char_indices().nth(CONTEXT + 2).map_or(after.len(), |(at, _)| at)];
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();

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
