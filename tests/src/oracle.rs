//! Small grammars as plain data, judged by brute force. Shares nothing with the generator.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;

/// A string of terminals.
pub type Sentence = Vec<String>;

/// One alternative of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production {
    /// The nonterminal it defines.
    pub head: String,
    /// A symbol that heads no production is a terminal.
    pub body: Vec<String>,
}

/// A grammar whose first head is its start symbol. It displays in the textbook form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bnf {
    /// In the order written.
    pub productions: Vec<Production>,
}

impl Bnf {
    /// Reads `A -> b C | ε` lines with spaces between all symbols, passing over other lines.
    pub fn parse(text: &str) -> Self {
        let text = Vec::from_iter(text.lines().map(str::trim)).join("\n").replace("\n|", " |");
        let rules = text.lines().filter(|line| !line.starts_with("//"));
        let mut productions = Vec::new();
        for (head, bodies) in rules.filter_map(|line| line.split_once("->")) {
            for body in bodies.split('|') {
                let symbols = body.split_whitespace().filter(|&symbol| symbol != "ε");
                let body = symbols.map(|symbol| symbol.trim_matches('"').to_owned()).collect();
                productions.push(Production { head: head.trim().to_owned(), body });
            }
        }
        Self { productions }
    }

    /// The productions that `ll1-gen sets --format json` lists, the start symbol's first.
    pub fn from_sets(sets: &serde_json::Value) -> Self {
        let text = |value: &serde_json::Value| value.as_str().expect("a symbol").to_owned();
        let listed = sets["productions"].as_array().expect("productions").iter();
        let mut productions: Vec<_> = listed
            .map(|it| Production {
                head: text(&it["head"]),
                body: it["body"].as_array().expect("a body").iter().map(text).collect(),
            })
            .collect();
        productions.sort_by_key(|production| production.head != sets["start"]);
        Self { productions }
    }

    /// Any grammar of up to four rules over `a` to `d`: perhaps ambiguous, cyclic or empty.
    pub fn random(rng: &mut Rng) -> Self {
        let heads = &["S", "A", "B", "C"][..rng.usize(1..=4)];
        let terminals = &["a", "b", "c", "d"][..rng.usize(2..=4)];
        let mut productions = Vec::new();
        for head in heads {
            for _ in 0..rng.usize(1..=3) {
                let length = [0, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(..9)];
                let symbol = |_| {
                    let choices = if rng.u8(..5) < 2 { heads } else { terminals };
                    choices[rng.usize(..choices.len())].to_owned()
                };
                let body = (0..length).map(symbol).collect();
                productions.push(Production { head: (*head).to_owned(), body });
            }
        }
        Self { productions }
    }

    /// A random grammar that `keep` accepts.
    pub fn random_where(rng: &mut Rng, keep: impl Fn(&Self) -> bool) -> Self {
        std::iter::repeat_with(|| Self::random(rng)).find(keep).expect("the search has no end")
    }

    /// A random reduced LL(1) grammar of at least four productions.
    pub fn random_ll1(rng: &mut Rng) -> Self {
        Self::random_where(rng, |it| it.productions.len() > 3 && it.is_reduced() && it.is_ll1())
    }

    /// The start symbol.
    pub fn start(&self) -> &str {
        &self.productions[0].head
    }

    /// The heads, in the order written.
    pub fn nonterminals(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        self.productions.iter().map(|it| it.head.as_str()).filter(|&it| seen.insert(it)).collect()
    }

    /// The terminals, sorted.
    pub fn terminals(&self) -> Vec<&str> {
        let symbols = self.productions.iter().flat_map(|it| &it.body).map(String::as_str);
        Vec::from_iter(symbols.filter(|it| self.is_terminal(it)).collect::<BTreeSet<_>>())
    }

    /// Whether the symbol has no production.
    pub fn is_terminal(&self, symbol: &str) -> bool {
        self.productions.iter().all(|production| production.head != symbol)
    }

    /// The same grammar in the full form, skipping white space.
    pub fn full_form(&self) -> String {
        let spell = |it: &String| if self.is_terminal(it) { format!("{it:?}") } else { it.clone() };
        let mut text = String::from("%skip SPACE = /\\s+/;\n");
        for head in self.nonterminals() {
            let bodies = self.bodies(head).map(|it| Vec::from_iter(it.iter().map(spell)).join(" "));
            text += &format!("{head} = {};\n", Vec::from_iter(bodies).join(" | "));
        }
        text
    }

