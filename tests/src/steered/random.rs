//! Random grammars that the generator accepts, and random texts for them.

use fastrand::Rng;

use super::earley::{Productions, Symbol};
use super::grammar::{Contextual, Features, Grammar, Home, Part, Switch, Token};
use super::vocabulary::{Definition, ORDINARY, PUNCTUATION, SKIPPED};
use super::{END, TokenSet};

impl Grammar {
    /// Few random grammars are accepted, so this one grows by the random changes that keep it so.
    pub fn random(rng: &mut Rng, features: Features) -> Self {
        let count = rng.usize(1..=3);
        let mut grammar = std::iter::repeat_with(|| Self::seedling(rng, features, count))
            .find(|it| ll1_gen::is_accepted(&it.text()))
            .expect("the search has no end");
        for _ in 0..10 * grammar.rules.len() {
            let changed = grammar.changed(rng);
            if changed.uses_every_rule() && ll1_gen::is_accepted(&changed.text()) {
                grammar = changed;
            }
        }
        grammar
    }

    /// Texts derived from the rules with no regard to guards or the lexer. Some have a mistake.
    pub fn texts(&self, rng: &mut Rng, count: usize) -> Vec<String> {
        let productions = Productions::new(self);
        let skipped = self.skipped();
        let mut texts = Vec::new();
        for _ in 0..count {
            let mut tokens = derivation(rng, &productions);
            if rng.u8(..3) == 0 {
                let at = rng.usize(..=tokens.len());
                let inserted = rng.bool().then(|| 1 << rng.usize(..self.tokens.len()));
                tokens.splice(at..(at + rng.usize(..2)).min(tokens.len()), inserted);
            }
            let gaps_in_four = rng.u8(..=4);
            let mut text = String::new();
            for choices in tokens.into_iter().chain([0]) {
                if rng.u8(..4) < gaps_in_four {
                    text += if rng.bool() { " " } else { self.sample(rng, skipped) };
                }
                text += self.sample(rng, choices);
            }
            texts.push(text);
        }
        texts.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        texts.dedup();
        texts
    }

    fn sample(&self, rng: &mut Rng, tokens: TokenSet) -> &'static str {
        let samples = self.member(rng, tokens).map(|it| self.tokens[it].definition.samples);
        samples.and_then(|it| rng.choice(it)).unwrap_or(&"")
    }

    fn member(&self, rng: &mut Rng, tokens: TokenSet) -> Option<usize> {
        rng.choice(Vec::from_iter((0..self.tokens.len()).filter(|it| tokens & 1 << it != 0)))
    }

    /// Each rule calls the next in two places, so that what is allowed at the end of a rule
    /// depends on its caller.
    fn seedling(rng: &mut Rng, features: Features, count: usize) -> Self {
        let (tokens, has_second_start) = (tokens(rng, features), count > 1 && rng.u8(..4) == 0);
        let mut grammar = Self { features, tokens, rules: Vec::new(), has_second_start };
        for next in 1..count {
            let [a, b, c] = [(); 3].map(|()| grammar.token(rng));
            let call = Part::Rule(next);
            grammar.rules.push(vec![vec![a, call.clone(), b], vec![c, call]]);
            if rng.bool() {
                let last = grammar.token(rng);
                grammar.rules[next - 1][1].push(last);
            }
        }
        let tail = Part::Repeat(Box::new(grammar.token(rng)), '?');
        grammar.rules.push(vec![vec![grammar.token(rng), tail]]);
        grammar
    }

    fn changed(&self, rng: &mut Rng) -> Self {
        let Features { rewrite, lookahead, precedence, .. } = self.features;
        let (mut changed, index) = (self.clone(), rng.usize(..self.rules.len()));
        let rule = &mut changed.rules[index];
        let (mut parts, other) = (self.sequence(rng, 2), rng.usize(..rule.len()));
        let (own, sign) = (Part::Rule(index), self.token(rng));
        match rng.u8(..8) {
            0 if rewrite => parts.insert(0, own),
            1 | 2 if rewrite || lookahead > 1 => {
                parts.splice(..0, rule[other].iter().take(rng.usize(1..=2)).cloned());
            }
            3 | 4 if precedence => {
                parts = [own.clone(), sign, own][[0..3, 0..3, 0..2, 1..3][rng.usize(..4)].clone()]
                    .to_vec();
            }
            5..=7 if rule[other].len() < 4 => {
                parts = rule.remove(other);
                parts.insert(rng.usize(..=parts.len()), self.part(rng, 1));
                rule.insert(other, parts);
                return changed;
            }
            _ => {}
        }
        if rule.len() == 4 || rng.u8(..4) == 0 {
            rule.remove(other);
        }
        rule.push(parts);
        changed
    }

    fn uses_every_rule(&self) -> bool {
        fn calls(part: &Part, rule: usize) -> bool {
            match part {
                Part::Group(all) => all.iter().flatten().any(|it| calls(it, rule)),
                Part::Repeat(item, _) => calls(item, rule),
                _ => *part == Part::Rule(rule),
            }
        }
        let parts_before = |rule| self.rules[..rule].iter().flatten().flatten();
        (1..self.rules.len()).all(|rule| parts_before(rule).any(|it| calls(it, rule)))
    }

    fn sequence(&self, rng: &mut Rng, depth: usize) -> Vec<Part> {
        (0..[0, 1, 1, 2, 2, 3, 3][rng.usize(..7)]).map(|_| self.part(rng, depth)).collect()
    }

    fn token(&self, rng: &mut Rng) -> Part {
        let is_skipped = self.features.named_skips && rng.u8(..4) == 0;
        let token = self.member(rng, self.set(|it| it.is_skipped == is_skipped));
        Part::Token(token.expect("there are both kinds"))
    }

    fn part(&self, rng: &mut Rng, depth: usize) -> Part {
        if self.features.guards && rng.u8(..4) == 0 {
            return self.guard(rng);
        }
        match rng.u8(..if depth == 0 { 6 } else { 11 }) {
            0..=3 => self.token(rng),
            4 | 5 => Part::Rule(rng.usize(..self.rules.len())),
            // The alternatives of a group with values must have one type.
            6 if self.features.values => Part::Group(vec![self.sequence(rng, depth - 1)]),
            7 if self.features.values => {
                Part::Group(vec![vec![self.token(rng)], vec![self.token(rng)]])
            }
            6 | 7 => {
                Part::Group((0..rng.usize(1..=3)).map(|_| self.sequence(rng, depth - 1)).collect())
            }
            _ => Part::Repeat(Box::new(self.part(rng, depth - 1)), ['?', '*', '+'][rng.usize(..3)]),
        }
    }

    /// A guard, `$` or `~`.
    fn guard(&self, rng: &mut Rng) -> Part {
        let some = |rng: &mut Rng, among: TokenSet| {
            let members = (0..rng.usize(1..=2)).filter_map(|_| self.member(rng, among));
            members.fold(0, |set, it| set | 1 << it)
        };
        let (skipped, ordinary) = (self.skipped(), self.set(|it| !it.is_skipped));
        let tokens = match rng.u8(..10) {
            0 => return Part::End,
            1 | 2 => return Part::AnyBut(some(rng, ordinary)),
            3..=5 => some(rng, ordinary),
            6 | 7 => some(rng, skipped),
            8 => some(rng, skipped | ordinary),
            _ => some(rng, skipped | ordinary) | END,
        };
        Part::Guard { tokens, is_wanted: rng.bool() }
    }
}

