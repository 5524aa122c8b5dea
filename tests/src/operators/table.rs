//! A table of operators as plain data, and its grammar.

use fastrand::Rng;

/// The keyword of a precedence line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

/// An alternative of `e`, or of the rule `lambda`.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    /// Tokens, `e` and `lambda`. A part that ends in `?` is optional.
    pub parts: Vec<&'static str>,
    /// Counted from 1, the loosest. Only operators have one.
    pub level: Option<usize>,
    /// Whether its line lists its `#name` rather than its first token.
    pub is_listed_by_name: bool,
}

/// The rule `e`, with operators.
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) lines: Vec<Binding>,
    pub(super) alternatives: Vec<Alternative>,
}

pub(super) const LAMBDA: [&str; 3] = ["x", "->", "e"];

const INFIX: [&str; 8] = [
    "e + e",
    "e - e",
    "e and e",
    "e between e and e",
    "e if e else e",
    "e not? like e",
    "e not? in e",
    "e .. e?",
];
const PREFIX: [&str; 3] = ["- e", "not e", "( x ) e"];
const POSTFIX: [&str; 4] = ["e !", "e -", "e not? null", "e ( e? )"];

impl Table {
    /// Up to six lines, and alternatives in a random order.
    pub fn random(rng: &mut Rng) -> Self {
        let mut pools = [INFIX.to_vec(), PREFIX.to_vec(), POSTFIX.to_vec()];
        if rng.bool() {
            pools[0][7] = "e? .. e?";
        }
        pools.iter_mut().for_each(|pool| rng.shuffle(pool));
        let mut table = Self { lines: Vec::new(), alternatives: Vec::new() };
        for _ in 0..rng.usize(2..=6) {
            use Binding::{Left, Nonassoc, Postfix, Prefix, Right};
            let kinds =
                [(Left, 0), (Left, 0), (Right, 0), (Nonassoc, 0), (Prefix, 1), (Postfix, 2)];
            let (binding, pool) = kinds[rng.usize(..kinds.len())];
            let rest = pools[pool].len().saturating_sub(rng.usize(1..=2));
            let operators = pools[pool].split_off(rest);
            table.lines.extend((!operators.is_empty()).then_some(binding));
            for operator in operators {
                let is_listed_by_name = operator.contains("not?") || rng.u8(..4) == 0;
                table.add(operator, Some(table.lines.len()), is_listed_by_name);
            }
        }
        for operand in ["x", "( e )", "lambda"].into_iter().take(rng.usize(2..=3)) {
            table.add(operand, None, false);
        }
        rng.shuffle(&mut table.alternatives);
        table
    }

    fn add(&mut self, parts: &'static str, level: Option<usize>, is_listed_by_name: bool) {
        self.alternatives.push(Alternative {
            parts: parts.split(' ').collect(),
            level,
            is_listed_by_name,
        });
    }

    /// Whether `part` is in some alternative.
    pub fn has(&self, part: &str) -> bool {
        self.alternatives.iter().any(|it| it.parts.contains(&part))
    }

    /// The tokens, in order.
    pub fn tokens(&self) -> Vec<&'static str> {
        let parts =
            self.alternatives.iter().flat_map(|it| &it.parts).map(|it| it.trim_end_matches('?'));
        let mut tokens = Vec::from_iter(
            parts.filter(|&it| it != "e").map(|it| if it == "lambda" { "->" } else { it }),
        );
        tokens.sort_unstable();
        tokens.dedup();
        tokens
    }

    /// The precedence lines and the rules. The alternatives of `e` are named `o0`, `o1`, …
    pub fn rules(&self, values: bool) -> String {
        let mut text = String::from("%skip SPACE = / +/;\n");
        for (binding, level) in self.lines.iter().zip(1..) {
            let own = self.alternatives.iter().enumerate().filter(|it| it.1.level == Some(level));
            let listed = own.map(|(index, it)| match it.is_listed_by_name {
                true => format!(" #o{index}"),
                false => format!(" \"{}\"", it.parts[usize::from(it.has_left_operand())]),
            });
            text += &format!(
                "%{}{};\n",
                format!("{binding:?}").to_lowercase(),
                String::from_iter(listed)
            );
        }
        let kind = if values { ": String" } else { "" };
        let all = self
            .alternatives
            .iter()
            .zip(0..)
            .map(|(it, index)| spell(&it.parts, &format!("o{index}"), values));
        text += &format!("e{kind} = {};\n", Vec::from_iter(all).join("\n  | "));
        if self.has("lambda") {
            text += &format!("lambda{kind} = {};\n", spell(&LAMBDA, "arrow", values));
        }
        text
    }

    /// The tokens of an expression, written with no regard to precedence.
    pub fn random_input(&self, rng: &mut Rng, depth: usize) -> Vec<&'static str> {
        if depth == 0 {
            return vec!["x"];
        }
        let parts = &self.alternatives[rng.usize(..self.alternatives.len())].parts;
        let mut tokens = Vec::new();
        for &part in if parts[0] == "lambda" { &LAMBDA[..] } else { parts } {
            match part.trim_end_matches('?') {
                _ if part.ends_with('?') && rng.bool() => {}
                "e" => {
                    let depth = depth - rng.usize(1..=depth.min(2));
                    tokens.extend(self.random_input(rng, depth));
                }
                token => tokens.push(token),
            }
        }
        tokens
    }
}

impl Alternative {
    pub fn has_left_operand(&self) -> bool {
        matches!(self.parts[0], "e" | "e?")
    }
}

fn spell(parts: &[&str], name: &str, values: bool) -> String {
    let (mut text, mut labels) = (String::new(), String::new());
    for (at, part) in parts.iter().enumerate() {
        if values {
            text += &format!("v{at}:");
            labels += &format!("v{at},");
        }
        text += &match part.trim_end_matches('?') {
            "e" | "lambda" => format!("{part} "),
            token => format!("\"{token}\"{} ", &part[token.len()..]),
        };
    }
    let action =
        format!(" => {{ format!(\"({name}{{}})\", crate::driver::Flat::flat(&({labels}))) }}");
    format!("{text}#{name}{}", if values { &action } else { "" })
}
