//! On random grammars, every transformation keeps the language and reaches its aim.

use std::collections::BTreeSet;

use fastrand::Rng;
use ll1_tests::ll1_gen;
use ll1_tests::oracle::Bnf;

const LENGTH: usize = 4;

/// A grammar of either form as the generator reads it.
fn read(grammar: &str) -> Bnf {
    Bnf::from_sets(&ll1_gen!(["sets", "-", "--format", "json"], grammar).json())
}

/// `ROUNDS=1000` in the environment makes a longer run.
fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// Runs the command, checks the language, and gives the result and whether it succeeded.
#[track_caller]
fn transformed(text: &str, grammar: &Bnf, flags: &[&str]) -> Option<(Bnf, bool)> {
    let output = ll1_gen!([&["transform", "-"], flags].concat(), text);
    let context = format!("{flags:?}\n{text}\n{}\n{}", output.stdout, output.stderr);
    if output.stderr.contains("derives nothing, so") {
        assert!(!grammar.is_prefix(&[""; 0]), "{context}");
        return None;
    }
    assert!(
        output.status == Some(0) || (output.status == Some(1) && flags.is_empty()),
        "{context}"
    );
    let result = read(&output.stdout);
    assert_eq!(result.language(LENGTH), grammar.language(LENGTH), "{context}");
    if flags.is_empty() && output.status == Some(0) {
        let verdict = ll1_gen!(["check", "-"], output.stdout).status;
        assert_eq!(verdict, Some(0), "{context}");
    }
    if flags.contains(&"--left-recursion") {
        assert!(!result.is_left_recursive(), "{context}");
    }
    Some((result, output.status == Some(0)))
}

fn for_random_grammars(flags: &[&str], reaches_aim: impl Fn(&Bnf, &Bnf, bool) -> bool) {
    for seed in rounds(48) {
        let grammar = Bnf::random(&mut Rng::with_seed(seed));
        let text = if seed % 4 == 0 { grammar.full_form() } else { grammar.to_string() };
        if let Some((result, succeeded)) = transformed(&text, &grammar, flags) {
            assert!(reaches_aim(&grammar, &result, succeeded), "{text}\n{result}");
        }
    }
}

#[test]
fn removing_left_recursion() {
    for_random_grammars(&["--left-recursion"], |before, after, _| {
        before.is_left_recursive() || before == after
    });
}

#[test]
fn left_factoring() {
    for_random_grammars(&["--left-factor"], |_, after, _| {
        let mut starts = BTreeSet::new();
        after.productions.iter().all(|it| starts.insert((&it.head, it.body.first())))
    });
}

#[test]
fn expanding() {
    for_random_grammars(&["--expand", "S"], |_, after, _| after.start() == "S");
}

#[test]
fn merging() {
    for_random_grammars(&["--merge"], |_, after, _| {
        let bodies = |head| {
            BTreeSet::from_iter(
                after.productions.iter().filter(|it| it.head == head).map(|it| &it.body),
            )
        };
        BTreeSet::from_iter(after.nonterminals().into_iter().map(bodies)).len()
            == after.nonterminals().len()
    });
}

#[test]
fn reducing() {
    for_random_grammars(&["--reduce"], |before, after, _| {
        after.is_reduced() && (!before.is_reduced() || before == after)
    });
}

#[test]
fn searching() {
    for_random_grammars(&[], |_, after, succeeded| {
        !succeeded || !after.is_reduced() || after.is_ll1()
    });
}

fn random_part(rng: &mut Rng, depth: usize, names: &[&str]) -> String {
    let inner = |rng: &mut Rng| format!("({})", random_choice(rng, depth - 1, names));
    match rng.usize(..if depth == 0 { 6 } else { 11 }) {
        0..4 => format!("{:?}", ["a", "b", "c"][rng.usize(..3)]),
        4..6 => names[rng.usize(..names.len())].to_owned(),
        6 => inner(rng),
        7 | 8 => inner(rng) + ["?", "*", "+"][rng.usize(..3)],
        9 => format!(
            "{} {} \"c\"{}",
            inner(rng),
            ["**", "++"][rng.usize(..2)],
            ["", "?"][rng.usize(..2)]
        ),
        _ if names.contains(&"T") => "T".to_owned(),
        _ => format!("p<{}>", inner(rng)),
    }
}

fn random_choice(rng: &mut Rng, depth: usize, names: &[&str]) -> String {
    let sequence = |rng: &mut Rng| {
        Vec::from_iter((0..rng.usize(1..3)).map(|_| random_part(rng, depth, names))).join(" ")
    };
    Vec::from_iter((0..rng.usize(1..3)).map(|_| sequence(rng))).join(" | ")
}

#[test]
fn every_transformation_of_ebnf() {
    for seed in rounds(48) {
        let rng = &mut Rng::with_seed(seed);
        let (s, t) = (random_choice(rng, 1, &["s", "t"]), random_choice(rng, 1, &["s", "t"]));
        let text =
            format!("s = {s};\nt = {t};\np<T> = {};\n", random_choice(rng, 1, &["T", "p<T>", "t"]));
        let flags: [&[&str]; 6] = [
            &[],
            &["--left-recursion"],
            &["--left-factor", "--merge"],
            &["--expand", "t"],
            &["--expand", "p", "--reduce"],
            &["--left-recursion", "--left-factor"],
        ];
        transformed(&text, &read(&text), flags[seed as usize % flags.len()]);
    }
}

#[test]
fn odd_terminals_read_back() {
    let odd = [
        "|", "||", "->", "::=", "ε", "eps", "λ", "'", "\"", "\\", "(", ")", "{", "}", "[", "]",
        "*", "+", "?", ";", ".", ",", "...", "//", "/*", "<", "<x>", "%left", "#", "a*", "a b",
        "ab", "X", "xS", "0-9", "\u{7}",
    ];
    for seed in rounds(60) {
        let rng = &mut Rng::with_seed(seed);
        let mut grammar = Bnf::random(rng);
        let names: Vec<&str> = (0..4).map(|_| odd[rng.usize(..odd.len())]).collect();
        let mut text = String::new();
        for production in &mut grammar.productions {
            // The terminal `d` stays bare, so that the printer does not quote by habit.
            text += &format!("{} -> ''", production.head);
            for symbol in &mut production.body {
                match "abc".find(symbol.as_str()) {
                    Some(place) => {
                        *symbol = names[place].to_owned();
                        text += &format!(" {symbol:?}");
                    }
                    None => text += &format!(" {symbol}"),
                }
            }
            text.push('\n');
        }
        transformed(&text, &grammar, &["--left-recursion", "--left-factor", "--reduce"]);
    }
}
