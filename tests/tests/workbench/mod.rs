//! `sets`, `table`, `trace` and `classify` from the command line.

mod classify;
mod sets;
mod trace;

use ll1_tests::command::Output;
use ll1_tests::ll1_gen;
use serde_json::{Value, json};
use snapbox::{IntoData, assert_data_eq, str};

const SUMS: &str = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n";
const DANGLING_ELSE: &str = "S -> if c then S E | x\nE -> else S | ε\n";

/// `command` is split at spaces; the grammar comes on standard input.
fn run(grammar: &str, command: &str, text: Option<&str>) -> Output {
    let mut arguments: Vec<_> = command.split(' ').collect();
    arguments.insert(1, "-");
    arguments.extend(text.into_iter().flat_map(|text| ["--text", text]));
    ll1_gen!(arguments, grammar)
}

#[track_caller]
fn answer(grammar: &str, command: &str) -> String {
    let output = run(grammar, command, None);
    assert_eq!(output.status, Some(0), "{output:#?}");
    output.stdout
}

fn json(grammar: &str, command: &str, text: Option<&str>) -> Value {
    run(grammar, &format!("{command} --format json"), text).json()
}

fn sorted(set: &Value) -> Vec<String> {
    let mut members: Vec<_> = list(set).iter().map(Value::to_string).collect();
    members.sort();
    members
}

fn list(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

/// Each grammar of `textbook/` with its answers.
fn exercises() -> Vec<(String, Value)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/textbook")).unwrap();
    let paths =
        folder.map(|it| it.unwrap().path()).filter(|it| it.extension() == Some("json".as_ref()));
    let read = |path| std::fs::read_to_string(path).unwrap();
    let found: Vec<_> =
        paths.map(|it| (read(it.with_extension("g")), read(it).parse().unwrap())).collect();
    assert_eq!(found.len(), 29);
    found
}

#[test]
fn sets_and_tables_of_the_exercises() {
    for (grammar, answers) in exercises() {
        for expected in list(&answers["sets"]) {
            let k = &expected["k"];
            let sets = json(&grammar, &format!("sets -k {k}"), None);
            assert_eq!([&sets["k"], &sets["start"]], [k, &expected["start"]]);
            for kind in ["first", "follow"] {
                let by_rule = |sets: &Value| -> std::collections::BTreeMap<_, _> {
                    sets[kind]
                        .as_object()
                        .unwrap()
                        .iter()
                        .map(|it| (it.0.clone(), sorted(it.1)))
                        .collect()
                };
                assert_eq!(by_rule(&sets), by_rule(expected), "{kind} of {grammar}");
            }
            let productions = |sets: &Value| -> Vec<_> {
                let all = list(&sets["productions"]).iter();
                all.map(|it| json!([it["head"], it["body"], sorted(&it["guide"])])).collect()
            };
            assert_eq!(productions(&sets), productions(expected), "{grammar}");

            let table = json(&grammar, &format!("table -k {k}"), None);
            let entries = list(&table["cells"]).iter().flat_map(|cell| {
                list(&cell["productions"])
                    .iter()
                    .map(|it| json!([cell["rule"], cell["lookahead"], it]))
            });
            let guides =
                list(&expected["productions"]).iter().enumerate().flat_map(|(number, it)| {
                    list(&it["guide"]).iter().map(move |word| json!([it["head"], word, number]))
                });
            assert_eq!(sorted(&entries.collect()), sorted(&guides.collect()), "{grammar}");
        }
    }
}

#[test]
fn classes_and_derivations_of_the_exercises() {
    for (grammar, answers) in exercises() {
        let (class, expected) = (json(&grammar, "classify", None), &answers["classify"]);
        for key in ["ll", "strong_ll", "left_recursive"] {
            assert_eq!(class[key], expected[key], "{key} of {grammar}");
        }
        let mut runs = vec![(grammar.clone(), "trace --backtrack".to_owned())];
        if !list(&expected["left_recursive"]).is_empty() {
            runs[0].0 = answer(&grammar, "transform --left-recursion");
        }
        runs.extend(
            class["strong_ll"].as_u64().map(|k| (grammar, format!("trace -k {}", k.max(1)))),
        );
        for input in list(&answers["inputs"]) {
            for (grammar, command) in &runs {
                let output =
                    run(grammar, &format!("{command} --format json"), input["text"].as_str());
                assert_eq!(output.json()["accepted"], input["accepted"], "{input} in {grammar}");
                assert_eq!(output.status, Some(i32::from(input["accepted"] == false)));
                if let Some(derivation) = input.get("derivation") {
                    assert_eq!(&output.json()["derivation"], derivation, "{grammar}");
                }
            }
        }
    }
}
