//! Verdicts, examples and fixes, held against the brute-force oracle and the textbook's answers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;

use fastrand::Rng;
use ll1_gen::Generator;
use ll1_tests::checked::{diagnostics, patched, words};
use ll1_tests::oracle::Bnf;
use ll1_tests::{command_path, ll1_gen};
use serde_json::Value;

fn errors(grammar: &str) -> Vec<Value> {
    diagnostics(command_path!(), grammar)
        .into_iter()
        .filter(|it| it["severity"] == "error")
        .collect()
}

fn fixes(error: &Value) -> impl Iterator<Item = (&str, &Value)> {
    error["fixes"].as_array().unwrap().iter().map(|fix| (fix["title"].as_str().unwrap(), fix))
}

#[test]
fn the_textbook_grammars_get_their_verdict_and_the_least_lookahead() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/textbook")).unwrap();
    let paths =
        folder.map(|it| it.unwrap().path()).filter(|it| it.extension().is_some_and(|it| it == "g"));
    let paths: Vec<_> = paths.collect();
    assert_eq!(paths.len(), 29);
    for path in paths {
        let answers: Value =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        let class = &answers["classify"];
        let errors = errors(&fs::read_to_string(&path).unwrap());
        let k = class["strong_ll"].as_u64();
        assert_eq!(errors.is_empty(), k.is_some_and(|k| k <= 1), "{path:?}");
        let is_recursive = errors.iter().any(|it| it["code"] == "E304");
        assert_eq!(is_recursive, !words(&class["left_recursive"]).is_empty(), "{path:?}");
        if let Some(k) = k.filter(|&k| k > 1) {
            let titles = errors.iter().flat_map(fixes).map(|fix| fix.0);
            let offered = titles.filter_map(|it| it.split_once("%lookahead ")?.1[..1].parse().ok());
            assert_eq!(offered.max(), Some(k), "{path:?}");
        }
    }
}

/// For each conflicting cell, all inputs of the least length that can bring a parser to it.
fn shortest_inputs(bnf: &Bnf, longest: usize) -> BTreeMap<(String, String), BTreeSet<Vec<String>>> {
    let table = ll1_gen!(["table", "-", "--format", "json"], bnf.to_string()).json();
    let cells =
        table["cells"].as_array().unwrap().iter().filter(|it| !it["productions"][1].is_null());
    let cells: BTreeSet<_> =
        cells.map(|it| (it["rule"].as_str().unwrap(), words(&it["lookahead"])[0])).collect();
    let mut found: BTreeMap<_, BTreeSet<Vec<String>>> = BTreeMap::new();
    // Every leftmost derivation: the input so far, the stack, and the rules expanded since a token.
    let mut pending = VecDeque::from([(Vec::new(), vec!["$", bnf.start()], BTreeSet::new())]);
    let mut seen = BTreeSet::new();
    while let Some((mut input, mut stack, mut expanded)) = pending.pop_front() {
        let Some(top) = stack.pop().filter(|_| input.len() < longest) else { continue };
        if bnf.is_terminal(top) {
            input.push(top.to_owned());
            for rule in expanded.into_iter().filter(|&rule| cells.contains(&(rule, top))) {
                let inputs = found.entry((str::to_owned(rule), top.to_owned())).or_default();
                if inputs.first().is_none_or(|it| it.len() == input.len()) {
                    inputs.insert(input.clone());
                }
            }
            pending.push_back((input, stack, BTreeSet::new()));
            continue;
        }
        expanded.insert(top);
        for production in bnf.productions.iter().filter(|it| it.head == top) {
            let body = production.body.iter().rev().map(String::as_str);
            let next =
                (input.clone(), stack.iter().copied().chain(body).collect(), expanded.clone());
            if seen.insert(next.clone()) {
                pending.push_front(next);
            }
        }
    }
    found
}

#[test]
fn an_example_is_a_shortest_input_that_reaches_its_conflict() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..50 {
        let bnf = Bnf::random_where(&mut rng, |it| {
            it.is_reduced() && !it.is_left_recursive() && !it.is_ll1()
        });
        let errors = errors(&bnf.to_string());
        let examples: Vec<Vec<&str>> = errors.iter().map(|it| words(&it["example"])).collect();
        let shortest = shortest_inputs(&bnf, examples.iter().map(Vec::len).max().unwrap());
        for example in &examples {
            let (last, before) = example.split_last().unwrap();
            assert!(bnf.expected(before).contains(*last), "{example:?} in\n{bnf}");
            assert!(shortest.values().flatten().any(|it| it == example), "{example:?} in\n{bnf}");
        }
        let least = shortest.values().flatten().map(Vec::len).min();
        assert_eq!(examples.iter().map(Vec::len).min(), least, "{bnf}");
    }
}

