//! Named levels, middle and optional operands, and operands in another rule group as precedence
//! climbing says, in the parser and in its scouts.

use fastrand::Rng;
use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::operators::{Outcome, Table};
use ll1_tests::{command_path, seeded};
use serde_json::Value;

/// The grammar with the least lookahead that it needs.
fn grammar(table: &Table, values: bool) -> String {
    let rules = table.rules(values);
    let mut bounded = ["", "%lookahead 2;\n"].into_iter().map(|line| format!("{line}{rules}"));
    bounded.find(|it| ll1_gen::is_accepted(it)).unwrap_or_else(|| format!("%lookahead *;\n{rules}"))
}

/// A grammar in which a scout must tell whether the whole input is an expression.
fn scouted(table: &Table) -> String {
    let any = Vec::from_iter(table.tokens().iter().map(|it| format!("\"{it}\""))).join(" | ");
    format!("%lookahead *;\ns = e | ({any})* #other;\n{}", table.rules(false))
}

fn inputs(rng: &mut Rng, table: &Table, count: usize) -> Vec<Vec<&'static str>> {
    let mut inputs = Vec::from_iter((0..count).map(|at| table.random_input(rng, 2 + at % 3)));
    for input in inputs.iter_mut().step_by(4) {
        let at = rng.usize(..input.len());
        input.splice(at..at + rng.usize(..2), rng.choice(table.tokens()).filter(|_| rng.bool()));
    }
    inputs.retain(|it| it.len() < 20);
    inputs.sort_by_key(|it| (it.len(), it.clone()));
    inputs.dedup();
    inputs
}

fn outcome(input: &[&str], result: &Value) -> Outcome {
    let error = &result["errors"][0];
    let Some(start) = error["start"].as_u64() else {
        return Outcome::Tree(bracketed(&result["tree"]));
    };
    let at = input.join(" ")[..start as usize].split_whitespace().count();
    Outcome::Error { at, expected: serde_json::from_value(error["expected"].clone()).unwrap() }
}

fn judge(table: &Table, grammar: &str, input: &[&str], result: &Value) {
    let (found, expected, text) = (outcome(input, result), table.read(input), input.join(" "));
    let expected = match expected {
        _ if !grammar.contains("#other") => expected,
        Outcome::Tree(tree) => Outcome::Tree(format!("(s {tree})")),
        Outcome::Error { .. } => {
            Outcome::Tree(format!("({})", [&["other"], input].concat().join(" ")))
        }
    };
    assert_eq!(found, expected, "\n{grammar}{text}");
}

#[test]
fn operators_group_as_climbing_says() {
    let mut rng = seeded(160);
    let tables = Vec::from_iter((0..15).map(|_| Table::random(&mut rng)));
    let spell =
        |(table, at)| if at % 3 == 2 { scouted(table) } else { grammar(table, at % 3 == 1) };
    let grammars = Vec::from_iter(tables.iter().zip(0..).map(spell));
    let (parsers, mut trees) = (Parsers::new(&grammars), String::new());
    for (index, (table, grammar)) in tables.iter().zip(&grammars).enumerate() {
        let inputs = inputs(&mut rng, table, 50);
        let texts = Vec::from_iter(inputs.iter().map(|it| it.join(" ")));
        for (input, (compiled, result)) in
            inputs.iter().zip(parsers.run(command_path!(), index, &texts))
        {
            judge(table, grammar, input, &result);
            let tree = bracketed(&result["tree"]);
            assert!(
                compiled.get("value").is_none_or(|it| *it == tree),
                "{grammar}{tree}\n{compiled}"
            );
            trees += if result["errors"][0].is_null() { &tree } else { "refused" };
        }
    }
    for mark in ["between", "..", "not like", "arrow", "other", "refused"] {
        assert!(trees.matches(mark).count() > 3, "{mark}");
    }
}
