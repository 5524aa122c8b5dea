//! Turns the problems of a refused grammar into diagnostics, with examples and tried fixes.

use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, TokenId};
use crate::index::IdVec;
use crate::plan::{Problem, Refusal};
use crate::syntax::File;

pub(crate) fn explain(
    _text: &str,
    _file: &File,
    grammar: &Grammar,
    _soft: &IdVec<TokenId, Option<TokenId>>,
    refusal: &Refusal,
) -> Vec<Diagnostic> {
    let lowered = &refusal.lowered;
    let at = |code, id, text| Diagnostic::new(code, lowered.origins[id].span, text);
    let diagnostic = |problem: &Problem| match problem {
        Problem::Conflict(conflict) => {
            let tokens = conflict.tokens.iter().map(|&it| grammar.show_token(it));
            let [first, second] = conflict.productions.map(|it| lowered.places[it].span);
            let message = format!("conflict on {}", crate::diagnostic::list(tokens, "and"));
            Diagnostic::new(Code::FirstFirst, second, message).label(first, "with this")
        }
        Problem::LeftRecursion(cycle) => at(Code::LeftRecursion, cycle[0], "left recursion"),
        Problem::NullableRepeat(id) => {
            at(Code::NullableRepeat, *id, "this repeats something that can be empty")
        }
        Problem::TooLarge(id) => at(Code::TooLarge, *id, "this decision is too large"),
        Problem::DerivesNothing(rules) => Diagnostic::new(
            Code::DerivesNothing,
            grammar.rules[rules[0]].name_span,
            "this rule derives nothing",
        ),
        Problem::NoPrecedence { span, .. } => {
            Diagnostic::new(Code::NoPrecedence, *span, "an operator has no precedence")
        }
    };
    refusal.problems.iter().map(diagnostic).collect()
}
