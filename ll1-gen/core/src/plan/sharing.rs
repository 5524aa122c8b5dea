//! Finds the paths that can share their next step, and unfolds parts until more of them can.

use std::collections::{HashMap, HashSet};

use super::ambiguity::Ambiguity;
use super::corners::Corners;
use super::path::{Path, Step};
use super::{Role, Way, visit_first};
use crate::analysis::{Sets, TokenSet};
use crate::diagnostic::Span;
use crate::grammar::{Expr, ExprKind, Grammar, GuardId, Repeat, RuleId, TokenId};
use crate::index::IdVec;

/// How many steps unfolding may make in one rule. Where a scout can do instead, it is not worth
/// thousands of lines.
pub(super) fn max_unfolded(grammar: &Grammar) -> usize {
    if grammar.has_scouts { 400 } else { 2000 }
}

/// Equal for steps that read the same text and give the same value.
pub(super) type Key = Vec<(Shape, bool, bool)>;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Token(TokenId),
    Rule(RuleId),
    Guard(GuardId),
    Group(Vec<usize>),
    Repeat(Repeat),
    List(bool, bool),
    /// With the index of the step at which it began.
    Reduce(Way, usize),
    Suffixes(Span, usize),
}

/// What an earlier draft has shown about the rules.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub sets: &'a Sets,
    pub soft: &'a IdVec<TokenId, Option<TokenId>>,
    pub ambiguity: &'a Ambiguity,
}

pub(super) struct Sharing<'a> {
    pub grammar: &'a Grammar,
    pub has_values: bool,
    pub corners: &'a Corners,
    pub known: Option<Known<'a>>,
    /// Starting a prefix operator clears a tighter non-associative level, which an operand must not do.
    pub merges_prefixes: bool,
}

