//! Looks for a short sequence of transformations that gives an LL(1) grammar.

use std::collections::BTreeSet;

use super::draft::{BUDGET, Draft, Obstacle, size};
use super::facts::Facts;
use super::left_recursion::Order;
use super::run::{Job, Rewritten, Scope, explain, remove_left_recursion, scopes};
use super::tidy::tidy;
use super::{factor, simplify};
use crate::diagnostic::Diagnostic;
use crate::syntax::File;

/// A repaired rule can show a clash in its users, which the next round repairs.
const MAX_ROUNDS: usize = 8;
/// What a round takes of the search's budget for each symbol of the grammar.
const ROUND_COST: usize = 2;

/// What the search came to.
#[derive(Clone, Debug)]
pub struct Found {
    pub best: Rewritten,
    pub is_ll1: bool,
    /// If it failed, a step that it was not allowed to take.
    pub obstacle: Option<Box<Diagnostic>>,
}

/// Looks for an equivalent grammar whose text `is_accepted`.
pub fn search(source: &str, file: &File, is_accepted: &dyn Fn(&str) -> bool) -> Found {
    let unchanged = || Job::new(source, file).finish();
    if is_accepted(source) {
        return Found { best: unchanged(), is_ll1: true, obstacle: None };
    }
    let mut attempts: Vec<(usize, Rewritten)> = Vec::new();
    let mut obstacle = None;
    for order in [Order::EntriesLast, Order::Written] {
        let mut job = Job::new(source, file);
        let mut score = Score::default();
        for scope in scopes(file) {
            let pass = job.pass(|draft| {
                let mut blocked = None;
                score = repair(draft, scope, order, &mut blocked)?;
                obstacle = obstacle.take().or(blocked.map(|it| explain(it, Some(draft), file)));
                Ok(())
            });
            if let Err(error) = pass {
                return Found { best: unchanged(), is_ll1: false, obstacle: Some(error) };
            }
        }
        let rewritten = job.finish();
        if rewritten.text != source && is_accepted(&rewritten.text) {
            return Found { best: rewritten, is_ll1: true, obstacle: None };
        }
        attempts.push((score.clashes, rewritten));
        if !score.had_left_recursion {
            break;
        }
    }
    let best = attempts.into_iter().min_by_key(|(clashes, it)| (*clashes, it.text.len()));
    Found { best: best.map_or_else(unchanged, |it| it.1), is_ll1: false, obstacle }
}

#[derive(Default)]
struct Score {
    clashes: usize,
    had_left_recursion: bool,
}

/// Takes every step that helps. One that would drop an action is left out, and put in `blocked`.
fn repair(
    draft: &mut Draft,
    scope: Scope,
    order: Order,
    blocked: &mut Option<Obstacle>,
) -> Result<Score, Obstacle> {
    simplify::remove_unproductive(draft)?;
    tidy(draft)?;
    let before = draft.clone();
    if let Err(obstacle) = remove_left_recursion(draft, scope, order) {
        (*draft, *blocked) = (before.clone(), Some(obstacle));
    }
    let had_left_recursion = draft.steps != before.steps;

    let mut best = (usize::MAX, before);
    let mut hopeless = BTreeSet::new();
    let mut effort = BUDGET;
    for round in 0..MAX_ROUNDS {
        let before = draft.clone();
        let facts = Facts::new(&before);
        let mut clashing = scope.rules(draft);
        clashing.retain(|&id| facts.has_clash(id));
        // At a tie the second round wins, which has been factored; later ones only grow.
        if clashing.len() < best.0 || (clashing.len() == best.0 && round == 1) {
            best = (clashing.len(), before.clone());
        }
        let cost = ROUND_COST * draft.rules.iter().map(|rule| size(&rule.bodies)).sum::<usize>();
        let Some(left) = effort.checked_sub(cost) else { break };
        effort = left;
        for id in clashing {
            draft.budget = effort;
            let is_hopeless = hopeless.contains(&id);
            let result = if is_hopeless {
                Err(Obstacle::TooLarge)
            } else {
                factor::expand_and_factor(draft, &facts, id)
            };
            // Failures alone are charged, so that a large grammar with many easy clashes is solved.
            let Err(obstacle) = result else { continue };
            (effort, draft.budget) = (draft.budget, BUDGET);
            hopeless.insert(id);
            if let Obstacle::Action(_) = obstacle {
                blocked.get_or_insert(obstacle);
            }
            _ = factor::left_factor(draft, id);
        }
        if draft.rules.iter().zip(before.rules.iter()).all(|(now, old)| now.bodies == old.bodies) {
            break;
        }
        draft.budget = BUDGET;
        tidy(draft)?;
        simplify::merge(draft, true)?;
    }
    *draft = Draft { budget: BUDGET, ..best.1 };
    Ok(Score { clashes: best.0, had_left_recursion })
}
