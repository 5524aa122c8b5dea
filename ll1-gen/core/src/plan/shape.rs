//! Puts each rule into the shape in which it runs: operators and left recursion as a loop, and
//! under `%rewrite` common starts merged.

use std::rc::Rc;

use super::corners::{Corners, starts_with, unfold_cycle};
use super::operators::{Levels, as_suffix};
use super::path::{Path, Step, paths};
use super::rest::{MAX_FORKS, Rest};
use super::sharing::{Known, Sharing, max_unfolded};
use super::{
    Branch, DecisionId, End, ListPlan, MarkId, Part, PartKind, Reduction, Role, RulePlan, Start,
    Suffixes, automaton, climbing,
};
use crate::diagnostic::Span;
use crate::grammar::{Binding, Expr, ExprKind, Grammar, Repeat, RuleId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

pub(super) struct Shapes {
    pub rules: IdVec<RuleId, RulePlan>,
    pub decisions: IdVec<DecisionId, ()>,
    /// The rules whose operators go by the precedence lines.
    pub operator_rules: Set<RuleId>,
    /// The rules whose automaton, or whose left recursion, would pass the budget.
    pub too_large: Vec<RuleId>,
    /// Looked for only in a grammar with `%greedy`.
    pub overreaches: Vec<automaton::Overreach>,
}

/// Where `%rewrite` does more than merge equal first parts and remove left recursion.
#[derive(Clone, Default)]
pub(super) struct Remedies {
    /// The alternatives, by rule and index, that are determinised.
    pub tangled: Set<(RuleId, usize)>,
    /// The rules in which parts are unfolded to find a common start.
    pub unfolded: Set<RuleId>,
    /// The rules that read a left-recursive cycle from the bottom up.
    pub climbing: Set<RuleId>,
}

pub(super) fn shape_rules(
    grammar: &Grammar,
    remedies: &Remedies,
    known: Option<Known<'_>>,
) -> Shapes {
    let mut tighter = grammar.levels.iter().skip_while(|it| it.binding != Binding::Prefix);
    let merges_prefixes = !tighter.any(|it| it.binding == Binding::Nonassoc);
    let corners = &Corners::new(grammar);
    let (rules, decisions, operator_rules, too_large, overreaches) = Default::default();
    let mut shaper = Shaper {
        grammar,
        levels: Levels::new(grammar),
        sharing: Sharing {
            grammar,
            has_values: grammar.has_values(),
            corners,
            known,
            merges_prefixes,
        },
        shapes: Shapes { rules, decisions, operator_rules, too_large, overreaches },
        current: Current::default(),
    };
    let mut recursive = Map::new();
    let is_indirect =
        |cycle: &&Vec<RuleId>| cycle.len() > 1 || remedies.unfolded.contains(&cycle[0]);
    for cycle in corners.cycles.iter().filter(|_| grammar.rewrite.is_some()).filter(is_indirect) {
        match unfold_cycle(grammar, cycle) {
            Some(unfolded) => {
                unfolded.into_iter().for_each(|(rule, paths)| recursive.insert(rule, paths))
            }
            None => shaper.shapes.too_large.push(cycle[0]),
        }
    }
    for (id, rule) in grammar.rules.entries() {
        let unfolds = remedies.unfolded.contains(&id) || remedies.climbing.contains(&id);
        let budget = if unfolds { max_unfolded(grammar) } else { 0 };
        shaper.current = Current { rule: Some(id), budget, ..Current::default() };
        let seeds = remedies.tangled.iter().filter(|seed| seed.0 == id).map(|seed| seed.1);
        let (unfolded, written) = (recursive.remove(&id), paths(&rule.alternatives));
        let has_loop =
            unfolded.as_ref().unwrap_or(&written).iter().any(|path| starts_with(path, id));
        let may_climb = remedies.climbing.contains(&id) && !has_loop;
        let (body, operators) = match (may_climb.then(|| shaper.climb(id)).flatten(), unfolded) {
            (Some(body), _) => (body, None),
            (None, Some(unfolded)) => shaper.rule(id, unfolded, Vec::new()),
            (None, None) => shaper.rule(id, written, seeds.collect()),
        };
        let is_unfolded = shaper.current.is_unfolded;
        let rule =
            RulePlan { body, operators, is_tail_recursive: false, is_reachable: true, is_unfolded };
        shaper.shapes.rules.push(rule);
    }
    shaper.shapes
}

struct Shaper<'g> {
    grammar: &'g Grammar,
    levels: Levels<'g>,
    sharing: Sharing<'g>,
    shapes: Shapes,
    current: Current,
}

