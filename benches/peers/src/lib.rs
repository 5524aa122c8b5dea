//! The peers, each written as its own documentation advises for speed.

mod json {
    pub mod chumsky;
    pub mod lalrpop;
    pub mod lelwel;
    pub mod pest;
    pub mod serde_json;
    pub mod winnow;
}
mod lua {
    pub mod full_moon;
    pub mod logos;
}
mod oxc;
mod rustpython;
mod sqlparser;
mod toml_edit;
mod tree_sitter;

use entrant::Entrant;
pub use tree_sitter::recovered as tree_sitter_recovered;

/// Every peer in every race.
#[inline(never)]
pub fn entrants() -> Vec<Entrant> {
    vec![
        json::serde_json::validate(),
        json::lalrpop::validate(),
        json::lelwel::tree(),
        json::pest::tree(),
        tree_sitter::json_tree(),
        json::winnow::value(),
        json::chumsky::value(),
        json::lalrpop::value(),
        lua::logos::tokens(),
        lua::full_moon::tree(),
        tree_sitter::lua_tree(),
        toml_edit::tree(),
        sqlparser::tree(),
        tree_sitter::sql_tree(),
        rustpython::tree(),
        tree_sitter::python_tree(),
        oxc::tree(),
        tree_sitter::javascript_tree(),
    ]
}
