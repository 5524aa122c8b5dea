//! Puts an error into words: what was found, and what could have stood there.

use core::cmp::Reverse;

use super::alloc::format;
use super::alloc::string::{String, ToString};
use super::alloc::vec::Vec;
use super::lex::kind::{EOF, INVALID};
use super::lex::token::Sight;
use super::lex::tokens::is_in_word;
use super::tables::code::Tables;
use super::tables::machine::Machine;
use super::tables::reading::Passage;
use super::text::error::{Error, ErrorKind};
use super::text::render::{clip, quoted};
use super::text::span::Span;
use super::window::Window;

/// A message names no more than this many things that were expected.
const MAX_LISTED: usize = 8;
/// More infix operators than this are called "an operator".
const MAX_OPERATORS: usize = 4;

const MISALIGNED: &str = "the indentation of this line matches that of no open block";

pub(crate) fn too_deep(span: Span) -> Error {
    Error::new(ErrorKind::TooDeep, span, String::from("the input is nested too deeply"))
}

pub(crate) fn too_ambiguous(span: Span) -> Error {
    let message = "the input can be read in too many ways up to here: the parser gave up";
    Error::new(ErrorKind::TooAmbiguous, span, String::from(message))
}

/// The token at `at` cannot stand after `machine` has read `prefix`. `opener` is a token left
/// unclosed there.
pub(crate) fn unexpected(
    machine: &Machine<'_>,
    prefix: Vec<Sight>,
    window: &Window<'_>,
    at: usize,
    opener: Option<Span>,
) -> Error {
    let (tables, text, slot) = (machine.tables, window.lexing.text, window.as_written(at));
    let (found, expected) = (slot.real, machine.prober().next_tokens(&prefix, slot.sight.gap));

    let found_text = clip(&text[found.span().range()]);
    let (kind, mut what) = match opener {
        Some(opener) => {
            let opener = text.get(opener.range()).unwrap_or_default();
            (ErrorKind::InvalidText, format!("an unclosed {}", quoted(opener)))
        }
        None if found_text.trim().is_empty() && found_text.contains(['\n', '\r']) => {
            let kind =
                if found.kind == INVALID { ErrorKind::InvalidText } else { ErrorKind::Unexpected };
            (kind, String::from("end of line"))
        }
        None if found.kind == INVALID => (ErrorKind::InvalidText, quoted(whole_word(window, at))),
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

/// The bad text at `at`, with a keyword that it has run into: `truer` lexes as `true` and `r`.
fn whole_word<'a>(window: &Window<'a>, at: usize) -> &'a str {
    let (text, previous, own) =
        (window.lexing.text, window.previous(at), window.slot(at).real.span());
    let (before, bad) = (&text[previous.range()], &text[own.range()]);
    let is_word =
        before.len() > 1 && before.chars().all(char::is_alphabetic) && bad.starts_with(is_in_word);
    if is_word && previous.end == own.start { &text[previous.join(own).range()] } else { bad }
}

/// Says what is wrong inside the bad string at `at`, if the string itself could stand there.
pub(crate) fn point_at_flaw(error: &mut Error, window: &Window<'_>, at: usize) {
    let string = window.text(at);
    let mended = window.lexing.mend_string(window.mode(at), string);
    let spelling = |kind: u16| window.lexing.kinds[usize::from(kind)].spelling;
    let wanted = mended.filter(|it| error.expected.iter().any(|name| name == spelling(it.kind)));
    let Some(flaw) = wanted.and_then(|it| it.flaw) else { return };
    let Some(bad) = string.get(flaw.range()) else { return };
    let what = if bad.starts_with('\\') { "escape" } else { "character" };
    error.message = format!("invalid {what} {} in a string", quoted(bad));
    error.flaw = Some((flaw.start as u32, flaw.end as u32));
}

/// The words for a word that was meant to be this keyword.
pub(crate) fn misspelt(tables: &Tables<'_>, word: &str, keyword: u16) -> String {
    format!(
        "expected {}, found {}",
        quoted(tables.token(keyword).literal.unwrap_or_default()),
        quoted(word)
    )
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
fn phrases(tables: &Tables<'_>, expected: &[(u16, Passage)]) -> Vec<String> {
    let folds_operators = expected.iter().filter(|it| it.1.last.is_infix).count() > MAX_OPERATORS;
    let mut phrases: Vec<(_, _, String)> = Vec::new();
    for (place, (kind, Passage { last: shift, .. })) in expected.iter().enumerate() {
        let phrase = match shift.label {
            Some((label, _)) => tables.labels[usize::from(label)].to_string(),
            None if shift.is_infix && folds_operators => String::from("an operator"),
            None => phrase(tables, *kind),
        };
        let place = (*kind == EOF, shift.is_infix && folds_operators, place);
        let is_closer = tables.is_closer(*kind);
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
