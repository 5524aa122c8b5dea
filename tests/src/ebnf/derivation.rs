//! Derivations in the order of preference: from left to right, an optional or a repeat goes on,
//! and the first alternative wins.
//!
//! The search lists the ways to read a part from some place, the preferred one first. Of two that
//! end at the same place only the first can matter, so the lists stay short.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Ebnf, Part, rule_of};
use crate::compiled::bracketed;

/// One run of an action.
#[derive(Clone, Debug)]
pub struct Action {
    /// `r0x1(0..3 a Some(b))`: the alternative, its span and its labels. An empty span is `_`.
    pub value: String,
    /// Whether it is a `=>?` action.
    pub can_fail: bool,
}

/// One way to read a part.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    end: usize,
    /// The bracketed children, each after a space.
    children: String,
    values: Vec<String>,
    /// In the order in which they must run.
    pub actions: Vec<Action>,
}

impl Derivation {
    fn empty(end: usize) -> Self {
        Self { end, ..Self::default() }
    }

    fn then(&self, next: Self) -> Self {
        Self {
            end: next.end,
            children: self.children.clone() + &next.children,
            values: [self.values.clone(), next.values].concat(),
            actions: [self.actions.clone(), next.actions].concat(),
        }
    }

    /// With its values made into one.
    fn wrapped(self, open: &str, close: &str) -> Self {
        Self { values: vec![format!("{open}{}{close}", self.values.join(", "))], ..self }
    }
}

/// A token of the input, or a child of a node.
struct Element<'a> {
    /// The number of tokens before it.
    start: usize,
    token: Option<&'a str>,
    node: Option<(usize, Derivation)>,
}

struct Search<'a> {
    grammar: &'a Ebnf,
    elements: Vec<Element<'a>>,
    /// The number of tokens before the end of the last element.
    end: usize,
    /// Whether nodes must stand among the elements, so that only hidden rules are searched.
    reads_tree: bool,
    /// The ways to read each rule from each place.
    rules: BTreeMap<(usize, usize), Vec<Derivation>>,
}

fn first_of_each_end(all: impl IntoIterator<Item = Derivation>) -> Vec<Derivation> {
    let mut kept: Vec<Derivation> = Vec::new();
    for way in all {
        kept.extend(kept.iter().all(|it| it.end != way.end).then_some(way));
    }
    kept
}

impl Search<'_> {
    /// Fills in `rules`, from the end backwards. Without left recursion, a rule is right once
    /// those that it starts with are. With it, the rounds go on while they find new ends.
    fn complete(mut self) -> Self {
        let count = self.grammar.rules.len();
        let searched = (0..count).filter(|&it| !self.reads_tree || self.grammar.is_hidden(it));
        let searched = Vec::from_iter(searched);
        for at in (0..=self.elements.len()).rev() {
            let mut is_growing = true;
            while std::mem::take(&mut is_growing) {
                for &rule in searched.iter().rev() {
                    let is_open = |is_named: bool| !(self.reads_tree && is_named);
                    let ways = self.alternatives(rule, at, |_, is_named| is_open(is_named));
                    let known = self.rules.get(&(rule, at)).map_or(&[][..], |it| it);
                    let key = |it: &Derivation| {
                        (
                            it.end,
                            (!self.reads_tree).then(|| (it.children.clone(), it.values.clone())),
                        )
                    };
                    is_growing |= match self.reads_tree {
                        true => ways.len() > known.len(),
                        false => !ways.iter().map(key).eq(known.iter().map(key)),
                    };
                    self.rules.insert((rule, at), ways);
                }
            }
        }
        self
    }

    fn alternatives(
        &self,
        rule: usize,
        at: usize,
        keep: impl Fn(usize, bool) -> bool,
    ) -> Vec<Derivation> {
        let mut ways = Vec::new();
        for (number, (parts, is_marked)) in self.grammar.rules[rule].iter().enumerate() {
            let is_named = *is_marked && !self.grammar.features.values;
            for mut way in
                keep(number, is_named).then(|| self.sequence(parts, at)).into_iter().flatten()
            {
                if is_named {
                    way.children = format!(" (n{rule}x{number}{})", way.children);
                } else if !self.grammar.is_hidden(rule) {
                    way.children = format!(" (r{rule}{})", way.children);
                }
                let labels = String::from_iter(way.values.drain(..).map(|it| format!(" {it}")));
                if self.grammar.features.values {
                    let value = format!("r{rule}x{number}({}{labels})", self.span(at, way.end));
                    way.actions.push(Action { value: value.clone(), can_fail: *is_marked });
                    way.values.push(value);
                }
                ways.push(way);
            }
        }
        first_of_each_end(ways)
    }

    /// In a text of one-letter tokens with a space between them.
    fn span(&self, from: usize, to: usize) -> String {
        let [from, to] = [from, to].map(|at| self.elements.get(at).map_or(self.end, |it| it.start));
        if from == to { "_".to_owned() } else { format!("{}..{}", 2 * from, 2 * to - 1) }
    }

    fn sequence(&self, parts: &[Part], at: usize) -> Vec<Derivation> {
        parts.iter().fold(vec![Derivation::empty(at)], |ways, part| {
            followed(&ways, |end| self.part(part, end))
        })
    }

    fn part(&self, part: &Part, at: usize) -> Vec<Derivation> {
        let element = self.elements.get(at);
        let nothing = Derivation::empty(at);
        let ways: Vec<Derivation> = match part {
            Part::Token(token) => {
                Vec::from_iter(element.filter(|it| it.token == Some(token)).map(|_| {
                    let (children, values) = (format!(" {token}"), vec![(*token).to_owned()]);
                    Derivation { children, values, ..Derivation::empty(at + 1) }
                }))
            }
            Part::Rule(rule) => {
                let node = element.and_then(|it| it.node.as_ref()).filter(|it| it.0 == *rule);
                let node = node.map(|it| Derivation { end: at + 1, ..it.1.clone() });
                self.rules.get(&(*rule, at)).into_iter().flatten().cloned().chain(node).collect()
            }
            Part::Group(all) => {
                let ways = all.iter().flat_map(|parts| self.sequence(parts, at));
                ways.map(|it| if it.values.len() == 1 { it } else { it.wrapped("(", ")") })
                    .collect()
            }
            Part::Spanned(item) => {
                let with_span = |it: Derivation| {
                    let close = format!(", {})", self.span(at, it.end));
                    it.wrapped("(", &close)
                };
                self.part(item, at).into_iter().map(with_span).collect()
            }
            Part::Repeat(item, '?') => {
                let taken = self.part(item, at).into_iter().map(|it| it.wrapped("Some(", ")"));
                taken.chain([nothing.wrapped("None", "")]).collect()
            }
            Part::Repeat(item, suffix) => {
                let round = |at| self.part(item, at);
                let some = followed(&round(at), |end| rounds(&round, end));
                let ways = some.into_iter().chain((*suffix == '*').then_some(nothing));
                ways.map(|it| it.wrapped("[", "]")).collect()
            }
            Part::List(item, separator, can_be_empty, can_trail) => {
                let separator = |at| {
                    let ways = self.part(&Part::Token(separator), at).into_iter();
                    Vec::from_iter(ways.map(|it| Derivation { values: Vec::new(), ..it }))
                };
                let round = |at| followed(&separator(at), |end| self.part(item, end));
                let items = followed(&self.part(item, at), |end| rounds(&round, end));
                let some = followed(&items, |end| {
                    let trailing = separator(end).into_iter().filter(|_| *can_trail);
                    trailing.chain([Derivation::empty(end)]).collect()
                });
                let ways = some.into_iter().chain(can_be_empty.then_some(nothing));
                ways.map(|it| it.wrapped("[", "]")).collect()
            }
        };
        first_of_each_end(ways)
    }
}