    /// Every string of its terminals up to `max_length`, in the language or not.
    pub fn all_strings(&self, max_length: usize) -> Vec<Sentence> {
        let mut strings = vec![Sentence::new()];
        let mut next = 0;
        while let Some(string) = strings.get(next).filter(|it| it.len() < max_length).cloned() {
            strings.extend(self.terminals().iter().map(|&it| [&string[..], &[it.into()]].concat()));
            next += 1;
        }
        strings
    }

    /// The sentences up to `max_length`.
    pub fn language(&self, max_length: usize) -> BTreeSet<Sentence> {
        let terminals = self.terminals();
        // For each symbol and length, the strings derived, as indices of terminals.
        let mut derived: BTreeMap<&str, Vec<BTreeSet<Vec<usize>>>> = BTreeMap::new();
        let nothing = vec![BTreeSet::new(); max_length + 2];
        derived.extend(self.nonterminals().into_iter().map(|head| (head, nothing.clone())));
        for (index, terminal) in terminals.iter().enumerate() {
            derived.entry(terminal).or_insert_with(|| nothing.clone())[1].insert(vec![index]);
        }
        for length in 0..=max_length {
            self.until_stable(|production| {
                let mut strings = BTreeSet::from([Vec::new()]);
                for (place, symbol) in production.body.iter().enumerate() {
                    let is_last = place + 1 == production.body.len();
                    let mut longer = BTreeSet::new();
                    for string in &strings {
                        let room = length - string.len();
                        let ends = &derived[symbol.as_str()][if is_last { room } else { 0 }..=room];
                        longer.extend(ends.iter().flatten().map(|end| [&string[..], end].concat()));
                    }
                    strings = longer;
                }
                strings.retain(|string| string.len() == length);
                add(
                    &mut derived.get_mut(production.head.as_str()).expect("a head")[length],
                    strings,
                )
            });
        }
        let spell = |string: &Vec<usize>| string.iter().map(|&it| terminals[it].into()).collect();
        derived[self.start()][..=max_length].iter().flatten().map(spell).collect()
    }

    /// Whether the input is a sentence.
    pub fn accepts(&self, input: &[impl AsRef<str>]) -> bool {
        self.reaches_end(input, false)
    }

    /// Whether some sentence starts with the input.
    pub fn is_prefix(&self, input: &[impl AsRef<str>]) -> bool {
        self.reaches_end(input, true)
    }

    /// The terminals that can follow `prefix` in a sentence, with `$` if it is one.
    pub fn expected(&self, prefix: &[impl AsRef<str>]) -> BTreeSet<String> {
        let prefix: Vec<&str> = prefix.iter().map(AsRef::as_ref).collect();
        let mut next = self.terminals();
        next.retain(|&terminal| self.is_prefix(&[&prefix[..], &[terminal]].concat()));
        next.extend(self.accepts(&prefix).then_some("$"));
        next.into_iter().map(String::from).collect()
    }

    /// Whether every rule is reachable and derives some sentence.
    pub fn is_reduced(&self) -> bool {
        let mut reached = BTreeSet::from([self.start()]);
        self.until_stable(|it| {
            reached.contains(&*it.head) && add(&mut reached, it.body.iter().map(String::as_str))
        });
        let productive = self.deriving(true);
        self.nonterminals().iter().all(|it| reached.contains(it) && productive.contains(it))
    }

    /// Whether some nonterminal derives a string of symbols that starts with itself.
    pub fn is_left_recursive(&self) -> bool {
        self.leaders().iter().any(|(head, leaders)| leaders.contains(head))
    }

