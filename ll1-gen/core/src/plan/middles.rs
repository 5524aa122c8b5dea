//! Copies a rule with operators for the operands that an operator follows.
//!
//! In `e "between" e "and" e`, the middle operand must leave the `and` alone. So it calls a copy of
//! `e` that has only the operators that bind tighter.

use super::draft::Draft;
use super::following::Walker;
use super::operators::{Levels, is_operand};
use super::{Role, check, visit_first};
use crate::grammar::{Binding, Expr, ExprKind, Grammar, Guard, Operand, RuleId, Spelling, TokenId};
use crate::index::Id;
use crate::ordered::{Map, Set};

/// `None` if no operand needs a copy.
pub(super) fn specialise(grammar: &Grammar, draft: &Draft) -> Option<Grammar> {
    let (levels, sets) = (Levels::new(grammar), &draft.lowered.sets);
    // The tightest level at which each token follows an operand.
    let mut operators: Map<RuleId, Map<TokenId, u8>> = Map::new();
    for (rule, place, tokens) in check::operators(&draft.shapes, &draft.lowered) {
        for token in tokens.into_iter().filter(|_| place.role.has_left_operand()) {
            let level =
                place.level.or(levels.of_token(place.role, token)).map_or(0, |it| it.number);
            let tightest = operators.entry(rule).or_default().entry(token).or_default();
            *tightest = level.max(*tightest);
        }
    }
    let mut copy = None;
    for (original, operators) in operators {
        let copy = copy.get_or_insert_with(|| grammar.clone());
        let walker = Walker { sets, kept: operators.keys().copied().collect() };
        let (mut floors, mut next) = (vec![(0, original)], 0);
        while let Some(&(own_floor, id)) = floors.get(next) {
            let (count, known) = (copy.rules.len(), floors.len());
            for alternative in &mut copy.rules[id].alternatives {
                let inner = levels.of_inner_infix(original, alternative);
                let last_floor = inner.map_or(own_floor, |level| {
                    own_floor.max(level.number - u8::from(level.binding == Binding::Right))
                });
                walker.alternative(alternative, [original, id], &mut |callee, follow| {
                    let floor = match follow.contains(&TokenId::EOF) {
                        true => Some(last_floor),
                        false => follow.iter().map(|token| operators[token]).max(),
                    };
                    if let Some(floor) = floor.filter(|_| *callee == original) {
                        let new = (floor, RuleId::new(count + floors.len() - known));
                        floors.extend(floors.iter().all(|it| it.0 != floor).then_some(new));
                        *callee =
                            floors.iter().find(|it| it.0 == floor).map_or(original, |it| it.1);
                    }
                });
            }
            for &(floor, _) in &floors[known..] {
                let mut rule = grammar.rules[original].clone();
                rule.alternatives.retain_mut(|alternative| {
                    let is_operand = |part: &Expr| is_operand(part, original);
                    let Some((_, rest)) =
                        alternative.parts.split_first().filter(|it| is_operand(it.0))
                    else {
                        return true;
                    };
                    let own = [Role::Infix, Role::Postfix]
                        .map(|it| levels.of_alternative(alternative, it));
                    let is_infix = rest.last().is_some_and(is_operand);
                    let roles =
                        if is_infix { [Role::Infix; 2] } else { [Role::Postfix, Role::Infix] };
                    let (mut all, mut loose) = (Set::new(), Set::new());
                    visit_first(sets, rest, &mut |token| {
                        let level = own[0]
                            .or(own[1])
                            .or(roles.iter().find_map(|&it| levels.of_token(it, token)));
                        all.insert(token);
                        loose.extend(level.is_some_and(|it| it.number <= floor).then_some(token));
                    });
                    let is_left = loose.len() < all.len();
                    if is_left && !loose.is_empty() {
                        alternative.parts.insert(1, refusing(copy, loose, &alternative.parts[1]));
                    }
                    is_left
                });
                copy.rules.push(rule);
            }
            next += 1;
        }
    }
    copy.filter(|copy| copy.rules.len() > grammar.rules.len())
}

/// A guard against `tokens`, to stand before `part`.
fn refusing(grammar: &mut Grammar, tokens: Set<TokenId>, part: &Expr) -> Expr {
    let operands = tokens.iter().map(|&token| Operand { token, is_literal: false }).collect();
    let kind =
        ExprKind::Guard(grammar.guards.push(Guard { is_negated: true, operands, tokens, gap: 0 }));
    let (spelling, span) = (Spelling::Plain, part.span);
    Expr {
        kind,
        label: None,
        mutable: false,
        spanned: false,
        bare: true,
        gives_text: false,
        spelling,
        span,
    }
}
