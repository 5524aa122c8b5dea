//! Passes over all nodes of a tree. Each parses a text, and gives a sum of what it found.

use ll1_runtime::{Error, LineIndex};

use crate::{chain, json};

/// Reports every node of a JSON text through one index of its lines.
#[inline(never)]
pub fn indexed_errors(text: &str) -> usize {
    let (tree, lines) = (json::parse(text), LineIndex::new(text));
    tree.root().descendants().map(|node| lines.error(node.span(), "refused").line()).sum()
}

/// Reports every node of a JSON text with a call that has only the text.
#[inline(never)]
pub fn lone_errors(text: &str) -> usize {
    let tree = json::parse(text);
    tree.root().descendants().map(|node| Error::custom(text, node.span(), "refused").line()).sum()
}

/// Takes the right operand of every link in `1+2+2...`, which looks at the left one's first token.
#[inline(never)]
pub fn accessors(text: &str) -> usize {
    let tree = chain::parse(text);
    let links = tree.root().descendants().filter_map(chain::ast::Link::cast);
    links.filter(|link| link.right().is_some()).count()
}

/// Takes the span of every node of a Lua text.
#[inline(never)]
pub fn spans(text: &str) -> usize {
    crate::lua::parse(text).root().descendants().map(|node| node.span().range().len()).sum()
}
