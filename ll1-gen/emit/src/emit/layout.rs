//! Lays generated code out as text.

use proc_macro2::{Delimiter, Ident, Literal, TokenStream, TokenTree};
use quote::quote;

use crate::ordered::Set;

const WIDTH: usize = 96;
pub(super) const INDENT: &str = "    ";

/// Starts a doc comment that is printed as a plain one, for which Rust has no token.
pub(super) const WHY: &str = " @why ";

/// Starts a string that stands for code which is filled into lines.
const DENSE: &str = "\"@dense\\0";
/// More items than this are filled into lines. The formatter would give each a line of its own.
const MAX_SPARSE: usize = 8;

/// The items of a list with `,` between them, or those of a pattern with `|`.
pub(super) fn joined(items: Vec<TokenStream>, separator: char) -> TokenStream {
    match separator {
        _ if items.len() > MAX_SPARSE => {}
        '|' => return quote!(#(#items)|*),
        _ => return quote!(#(#items),*),
    }
    let text = Vec::from_iter(items.iter().map(spelled)).join(&separator.to_string());
    let text = text.replace(',', ", ").replace('|', " |").replace('"', "\\\"");
    format!("{DENSE}{text}\"").parse().unwrap_or_default()
}

/// Code that has no white space of its own, as text.
fn spelled(code: &TokenStream) -> String {
    let trees = code.clone().into_iter().map(|tree| match &tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
            format!("[{}]", spelled(&group.stream()))
        }
        TokenTree::Group(group) => format!("({})", spelled(&group.stream())),
        _ => dense_code(&tree.to_string())
            .map_or_else(|| tree.to_string(), |code| code.replace(' ', "")),
    });
    trees.collect()
}

/// The code that a string literal stands for, if it is one from [`joined`].
fn dense_code(literal: &str) -> Option<String> {
    Some(literal.strip_prefix(DENSE)?.strip_suffix('"')?.replace("\\\"", "\""))
}

/// `line` with the code in place of any string from [`joined`], over as many lines as that takes.
fn filled(line: &str) -> Option<String> {
    let start = line.find(DENSE).filter(|_| !line.trim_start().starts_with("//"))?;
    let bytes = line.as_bytes();
    let end =
        1 + (start + 1..line.len()).find(|&at| bytes[at] == b'"' && bytes[at - 1] != b'\\')?;
    let margin = &line[..line.len() - line.trim_start().len()];
    let indent = if start > margin.len() { INDENT } else { "" };
    let (mut text, mut width) = (line[..start].to_owned(), start);
    for (index, piece) in dense_code(&line[start..end])?.split(' ').enumerate() {
        let piece = piece.replace('|', "| ");
        if index > 0 && width + piece.len() >= WIDTH {
            text.extend(["\n", margin, indent]);
            width = margin.len() + indent.len();
        } else if index > 0 {
            text.push(' ');
        }
        text += &piece;
        width += piece.len() + 1;
    }
    Some(text + &filled(&line[end..]).unwrap_or_else(|| line[end..].to_owned()))
}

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
        let is_spaced =
            starts(&["///", "#[", "fn ", "pub fn ", "pub(super) fn ", "impl", "mod ", "casts!"])
                || starts(&["const ", "type ", "pub "])
                    && (before.len() < 4 || before.starts_with("use "));
        if has_ended && is_spaced {
            text.push('\n');
        }
        text.extend([filled(line).as_deref().unwrap_or(line), "\n"]);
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
    attributes(doc, allowed) + &format!("mod {name} {{\n{body}}}\n")
}

pub(super) fn public_module(doc: &str, allowed: &[&str], name: &str, body: &str) -> String {
    attributes(doc, allowed) + &format!("pub mod {name} {{\n{body}}}\n")
}

fn attributes(doc: &str, allowed: &[&str]) -> String {
    let mut text: String = doc.lines().map(|line| format!("/// {line}\n")).collect();
    let one_line = allowed.join(", ");
    if one_line.len() > WIDTH - "#[allow()]".len() {
        text += &format!("#[allow(\n{INDENT}{}\n)]\n", allowed.join(&format!(",\n{INDENT}")));
    } else {
        text += &format!("#[allow({one_line})]\n");
    }
    text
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
    let mut pending: Vec<TokenStream> = vec![tokens];
    while let Some(stream) = pending.pop() {
        let mut punctuation = String::new();
        for tree in stream {
            match &tree {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(name) if !punctuation.ends_with("::") && punctuation != "." => {
                    names.insert(name.to_string());
                }
                TokenTree::Literal(literal) => {
                    pending.extend(dense_code(&literal.to_string()).and_then(|it| it.parse().ok()));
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
