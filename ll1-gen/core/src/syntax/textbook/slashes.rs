//! Tells a `/` between alternatives from one that divides.

use super::Messages;
use super::layout::RawRule;
use super::scan::{Kind, Piece};
use super::symbols::{is_capital_name, is_empty_word};
use crate::diagnostic::Span;
use crate::ordered::Set;

/// In a file without a bar, makes each slash one if the rules make no sense otherwise.
pub(super) fn read(rules: &mut [RawRule], messages: &mut Messages) {
    let pieces = || rules.iter().flat_map(|rule| &rule.pieces);
    let Some(first) = pieces().find(|piece| has_slash(piece)) else { return };
    if pieces().any(|piece| piece.kind == Kind::Bar) {
        return;
    }
    let span = first.span;
    let split: Vec<Vec<Piece>> =
        rules.iter().map(|rule| rule.pieces.iter().flat_map(cut).collect()).collect();
    let heads: Vec<&str> = rules.iter().map(|rule| rule.head.text.as_str()).collect();
    let has_no_choice = heads.iter().collect::<Set<_>>().len() == heads.len();

    let is_beside_empty = split.iter().flat_map(|pieces| pieces.windows(2)).any(|pair| {
        pair.iter().any(|it| it.kind == Kind::Bar)
            && pair.iter().any(|it| it.kind == Kind::Word && is_empty_word(&it.text))
    });
    // With no choice, a rule that uses itself never ends. And `aS` is not written for a terminal.
    let is_senseless = |(&head, pieces): (&&str, &Vec<Piece>)| {
        pieces.iter().any(|piece| {
            let is_word = matches!(piece.kind, Kind::Word | Kind::Angled);
            let is_glued = |name: &&str| {
                is_capital_name(name) && piece.text.contains(name) && piece.text.len() <= 5
            };
            is_word
                && (piece.text == head
                    || !heads.contains(&&*piece.text) && heads.iter().any(is_glued))
        })
    };
    if is_beside_empty || has_no_choice && heads.iter().zip(&split).any(is_senseless) {
        messages.note(
            span,
            "read `/` as the bar between alternatives",
            "for a terminal, write \"/\"",
        );
        rules.iter_mut().zip(split).for_each(|(rule, pieces)| rule.pieces = pieces);
    } else if has_no_choice {
        let help = "alternatives are separated by `|`; for a terminal, write \"/\"";
        messages.note(span, "read `/` as a terminal", help);
    }
}

fn has_slash(piece: &Piece) -> bool {
    piece.kind == Kind::Word && piece.text.contains('/')
}

/// A word as its parts, with a bar for each slash.
fn cut(piece: &Piece) -> Vec<Piece> {
    if !has_slash(piece) {
        return vec![piece.clone()];
    }
    // A curly prime is longer in the source than in the text; then the parts share one span.
    let is_verbatim = piece.span.len() == piece.text.len();
    let (mut parts, mut start) = (Vec::new(), piece.span.start);
    for (index, word) in piece.text.split('/').enumerate() {
        for (kind, text) in [(Kind::Bar, if index > 0 { "|" } else { "" }), (Kind::Word, word)] {
            let span = if is_verbatim { Span::new(start, start + text.len()) } else { piece.span };
            parts.extend((!text.is_empty()).then(|| Piece { kind, text: text.to_owned(), span }));
            start += text.len();
        }
    }
    parts
}
