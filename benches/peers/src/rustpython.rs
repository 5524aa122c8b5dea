//! rustpython-parser: a hand-written lexer and a LALRPOP grammar.

use entrant::{Built, Entrant, Race, accepted};
use rustpython_parser::Parse;
use rustpython_parser::ast::Stmt::{self, AsyncFunctionDef, ClassDef, FunctionDef};
use rustpython_parser::ast::Suite;

pub fn tree() -> Entrant {
    Entrant {
        race: Race::PythonTree,
        name: "rustpython-parser",
        run: |text| accepted(parse(text)),
        build: |text| {
            let defines =
                |it: &&Stmt| matches!(it, FunctionDef(_) | AsyncFunctionDef(_) | ClassDef(_));
            Some(Built::Count(parse(text)?.iter().filter(defines).count()))
        },
    }
}

fn parse(text: &str) -> Option<Suite> {
    Suite::parse(text, "").ok()
}
