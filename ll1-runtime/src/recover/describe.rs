//! Puts an error into words: what was found, and what could have stood there.

use core::cmp::Reverse;

use super::alloc::format;
use super::alloc::string::{String, ToString};
use super::alloc::vec::Vec;
use super::lex::kind::{EOF, INVALID};
use super::lex::token::Sight;
use super::tables::code::Tables;
use super::tables::machine::Machine;
use super::tables::reading::LastShift;
use super::text::error::{Error, ErrorKind};
use super::text::render::escape;
use super::text::span::Span;
use super::window::Slot;

/// A message names no more than this many things that were expected.
const MAX_LISTED: usize = 8;
/// More infix operators than this are called "an operator".
const MAX_OPERATORS: usize = 4;
/// In characters.
const MAX_FOUND: usize = 32;

const MISALIGNED: &str = "the indentation of this line matches that of no open block";

pub(crate) fn too_deep(span: Span) -> Error {
    Error::new(ErrorKind::TooDeep, span, String::from("the input is nested too deeply"))
}

pub(crate) fn too_ambiguous(span: Span) -> Error {
    let message = "the input can be read in too many ways up to here: the parser gave up";
    Error::new(ErrorKind::TooAmbiguous, span, String::from(message))
}

/// `slot` cannot stand after `machine` has read `prefix`. `opener` is a token left unclosed there.
pub(crate) fn unexpected(
    machine: &Machine<'_>,
    mut prefix: Vec<Sight>,
    text: &str,
    slot: &Slot,
    opener: Option<Span>,
) -> Error {
    let (tables, found) = (machine.tables, slot.real);
    let (mut expected, mut prober) = (Vec::new(), machine.prober());
    for kind in tables.declared_tokens().chain([EOF]) {
        prefix.push(Sight::after(slot.sight.gap, kind));
        expected.extend(prober.read_prefix(&prefix, true).map(|reading| (kind, reading.last)));
        prefix.pop();
    }

    let found_text = clip(&text[found.span().range()]);
    let (kind, mut what) = match opener {
        Some(opener) => {
            let opener = clip(text.get(opener.range()).unwrap_or_default());
            (ErrorKind::InvalidText, format!("an unclosed {}", quoted(&opener)))
        }
        None if found.kind == INVALID => (ErrorKind::InvalidText, quoted(&found_text)),
        None if found_text.trim().is_empty() && found_text.contains('\n') => {
            (ErrorKind::Unexpected, String::from("end of line"))
        }
        None if found_text.trim().is_empty() => (ErrorKind::Unexpected, phrase(tables, found.kind)),
        None => (ErrorKind::Unexpected, quoted(&found_text)),
    };
    let mut phrases = phrases(tables, &expected);
    match gap_at_fault(machine, prefix, slot.sight) {
        Some(skipped) if slot.sight.gap & tables.token(skipped).gap == 0 => {
            phrases.push(phrase(tables, skipped));
        }
        Some(skipped) => what = format!("{what} after {}", phrase(tables, skipped)),
        None => {}
    }
    let message = match phrases.split_last() {
        None => format!("unexpected {what}"),
        Some((only, [])) => format!("expected {only}, found {what}"),
        Some((last, others)) => format!("expected {} or {last}, found {what}", others.join(", ")),
    };
    // Only a layout makes an invalid token of no text.
    let is_misaligned = machine.places.is_some() && found.kind == INVALID && found_text.is_empty();
    let message = if is_misaligned { String::from(MISALIGNED) } else { message };
    let expected = expected.iter().map(|it| tables.token(it.0).spelling.to_string()).collect();
    let found_text = (found.kind != EOF).then_some(found_text);
    Error { expected, found: found_text, ..Error::new(kind, found.span(), message) }
}

/// A skipped token whose presence before `found`, or whose absence, is all that a guard minds.
fn gap_at_fault(machine: &Machine<'_>, mut prefix: Vec<Sight>, found: Sight) -> Option<u16> {
    let tables = machine.tables;
    tables.declared_tokens().filter(|&kind| tables.token(kind).gap != 0).find(|&kind| {
        prefix.push(Sight { gap: found.gap ^ tables.token(kind).gap, ..found });
        let fits = machine.read_prefix(&prefix, false).is_some();
        prefix.pop();
        fits
    })
}

/// The expected tokens in few words. If there are still too many, those are kept that the outer
/// rules wait for: a closer says more than all the ways in which an expression could go on.
fn phrases(tables: &Tables<'_>, expected: &[(u16, LastShift)]) -> Vec<String> {
    let folds_operators = expected.iter().filter(|it| it.1.is_infix).count() > MAX_OPERATORS;
    let mut phrases: Vec<(_, _, String)> = Vec::new();
    for (place, (kind, shift)) in expected.iter().enumerate() {
        let phrase = match shift.label {
            Some((label, _)) => tables.labels[usize::from(label)].to_string(),
            None if shift.is_infix && folds_operators => String::from("an operator"),
            None => phrase(tables, *kind),
        };
        let place = (*kind == EOF, shift.is_infix && folds_operators, place);
        let is_closer = tables.tokens.iter().any(|token| token.closer == Some(*kind));
        if phrases.iter().all(|known| known.2 != phrase) {
            let rank = Reverse((is_closer, shift.closed));
            insert_in_order(&mut phrases, (rank, place, phrase));
        }
    }
    let more = (phrases.len() > MAX_LISTED).then(|| {
        let cut = phrases.drain(MAX_LISTED - 2..).count();
        format!("one of {cut} others")
    });
    let mut listed = Vec::new();
    phrases
        .into_iter()
        .for_each(|(_, place, phrase)| insert_in_order(&mut listed, (place, phrase)));
    listed.into_iter().map(|phrase| phrase.1).chain(more).collect()
}

/// For short lists. Each use of the standard sort adds several KiB to every parser.
fn insert_in_order<T: Ord>(list: &mut Vec<T>, item: T) {
    list.insert(list.partition_point(|other| *other < item), item);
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
