//! Numbers the parts of a plan, so that its tables and its functions can speak of the same place.

use super::{Branch, End, Part, PartKind, RulePlan, SiteId};
use crate::index::IdVec;

pub(super) fn number(rules: &mut [RulePlan]) -> IdVec<SiteId, ()> {
    let mut sites = IdVec::default();
    for rule in rules {
        [&mut rule.body]
            .into_iter()
            .chain(&mut rule.operators)
            .for_each(|it| branch(it, &mut sites));
    }
    sites
}

fn branch(outer: &mut Branch, sites: &mut IdVec<SiteId, ()>) {
    outer.parts.iter_mut().for_each(|it| part(it, sites));
    if let End::Fork(_, inner) | End::States(inner) = &mut outer.end {
        inner.iter_mut().for_each(|it| branch(it, sites));
    }
}

fn part(outer: &mut Part, sites: &mut IdVec<SiteId, ()>) {
    outer.site = sites.push(());
    match &mut outer.kind {
        PartKind::Token(_) | PartKind::Guard(_) | PartKind::Call(_) | PartKind::TailCall(_) => {}
        PartKind::Mark(_) | PartKind::Reduce(_) => {}
        PartKind::Suffixes(suffixes) => branch(&mut suffixes.choice, sites),
        PartKind::Group(choice) => branch(choice, sites),
        PartKind::Optional(_, item)
        | PartKind::ZeroOrMore(_, item)
        | PartKind::OneOrMore(_, item) => {
            part(item, sites);
        }
        PartKind::List(list) => {
            part(&mut list.item, sites);
            part(&mut list.separator, sites);
        }
    }
}
