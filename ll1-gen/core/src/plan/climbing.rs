//! Reads the rules of a left-recursive cycle from the bottom up, as states of the rule that calls them.
//!
//! With `prefix = var | call; var = NAME | prefix "." NAME; call = prefix "(" ")"`, no few tokens tell
//! `var "=" e` from `call`. So there is a state for each of the three rules, in which one of them has
//! just been read. From there a path either goes on as the caller does after that rule, or completes
//! an alternative that starts with it, and goes to that alternative's rule. This is the left-corner
//! transform.

use std::borrow::Cow;
use std::rc::Rc;

use super::Way;
use super::corners::Corners;
use super::path::{Path, Step, paths, reduce};
use crate::grammar::{Expr, ExprKind, Grammar, RuleId};

/// A larger cycle would put too much of the grammar into one function.
const MAX_RULES: usize = 8;

/// The cycle that `path` starts with a call into, and that call.
pub(super) fn entered<'a>(
    corners: &'a Corners,
    path: &'a Path<'_>,
) -> Option<(&'a [RuleId], &'a Expr)> {
    let call = path.steps.first()?.read()?;
    let ExprKind::Rule(rule) = call.kind else { return None };
    let cycle = corners.cycles.iter().find(|cycle| cycle.contains(&rule))?;
    (2..=MAX_RULES).contains(&cycle.len()).then_some((cycle, call))
}

/// The paths of each state: the first state, and then one for each rule of `cycle`. Each has one
/// step behind it, which stands for all that has been read. `None` if the cycle has operators, or
/// goes through more than plain calls.
pub(super) fn states<'g>(
    grammar: &'g Grammar,
    corners: &Corners,
    (cycle, call): (&[RuleId], &Expr),
    own: Vec<Path<'g>>,
) -> Option<Vec<Vec<Path<'g>>>> {
    let state_of = |part: &Expr| match part.kind {
        ExprKind::Rule(rule) => cycle.iter().position(|&it| it == rule).map(|at| at + 1),
        _ => None,
    };
    let mut all = own;
    for (&rule, state) in cycle.iter().zip(1..) {
        let part = Rc::new(Expr { kind: ExprKind::Rule(rule), ..call.clone() });
        for mut path in paths(&grammar.rules[rule].alternatives) {
            let last = path.steps[1.min(path.steps.len())..].last().and_then(Step::read);
            if !grammar.levels.is_empty() && last.and_then(state_of).is_some() {
                return None;
            }
            path.steps.push(reduce(&part, Way::Alternative(path.index)));
            all.push(Path { goes_to: Some(state), ..path });
        }
    }

    let mut states = vec![Vec::new(); cycle.len() + 1];
    for mut path in all {
        let first = path.steps.first().and_then(Step::read);
        let state = first.and_then(state_of);
        if state.is_none() {
            if first.is_some_and(|part| cycle.iter().any(|it| corners.inside(part).contains(it))) {
                return None;
            }
            path = path.after(Step::Read(Cow::Owned(call.clone())));
        }
        states[state.unwrap_or(0)].push(Path { at: 1, ..path });
    }
    Some(states)
}
