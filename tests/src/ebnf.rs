//! Random grammars in the full form, with what they mean worked out apart from the generator.

mod actions;
mod derivation;
mod recursion;
mod tangled;

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::oracle::{Bnf, Production};
pub use derivation::{Action, Derivation};
pub use recursion::Recursion;

/// As a number of tokens to look at, `%lookahead *`.
pub const UNBOUNDED: usize = usize::MAX;

/// The `%lookahead` line for that many tokens, if they need one.
pub fn lookahead_line(tokens: usize) -> Option<String> {
    let count = if tokens == UNBOUNDED { "*".to_owned() } else { tokens.to_string() };
    (tokens > 1).then(|| format!("%lookahead {count};"))
}

const TERMINALS: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Clone, Debug)]
enum Part {
    Token(&'static str),
    Rule(usize),
    Group(Vec<Vec<Part>>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Part>, char),
    /// The separator is a token. The flags allow no item, and a trailing separator.
    List(Box<Part>, &'static str, bool, bool),
    /// With `@`.
    Spanned(Box<Part>),
}

/// What a grammar is to use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// `%rewrite`, with left recursion and common prefixes for it to work on.
    pub rewrite: bool,
    /// `%lookahead`, if above 1.
    pub lookahead: usize,
    /// Actions that spell out the tree, instead of a tree.
    pub values: bool,
    /// Some `_rule`s, and `#name`s in them.
    pub hidden: bool,
}

/// Rules `r0`, `r1`, … over the tokens `a` to `d`. Some alternatives have a `#name`.
#[derive(Clone, Debug)]
pub struct Ebnf {
    features: Features,
    rules: Vec<Vec<(Vec<Part>, bool)>>,
}

impl Ebnf {
    /// A reduced grammar that the generator accepts, and that needs each `%` line that it has.
    pub fn random(rng: &mut Rng, features: Features) -> Self {
        loop {
            let grammar = Self::grown(rng, features);
            let text = grammar.text();

            let mut lines = text
                .lines()
                .filter(|line| ["%rewrite", "%look"].iter().any(|it| line.starts_with(it)));
            if lines.all(|line| !ll1_gen::is_accepted(&text.replace(line, "")))
                && grammar.bnf().is_reduced()
                && grammar.bnf().language(4).len() > 2
            {
                return grammar;
            }
        }
    }

    /// A reduced grammar with a tree, whatever its conflicts.
    pub fn unchecked(rng: &mut Rng) -> Self {
        let features = Features::default();
        loop {
            let count = rng.usize(1..=2);
            let mut rule = || {
                let alternatives = 0..rng.usize(1..=2);
                alternatives.map(|_| (sequence(rng, count, 1, features), false)).collect()
            };
            let grammar = Self { features, rules: (0..count).map(|_| rule()).collect() };
            if grammar.bnf().is_reduced() && grammar.bnf().language(4).len() > 2 {
                return grammar;
            }
        }
    }

    /// Few random grammars are accepted, so this one grows by the random changes that keep it so.
    fn grown(rng: &mut Rng, features: Features) -> Self {
        let count = rng.usize(1..=3);
        let rules = (0..count).map(|index| vec![(vec![Part::Token(TERMINALS[index])], false)]);
        let mut grammar = Self { features, rules: rules.collect() };
        for _ in 0..12 * count {
            let (mut changed, index) = (grammar.clone(), rng.usize(..count));
            let rule = &mut changed.rules[index];
            let (mut parts, other) = (sequence(rng, count, 2, features), rng.usize(..rule.len()));
            match rng.u8(..4) {
                0 if features.rewrite => parts.insert(0, Part::Rule(index)),
                1 if features.rewrite || features.lookahead > 1 => {
                    parts.splice(..0, rule[other].0.first().cloned());
                }
                _ => {}
            }
            if !parts.is_empty() && (rule.len() == 3 || rng.bool()) {
                rule.remove(other);
            }
            rule.push((parts, !features.values && rng.u8(..4) == 0));
            if ll1_gen::is_accepted(&changed.text()) {
                grammar = changed;
            }
        }
        grammar
    }

