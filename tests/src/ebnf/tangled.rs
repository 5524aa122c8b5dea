//! Random grammars whose rules start with one another, and random inputs for them.

use fastrand::Rng;

use super::{Ebnf, Features, Part};
use crate::oracle::{Bnf, Sentence};

pub(super) const TOKENS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

/// Makes random parts.
struct Maker<'a> {
    rng: &'a mut Rng,
    tokens: &'static [&'static str],
    rules: usize,
    has_values: bool,
}

impl Ebnf {
    /// A reduced grammar over few tokens. Most are ambiguous, and some must be refused.
    pub fn any(rng: &mut Rng, features: Features) -> Self {
        loop {
            let (tokens, rules) = (&TOKENS[..rng.usize(2..=4)], rng.usize(1..=4));
            let mut maker = Maker { rng, tokens, rules, has_values: features.values };
            let mut rule = || {
                let count = maker.rng.usize(1..=3);
                (0..count).map(|_| (maker.sequence(2), maker.rng.u8(..3) == 0)).collect()
            };
            let grammar = Self { features, rules: (0..rules).map(|_| rule()).collect() };
            let bnf = grammar.bnf();
            if (4..40).contains(&bnf.productions.len()) && bnf.is_reduced() {
                return grammar;
            }
        }
    }

    /// An accepted grammar in which many alternatives start with a rule, or as another does. It
    /// grows by the random changes that keep it accepted.
    pub fn tangled(rng: &mut Rng, features: Features) -> Self {
        let count = rng.usize(2..=4);
        let seedling = |index: usize| {
            let first = (index + 1 < count).then_some(Part::Rule(index + 1));
            vec![(first.into_iter().chain([Part::Token(TOKENS[index])]).collect(), false)]
        };
        let mut grammar = Self { features, rules: (0..count).map(seedling).collect() };
        let mut maker = Maker { rng, tokens: &TOKENS, rules: count, has_values: features.values };
        for _ in 0..6 * count {
            let (mut changed, mut parts) = (grammar.clone(), maker.sequence(1));
            if maker.rng.u8(..3) == 0 {
                let all = Vec::from_iter(grammar.rules.iter().flatten());
                let model = &all[maker.rng.usize(..all.len())].0;
                parts.splice(..0, model.iter().take(maker.rng.usize(1..=2)).cloned());
            } else {
                parts.insert(0, maker.corner(2));
            }
            let rule = &mut changed.rules[maker.rng.usize(..count)];
            if rule.len() == 3 || maker.rng.u8(..4) == 0 {
                rule.remove(maker.rng.usize(..rule.len()));
            }
            rule.insert(maker.rng.usize(..=rule.len()), (parts, maker.rng.u8(..3) == 0));
            if changed.bnf().is_reduced() && ll1_gen::is_accepted(&changed.source()) {
                grammar = changed;
            }
        }
        grammar
    }
}

impl Maker<'_> {
    fn token(&mut self) -> &'static str {
        self.tokens[self.rng.usize(..self.tokens.len())]
    }

    fn sequence(&mut self, depth: usize) -> Vec<Part> {
        (0..[0, 1, 1, 1, 2, 2, 2, 3, 3][self.rng.usize(..9)]).map(|_| self.part(depth)).collect()
    }

    fn part(&mut self, depth: usize) -> Part {
        let part = match self.rng.u8(..if depth == 0 { 7 } else { 11 }) {
            0..=4 => Part::Token(self.token()),
            5 | 6 => Part::Rule(self.rng.usize(..self.rules)),
            7 => {
                let first = self.sequence(depth - 1);
                self.group(first, depth)
            }
            _ => {
                let item = self.part(depth - 1);
                self.repeat(item)
            }
        };
        self.perhaps_spanned(part)
    }

    /// A part that can start with a rule.
    fn corner(&mut self, depth: usize) -> Part {
        let part = match self.rng.u8(..if depth == 0 { 1 } else { 5 }) {
            0 | 1 => Part::Rule(self.rng.usize(..self.rules)),
            2 => {
                let first = [self.corner(depth - 1)].into_iter().chain(self.sequence(0)).collect();
                self.group(first, depth)
            }
            _ => {
                let item = self.corner(depth - 1);
                self.repeat(item)
            }
        };
        self.perhaps_spanned(part)
    }

    fn group(&mut self, first: Vec<Part>, depth: usize) -> Part {
        let mut all = vec![first];
        for _ in 0..self.rng.usize(..=2) {
            let other = match self.has_values {
                true => all[0].iter().map(|it| self.of_same_type(it)).collect(),
                false => self.sequence(depth - 1),
            };
            all.insert(self.rng.usize(..=all.len()), other);
        }
        Part::Group(all)
    }

    /// With values, the alternatives of a group must have one type.
    fn of_same_type(&mut self, part: &Part) -> Part {
        match part {
            Part::Token(_) => Part::Token(self.token()),
            Part::Rule(_) => Part::Rule(self.rng.usize(..self.rules)),
            Part::Repeat(item, suffix) => Part::Repeat(Box::new(self.of_same_type(item)), *suffix),
            Part::Spanned(item) => Part::Spanned(Box::new(self.of_same_type(item))),
            Part::Group(_) | Part::List(..) => part.clone(),
        }
    }

    fn repeat(&mut self, item: Part) -> Part {
        match ['?', '?', '*', '+'].get(self.rng.usize(..5)) {
            Some(&suffix) => Part::Repeat(Box::new(item), suffix),
            None => Part::List(Box::new(item), self.token(), self.rng.bool(), self.rng.bool()),
        }
    }

    fn perhaps_spanned(&mut self, part: Part) -> Part {
        let is_spanned = self.has_values && self.rng.u8(..4) == 0;
        if is_spanned { Part::Spanned(Box::new(part)) } else { part }
    }
}

impl Bnf {
    /// At most `count` random inputs, the shortest first: sentences of up to `max_length` tokens,
    /// and such sentences with a mistake or two.
    pub fn random_inputs(&self, rng: &mut Rng, count: usize, max_length: usize) -> Vec<Sentence> {
        let terminals = self.terminals();
        let mut inputs = vec![Sentence::new()];
        for _ in 0..4 * count {
            let Some(mut input) = self.random_sentence(rng, max_length) else { continue };
            for _ in 0..[0, 0, 0, 1, 2][rng.usize(..5)] {
                let at = rng.usize(..=input.len());
                let inserted = (0..rng.usize(..=2)).filter_map(|_| rng.choice(&terminals));
                let inserted = Vec::from_iter(inserted.map(|it| (*it).to_owned()));
                input.splice(at..(at + rng.usize(..=1)).min(input.len()), inserted);
            }
            if inputs.len() < count && !inputs.contains(&input) {
                inputs.push(input);
            }
        }
        inputs.sort_by_key(Vec::len);
        inputs
    }

    fn random_sentence(&self, rng: &mut Rng, max_length: usize) -> Option<Sentence> {
        let (mut stack, mut sentence) = (vec![self.start()], Sentence::new());
        for _ in 0..8 * max_length {
            let Some(symbol) = stack.pop() else {
                return (sentence.len() <= max_length).then_some(sentence);
            };
            let own = Vec::from_iter(self.productions.iter().filter(|it| it.head == symbol));
            match rng.choice(own) {
                Some(chosen) => stack.extend(chosen.body.iter().rev().map(String::as_str)),
                None => sentence.push(symbol.to_owned()),
            }
        }
        None
    }
}
