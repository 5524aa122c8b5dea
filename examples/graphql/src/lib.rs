//! Checks the syntax of GraphQL documents, and lists their definitions.

use std::io::{self, Write};

use syntax::ast::{Definition, Description, EnumValue, Fragment, Locations};
use syntax::{Error, Lexeme, Node, Tree};

/// The parser and the typed tree, generated from `graphql.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/graphql.rs"));
}

const MAX_ERRORS: usize = 100;
const LOCATIONS: &str = "QUERY MUTATION SUBSCRIPTION FIELD FRAGMENT_DEFINITION FRAGMENT_SPREAD \
    INLINE_FRAGMENT VARIABLE_DEFINITION SCHEMA SCALAR OBJECT FIELD_DEFINITION ARGUMENT_DEFINITION \
    INTERFACE UNION ENUM ENUM_VALUE INPUT_OBJECT INPUT_FIELD_DEFINITION";

/// The tree's syntax errors, and the names that the specification forbids where they stand.
pub fn check(tree: &Tree) -> Vec<Error> {
    let forbidden = tree.root().descendants().filter_map(forbidden_name).take(MAX_ERRORS);
    let (lines, mut errors) = (tree.lines(), tree.errors().to_vec());
    errors.extend(forbidden.map(|(name, role)| {
        lines.error(name.span(), format!("`{}` cannot be {role}", name.text()))
    }));
    errors.sort_by_key(Error::span);
    errors
}

fn forbidden_name(node: Node<'_>) -> Option<(Lexeme<'_>, &'static str)> {
    if let Some(name) = Fragment::cast(node).map(Fragment::name) {
        (name.text() == "on").then_some((name, "the name of a fragment"))
    } else if let Some(name) = EnumValue::cast(node).map(EnumValue::name) {
        matches!(name.text(), "true" | "false" | "null").then_some((name, "an enum value"))
    } else {
        let is_unknown = |name: &Lexeme| !LOCATIONS.split(' ').any(|it| it == name.text());
        Some((Locations::cast(node)?.names().find(is_unknown)?, "the location of a directive"))
    }
}

/// Writes each definition that has no error in it, with its line and the start of its description.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let lines = tree.lines();
    for definition in tree.root().children().filter_map(Definition::cast) {
        let line = lines.position(definition.node().span().start).line;
        let (heading, description) = heading(definition);
        match description.and_then(first_line) {
            Some(summary) => writeln!(out, "{line:>5}  {heading}  # {summary}")?,
            None => writeln!(out, "{line:>5}  {heading}")?,
        }
    }
    Ok(())
}

fn heading(definition: Definition<'_>) -> (String, Option<Description<'_>>) {
    let named = |kind: &str, name: Option<Lexeme>| match name {
        Some(name) => format!("{kind} {}", name.text()),
        None => kind.to_owned(),
    };
    match definition {
        Definition::Operation(it) => {
            (named(it.kind().map_or("query", Lexeme::text), it.name()), None)
        }
        Definition::Fragment(it) => {
            (format!("fragment {} on {}", it.name().text(), it.condition().name().text()), None)
        }
        Definition::Schema(it) => ("schema".to_owned(), it.description()),
        Definition::TypeDefinition(it) => {
            (named(it.kind().text(), Some(it.name())), it.description())
        }
        Definition::DirectiveDefinition(it) => {
            (format!("directive @{}", it.name().text()), it.description())
        }
        Definition::Extension(it) => {
            (format!("extend {}", named(it.kind().text(), it.name())), None)
        }
    }
}

/// Escapes stay as they are written.
fn first_line(description: Description<'_>) -> Option<String> {
    let text = description.text().text();
    let quote = if text.starts_with(r#"""""#) { 3 } else { 1 };
    let mut lines = text[quote..text.len() - quote].split(['\r', '\n']).map(str::trim);
    Some(lines.find(|line| !line.is_empty())?.replace(char::is_control, " "))
}
