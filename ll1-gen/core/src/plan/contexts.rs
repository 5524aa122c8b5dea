//! Copies a rule whose callers differ in which contextual keywords may follow it.
//!
//! FOLLOW joins all callers. So in `alias = NAME?`, a `from` that follows one call would be taken
//! for the keyword at the other calls too, where the rules allow only a name.

use super::decide::Doubts;
use super::visit_first;
use crate::analysis::Sets;
use crate::grammar::{Expr, ExprKind, Grammar, Repeat, RuleId, TokenId};
use crate::index::Id;
use crate::ordered::{Map, Set};

/// Copies can multiply; beyond this many a rule makes do with FOLLOW.
const MAX_COPIES: usize = 256;

/// Keywords, and the end of input for the end of the rule.
type Keywords = Set<TokenId>;

/// `None` if no rule needs a copy.
pub(super) fn specialise(grammar: &Grammar, sets: &Sets, doubts: &Doubts) -> Option<Grammar> {
    let kept: Keywords = doubts.iter().map(|doubt| doubt.1).collect();
    kept.first()?;
    let walker = Walker { sets, kept };

    // The keywords that matter to each rule: its own doubts, and those of the rules that end it.
    let mut copy = grammar.clone();
    let mut ended = grammar.rules.map(|_| Vec::new());
    for id in grammar.rules.ids() {
        walker.rule(&mut copy, id, id, &mut |callee, follow| {
            ended[*callee].extend(follow.contains(&TokenId::EOF).then_some(id));
        });
    }
    let mut matter = grammar.rules.map(|_| Keywords::new());
    let mut pending: Vec<_> = doubts.iter().copied().collect();
    while let Some((rule, keyword)) = pending.pop() {
        if matter[rule].insert(keyword) {
            pending.extend(ended[rule].iter().map(|&caller| (caller, keyword)));
        }
    }

    // Each rule keeps its own index for the first context that it is found in.
    let mut found: Vec<_> = grammar.starts.iter().map(|&id| (id, Keywords::new(), id)).collect();
    let mut ids: Map<_, _> = found.iter().map(|it| ((it.0, it.1.clone()), it.2)).collect();
    let mut is_used: Set<RuleId> = grammar.starts.iter().copied().collect();
    while let Some((original, context, id)) = found.pop() {
        let (mut copies, count) = (Vec::new(), copy.rules.len());
        walker.rule(&mut copy, id, original, &mut |callee, follow| {
            let inherited = context.iter().filter(|_| follow.contains(&TokenId::EOF));
            let keywords = follow.iter().chain(inherited).filter(|it| matter[*callee].contains(it));
            let key = (*callee, keywords.copied().collect::<Keywords>());
            *callee = *ids.entry(key.clone()).or_insert_with(|| {
                let mut id = key.0;
                if !is_used.insert(id) {
                    if count + copies.len() >= grammar.rules.len() + MAX_COPIES {
                        return id;
                    }
                    id = RuleId::new(count + copies.len());
                    copies.push(grammar.rules[key.0].clone());
                }
                found.push((key.0, key.1, id));
                id
            });
        });
        for rule in copies {
            copy.rules.push(rule);
        }
    }
    (copy.rules.len() > grammar.rules.len()).then_some(copy)
}

struct Walker<'a> {
    sets: &'a Sets,
    kept: Keywords,
}

type Visit<'a> = dyn FnMut(&mut RuleId, &Keywords) + 'a;

impl Walker<'_> {
    /// Visits each call in the rule `id`, a copy of `original`, with what can follow it there.
    fn rule(&self, grammar: &mut Grammar, id: RuleId, original: RuleId, visit: &mut Visit<'_>) {
        for alternative in &mut grammar.rules[id].alternatives {
            // A left operand has to stay a call of the rule itself.
            let rest = match alternative.parts.as_mut_slice() {
                [Expr { kind: ExprKind::Rule(callee), .. }, rest @ ..] if *callee == original => {
                    *callee = id;
                    rest
                }
                all => all,
            };
            self.sequence(rest, &Keywords::from([TokenId::EOF]), visit);
        }
    }

    fn sequence(&self, parts: &mut [Expr], follow: &Keywords, visit: &mut Visit<'_>) {
        let mut follow = follow.clone();
        for part in parts.iter_mut().rev() {
            let before = then(self.first(part), &follow);
            self.part(part, &follow, visit);
            follow = before;
        }
    }

    fn part(&self, part: &mut Expr, follow: &Keywords, visit: &mut Visit<'_>) {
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

    fn first(&self, part: &Expr) -> Keywords {
        let mut first = Keywords::new();
        let mut keep = |token| first.extend(self.kept.get(&token));
        if visit_first(self.sets, std::slice::from_ref(part), &mut keep) {
            first.insert(TokenId::EOF);
        }
        first
    }
}

/// What a part that starts with `first` can start with if `rest` comes after it.
fn then(mut first: Keywords, rest: &Keywords) -> Keywords {
    if first.remove(&TokenId::EOF) {
        first.extend(rest);
    }
    first
}
