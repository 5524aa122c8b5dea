//! With `%rewrite` and `%lookahead *`, seeded random grammars have exactly their language, and
//! their trees and values have the shape of the rules as written.

use std::collections::BTreeSet;

use fastrand::Rng;
use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::ebnf::{Ebnf, Features, UNBOUNDED};
use ll1_tests::oracle::{Bnf, Sentence};
use ll1_tests::recorded::Recorders;
use ll1_tests::{command_path, interpreted, seeded};
use serde_json::Value;

const REWRITE: Features = Features { rewrite: true, lookahead: 1, values: false, hidden: false };
const BOTH: Features = Features { lookahead: UNBOUNDED, ..REWRITE };
const SCOUTS: Features = Features { rewrite: false, ..BOTH };

/// How much the cases of a test put the generator to work.
#[derive(Debug, Default)]
struct Tally {
    valid: usize,
    invalid: usize,
    /// Valid inputs of grammars with indirect left recursion.
    indirect: usize,
    /// Valid inputs whose tree was compared with the preferred one.
    preferred: usize,
    /// Valid inputs in which a `=>?` action was made to fail.
    failed: usize,
}

fn may_be_refused(grammar: &Ebnf, features: Features) -> bool {
    let recursion = grammar.recursion();
    recursion.is_degenerate || recursion.is_left && !features.rewrite
}

/// Without `%lookahead *` few random grammars are accepted, so those are grown.
fn accepted(rng: &mut Rng, features: Features) -> Ebnf {
    if features.lookahead != UNBOUNDED {
        return Ebnf::tangled(rng, features);
    }
    let mut grammars = std::iter::repeat_with(|| Ebnf::any(rng, features));
    grammars.find(|it| !may_be_refused(it, features)).expect("the search has no end")
}

fn texts(inputs: &[Sentence]) -> Vec<String> {
    inputs.iter().map(|input| input.join(" ")).collect()
}

fn leaves(tree: &Value) -> Vec<&str> {
    match tree["children"].as_array() {
        Some(children) => children.iter().flat_map(leaves).collect(),
        None => Vec::from_iter(tree["text"].as_str()),
    }
}

/// The first error is at the first token that no sentence has there, and lists all that some has.
fn assert_first_error(bnf: &Bnf, input: &Sentence, result: &Value, source: &str) {
    let error = &result["errors"][0];
    assert_eq!(error.is_null(), bnf.accepts(input), "verdict\n{source}{input:?}\n{error}");
    if !error.is_null() {
        let places = Vec::from_iter(0..input.len());
        let valid = places.partition_point(|&at| bnf.is_prefix(&input[..=at]));
        let offset = (2 * valid).min(input.join(" ").len());
        let listed: BTreeSet<String> = serde_json::from_value(error["expected"].clone()).unwrap();
        let exact = (&offset.into(), bnf.expected(&input[..valid]));
        assert_eq!((&error["start"], listed), exact, "first error\n{source}{input:?}");
    }
}

fn judge_trees(grammar: &Ebnf, inputs: &[Sentence], results: &[Value], tally: &mut Tally) {
    let (bnf, source, recursion) = (grammar.bnf(), grammar.source(), grammar.recursion());
    for (input, result) in inputs.iter().zip(results) {
        assert_first_error(&bnf, input, result, &source);
        let (tree, shown) = (&result["tree"], bracketed(&result["tree"]));
        assert_eq!(leaves(tree), *input, "tokens\n{source}{shown}");
        if !result["errors"][0].is_null() {
            tally.invalid += 1;
            continue;
        }
        assert!(grammar.derivation_of(tree).is_some(), "no derivation\n{source}{shown}");
        if !recursion.is_left {
            assert_eq!(shown, grammar.preferred(input).unwrap().0, "not preferred\n{source}");
            tally.preferred += 1;
        }
        tally.valid += 1;
        tally.indirect += usize::from(recursion.is_indirect);
    }
}