    /// The grammar file.
    pub fn text(&self) -> String {
        let Features { rewrite, lookahead, values, .. } = self.features;
        let mut lines = vec!["%skip SPACE = / +/;".to_owned()];
        lines.extend(rewrite.then(|| "%rewrite;".to_owned()));
        lines.extend(lookahead_line(lookahead));
        // A bare literal would be left out of a value.
        lines.extend(
            TERMINALS.iter().filter(|_| values).map(|it| format!("%token {it} = \"{it}\";")),
        );
        for (index, rule) in self.rules.iter().enumerate() {
            let alternative = |(number, (parts, is_named)): (usize, &(Vec<Part>, bool))| {
                if values {
                    let labelled = parts
                        .iter()
                        .zip(0..)
                        .map(|(part, at)| format!("v{at}:{} ", self.spell(part)));
                    let labels: String = (0..parts.len()).map(|at| format!("v{at},")).collect();
                    let flat = format!("crate::driver::Flat::flat(&({labels}))");
                    return format!(
                        "{}=> {{ format!(\"(r{index}{{}})\", {flat}) }}",
                        labelled.collect::<String>()
                    );
                }
                self.spell_all(parts)
                    + &if *is_named { format!(" #n{index}x{number}") } else { String::new() }
            };
            let body: Vec<String> = rule.iter().enumerate().map(alternative).collect();
            lines.push(format!(
                "{}{} = {};",
                self.name(index),
                if values { ": String" } else { "" },
                body.join("\n  | ")
            ));
        }
        lines.join("\n") + "\n"
    }

    fn name(&self, rule: usize) -> String {
        format!("{}r{rule}", if self.features.hidden && rule != 1 { "_" } else { "" })
    }

    fn spell_all(&self, parts: &[Part]) -> String {
        parts.iter().map(|part| self.spell(part)).collect::<Vec<_>>().join(" ")
    }

    fn spell(&self, part: &Part) -> String {
        let atom = |part: &Part| match part {
            Part::Repeat(..) | Part::List(..) | Part::Spanned(_) => {
                format!("({})", self.spell(part))
            }
            _ => self.spell(part),
        };
        match part {
            Part::Token(token) if self.features.values => (*token).to_owned(),
            Part::Token(token) => format!("\"{token}\""),
            Part::Rule(rule) => self.name(*rule),
            Part::Group(all) => format!(
                "({})",
                all.iter().map(|it| self.spell_all(it)).collect::<Vec<_>>().join(" | ")
            ),
            Part::Repeat(item, suffix) => format!("{}{suffix}", atom(item)),
            Part::Spanned(item) => format!("@{}", self.spell(item)),
            Part::List(item, separator, empty, trailing) => {
                let (operator, end) =
                    (if *empty { "**" } else { "++" }, if *trailing { "?" } else { "" });
                format!("{} {operator} {}{end}", atom(item), self.spell(&Part::Token(separator)))
            }
        }
    }

    /// The same language in plain BNF.
    pub fn bnf(&self) -> Bnf {
        let (mut own, mut helpers) = (Vec::new(), Vec::new());
        for (index, rule) in self.rules.iter().enumerate() {
            for (parts, _) in rule {
                let body = parts.iter().map(|part| lower(part, &mut helpers)).collect();
                own.push(Production { head: format!("r{index}"), body });
            }
        }
        Bnf { productions: [own, helpers].concat() }
    }

