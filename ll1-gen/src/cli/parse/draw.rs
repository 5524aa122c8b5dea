//! Writes a tree as an outline, as JSON or for Graphviz, without recursion.

use std::io::{Result, Write};

use ll1_runtime::{Child, Lexeme, Node};
use serde_json::json;

use crate::grammar::{Grammar, NodeId, Token, TokenId};
use crate::index::Id;
use crate::interpret::{Indices, Tree};

/// Deeper lines say their depth instead, or the outline of a long list would grow quadratically.
const MAX_INDENT: usize = 32;

enum Step<'t> {
    Visit {
        child: Child<'t, Indices>,
        is_last: bool,
    },
    /// The innermost node has no more children.
    Leave,
}

fn walk<'t>(tree: &'t Tree<'t>, mut step: impl FnMut(Step<'t>) -> Result<()>) -> Result<()> {
    step(Step::Visit { child: Child::Node(tree.root()), is_last: true })?;
    let mut open = vec![tree.root().elements().peekable()];
    while let Some(innermost) = open.last_mut() {
        let Some(child) = innermost.next() else {
            open.pop();
            step(Step::Leave)?;
            continue;
        };
        step(Step::Visit { child, is_last: innermost.peek().is_none() })?;
        open.extend(child.as_node().map(|node| node.elements().peekable()));
    }
    Ok(())
}

pub(super) fn outline(out: &mut impl Write, grammar: &Grammar, tree: &Tree<'_>) -> Result<()> {
    // For each open node, whether it is the last of its parent.
    let mut open: Vec<bool> = Vec::new();
    walk(tree, |step| {
        let Step::Visit { child, is_last } = step else {
            open.pop();
            return Ok(());
        };
        for &was_last in open.iter().skip(1).take(MAX_INDENT) {
            write!(out, "{}", if was_last { "   " } else { "│  " })?;
        }
        if open.len() > MAX_INDENT + 1 {
            write!(out, "[{}] ", open.len())?;
        }
        if !open.is_empty() {
            write!(out, "{}", if is_last { "└─ " } else { "├─ " })?;
        }
        open.extend(child.as_node().map(|_| is_last));
        writeln!(out, "{} {:?}", caption(grammar, child), child.span())
    })
}

pub(super) fn json(out: &mut impl Write, grammar: &Grammar, tree: &Tree<'_>) -> Result<()> {
    let mut is_first = true;
    walk(tree, |step| {
        let Step::Visit { child, .. } = step else {
            is_first = false;
            return write!(out, "]}}");
        };
        if !std::mem::replace(&mut is_first, child.as_node().is_some()) {
            write!(out, ",")?;
        }
        let (start, end) = (child.span().start, child.span().end);
        match child {
            Child::Node(node) => {
                let rule = json!(rule_name(grammar, node));
                write!(out, "{{\"rule\":{rule},\"start\":{start},\"end\":{end},\"children\":[")
            }
            Child::Token(token) => {
                let (name, text) =
                    (json!(definition(grammar, token).spelling()), json!(token.text()));
                write!(out, "{{\"token\":{name},\"text\":{text},\"start\":{start},\"end\":{end}}}")
            }
        }
    })
}

pub(super) fn dot(out: &mut impl Write, grammar: &Grammar, tree: &Tree<'_>) -> Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;\n  edge [arrowhead=none];")?;
    let mut open = Vec::new();
    let mut count = 0;
    walk(tree, |step| {
        let Step::Visit { child, .. } = step else {
            open.pop();
            return Ok(());
        };
        // Graphviz reads backslashes and HTML entities in a label.
        let label = caption(grammar, child).replace('\\', "\\\\").replace('"', "\\\"");
        let style = match child {
            Child::Node(node) if usize::from(node.kind()) == NodeId::ERROR.index() => ", color=red",
            Child::Node(_) => "",
            Child::Token(_) => ", shape=box",
        };
        writeln!(out, "  n{count} [label=\"{}\"{style}];", label.replace('&', "&amp;"))?;
        if let Some(parent) = open.last() {
            writeln!(out, "  n{parent} -> n{count};")?;
        }
        open.extend(child.as_node().map(|_| count));
        count += 1;
        Ok(())
    })?;
    writeln!(out, "}}")
}

fn caption(grammar: &Grammar, child: Child<'_, Indices>) -> String {
    match child {
        Child::Node(node) => rule_name(grammar, node).to_owned(),
        Child::Token(token) => match &definition(grammar, token).name {
            Some(name) => format!("{name} {:?}", token.text()),
            None => format!("{:?}", token.text()),
        },
    }
}

fn rule_name<'g>(grammar: &'g Grammar, node: Node<'_, Indices>) -> &'g str {
    &grammar.nodes[NodeId::new(node.kind().into())]
}

fn definition<'g>(grammar: &'g Grammar, token: Lexeme<'_, Indices>) -> &'g Token {
    &grammar.tokens[TokenId::new(token.kind().into())]
}
