//! Lists the functions that have a name, through the typed tree.

use std::io::{self, Write};

use crate::syntax::ast::{
    Assignment, Exp, Funcbody, Function, Local, LocalFunction, NamedField, Partial, Visitor,
};
use crate::syntax::{Node, Tree};

/// Writes each named function with its line, indented under the functions around it.
///
/// The views are partial, so a function with a syntax error in it is listed too.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let mut functions = Functions(Vec::new());
    functions.visit(tree.root());
    functions.0.sort_by_key(|(_, body)| body.node().span());

    let lines = tree.lines();
    let mut open_until = Vec::new();
    for (name, body) in functions.0 {
        let span = body.node().span();
        while open_until.pop_if(|end| *end <= span.start).is_some() {}
        let (line, indent) = (lines.position(span.start).line, "  ".repeat(open_until.len()));
        writeln!(out, "{line:>5}  {indent}{name}({})", parameters(body).join(", "))?;
        open_until.push(span.end);
    }
    Ok(())
}

struct Functions<'t>(Vec<(String, Funcbody<'t, Partial>)>);

impl<'t> Visitor<'t, Partial> for Functions<'t> {
    fn enter_function(&mut self, it: Function<'t, Partial>) {
        self.0.extend(it.funcname().map(|name| one_line(name.node())).zip(it.funcbody()));
    }

    fn enter_local_function(&mut self, it: LocalFunction<'t, Partial>) {
        self.0.extend(it.name().map(|name| format!("local {}", name.text())).zip(it.funcbody()));
    }

    fn enter_local(&mut self, it: Local<'t, Partial>) {
        let names = it.names().map(|it| it.name().map_or("", |name| name.text()));
        self.add(names.map(|name| format!("local {name}")), it.values());
    }

    fn enter_assignment(&mut self, it: Assignment<'t, Partial>) {
        self.add(it.targets().map(|target| one_line(target.node())), it.values());
    }

    fn enter_named_field(&mut self, it: NamedField<'t, Partial>) {
        self.add(it.name().map(|name| name.text().to_owned()), it.value());
    }
}

impl<'t> Functions<'t> {
    fn add(
        &mut self,
        names: impl IntoIterator<Item = String>,
        values: impl IntoIterator<Item = Exp<'t, Partial>>,
    ) {
        let function = |(name, value): (String, Exp<'t, Partial>)| match value {
            Exp::Functiondef(function) => Some((name, function.funcbody()?)),
            _ => None,
        };
        self.0.extend(names.into_iter().zip(values).filter_map(function));
    }
}

fn parameters(body: Funcbody<'_, Partial>) -> Vec<&str> {
    let tokens = body.parlist().into_iter().flat_map(|list| list.names().chain(list.vararg()));
    tokens.map(|token| token.text()).collect()
}

fn one_line(node: Node<'_>) -> String {
    node.text().replace(char::is_control, " ")
}
