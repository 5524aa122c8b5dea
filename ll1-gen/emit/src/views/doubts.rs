//! Warns where a view cannot be sure of the labels that the parser matched.
//!
//! A tree stores no labels, so a view matches a node's children against its shape. That is exact
//! unless two ways through the shape pass the same children, label them differently, and part on
//! something that the parser knew and the tree does not show. In `read = from:W #file;` beside
//! `write = to:W #file;`, that is the rule which made the node.

use std::collections::HashSet;

use super::catalog::{Body, Catalog};
use super::shape::{PlaceId, Read, Shape, Step};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::{Grammar, NodeId};
use crate::plan::{Plan, first_tokens};

/// Pairs of places that are followed in one shape.
const MAX_PAIRS: usize = 200_000;

/// What the tree does not show.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unknown {
    Maker,
    ChildRule,
    Depth,
    Guard,
}

/// Two ways that have passed the same children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair<'a> {
    places: [PlaceId; 2],
    unknown: Option<Unknown>,
    /// A label that one of them gave and the other did not.
    disputed: Option<&'a str>,
}

pub(super) fn warn(grammar: &Grammar, plan: &Plan, diags: &mut Vec<Diagnostic>) {
    let mut labels: Vec<(&str, Span)> = Vec::new();
    for part in grammar.alternatives().flat_map(|it| &it.parts) {
        part.walk(&mut |part| labels.extend(part.label.as_ref().map(|it| (&*it.text, it.span))));
    }
    if grammar.has_values() || labels.is_empty() {
        return;
    }
    let catalog = Catalog::new(grammar, &plan.lowered.sets);
    let looks_ahead = plan.lookahead > 1 || plan.has_scouts();
    for view in catalog.views.iter() {
        let Body::Struct(node) = view.body else { continue };
        let shape = Shape::new(&catalog, node);
        let search = Search { catalog: &catalog, shape: &shape, looks_ahead };
        let lost = shape.lost_labels.first().map(|&label| (label, Unknown::Depth));
        if let Some((label, unknown)) = lost.or_else(|| search.dispute()) {
            diags.push(warning(&catalog, node, label, unknown, &labels));
        }
    }
}

fn warning(
    catalog: &Catalog,
    node: NodeId,
    label: &str,
    unknown: Unknown,
    labels: &[(&str, Span)],
) -> Diagnostic {
    let makers = &catalog.makers[node];
    let places = labels.iter().filter(|it| it.0 == label).map(|it| it.1);
    let is_own = |&span: &Span| makers.iter().any(|it| it.1.span.join(span) == it.1.span);
    let span = places.clone().find(is_own).or(places.clone().next()).unwrap_or_default();
    let name = &catalog.grammar.nodes[node];
    let message =
        format!("the view of `{name}` cannot tell which children have the label `{label}`");
    let (note, help) = match unknown {
        Unknown::Maker => (
            "several rules, or instances of one, make this kind of node from the same children",
            "give each a kind of node of its own, or give all the same labels",
        ),
        Unknown::ChildRule => (
            "different rules make its children of one kind, and `%lookahead` chooses between them",
            "give the nodes of those rules different `#names`",
        ),
        Unknown::Depth => (
            "the label depends on how `_rule`s call one another, which leaves no trace in the tree",
            "take the `_` off the rule's name, so that it makes a node",
        ),
        Unknown::Guard => (
            "a guard chooses between readings of the same children, and the view does not test it",
            "give one of the readings a rule of its own, so that it makes a node",
        ),
    };
    let effect = "the accessor takes the first reading that fits, which may not be the parser's";
    Diagnostic::new(Code::UnsureLabel, span, message).note(note).note(effect).help(help)
}

struct Search<'s, 'a> {
    catalog: &'s Catalog<'a>,
    shape: &'s Shape<'a>,
    looks_ahead: bool,
}

