//! Makes short sentences that use a given place of the rules.
//!
//! A place becomes a [`Form`]: a sentential form, cut where the place is. Its sentences are the
//! shortest one, then one for each production that can occur in it, and then random ones.

use std::collections::VecDeque;

use super::recognizer::MAX_TOKENS;
use crate::analysis::{NonterminalId, ProductionId, Shortest, Symbol, Use};
use crate::grammar::TokenId;
use crate::index::IdVec;
use crate::ordered::Set;
use crate::plan::Lowered;

#[derive(Clone)]
pub struct Form {
    start: NonterminalId,
    before: Vec<Symbol>,
    /// From the place to the end of its production.
    inside: Vec<Symbol>,
    after: Vec<Symbol>,
}

#[derive(Clone)]
pub struct Sentence {
    pub start: NonterminalId,
    pub tokens: Vec<TokenId>,
    /// How many tokens come before the place.
    pub mark: usize,
}

pub struct Sentences<'a> {
    lowered: &'a Lowered,
    shortest: Shortest<'a>,
    uses: IdVec<NonterminalId, Vec<Use>>,
    /// The shortest input of each nonterminal, unless it is too long to try.
    least: IdVec<NonterminalId, Option<Vec<TokenId>>>,
}

impl Form {
    /// Puts a keyword in place of the name that it is read as.
    pub fn starting_with(mut self, token: TokenId) -> Self {
        self.inside.splice(..self.inside.len().min(1), [Symbol::Terminal(token)]);
        self
    }

    /// Puts more symbols after the first one at the place.
    pub fn continued(mut self, symbols: &[Symbol]) -> Self {
        self.inside.splice(1..1, symbols.iter().copied());
        self
    }
}

impl<'a> Sentences<'a> {
    pub fn new(lowered: &'a Lowered) -> Self {
        let cfg = &lowered.cfg;
        let (shortest, least) = (Shortest::new(cfg), cfg.nonterminals.map(|_| None));
        let mut sentences = Self { lowered, shortest, uses: cfg.uses(), least };
        for (_, id) in cfg.by_least_length(|_| true) {
            let production = &cfg.productions[id];
            if sentences.least[production.head].is_none() {
                sentences.least[production.head] = sentences.least_of(&production.body);
            }
        }
        sentences
    }

    /// The form in which a place stands on the shortest way to it.
    pub fn at(&self, (production, place): Use) -> Option<Form> {
        self.shortest.is_useful(production).then_some(())?;
        let (mut start, body) = (self.lowered.head(production), self.body(production));
        let (mut before, mut after) =
            (Vec::from_iter(body[..place].iter().rev().copied()), Vec::new());
        for (user, place) in self.shortest.outwards(start) {
            before.extend(self.body(user)[..place].iter().rev());
            after.extend(&self.body(user)[place + 1..]);
            start = self.lowered.head(user);
        }
        before.reverse();
        Some(Form { start, before, inside: body[place..].to_vec(), after })
    }

    /// The same, with `token` as the first token at the place.
    pub fn starting(&self, place: Use, token: TokenId) -> Option<Form> {
        Some(Form { inside: self.starting_symbols(place, token)?, ..self.at(place)? })
    }

    /// The rest of a production, expanded until it starts with `token`.
    pub fn starting_symbols(&self, place: Use, token: TokenId) -> Option<Vec<Symbol>> {
        let path = self.lowered.sets.inwards(&self.lowered.cfg, place, token)?;
        let rests = path.iter().rev().flat_map(|&(user, place)| &self.body(user)[place + 1..]);
        Some([Symbol::Terminal(token)].into_iter().chain(rests.copied()).collect())
    }

    /// A form for each way in which `token` can follow a production that is empty there.
    pub fn following(&self, empty: ProductionId, token: TokenId, limit: usize) -> Vec<Form> {
        let (mut forms, mut seen) = (Vec::new(), Set::new());
        let mut pending = VecDeque::from([(self.lowered.head(empty), Vec::new())]);
        while let Some((ended, lead)) = pending.pop_front().filter(|_| forms.len() < limit) {
            for &(user, place) in &self.uses[ended] {
                if let Some(mut form) = self.starting((user, place + 1), token) {
                    form.before.pop();
                    form.before.extend(&lead);
                    forms.push(form);
                }
                let is_last = self.lowered.sets.are_nullable(&self.body(user)[place + 1..]);
                if is_last && seen.insert((user, place)) {
                    let lead = [&self.body(user)[..place], &lead[..]].concat();
                    pending.push_back((self.lowered.head(user), lead));
                }
            }
        }
        forms
    }

