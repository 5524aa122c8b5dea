//! Copies a rule whose callers differ in which contextual keywords may follow it.
//!
//! FOLLOW joins all callers. So in `alias = NAME?`, a `from` that follows one call would be taken
//! for the keyword at the other calls too, where the rules allow only a name.

use super::decide::Doubts;
use super::following::{Following, Walker};
use crate::analysis::Sets;
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::Id;
use crate::ordered::{Map, Set};

/// Copies can multiply; beyond this many a rule makes do with FOLLOW.
const MAX_COPIES: usize = 256;

type Keywords = Following;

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
