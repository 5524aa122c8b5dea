//! Writes an edit of tokens as an edit of text, with the white space that a person would give it.

use super::alloc::string::{String, ToString};
use super::blocks::Blocks;
use super::edit::Edit;
use super::lex::allowed::Allowed;
use super::lex::source::Cursor;
use super::lex::tokens::is_in_word;
use super::slot::Slot;
use super::tables::code::Tables;
use super::text::lines::{is_break, line_end};
use super::text::repair::Repair;
use super::text::span::Span;
use super::window::Window;

/// Among other tokens, a pattern is spelled by the first of these that it matches.
const PLACEHOLDERS: [&str; 6] = ["x", "X", "0", "\"\"", "''", "\n"];
/// How many lines are read to find the indentation at which a block ends.
const MAX_LINES: usize = 4096;

pub(crate) struct Speller<'a, 'w> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) window: &'a Window<'w>,
    pub(crate) edit: &'a Edit,
}

impl Speller<'_, '_> {
    /// `None` if a token has no text of its own, or would run into its neighbour. `blocks` are those
    /// that are open before the edit.
    pub(crate) fn repair(&self, blocks: &Blocks) -> Option<Repair> {
        let (Self { window, edit, .. }, text) = (self, self.window.lexing.text);
        let (span, previous) = (self.span()?, window.previous(edit.at));
        let gap = Span::new(previous.end, window.slot(edit.at).real.span().start);
        let own_line = self.own_line(blocks, gap);
        let mut cursor = window.cursor(edit.at).unwrap_or_default();
        cursor.state.mode = window.mode(edit.at);
        // What the new text comes right after may be a comment.
        let before = window.skipped_in(gap).iter().map(|token| token.span()).chain([previous]);
        let before = before.filter(|it| it.end == span.start && own_line.is_none());
        let mut before = before.map(|it| &text[it.range()]).filter(|it| !it.trim().is_empty());
        let mut last = String::from(before.next().unwrap_or_default());
        let (mut new, mut mode) = (String::new(), window.mode(edit.at.saturating_sub(1)));
        for (index, &kind) in edit.inserted.iter().enumerate() {
            let is_replacement = index == 0 && edit.removed > 0;
            let word =
                self.word(kind, cursor.state.mode, is_replacement.then(|| &text[span.range()]))?;
            new += self.space(mode, cursor, &last, &word, !is_replacement)?;
            new += &word;
            (last, mode) = (word, cursor.state.mode);
            window.lexing.source.borrow_mut().pass(&mut cursor, kind);
        }
        if let Some((offset, start)) = own_line {
            return Some(Repair::new(Span::new(offset, offset), start + &new));
        }
        let next = window.slot(edit.at + edit.removed).real.span();
        if next.start == span.end && edit.cut.is_none() {
            new += self.space(mode, cursor, &last, &text[next.range()], false)?;
        }
        if new.ends_with('\n') && next.start == span.end {
            new += margin(text, span.end);
        }
        let is_string = edit.cut.is_some() || new.ends_with(['"', '\'']);
        (new != text[span.range()]).then(|| narrowed(text, span, &new, is_string))
    }

    /// The text that the edit takes out, or the place at which it puts some in.
    fn span(&self) -> Option<Span> {
        let (Self { window, edit, .. }, text) = (self, self.window.lexing.text);
        let (previous, first) = (window.previous(edit.at), window.slot(edit.at));
        let Span { start, end } = first.real.span();
        let removed = window.slots(edit.at..edit.at + edit.removed);
        let Some(last) = removed.last() else {
            let is_after_break = text[previous.range()].bytes().next_back().is_some_and(is_break);
            let at = if previous.is_empty() || is_after_break { start } else { previous.end };
            let is_before_indent = is_after_break && start == end && end < text.len();
            return (!is_before_indent).then_some(Span::new(at, at));
        };
        let has_no_text = |slot: &Slot| {
            slot.real.span().is_empty() || window.lexing.source.borrow().is_layout(slot.real.kind)
        };
        // Text that an opener has swallowed is not to be thrown away.
        let is_string =
            edit.inserted.first().is_some_and(|&it| self.tables.token(it).literal.is_none());
        let swallows = edit.cut.is_some() || removed.iter().any(|slot| slot.unclosed().is_some());
        if removed.iter().any(has_no_text) || swallows && !is_string {
            return None;
        }
        let end = edit.cut.unwrap_or(last.real.end) as usize;
        // The rest of a line keeps its indentation.
        let next = window.slot(edit.at + edit.removed).real.span().start;
        let moves_up = edit.inserted.is_empty() && first.indent().is_some();
        let are_blanks = || text[end..next].bytes().all(|byte| matches!(byte, b' ' | b'\t'));
        Some(Span::new(start, if moves_up && are_blanks() { next } else { end }))
    }

