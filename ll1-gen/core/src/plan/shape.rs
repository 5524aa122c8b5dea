//! Puts each rule into the shape in which it runs: operators and left recursion as a loop, and
//! under `%rewrite` common prefixes merged.

use std::collections::HashMap;

use super::automaton;
use super::rest::{MAX_FORKS, Rest, rests, without_operands};
use super::{Branch, DecisionId, End, ListPlan, Part, PartKind, Role, RulePlan};
use crate::diagnostic::Span;
use crate::grammar::{Binding, Expr, ExprKind, Grammar, GuardId, Repeat, RuleId, TokenId};
use crate::index::IdVec;
use crate::ordered::{Set, Sort};

pub(super) struct Shapes {
    pub rules: IdVec<RuleId, RulePlan>,
    pub decisions: IdVec<DecisionId, ()>,
    /// The rules whose operators go by the precedence lines.
    pub operator_rules: Set<RuleId>,
    /// The rules whose automaton would pass the budget.
    pub too_large: Vec<RuleId>,
    /// Looked for only in a grammar with `%greedy`.
    pub overreaches: Vec<automaton::Overreach>,
}

/// `tangled` are the alternatives, by rule and index, for which merging prefixes is not enough.
pub(super) fn shape_rules(grammar: &Grammar, tangled: &Set<(RuleId, usize)>) -> Shapes {
    let mut tighter = grammar.levels.iter().skip_while(|it| it.binding != Binding::Prefix);
    let mut shaper = Shaper {
        grammar,
        has_values: grammar.has_values(),
        declared: declared_operators(grammar),
        // Starting a prefix operator clears such a level, which an operand must not do.
        merges_prefixes: !tighter.any(|it| it.binding == Binding::Nonassoc),
        forks: 0,
        shapes: Shapes {
            rules: IdVec::default(),
            decisions: IdVec::default(),
            operator_rules: Set::new(),
            too_large: Vec::new(),
            overreaches: Vec::new(),
        },
    };
    for id in grammar.rules.ids() {
        let (body, operators) = shaper.rule(id, tangled);
        let rule = RulePlan { body, operators, is_tail_recursive: false, is_reachable: true };
        shaper.shapes.rules.push(rule);
    }
    shaper.shapes
}

pub(super) fn declared_operators(grammar: &Grammar) -> Set<(Role, TokenId)> {
    let levels = grammar.levels.iter();
    levels.flat_map(|it| it.tokens.iter().map(|&token| (Role::of(it.binding), token))).collect()
}

struct Shaper<'g> {
    grammar: &'g Grammar,
    has_values: bool,
    declared: Set<(Role, TokenId)>,
    merges_prefixes: bool,
    forks: usize,
    shapes: Shapes,
}

impl<'g> Shaper<'g> {
    fn rule(&mut self, id: RuleId, tangled: &Set<(RuleId, usize)>) -> (Branch, Option<Branch>) {
        let rule = &self.grammar.rules[id];
        let written = rests(&rule.alternatives);
        let mut split: Vec<_> = written.iter().map(|rest| without_operands(id, *rest)).collect();
        let has_operators = self.has_operators(&split);
        if has_operators {
            self.shapes.operator_rules.insert(id);
        } else {
            for (rest, whole) in split.iter_mut().zip(&written) {
                *rest = match self.grammar.rewrite {
                    Some(_) if rest.role.has_left_operand() => {
                        Rest { role: Role::Postfix, parts: &whole.parts[1..], ..*whole }
                    }
                    _ => *whole,
                };
            }
        }

        let mut branches = Vec::new();
        let candidates = if has_operators { split.clone() } else { written };
        let seeds = tangled.iter().filter(|seed| seed.0 == id).map(|seed| seed.1);
        for knot in automaton::knots(&candidates, seeds) {
            match automaton::determinise(
                id,
                rule,
                &knot,
                !has_operators,
                &mut self.shapes.decisions,
                (!self.grammar.greedy.is_empty()).then_some(&mut self.shapes.overreaches),
            ) {
                Some(found) => branches.extend(found),
                None => {
                    self.shapes.too_large.push(id);
                    continue;
                }
            }
            split.retain(|rest| knot.iter().all(|it| it.index != rest.index));
        }
        branches.extend(self.branches(&split, true));
        branches.order_by_key(|branch| branch.span.start);

        let (mut tails, heads): (Vec<_>, Vec<_>) =
            branches.into_iter().partition(|it| it.role.has_left_operand());
        let (span, decisions) = (rule.name_span, &mut self.shapes.decisions);
        let operators = (has_operators || !tails.is_empty()).then(|| {
            tails.push(Branch::empty(End::Exit, span));
            Branch::empty(End::Fork(decisions.push(()), tails), span)
        });
        (Branch::fork(heads, span, decisions), operators)
    }

