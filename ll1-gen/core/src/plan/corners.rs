//! Which rules start with which, and the paths that make left recursion direct.
//!
//! The rules of a cycle are put in an order, and each has the earlier ones unfolded where it starts
//! with them (Paull's algorithm). In `primary = W | member; member = primary "." W`, that gives
//! `primary` the path `primary "." W`, with the end of `member` after it.

use std::rc::Rc;

use super::Way;
use super::path::{Path, Step, paths, reduce};
use crate::analysis::cycles;
use crate::grammar::{Expr, ExprKind, Grammar, RuleId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

/// The most steps in the paths of one rule.
const MAX_STEPS: usize = 20_000;
/// The most rules of one cycle that may still be left-recursive when the earlier ones are unfolded.
/// Their loops lie inside one another.
const MAX_LOOPS: usize = 16;

pub(super) struct Corners {
    /// The rules that stand first in each.
    direct: IdVec<RuleId, Vec<RuleId>>,
    pub cycles: Vec<Vec<RuleId>>,
    pub is_recursive: IdVec<RuleId, bool>,
}

/// Adds the rules that stand first in `part`.
fn leading(part: &Expr, found: &mut Vec<RuleId>) {
    match &part.kind {
        ExprKind::Token(_) | ExprKind::Guard(_) => {}
        ExprKind::Rule(rule) => found.push(*rule),
        ExprKind::Group(all) => {
            all.iter().filter_map(|it| it.parts.first()).for_each(|it| leading(it, found))
        }
        ExprKind::Repeat(item, _) => leading(item, found),
        ExprKind::List(list) => leading(&list.item, found),
    }
}

impl Corners {
    pub fn new(grammar: &Grammar) -> Self {
        let direct = grammar.rules.map(|rule| {
            let mut found = Vec::new();
            let first = rule.alternatives.iter().filter_map(|it| it.parts.first());
            first.for_each(|part| leading(part, &mut found));
            found
        });
        let (cycles, mut is_recursive) = (cycles(&direct), grammar.rules.map(|_| false));
        cycles.iter().flatten().for_each(|&rule| is_recursive[rule] = true);
        Self { direct, cycles, is_recursive }
    }

    /// The rules that `part` starts with, at any depth, but for itself.
    pub fn inside(&self, part: &Expr) -> Set<RuleId> {
        if let ExprKind::Rule(rule) = part.kind {
            return self.inside_rule(rule);
        }
        let mut first = Vec::new();
        leading(part, &mut first);
        self.reached(first)
    }

    pub fn inside_rule(&self, rule: RuleId) -> Set<RuleId> {
        self.reached(self.direct[rule].clone())
    }

    fn reached(&self, mut pending: Vec<RuleId>) -> Set<RuleId> {
        let mut found = Set::new();
        while let Some(rule) = pending.pop() {
            if found.insert(rule) {
                pending.extend(&self.direct[rule]);
            }
        }
        found
    }
}

/// The paths of each rule of a cycle. `None` if they would be too many.
pub(super) fn unfold_cycle<'g>(
    grammar: &'g Grammar,
    cycle: &[RuleId],
) -> Option<Map<RuleId, Vec<Path<'g>>>> {
    let (mut done, mut loops) = (Map::<RuleId, Vec<Path<'g>>>::new(), 0);
    for rule in order(grammar, cycle) {
        let (mut pending, mut own, mut steps) =
            (paths(&grammar.rules[rule].alternatives), Vec::new(), 0);
        pending.reverse();
        while let Some(path) = pending.pop() {
            steps += 1 + path.steps.len();
            (steps <= MAX_STEPS).then_some(())?;
            let mut corners = Vec::new();
            let first =
                path.steps.first().and_then(Step::read).inspect(|it| leading(it, &mut corners));
            let unfolded = match first.map(|part| (part, &part.kind)) {
                Some((part, ExprKind::Rule(earlier))) => {
                    done.get(earlier).and_then(|inner| substitute(&path, part, *earlier, inner))
                }
                _ if corners.iter().any(|it| *it == rule || done.contains_key(it)) => {
                    path.unfolded(0, grammar)
                }
                _ => None,
            };
            match unfolded {
                Some(unfolded) => pending.extend(unfolded.into_iter().rev()),
                None => own.push(path),
            }
        }
        loops += usize::from(own.iter().any(|path| starts_with(path, rule)));
        (loops <= MAX_LOOPS).then_some(())?;
        done.insert(rule, own);
    }
    Some(done)
}

pub(super) fn starts_with(path: &Path<'_>, rule: RuleId) -> bool {
    path.steps.first().is_some_and(|step| step.calls(rule))
}

/// The last rule is unfolded into no other. So that is one with operators, or else one that many
/// rules of the cycle start with, or else the first as written.
fn order(grammar: &Grammar, cycle: &[RuleId]) -> Vec<RuleId> {
    let mut uses: Map<RuleId, usize> = Map::new();
    for alternative in cycle.iter().flat_map(|&rule| &grammar.rules[rule].alternatives) {
        let mut corners = Vec::new();
        alternative.parts.first().into_iter().for_each(|first| leading(first, &mut corners));
        corners.into_iter().for_each(|corner| *uses.entry(corner).or_default() += 1);
    }
    let has_operators = |id: RuleId| {
        let is_operand = |part: Option<&Expr>| matches!(part, Some(&Expr { kind: ExprKind::Rule(it), .. }) if it == id);
        let mut alternatives = grammar.rules[id].alternatives.iter();
        !grammar.levels.is_empty()
            && alternatives.any(|it| it.parts.len() > 1 && is_operand(it.parts.last()))
    };
    let mut order = Vec::from_iter(cycle.iter().rev().copied());
    order.order_by_key(|&rule| (has_operators(rule), uses.get(&rule).copied()));
    order
}

/// `path`, which starts with a `call` of `rule`, with the paths of that rule in its place. `None`
/// if the rule derives itself.
fn substitute<'g>(
    path: &Path<'g>,
    call: &Expr,
    rule: RuleId,
    inner: &[Path<'g>],
) -> Option<Vec<Path<'g>>> {
    let (suffixes, heads): (Vec<_>, Vec<_>) = inner.iter().partition(|it| starts_with(it, rule));
    if suffixes.iter().any(|it| it.steps[1..].iter().all(|step| step.read().is_none())) {
        return None;
    }
    let (call, spanned) = (Rc::new(call.clone()), call.spanned && suffixes.is_empty());
    let reduced = Rc::new(Expr { spanned, ..(*call).clone() });
    let complete = |inner: &Path<'g>| {
        let steps =
            inner.steps.iter().cloned().chain([reduce(&reduced, Way::Alternative(inner.index))]);
        Path { steps: steps.collect(), ..*inner }
    };
    let suffixes: Rc<[Path<'g>]> =
        suffixes.into_iter().map(|it| Path { at: 1, ..complete(it) }).collect();
    let with_head = |head: &Path<'g>| {
        let mut steps = complete(head).steps;
        steps.extend(
            (!suffixes.is_empty()).then(|| Step::Suffixes(call.clone(), suffixes.clone(), 0)),
        );
        path.with(0, steps)
    };
    Some(heads.into_iter().map(with_head).collect())
}
