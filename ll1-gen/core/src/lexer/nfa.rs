//! Thompson's construction: one nondeterministic automaton for several tokens.

use std::collections::HashMap;

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::alphabet::{CharacterSet, ordinal};
use super::budget::{Budget, Exhausted};
use super::trailing::{Condition, END_OF_INPUT};

/// Which text a pattern takes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Greed {
    #[default]
    Longest,
    /// The one that a backtracking matcher would find first.
    Preferred,
    /// Any that it could take, whatever follows.
    Loose,
}

pub(super) enum Node {
    /// Reads a character of the set with this index.
    Read {
        set: usize,
        next: usize,
    },
    /// The preferred branch first.
    Fork(Vec<usize>),
    Test(Condition, usize),
    /// The pattern with this index ends here.
    Accept(usize),
}

#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: Vec<Node>,
    pub sets: Vec<CharacterSet>,
    /// Where each pattern starts.
    pub starts: Vec<usize>,
    /// The pattern that each node belongs to.
    pub owners: Vec<usize>,
    pub greeds: Vec<Greed>,
    set_indices: HashMap<CharacterSet, usize>,
}

impl Nfa {
    pub fn add(
        &mut self,
        pattern: &Hir,
        greed: Greed,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        self.greeds.push(greed);
        let accept = self.push(Node::Accept(self.starts.len()));
        let start = self.compile(pattern, accept, budget)?;
        self.starts.push(start);
        Ok(())
    }

    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.owners.push(self.starts.len());
        self.nodes.len() - 1
    }

    /// Gives the node that matches `hir` and then goes on at `next`.
    fn compile(&mut self, hir: &Hir, next: usize, budget: &mut Budget) -> Result<usize, Exhausted> {
        budget.spend(4)?;
        match hir.kind() {
            HirKind::Empty => Ok(next),
            // The others are refused when a pattern is read.
            HirKind::Look(_) => Ok(self.push(Node::Test(END_OF_INPUT, next))),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .try_rfold(next, |next, it| self.read([(it, it)], next, budget)),
            HirKind::Class(Class::Unicode(class)) => {
                self.read(class.iter().map(|it| (it.start(), it.end())), next, budget)
            }
            // Only ASCII gets here: the translator refuses what could match invalid UTF-8.
            HirKind::Class(Class::Bytes(class)) => {
                self.read(class.iter().map(|it| (it.start().into(), it.end().into())), next, budget)
            }
            HirKind::Capture(group) => match Condition::of(group) {
                Some(_) if self.greeds.last() == Some(&Greed::Loose) => Ok(next),
                Some(condition) => Ok(self.push(Node::Test(condition, next))),
                None => self.compile(&group.sub, next, budget),
            },
            HirKind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.compile(part, next, budget))
            }
            HirKind::Alternation(choices) => {
                let starts = choices.iter().map(|choice| self.compile(choice, next, budget));
                let fork = Node::Fork(starts.collect::<Result<_, _>>()?);
                Ok(self.push(fork))
            }
            HirKind::Repetition(repeat) => self.repeat(repeat, next, budget),
        }
    }

    fn repeat(
        &mut self,
        repeat: &Repetition,
        next: usize,
        budget: &mut Budget,
    ) -> Result<usize, Exhausted> {
        let fork =
            |body| Node::Fork(if repeat.greedy { vec![body, next] } else { vec![next, body] });
        let mut start = next;
        let mut copies = repeat.min;
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                let body = self.compile(&repeat.sub, start, budget)?;
                start = self.push(fork(body));
            }
        } else {
            let again = self.push(Node::Fork(Vec::new()));
            let body = self.compile(&repeat.sub, again, budget)?;
            self.nodes[again] = fork(body);
            // The loop's body doubles as the last required copy.
            start = match copies {
                // `x*` is `(x+)?` if `x` can be empty, or an empty round would come too late.
                0 if repeat.sub.properties().minimum_len() == Some(0) => self.push(fork(body)),
                0 => again,
                _ => body,
            };
            copies = copies.saturating_sub(1);
        }
        (0..copies).try_fold(start, |next, _| self.compile(&repeat.sub, next, budget))
    }

    fn read(
        &mut self,
        ranges: impl IntoIterator<Item = (char, char)>,
        next: usize,
        budget: &mut Budget,
    ) -> Result<usize, Exhausted> {
        let mut ends = CharacterSet::new();
        for (first, last) in ranges {
            ends.push(ordinal(first));
            ends.push(ordinal(last) + 1);
        }
        budget.spend(10 + ends.len() / 2)?;
        let set = *self.set_indices.entry(ends).or_insert_with_key(|ends| {
            self.sets.push(ends.clone());
            self.sets.len() - 1
        });
        Ok(self.push(Node::Read { set, next }))
    }
}
