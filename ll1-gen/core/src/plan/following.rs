//! Walks a rule as it is written, with the tokens that can follow each call in it.

use super::operators::is_operand;
use super::visit_first;
use crate::analysis::Sets;
use crate::grammar::{Alternative, Expr, ExprKind, Grammar, Repeat, RuleId, TokenId};
use crate::ordered::Set;

/// Some tokens, with the end of input for the end of the rule.
pub(super) type Following = Set<TokenId>;

pub(super) struct Walker<'a> {
    pub sets: &'a Sets,
    /// The tokens that matter.
    pub kept: Following,
}

type Visit<'a> = dyn FnMut(&mut RuleId, &Following) + 'a;

impl Walker<'_> {
    /// Visits each call in the rule `id`, a copy of `original`, with what can follow it there.
    pub fn rule(&self, grammar: &mut Grammar, id: RuleId, original: RuleId, visit: &mut Visit<'_>) {
        for alternative in &mut grammar.rules[id].alternatives {
            self.alternative(alternative, [original, id], visit);
        }
    }

    pub fn alternative(
        &self,
        alternative: &mut Alternative,
        [original, id]: [RuleId; 2],
        visit: &mut Visit<'_>,
    ) {
        let (parts, end) = (&mut alternative.parts, Following::from([TokenId::EOF]));
        // A left operand has to stay a call of the rule itself.
        let left = usize::from(parts.first().is_some_and(|first| is_operand(first, original)));
        self.sequence(&mut parts[..left], &end, &mut |callee, _| *callee = id);
        self.sequence(&mut parts[left..], &end, visit);
    }

    fn sequence(&self, parts: &mut [Expr], follow: &Following, visit: &mut Visit<'_>) {
        let mut follow = follow.clone();
        for part in parts.iter_mut().rev() {
            let before = then(self.first(part), &follow);
            self.part(part, &follow, visit);
            follow = before;
        }
    }

    fn part(&self, part: &mut Expr, follow: &Following, visit: &mut Visit<'_>) {
        let or_follow = |next: &Expr| &then(self.first(next), follow) | follow;
        match &mut part.kind {
            ExprKind::Token(_) | ExprKind::Guard(_) => {}
            ExprKind::Rule(callee) => visit(callee, follow),
            ExprKind::Group(all) => {
                all.iter_mut().for_each(|it| self.sequence(&mut it.parts, follow, visit))
            }
            ExprKind::Repeat(item, Repeat::Optional) => self.part(item, follow, visit),
            ExprKind::Repeat(item, _) => {
                let follow = or_follow(item);
                self.part(item, &follow, visit);
            }
            ExprKind::List(list) => {
                let after_item = or_follow(&list.separator);
                let after_separator = if list.trailing {
                    or_follow(&list.item)
                } else {
                    then(self.first(&list.item), &after_item)
                };
                self.part(&mut list.item, &after_item, visit);
                self.part(&mut list.separator, &after_separator, visit);
            }
        }
    }

    fn first(&self, part: &Expr) -> Following {
        let mut first = Following::new();
        let mut keep = |token| first.extend(self.kept.get(&token));
        if visit_first(self.sets, std::slice::from_ref(part), &mut keep) {
            first.insert(TokenId::EOF);
        }
        first
    }
}

/// What a part that starts with `first` can start with if `rest` comes after it.
fn then(mut first: Following, rest: &Following) -> Following {
    if first.remove(&TokenId::EOF) {
        first.extend(rest);
    }
    first
}
