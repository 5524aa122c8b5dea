//! Tells the cells that a declaration settles from those that get the grammar refused.

use std::collections::HashMap;

use super::Subject;
use super::messages::MAX_SHOWN;
use crate::analysis::{NonterminalId, ProductionId, Sets, Symbol};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Grammar, Rule, RuleId, TokenId};
use crate::plan::{Problem, Refusal};
use crate::textbook::bnf::Bnf;
use crate::textbook::table::{Cell, Table};

#[derive(Clone, Copy, Debug)]
pub(super) enum Mark {
    /// By what.
    Settled(&'static str),
    /// With the index of the message about it.
    Conflict(usize),
}

/// A mark for each cell of the LL(1) table that has several productions.
pub(super) struct Marks(pub HashMap<(NonterminalId, TokenId), Mark>);

impl Marks {
    pub fn new(subject: &Subject, grammar: &Grammar, bnf: &Bnf, table: &Table) -> Self {
        let sets = Sets::new(&bnf.cfg);
        let mut marks = HashMap::new();
        for (id, row) in table.rows.entries() {
            if row.values().all(|cell| cell.productions.len() == 1) {
                continue;
            }
            let rule = bnf.origins[id].rule;
            let faults: Vec<_> = subject.refusal.iter().flat_map(|it| faults(it, rule)).collect();
            let nearest = nearest_errors(subject, &grammar.rules[rule]);
            for (word, cell) in row.iter().filter(|cell| cell.1.productions.len() > 1) {
                let token = word[0];
                let blamed = faults.iter().any(|it| it.is_empty() || it.contains(&token));
                let declared = declaration(grammar, bnf, &sets, cell, token).filter(|_| !blamed);
                let is_on_token = |&&index: &&usize| {
                    let last = subject.messages[index].example.as_deref().and_then(<[_]>::last);
                    last.is_some_and(|last| last == bnf.spelling.token_name(token))
                };
                let message = || nearest.iter().find(is_on_token).or(nearest.first()).copied();
                let mark = declared.map(Mark::Settled).or_else(|| message().map(Mark::Conflict));
                marks.insert((id, token), mark.unwrap_or(Mark::Settled("never being reached")));
            }
        }
        Self(marks)
    }
}

pub(super) fn is_left_recursive(bnf: &Bnf, id: ProductionId) -> bool {
    let production = &bnf.cfg.productions[id];
    production.body.first() == Some(&Symbol::Nonterminal(production.head))
}

/// The tokens of each fault that the generator finds with this rule. No token means all.
fn faults(refusal: &Refusal, rule: RuleId) -> impl Iterator<Item = &[TokenId]> {
    let is_here = move |id: &NonterminalId| refusal.lowered.origins[*id].rule == rule;
    refusal.problems.iter().filter_map(move |problem| {
        let is_about_rule = match problem {
            Problem::Conflict(it) => return is_here(&it.nonterminal).then_some(&it.tokens[..]),
            Problem::LeftRecursion(cycle) => cycle.iter().any(is_here),
            Problem::NullableRepeat(id) | Problem::ImpossibleGuard(id) | Problem::TooLarge(id) => {
                is_here(id)
            }
            Problem::DerivesNothing(rules) => rules.contains(&rule),
            Problem::NoPrecedence { rule: faulty, .. } => *faulty == rule,
        };
        is_about_rule.then_some(&[])
    })
}

/// The kind of line in the grammar that can choose in this cell.
fn declaration(
    grammar: &Grammar,
    bnf: &Bnf,
    sets: &Sets,
    cell: &Cell,
    token: TokenId,
) -> Option<&'static str> {
    let has_operator = |&id: &ProductionId| {
        is_left_recursive(bnf, id) && {
            let next = sets.first_of(&bnf.cfg.productions[id].body[1..]).0;
            grammar.levels.iter().flat_map(|level| &level.tokens).any(|&it| next.contains(it))
        }
    };
    if cell.productions.iter().any(has_operator) {
        return Some("precedence");
    }
    let looks_further = grammar.lookahead.is_some_and(|it| it.0 > 1);
    match (grammar.rewrite.is_some(), looks_further) {
        _ if cell.greedy.is_some() => Some("%greedy"),
        (true, true) => Some("%rewrite or %lookahead"),
        (true, false) => Some("%rewrite"),
        (false, true) => Some("%lookahead"),
        (false, false) if bnf.greedy.contains(&token) => Some("%greedy"),
        (false, false) => grammar.guards.iter().any(|guard| guard.gap != 0).then_some("a guard"),
    }
}

/// The errors that point into the rule, or else all: a cause may lie in another rule.
fn nearest_errors(subject: &Subject, rule: &Rule) -> Vec<usize> {
    let is_inside = |span: Span| {
        let mut places = rule.alternatives.iter().map(|it| it.span).chain([rule.span]);
        places.any(|place| place.start <= span.start && span.end <= place.end)
    };
    let closeness =
        |it: &Diagnostic| (is_inside(it.span), it.labels.iter().any(|label| is_inside(label.0)));
    let errors: Vec<_> =
        subject.errors().take(MAX_SHOWN).map(|(index, it)| (closeness(it), index)).collect();
    let best = errors.iter().map(|error| error.0).max();
    errors.iter().filter(|error| Some(error.0) == best).map(|error| error.1).collect()
}