impl<'a> Search<'_, 'a> {
    fn dispute(&self) -> Option<(&'a str, Unknown)> {
        let Shape { places, makers, reads, shared_exits, guarded, .. } = self.shape;
        let has_rivals = makers.iter().any(|&rule| rule != makers[0])
            || !shared_exits.is_empty()
            || !guarded.is_empty()
            || self.looks_ahead && reads.iter().filter(|read| read.rule.is_some()).count() > 1;
        let first_label =
            *reads.iter().find_map(|read| read.labels.first()).filter(|_| has_rivals)?;

        let mut pending = Vec::new();
        for (&first, left) in makers.iter().zip(&places[PlaceId::START]) {
            for (&second, right) in makers.iter().zip(&places[PlaceId::START]) {
                let unknown = (first != second).then_some(Unknown::Maker);
                let start = Pair { places: [PlaceId::START; 2], unknown, disputed: None };
                self.advance(
                    start,
                    [std::slice::from_ref(left), std::slice::from_ref(right)],
                    &mut pending,
                );
            }
        }
        let mut seen = HashSet::new();
        while let Some(pair) = pending.pop() {
            if let Pair {
                places: [PlaceId::END, PlaceId::END],
                unknown: Some(why),
                disputed: Some(label),
            } = pair
            {
                return Some((label, why));
            }
            if seen.len() > MAX_PAIRS {
                return Some((first_label, Unknown::Depth));
            }
            if seen.insert((pair.places, pair.unknown.is_some(), pair.disputed.is_some())) {
                self.advance(pair, pair.places.map(|place| &places[place][..]), &mut pending);
            }
        }
        None
    }

    /// Moves both ways over one child, after any steps that pass none.
    fn advance(&self, pair: Pair<'a>, steps: [&[Step]; 2], pending: &mut Vec<Pair<'a>>) {
        let [left, right] = [0, 1].map(|side| self.closure(pair.places[side], steps[side]));
        for &(one, doubt) in &left {
            for &(other, other_doubt) in &right {
                // A guard that both ways pass tells nothing about either.
                let is_common =
                    doubt == other_doubt && doubt.is_some_and(|it| it.0 == Unknown::Guard);
                let doubt = doubt.or(other_doubt).filter(|_| !is_common);
                let mut unknown = pair.unknown.or(doubt.map(|it| it.0));
                let mut disputed = pair.disputed;
                match [one.read, other.read].map(|read| read.map(|read| &self.shape.reads[read])) {
                    [None, None] => {}
                    [Some(a), Some(b)] if self.may_pass_one_child(a, b) => {
                        let is_hidden = self.looks_ahead && a.rule != b.rule;
                        unknown = unknown.or(is_hidden.then_some(Unknown::ChildRule));
                        let mut only_one =
                            a.labels.difference(&b.labels).chain(b.labels.difference(&a.labels));
                        disputed = disputed.or(only_one.next().copied());
                    }
                    _ => continue,
                }
                pending.push(Pair { places: [one.to, other.to], unknown, disputed });
            }
        }
    }

    /// The steps that pass a child, or reach the end, from `steps` on. With each comes the last
    /// place on the way to it that ends a shared body or has a guard.
    fn closure(&self, from: PlaceId, steps: &[Step]) -> Vec<(Step, Option<(Unknown, PlaceId)>)> {
        let doubt_at = |place| match self.shape.shared_exits.contains(&place) {
            true => Some((Unknown::Depth, PlaceId::START)),
            false => self.shape.guarded.contains(&place).then_some((Unknown::Guard, place)),
        };
        let mut pending = Vec::from_iter(steps.iter().map(|&step| (step, doubt_at(from))));
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        found.extend((from == PlaceId::END).then_some((Step { read: None, to: from }, None)));
        while let Some((step, doubt)) = pending.pop() {
            if step.read.is_some() || step.to == PlaceId::END {
                found.push((step, doubt));
            } else if seen.insert((step.to, doubt)) {
                let is_final = doubt.is_some_and(|it| it.0 == Unknown::Depth);
                let doubt = doubt_at(step.to).filter(|_| !is_final).or(doubt);
                pending.extend(self.shape.places[step.to].iter().map(|&next| (next, doubt)));
            }
        }
        found
    }

    /// Whether a child can be of a kind that both take, and start as both do.
    fn may_pass_one_child(&self, a: &Read, b: &Read) -> bool {
        let (kinds, others) = (self.catalog.kinds(a.symbol), self.catalog.kinds(b.symbol));
        kinds.iter().any(|kind| others.contains(kind))
            && a.rule.zip(b.rule).is_none_or(|(a, b)| {
                let starts = first_tokens(self.catalog.sets, b);
                a == b || first_tokens(self.catalog.sets, a).iter().any(|it| starts.contains(it))
            })
    }
}
