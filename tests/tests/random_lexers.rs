//! On random token sets, the lexer as code and the lexer as an automaton cut text alike.

use fastrand::Rng;
use ll1_tests::compiled::Parsers;
use ll1_tests::{command_path, seeded};

const ATOMS: &[&str] = &[
    "a",
    "b",
    "c",
    "0",
    "é",
    "[ab]",
    "[a-c]",
    "[^a]",
    "[^bc ]",
    "[0-9]",
    r"\w",
    r"\p{Greek}",
    "[a0é]",
    "ab",
    "abc",
];
const CHARACTERS: &[char] =
    &['a', 'a', 'b', 'b', 'c', 'A', '0', '9', ' ', '\n', 'é', 'λ', '😀', '\0', '<', '>'];

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let item = |rng: &mut Rng| {
        let atom = match rng.u8(..4) {
            0 if depth > 0 => format!("{}|{}", pattern(rng, depth - 1), pattern(rng, depth - 1)),
            _ => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
        };
        format!("(?:{atom}){}", ["", "", "", "*", "+", "?"][rng.usize(..6)])
    };
    (0..rng.usize(1..=3)).map(|_| item(rng)).collect()
}

fn definition(rng: &mut Rng) -> String {
    let word = |rng: &mut Rng| {
        (0..rng.usize(1..=10)).map(|_| rng.char('a'..='b')).take(9).collect::<String>()
    };
    match rng.u8(..12) {
        0 | 1 => format!("\"{}\"", word(rng)),
        2 => format!("\"{}\"i", word(rng)),
        3 => "/[a-cA]+/".to_owned(),
        4 => ["\"<\" nested \">\"", "\"<a\" until \"b>\"", "/<(a*)b?/ until \"$1>\""]
            [rng.usize(..3)]
        .to_owned(),
        _ => format!("/{}/", pattern(rng, 2)),
    }
}

fn grammar(rng: &mut Rng) -> String {
    loop {
        let names: Vec<String> = (0..rng.usize(1..=5)).map(|index| format!("T{index}")).collect();
        let mut text = [r"%skip S = /\s+/;", "%skip S = / /;", "%skip S = /[ \\n]+/;", ""]
            [rng.usize(..4)]
        .to_owned();
        for name in &names {
            text += &format!("\n%token {name} = {};", definition(rng));
        }
        text += &format!("\nall = ({})*;\n", names.join(" | "));
        if ll1_gen::is_accepted(&text) {
            return text;
        }
    }
}

/// Long runs reach the word-at-a-time loops, and make scans fall back a long way.
fn text(rng: &mut Rng) -> String {
    let run = |rng: &mut Rng| {
        let unit: String =
            (0..rng.usize(1..=2)).map(|_| CHARACTERS[rng.usize(..CHARACTERS.len())]).collect();
        unit.repeat([1, 1, 1, 2, 7, 8, 9, 50][rng.usize(..8)])
    };
    (0..rng.usize(..6)).map(|_| run(rng)).collect()
}

#[test]
fn compiled_lexers_agree_with_their_automata() {
    let mut rng = seeded(20);
    let grammars: Vec<String> = (0..24).map(|_| grammar(&mut rng)).collect();
    let parsers = Parsers::new(&grammars);
    let mut valid = 0;
    for index in 0..grammars.len() {
        let inputs: Vec<String> = (0..80).map(|_| text(&mut rng)).collect();
        let results = parsers.run(command_path!(), index, &inputs);
        valid += results.iter().filter(|result| result.0["errors"][0].is_null()).count();
    }
    assert!(valid > 300, "{valid}");
}