    /// A left-recursive rule has operators if a precedence line names one of them, or if it has an
    /// infix alternative, which nothing else could save. `unary = "-" unary | atom` is LL(1) as it
    /// stands, so it has operators only if all of them are named.
    fn has_operators(&self, rests: &[Rest<'_>]) -> bool {
        let mut declared = Vec::new();
        for rest in rests.iter().filter(|rest| rest.role != Role::Plain) {
            let Some(first) = rest.parts.iter().find(|part| !part.is_guard()) else { continue };
            first.walk(&mut |part| match part.kind {
                ExprKind::Token(token) => {
                    declared.push(self.declared.contains(&(rest.role, token)))
                }
                ExprKind::Rule(_) => declared.push(false),
                _ => {}
            });
        }
        let has = |role| rests.iter().any(|rest| rest.role == role);
        match (has(Role::Infix), has(Role::Postfix)) {
            (true, _) => !self.declared.is_empty(),
            (false, true) => declared.contains(&true),
            (false, false) => declared.contains(&true) && !declared.contains(&false),
        }
    }

    /// One branch for each set of alternatives that start alike.
    fn branches(&mut self, rests: &[Rest<'g>], is_start: bool) -> Vec<Branch> {
        let mut sets: Vec<Vec<Rest<'g>>> = Vec::new();
        let mut by_start = HashMap::new();
        for rest in rests {
            let merges = self.grammar.rewrite.is_some() && self.forks < MAX_FORKS;
            let class = match rest.role {
                Role::Prefix if self.merges_prefixes => Role::Plain,
                role => role,
            };
            let set = match rest.parts.first().filter(|_| merges) {
                Some(first) => *by_start.entry((class, self.key(first))).or_insert(sets.len()),
                None => sets.len(),
            };
            sets.resize_with(sets.len().max(set + 1), Vec::new);
            sets[set].push(*rest);
        }
        sets.iter().map(|set| self.branch(set, is_start)).collect()
    }

    fn branch(&mut self, rests: &[Rest<'g>], is_start: bool) -> Branch {
        let first = rests[0];
        let is_shared = |&(at, part): &(usize, &Expr)| {
            let same = |other: &Expr| self.key(other) == self.key(part);
            rests[1..].iter().all(|rest| rest.parts.get(at).is_some_and(same))
        };
        let shared = first.parts.iter().enumerate().take_while(is_shared).count();
        let parts = first.parts[..shared].iter().map(|part| self.part(part)).collect();
        let end = if rests.len() == 1 {
            End::Finish(first.index, first.role)
        } else {
            let after = |rest: &Rest<'g>| {
                let parts = &rest.parts[shared..];
                let span = parts.first().map_or(rest.span, |it| {
                    Span::new(it.span.start, rest.span.end.max(it.span.end))
                });
                Rest { parts, span, ..*rest }
            };
            self.forks += 1;
            let branches = self.branches(&rests.iter().map(after).collect::<Vec<_>>(), false);
            self.forks -= 1;
            End::Fork(self.shapes.decisions.push(()), branches)
        };
        let role = rests.iter().map(|rest| rest.role).max().filter(|_| is_start);
        Branch { role: role.unwrap_or(Role::Plain), parts, end, span: first.span }
    }

    fn part(&mut self, expr: &'g Expr) -> Part {
        let kind = match &expr.kind {
            ExprKind::Token(token) => PartKind::Token(*token),
            ExprKind::Rule(rule) => PartKind::Call(*rule),
            ExprKind::Guard(guard) => PartKind::Guard(*guard),
            ExprKind::Group(alternatives) => {
                let branches = self.branches(&rests(alternatives), true);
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

    /// Equal for parts that read the same text and give the same value.
    fn key(&self, part: &Expr) -> Vec<(Key, bool, bool)> {
        let mut key = Vec::new();
        part.walk(&mut |inner| {
            let shape = match &inner.kind {
                ExprKind::Token(token) => Key::Token(*token),
                ExprKind::Rule(rule) => Key::Rule(*rule),
                ExprKind::Guard(guard) => Key::Guard(*guard),
                ExprKind::Group(all) => Key::Group(all.iter().map(|it| it.parts.len()).collect()),
                ExprKind::Repeat(_, repeat) => Key::Repeat(*repeat),
                ExprKind::List(list) => Key::List(list.may_be_empty, list.trailing),
            };
            let is_bare = self.has_values && inner.bare && !key.is_empty();
            key.push((shape, is_bare, self.has_values && inner.spanned));
        });
        key
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Token(TokenId),
    Rule(RuleId),
    Guard(GuardId),
    Group(Vec<usize>),
    Repeat(Repeat),
    List(bool, bool),
}
