//! Works out a struct's accessors: what each gives, how many, and the cheapest exact way to them.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::catalog::{Catalog, Kind, Symbol, ViewId, distinct};
use super::shape::{PlaceId, Shape, Step};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

pub struct Accessor<'a> {
    pub subject: Subject<'a>,
    /// Indices into `Shape::reads`, in order.
    pub reads: Vec<usize>,
    pub kinds: Set<Kind>,
    pub item: Item,
    pub count: Count,
    /// `Some(n)`: of the children of these kinds it gives the one, or all, after the first `n`.
    /// `None`: only matching the whole shape tells.
    pub skip: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject<'a> {
    Label(&'a str),
    Unlabelled(Symbol),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    View(ViewId),
    Token,
    /// Nodes with different views.
    Node,
    /// Nodes and tokens.
    Child,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    One,
    Optional,
    Many,
}

pub fn accessors<'a>(catalog: &Catalog, shape: &Shape<'a>) -> Vec<Accessor<'a>> {
    let subjects = subjects(catalog, shape);
    let counts = counts(shape, &subjects);
    let mut positions = Positions::new(catalog, shape);
    let accessors = subjects.into_iter().zip(counts).map(|((subject, reads), count)| {
        let symbols = distinct(reads.iter().map(|&read| shape.reads[read].symbol));
        let kinds = symbols.iter().flat_map(|&symbol| catalog.kinds(symbol)).collect();
        let skip = positions.skip(&reads, &kinds, count);
        Accessor { subject, item: item(shape, &reads), reads, kinds, count, skip }
    });
    accessors.collect()
}

/// Each label, and each rule or named token that no label gives with its own type.
fn subjects<'a>(catalog: &Catalog, shape: &Shape<'a>) -> Vec<(Subject<'a>, Vec<usize>)> {
    let mut subjects: Map<Subject, Vec<usize>> = Map::new();
    for (index, read) in shape.reads.iter().enumerate() {
        for label in read.labels.difference(&shape.lost_labels) {
            subjects.entry(Subject::Label(label)).or_default().push(index);
        }
    }
    let typed =
        subjects.values().filter(|it| matches!(item(shape, it), Item::View(_) | Item::Token));
    let covered: Set<usize> = typed.flatten().copied().collect();
    for (index, read) in shape.reads.iter().enumerate() {
        let is_literal =
            matches!(read.symbol, Symbol::Token(it) if catalog.grammar.tokens[it].name.is_none());
        if !is_literal && !covered.contains(&index) {
            subjects.entry(Subject::Unlabelled(read.symbol)).or_default().push(index);
        }
    }
    let mut subjects = Vec::from_iter(subjects);
    subjects.order_by_key(|(_, reads)| reads[0]);
    subjects
}

fn item(shape: &Shape, reads: &[usize]) -> Item {
    let each = reads.iter().map(|&read| match shape.reads[read].symbol {
        Symbol::Token(_) => Item::Token,
        Symbol::View(view) => Item::View(view),
    });
    let join = |left, right| match (left, right) {
        _ if left == right => left,
        (Item::View(_) | Item::Node, Item::View(_)) => Item::Node,
        _ => Item::Child,
    };
    each.reduce(join).unwrap_or(Item::Child)
}

/// Spreads a fact from the start along all steps, until `merge` changes nothing.
fn spread<Fact: Clone + PartialEq>(
    shape: &Shape,
    start: Fact,
    pass: impl Fn(&mut Fact, usize),
    merge: impl Fn(&mut Fact, &Fact),
) -> IdVec<PlaceId, Option<Fact>> {
    let mut facts = shape.places.map(|_| None);
    let mut is_queued = shape.places.map(|_| false);
    let mut queue = VecDeque::from([PlaceId::START]);
    facts[PlaceId::START] = Some(start);
    while let Some(place) = queue.pop_front() {
        is_queued[place] = false;
        for &Step { read, to } in &shape.places[place] {
            let Some(mut fact) = facts[place].clone() else { break };
            read.into_iter().for_each(|read| pass(&mut fact, read));
            facts[to].iter().for_each(|known| merge(&mut fact, known));
            if facts[to].as_ref() != Some(&fact) {
                facts[to] = Some(fact);
                if !std::mem::replace(&mut is_queued[to], true) {
                    queue.push_back(to);
                }
            }
        }
    }
    facts
}

