//! Precedence climbing that lists every reading, the preferred one first.
//!
//! An operand may stop anywhere, and says which operators may then follow it: not those that it
//! should have taken itself.

use std::collections::{BTreeMap, BTreeSet};

use super::table::{Alternative, Binding, LAMBDA, Table};

/// What a table makes of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The preferred tree, bracketed.
    Tree(String),
    /// The first error.
    Error {
        /// The number of tokens before it.
        at: usize,
        /// What can stand there, with `$` for the end.
        expected: BTreeSet<String>,
    },
}

#[derive(Clone)]
struct Reading {
    end: usize,
    tree: String,
    /// An operator that takes this as its left operand must have a level below this one.
    ceiling: usize,
    /// Nor may it have one of these, a bit for each.
    barred: u32,
}

impl Reading {
    fn new(end: usize, tree: String) -> Self {
        Self { end, tree, ceiling: usize::MAX, barred: 0 }
    }
}

struct Climber<'a> {
    table: &'a Table,
    input: &'a [&'a str],
    known: BTreeMap<[usize; 3], Vec<Reading>>,
    /// The tokens that were looked for at each place.
    wanted: BTreeMap<usize, BTreeSet<String>>,
}

impl Table {
    /// Reads the whole input as an `e`.
    pub fn read(&self, input: &[&str]) -> Outcome {
        let mut climber =
            Climber { table: self, input, known: BTreeMap::new(), wanted: BTreeMap::new() };
        for reading in climber.expression(0, 0, 0) {
            if climber.has("$", reading.end) {
                return Outcome::Tree(reading.tree);
            }
        }
        let (at, expected) = climber.wanted.pop_last().expect("an operand was looked for");
        Outcome::Error { at, expected }
    }

    /// The level of `token` as an operator after an operand, or 0.
    fn level_after_operand(&self, token: &str) -> usize {
        let operators =
            self.alternatives.iter().filter(|it| it.has_left_operand() && it.parts[1] == token);
        operators.filter_map(|it| it.level).max().unwrap_or(0)
    }
}

impl Climber<'_> {
    fn has(&mut self, token: &str, at: usize) -> bool {
        self.wanted.entry(at).or_default().insert(token.to_owned());
        *self.input.get(at).unwrap_or(&"$") == token
    }

    /// Expressions whose operators have at least the level `least`. In a middle operand they must
    /// be above `floor` too, and so must those of the operands at its right end.
    fn expression(&mut self, at: usize, least: usize, floor: usize) -> Vec<Reading> {
        if let Some(known) = self.known.get(&[at, least, floor]) {
            return known.clone();
        }
        let mut all = Vec::new();
        for (index, alternative) in self.table.alternatives.iter().enumerate() {
            if alternative.parts[0] != "e" {
                let start = Reading::new(at, format!("(o{index}"));
                let parts = &alternative.parts[usize::from(alternative.has_left_operand())..];
                for operand in self.finish(alternative, parts, start, floor) {
                    self.extend(operand, least, floor, &mut all);
                }
            }
        }
        self.known.insert([at, least, floor], all.clone());
        all
    }

    /// Adds the readings that go on from `left`, and then `left` itself.
    fn extend(&mut self, left: Reading, least: usize, floor: usize, all: &mut Vec<Reading>) {
        if all
            .iter()
            .any(|it| (it.end, it.ceiling, it.barred) == (left.end, left.ceiling, left.barred))
        {
            return;
        }
        for (index, operator) in self.table.alternatives.iter().enumerate() {
            let fits = |level| {
                (least.max(floor + 1)..left.ceiling).contains(&level)
                    && left.barred & 1 << level == 0
            };
            if operator.has_left_operand() && operator.level.is_some_and(fits) {
                let start = Reading::new(left.end, format!("(o{index} {}", left.tree));
                for longer in self.finish(operator, &operator.parts[1..], start, floor) {
                    // Only an operator of a looser level ends a run of non-associative ones.
                    let kept = left.barred & ((1 << operator.level.unwrap_or(0)) - 1);
                    self.extend(
                        Reading { barred: longer.barred | kept, ..longer },
                        least,
                        floor,
                        all,
                    );
                }
            }
        }
        all.push(left);
    }

    /// Reads the `parts` that are left of an alternative.
    fn finish(
        &mut self,
        own: &Alternative,
        parts: &[&str],
        so_far: Reading,
        floor: usize,
    ) -> Vec<Reading> {
        let Some((&part, rest)) = parts.split_first() else {
            return vec![Reading { tree: so_far.tree + ")", ..so_far }];
        };
        let at = so_far.end;
        let readings = match (part.trim_end_matches('?'), rest.first()) {
            ("lambda", _) => {
                let lambda =
                    Alternative { parts: LAMBDA.to_vec(), level: None, is_listed_by_name: false };
                self.finish(&lambda, &LAMBDA, Reading::new(at, "(arrow".to_owned()), 0)
            }
            ("e", None) if own.level.is_some() => self.right_operand(own, at, floor),
            ("e", next) => {
                let floor = next.map_or(0, |token| self.table.level_after_operand(token));
                let all = self.expression(at, 0, floor).into_iter();
                // The body of a lambda does not stop short to let non-associative operators chain.
                let barred = |it: &Reading| if next.is_none() { it.barred } else { 0 };
                all.map(|it| Reading { barred: barred(&it), ..Reading::new(it.end, it.tree) })
                    .collect()
            }
            (token, _) => {
                Vec::from_iter(self.has(token, at).then(|| Reading::new(at + 1, token.to_owned())))
            }
        };
        let longer = readings
            .into_iter()
            .map(|it| Reading { tree: format!("{} {}", so_far.tree, it.tree), ..it });
        let barred = if part == "e?" && rest.is_empty() { self.barred_by(own) } else { 0 };
        let absent = part.ends_with('?').then(|| Reading { barred, ..so_far.clone() });
        let all = Vec::from_iter(longer.chain(absent));
        all.into_iter().flat_map(|it| self.finish(own, rest, it, floor)).collect()
    }

    fn barred_by(&self, own: &Alternative) -> u32 {
        own.level
            .map_or(0, |level| u32::from(self.table.lines[level - 1] == Binding::Nonassoc) << level)
    }

    fn right_operand(&mut self, own: &Alternative, at: usize, floor: usize) -> Vec<Reading> {
        let level = own.level.expect("an operator");
        let binding = self.table.lines[level - 1];
        let least = level + usize::from(binding != Binding::Right);
        let barred = self.barred_by(own);
        let all = self.expression(at, least, floor).into_iter();
        all.map(|it| Reading { ceiling: it.ceiling.min(least), barred: it.barred | barred, ..it })
            .collect()
    }
}