fn followed(ways: &[Derivation], next: impl Fn(usize) -> Vec<Derivation>) -> Vec<Derivation> {
    first_of_each_end(ways.iter().flat_map(|way| next(way.end).into_iter().map(|it| way.then(it))))
}

/// Any number of rounds. A place that was reached before has had all its continuations listed.
fn rounds(round: &impl Fn(usize) -> Vec<Derivation>, at: usize) -> Vec<Derivation> {
    fn extend(
        round: &impl Fn(usize) -> Vec<Derivation>,
        way: Derivation,
        all: &mut Vec<Derivation>,
    ) {
        for next in round(way.end) {
            if next.end > way.end && all.iter().all(|it| it.end != next.end) {
                extend(round, way.then(next), all);
            }
        }
        all.push(way);
    }
    let mut all = Vec::new();
    extend(round, Derivation::empty(at), &mut all);
    all
}

impl Ebnf {
    fn is_hidden(&self, rule: usize) -> bool {
        self.name(rule).starts_with('_')
    }

    /// The preferred tree of a sentence, bracketed, and its derivation. The grammar must have no
    /// left recursion.
    pub fn preferred(&self, input: &[String]) -> Option<(String, Derivation)> {
        let tokens =
            input.iter().zip(0..).map(|(it, start)| Element { start, token: Some(it), node: None });
        let (elements, end) = (tokens.collect(), input.len());
        let search =
            Search { grammar: self, elements, end, reads_tree: false, rules: BTreeMap::new() };
        let way = search.complete().rules.remove(&(0, 0))?.into_iter().find(|it| it.end == end)?;
        let tree = if self.is_hidden(0) {
            format!("(_r0{})", way.children)
        } else {
            way.children[1..].to_owned()
        };
        Some((tree, way))
    }

    /// The preferred derivation that has this `--format json` tree, if any has it.
    pub fn derivation_of(&self, tree: &Value) -> Option<Derivation> {
        if !self.is_hidden(0) {
            return self.node(tree, &mut 0).filter(|it| it.0 == 0).map(|it| it.1);
        }
        let search = self.children(tree, &mut 0).filter(|_| tree["rule"] == "_r0")?;
        search.part(&Part::Rule(0), 0).into_iter().find(|it| it.end == search.elements.len())
    }

    /// The rule of a node and its derivation. `read` counts tokens.
    fn node(&self, node: &Value, read: &mut usize) -> Option<(usize, Derivation)> {
        let (rule, search) = (rule_of(node)?, self.children(node, read)?);
        let ways = search.alternatives(rule, 0, |number, is_named| match is_named {
            true => node["rule"] == format!("n{rule}x{number}"),
            false => node["rule"] == format!("r{rule}") && !self.is_hidden(rule),
        });
        let way = ways.into_iter().find(|it| it.end == search.elements.len())?;
        Some((rule, Derivation { children: format!(" {}", bracketed(node)), ..way }))
    }

    fn children<'a>(&'a self, node: &'a Value, read: &mut usize) -> Option<Search<'a>> {
        let mut elements = Vec::new();
        for child in node["children"].as_array()? {
            let (start, token) = (*read, child["text"].as_str());
            *read += usize::from(token.is_some());
            let node = if token.is_some() { None } else { Some(self.node(child, read)?) };
            elements.push(Element { start, token, node });
        }
        let search = Search {
            grammar: self,
            elements,
            end: *read,
            reads_tree: true,
            rules: BTreeMap::new(),
        };
        Some(search.complete())
    }
}