/// `run` is given each text with the number of the action that is to fail.
fn judge_values(
    grammar: &Ebnf,
    inputs: &[Sentence],
    run: impl Fn(&[(String, usize)]) -> Vec<Value>,
    tally: &mut Tally,
) {
    let (bnf, source, recursion) = (grammar.bnf(), grammar.source(), grammar.recursion());
    let trees = interpreted::results(command_path!(), &source, &texts(inputs));
    judge_trees(grammar, inputs, &trees, tally);
    let results = run(&Vec::from_iter(texts(inputs).into_iter().map(|it| (it, usize::MAX))));
    let (mut failing, mut logs) = (Vec::new(), Vec::new());
    for ((input, result), interpreted) in inputs.iter().zip(&results).zip(&trees) {
        assert_first_error(&bnf, input, result, &source);
        let Some(value) = result.get("value") else { continue };
        let derivation = match recursion.is_left {
            true => grammar.derivation_of(&interpreted["tree"]),
            false => grammar.preferred(input).map(|it| it.1),
        };
        let actions = derivation.unwrap().actions;
        let log = Vec::from_iter(actions.iter().map(|it| it.value.clone()));
        assert_eq!(*value, log[log.len() - 1], "value\n{source}{input:?}");
        assert_eq!(result["log"], Value::from(&log[..]), "actions\n{source}{input:?}");

        let fallible = Vec::from_iter((0..log.len()).filter(|&at| actions[at].can_fail));
        if let Some(&at) = fallible.get(fallible.len() / 2) {
            failing.push((input.join(" "), at));
            logs.push(log[..=at].to_vec());
        }
    }
    for ((result, log), input) in run(&failing).iter().zip(logs).zip(&failing) {
        let (error, last) = (&result["errors"][0], &log[log.len() - 1]);
        let span = last.split(['(', ' ', ')']).nth(1).unwrap();
        assert!(
            error["message"] == *last && error["span"] == span,
            "failure\n{source}{input:?}\n{result}"
        );
        assert_eq!(result["log"], Value::from(log), "actions before a failure\n{source}{input:?}");
        tally.failed += 1;
    }
}

fn grammars(rng: &mut Rng, count: usize, features: &[Features]) -> Vec<Ebnf> {
    features.iter().cycle().take(count).map(|&it| accepted(rng, it)).collect()
}

fn with_hidden(features: Features) -> [Features; 2] {
    [features, Features { hidden: true, ..features }]
}

#[test]
fn only_degenerate_grammars_are_refused() {
    let (mut rng, mut bound, mut indirect) = (seeded(150), 0, 0);
    for features in [BOTH, SCOUTS, Features { values: true, ..BOTH }].into_iter().cycle().take(300)
    {
        let grammar = Ebnf::any(&mut rng, features);
        if !may_be_refused(&grammar, features) {
            assert!(ll1_gen::is_accepted(&grammar.source()), "{}", grammar.source());
            bound += 1;
            indirect += usize::from(grammar.recursion().is_indirect);
        }
    }
    assert!(bound > 80 && indirect > 1, "{bound} {indirect}");
}

#[test]
fn interpreted_grammars_have_their_language() {
    let (mut rng, mut tally) = (seeded(151), Tally::default());
    let features = [BOTH, SCOUTS, BOTH, REWRITE].map(with_hidden).concat();
    for grammar in grammars(&mut rng, 32, &features) {
        let inputs = grammar.bnf().random_inputs(&mut rng, 20, 8);
        let results = interpreted::results(command_path!(), &grammar.source(), &texts(&inputs));
        judge_trees(&grammar, &inputs, &results, &mut tally);
    }
    assert!(tally.preferred > 80 && tally.indirect > 20 && tally.invalid > 50, "{tally:?}");
}

#[test]
fn compiled_grammars_have_their_language() {
    let (mut rng, mut tally) = (seeded(152), Tally::default());
    let grammars = grammars(&mut rng, 12, &[BOTH, REWRITE, SCOUTS].map(with_hidden).concat());
    let parsers = Parsers::new(&Vec::from_iter(grammars.iter().map(Ebnf::source)));
    for (index, grammar) in grammars.iter().enumerate() {
        let inputs = grammar.bnf().random_inputs(&mut rng, 25, 10);
        let results = parsers.run(command_path!(), index, &texts(&inputs));
        judge_trees(
            grammar,
            &inputs,
            &Vec::from_iter(results.into_iter().map(|it| it.1)),
            &mut tally,
        );
    }
    assert!(tally.preferred > 30 && tally.indirect > 5 && tally.invalid > 20, "{tally:?}");
}

#[test]
fn actions_run_once_and_in_order_on_the_rules_as_written() {
    let (mut rng, mut tally) = (seeded(153), Tally::default());
    let features = [BOTH, REWRITE, SCOUTS, REWRITE].map(|it| Features { values: true, ..it });
    let grammars = grammars(&mut rng, 12, &features);
    let parsers = Recorders::new(&Vec::from_iter(grammars.iter().map(Ebnf::source)));
    for (index, grammar) in grammars.iter().enumerate() {
        let inputs = grammar.bnf().random_inputs(&mut rng, 20, 10);
        judge_values(grammar, &inputs, |inputs| parsers.run(index, inputs), &mut tally);
    }
    assert!(tally.valid > 60 && tally.indirect > 5 && tally.failed > 20, "{tally:?}");
}
