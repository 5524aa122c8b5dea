//! The children that a kind of node can have, as an automaton whose steps carry the labels.

use super::catalog::{Catalog, Symbol};
use crate::grammar::{Alternative, Expr, ExprKind, NodeId, Repeat, RuleId};
use crate::index::{IdVec, id_type};
use crate::ordered::{Map, Set, Sort};
use crate::plan::visit_first;

id_type!(PlaceId);

impl PlaceId {
    pub const START: Self = Self(0);
    pub const END: Self = Self(1);
}

/// Each call of a `_rule` gets a copy of its body until this much work is done. After that calls
/// share one, as recursive calls always do: a shared body may return to any of its callers, so the
/// automaton allows too much, but never too little.
const MAX_COPYING: usize = 4096;

type Labels<'a> = Set<&'a str>;

pub struct Shape<'a> {
    /// The steps from each place, the one that the parser prefers first.
    pub places: IdVec<PlaceId, Vec<Step>>,
    /// In the order written.
    pub reads: Vec<Read<'a>>,
    /// Labels on calls of `_rule`s that came in too many combinations to follow.
    pub lost_labels: Labels<'a>,
    /// For each step from the start, the rule whose alternative it begins.
    pub makers: Vec<RuleId>,
    /// The ends of the bodies that several calls share.
    pub shared_exits: Set<PlaceId>,
    /// The places that the parser gets past only if a guard holds.
    pub guarded: Set<PlaceId>,
}

#[derive(Clone, Copy)]
pub struct Step {
    /// An index into `Shape::reads`, or `None` for a step that passes no child.
    pub read: Option<usize>,
    pub to: PlaceId,
}

pub struct Read<'a> {
    pub symbol: Symbol,
    /// The rule that makes the child, if it is a node.
    pub rule: Option<RuleId>,
    pub labels: Labels<'a>,
    pub from: PlaceId,
}

impl<'a> Shape<'a> {
    pub fn new(catalog: &Catalog<'a>, node: NodeId) -> Self {
        let places = [Vec::new(), Vec::new()].into_iter().collect();
        let (reads, lost_labels, makers, shared_exits, guarded) = Default::default();
        let shape = Self { places, reads, lost_labels, makers, shared_exits, guarded };
        let mut builder = Builder {
            catalog,
            shape,
            bodies: Vec::new(),
            shared: Map::new(),
            current: None,
            work: 0,
        };
        let (ends, none) = ((PlaceId::START, PlaceId::END), Labels::new());
        let root = catalog.grammar.starts.iter().find(|&&start| {
            catalog.grammar.rules[start].hidden && catalog.grammar.rules[start].node == Some(node)
        });
        if let Some(&root) = root {
            builder.inline(root, ends, &none);
            builder.shape.makers.push(root);
        }
        for &(rule, alternative) in catalog.makers[node].iter().filter(|it| it.1.node.is_some()) {
            builder.sequence(&alternative.parts, ends, &none);
            builder.shape.makers.resize(builder.shape.places[PlaceId::START].len(), rule);
        }
        // Bodies wait in a list, since `_rule`s may call one another to any depth.
        for index in 0.. {
            let Some(Inlined { rule, labels, ends, .. }) = builder.bodies.get(index).cloned()
            else {
                break;
            };
            builder.current = Some(index);
            builder.choice(Some(rule), &catalog.grammar.rules[rule].alternatives, ends, &labels);
        }
        builder.shape
    }
}

type Ends = (PlaceId, PlaceId);

/// The body of a `_rule`, under the labels of its call.
#[derive(Clone)]
struct Inlined<'a> {
    rule: RuleId,
    labels: Labels<'a>,
    ends: Ends,
    caller: Option<usize>,
}

struct Builder<'a, 'c> {
    catalog: &'c Catalog<'a>,
    shape: Shape<'a>,
    bodies: Vec<Inlined<'a>>,
    /// The first body of each rule under each set of labels.
    shared: Map<RuleId, Map<Labels<'a>, Ends>>,
    current: Option<usize>,
    work: usize,
}

