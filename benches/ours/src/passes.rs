//! Passes over all nodes of a tree. Each function parses a text, and gives the pass over its tree.

use ll1_runtime::Error;

use crate::{chain, json, lua};

/// It gives a sum of what it found.
pub type Pass<'src> = Box<dyn Fn() -> usize + 'src>;

/// Reports every node of a JSON text through one index of its lines.
pub fn indexed_errors(text: &str) -> Pass<'_> {
    let tree = json::parse(text);
    Box::new(move || {
        let lines = tree.lines();
        tree.root().descendants().map(|node| lines.error(node.span(), "refused").line()).sum()
    })
}

/// Reports every node of a JSON text with a call that has only the text.
pub fn lone_errors(text: &str) -> Pass<'_> {
    let tree = json::parse(text);
    Box::new(move || {
        let spans = tree.root().descendants().map(|node| node.span());
        spans.map(|span| Error::custom(text, span, "refused").line()).sum()
    })
}

/// Takes the right operand of every link in `1+2+2...`, which looks at the left one's first token.
pub fn accessors(text: &str) -> Pass<'_> {
    let tree = chain::parse(text);
    Box::new(move || {
        let links = tree.root().descendants().filter_map(chain::ast::Link::cast);
        links.filter(|link| link.right().is_some()).count()
    })
}

/// Takes the span of every node of a Lua text.
pub fn spans(text: &str) -> Pass<'_> {
    let tree = lua::parse(text);
    Box::new(move || tree.root().descendants().map(|node| node.span().range().len()).sum())
}
