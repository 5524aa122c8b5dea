//! Expanding a rule, merging equal rules, and removing useless ones.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::draft::{Body, Draft, Kind, Obstacle, Part, RuleId, Shape, distinct, listed, reach};
use super::tidy;
use crate::analysis::Symbol;
use crate::index::{Id, IdVec};
use crate::syntax::Form;

/// Puts the rule's alternatives where other rules use it or, if none does, where it uses itself.
pub(super) fn expand(draft: &mut Draft, rule: RuleId) -> Result<(), Obstacle> {
    let is_instance = |id: &RuleId| matches!(draft.rules[*id].kind, Kind::Construct(Shape::Instance(it, _)) if it == rule);
    let targets: Vec<RuleId> = draft.rules.ids().filter(is_instance).chain([rule]).collect();
    let own: BTreeSet<RuleId> = targets
        .iter()
        .flat_map(|&id| {
            let is_inner = |it: &RuleId| {
                draft.rules[*it].origin == rule && draft.rules[*it].written().is_none()
            };
            reach([id], |it| draft.rules[it].uses().filter(is_inner).collect())
        })
        .collect();
    let users = draft.users();
    let is_used_outside = targets.iter().flat_map(|&id| &users[id]).any(|it| !own.contains(it));
    let mut changed = Vec::new();
    for target in targets {
        for &user in users[target].iter().filter(|it| !is_used_outside || !own.contains(it)) {
            expand_in(draft, user, target)?;
            changed.push(draft.name(user));
        }
    }
    if !changed.is_empty() {
        draft.log(
            draft.starts[0],
            format!("expanded `{}` in {}", draft.name(rule), listed(changed)),
        );
    }
    Ok(())
}

fn expand_in(draft: &mut Draft, user: RuleId, target: RuleId) -> Result<(), Obstacle> {
    let inner = draft.expansion(target)?.to_vec();
    if draft.rules[user].valued {
        return Err(Obstacle::Action(user));
    }
    // EBNF needs no copy of the alternative for each choice, but in front, where factoring looks.
    let is_full = draft.file.form == Form::Full;
    let nameless = inner.iter().map(|body| Body::new(body.parts.clone()));
    let group = is_full.then(|| Part::of(draft.add(target, nameless.collect())));
    if let (Some(group), Kind::Construct(Shape::Repeat(..) | Shape::List { .. })) =
        (group, &draft.rules[user].kind)
    {
        rename(draft, user, &|id| if id == target { group.rule().unwrap_or(id) } else { id });
        return Ok(());
    }
    let mut bodies = Vec::new();
    for body in draft.rules[user].bodies.clone() {
        let mut copies = vec![body.clone()];
        for place in (0..body.parts.len()).rev().filter(|&it| body.parts[it].rule() == Some(target))
        {
            let choices = match group {
                Some(group) if place > 0 => &[Body::new([group])][..],
                _ => &inner,
            };
            let mut expanded = Vec::new();
            for choice in choices {
                let start = expanded.len();
                expanded.extend(copies.iter().map(|copy| copy.splice(place, choice)));
                draft.spend(&expanded[start..])?;
            }
            copies = expanded;
        }
        bodies.append(&mut copies);
    }
    draft.replace(user, distinct(bodies))
}

/// Changes which rules `id` refers to, and nothing else, so that its actions still fit.
fn rename(draft: &mut Draft, id: RuleId, to: &dyn Fn(RuleId) -> RuleId) {
    let rule = &mut draft.rules[id];
    let mut parts: Vec<&mut Part> = rule.bodies.iter_mut().flat_map(|it| &mut it.parts).collect();
    if let Kind::Construct(shape) = &mut rule.kind {
        parts.append(&mut shape.parts_mut());
    }
    for part in parts {
        if let Symbol::Nonterminal(used) = &mut part.symbol {
            rule.touched |= to(*used) != *used;
            *used = to(*used);
        }
    }
}

