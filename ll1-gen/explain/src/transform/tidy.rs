//! Clears up after a transformation: what it left with no body or no use goes.

use super::draft::{Draft, Kind, Obstacle, RuleId, Shape, listed, reach};
use crate::ordered::Set;

pub(super) fn tidy(draft: &mut Draft) -> Result<(), Obstacle> {
    drop_uses_of_removed_rules(draft)?;
    if let Some(&start) = draft.starts.iter().find(|&&id| draft.rules[id].bodies.is_empty()) {
        return Err(Obstacle::Empty(start));
    }
    open_changed_constructs(draft);
    let reached = reachable(draft, [&draft.starts[..], &draft.strays].concat());
    let unused: Vec<RuleId> = draft.rules.ids().filter(|id| !reached.contains(id)).collect();
    remove(draft, &unused, "unreachable")
}

pub(super) fn reachable(draft: &Draft, roots: Vec<RuleId>) -> Set<RuleId> {
    reach(roots, |id| {
        let rule = &draft.rules[id];
        let mut next: Vec<RuleId> = rule.uses().collect();
        if let Kind::Construct(Shape::Instance(template, _)) = rule.kind {
            next.push(template);
            next.extend(rule.mentions());
        }
        next
    })
}

/// Removes the rules, and logs the written ones as `reason`.
pub(super) fn remove(draft: &mut Draft, rules: &[RuleId], reason: &str) -> Result<(), Obstacle> {
    let mut names = Vec::new();
    for &id in rules {
        if draft.rules[id].written().is_some() && !draft.rules[id].bodies.is_empty() {
            draft.replace(id, Vec::new())?;
            names.push(draft.name(id));
        } else if !draft.rules[id].bodies.is_empty() {
            draft.rules[id].bodies.clear();
        }
    }
    if let (false, Some(&start)) = (names.is_empty(), draft.starts.first()) {
        draft.log(start, format!("removed {}: {reason}", listed(names)));
    }
    Ok(())
}

fn drop_uses_of_removed_rules(draft: &mut Draft) -> Result<(), Obstacle> {
    let is_removed = |id: RuleId| draft.rules[id].bodies.is_empty();
    let is_orphan = |&id: &RuleId| matches!(draft.rules[id].kind, Kind::Construct(Shape::Instance(template, _)) if is_removed(template));
    for id in draft.rules.ids().filter(is_orphan).collect::<Vec<_>>() {
        draft.rules[id].bodies.clear();
    }
    let users = draft.users();
    let mut removed: Vec<RuleId> =
        users.ids().filter(|&id| draft.rules[id].bodies.is_empty()).collect();
    while let Some(id) = removed.pop() {
        for &user in &users[id] {
            let mut bodies = draft.rules[user].bodies.clone();
            bodies.retain(|body| body.rules().all(|used| !draft.rules[used].bodies.is_empty()));
            if bodies.is_empty() && !draft.rules[user].bodies.is_empty() {
                removed.push(user);
            }
            draft.replace(user, bodies)?;
        }
    }
    Ok(())
}

/// A list or an instance stands for rules that its text does not show. If one of those has
/// changed, or an argument is gone, it can no longer be printed as it was written.
fn open_changed_constructs(draft: &mut Draft) {
    let rules = &draft.rules;
    let hides_a_change = |&id: &RuleId| {
        let shown = rules[id].mentions();
        let is_hidden = |it: &RuleId| rules[*it].written().is_none() && !shown.contains(it);
        let is_new = |it: RuleId| matches!(rules[it].kind, Kind::New);
        let inner =
            |it: RuleId| rules[it].uses().filter(|used| !is_new(it) && is_hidden(used)).collect();
        reach([id], inner).into_iter().any(is_new)
            || shown.iter().any(|&it| rules[it].bodies.is_empty())
    };
    let is_closed = |&id: &RuleId| {
        matches!(rules[id].kind, Kind::Construct(_))
            && !rules[id].bodies.is_empty()
            && !rules[id].valued
    };
    for id in rules.ids().filter(is_closed).filter(hides_a_change).collect::<Vec<_>>() {
        (draft.rules[id].kind, draft.rules[id].touched) = (Kind::New, true);
    }
}