impl<'a> Builder<'a, '_> {
    fn place(&mut self) -> PlaceId {
        self.shape.places.push(Vec::new())
    }

    fn jump(&mut self, from: PlaceId, to: PlaceId) {
        if from != to {
            self.shape.places[from].push(Step { read: None, to });
        }
    }

    fn read(
        &mut self,
        symbol: Symbol,
        rule: Option<RuleId>,
        (from, to): Ends,
        labels: &Labels<'a>,
    ) {
        self.shape.places[from].push(Step { read: Some(self.shape.reads.len()), to });
        self.shape.reads.push(Read { symbol, rule, labels: labels.clone(), from });
    }

    fn choice(
        &mut self,
        rule: Option<RuleId>,
        alternatives: &'a [Alternative],
        ends: Ends,
        labels: &Labels<'a>,
    ) {
        let mut order = Vec::from_iter(alternatives.iter().map(|it| {
            let has_greedy = !self.catalog.grammar.greedy.is_empty();
            let rivals = alternatives.iter().filter(|other| has_greedy && self.yields(it, other));
            // A scout prefers the first alternative, even if that is empty.
            let is_empty = it.taking_parts().next().is_none() && !self.catalog.grammar.has_scouts;
            ((is_empty, rivals.count()), it)
        }));
        order.order_by_key(|&(rank, _)| rank);
        for (_, alternative) in order {
            match alternative.node.and_then(|node| self.catalog.struct_of(node)) {
                Some(view) => self.read(Symbol::View(view), rule, ends, labels),
                None => self.sequence(&alternative.parts, ends, labels),
            }
        }
    }

    /// Whether `%greedy` makes the parser take `other` where `alternative` could be complete.
    fn yields(&self, alternative: &Alternative, other: &Alternative) -> bool {
        let Catalog { grammar, sets, .. } = self.catalog;
        let shared = grammar.rewrite.map_or(0, |_| alternative.shared_start(other));
        let mut is_greedy = false;
        let mut note = |token| is_greedy |= grammar.greedy.iter().any(|it| it.token == token);
        let can_end = |part: &Expr| !matches!(part.kind, ExprKind::Token(_));
        alternative.parts[shared..].iter().all(can_end)
            && visit_first(sets, &alternative.parts[shared..], &mut |_| {})
            && !visit_first(sets, &other.parts[shared..], &mut note)
            && is_greedy
    }

    /// A label around a sequence passes over its bare literals, unless it has nothing else.
    fn sequence(&mut self, parts: &'a [Expr], (mut from, to): Ends, labels: &Labels<'a>) {
        let only_literals = parts.iter().all(|part| part.bare);
        let none = Labels::new();
        for (index, part) in parts.iter().enumerate() {
            let next = if index + 1 == parts.len() { to } else { self.place() };
            self.part(part, (from, next), if part.bare && !only_literals { &none } else { labels });
            from = next;
        }
        if parts.is_empty() {
            self.jump(from, to);
        }
    }

    fn part(&mut self, part: &'a Expr, ends: Ends, outer: &Labels<'a>) {
        self.work += 1;
        let (from, to) = ends;
        let mut labels = outer.clone();
        labels.extend(part.label.as_ref().map(|label| label.text.as_str()));
        match &part.kind {
            ExprKind::Token(token) => self.read(Symbol::Token(*token), None, ends, &labels),
            ExprKind::Rule(rule) => match self.catalog.call(*rule) {
                Some(view) => self.read(Symbol::View(view), Some(*rule), ends, &labels),
                None => self.inline(*rule, ends, &labels),
            },
            ExprKind::Guard(_) => {
                let guarded = self.place();
                self.shape.guarded.insert(guarded);
                self.jump(from, guarded);
                self.jump(guarded, to);
            }
            ExprKind::Group(alternatives) => self.choice(None, alternatives, ends, &labels),
            ExprKind::Repeat(item, Repeat::Optional) => {
                self.part(item, ends, &labels);
                self.jump(from, to);
            }
            ExprKind::Repeat(item, repeat) => {
                let before = self.place();
                let after = if *repeat == Repeat::OneOrMore { self.place() } else { before };
                self.jump(from, before);
                self.part(item, (before, after), &labels);
                self.jump(after, before);
                self.jump(after, to);
            }
            ExprKind::List(list) => {
                let (before, after) = (self.place(), self.place());
                let separated = if list.trailing { self.place() } else { before };
                self.jump(from, before);
                self.part(&list.item, (before, after), &labels);
                self.part(&list.separator, (after, separated), &Labels::new());
                self.jump(separated, before);
                self.jump(after, to);
                if list.trailing {
                    self.jump(separated, to);
                }
                if list.may_be_empty {
                    self.jump(from, to);
                }
            }
        }
    }

    fn inline(&mut self, rule: RuleId, (from, to): Ends, labels: &Labels<'a>) {
        let mut labels = labels.clone();
        let known = self.shared.entry(rule).or_default();
        if self.work > 4 * MAX_COPYING && !known.is_empty() && !known.contains_key(&labels) {
            self.shape.lost_labels.append(&mut labels);
        }
        let existing = known.get(&labels).copied().and_then(|shared| {
            if self.work > MAX_COPYING {
                return Some(shared);
            }
            let callers = std::iter::successors(self.current, |&it| self.bodies[it].caller);
            let mut callers = callers.map(|it| &self.bodies[it]).inspect(|_| self.work += 1);
            callers.find(|it| it.rule == rule && it.labels == labels).map(|it| it.ends)
        });
        self.shape.shared_exits.extend(existing.map(|(_, exit)| exit));
        let (entry, exit) = existing.unwrap_or_else(|| {
            let ends = (self.place(), self.place());
            self.shared.entry(rule).or_default().entry(labels.clone()).or_insert(ends);
            self.bodies.push(Inlined { rule, labels, ends, caller: self.current });
            ends
        });
        self.jump(from, entry);
        self.jump(exit, to);
    }
}
