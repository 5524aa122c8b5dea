//! Lists imports, classes and functions, indented by the definitions around them:
//!
//! ```text
//!     1  from os import path
//!     3  class Shape
//!     4    def scale(self, by=, *, round=)
//! ```

use std::io::{self, Write};

use crate::syntax::ast::{DottedName, ImportFrom, ImportName};
use crate::syntax::{Child, Node, Rule, Token, Tree};

/// Writes a line for each import, class and function. An import with an error is left out.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let lines = tree.lines();
    // Where the definitions around the current node end.
    let mut ends = Vec::new();
    for node in tree.root().descendants() {
        let Some(entry) = import(node).or_else(|| definition(node)) else { continue };
        let span = node.span();
        while ends.pop_if(|end| *end <= span.start).is_some() {}
        let (line, indent) = (lines.position(span.start).line, "  ".repeat(ends.len()));
        writeln!(out, "{line:>5}  {indent}{entry}")?;
        ends.push(span.end);
    }
    Ok(())
}

fn import(node: Node) -> Option<String> {
    if let Some(import) = ImportName::cast(node) {
        let modules = import.dotted_as_name().map(|it| dotted(it.dotted_name()));
        return Some(format!("import {}", Vec::from_iter(modules).join(", ")));
    }
    let import = ImportFrom::cast(node)?;
    let dots = String::from_iter(import.dots().map(|it| it.text()));
    let module = import.dotted_name().map(dotted).unwrap_or_default();
    let names = Vec::from_iter(import.import_from_as_name().map(|it| it.name().text()));
    let names = if names.is_empty() { "*".into() } else { names.join(", ") };
    Some(format!("from {dots}{module} import {names}"))
}

fn dotted(name: DottedName) -> String {
    Vec::from_iter(name.name().map(|it| it.text())).join(".")
}

/// This reads nodes and not views, so that an error in a body does not hide its definition.
fn definition(node: Node) -> Option<String> {
    match node.kind() {
        Rule::ClassDefRaw => Some(format!("class {}", name(node)?)),
        Rule::FunctionDefRaw => {
            let keyword = if node.text().starts_with("async") { "async def" } else { "def" };
            let parameters = node.children().find(|it| it.kind() == Rule::Parameters);
            let parameters = parameters.map(signature).unwrap_or_default();
            Some(format!("{keyword} {}({parameters})", name(node)?))
        }
        _ => None,
    }
}

/// The parameters without their annotations, and with a bare `=` for a default.
fn signature(parameters: Node) -> String {
    let parts = parameters.elements().map(|part| match part {
        Child::Token(token) => token.text().replace(',', ", "),
        Child::Node(node) => {
            let name = node.descendants().find_map(name).unwrap_or_default();
            match node.kind() {
                Rule::ParamWithDefault => format!("{name}="),
                Rule::Kwds => format!("**{name}"),
                _ => name.into(),
            }
        }
    });
    String::from_iter(parts).trim_end_matches(", ").into()
}

fn name(node: Node<'_>) -> Option<&str> {
    let mut tokens = node.elements().filter_map(|it| it.as_token());
    Some(tokens.find(|it| it.kind() == Token::Name)?.text())
}