    /// Whether a reduced grammar is LL(1).
    pub fn is_ll1(&self) -> bool {
        let (nullable, leaders) = (self.deriving(false), self.leaders());
        let mut follow = BTreeMap::from([(self.start(), BTreeSet::from(["$"]))]);
        let guide = |symbols: &[String], after: Option<&BTreeSet<&str>>| -> BTreeSet<&str> {
            let starts = |terminal: &&str| {
                let solid = symbols.iter().position(|it| !nullable.contains(it.as_str()));
                let front = &symbols[..solid.map_or(symbols.len(), |place| place + 1)];
                let leads =
                    |it: &String| leaders.get(&**it).is_some_and(|it| it.contains(terminal));
                front.iter().any(|it| it == terminal || leads(it))
                    || (solid.is_none() && after.is_some_and(|after| after.contains(terminal)))
            };
            self.terminals().into_iter().chain(["$"]).filter(starts).collect()
        };
        self.until_stable(|Production { head, body }| {
            let mut grew = false;
            for (place, symbol) in body.iter().enumerate() {
                let after = guide(&body[place + 1..], follow.get(head.as_str()));
                grew |= add(follow.entry(symbol).or_default(), after);
            }
            grew
        });
        let mut cells = BTreeSet::new();
        !self.is_left_recursive()
            && self.productions.iter().all(|Production { head, body }| {
                guide(body, follow.get(head.as_str())).iter().all(|&it| cells.insert((head, it)))
            })
    }

    fn bodies<'a>(&'a self, head: &'a str) -> impl Iterator<Item = &'a [String]> {
        self.productions.iter().filter(move |it| it.head == head).map(|it| &it.body[..])
    }

    /// Calls `step` on every production until a whole round changes nothing.
    fn until_stable<'a>(&'a self, mut step: impl FnMut(&'a Production) -> bool) {
        while self.productions.iter().filter(|production| step(production)).count() > 0 {}
    }

    /// The symbols that derive some sentence or, without terminals, the empty one.
    fn deriving(&self, with_terminals: bool) -> BTreeSet<&str> {
        let mut found =
            BTreeSet::from_iter(self.terminals().into_iter().filter(|_| with_terminals));
        self.until_stable(|it| {
            it.body.iter().all(|symbol| found.contains(symbol.as_str())) && found.insert(&it.head)
        });
        found
    }

    /// For each nonterminal, the symbols that can come first in what it derives.
    fn leaders(&self) -> BTreeMap<&str, BTreeSet<&str>> {
        let nullable = self.deriving(false);
        let mut leaders: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        self.until_stable(|Production { head, body }| {
            let mut found = Vec::new();
            for symbol in body.iter().map(String::as_str) {
                found.push(symbol);
                found.extend(leaders.get(symbol).into_iter().flatten());
                if !nullable.contains(symbol) {
                    break;
                }
            }
            add(leaders.entry(head).or_default(), found)
        });
        leaders
    }

    /// Finds every stretch of the input that each nonterminal derives. With `open_end`, any
    /// terminal matches, and takes no room, at the end of the input.
    fn reaches_end(&self, input: &[impl AsRef<str>], open_end: bool) -> bool {
        let mut ends: BTreeMap<(&str, usize), BTreeSet<usize>> = BTreeMap::new();
        let terminals = self.terminals();
        for (place, token) in input.iter().map(AsRef::as_ref).enumerate() {
            ends.extend(terminals.contains(&token).then(|| ((token, place), [place + 1].into())));
        }
        if open_end {
            ends.extend(terminals.iter().map(|&it| ((it, input.len()), [input.len()].into())));
        }
        for start in (0..=input.len()).rev() {
            self.until_stable(|Production { head, body }| {
                let places = body.iter().fold(BTreeSet::from([start]), |places, symbol| {
                    let found = places.iter().filter_map(|&at| ends.get(&(symbol.as_str(), at)));
                    found.flatten().copied().collect()
                });
                add(ends.entry((head, start)).or_default(), places)
            });
        }
        ends[&(self.start(), 0)].contains(&input.len())
    }
}

/// Tells whether the set grew.
fn add<T: Ord>(set: &mut BTreeSet<T>, items: impl IntoIterator<Item = T>) -> bool {
    let before = set.len();
    set.extend(items);
    set.len() > before
}

impl fmt::Display for Bnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rule in self.productions.chunk_by(|a, b| a.head == b.head) {
            let spell =
                |it: &Production| if it.body.is_empty() { "ε".into() } else { it.body.join(" ") };
            writeln!(
                f,
                "{} -> {}",
                rule[0].head,
                Vec::from_iter(rule.iter().map(spell)).join(" | ")
            )?;
        }
        Ok(())
    }
}
