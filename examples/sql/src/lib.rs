//! Checks the syntax of SQL for SQLite, and lists the tables that each statement uses.

use std::io::{self, Write};

use syntax::ast::{JoinOperator, SqlStmt};
use syntax::{Error, Rule, Tree};
pub use tables::Tables;

mod tables;

/// The parser and the typed tree, generated from `sql.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/sql.rs"));
}

const MAX_ERRORS: usize = 100;

/// The tree's syntax errors, and the joins whose words contradict each other.
pub fn check(tree: &Tree) -> Vec<Error> {
    let (lines, mut errors) = (tree.lines(), tree.errors().to_vec());
    let joins = tree.root().descendants().filter_map(JoinOperator::cast);
    let unknown = joins.filter(|&join| !is_known(join)).take(MAX_ERRORS);
    errors.extend(unknown.map(|join| lines.error(join.node().span(), "unknown type of join")));
    errors.sort_by_key(Error::span);
    errors
}

/// SQLite takes the words in any order, but an outer join needs a side, and an inner one has none.
fn is_known(join: JoinOperator<'_>) -> bool {
    let has = |words: &[&str]| {
        join.node()
            .elements()
            .any(|it| words.iter().any(|word| it.text().eq_ignore_ascii_case(word)))
    };
    if has(&["left", "right", "full"]) { !has(&["inner", "cross"]) } else { !has(&["outer"]) }
}

/// Writes a line for each statement: its line, its kind and its [`Tables`].
/// A statement with an error in it is left out.
pub fn write_outline(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let lines = tree.lines();
    for statement in tree.root().children().filter_map(SqlStmt::cast) {
        let body = statement.body().node();
        let line = lines.position(statement.node().span().start).line;
        write!(out, "{line:>5}  {}", title(body.kind()))?;
        let Tables { written, read } = Tables::of(body);
        for (verb, names) in [("writes", written), ("reads", read)] {
            if !names.is_empty() {
                let names = Vec::from_iter(names).join(", ").replace(char::is_control, " ");
                write!(out, "; {verb} {names}")?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// `create table` for `Rule::CreateTableStmt`.
fn title(kind: Rule) -> String {
    let mut title = String::new();
    for letter in format!("{kind:?}").chars() {
        if letter.is_ascii_uppercase() && !title.is_empty() {
            title.push(' ');
        }
        title.push(letter.to_ascii_lowercase());
    }
    title.trim_end_matches(" limited").trim_end_matches(" stmt").into()
}
