//! Removes each `$` that says nothing: one that always holds, and one that never can.

use std::collections::HashSet;

use super::repeats::Nullable;
use super::starts::called;
use crate::model::{Definition, Expr, Grammar, Kind, left_out};

/// A start rule matches the whole input anyway.
pub fn drop_final_ones(grammar: &mut Grammar) {
    let called = called(grammar);
    let is_outermost = |it: &&mut Definition| {
        !called.contains(&it.name) && !it.body.references().contains(&&*it.name)
    };
    grammar.rules_mut().filter(is_outermost).for_each(|rule| drop_final_one(&mut rule.body));
}

fn drop_final_one(part: &mut Expr) {
    let is_end = |it: &Expr| match &it.kind {
        Kind::Repeat(item, _) => matches!(item.bare().kind, Kind::End),
        kind => matches!(kind, Kind::End),
    };
    match &mut part.kind {
        Kind::Choice(all) => all.iter_mut().for_each(drop_final_one),
        Kind::Sequence(all) => match all.iter().rposition(|it| !it.is_comment()) {
            Some(last) if is_end(&all[last]) => _ = all.remove(last),
            Some(last) => drop_final_one(&mut all[last]),
            None => {}
        },
        _ => {}
    }
}

/// Other tools let an end of input stand where more must follow, and the full form refuses that.
pub fn mark_impossible_ones(grammar: &mut Grammar) {
    let (nullable, index) = (Nullable::new(grammar), grammar.index());
    let reached = grammar.reached(|it| grammar.starts.contains(&it.name));
    let is_outermost =
        |it: &&Definition| grammar.starts.contains(&it.name) || !reached.contains(&it.name);
    let mut pending = Vec::from_iter(grammar.rules().filter(is_outermost).map(|it| &it.body));
    let (mut entered, mut possible) = (HashSet::new(), HashSet::new());
    // These are the parts that an input can end with.
    while let Some(part) = pending.pop() {
        match &part.kind {
            Kind::End => _ = possible.insert(part.span.start),
            Kind::Name(name) if entered.insert(name) => {
                pending.extend(index.get(name).map(|&at| &grammar.definitions[at].body));
            }
            Kind::Sequence(all) => {
                pending.extend(
                    &all[all.iter().rposition(|it| !nullable.can_be_empty(it)).unwrap_or(0)..],
                );
            }
            _ => pending.extend(part.children()),
        }
    }
    for rule in grammar.definitions.iter_mut().filter(|it| it.is_rule()) {
        rule.body.rewrite(&mut |part| {
            if matches!(part.kind, Kind::End) && !possible.contains(&part.span.start) {
                let message = "the input cannot end here, so what needs that is left out";
                grammar.warnings.push(left_out(part.span, message));
                *part = Expr::never(part.span);
            }
        });
    }
}
