//! Equivalent grammars.
//!
//! A file is lifted into a `Draft`, plain BNF that remembers how it was written. The algorithms
//! change the draft; `spell` turns the rules they touched back into syntax, and `edits` into a
//! patch of the source, so that everything else stays as its author wrote it.

#[cfg(feature = "workbench")]
mod automaton;
mod draft;
mod edits;
mod factor;
mod facts;
mod left_recursion;
mod lift;
#[cfg(feature = "workbench")]
mod regular;
#[cfg(feature = "workbench")]
mod run;
#[cfg(feature = "workbench")]
mod search;
#[cfg(feature = "workbench")]
mod simplify;
mod spell;
mod tidy;

#[cfg(feature = "workbench")]
pub use {
    automaton::from_dfa,
    regular::from_regex,
    run::{Request, Rewritten, apply},
    search::search,
};

pub use edits::{add_line, apply as apply_edits};

use crate::diagnostic::Span;
use crate::syntax::File;

/// A change to one rule that keeps the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    LeftFactor,
    /// Also changes the rules on the same cycles, where it must.
    LeftRecursion,
    /// Expands what hides a common prefix, then factors.
    ExpandStarts,
    /// Also expands what clashes with the symbols after it.
    ExpandAndFactor,
}

/// The sorted edits that make this repair to the rule `name`. `None` if it would change nothing,
/// drop an action or pass the budget.
pub fn patch(source: &str, file: &File, name: &str, repair: Repair) -> Option<Vec<(Span, String)>> {
    let mut draft = lift::draft(file).ok()?;
    let rules = draft.with_constructs(draft.find(name)?);
    match repair {
        Repair::LeftRecursion => {
            let order = left_recursion::Order::EntriesLast;
            left_recursion::remove(&mut draft, &|id| rules.contains(&id), order).ok()?;
        }
        Repair::LeftFactor => {
            rules.iter().try_for_each(|&id| factor::left_factor(&mut draft, id)).ok()?;
        }
        Repair::ExpandStarts | Repair::ExpandAndFactor => {
            let before = draft.clone();
            let mut facts = facts::Facts::new(&before);
            facts.sees_overruns = repair == Repair::ExpandAndFactor;
            let mut clashing = rules.iter().filter(|&&id| facts.has_clash(id));
            clashing.try_for_each(|&id| factor::expand_and_factor(&mut draft, &facts, id)).ok()?;
        }
    }
    tidy::tidy(&mut draft).ok()?;
    edits::edits(source, &draft).filter(|edits| !edits.is_empty())
}
