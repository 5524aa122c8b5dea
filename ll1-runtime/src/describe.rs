//! Puts an error into words: what was found, what could have stood there, what was left open.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::kind::{EOF, INVALID, SKIPPED};
use crate::machine::Machine;
use crate::render::escape;
use crate::span::Span;
use crate::store::RawToken;
use crate::tables::Tables;
use crate::window::{Edit, Slot, Window};

/// A message names no more than this many things that were expected.
const MAX_LISTED: usize = 8;
/// In characters.
const MAX_FOUND: usize = 32;

pub(crate) fn too_deep(span: Span) -> Error {
    Error::new(ErrorKind::TooDeep, span, String::from("the input is nested too deeply"))
}

/// `found` cannot stand after `machine` has read `prefix`. `opener` is a token left unclosed there.
pub(crate) fn unexpected(
    machine: &Machine<'_>,
    mut prefix: Vec<u16>,
    text: &str,
    found: RawToken,
    opener: Option<Span>,
) -> Error {
    let tables = machine.tables;
    let (mut expected, mut phrases) = (Vec::new(), Vec::new());
    for kind in (SKIPPED + 1..).take(tables.tokens.len() - usize::from(SKIPPED) - 1).chain([EOF]) {
        prefix.push(kind);
        if let Some(reading) = machine.read_prefix(&prefix, true) {
            expected.push(tables.token(kind).spelling.to_string());
            let label = reading.label.map(|label| tables.labels[usize::from(label)].to_string());
            let phrase = label.unwrap_or_else(|| phrase(tables, kind));
            if phrases.len() <= MAX_LISTED && !phrases.contains(&phrase) {
                phrases.push(phrase);
            }
        }
        prefix.pop();
    }

    let found_text = clip(&text[found.span().range()]);
    let (kind, what) = match opener {
        Some(opener) => {
            let opener = clip(text.get(opener.range()).unwrap_or_default());
            (ErrorKind::InvalidText, format!("an unclosed {}", quoted(&opener)))
        }
        None if found.kind == INVALID => (ErrorKind::InvalidText, quoted(&found_text)),
        None if found_text.trim().is_empty() => (ErrorKind::Unexpected, phrase(tables, found.kind)),
        None => (ErrorKind::Unexpected, quoted(&found_text)),
    };
    let message = match phrases.split_last() {
        None => format!("unexpected {what}"),
        Some((only, [])) => format!("expected {only}, found {what}"),
        Some((_, others)) if others.len() == MAX_LISTED => {
            format!("expected {} or others, found {what}", others[..MAX_LISTED - 2].join(", "))
        }
        Some((last, others)) => format!("expected {} or {last}, found {what}", others.join(", ")),
    };
    let found_text = (found.kind != EOF).then_some(found_text);
    Error { expected, found: found_text, ..Error::new(kind, found.span(), message) }
}

fn phrase(tables: &Tables<'_>, kind: u16) -> String {
    let token = tables.token(kind);
    match (token.display_name, token.literal) {
        _ if kind == EOF => String::from("end of input"),
        (Some(name), _) => name.to_string(),
        (None, Some(literal)) => quoted(literal),
        (None, None) => token.spelling.to_string(),
    }
}

fn quoted(text: &str) -> String {
    format!("`{}`", escape(text))
}

fn clip(text: &str) -> String {
    match text.char_indices().nth(MAX_FOUND) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_string(),
    }
}

#[derive(Clone, Copy)]
struct OpenBracket {
    closer: u16,
    /// `None` if recovery invented it.
    span: Option<Span>,
    depth: usize,
}

/// The brackets that are open, innermost last.
#[derive(Clone, Default)]
pub(crate) struct Brackets(Vec<OpenBracket>);

impl Brackets {
    /// Follows a token that was read by a rule with `depth` callers.
    pub(crate) fn read(&mut self, tables: &Tables<'_>, slot: &Slot, depth: usize) {
        if self.0.last().is_some_and(|open| open.closer == slot.kind) {
            self.0.pop();
        } else if let Some(closer) = tables.token(slot.kind).closer {
            let span = slot.repair.is_none().then(|| slot.real.span());
            self.0.push(OpenBracket { closer, span, depth });
        }
    }

    /// Forgets the brackets of rules with `depth` callers or more.
    pub(crate) fn unwind(&mut self, depth: usize) {
        self.0.retain(|open| open.depth < depth);
    }

    /// The bracket to blame for the error at `at`: the innermost, if the input ends, if another
    /// kind closes, or if its closer is what mends the error.
    pub(crate) fn unclosed(
        &self,
        tables: &Tables<'_>,
        window: &Window<'_>,
        at: usize,
        repair: Option<Edit>,
    ) -> Option<Span> {
        let mut brackets = self.clone();
        (0..at).for_each(|index| brackets.read(tables, window.slot(index), 0));
        let (open, found) = (brackets.0.last()?, window.kind(at));
        let closes_another =
            found != open.closer && tables.tokens.iter().any(|token| token.closer == Some(found));
        let is_blamed = match repair {
            _ if found == EOF => true,
            Some(edit) => edit.inserted == Some(open.closer),
            None => closes_another,
        };
        open.span.filter(|_| is_blamed)
    }
}
