//! Picks the start rules.

use std::collections::HashSet;

use crate::Notation;
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::model::{Definition, Fallible, Grammar, Kind, refuse};
use crate::read::spelled;

/// Of the rules that no other uses, no more than these are compared by how many they lead to.
const MAX_CANDIDATES: usize = 50;

pub fn choose(
    grammar: &Grammar,
    notation: Notation,
    wanted: Option<&str>,
) -> Fallible<Vec<String>> {
    let Some(first) = grammar.rules().next() else {
        return refuse(Code::Syntax, Span::default(), "the grammar has no rules");
    };
    let called = called(grammar);
    let uncalled = grammar.rules().filter(|it| !called.contains(&it.name));
    let starts = match (wanted, notation) {
        (Some(wanted), _) => vec![named(grammar, wanted, first.span)?],
        _ if !grammar.starts.is_empty() => return Ok(grammar.starts.clone()),
        (_, Notation::Yacc) => vec![first],
        (_, Notation::Antlr) => {
            let has_end = |it: &&Definition| it.body.has(&|part| matches!(part.kind, Kind::End));
            let whole = Vec::from_iter(uncalled.clone().filter(has_end));
            if whole.is_empty() { vec![widest(grammar, first, uncalled)] } else { whole }
        }
        _ => vec![widest(grammar, first, uncalled)],
    };
    Ok(starts.iter().map(|it| it.name.clone()).collect())
}

/// The names that other rules use.
pub fn called(grammar: &Grammar) -> HashSet<String> {
    let by = |rule: &Definition| {
        Vec::from_iter(
            rule.body.references().into_iter().filter(|it| *it != rule.name).map(str::to_owned),
        )
    };
    grammar.rules().flat_map(by).collect()
}

fn named<'a>(grammar: &'a Grammar, wanted: &str, span: Span) -> Fallible<&'a Definition> {
    let name = spelled(wanted);
    let exact = grammar.rules().find(|it| it.name == name);
    exact.or_else(|| grammar.rules().find(|it| it.name.eq_ignore_ascii_case(&name))).ok_or_else(
        || {
            let error = Diagnostic::new(
                Code::Undefined,
                span,
                format!("there is no rule `{wanted}` to start with"),
            );
            match closest(&name, grammar.rules().map(|it| it.name.as_str())) {
                Some(meant) => error.help(format!("did you mean `{meant}`?")).into(),
                None => error.into(),
            }
        },
    )
}

/// The first rule, unless another leads to twice as many: some grammars are written from the letters up.
fn widest<'a>(
    grammar: &Grammar,
    first: &'a Definition,
    others: impl Iterator<Item = &'a Definition>,
) -> &'a Definition {
    let reach = |rule: &Definition| grammar.reached(|it| it.name == rule.name).len();
    let best = others.take(MAX_CANDIDATES).min_by_key(|it| std::cmp::Reverse(reach(it)));
    best.filter(|best| reach(best) >= 2 * reach(first)).unwrap_or(first)
}
