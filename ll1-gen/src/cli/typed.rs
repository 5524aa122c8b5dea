//! Takes the input of an exercise as it was meant: with an end marker, or with `*` typed for `∗`.

use super::io;
use crate::grammar::{Form, Grammar};
use crate::syntax::typed_twin;

const END_MARKERS: [char; 4] = ['$', '#', '⊣', '⊥'];

/// The input in the grammar's own characters. A note says what was changed.
pub(super) fn input(grammar: &Grammar, text: &str) -> String {
    if grammar.form != Form::Textbook {
        return text.to_owned();
    }
    let literals = grammar.tokens.iter().filter_map(|token| token.literal());
    let known: Vec<char> = literals.flat_map(|literal| literal.text.chars()).collect();
    let mut text = text.to_owned();
    if let Some(marker) = text
        .trim_end()
        .chars()
        .next_back()
        .filter(|it| END_MARKERS.contains(it) && !known.contains(it))
    {
        text.truncate(text.trim_end().len() - marker.len_utf8());
        io::message(&format!("note: read the `{marker}` at the end of the input as its end\n"));
    }
    let mut strangers: Vec<char> =
        text.chars().filter(|it| !it.is_whitespace() && !known.contains(it)).collect();
    strangers.sort_unstable();
    strangers.dedup();
    for typed in strangers {
        let plain = |character| typed_twin(character).unwrap_or(character);
        if let Some(&twin) = known.iter().find(|&&it| plain(it) == plain(typed)) {
            text = text.replace(typed, twin.encode_utf8(&mut [0; 4]));
            io::message(&format!("note: read `{typed}` in the input as the grammar's `{twin}`\n"));
        }
    }
    text
}
