//! Problems in terms that outlive a patch, which moves every place and every index.

use super::cause::kind_of;
use crate::diagnostic::Code;
use crate::grammar::Grammar;
use crate::ordered::Map;
use crate::plan::{Lowered, Problem};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    pub rule: String,
    pub kind: Kind,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Conflict(String),
    /// Left recursion or an empty repeat. The plan leaves such a rule's decisions unchecked.
    Endless,
    Barren,
    ImpossibleGuard,
    NoPrecedence(String),
    TooLarge,
}

/// Each mark with an entry for each problem that has it: for a conflict, its code.
pub(super) type Marks = Map<Mark, Vec<Option<Code>>>;

pub(super) fn marks<'p>(
    grammar: &Grammar,
    lowered: &Lowered,
    problems: impl Iterator<Item = &'p Problem>,
) -> Marks {
    let mut marks = Marks::new();
    for problem in problems {
        let rule_of = |id| lowered.origins[id].rule;
        let spelled = |tokens: &[_], kind: fn(String) -> Kind| {
            Vec::from_iter(tokens.iter().map(|&it| kind(grammar.show_token(it))))
        };
        let (rule, kinds) = match problem {
            Problem::Conflict(it) if it.tokens.is_empty() => {
                (rule_of(it.nonterminal), vec![Kind::Conflict(String::new())])
            }
            Problem::Conflict(it) => (rule_of(it.nonterminal), spelled(&it.tokens, Kind::Conflict)),
            Problem::LeftRecursion(cycle) => (rule_of(cycle[0]), vec![Kind::Endless]),
            Problem::NullableRepeat(id) => (rule_of(*id), vec![Kind::Endless]),
            Problem::DerivesNothing(rules) => (rules[0], vec![Kind::Barren]),
            Problem::NoPrecedence { rule, tokens, .. } => {
                (*rule, spelled(tokens, Kind::NoPrecedence))
            }
            Problem::ImpossibleGuard(id) => (rule_of(*id), vec![Kind::ImpossibleGuard]),
            Problem::TooLarge(id) => (rule_of(*id), vec![Kind::TooLarge]),
        };
        let code = match problem {
            Problem::Conflict(conflict) => Some(kind_of(lowered, conflict)),
            _ => None,
        };
        for kind in kinds {
            marks
                .entry(Mark { rule: grammar.rules[rule].name.clone(), kind })
                .or_default()
                .push(code);
        }
    }
    marks
}
