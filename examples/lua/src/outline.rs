//! Lists the functions that have a name, through the typed tree.

use std::io::{self, Write};

use crate::syntax::ast::{Exp, Funcbody, NamedField, Stat};
use crate::syntax::{Node, Tree};

/// Writes each named function with its line, indented under the functions around it.
///
/// A function with a syntax error in it has no typed view, and is left out.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let mut functions = Vec::from_iter(tree.root().descendants().flat_map(functions_of));
    functions.sort_by_key(|(_, body)| body.node().span());

    let lines = tree.lines();
    let mut open_until = Vec::new();
    for (name, body) in functions {
        let span = body.node().span();
        while open_until.pop_if(|end| *end <= span.start).is_some() {}
        let (line, indent) = (lines.position(span.start).line, "  ".repeat(open_until.len()));
        writeln!(out, "{line:>5}  {indent}{name}({})", parameters(body).join(", "))?;
        open_until.push(span.end);
    }
    Ok(())
}

/// The functions that this statement or field gives a name.
fn functions_of(node: Node<'_>) -> Vec<(String, Funcbody<'_>)> {
    if let Some(field) = NamedField::cast(node) {
        return named([field.name().text().to_owned()], [field.value()]);
    }
    match Stat::cast(node) {
        Some(Stat::Function(it)) => vec![(one_line(it.funcname().node()), it.funcbody())],
        Some(Stat::LocalFunction(it)) => {
            vec![(format!("local {}", it.name().text()), it.funcbody())]
        }
        Some(Stat::Local(it)) => {
            named(it.names().map(|it| format!("local {}", it.name().text())), it.values())
        }
        Some(Stat::Assignment(it)) => {
            named(it.targets().map(|target| one_line(target.node())), it.values())
        }
        _ => Vec::new(),
    }
}

fn named<'t>(
    names: impl IntoIterator<Item = String>,
    values: impl IntoIterator<Item = Exp<'t>>,
) -> Vec<(String, Funcbody<'t>)> {
    let function = |(name, value)| match value {
        Exp::Functiondef(function) => Some((name, function.funcbody())),
        _ => None,
    };
    names.into_iter().zip(values).filter_map(function).collect()
}

fn parameters(body: Funcbody<'_>) -> Vec<&str> {
    let tokens = body.parlist().into_iter().flat_map(|list| list.names().chain(list.vararg()));
    tokens.map(|token| token.text()).collect()
}

fn one_line(node: Node<'_>) -> String {
    node.text().replace(char::is_control, " ")
}
