//! Where one token of lookahead is not enough in a draft, and which expansion would help.
//!
//! FOLLOW sets blame the nullable rule for a conflict, but the repair belongs to the rule that
//! puts the clashing token after it. So the test here is local to a rule's own bodies: what can
//! still continue a symbol must not start the rest of the body.

use std::collections::{HashMap, HashSet};

use super::draft::{Body, Draft, RuleId};
use crate::analysis::{Sets, Symbol};
use crate::index::{Id, IdVec};

pub(super) struct Facts<'d, 'a> {
    pub draft: &'d Draft<'a>,
    /// Of the draft's rules and then of one more for each, whose FIRST set holds the tokens that
    /// can continue that rule where it could also end.
    sets: Sets,
    /// Above all of the rule's left corners; `None` if it leads to left recursion.
    heights: IdVec<RuleId, Option<usize>>,
    /// Whether a symbol that can take what follows it counts as a clash.
    pub sees_overruns: bool,
}

impl<'d, 'a> Facts<'d, 'a> {
    pub fn new(draft: &'d Draft<'a>) -> Self {
        let mut cfg = draft.cfg();
        let nullable = cfg.nullable();
        let continuations = draft.rules.map(|_| cfg.add_nonterminal());
        for (id, rule) in draft.rules.entries() {
            let mut sources = Vec::from_iter(nullable[id].then_some(id));
            for body in &rule.bodies {
                for last in body.parts.iter().rev().map_while(|part| part.rule()) {
                    sources.push(continuations[last]);
                    if !nullable[last] {
                        break;
                    }
                }
            }
            for source in sources {
                cfg.add_production(continuations[id], vec![Symbol::Nonterminal(source)]);
            }
        }
        Self {
            draft,
            sets: Sets::new(&cfg),
            heights: heights(&draft.left_corners()),
            sees_overruns: true,
        }
    }

    pub fn has_clash(&self, id: RuleId) -> bool {
        let bodies = self.free_bodies(id);
        let mut leaders = HashSet::new();
        !bodies.iter().all(|body| leaders.insert(body.parts.first().map(|part| part.symbol)))
            || bodies.iter().any(|body| self.first_overrun(body).is_some())
            || !self.rivals(&bodies).is_empty()
    }

    /// The bodies that are not operators.
    fn free_bodies(&self, id: RuleId) -> Vec<Body<'a>> {
        let bodies = self.draft.rules[id].bodies.iter();
        bodies.filter(|body| !self.draft.is_operator(id, body)).cloned().collect()
    }

    /// The first symbol that can be continued by a token which can also come after it.
    pub fn first_overrun(&self, body: &Body) -> Option<usize> {
        self.sees_overruns.then_some(())?;
        let symbols = body.symbols();
        (0..symbols.len().saturating_sub(1)).find(|&place| {
            let Symbol::Nonterminal(id) = symbols[place] else { return false };
            let continuation = &self.sets.first[RuleId::new(self.draft.rules.len() + id.index())];
            let mut tokens =
                continuation.iter().filter(|&it| !self.draft.terminals[it].greedy).peekable();
            tokens.peek().is_some() && {
                let (after, _) = self.sets.first_of(&symbols[place + 1..]);
                tokens.any(|token| after.contains(token))
            }
        })
    }

    /// The leading rules of bodies that start with different symbols and the same token.
    fn rivals(&self, bodies: &[Body]) -> Vec<RuleId> {
        let mut rivals = Vec::new();
        // `None` is the empty string.
        let mut claims = HashMap::new();
        for body in bodies {
            let symbols = body.symbols();
            let (first, nullable) = self.sets.first_of(&symbols);
            let leader = symbols.first().copied();
            for token in first.iter().map(Some).chain(nullable.then_some(None)) {
                let other = *claims.entry(token).or_insert(leader);
                if other != leader {
                    rivals.extend([other, leader].into_iter().filter_map(|it| match it {
                        Some(Symbol::Nonterminal(id)) => Some(id),
                        _ => None,
                    }));
                }
            }
        }
        rivals
    }

    /// The leading rule to expand before the bodies can be told apart by their first symbols.
    /// Taking the highest lets the others meet as a common prefix.
    pub fn next_to_expand(&self, bodies: &[Body]) -> Option<RuleId> {
        let overrun = bodies.iter().filter(|body| self.first_overrun(body) == Some(0));
        let candidates = self.rivals(bodies).into_iter().chain(overrun.filter_map(Body::leader));
        candidates.max_by_key(|&id| (self.heights[id].unwrap_or(usize::MAX), std::cmp::Reverse(id)))
    }

    pub fn leads_to_left_recursion(&self, id: RuleId) -> bool {
        self.heights[id].is_none()
    }

    /// Whether the rule is a repeat, so that twice in a row it means the same as once.
    pub fn is_repeat(&self, id: RuleId) -> bool {
        let rule = &self.draft.rules[id];
        !rule.valued
            && self.sets.nullable[id]
            && rule
                .bodies
                .iter()
                .all(|body| body.parts.last().is_none_or(|it| it.rule() == Some(id)))
    }
}

fn heights(corners: &IdVec<RuleId, Vec<RuleId>>) -> IdVec<RuleId, Option<usize>> {
    let mut above = corners.map(|_| Vec::new());
    for (id, below) in corners.entries() {
        below.iter().for_each(|&corner| above[corner].push(id));
    }
    let mut open = corners.map(Vec::len);
    let mut ready: Vec<RuleId> = corners.ids().filter(|&id| open[id] == 0).collect();
    let mut heights = corners.map(|_| None);
    while let Some(id) = ready.pop() {
        let highest = corners[id].iter().filter_map(|&corner| heights[corner]).max();
        heights[id] = Some(highest.map_or(0, |height: usize| height + 1));
        for &user in &above[id] {
            open[user] -= 1;
            ready.extend((open[user] == 0).then_some(user));
        }
    }
    heights
}
