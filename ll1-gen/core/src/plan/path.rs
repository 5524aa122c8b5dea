//! One way through an alternative, in which parts may have been unfolded.
//!
//! With `call = target "(" ")"`, unfolding the alternative `call ";"` gives the steps `target`,
//! `"("`, `")"`, the end of `call`, and `";"`. Such paths can share their first steps with others,
//! and still make the nodes and the values of the rules as written.

use std::borrow::Cow;
use std::rc::Rc;

use super::{OwnLevel, Reduction, Role, Way};
use crate::diagnostic::Span;
use crate::grammar::{Alternative, Expr, ExprKind, Grammar, List, Repeat, RuleId};

#[derive(Clone)]
pub(super) enum Step<'g> {
    Read(Cow<'g, Expr>),
    /// The end of a part that began at the step with this index.
    Reduce(Reduction, usize),
    /// Any number of suffixes of a call that began at the step with this index. Each starts with
    /// that call, and ends with its reduction.
    Suffixes(Rc<Expr>, Rc<[Path<'g>]>, usize),
}

#[derive(Clone)]
pub(super) struct Path<'g> {
    /// That of the alternative.
    pub index: usize,
    /// Which of its steps are operands.
    pub role: Role,
    /// The role that its operator is taken in. One that lacks an optional operand keeps its own.
    pub class: Role,
    pub level: Option<OwnLevel>,
    pub steps: Vec<Step<'g>>,
    /// How many of the steps are behind it.
    pub at: usize,
    /// The state that comes next, if it ends no alternative of the rule that is being shaped.
    pub goes_to: Option<usize>,
    pub span: Span,
}

impl Step<'_> {
    pub fn read(&self) -> Option<&Expr> {
        match self {
            Self::Read(part) => Some(part),
            _ => None,
        }
    }

    pub fn calls(&self, rule: RuleId) -> bool {
        matches!(self.read(), Some(&Expr { kind: ExprKind::Rule(called), .. }) if called == rule)
    }

    /// The index of the step at which the part began that this one ends.
    pub fn start(&self) -> Option<usize> {
        match self {
            Self::Read(_) => None,
            Self::Reduce(_, start) | Self::Suffixes(_, _, start) => Some(*start),
        }
    }

    fn move_start(&mut self, moved: impl Fn(usize) -> usize) {
        if let Self::Reduce(_, start) | Self::Suffixes(_, _, start) = self {
            *start = moved(*start);
        }
    }
}

pub(super) fn paths(alternatives: &[Alternative]) -> Vec<Path<'_>> {
    let numbered = alternatives.iter().enumerate();
    numbered
        .map(|(index, it)| {
            let steps = it.parts.iter().map(|part| Step::Read(Cow::Borrowed(part))).collect();
            let role = Role::Plain;
            Path {
                index,
                role,
                class: role,
                level: None,
                steps,
                at: 0,
                goes_to: None,
                span: it.span,
            }
        })
        .collect()
}

/// The end of `part`, which began at the first step.
pub(super) fn reduce<'g>(part: &Rc<Expr>, way: Way) -> Step<'g> {
    Step::Reduce(Reduction { part: part.clone(), way, others: None, start: None }, 0)
}

impl<'g> Path<'g> {
    /// The index of the last step that reads, if only reductions follow it.
    pub fn last_read(&self) -> Option<usize> {
        let last = self.steps.iter().rposition(|step| !matches!(step, Step::Reduce(..)))?;
        self.steps[last].read().map(|_| last)
    }

    /// The index of its right operand, or else its length.
    pub fn end(&self) -> usize {
        self.last_read().filter(|_| self.role.has_right_operand()).unwrap_or(self.steps.len())
    }

    /// The steps that are left before any right operand.
    pub fn ahead(&self) -> &[Step<'g>] {
        &self.steps[self.at..self.end()]
    }

    /// This path with `inner` in place of the step at `at`.
    pub fn with(&self, at: usize, mut inner: Vec<Step<'g>>) -> Self {
        let (mut path, count) = (self.clone(), inner.len());
        inner.iter_mut().for_each(|step| step.move_start(|start| start + at));
        for step in &mut path.steps[at + 1..] {
            step.move_start(|start| if start > at { start + count - 1 } else { start });
        }
        path.steps.splice(at..=at, inner);
        path
    }

    /// This path behind a step that reads nothing. What began at its first step begins at that one.
    pub fn after(mut self, step: Step<'g>) -> Self {
        self.steps.iter_mut().for_each(|it| it.move_start(|start| start + usize::from(start > 0)));
        self.steps.insert(0, step);
        self
    }

    /// One path for each way to read the part at `at`, the preferred one first. `None` for a token.
    pub fn unfolded(&self, at: usize, grammar: &Grammar) -> Option<Vec<Self>> {
        let part = Rc::new(self.steps.get(at)?.read()?.clone());
        let choice = |all: &[Alternative]| {
            let numbered = all.iter().enumerate();
            numbered.map(|(index, it)| (it.parts.clone(), Way::Alternative(index))).collect()
        };
        let others = |kind| Expr { kind, spanned: false, ..(*part).clone() };
        let mut ways: Vec<(Vec<Expr>, Way)> = match &part.kind {
            ExprKind::Token(_) | ExprKind::Guard(_) => return None,
            ExprKind::Rule(rule) => choice(&grammar.rules[*rule].alternatives),
            ExprKind::Group(all) => choice(all),
            ExprKind::Repeat(item, Repeat::Optional) => vec![(vec![(**item).clone()], Way::Item)],
            ExprKind::Repeat(item, _) => {
                let others = others(ExprKind::Repeat(item.clone(), Repeat::ZeroOrMore));
                vec![(vec![(**item).clone(), others], Way::Items(2))]
            }
            ExprKind::List(list) => {
                let others = others(ExprKind::List(Box::new(List {
                    may_be_empty: list.trailing,
                    ..(**list).clone()
                })));
                let more = vec![list.item.clone(), list.separator.clone(), others];
                vec![(more, Way::Items(3)), (vec![list.item.clone()], Way::Item)]
            }
        };
        let may_be_empty = match &part.kind {
            ExprKind::Repeat(_, repeat) => *repeat != Repeat::OneOrMore,
            ExprKind::List(list) => list.may_be_empty,
            _ => false,
        };
        ways.extend(may_be_empty.then_some((Vec::new(), Way::Nothing)));
        let path = |(parts, way): (Vec<Expr>, Way)| {
            let others =
                parts.last().filter(|_| matches!(way, Way::Items(_))).cloned().map(Rc::new);
            let end = Step::Reduce(Reduction { part: part.clone(), way, others, start: None }, 0);
            let reads = parts.into_iter().map(|part| Step::Read(Cow::Owned(part)));
            self.with(at, reads.chain([end]).collect())
        };
        Some(ways.into_iter().map(path).collect())
    }

    /// Drops the reductions that make no node. They would only keep paths of a tree from merging.
    pub fn without_idle_steps(mut self, grammar: &Grammar) -> Self {
        for at in (self.at..self.steps.len()).rev() {
            if matches!(&self.steps[at], Step::Reduce(reduction, _) if reduction.node(grammar).is_none())
            {
                self = self.with(at, Vec::new());
            }
        }
        self
    }
}
