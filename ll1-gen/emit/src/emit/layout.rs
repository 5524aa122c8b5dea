//! Lays generated code out as text.

use proc_macro2::{Ident, Literal, TokenStream, TokenTree};

use crate::ordered::Set;

const WIDTH: usize = 96;
pub(super) const INDENT: &str = "    ";

/// Starts a doc comment that is printed as a plain one, for which Rust has no token.
pub(super) const WHY: &str = " @why ";

/// Formats items, with a blank line between those that take several lines.
pub(super) fn items(tokens: TokenStream) -> String {
    // Only a bug can get here, and rustc describes it better than a panic would.
    let formatted = match syn::parse2(tokens.clone()) {
        Ok(file) => prettyplease::unparse(&file),
        Err(_) => tokens.to_string(),
    };
    let mut text = String::new();
    let mut previous = "";
    for line in formatted.lines() {
        if let Some((margin, why)) = line.split_once(WHY).filter(|it| it.0.trim() == "///") {
            text.extend([&margin[..margin.len() - 1], " ", why, "\n"]);
            continue;
        }
        let (before, next) = (previous.trim_start(), line.trim_start());
        let starts = |words: &[&str]| words.iter().any(|word| next.starts_with(word));
        let has_ended = before.ends_with([';', '}']) && !before.starts_with("//");
        let is_spaced = starts(&["///", "#[", "fn ", "pub fn ", "pub(super) fn ", "impl", "mod "])
            || starts(&["const ", "type ", "pub "])
                && (before.len() < 4 || before.starts_with("use "));
        if has_ended && is_spaced {
            text.push('\n');
        }
        text.extend([line, "\n"]);
        previous = line;
    }
    text
}

/// Formatted items hold no line break inside a literal, so every line can move.
pub(super) fn indent(text: &str) -> String {
    let line = |line: &str| if line.is_empty() { "\n".into() } else { format!("{INDENT}{line}\n") };
    text.lines().map(line).collect()
}

/// A private module around `body`, which is already indented. `allowed` are lints that some
/// grammars make generated code trip.
pub(super) fn module(doc: &str, allowed: &[&str], name: &str, body: &str) -> String {
    let mut text: String = doc.lines().map(|line| format!("/// {line}\n")).collect();
    let one_line = allowed.join(", ");
    if one_line.len() > WIDTH - "#[allow()]".len() {
        text += &format!("#[allow(\n{INDENT}{}\n)]\n", allowed.join(&format!(",\n{INDENT}")));
    } else {
        text += &format!("#[allow({one_line})]\n");
    }
    text + &format!("mod {name} {{\n{body}}}\n")
}

/// List items with their commas, as many to a line as fit.
pub(super) fn fill(depth: usize, items: impl IntoIterator<Item = String>) -> String {
    let margin = INDENT.repeat(depth);
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() + 2 <= WIDTH) {
            Some(line) => line.extend([" ", &item, ","]),
            None => lines.push(format!("{margin}{item},")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

/// Every identifier in `tokens` that does not come after `::` or `.`.
pub(super) fn free_names(tokens: TokenStream) -> Set<String> {
    let mut names = Set::new();
    let mut pending = vec![tokens];
    while let Some(stream) = pending.pop() {
        let mut punctuation = String::new();
        for tree in stream {
            match &tree {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(name) if !punctuation.ends_with("::") && punctuation != "." => {
                    names.insert(name.to_string());
                }
                TokenTree::Punct(punct) => {
                    punctuation.push(punct.as_char());
                    continue;
                }
                _ => {}
            }
            punctuation.clear();
        }
    }
    names
}

/// Those of `candidates` that are among `used`, so that no import goes unused.
pub(super) fn imports(candidates: &[&str], used: &Set<String>) -> Vec<Ident> {
    candidates
        .iter()
        .filter(|name| used.contains(**name))
        .map(|name| super::identifier::ident(name))
        .collect()
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