/// Holds for one rule.
#[derive(Default)]
struct Current {
    rule: Option<RuleId>,
    /// How many more steps unfolding may make.
    budget: usize,
    /// How many forks lie around the branch that is being made.
    forks: usize,
    marks: IdVec<MarkId, ()>,
    is_unfolded: bool,
}

/// For each step that some paths have behind them, where it began, if that is needed.
type Starts = Vec<Option<Start>>;

impl<'g> Shaper<'g> {
    /// `seeds` are the alternatives to determinise.
    fn rule(
        &mut self,
        id: RuleId,
        whole: Vec<Path<'g>>,
        seeds: Vec<usize>,
    ) -> (Branch, Option<Branch>) {
        let rule = &self.grammar.rules[id];
        let with_levels = self.levels.apply(id, &whole);
        let has_operators = with_levels.is_some();
        self.shapes.operator_rules.extend(has_operators.then_some(id));
        let mut split = with_levels.unwrap_or_else(|| match self.grammar.rewrite {
            Some(_) => whole.into_iter().map(|path| as_suffix(id, path)).collect(),
            None => whole,
        });

        let mut branches = Vec::new();
        let rest = |path: &Path<'_>| {
            let Path { index, role, level, span, .. } = *path;
            let parts = &rule.alternatives[index].parts;
            match has_operators {
                true => Rest { index, role, level, parts: &parts[path.at..path.end()], span },
                false => Rest { index, role: Role::Plain, level, parts, span },
            }
        };
        let is_as_written = !seeds.is_empty() && split.len() == rule.alternatives.len();
        let rests = Vec::from_iter(split.iter().filter(|_| is_as_written).map(rest));
        for knot in automaton::knots(&rests, seeds.into_iter()) {
            let Shapes { decisions, overreaches, too_large, .. } = &mut self.shapes;
            let overreaches = (!self.grammar.greedy.is_empty()).then_some(overreaches);
            match automaton::determinise(id, rule, &knot, !has_operators, decisions, overreaches) {
                Some(found) => {
                    branches.extend(found);
                    split.retain(|path| knot.iter().all(|it| it.index != path.index));
                }
                None => too_large.push(id),
            }
        }
        branches.extend(self.branches(split, None));
        branches.order_by_key(|branch| branch.span.start);

