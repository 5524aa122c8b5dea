//! Left factoring, plain or after the expansions that bring common prefixes to light.
//!
//! Each new rule stands for a set of remainders. With expansion the same set can come up again,
//! and then it is the same rule: this is the subset construction, on strings of symbols.

use std::collections::{HashMap, VecDeque};

use super::draft::{Body, Draft, Obstacle, Part, RuleId, distinct, listed};
use super::facts::Facts;
use crate::analysis::Symbol;
use crate::ordered::Sort;

/// The construction need not end, so it stops at this many new rules for one old one, plus one
/// for each of its alternatives.
const MAX_NEW_RULES: usize = 40;
/// And at this many symbols written, times the same number.
const MAX_WORK_PER_RULE: usize = 1_000;

/// A set of bodies without their labels, sorted.
type Key<'a> = Vec<(Vec<Symbol>, Option<&'a str>)>;

pub(super) fn left_factor(draft: &mut Draft, id: RuleId) -> Result<(), Obstacle> {
    Factorer::new(draft, None).run(id)
}

/// Leaves the draft as it was if it fails. `facts` may be of an earlier state of the draft in
/// which the rule was the same.
pub(super) fn expand_and_factor<'a>(
    draft: &mut Draft<'a>,
    facts: &Facts<'_, 'a>,
    id: RuleId,
) -> Result<(), Obstacle> {
    let count = draft.rules.len();
    let result = Factorer::new(draft, Some(facts)).run(id);
    if result.is_err() {
        draft.rules.iter_mut().skip(count).for_each(|rule| rule.bodies.clear());
    }
    result
}

struct Factorer<'d, 'a> {
    draft: &'d mut Draft<'a>,
    /// Without them nothing is expanded.
    facts: Option<&'d Facts<'d, 'a>>,
    known: HashMap<Key<'a>, RuleId>,
    /// New rules that are not factored yet.
    pending: VecDeque<RuleId>,
    expanded: Vec<RuleId>,
    max_rules: usize,
    /// The draft's budget may fall to this.
    reserve: usize,
}

impl<'d, 'a> Factorer<'d, 'a> {
    fn new(draft: &'d mut Draft<'a>, facts: Option<&'d Facts<'d, 'a>>) -> Self {
        let (known, pending, expanded) = Default::default();
        Self { draft, facts, known, pending, expanded, max_rules: 0, reserve: 0 }
    }

    fn run(&mut self, id: RuleId) -> Result<(), Obstacle> {
        let old = self.draft.rules[id].bodies.clone();
        self.max_rules = MAX_NEW_RULES + old.len();
        self.reserve = self.draft.budget.saturating_sub(self.max_rules * MAX_WORK_PER_RULE);
        let (operators, free): (Vec<_>, Vec<_>) =
            old.iter().cloned().partition(|body| self.draft.is_operator(id, body));
        let expanded = self.expand(free.clone())?;
        if operators.is_empty() {
            self.known.insert(key(&expanded), id);
        }
        let bodies = self.factor(id, expanded)?;
        if bodies == free {
            return Ok(());
        }
        while let Some(next) = self.pending.pop_front() {
            let remainders = std::mem::take(&mut self.draft.rules[next].bodies);
            self.draft.rules[next].bodies = self.factor(id, remainders)?;
        }
        self.draft.replace(id, [operators, bodies].concat())?;

        let name = self.draft.name(id);
        let is_written = |it: &&RuleId| self.draft.rules[**it].written().is_some();
        let names = listed(self.expanded.iter().filter(is_written).map(|&it| self.draft.name(it)));
        let step = match (self.expanded.is_empty(), names.is_empty()) {
            (true, _) => format!("left-factored `{name}`"),
            (false, true) => format!("expanded and left-factored `{name}`"),
            (false, false) => format!("expanded {names} in `{name}` and left-factored it"),
        };
        self.draft.log(id, step);
        Ok(())
    }

    /// Expands leading rules until bodies that start alike start with the same symbol.
    fn expand(&mut self, mut bodies: Vec<Body<'a>>) -> Result<Vec<Body<'a>>, Obstacle> {
        let Some(facts) = self.facts else { return Ok(bodies) };
        loop {
            for body in &mut bodies {
                body.parts.dedup_by(|a, b| {
                    a.symbol == b.symbol && a.rule().is_some_and(|it| facts.is_repeat(it))
                });
            }
            bodies = distinct(bodies);
            self.draft.spend(&bodies)?;
            let Some(leader) = facts.next_to_expand(&bodies) else { return Ok(bodies) };
            if self.draft.budget < self.reserve || facts.leads_to_left_recursion(leader) {
                return Err(Obstacle::TooLarge);
            }
            let inner = facts.draft.expansion(leader)?;
            let expand = |body: Body<'a>| match body.leader() == Some(leader) {
                true => inner.iter().map(|inner| body.splice(0, inner)).collect(),
                false => vec![body],
            };
            let count = bodies.iter().filter(|body| body.leader() == Some(leader)).count();
            if count * inner.len() > self.draft.budget {
                return Err(Obstacle::TooLarge);
            }
            bodies = bodies.into_iter().flat_map(expand).collect();
            self.expanded.push(leader);
        }
    }

    /// One body for each first symbol.
    fn factor(&mut self, parent: RuleId, bodies: Vec<Body<'a>>) -> Result<Vec<Body<'a>>, Obstacle> {
        let mut places = HashMap::new();
        let mut groups: Vec<Vec<Body>> = Vec::new();
        for body in distinct(bodies) {
            let place =
                *places.entry(body.parts.first().map(|it| it.symbol)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(body);
        }
        groups.into_iter().map(|group| self.join(parent, group)).collect()
    }

    /// The common prefix of the group, then a rule for the rest.
    fn join(&mut self, parent: RuleId, mut group: Vec<Body<'a>>) -> Result<Body<'a>, Obstacle> {
        let shared = |body: &Body| {
            let pairs = body.parts.iter().zip(&group[0].parts);
            let length = pairs.take_while(|(a, b)| a.symbol == b.symbol).count();
            self.facts
                .and_then(|facts| facts.first_overrun(body))
                .map_or(length, |it| it.min(length))
        };
        let length = group.iter().map(shared).min().unwrap_or(0);
        if group.len() == 1 && length == group[0].parts.len() {
            return Ok(group.remove(0));
        }
        let prefix = (0..length).map(|place| {
            let label = group.iter().find_map(|body| body.parts[place].label);
            Part { label, ..group[0].parts[place] }
        });
        let prefix = Body::new(prefix);
        let remainders = self.expand(group.iter().map(|body| body.after(length)).collect())?;
        self.draft.spend(&remainders)?;
        if self.facts.is_some() {
            if let Some(&known) = self.known.get(&key(&remainders)) {
                return Ok(prefix.then(known));
            }
            if self.known.len() > self.max_rules {
                return Err(Obstacle::TooLarge);
            }
        }
        let key = key(&remainders);
        let rest = self.draft.add(parent, remainders);
        self.known.insert(key, rest);
        self.pending.push_back(rest);
        Ok(prefix.then(rest))
    }
}

fn key<'a>(bodies: &[Body<'a>]) -> Key<'a> {
    let mut key: Vec<_> = bodies.iter().map(|body| (body.symbols(), body.node)).collect();
    key.order();
    key
}
