//! What the typed views of a tree are.
//!
//! `catalog` decides the types. For each struct, `shape` gives the automaton of its children, and
//! `accessors` reads its methods off that. `doubts` warns of labels that a tree cannot give back.

pub mod accessors;
pub mod catalog;
mod doubts;
pub mod shape;

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::plan::Plan;
use catalog::Catalog;

/// Warns where the views are not what the grammar asks for.
pub fn warn(grammar: &Grammar, plan: &Plan, diags: &mut Vec<Diagnostic>) {
    doubts::warn(grammar, plan, diags);
    if grammar.enums.is_empty() {
        return;
    }
    let catalog = Catalog::new(grammar, &plan.lowered.sets);
    for name in &grammar.enums {
        let note = match grammar.has_values() {
            true => "a grammar with types has no views",
            false if catalog.gives_enum(&name.text) => continue,
            false => "each alternative must have a `#name` or be one node, all of different kinds",
        };
        let message = format!("`%enum` makes no enum of `{}`", name.text);
        diags.push(Diagnostic::new(Code::NeedlessDeclaration, name.span, message).note(note));
    }
}