    /// Up to `limit` sentences that differ at the place, the shortest first.
    pub fn varied_inside(&self, form: &Form, limit: usize) -> Vec<Sentence> {
        self.varied(form, 1, limit)
    }

    /// Up to `limit` sentences that differ in what follows the place's production.
    pub fn varied_after(&self, form: &Form, limit: usize) -> Vec<Sentence> {
        self.varied(form, 2, limit).into_iter().skip(1).collect()
    }

    /// About `count` sentences of every sort, the plainer ones first.
    pub fn assorted(&self, form: &Form, count: usize) -> Vec<Sentence> {
        let mut sentences = self.varied_inside(form, count / 4);
        sentences.extend(self.varied_after(form, count / 8));
        sentences.extend(self.varied(form, 0, count / 8).into_iter().skip(1));
        let mut seed = 1;
        for round in 0..count / 2 {
            let parts = [&form.before, &form.inside, &form.after];
            sentences
                .extend(join(form, parts.map(|it| self.random(it, 1 + round % 12, &mut seed))));
        }
        sentences
    }

    /// Varies one of the three parts of a form, and keeps the others shortest.
    fn varied(&self, form: &Form, part: usize, limit: usize) -> Vec<Sentence> {
        let parts = [&form.before, &form.inside, &form.after];
        let least = parts.map(|symbols| self.least_of(symbols));
        let sentence = |tokens| {
            let mut texts = least.clone();
            texts[part] = Some(tokens);
            join(form, texts)
        };
        self.variations(parts[part], limit).into_iter().filter_map(sentence).collect()
    }

    /// The shortest input of `symbols`, and then, nearest first, the shortest with each production.
    fn variations(&self, symbols: &[Symbol], limit: usize) -> Vec<Vec<TokenId>> {
        let mut found = Vec::new();
        let mut seen = self.least.map(|_| false);
        let mut pending = VecDeque::from([(symbols, Vec::new(), Vec::new())]);
        while let Some((body, left, right)) = pending.pop_front().filter(|_| found.len() < limit) {
            let Some(middle) = self.least_of(body) else { continue };
            let whole = [&left[..], &middle, &right].concat();
            let mut at = left.len();
            for symbol in body {
                let id = symbol.nonterminal();
                let end = at + id.map_or(1, |id| self.least[id].as_ref().map_or(0, Vec::len));
                if let Some(id) = id.filter(|&id| !std::mem::replace(&mut seen[id], true)) {
                    for &production in self.lowered.cfg.nonterminals[id].iter().take(limit) {
                        let (left, right) = (whole[..at].to_vec(), whole[end..].to_vec());
                        pending.push_back((self.body(production), left, right));
                    }
                }
                at = end;
            }
            if !found.contains(&whole) {
                found.push(whole);
            }
        }
        found
    }

    /// An input in which about `choices` productions are picked at random, and the rest are shortest.
    fn random(&self, symbols: &[Symbol], choices: usize, seed: &mut u64) -> Option<Vec<TokenId>> {
        let mut below = |bound: usize| {
            *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (*seed >> 33) as usize % bound.max(1)
        };
        let mut symbols = symbols.to_vec();
        for _ in 0..choices {
            let open =
                symbols.iter().enumerate().filter_map(|(at, it)| Some((at, it.nonterminal()?)));
            let Some((at, id)) = open.clone().nth(below(open.count())) else { break };
            let productions = &self.lowered.cfg.nonterminals[id];
            let production = productions.get(below(productions.len()))?;
            symbols.splice(at..=at, self.body(*production).iter().copied());
        }
        self.least_of(&symbols)
    }

    fn least_of(&self, symbols: &[Symbol]) -> Option<Vec<TokenId>> {
        let mut tokens = Vec::new();
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(token) => tokens.push(token),
                Symbol::Nonterminal(id) => tokens.extend(self.least[id].as_ref()?),
            }
            (tokens.len() <= MAX_TOKENS).then_some(())?;
        }
        Some(tokens)
    }

    fn body(&self, production: ProductionId) -> &'a [Symbol] {
        &self.lowered.cfg.productions[production].body
    }
}

fn join(form: &Form, [before, inside, after]: [Option<Vec<TokenId>>; 3]) -> Option<Sentence> {
    let mark = before.as_ref()?.len();
    let tokens = [before?, inside?, after?].concat();
    (tokens.len() <= MAX_TOKENS).then_some(Sentence { start: form.start, tokens, mark })
}
