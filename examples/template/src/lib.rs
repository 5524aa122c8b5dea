//! Checks the syntax of Jinja templates, and lists what they define and need.

use std::collections::BTreeSet;
use std::io::{self, Write};

use syntax::ast::{Block, Placeholder, Statement, Trans, Variable};
use syntax::{Error, Lexeme, Node, Rule, Tree};

/// The parser and the typed tree, generated from `template.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/template.rs"));
}

const MAX_ERRORS: usize = 100;

/// The tree's syntax errors, and the names that Jinja refuses where they stand.
pub fn check(tree: &Tree) -> Vec<Error> {
    let (lines, mut errors) = (tree.lines(), tree.errors().to_vec());
    let wrong = tree.root().descendants().filter_map(wrong_name).take(MAX_ERRORS);
    errors.extend(wrong.map(|(name, message)| lines.error(name.span(), message)));
    errors.sort_by_key(Error::span);
    errors
}

fn wrong_name(node: Node<'_>) -> Option<(Lexeme<'_>, String)> {
    if let Some(block) = Block::cast(node) {
        let name = block.name().text();
        let other = block.end_name().filter(|it| it.text() != name)?;
        Some((other, format!("the block that ends here is `{name}`")))
    } else {
        let name = Variable::cast(node)?.name();
        (name.text() == "not").then(|| (name, "`not` needs an operand".into()))
    }
}

/// Writes the blocks, macros and other templates with their lines, and then the [`variables`].
/// A statement with an error in it is left out.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let lines = tree.lines();
    for statement in tree.root().descendants().filter_map(Statement::cast) {
        let (kind, subject) = match statement {
            Statement::Block(it) => ("block", it.name().text()),
            Statement::Macro(it) => ("macro", it.name().node().text()),
            Statement::Extends(it) => ("extends", it.source().node().text()),
            Statement::Include(it) => ("include", it.source().node().text()),
            Statement::Import(it) => ("import", it.source().node().text()),
            Statement::FromImport(it) => ("import", it.source().node().text()),
            _ => continue,
        };
        let line = lines.position(statement.node().span().start).line;
        writeln!(out, "{line:>5}  {kind} {}", subject.replace(char::is_control, " "))?;
    }
    let variables = Vec::from_iter(variables(tree));
    if !variables.is_empty() {
        writeln!(out, "variables: {}", variables.join(" "))?;
    }
    Ok(())
}

/// The names that the template reads and nowhere assigns. Their values must come from outside.
pub fn variables<'t>(tree: &'t Tree) -> BTreeSet<&'t str> {
    let sound = || tree.root().descendants().filter(|node| !node.has_errors());
    let texts = |kind| sound().filter(move |node| node.kind() == kind).map(Node::text);
    let mut read = BTreeSet::from_iter(texts(Rule::Variable));
    read.extend(sound().filter_map(Trans::cast).flat_map(read_by_message));
    &read - &texts(Rule::Target).collect()
}

/// A name in a message is a variable, unless the tag gives it a value: `{% trans name=user.name %}`.
fn read_by_message(trans: Trans<'_>) -> BTreeSet<&str> {
    let (given, bare): (Vec<_>, Vec<_>) =
        trans.placeholder().partition(|it| it.expression().is_some());
    let in_messages = trans.message().flat_map(|message| message.name());
    let read = in_messages.chain(bare.into_iter().map(Placeholder::name)).map(Lexeme::text);
    &read.collect::<BTreeSet<_>>() - &given.iter().map(|it| it.name().text()).collect()
}