#[test]
fn every_fix_removes_its_error_and_keeps_the_language_of_the_rules() {
    let mut rng = Rng::with_seed(6);
    let mut applied = 0;
    for round in 0..40 {
        let bnf = Bnf::random_where(&mut rng, |it| it.is_reduced() && !it.is_ll1());
        let text = if round % 2 == 0 { bnf.to_string() } else { bnf.full_form() };
        let errors = errors(&text);
        assert!(!errors.is_empty(), "{text}");
        for error in &errors {
            let says_so = words(&error["helps"]).iter().any(|it| it.starts_with("no fix"));
            assert_eq!(says_so, fixes(error).next().is_none(), "{text}");
            for (title, fix) in fixes(error) {
                let after = patched(&text, fix);
                let found = Generator::new().check(&after);
                let left = found.iter().filter(|it| error["message"] == it.text()).count();
                let before = errors.iter().filter(|it| it["message"] == error["message"]).count();
                assert!(left < before, "{title}\n{text}\n{found}");
                assert!(errors.len() > 1 || !found.has_errors(), "{title}\n{text}\n{found}");
                if !title.contains('%') {
                    let sets = ll1_gen!(["sets", "-", "--format", "json"], after).json();
                    assert_eq!(
                        Bnf::from_sets(&sets).language(5),
                        bnf.language(5),
                        "{text}\n{after}"
                    );
                }
                applied += 1;
            }
        }
    }
    assert!(applied > 20, "{applied}");
}

#[test]
fn with_more_lookahead_the_example_ends_in_all_of_it_in_a_context_that_allows_it() {
    let grammar = "%lookahead 2\nS -> A c | x y A b | z a b\nA -> a | a b\n";
    assert_eq!(words(&errors(grammar)[0]["example"]), ["a", "b"]);
    let grammar = "%lookahead 2\nS -> A c | x y A b\nA -> a | a B\nB -> d | C\nC -> b | ε\n";
    let errors = errors(grammar);
    let mut examples = errors.iter().map(|it| words(&it["example"]));
    assert!(examples.all(|example| {
        let (last, before) = example.split_last().unwrap();
        Bnf::parse(grammar).expected(before).contains(*last)
    }));
}

#[test]
fn the_lookahead_offered_is_the_least_however_long() {
    let errors = errors("S -> a a a a a a b | a a a a a a c");
    assert!(fixes(&errors[0]).any(|fix| fix.0.contains("`%lookahead 7`")));
}

#[test]
fn greedy_is_not_offered_where_it_would_starve_what_follows() {
    for grammar in ["S -> a S a | b S b | a | b", "S -> a S a | ε", "A -> B A x | y\nB -> b | ε"]
    {
        assert!(
            errors(grammar).iter().flat_map(fixes).all(|fix| !fix.0.contains("%greedy")),
            "{grammar}"
        );
    }
}

#[test]
fn an_exponentially_long_example_shows_only_its_end() {
    for depth in [40, 100] {
        let rules = (0..depth).map(|it| format!("a{} = a{it} a{it};\n", it + 1));
        let grammar = format!(
            "s = a{depth} (\"x\" | \"x\" \"y\");\na0 = \"a\";\n{}",
            String::from_iter(rules)
        );
        let errors = errors(&grammar);
        let example = words(&errors[0]["example"]);
        assert!(
            matches!(example[..], ["...", "a", .., "a", "x"]) && example.len() < 50,
            "{example:?}"
        );
    }
}

#[test]
fn one_cause_gives_one_error_and_two_give_two() {
    let cases = [
        (1, r#"s = ("a" | "b" | "c") "x" | ("a" | "b" | "c") "y" | "a";"#),
        (1, r#"s = t; t = u "x"; u = v; v = "x"?;"#),
        (1, r#"s = l<"a"> l<"b">; l<T> = "[" T | "[" "]";"#),
        (1, r#"s = t*; t = "a"? "b"?;"#),
        (1, r#"s = t "x" | "y"; t = s "z" | u; u = t "w" | "v";"#),
        (1, r#"s = t "x"; t = u; u = "x" u;"#),
        (1, r#"s = s "x";"#),
        (2, r#"s = "a" "x" | "a" "y" | "b" "x" | "b" "y";"#),
        (2, r#"s = t "x" u "y"; t = "x"?; u = "y"?;"#),
        (2, r#"s = s "+" t | t; t = "a" "b" | "a" "c";"#),
    ];
    for (count, grammar) in cases {
        let found = Generator::new().check(grammar);
        assert_eq!(found.iter().filter(|it| it.is_error()).count(), count, "{found}");
    }
}

#[test]
fn lookahead_is_not_offered_just_because_left_recursion_hides_the_conflict() {
    let offers =
        |grammar| errors(grammar).iter().flat_map(fixes).any(|fix| fix.0.contains("%lookahead"));
    assert!(!offers(r#"s = s "+" t | t; t = "a"* "b" | "a"* "c";"#));
    assert!(offers(r#"s = s "+" t | t; t = "a" "b" | "a" "c";"#));
}
