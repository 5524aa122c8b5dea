//! On seeded random grammars, compiled parsers, the interpreter and a brute-force oracle agree.

use std::collections::BTreeSet;

use fastrand::Rng;
use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::ebnf::{Ebnf, Features};
use ll1_tests::oracle::{Bnf, Sentence};
use ll1_tests::{command_path, seeded};
use serde_json::Value;

/// Sentences, all short strings, and longer sentences with a mistake or two.
fn inputs(rng: &mut Rng, bnf: &Bnf) -> Vec<Sentence> {
    let mut sentences: Vec<Sentence> = bnf.language(6).into_iter().collect();
    rng.shuffle(&mut sentences);
    sentences.truncate(25);
    let terminals = bnf.terminals();
    let mut broken = [sentences.clone(), sentences.clone()].concat();
    for sentence in &mut broken {
        for _ in 0..rng.usize(1..=2) {
            let at = rng.usize(..=sentence.len());
            let end = (at + rng.usize(..=2)).min(sentence.len());
            let inserted = (0..rng.usize(..=2)).filter_map(|_| rng.choice(&terminals));
            sentence.splice(at..end, inserted.map(|it| (*it).to_owned()));
        }
    }
    [sentences, broken, bnf.all_strings(2)].concat()
}

/// The first error is at the first token that no sentence has there, and lists all that some has.
fn assert_exact(bnf: &Bnf, input: &Sentence, result: &Value, grammar: &str) {
    let error = &result["errors"][0];
    assert_eq!(error.is_null(), bnf.accepts(input), "{grammar}\n{input:?}\n{result}");
    if !error.is_null() {
        let valid = (0..input.len()).take_while(|&at| bnf.is_prefix(&input[..=at])).count();
        let offset = (2 * valid).min(input.join(" ").len());
        let listed: BTreeSet<String> = serde_json::from_value(error["expected"].clone()).unwrap();
        let expected = bnf.expected(&input[..valid]);
        assert_eq!((&error["start"], listed), (&offset.into(), expected), "{grammar}\n{input:?}");
    }
}

fn run(parsers: &Parsers, index: usize, inputs: &[Sentence]) -> Vec<(Value, Value)> {
    let texts: Vec<String> = inputs.iter().map(|input| input.join(" ")).collect();
    parsers.run(command_path!(), index, &texts)
}

fn agree(seed: u64, count: usize, features: &[Features]) {
    let mut rng = seeded(seed);
    let features: Vec<_> = features.iter().cycle().take(count).collect();
    let grammars: Vec<Ebnf> = features.iter().map(|&&it| Ebnf::random(&mut rng, it)).collect();
    let texts: Vec<String> = grammars.iter().map(Ebnf::text).collect();
    let parsers = Parsers::new(&texts);
    for (index, grammar) in grammars.iter().enumerate() {
        let (bnf, text) = (grammar.bnf(), &texts[index]);
        let inputs = inputs(&mut rng, &bnf);
        for (input, (compiled, interpreted)) in inputs.iter().zip(run(&parsers, index, &inputs)) {
            assert_exact(&bnf, input, &compiled, text);
            let tree = &interpreted["tree"];
            if compiled["errors"][0].is_null() && !features[index].hidden {
                assert!(grammar.has_shape(tree), "{text}\n{}", bracketed(tree));
            }
            if let Some(value) = compiled.get("value") {
                assert_eq!(*value, bracketed(tree), "{text}");
            }
        }
    }
}

const PLAIN: Features = Features { rewrite: false, lookahead: 1, values: false, hidden: false };

#[test]
fn textbook_grammars() {
    let mut rng = seeded(1);
    let grammars: Vec<Bnf> = (0..12).map(|_| Bnf::random_ll1(&mut rng)).collect();
    let texts: Vec<String> = grammars.iter().map(Bnf::to_string).collect();
    let parsers = Parsers::new(&texts);
    for (index, bnf) in grammars.iter().enumerate() {
        let inputs = inputs(&mut rng, bnf);
        for (input, (compiled, _)) in inputs.iter().zip(run(&parsers, index, &inputs)) {
            assert_exact(bnf, input, &compiled, &texts[index]);
        }
    }
}

#[test]
fn the_verdict_is_that_of_the_definition() {
    let mut rng = seeded(2);
    for _ in 0..400 {
        let bnf = Bnf::random_where(&mut rng, Bnf::is_reduced);
        assert_eq!(
            ll1_gen::is_accepted(&bnf.to_string()),
            bnf.is_ll1() && !bnf.is_left_recursive(),
            "{bnf}"
        );
    }
}

#[test]
fn ebnf_grammars() {
    agree(3, 15, &[PLAIN, Features { hidden: true, ..PLAIN }, Features { values: true, ..PLAIN }]);
}

#[test]
fn rewritten_grammars() {
    let rewrite = Features { rewrite: true, ..PLAIN };
    let (hidden, values) =
        (Features { hidden: true, ..rewrite }, Features { values: true, ..rewrite });
    agree(4, 20, &[rewrite, hidden, rewrite, values]);
}

#[test]
fn grammars_with_lookahead() {
    let (two, three) = (Features { lookahead: 2, ..PLAIN }, Features { lookahead: 3, ..PLAIN });
    agree(
        5,
        16,
        &[two, three, Features { values: true, ..two }, Features { rewrite: true, ..three }],
    );
}
