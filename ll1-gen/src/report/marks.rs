//! Tells the cells that a declaration settles from those that get the grammar refused.

use std::collections::HashMap;

use super::Subject;
use crate::analysis::{NonterminalId, ProductionId, Sets, Symbol};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{Grammar, RuleId, TokenId};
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
            let rule = bnf.origins[id].rule;
            for (word, cell) in row.iter().filter(|cell| cell.1.productions.len() > 1) {
                let token = word[0];
                let blamed = subject.refusal.is_some_and(|it| blames(it, rule, token));
                let declared = declaration(grammar, bnf, &sets, cell, token).filter(|_| !blamed);
                let message = || message(subject, grammar, rule, bnf.spelling.token_name(token));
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

/// Whether the generator has found fault with this rule on this token.
fn blames(refusal: &Refusal, rule: RuleId, token: TokenId) -> bool {
    let is_here = |id: &NonterminalId| refusal.lowered.origins[*id].rule == rule;
    refusal.problems.iter().any(|problem| match problem {
        Problem::Conflict(conflict) => {
            is_here(&conflict.nonterminal)
                && (conflict.tokens.is_empty() || conflict.tokens.contains(&token))
        }
        Problem::LeftRecursion(cycle) => cycle.iter().any(is_here),
        Problem::NullableRepeat(id) | Problem::TooLarge(id) => is_here(id),
        Problem::DerivesNothing(rules) => rules.contains(&rule),
        Problem::NoPrecedence { rule: faulty, .. } => *faulty == rule,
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
        (false, false) => bnf.greedy.contains(&token).then_some("%greedy"),
    }
}

/// The error that is closest to the cell. One cause gets one message, which may be about another rule.
fn message(subject: &Subject, grammar: &Grammar, rule: RuleId, token: &str) -> Option<usize> {
    let rule = &grammar.rules[rule];
    let is_inside = |span: Span| {
        let mut places = rule.alternatives.iter().map(|it| it.span).chain([rule.span]);
        places.any(|place| place.start <= span.start && span.end <= place.end)
    };
    let closeness = |it: &Diagnostic| {
        let on_token =
            it.example.iter().any(|example| example.last().is_some_and(|last| last == token));
        (is_inside(it.span), it.labels.iter().any(|label| is_inside(label.0)), on_token)
    };
    let errors = subject.messages.iter().enumerate().filter(|message| message.1.0.is_error());
    errors.rev().max_by_key(|message| closeness(message.1.0)).map(|message| message.0)
}
