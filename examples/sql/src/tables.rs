//! Finds the tables and views that a statement uses.

use std::collections::BTreeSet;

use crate::syntax::ast::{self, CommonTableExpression, TableName};
use crate::syntax::{Lexeme, Node, Rule};

/// Names in lower case and without quotes, each after its schema if it has one.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Tables {
    /// Those whose rows or definition the statement changes, or will change if it makes a trigger.
    pub written: BTreeSet<String>,
    /// Those after `FROM`, `JOIN` and `IN`, but for common table expressions and functions.
    pub read: BTreeSet<String>,
}

impl Tables {
    /// The tables of a statement that has no errors.
    pub fn of(statement: Node<'_>) -> Self {
        let mut tables = Self::default();
        // The names that enclosing `WITH` clauses define, and the offsets at which they end.
        let mut scopes: Vec<(usize, BTreeSet<String>)> = Vec::new();
        for node in statement.descendants() {
            while scopes.pop_if(|(end, _)| *end <= node.span().start).is_some() {}
            if let Some(with) = child(node, Rule::WithClause) {
                let defined = with.children().filter_map(CommonTableExpression::cast);
                scopes.push((node.span().end, defined.map(|it| plain(it.name())).collect()));
            }
            tables.written.extend(unqualified_target(node).map(plain));
            let Some(name) = child(node, Rule::TableName).and_then(TableName::cast) else {
                continue;
            };
            let parts = Vec::from_iter(name.schema().into_iter().chain([name.name()]).map(plain));
            let name = parts.join(".");
            if !matches!(node.kind(), Rule::TableOrSubquery | Rule::In) {
                tables.written.insert(name);
            } else if child(node, Rule::Arguments).is_none()
                && !scopes.iter().any(|(_, defined)| defined.contains(&name))
            {
                tables.read.insert(name);
            }
        }
        tables
    }
}

fn child(node: Node<'_>, kind: Rule) -> Option<Node<'_>> {
    node.children().find(|it| it.kind() == kind)
}

/// The table of an index or of a step in a trigger, where no schema is allowed.
fn unqualified_target(node: Node<'_>) -> Option<Lexeme<'_>> {
    match node.kind() {
        Rule::CreateIndexStmt => Some(ast::CreateIndexStmt::cast(node)?.table()),
        Rule::UpdateStmt => Some(ast::UpdateStmt::cast(node)?.table()),
        Rule::DeleteStmt => Some(ast::DeleteStmt::cast(node)?.table()),
        Rule::TriggerInsertStmt => Some(ast::TriggerInsertStmt::cast(node)?.table()),
        _ => None,
    }
}

/// SQLite ignores the case of ASCII letters in a name, in quotes too.
fn plain(name: Lexeme<'_>) -> String {
    let text = name.text().to_ascii_lowercase();
    let mut inside = text.chars();
    match (inside.next(), inside.next_back()) {
        (Some('['), _) => inside.collect(),
        (Some(quote @ ('"' | '\'' | '`')), _) => {
            inside.as_str().replace(&format!("{quote}{quote}"), &quote.to_string())
        }
        _ => text,
    }
}
