//! Which kinds of left recursion a grammar has.

use std::collections::BTreeSet;

use super::Ebnf;
use crate::oracle::Production;

/// The kinds of left recursion in a grammar.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recursion {
    /// Some rule starts with itself.
    pub is_left: bool,
    /// It does so by way of another rule.
    pub is_indirect: bool,
    /// A rule derives itself, or starts with itself behind a part that can be empty, or something
    /// empty is repeated. Such a grammar may be refused whatever its `%` lines.
    pub is_degenerate: bool,
}

type Edges<'a> = BTreeSet<(&'a str, &'a str)>;

fn closure(mut edges: Edges<'_>) -> Edges<'_> {
    for middle in BTreeSet::from_iter(edges.iter().map(|it| it.0)) {
        let after = Vec::from_iter(edges.iter().filter(|it| it.0 == middle).map(|it| it.1));
        let before = Vec::from_iter(edges.iter().filter(|it| it.1 == middle).map(|it| it.0));
        edges.extend(before.iter().flat_map(|&from| after.iter().map(move |&to| (from, to))));
    }
    edges
}

impl Ebnf {
    /// Worked out on the plain BNF, where a repeat is right-recursive.
    pub fn recursion(&self) -> Recursion {
        let (productions, mut nullable) = (self.bnf().productions, BTreeSet::new());
        while let Some(found) = productions.iter().find(|it| {
            !nullable.contains(&it.head) && it.body.iter().all(|it| nullable.contains(it))
        }) {
            nullable.insert(&found.head);
        }
        let is_empty = |symbols: &[String]| symbols.iter().all(|it| nullable.contains(it));
        let [mut first, mut hidden, mut alone] = [(); 3].map(|()| Edges::new());
        for Production { head, body } in &productions {
            for at in (0..body.len()).take_while(|&at| is_empty(&body[..at])) {
                let edge = (head.as_str(), body[at].as_str());
                first.insert(edge);
                hidden.extend((at > 0).then_some(edge));
                alone.extend(is_empty(&body[at + 1..]).then_some(edge));
            }
        }
        let first = closure(first);
        let is_on_cycle = |&(from, to): &(&str, &str)| first.contains(&(to, from));
        let joins_rules =
            |&&(a, b): &&(&str, &str)| a != b && a.starts_with('r') && b.starts_with('r');
        Recursion {
            is_left: first.iter().any(is_on_cycle),
            is_indirect: first.iter().filter(joins_rules).any(is_on_cycle),
            is_degenerate: hidden.iter().any(is_on_cycle)
                || closure(alone).iter().any(|(from, to)| from == to),
        }
    }
}