        let (tails, heads): (Vec<_>, Vec<_>) =
            branches.into_iter().partition(|it| it.role.has_left_operand());
        let operators =
            (has_operators || !tails.is_empty()).then(|| self.with_exit(tails, rule.name_span));
        (Branch::fork(heads, rule.name_span, &mut self.shapes.decisions), operators)
    }

    /// The rule with a loop over [`climbing::states`], for the alternatives that can start as a
    /// left-recursive cycle does.
    fn climb(&mut self, id: RuleId) -> Option<Branch> {
        let (rule, corners) = (&self.grammar.rules[id], self.sharing.corners);
        let written = paths(&rule.alternatives);
        self.levels.apply(id, &written).is_none().then_some(())?;
        let all = self.sharing.unfold(written, &mut self.current.budget.clone())?;
        let first = all.iter().find(|path| climbing::entered(corners, path).is_some())?.clone();
        let (own, others) =
            all.into_iter().partition(|path| self.sharing.may_both_start(path, &first));
        let states =
            climbing::states(self.grammar, corners, climbing::entered(corners, &first)?, own)?;

        let (mark, span) = (self.current.marks.push(()), first.span);
        let starts = vec![Some(Start::Mark(mark))];
        let state = |paths| {
            Branch::fork(self.branches(paths, Some(&starts)), span, &mut self.shapes.decisions)
        };
        let end = End::States(states.into_iter().map(state).collect());
        let mut branches = self.branches(others, None);
        branches.push(Branch {
            parts: vec![Part::new(PartKind::Mark(mark), span)],
            ..Branch::empty(end, span)
        });
        branches.order_by_key(|branch| branch.span.start);
        self.current.is_unfolded = true;
        Some(Branch::fork(branches, rule.name_span, &mut self.shapes.decisions))
    }

    fn with_exit(&mut self, mut branches: Vec<Branch>, span: Span) -> Branch {
        branches.push(Branch::empty(End::Exit, span));
        Branch::empty(End::Fork(self.shapes.decisions.push(()), branches), span)
    }

    /// One branch for each set of paths that go on alike. Without `starts` they are at their beginning.
    fn branches(&mut self, mut paths: Vec<Path<'_>>, starts: Option<&Starts>) -> Vec<Branch> {
        let Current { rule, budget, forks, .. } = &mut self.current;
        paths = paths.into_iter().map(|path| self.sharing.tidy(path)).collect();
        if *budget > 0 && *forks < MAX_FORKS {
            match self.sharing.unfold(paths.clone(), budget) {
                Some(unfolded) => paths = unfolded,
                None => *budget = 0,
            }
        }
        let sets = match *rule {
            Some(rule) if *forks < MAX_FORKS => {
                self.sharing.sets(paths, rule, self.grammar.rewrite.is_some())
            }
            _ => paths.into_iter().map(|path| vec![path]).collect(),
        };
        let branch = |set: Vec<Path<'_>>| match starts {
            Some(starts) => self.branch(set, starts.clone()),
            None => {
                let (role, level) = (set.iter().map(|path| path.class).max(), set[0].level);
                let starts = vec![Some(Start::Operand); set[0].at];
                Branch { role: role.unwrap_or(Role::Plain), level, ..self.branch(set, starts) }
            }
        };
        sets.into_iter().map(branch).collect()
    }

    fn branch(&mut self, mut paths: Vec<Path<'_>>, mut starts: Starts) -> Branch {
        let (mut parts, span, begun) = (Vec::new(), paths[0].span, paths[0].at);
        let is_unfolded =
            paths.iter().any(|path| path.steps.iter().any(|step| step.start().is_some()));
        self.current.is_unfolded |= is_unfolded;
        while let Some(step) = paths[0].ahead().first() {
            let is_same = |path: &Path<'_>| {
                path.ahead()
                    .first()
                    .is_some_and(|it| self.sharing.key(it) == self.sharing.key(step))
            };
            let is_shared = paths.len() == 1
                || paths[1..].iter().all(is_same)
                    && self.current.rule.is_some_and(|rule| self.sharing.is_shareable(step, rule));
            let may_unfold = self.current.budget > 0 && self.current.forks < MAX_FORKS;
            let is_due = may_unfold && paths.iter().any(|path| self.sharing.hides_own_rest(path));
            if paths[0].at > begun && (!is_shared || is_due) {
                break;
            }
            let is_needed = |path: &Path<'_>| {
                path.steps[path.at..path.end()]
                    .iter()
                    .any(|it| it.start() == Some(path.at) && self.needs_start(it))
            };
            let mark =
                (is_unfolded && paths.iter().any(is_needed)).then(|| self.current.marks.push(()));
            parts.extend(mark.map(|mark| Part::new(PartKind::Mark(mark), span)));
            starts.push(mark.map(Start::Mark));
            parts.push(self.step(step, &starts));
            paths.iter_mut().for_each(|path| path.at += 1);
        }
        if let [only] = &paths[..]
            && only.ahead().is_empty()
        {
            let closing = only.steps[only.end()..].iter().filter_map(|step| match step {
                Step::Reduce(it, start) => {
                    Some(Reduction { start: (*start == 0).then_some(Start::Operand), ..it.clone() })
                }
                _ => None,
            });
            let end = only.goes_to.map_or(End::Finish(only.index, only.role), End::Goto);
            return Branch { parts, closing: closing.collect(), ..Branch::empty(end, span) };
        }
        for path in &mut paths {
            if let Some(next) = path.ahead().iter().find_map(Step::read).map(|part| part.span) {
                let is_inside = path.span.join(next) == path.span;
                path.span = if is_inside { Span::new(next.start, path.span.end) } else { next };
            }
        }
        self.current.forks += 1;
        let branches = self.branches(paths, Some(&starts));
        self.current.forks -= 1;
        let rest = Branch::fork(branches, span, &mut self.shapes.decisions);
        parts.extend(rest.parts);
        Branch { parts, span, ..rest }
    }

    fn needs_start(&self, step: &Step<'_>) -> bool {
        match step {
            Step::Read(_) => false,
            // The interpreter builds a tree for a grammar with values too.
            Step::Reduce(it, _) => it.node(self.grammar).is_some() || it.needs_offset(self.grammar),
            Step::Suffixes(..) => true,
        }
    }

    fn step(&mut self, step: &Step<'_>, starts: &Starts) -> Part {
        let start = step.start().filter(|_| self.needs_start(step)).and_then(|start| starts[start]);
        match step {
            Step::Read(part) => self.part(part),
            Step::Reduce(it, _) => {
                Part::new(PartKind::Reduce(Reduction { start, ..it.clone() }), it.part.span)
            }
            Step::Suffixes(part, paths, _) => {
                let mut branches = self.branches(paths.to_vec(), Some(&vec![start]));
                branches.iter_mut().for_each(Branch::repeat);
                let (call, choice) = (
                    Rc::new(Expr { spanned: false, ..(**part).clone() }),
                    self.with_exit(branches, part.span),
                );
                let suffixes = Suffixes { call, is_spanned: part.spanned, start, choice };
                Part::new(PartKind::Suffixes(Box::new(suffixes)), part.span)
            }
        }
    }

    fn part(&mut self, expr: &Expr) -> Part {
        let kind = match &expr.kind {
            ExprKind::Token(token) => PartKind::Token(*token),
            ExprKind::Rule(rule) => PartKind::Call(*rule),
            ExprKind::Guard(guard) => PartKind::Guard(*guard),
            ExprKind::Group(alternatives) => {
                let branches = self.branches(paths(alternatives), None);
                PartKind::Group(Box::new(Branch::fork(
                    branches,
                    expr.span,
                    &mut self.shapes.decisions,
                )))
            }
            ExprKind::Repeat(item, repeat) => {
                let (decision, item) = (self.shapes.decisions.push(()), Box::new(self.part(item)));
                match repeat {
                    Repeat::Optional => PartKind::Optional(decision, item),
                    Repeat::ZeroOrMore => PartKind::ZeroOrMore(decision, item),
                    Repeat::OneOrMore => PartKind::OneOrMore(decision, item),
                }
            }
            ExprKind::List(list) => PartKind::List(Box::new(ListPlan {
                item: self.part(&list.item),
                separator: self.part(&list.separator),
                start: list.may_be_empty.then(|| self.shapes.decisions.push(())),
                more: self.shapes.decisions.push(()),
                trailing: list.trailing.then(|| self.shapes.decisions.push(())),
            })),
        };
        Part::new(kind, expr.span)
    }
}

impl Branch {
    /// Makes it one of some [`Suffixes`].
    fn repeat(&mut self) {
        match &mut self.end {
            End::Fork(_, branches) => branches.iter_mut().for_each(Self::repeat),
            end => *end = End::Again,
        }
    }
}
