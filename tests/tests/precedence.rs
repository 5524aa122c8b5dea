//! On random operator tables, trees and values group as recursive precedence climbing does.

use fastrand::Rng;
use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::{command_path, seeded};

/// Each line's keyword and its operators, loosest first.
struct Table(Vec<(&'static str, Vec<&'static str>)>);

impl Table {
    fn random(rng: &mut Rng) -> Self {
        // A prefix operator may also be an infix or a postfix one.
        let (mut after, mut before) =
            (vec!["+", "-", "*", "<", "^", "!", "?", "["], vec!["-", "!", "~"]);
        rng.shuffle(&mut after);
        rng.shuffle(&mut before);
        let mut lines = Vec::new();
        for _ in 0..rng.usize(2..=6) {
            let kind = ["left", "right", "nonassoc", "prefix", "postfix"][rng.usize(..5)];
            let pool = if kind == "prefix" { &mut before } else { &mut after };
            let operators = pool.split_off(pool.len().saturating_sub(rng.usize(1..=2)));
            lines.extend((!operators.is_empty()).then_some((kind, operators)));
        }
        Self(lines)
    }

    /// `[` takes an operand of its own before its `]`, as an index or a conditional does.
    fn grammar(&self, values: bool) -> String {
        let mut text = String::from("%skip SPACE = / +/;\n");
        let mut alternatives =
            vec![vec!["\"x\"".to_owned()], ["\"(\"", "e", "\")\""].map(String::from).to_vec()];
        for (kind, operators) in &self.0 {
            let quoted: Vec<String> = operators.iter().map(|it| format!("\"{it}\"")).collect();
            text += &format!("%{kind} {};\n", quoted.join(" "));
            for operator in quoted {
                let mut parts = vec![operator.clone()];
                parts.extend(
                    ["e", "\"]\""].map(String::from).into_iter().filter(|_| operator == "\"[\""),
                );
                parts.splice(..0, (*kind != "prefix").then(|| "e".to_owned()));
                parts.extend((*kind != "postfix").then(|| "e".to_owned()));
                alternatives.push(parts);
            }
        }
        let spell = |parts: &Vec<String>| {
            let labelled: String =
                parts.iter().zip(0..).map(|(part, at)| format!("v{at}:{part} ")).collect();
            let shown: String = (0..parts.len()).map(|at| format!(" {{v{at}}}")).collect();
            if values {
                format!("{labelled}=> {{ format!(\"(e{shown})\") }}")
            } else {
                parts.join(" ")
            }
        };
        let body: Vec<String> = alternatives.iter().map(spell).collect();
        text + &format!("e{} = {};\n", if values { ": String" } else { "" }, body.join("\n  | "))
    }

    fn find(&self, token: &str, is_prefix: bool) -> Option<(usize, &'static str)> {
        let fits =
            |line: &(&str, Vec<&str>)| (line.0 == "prefix") == is_prefix && line.1.contains(&token);
        self.0.iter().position(fits).map(|level| (level, self.0[level].0))
    }

    /// An expression whose operators are all of level `least` or tighter. `barred` is a
    /// non-associative level that waits for it.
    fn climb(
        &self,
        input: &mut &[&'static str],
        least: usize,
        barred: Option<usize>,
    ) -> Option<String> {
        let mut left = match *input.split_off_first()? {
            "x" => "(e x)".to_owned(),
            "(" => format!("(e ( {} ))", self.enclosed(input, ")")?),
            prefix => {
                format!("(e {prefix} {})", self.climb(input, self.find(prefix, true)?.0 + 1, None)?)
            }
        };
        while let Some((level, kind)) = input.first().and_then(|token| self.find(token, false)) {
            if level < least {
                return (Some(level) != barred).then_some(left);
            }
            let mut operator = (*input.split_off_first()?).to_owned();
            if operator == "[" {
                operator = format!("[ {} ]", self.enclosed(input, "]")?);
            }
            left = match kind {
                "postfix" => format!("(e {left} {operator})"),
                _ => {
                    let (least, barred) = (
                        level + usize::from(kind != "right"),
                        (kind == "nonassoc").then_some(level),
                    );
                    format!("(e {left} {operator} {})", self.climb(input, least, barred)?)
                }
            };
        }
        Some(left)
    }

    fn enclosed(&self, input: &mut &[&'static str], closer: &str) -> Option<String> {
        let inside = self.climb(input, 0, None)?;
        (*input.split_off_first()? == closer).then_some(inside)
    }

    fn random_input(&self, rng: &mut Rng, depth: usize) -> Vec<&'static str> {
        let (mut tokens, mut wants_operand) = (Vec::new(), true);
        let length = rng.usize(1..if depth == 0 { 60 } else { 5 });
        while wants_operand || tokens.len() < length {
            let (kind, operators) = &self.0[rng.usize(..self.0.len())];
            let operator = operators[rng.usize(..operators.len())];
            match (wants_operand, *kind) {
                (true, "prefix") if rng.bool() => tokens.push(operator),
                (true, _) if depth < 2 && rng.u8(..6) == 0 => {
                    tokens
                        .extend([vec!["("], self.random_input(rng, depth + 1), vec![")"]].concat());
                    wants_operand = false;
                }
                (true, _) => {
                    tokens.push("x");
                    wants_operand = false;
                }
                (false, "prefix") if rng.u8(..8) == 0 => break,
                (false, "prefix") => {}
                (false, _) => {
                    tokens.push(operator);
                    tokens.extend(["x", "]"].into_iter().filter(|_| operator == "["));
                    wants_operand = *kind != "postfix";
                }
            }
        }
        tokens
    }
}

#[test]
fn operators_group_as_their_lines_say() {
    let mut rng = seeded(10);
    let tables: Vec<Table> = (0..16).map(|_| Table::random(&mut rng)).collect();
    let grammars: Vec<String> =
        tables.iter().zip(0..).map(|(it, at)| it.grammar(at % 2 == 1)).collect();
    let parsers = Parsers::new(&grammars);
    let (mut accepted, mut refused) = (0, 0);
    for (index, table) in tables.iter().enumerate() {
        let mut inputs: Vec<_> = (0..60).map(|_| table.random_input(&mut rng, 0)).collect();
        for input in inputs.iter_mut().step_by(4) {
            let at = rng.usize(..input.len());
            input.drain(at..(at + rng.usize(1..4)).min(input.len()));
        }
        let texts: Vec<String> = inputs.iter().map(|input| input.join(" ")).collect();
        for (input, (compiled, interpreted)) in
            inputs.iter().zip(parsers.run(command_path!(), index, &texts))
        {
            let mut rest = input.as_slice();
            let expected = table.climb(&mut rest, 0, None).filter(|_| rest.is_empty());
            let found = compiled["errors"][0].is_null().then(|| bracketed(&interpreted["tree"]));
            assert_eq!(found, expected, "{}\n{}", grammars[index], input.join(" "));
            assert!(
                compiled.get("value").is_none_or(|value| value.as_str() == expected.as_deref())
            );
            *if found.is_some() { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(accepted > 300 && refused > 100, "{accepted} and {refused}");
}
