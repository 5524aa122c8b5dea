//! sqlparser, the hand-written parser behind DataFusion, with its dialect for SQLite.

use entrant::{Built, Entrant, Race, accepted};
use sqlparser::ast::Statement;
use sqlparser::dialect::SQLiteDialect;
use sqlparser::parser::Parser;

pub fn tree() -> Entrant {
    Entrant {
        race: Race::SqlTree,
        name: "sqlparser",
        run: |text| accepted(parse(text)),
        build: |text| {
            let is_table = |it: &&Statement| matches!(it, Statement::CreateTable(_));
            Some(Built::Count(parse(text)?.iter().filter(is_table).count()))
        },
    }
}

fn parse(text: &str) -> Option<Vec<Statement>> {
    Parser::parse_sql(&SQLiteDialect {}, text).ok()
}
