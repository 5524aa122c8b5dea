//! Tells which steps of a rule's paths are operands, and which level each operator has.

use super::path::{Path, Step};
use super::{OwnLevel, Role, Way};
use crate::grammar::{Alternative, Binding, Expr, ExprKind, Grammar, Repeat, RuleId, TokenId};
use crate::ordered::{Map, Set};

pub(super) struct Levels<'g> {
    grammar: &'g Grammar,
    by_token: Map<(Role, TokenId), OwnLevel>,
}

impl<'g> Levels<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut by_token = Map::new();
        for (line, number) in grammar.levels.iter().zip(1..=u8::MAX) {
            let level = OwnLevel { binding: line.binding, number };
            line.tokens
                .iter()
                .for_each(|&token| by_token.insert((Role::of(line.binding), token), level));
        }
        Self { grammar, by_token }
    }

    pub fn of_token(&self, role: Role, token: TokenId) -> Option<OwnLevel> {
        self.by_token.get(&(role, token)).copied()
    }

    /// The level that a line gives to an alternative by its `#name`.
    pub fn of_alternative(&self, alternative: &Alternative, role: Role) -> Option<OwnLevel> {
        let node = alternative.node?;
        let mut lines = self.grammar.levels.iter().zip(1..=u8::MAX);
        let (line, number) = lines.find(|(line, _)| {
            Role::of(line.binding) == role && line.nodes.iter().any(|it| it.0 == node)
        })?;
        Some(OwnLevel { binding: line.binding, number })
    }

    /// The infix level of an alternative such as `e "like" e ("escape" e)?`, whose right operand is
    /// not its last part. It runs as a postfix operator, whose operands take only tighter ones.
    pub fn of_inner_infix(&self, rule: RuleId, alternative: &Alternative) -> Option<OwnLevel> {
        let [left, rest @ ..] = &alternative.parts[..] else { return None };
        // The operands may already call a copy of the rule, which has the same name.
        let rules = &self.grammar.rules;
        let is_own = |called: RuleId| rules[called].name == rules[rule].name;
        if is_operand(rest.last()?, rule) || !is_operand(left, rule) || !may_end_in(rest, &is_own) {
            return None;
        }
        let level = |role| {
            self.of_alternative(alternative, role).or_else(|| match rest[0].kind {
                ExprKind::Token(token) => self.of_token(role, token),
                _ => None,
            })
        };
        let mut has_postfix = level(Role::Postfix).is_some();
        rest[0].walk(&mut |part| {
            has_postfix |= matches!(part.kind, ExprKind::Token(it) if self.of_token(Role::Postfix, it).is_some());
        });
        level(Role::Infix).filter(|_| !has_postfix)
    }

    /// The paths of `rule` with their roles, if its operators go by the precedence lines.
    pub fn apply(&self, rule: RuleId, paths: &[Path<'g>]) -> Option<Vec<Path<'g>>> {
        if self.grammar.levels.is_empty() {
            return None;
        }
        let paths = Vec::from_iter(paths.iter().flat_map(|path| self.with_operands(rule, path)));
        self.has_operators(&paths).then_some(paths)
    }

    /// A left-recursive rule has operators if a precedence line names one of them, or if it has an
    /// infix alternative, which nothing but a scout could save. `unary = "-" unary | atom` is LL(1)
    /// as it stands, so it has operators only if all of them are named.
    fn has_operators(&self, paths: &[Path<'_>]) -> bool {
        let operators = paths.iter().filter(|path| path.class != Role::Plain);
        let declared =
            Vec::from_iter(operators.flat_map(|path| self.levels(path)).map(|it| it.is_some()));
        let has = |role| paths.iter().any(|path| path.class == role);
        match (has(Role::Infix), has(Role::Postfix)) {
            (true, _) if !self.grammar.has_scouts => true,
            (true, _) if paths.iter().any(|path| self.is_named_in_callee(path)) => true,
            (false, false) => declared.contains(&true) && !declared.contains(&false),
            _ => declared.contains(&true),
        }
    }

    /// Whether a line names a token that an operator gets from another rule, as in `e sign e`, or from
    /// its right operand, as in `e e`.
    fn is_named_in_callee(&self, path: &Path<'_>) -> bool {
        let first = path.steps[path.at..].iter().filter_map(Step::read).find(|it| !it.is_guard());
        let mut pending = Vec::from_iter(first.filter(|_| path.class == Role::Infix));
        let (mut entered, mut is_named) = (Set::new(), false);
        while let Some(part) = pending.pop() {
            part.walk(&mut |inner| match inner.kind {
                ExprKind::Token(token) => is_named |= self.of_token(Role::Infix, token).is_some(),
                ExprKind::Rule(rule) if entered.insert(rule) => {
                    let alternatives = self.grammar.rules[rule].alternatives.iter();
                    pending.extend(alternatives.filter_map(|it| it.taking_parts().next()));
                }
                _ => {}
            });
        }
        is_named
    }

    /// The level of each token in the first part of an operator, and `None` for each rule there.
    fn levels(&self, path: &Path<'_>) -> Vec<Option<OwnLevel>> {
        let mut levels = Vec::from_iter(path.level.map(Some));
        let first = path.ahead().iter().filter_map(Step::read).find(|part| !part.is_guard());
        if let (Some(first), None) = (first, path.level) {
            first.walk(&mut |part| match part.kind {
                ExprKind::Token(token) => levels.push(self.of_token(path.class, token)),
                ExprKind::Rule(_) => levels.push(None),
                _ => {}
            });
        }
        levels
    }

    /// One path, or one for each way to have its optional operands.
    fn with_operands(&self, rule: RuleId, path: &Path<'g>) -> Vec<Path<'g>> {
        let is_optional = |step: &Step<'_>| {
            matches!(step.read().map(|it| &it.kind), Some(ExprKind::Repeat(item, Repeat::Optional))
                if matches!(**item, Expr { kind: ExprKind::Rule(called), spanned: false, .. } if called == rule))
        };
        let mut ways = vec![path.clone()];
        for at in path.last_read().filter(|&last| last > 0).into_iter().chain([0]) {
            if path.steps.len() > 1 && is_optional(&path.steps[at]) {
                ways =
                    ways.iter().flat_map(|way| way.unfolded(at, self.grammar)).flatten().collect();
            }
        }
        let mut ways = Vec::from_iter(ways.into_iter().map(|way| self.with_role(rule, way)));
        let (class, level) = (ways[0].class, ways[0].level);
        // Without a line of its own, `"return" e?` is no operator.
        let Some(whole) =
            self.levels(&ways[0]).into_iter().flatten().next().filter(|_| ways.len() > 1)
        else {
            return vec![self.with_role(rule, path.clone())];
        };
        for way in &mut ways[1..] {
            (way.class, way.level) = match way.role.has_left_operand() == class.has_left_operand() {
                true => (class, level),
                false if class == Role::Postfix => (Role::Plain, None),
                false => (Role::Prefix, Some(OwnLevel { binding: Binding::Prefix, ..whole })),
            };
        }
        ways
    }

    fn with_role(&self, rule: RuleId, path: Path<'g>) -> Path<'g> {
        let reads = path.steps.iter().filter_map(Step::read).count();
        let has_left = reads > 1 && path.steps[0].calls(rule);
        // What follows a right operand has to wait for it, and only these can.
        let can_wait = |step: &Step<'_>| matches!(step, Step::Reduce(it, start) if it.way == Way::Item && *start > 0 && matches!(it.part.kind, ExprKind::Repeat(..)) || has_left && *start == 0);
        let is_right = |&last: &usize| {
            path.steps[last].calls(rule) && path.steps[last + 1..].iter().all(can_wait)
        };
        let role = match (has_left, reads > 1 && path.last_read().filter(is_right).is_some()) {
            (true, true) => Role::Infix,
            (true, false) => Role::Postfix,
            (false, true) => Role::Prefix,
            (false, false) => Role::Plain,
        };
        let inner = path.steps.iter().rev().filter_map(|step| match step {
            Step::Reduce(reduction, 0) => reduction.alternative(),
            _ => None,
        });
        let mut named = [(rule, path.index)].into_iter().chain(inner);
        let alternative =
            |rule: RuleId, index: usize| &self.grammar.rules[rule].alternatives[index];
        let level = named
            .find_map(|(rule, index)| self.of_alternative(alternative(rule, index), role))
            .or_else(|| self.of_inner_infix(rule, alternative(rule, path.index)));
        Path { role, class: role, level, at: usize::from(has_left), ..path }
    }
}

/// For `%rewrite`: a path that starts with its own rule is a suffix of that.
pub(super) fn as_suffix(rule: RuleId, path: Path<'_>) -> Path<'_> {
    match path.steps.iter().filter_map(Step::read).count() > 1 && path.steps[0].calls(rule) {
        true => Path { role: Role::Postfix, class: Role::Postfix, at: 1, ..path },
        false => path,
    }
}

/// Whether `part` is `rule` or `rule?`.
pub(super) fn is_operand(part: &Expr, rule: RuleId) -> bool {
    let part = match &part.kind {
        ExprKind::Repeat(item, Repeat::Optional) => item,
        _ => part,
    };
    matches!(part.kind, ExprKind::Rule(called) if called == rule)
}

fn may_end_in(parts: &[Expr], is_own: &dyn Fn(RuleId) -> bool) -> bool {
    let Some((last, before)) = parts.split_last() else { return false };
    let (inner, may_be_empty) = match &last.kind {
        ExprKind::Token(_) => return false,
        ExprKind::Rule(called) => return is_own(*called),
        ExprKind::Guard(_) => return may_end_in(before, is_own),
        ExprKind::Group(all) => return all.iter().any(|it| may_end_in(&it.parts, is_own)),
        ExprKind::Repeat(item, repeat) => (&**item, *repeat != Repeat::OneOrMore),
        ExprKind::List(list) => (&list.item, list.may_be_empty),
    };
    may_end_in(std::slice::from_ref(inner), is_own) || may_be_empty && may_end_in(before, is_own)
}