fn counts(shape: &Shape, subjects: &[(Subject, Vec<usize>)]) -> Vec<Count> {
    let mut subjects_of = vec![Vec::new(); shape.reads.len()];
    for (subject, (_, reads)) in subjects.iter().enumerate() {
        reads.iter().for_each(|&read| subjects_of[read].push(subject));
    }
    let none = FixedBitSet::with_capacity(subjects.len());
    let pass = |seen: &mut FixedBitSet, read: usize| seen.extend(subjects_of[read].iter().copied());
    let maybe_seen = spread(shape, none.clone(), pass, FixedBitSet::union_with);
    let surely_seen = spread(shape, none, pass, FixedBitSet::intersect_with);
    let has = |seen: &Option<FixedBitSet>, subject| seen.as_ref().is_some_and(|it| it[subject]);
    let count = |(subject, (_, reads)): (usize, &(Subject, Vec<usize>))| {
        if reads.iter().any(|&read| has(&maybe_seen[shape.reads[read].from], subject)) {
            Count::Many
        } else if has(&surely_seen[PlaceId::END], subject) {
            Count::One
        } else {
            Count::Optional
        }
    };
    subjects.iter().enumerate().map(count).collect()
}

/// How many children of some kinds come before a place.
#[derive(Clone, Copy, PartialEq)]
struct Position {
    least: usize,
    is_exact: bool,
}

struct Positions<'s> {
    shape: &'s Shape<'s>,
    kinds_of: Vec<Vec<Kind>>,
    readers: Map<Kind, Vec<usize>>,
    known: Map<Set<Kind>, IdVec<PlaceId, Option<Position>>>,
}

impl<'s> Positions<'s> {
    fn new(catalog: &Catalog, shape: &'s Shape) -> Self {
        let kinds_of = Vec::from_iter(shape.reads.iter().map(|read| catalog.kinds(read.symbol)));
        let mut readers: Map<_, Vec<_>> = Map::new();
        for (read, kinds) in kinds_of.iter().enumerate() {
            kinds.iter().for_each(|&kind| readers.entry(kind).or_default().push(read));
        }
        Self { shape, kinds_of, readers, known: Map::new() }
    }

    fn skip(&mut self, reads: &[usize], kinds: &Set<Kind>, count: Count) -> Option<usize> {
        let readers = kinds.iter().flat_map(|kind| &self.readers[kind]).copied();
        let rivals = Vec::from_iter(readers.filter(|read| reads.binary_search(read).is_err()));
        if rivals.is_empty() {
            return Some(0);
        }
        let positions = self.known.entry(kinds.clone()).or_insert_with(|| {
            let pass = |position: &mut Position, read: usize| {
                let counted = self.kinds_of[read].iter().filter(|it| kinds.contains(it)).count();
                position.least += usize::from(counted == self.kinds_of[read].len());
                position.is_exact &= counted == 0 || counted == self.kinds_of[read].len();
            };
            let merge = |position: &mut Position, other: &Position| {
                position.is_exact &= other.is_exact && position.least == other.least;
                position.least = position.least.min(other.least);
            };
            spread(self.shape, Position { least: 0, is_exact: true }, pass, merge)
        });
        let position = |&read: &usize| positions[self.shape.reads[read].from];
        let skip = reads.iter().filter_map(position).map(|it| it.least).min()?;
        let is_at_skip = |it: Position| it == Position { least: skip, is_exact: true };
        let is_nth = count != Count::Many && reads.iter().filter_map(position).all(is_at_skip);
        let is_clear = |it: Position| it.is_exact && it.least < skip || is_nth && it.least > skip;
        rivals.iter().filter_map(position).all(is_clear).then_some(skip)
    }
}
