//! Lists the imports, and the functions and classes that have a name.

use std::io::{self, Write};

use crate::nodes::{child, is_function};
use crate::syntax::{Node, Rule, Tree};

/// Writes each with its line, indented under the listed functions and classes around it.
///
/// A function or class that is the value of a variable or of a property has the name of that.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let lines = tree.lines();
    let mut open_until = Vec::new();
    for node in tree.root().descendants() {
        let Some((kind, name)) = entry(node) else { continue };
        let span = node.span();
        while open_until.pop_if(|end| *end <= span.start).is_some() {}
        let (line, indent) = (lines.position(span.start).line, "  ".repeat(open_until.len()));
        let name = name.text().replace(char::is_control, " ");
        writeln!(out, "{line:>5}  {indent}{kind} {name}")?;
        open_until.push(span.end);
    }
    Ok(())
}

/// What a node is listed as, and the node that names it.
fn entry(node: Node<'_>) -> Option<(&'static str, Node<'_>)> {
    let own_name = || child(node, Rule::BindingIdentifier);
    match node.kind() {
        Rule::ModuleSpecifier => Some(("import", node)),
        Rule::MethodDefinition => Some(("method", child(node, Rule::PropertyName)?)),
        Rule::FunctionDeclaration => Some(("function", own_name()?)),
        Rule::ClassDeclaration => Some(("class", own_name()?)),
        Rule::FunctionExpression => Some(("function", own_name().or_else(|| holder(node))?)),
        Rule::ClassExpression => Some(("class", own_name().or_else(|| holder(node))?)),
        _ if is_function(node) => Some(("function", holder(node)?)),
        _ => None,
    }
}

/// The variable or the property that is given this value where it is declared.
fn holder(value: Node<'_>) -> Option<Node<'_>> {
    let parent = value.parent()?;
    match parent.kind() {
        Rule::PropertyDefinition => child(parent, Rule::PropertyName),
        Rule::Initializer => {
            let variable = parent.parent().filter(|it| it.kind() == Rule::VariableDeclaration)?;
            child(variable, Rule::BindingIdentifier)
        }
        _ => None,
    }
}