    /// The text of a token. `old` is what it replaces.
    fn word(&self, kind: u16, mode: u16, old: Option<&str>) -> Option<String> {
        let lexing = &self.window.lexing;
        let is_it = |text: &&str| lexing.kind_of(mode, text) == Some(kind);
        if let Some(literal) = self.tables.token(kind).literal {
            // A keyword of any case keeps that of its misspelling.
            let is_upper = old.is_some_and(|old| !old.bytes().any(|it| it.is_ascii_lowercase()));
            let cased =
                if is_upper { literal.to_ascii_uppercase() } else { literal.to_ascii_lowercase() };
            return Some(if old.is_some() && is_it(&&*cased) {
                cased
            } else {
                literal.to_string()
            });
        }
        let mended = old.and_then(|old| lexing.mend_string(mode, old)).filter(|it| it.kind == kind);
        let placeholder =
            PLACEHOLDERS.into_iter().find(is_it).filter(|_| self.edit.inserted.len() > 1);
        let plain = if old.is_some() {
            old.filter(is_it).filter(|_| self.edit.cut.is_some())
        } else {
            placeholder
        };
        let has_crlf = || lexing.text[line_end(lexing.text, 0)..].starts_with("\r\n");
        let plain = plain.map(|it| if it == "\n" && has_crlf() { "\r\n" } else { it });
        mended.map(|it| it.text).or(plain.map(String::from))
    }

    /// What has to, or for looks should, stand between two tokens. `left` was lexed in `mode`, and
    /// the lexer is then at `cursor`.
    fn space(
        &self,
        mode: u16,
        cursor: Cursor,
        left: &str,
        right: &str,
        for_looks: bool,
    ) -> Option<&str> {
        if left.is_empty() || right.is_empty() {
            return Some("");
        }
        let source = self.window.lexing.source.borrow();
        let end = |text: &str| source.scan_other(mode, text, Allowed::NONE).found();
        let blank = source.scan_other(cursor.state.mode, " ", Allowed::NONE).token;
        let blank = Some(self.tables.token(blank)).filter(|info| info.skip);
        let is_free = blank.is_some_and(|info| info.gap == 0 && !info.is_steered);
        let are_words = left.ends_with(is_in_word) && right.starts_with(is_in_word);
        if end(&[left, right].concat()).is_some_and(|end| end > left.len()) {
            return blank.filter(|_| end(&[left, " "].concat()) == Some(left.len())).map(|_| " ");
        }
        let is_tight = left.ends_with(['(', '[', '.'])
            || right.starts_with([',', ';', ':', '.', '(', ')', ']', '}', '\r', '\n']);
        Some(if is_free && (are_words || for_looks && !is_tight) { " " } else { "" })
    }

    /// A closer or an opener of several lines gets a line of its own in `gap`. Gives where that goes,
    /// and its line break and indentation.
    fn own_line(&self, blocks: &Blocks, gap: Span) -> Option<(usize, String)> {
        let (Self { tables, window, edit }, text) = (self, self.window.lexing.text);
        let first = edit.inserted.get(..1).filter(|_| edit.removed == 0)?;
        text.get(gap.range())?.bytes().any(is_break).then_some(())?;
        let whole = blocks.effect(tables, &edit.inserted);
        let starts_with_word =
            tables.token(first[0]).literal.is_none_or(|it| it.starts_with(is_in_word));
        let body = margin(text, gap.end).len();
        let (indent, least) = if blocks.effect(tables, first).closed > 0 {
            let opener = blocks.innermost()?.opener;
            let spans_lines = text.get(opener.end..gap.start)?.bytes().any(is_break);
            (spans_lines.then(|| margin(text, opener.start))?, 0)
        } else if whole.opened > 0 && whole.closed == 0 && starts_with_word {
            let lines = text[gap.end..].split(['\n', '\r']).skip(1).take(MAX_LINES);
            let mut margins = lines.filter(|it| !it.trim().is_empty()).map(|it| margin(it, 0));
            (margins.find(|it| it.len() < body)?, body)
        } else {
            return None;
        };
        let blanks = window.skipped_in(gap).iter().map(|token| token.span());
        let blanks = blanks.filter(|span| text[span.range()].trim().is_empty());
        let mut breaks = blanks
            .flat_map(Span::range)
            .filter(|&at| is_break(text.as_bytes()[at]) && !text[..at].ends_with('\r'));
        breaks.find_map(|at| {
            let next = at + if text[at..].starts_with("\r\n") { 2 } else { 1 };
            let line = &text[next..line_end(text, next)];
            let fits = least == 0 || !line.trim().is_empty() && margin(line, 0).len() >= least;
            fits.then(|| (at, [&text[at..next], indent].concat()))
        })
    }
}

/// The white space that starts the line of `offset`.
fn margin(text: &str, offset: usize) -> &str {
    let start =
        text.as_bytes()[..offset].iter().rposition(|&it| is_break(it)).map_or(0, |at| at + 1);
    let line = &text[start..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// `new` in place of `span`. Inside a string, what stays at either end is left out of the repair.
fn narrowed(text: &str, span: Span, new: &str, is_string: bool) -> Repair {
    let old = &text[span.range()];
    let same = |pair: &(char, char)| is_string && pair.0 == pair.1;
    let head: usize = old.chars().zip(new.chars()).take_while(same).map(|it| it.0.len_utf8()).sum();
    let ends = old[head..].chars().rev().zip(new[head..].chars().rev());
    let tail: usize = ends.take_while(same).map(|it| it.0.len_utf8()).sum();
    Repair::new(
        Span::new(span.start + head, span.end - tail),
        new[head..new.len() - tail].to_string(),
    )
}
