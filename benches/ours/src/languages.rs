//! Our entrants for SQL, Python and JavaScript.

use entrant::{Built, Entrant, OURS, Race, accepted};

use crate::{javascript, python, sql};

pub fn entrants() -> [Entrant; 3] {
    [
        Entrant {
            race: Race::SqlTree,
            name: OURS,
            run: |text| accepted(sql::parse(text).into_result().ok()),
            build: sql_tables,
        },
        Entrant {
            race: Race::PythonTree,
            name: OURS,
            run: |text| accepted(python::parse(text).into_result().ok()),
            build: python_definitions,
        },
        // This grammar's modules take all that its scripts do, but for HTML comments.
        Entrant {
            race: Race::JavaScriptTree,
            name: OURS,
            run: |text| accepted(javascript::parse_module(text).into_result().ok()),
            build: |text| {
                let tree = javascript::parse_module(text).into_result().ok()?;
                Some(Built::Count(tree.root().children().count()))
            },
        },
    ]
}

fn sql_tables(text: &str) -> Option<Built<'_>> {
    let tree = sql::parse(text).into_result().ok()?;
    let statements = tree.root().children().flat_map(|it| it.children());
    Some(Built::Count(statements.filter(|it| it.kind() == sql::Rule::CreateTableStmt).count()))
}

fn python_definitions(text: &str) -> Option<Built<'_>> {
    use python::Rule::{ClassDef, FunctionDef};
    let tree = python::parse(text).into_result().ok()?;
    let statements = tree.root().children();
    Some(Built::Count(statements.filter(|it| matches!(it.kind(), ClassDef | FunctionDef)).count()))
}