/// One or two runs of neighbours in the vocabulary and some skipped tokens, in a random order.
fn tokens(rng: &mut Rng, features: Features) -> Vec<Token> {
    let token = |definition: &'static Definition, is_skipped| Token {
        definition,
        is_skipped,
        is_contextual: !is_skipped && features.contextual == Contextual::All,
        is_soft: features.soft && ["A", "IF"].contains(&definition.name),
        home: if features.modes { Home::Shared } else { Home::Mode(0) },
        switch: None,
    };
    let starts = Vec::from_iter((0..rng.usize(1..=2)).map(|_| rng.usize(..ORDINARY.len() - 3)));
    let chosen = (0..ORDINARY.len()).filter(|at| match ORDINARY[*at].name {
        // Just one pattern matches the soft keywords.
        name @ ("A" | "IF" | "NAME" | "KEY" | "REST") if features.soft => {
            !["KEY", "REST"].contains(&name)
        }
        _ => starts.iter().any(|&it| (it..it + 4).contains(at)),
    });
    let mut tokens: Vec<Token> = chosen.map(|at| token(&ORDINARY[at], false)).collect();
    tokens.extend(SKIPPED[..rng.usize(1..=3)].iter().map(|it| token(it, true)));
    rng.shuffle(&mut tokens);
    for token in &mut tokens {
        token.is_contextual |=
            features.contextual == Contextual::Listed && !token.is_skipped && rng.u8(..3) > 0;
        if features.modes {
            token.home = [Home::Mode(0), Home::Mode(1), Home::Shared, Home::Shared][rng.usize(..4)];
            let switches =
                [Switch::Push(1), Switch::Goto(1), Switch::Pop, Switch::Push(0), Switch::Goto(0)];
            token.switch = switches.get(rng.usize(..8)).copied().filter(|_| !token.is_skipped);
        }
    }
    // The second mode's block is written last.
    tokens.sort_by_key(|it| it.home == Home::Mode(1));
    // `~` would have to know in which modes these are.
    if features.modes
        && !features.guards
        && !features.values
        && tokens.iter().all(|it| it.definition.name != "REST")
    {
        let undeclared = |it| Token { home: Home::Undeclared, ..token(it, false) };
        tokens.extend(PUNCTUATION.iter().map(undeclared));
    }
    tokens
}

/// For each token of a random sentence, what it may be. A long sentence is cut short.
fn derivation(rng: &mut Rng, productions: &Productions) -> Vec<TokenSet> {
    let (mut stack, mut tokens) = (vec![Symbol::Call(0)], Vec::new());
    for _ in 0..80 {
        match stack.pop() {
            Some(Symbol::OneOf(choices)) => tokens.push(choices),
            Some(Symbol::Call(head)) => {
                stack.extend(rng.choice(&productions.0[head]).into_iter().flatten().rev());
            }
            _ => {}
        }
    }
    tokens.truncate(14);
    tokens
}