/// Removes the rules that derive nothing, with every alternative that uses one.
pub(super) fn remove_unproductive(draft: &mut Draft) -> Result<(), Obstacle> {
    let productive = draft.cfg().productive();
    if let Some(&start) = draft.starts.iter().find(|&&id| !productive[id]) {
        return Err(Obstacle::Empty(start));
    }
    let useless: Vec<RuleId> = productive.ids().filter(|&id| !productive[id]).collect();
    tidy::remove(draft, &useless, "unproductive")
}

/// Of rules that are equal once equal rules count as one, keeps the first. With `only_new`,
/// written rules all stay.
pub(super) fn merge(draft: &mut Draft, only_new: bool) -> Result<(), Obstacle> {
    let classes = classes(draft);
    let is_named = |id: &RuleId| {
        let rule = &draft.rules[*id];
        !rule.bodies.is_empty() && !matches!(rule.kind, Kind::Construct(_))
    };
    let mut keepers = BTreeMap::new();
    let mut kept: IdVec<RuleId, RuleId> = draft.rules.ids().collect();
    let starts: HashSet<RuleId> = draft.starts.iter().copied().collect();
    for id in draft.starts.iter().copied().chain(draft.rules.ids()).filter(is_named) {
        let keeper = *keepers.entry(classes[id]).or_insert(id);
        let is_written = |id: RuleId| draft.rules[id].written().is_some();
        // In the full form, a written rule would add a node where the new one adds none.
        let adds_node = draft.file.form == Form::Full && !is_written(id) && is_written(keeper);
        if !(starts.contains(&id) || (only_new && is_written(id)) || adds_node) {
            kept[id] = keeper;
        }
    }
    for id in draft.rules.ids() {
        let before = draft.rules[id].bodies.clone();
        rename(draft, id, &|used| kept[used]);
        let rule = &draft.rules[id];
        if rule.bodies != before && !rule.valued {
            draft.replace(id, distinct(rule.bodies.clone()))?;
        }
    }
    for (id, &keeper) in kept.entries().filter(|(id, keeper)| id != *keeper) {
        if draft.rules[id].written().is_some() {
            draft.log(keeper, format!("merged `{}` into `{}`", draft.name(id), draft.name(keeper)));
        }
        draft.rules[id].bodies.clear();
    }
    Ok(())
}

/// The coarsest partition in which the rules of a class have the same bodies, class for class.
/// Only the users of a rule that has moved are looked at again, so a long chain stays linear.
fn classes(draft: &Draft) -> IdVec<RuleId, usize> {
    let users = draft.users();
    let is_unique = |id: RuleId| {
        draft.rules[id].valued
            || draft.rules[id].has_operators
            || draft.rules[id].template.is_some()
    };
    let mut classes: IdVec<RuleId, usize> =
        users.ids().map(|id| if is_unique(id) { id.index() + 1 } else { 0 }).collect();
    let mut sizes = vec![0; users.len() + 1];
    classes.iter().for_each(|&class| sizes[class] += 1);
    let mut unsettled: BTreeSet<RuleId> = users.ids().collect();
    while !unsettled.is_empty() {
        let mut splits: BTreeMap<usize, BTreeMap<BTreeSet<Body>, Vec<RuleId>>> = BTreeMap::new();
        for id in std::mem::take(&mut unsettled) {
            let mut bodies = draft.rules[id].bodies.clone();
            for part in bodies.iter_mut().flat_map(|body| &mut body.parts) {
                if let Symbol::Nonterminal(used) = &mut part.symbol {
                    *used = RuleId::new(classes[*used]);
                }
            }
            splits
                .entry(classes[id])
                .or_default()
                .entry(bodies.into_iter().collect())
                .or_default()
                .push(id);
        }
        for (class, groups) in splits {
            let mut groups: Vec<Vec<RuleId>> = groups.into_values().collect();
            if groups.iter().map(Vec::len).sum::<usize>() == sizes[class] {
                groups.sort_by_key(Vec::len);
                groups.pop();
            }
            for group in groups {
                sizes[class] -= group.len();
                for &id in &group {
                    classes[id] = sizes.len();
                    unsettled.extend(&users[id]);
                }
                sizes.push(group.len());
            }
        }
    }
    classes
}