impl Sharing<'_> {
    /// The paths in sets that each share a step. Without `merges`, only those of one alternative do.
    pub fn sets<'g>(&self, paths: Vec<Path<'g>>, rule: RuleId, merges: bool) -> Vec<Vec<Path<'g>>> {
        let keeps_order = self.known.is_some_and(|known| known.ambiguity.touches(rule));
        let (mut sets, mut by_start) = (Vec::<Vec<Path<'g>>>::new(), HashMap::new());
        for path in paths {
            let class = match path.class {
                Role::Prefix if self.merges_prefixes && path.level.is_none() => Role::Plain,
                class => class,
            };
            let next = path.ahead().first().filter(|step| !merges || self.is_shareable(step, rule));
            let mut set = sets.len();
            if let Some(next) = next {
                let owner = (!merges).then_some(path.index);
                let known =
                    by_start.entry((class, path.level, owner, self.key(next))).or_insert(set);
                let mut passed = sets.iter().skip(*known + 1).flatten();
                if keeps_order && passed.any(|other| self.may_both_start(other, &path)) {
                    *known = set;
                }
                set = *known;
            }
            sets.resize_with(sets.len().max(set + 1), Vec::new);
            sets[set].push(path);
        }
        sets
    }

    pub fn is_shareable(&self, step: &Step<'_>, rule: RuleId) -> bool {
        self.known.zip(step.read()).is_none_or(|(known, part)| known.ambiguity.is_sure(part, rule))
    }

    /// Unfolds first parts while different ones can start with the same token. `None` if that
    /// takes more than `budget` steps.
    pub fn unfold<'g>(
        &self,
        mut paths: Vec<Path<'g>>,
        budget: &mut usize,
    ) -> Option<Vec<Path<'g>>> {
        loop {
            // Many paths start alike, so one of each sort stands for the others as a rival.
            let sorts = Vec::from_iter(paths.iter().map(|path| {
                let next = path.ahead().first().map(|it| self.key(it));
                (path.class.has_left_operand(), next, self.first(path.ahead()).0)
            }));
            let mut seen = HashSet::new();
            let samples = Vec::from_iter((0..paths.len()).filter(|&at| seen.insert(&sorts[at])));
            let has_rival = |at: usize| {
                let (has_left_operand, next, first) = &sorts[at];
                let is_rival = |&&other: &&usize| {
                    let other = &sorts[other];
                    other.0 == *has_left_operand && other.1 != *next && other.2.overlaps(first)
                };
                let rivals = Vec::from_iter(samples.iter().filter(is_rival).map(|&it| &paths[it]));
                !rivals.is_empty() && !self.is_corner(&paths[at], &rivals)
            };
            let is_due = |&at: &usize| {
                self.can_unfold(&paths[at]) && (self.hides_own_rest(&paths[at]) || has_rival(at))
            };
            let due = Vec::from_iter((0..paths.len()).filter(is_due));
            if due.is_empty() {
                return Some(paths);
            }
            for at in due.into_iter().rev() {
                let ways = paths[at].unfolded(paths[at].at, self.grammar)?;
                *budget = budget.checked_sub(ways.iter().map(|way| 1 + way.ahead().len()).sum())?;
                paths.splice(at..=at, ways.into_iter().map(|way| self.tidy(way)));
            }
        }
    }

    pub fn tidy<'g>(&self, path: Path<'g>) -> Path<'g> {
        if self.has_values { path } else { path.without_idle_steps(self.grammar) }
    }

    /// Whether the next part may be empty, and what follows it can start as it does.
    pub fn hides_own_rest(&self, path: &Path<'_>) -> bool {
        let Some((next, rest)) = path.ahead().split_first() else { return false };
        let (first, may_be_empty) = self.first(std::slice::from_ref(next));
        let is_loop = next.read().is_some_and(|part| {
            matches!(part.kind, ExprKind::List(_) | ExprKind::Repeat(_, Repeat::ZeroOrMore))
        });
        may_be_empty && !is_loop && self.can_unfold(path) && first.overlaps(&self.first(rest).0)
    }

    fn can_unfold(&self, path: &Path<'_>) -> bool {
        match path.ahead().first().and_then(Step::read).map(|part| &part.kind) {
            None | Some(ExprKind::Token(_) | ExprKind::Guard(_)) => false,
            Some(&ExprKind::Rule(rule)) => {
                let has_operators = |it: &crate::grammar::Alternative| matches!(it.parts.last(), Some(&Expr { kind: ExprKind::Rule(last), .. }) if last == rule);
                let alternatives = &self.grammar.rules[rule].alternatives;
                !self.corners.is_recursive[rule]
                    && (self.grammar.levels.is_empty() || !alternatives.iter().any(has_operators))
            }
            Some(_) => true,
        }
    }

    /// Whether the next part is a call that a rival will start with too, once that is unfolded.
    fn is_corner(&self, path: &Path<'_>, rivals: &[&Path<'_>]) -> bool {
        let Some(&Expr { kind: ExprKind::Rule(rule), .. }) = path.ahead()[0].read() else {
            return false;
        };
        let unfoldable = rivals.iter().filter(|rival| self.can_unfold(rival));
        unfoldable
            .filter_map(|rival| rival.ahead()[0].read())
            .any(|it| self.corners.inside(it).contains(&rule))
    }

    pub fn may_both_start(&self, one: &Path<'_>, other: &Path<'_>) -> bool {
        let [one, other] = [one, other].map(|path| self.first(path.ahead()));
        one.1 || other.1 || one.0.overlaps(&other.0)
    }

    /// The tokens that some steps can start with, and whether they can be empty.
    fn first(&self, steps: &[Step<'_>]) -> (TokenSet, bool) {
        let mut first = TokenSet::empty(self.grammar.tokens.len());
        let Some(Known { sets, soft, .. }) = self.known else { return (first, true) };
        let may_be_empty = steps.iter().all(|step| match step {
            Step::Read(part) => {
                visit_first(sets, std::slice::from_ref(part), &mut |it| first.insert(it))
            }
            Step::Reduce(..) => true,
            Step::Suffixes(_, paths, _) => {
                paths.iter().for_each(|path| first.extend(&self.first(path.ahead()).0));
                true
            }
        });
        for (keyword, name) in soft.entries() {
            if name.is_some_and(|name| first.contains(name)) {
                first.insert(keyword);
            }
        }
        (first, may_be_empty)
    }

    pub fn key(&self, step: &Step<'_>) -> Key {
        let (part, mut key) = match step {
            Step::Read(part) => (&**part, Vec::new()),
            Step::Reduce(it, start) => {
                (&*it.part, vec![(Shape::Reduce(it.way, *start), false, false)])
            }
            Step::Suffixes(part, _, start) => {
                (&**part, vec![(Shape::Suffixes(part.span, *start), false, false)])
            }
        };
        let outermost = key.len();
        part.walk(&mut |inner| {
            let shape = match &inner.kind {
                ExprKind::Token(token) => Shape::Token(*token),
                ExprKind::Rule(rule) => Shape::Rule(*rule),
                ExprKind::Guard(guard) => Shape::Guard(*guard),
                ExprKind::Group(all) => Shape::Group(all.iter().map(|it| it.parts.len()).collect()),
                ExprKind::Repeat(_, repeat) => Shape::Repeat(*repeat),
                ExprKind::List(list) => Shape::List(list.may_be_empty, list.trailing),
            };
            let is_bare = self.has_values && inner.bare && key.len() > outermost;
            key.push((shape, is_bare, self.has_values && inner.spanned));
        });
        key
    }
}