    /// Whether each node of a `--format json` tree has the children of its rule as written.
    /// The grammar must hide no rule.
    pub fn has_shape(&self, node: &Value) -> bool {
        let (Some(kind), Some(children)) = (node["rule"].as_str(), node["children"].as_array())
        else {
            return true;
        };
        let index = rule_of(node).expect("no error node");
        let fits = |(number, (parts, is_named)): (usize, &(Vec<Part>, bool))| {
            kind == if *is_named { format!("n{index}x{number}") } else { format!("r{index}") }
                && ends(parts, children, 0).contains(&children.len())
        };
        self.rules[index].iter().enumerate().any(fits)
            && children.iter().all(|it| self.has_shape(it))
    }
}

fn sequence(rng: &mut Rng, rules: usize, depth: usize, features: Features) -> Vec<Part> {
    (0..rng.usize(0..=3)).map(|_| part(rng, rules, depth, features)).collect()
}

fn part(rng: &mut Rng, rules: usize, depth: usize, features: Features) -> Part {
    let token = TERMINALS[rng.usize(..TERMINALS.len())];
    let inner = |rng: &mut Rng| Box::new(part(rng, rules, depth - 1, features));
    match rng.u8(..if depth == 0 { 6 } else { 11 }) {
        0..=3 => Part::Token(token),
        4 | 5 => Part::Rule(rng.usize(..rules)),
        // The alternatives of a group with values must have one type.
        6 if features.values => Part::Group(vec![vec![Part::Token(token)], vec![Part::Token("d")]]),
        7 if features.values => Part::Group(vec![sequence(rng, rules, depth - 1, features)]),
        6 | 7 => Part::Group(
            (0..rng.usize(1..=3)).map(|_| sequence(rng, rules, depth - 1, features)).collect(),
        ),
        // Separators are left out of a value, so they could not be compared with the tree.
        10 if !features.values => Part::List(inner(rng), token, rng.bool(), rng.bool()),
        _ => Part::Repeat(inner(rng), ['?', '*', '+'][rng.usize(..3)]),
    }
}

/// The symbol that stands for `part`.
fn lower(part: &Part, helpers: &mut Vec<Production>) -> String {
    const SELF: &str = "";
    let bodies: Vec<Vec<String>> = match part {
        Part::Token(token) => return (*token).to_owned(),
        Part::Rule(rule) => return format!("r{rule}"),
        Part::Spanned(item) => return lower(item, helpers),
        Part::Group(all) => {
            all.iter().map(|parts| parts.iter().map(|it| lower(it, helpers)).collect()).collect()
        }
        Part::Repeat(item, suffix) => {
            let item = lower(item, helpers);
            let last = if *suffix == '+' { vec![item.clone()] } else { Vec::new() };
            vec![if *suffix == '?' { vec![item] } else { vec![item, SELF.into()] }, last]
        }
        Part::List(item, separator, true, trailing) => {
            let some = Part::List(item.clone(), separator, false, *trailing);
            vec![vec![lower(&some, helpers)], Vec::new()]
        }
        Part::List(item, separator, false, trailing) => {
            let round = [lower(item, helpers), (*separator).to_owned(), SELF.into()];
            [1, 2, 3]
                .into_iter()
                .filter(|&it| it != 2 || *trailing)
                .map(|it| round[..it].to_vec())
                .collect()
        }
    };
    let head = format!("h{}", helpers.len());
    for body in bodies {
        let body = body.into_iter().map(|it| if it == SELF { head.clone() } else { it }).collect();
        helpers.push(Production { head: head.clone(), body });
    }
    head
}

fn rule_of(node: &Value) -> Option<usize> {
    node["rule"].as_str()?[1..2].parse().ok()
}

/// Every place at which `parts` can end if they start at `from`.
fn ends(parts: &[Part], children: &[Value], from: usize) -> BTreeSet<usize> {
    let step = |places: BTreeSet<usize>, part| {
        places.into_iter().flat_map(|at| part_ends(part, children, at)).collect()
    };
    parts.iter().fold(BTreeSet::from([from]), step)
}

fn part_ends(part: &Part, children: &[Value], at: usize) -> BTreeSet<usize> {
    let one = |fits: &dyn Fn(&Value) -> bool| {
        children.get(at).filter(|it| fits(it)).map(|_| at + 1).into_iter().collect()
    };
    match part {
        Part::Token(token) => one(&|child| child["text"] == *token),
        Part::Rule(rule) => one(&|child| rule_of(child) == Some(*rule)),
        Part::Spanned(item) => part_ends(item, children, at),
        Part::Group(all) => all.iter().flat_map(|parts| ends(parts, children, at)).collect(),
        Part::Repeat(item, suffix) => {
            let mut found = part_ends(item, children, at);
            for _ in (0..children.len()).filter(|_| *suffix != '?') {
                found.extend(
                    found.clone().into_iter().flat_map(|next| part_ends(item, children, next)),
                );
            }
            found.extend((*suffix != '+').then_some(at));
            found
        }
        Part::List(item, separator, empty, trailing) => {
            let later = Part::Group(vec![vec![Part::Token(separator), (**item).clone()]]);
            let mut parts = vec![(**item).clone(), Part::Repeat(Box::new(later), '*')];
            parts.extend(trailing.then(|| Part::Repeat(Box::new(Part::Token(separator)), '?')));
            ends(&parts, children, at).into_iter().chain(empty.then_some(at)).collect()
        }
    }
}
