//! Removes left recursion of every kind, from the rules on its cycles alone.
//!
//! The textbook algorithm (Paull's) comes first, since its answer is the expected one. It fails
//! where nullable symbols hide a cycle; there the rules are first brought into a form in which
//! nothing nullable stands before a rule of the cycle.

use std::collections::{HashMap, HashSet};

use super::draft::{Body, Draft, Obstacle, Part, RuleId, distinct, listed};
use crate::analysis::cycles;
use crate::index::{Id, IdVec};
use crate::ordered::{Map, Set, Sort};
use crate::syntax::Form;

/// Substituting can multiply alternatives without bound. Past this many, or this many symbols in
/// one, they are grouped, which keeps the result polynomial.
const MAX_ALTERNATIVES: usize = 32;

fn is_long(body: &Body) -> bool {
    body.parts.len() > MAX_ALTERNATIVES
}

/// The order in which a cycle's rules are substituted into one another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// As textbooks do it.
    #[cfg(feature = "workbench")]
    Written,
    /// The rules that the rest of the grammar uses come last, so that others may fall away.
    EntriesLast,
}

/// Removes the cycles that pass through a `wanted` rule.
pub(super) fn remove(
    draft: &mut Draft,
    wanted: &dyn Fn(RuleId) -> bool,
    order: Order,
) -> Result<(), Obstacle> {
    let old_count = draft.rules.len();
    let wanted_cycles = |draft: &Draft| {
        let mut found = cycles(&draft.left_corners());
        found.retain(|it| it.iter().any(|&id| id.index() >= old_count || wanted(id)));
        sort_members(draft, &mut found, order);
        found
    };
    let found = wanted_cycles(draft);
    if found.is_empty() {
        return Ok(());
    }

    let mut trial = draft.clone();
    let mut remover = Remover::new(&mut trial);
    let mut involved = Vec::new();
    for members in &found {
        let first_new = remover.draft.rules.len();
        remover.substitute(members)?;
        let new = (first_new..remover.draft.rules.len()).map(RuleId::new);
        involved.push(new.chain(members.iter().copied()).collect::<Vec<_>>());
    }
    let left: HashSet<RuleId> = cycles(&trial.left_corners()).into_iter().flatten().collect();

    let mut remover = Remover::new(draft);
    for (members, involved) in found.iter().zip(involved) {
        let is_hidden = involved.iter().any(|id| left.contains(id));
        let exposed = if is_hidden { remover.expose(members)? } else { members.clone() };
        remover.substitute(&exposed)?;
        let mut written = members.clone();
        written.order();
        let names = listed(written.iter().map(|&id| remover.draft.name(id)));
        let kind = if is_hidden { "hidden left" } else { "left" };
        let start = remover.draft.starts.first().copied().unwrap_or(members[0]);
        remover.draft.log(start, format!("removed {kind} recursion from {names}"));
    }
    // The non-empty copy of a left-recursive rule is left-recursive too.
    loop {
        let found = wanted_cycles(remover.draft);
        if found.is_empty() {
            return Ok(());
        }
        let cost = remover.draft.rules.len();
        remover.draft.budget = remover.draft.budget.checked_sub(cost).ok_or(Obstacle::TooLarge)?;
        for members in found {
            let exposed = remover.expose(&members)?;
            remover.substitute(&exposed)?;
        }
    }
}

/// Constructs always come first: that writes them out in their rule.
fn sort_members(draft: &Draft, cycles: &mut [Vec<RuleId>], order: Order) {
    let users = draft.users();
    for members in cycles {
        let inside: HashSet<RuleId> = members.iter().copied().collect();
        let is_entry = |id: RuleId| {
            draft.starts.contains(&id) || users[id].iter().any(|it| !inside.contains(it))
        };
        let last: Set<RuleId> = members
            .iter()
            .copied()
            .filter(|&id| order == Order::EntriesLast && is_entry(id))
            .collect();
        members.order_by_key(|&id| (draft.rules[id].written().is_some(), last.contains(&id)));
    }
}

