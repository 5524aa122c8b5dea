//! Reads and adjusts the author's Rust, which is kept as text so that its layout and comments survive.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::grammar::Rust;
use crate::ordered::{Set, Sort};

/// Every run of identifier characters, in strings and comments too.
pub(super) fn words<'a>(texts: impl Iterator<Item = &'a Rust>) -> Set<String> {
    let words = texts.flat_map(|rust| rust.text.split(|it| !unicode_ident::is_xid_continue(it)));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// The text as tokens, moved into the nested module. The reader has already checked it.
pub(super) fn tokens(text: &str) -> TokenStream {
    one_level_down(text).parse().unwrap_or_default()
}

/// Calls `visit` with each token, the one before it and the one after it.
fn scan(text: &str, mut visit: impl FnMut(Option<&TokenTree>, &TokenTree, Option<&TokenTree>)) {
    let mut pending: Vec<TokenStream> = text.parse().into_iter().collect();
    while let Some(stream) = pending.pop() {
        let trees: Vec<TokenTree> = stream.into_iter().collect();
        for (index, tree) in trees.iter().enumerate() {
            visit(index.checked_sub(1).map(|before| &trees[before]), tree, trees.get(index + 1));
            if let TokenTree::Group(group) = tree {
                pending.push(group.stream());
            }
        }
    }
}

fn is_mark(tree: Option<&TokenTree>, mark: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

/// The names that are called, or that stand alone as an argument, as in `.map(number)`.
pub(super) fn called_functions(text: &str) -> Vec<String> {
    let mut called = Vec::new();
    scan(text, |before, tree, after| {
        let is_called =
            matches!(after, Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis);
        let is_last_argument = after.is_none() && (before.is_none() || is_mark(before, ','));
        if matches!(tree, TokenTree::Ident(_))
            && (is_called || is_last_argument)
            && !is_mark(before, '.')
        {
            called.push(tree.to_string());
        }
    });
    called
}

/// The author's paths start at the generated module, but the code stands in a module inside it.
pub(super) fn one_level_down(text: &str) -> String {
    let mut edits: Vec<(Range<usize>, &str)> = Vec::new();
    scan(text, |_, tree, after| {
        let range = tree.span().byte_range();
        let starts_path = || is_mark(after, ':') && !text[..range.start].trim_end().ends_with("::");
        match text.get(range.clone()) {
            Some("super") if starts_path() => edits.push((range, "super::super")),
            Some("self") if starts_path() && text[range.end..].trim_start().starts_with("::") => {
                edits.push((range, "super"));
            }
            _ => {}
        }
    });
    edits.order_by_key(|edit| edit.0.start);
    let (mut moved, mut copied) = (String::new(), 0);
    for (range, replacement) in edits {
        moved.extend([&text[copied..range.start], replacement]);
        copied = range.end;
    }
    moved + &text[copied..]
}

/// The offsets of the line breaks that are inside a literal, where nothing may be added.
pub(super) fn breaks_in_literals(text: &str) -> Set<usize> {
    let mut breaks = Set::new();
    scan(text, |_, tree, _| {
        let range = tree.span().byte_range();
        if let (TokenTree::Literal(_), Some(literal)) = (tree, text.get(range.clone())) {
            breaks.extend(literal.match_indices('\n').map(|found| range.start + found.0));
        }
    });
    breaks
}