struct Remover<'d, 'a> {
    draft: &'d mut Draft<'a>,
    nullable: IdVec<RuleId, bool>,
    /// For a nullable rule, the rule for its language without the empty string.
    non_empty: HashMap<RuleId, RuleId>,
    /// Such pairs whose second has no bodies yet.
    pending: Vec<(RuleId, RuleId)>,
}

impl<'d, 'a> Remover<'d, 'a> {
    fn new(draft: &'d mut Draft<'a>) -> Self {
        let nullable = draft.cfg().nullable();
        Self { draft, nullable, non_empty: HashMap::new(), pending: Vec::new() }
    }

    fn is_nullable(&self, part: &Part) -> bool {
        part.rule().is_some_and(|id| self.nullable[id])
    }

    fn derives_empty(&self, body: &Body) -> bool {
        body.parts.iter().all(|part| self.is_nullable(part))
    }

    fn add(&mut self, parent: RuleId, bodies: Vec<Body<'a>>) -> RuleId {
        self.nullable.push(bodies.iter().any(|body| self.derives_empty(body)));
        self.draft.add(parent, bodies)
    }

    /// Paull's algorithm: each rule comes to start only with later ones.
    fn substitute(&mut self, members: &[RuleId]) -> Result<(), Obstacle> {
        let ranks: HashMap<RuleId, usize> = members.iter().copied().zip(0..).collect();
        let rank_of = |body: &Body| ranks.get(&body.leader()?).copied();
        for (rank, &id) in members.iter().enumerate() {
            let mut bodies = self.draft.rules[id].bodies.clone();
            let mut open = 0..rank;
            while let Some(next) =
                bodies.iter().filter_map(rank_of).filter(|it| open.contains(it)).min()
            {
                let inner = self.draft.expansion(members[next])?;
                let expand = |body: Body<'a>| match rank_of(&body) == Some(next) {
                    true => inner.iter().map(|inner| body.splice(0, inner)).collect(),
                    false => vec![body],
                };
                bodies = distinct(bodies.into_iter().flat_map(expand).collect());
                self.draft.spend(&bodies)?;
                if bodies.len() > MAX_ALTERNATIVES || bodies.iter().any(is_long) {
                    bodies = self.group(id, bodies, &rank_of);
                }
                open.start = next + 1;
            }
            if bodies != self.draft.rules[id].bodies || !self.draft.rules[id].has_operators {
                self.remove_direct(id, bodies)?;
            }
        }
        Ok(())
    }

    /// One body for each rule of the cycle that leads some, and one for all the others.
    fn group(
        &mut self,
        id: RuleId,
        bodies: Vec<Body<'a>>,
        rank_of: &dyn Fn(&Body) -> Option<usize>,
    ) -> Vec<Body<'a>> {
        let mut groups: Map<Option<usize>, Vec<Body>> = Map::new();
        bodies.into_iter().for_each(|body| groups.entry(rank_of(&body)).or_default().push(body));
        let mut grouped = Vec::new();
        for (rank, mut bodies) in groups {
            if bodies.len() > 1 || is_long(&bodies[0]) {
                let shared = usize::from(rank.is_some());
                let rest = self.add(id, bodies.iter().map(|body| body.after(shared)).collect());
                bodies = vec![Body::new(bodies[0].parts[..shared].to_vec()).then(rest)];
            }
            grouped.append(&mut bodies);
        }
        grouped
    }

    /// `A -> A a | b` becomes `A -> b A'` and `A' -> a A' | ε`.
    fn remove_direct(&mut self, id: RuleId, bodies: Vec<Body<'a>>) -> Result<(), Obstacle> {
        if self.draft.rules[id].has_operators {
            return Err(Obstacle::Precedence(id));
        }
        let (recursive, mut others): (Vec<_>, Vec<_>) =
            bodies.into_iter().partition(|body| body.leader() == Some(id));
        let mut rounds = Vec::new();
        for rest in recursive.iter().map(|body| body.after(1)) {
            // A round that reads nothing adds nothing, and would be left recursion again.
            rounds.extend(if self.derives_empty(&rest) {
                self.without_empty(&rest)?
            } else {
                vec![rest]
            });
        }
        if others.is_empty() {
            let (start, name) = (self.draft.starts[0], self.draft.name(id));
            if self.draft.rules[id].written().is_some() {
                self.draft.log(start, format!("removed `{name}`: it derives nothing"));
            }
        } else if !rounds.is_empty() {
            // As one rule that is repeated, each round with a `#name` stays a node of its own.
            if rounds.iter().any(|body| body.node.is_some()) {
                rounds = vec![Body::new([Part::of(self.add(id, distinct(rounds)))])];
            }
            let tail = self.add(id, vec![Body::default()]);
            let rounds = distinct(rounds).into_iter().map(|body| body.then(tail));
            self.draft.rules[tail].bodies = rounds.chain([Body::default()]).collect();
            if self.draft.file.form == Form::Full
                && others.len() > 1
                && others.iter().all(|it| it.node.is_none())
            {
                others = vec![Body::new([Part::of(self.add(id, others))])];
            }
            others = others.into_iter().map(|body| body.then(tail)).collect();
        }
        // Before the rule changes, since its non-empty copy must not be defined by itself.
        self.define_pending()?;
        self.draft.replace(id, others)
    }

    /// Gives the rules that stand for the cycle once none is nullable or behind a nullable symbol.
    fn expose(&mut self, members: &[RuleId]) -> Result<Vec<RuleId>, Obstacle> {
        let exposed: Vec<RuleId> = members
            .iter()
            .map(|&id| if self.nullable[id] { self.non_empty(id) } else { id })
            .collect();
        self.define_pending()?;
        let inside: HashSet<RuleId> = members.iter().chain(&exposed).copied().collect();
        for (&member, &id) in members.iter().zip(&exposed) {
            let mut bodies = Vec::new();
            for body in self.draft.rules[id].bodies.clone() {
                let solid = body.parts.iter().position(|part| !self.is_nullable(part));
                let front = &body.parts[..solid.map_or(body.parts.len(), |place| place + 1)];
                let is_hidden = front.iter().filter_map(Part::rule).any(|it| inside.contains(&it));
                bodies.extend(if is_hidden { self.without_empty(&body)? } else { vec![body] });
            }
            self.define_pending()?;
            self.draft.replace(id, distinct(bodies))?;
            if member != id {
                self.draft.replace(member, vec![Body::new([Part::of(id)]), Body::default()])?;
            }
        }
        Ok(exposed)
    }

    /// Bodies for the same non-empty strings, none of which starts with a nullable symbol.
    fn without_empty(&mut self, body: &Body<'a>) -> Result<Vec<Body<'a>>, Obstacle> {
        let mut bodies = Vec::new();
        for (place, part) in body.parts.iter().enumerate() {
            let mut rest = body.after(place);
            self.draft.spend(std::slice::from_ref(&rest))?;
            let nullable = part.rule().filter(|&id| self.nullable[id]);
            if let Some(id) = nullable {
                rest.parts[0].symbol = Part::of(self.non_empty(id)).symbol;
            }
            bodies.push(rest);
            if nullable.is_none() {
                break;
            }
        }
        Ok(bodies)
    }

    fn non_empty(&mut self, id: RuleId) -> RuleId {
        if let Some(&copy) = self.non_empty.get(&id) {
            return copy;
        }
        let copy = self.add(id, Vec::new());
        self.non_empty.insert(id, copy);
        self.pending.push((id, copy));
        copy
    }

    fn define_pending(&mut self) -> Result<(), Obstacle> {
        while let Some((id, copy)) = self.pending.pop() {
            let mut bodies = Vec::new();
            for body in self.draft.expansion(id)?.to_vec() {
                bodies.extend(if self.derives_empty(&body) {
                    self.without_empty(&body)?
                } else {
                    vec![body]
                });
            }
            self.draft.replace(copy, distinct(bodies))?;
        }
        Ok(())
    }
}
