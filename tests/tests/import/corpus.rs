//! Other people's grammars beside independent parsers. `.ci/corpus/import` sets the folders up.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use ll1_tests::{command, command_path, damaged, interpreted, ll1_gen, seeded};
use serde_json::Value;

use super::trees;

fn folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set")).into()
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut all =
        Vec::from_iter(entries.flat_map(|it| if it.is_dir() { files(&it) } else { vec![it] }));
    all.sort();
    all
}

#[track_caller]
fn imported(file: &Path, options: &[&str]) -> String {
    let output = ll1_gen!([&["import", file.to_str().unwrap()], options].concat());
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    output.stdout
}

#[test]
#[ignore = "needs BISON_EXAMPLES"]
fn all_examples_of_bison_import() {
    let mut grammars = files(&folder("BISON_EXAMPLES"));
    grammars.retain(|it| it.extension().is_some_and(|it| it == "y" || it == "yy"));
    assert!(grammars.len() >= 10, "{grammars:?}");
    grammars.iter().for_each(|file| assert!(ll1_gen::is_accepted(&imported(file, &[]))));
}

/// The tokens of an expression over the number 2, and at times of one with a mistake.
fn expression(random: &mut Rng, signs: &str, has_minus: bool) -> Vec<String> {
    fn grow(random: &mut Rng, signs: &str, has_minus: bool, depth: usize) -> String {
        let inner = |random: &mut Rng| grow(random, signs, has_minus, depth - 1);
        match random.u8(..if depth == 0 { 1 } else { 6 }) {
            0 => "2".to_owned(),
            1 => format!("( {} )", inner(random)),
            2 if has_minus => format!("- {}", inner(random)),
            _ => format!(
                "{} {} {}",
                inner(random),
                random.choice(Vec::from_iter(signs.chars())).unwrap(),
                inner(random)
            ),
        }
    }
    let mut tokens =
        Vec::from_iter(grow(random, signs, has_minus, 3).split(' ').map(str::to_owned));
    if random.u8(..3) == 0 {
        tokens.insert(
            random.usize(..=tokens.len()),
            random.choice(["2", "-", "*", ")"]).unwrap().to_owned(),
        );
    }
    tokens
}

/// The value of the expression in a tree, with 2 for each number.
fn value(node: &Value) -> Option<f64> {
    let Some(children) = node["children"].as_array() else { return Some(2.0) };
    let sign = |it: &Value| it["text"].as_str().unwrap_or_default().to_owned();
    match &children[..] {
        [] => None,
        [open, inner, _] if sign(open) == "(" => value(inner),
        [minus, operand] if sign(minus) == "-" => Some(-value(operand)?),
        [left, operator, right] => {
            let (left, right) = (value(left)?, value(right)?);
            let results =
                [left + right, left - right, left * right, left / right, left.powf(right)];
            Some(results["+-*/^".find(&sign(operator))?])
        }
        all => all.iter().find_map(value),
    }
}

#[test]
#[ignore = "needs BISON_EXAMPLES, with its calculators built"]
fn the_calculators_of_bison_accept_and_group_alike() {
    let (examples, mut random) = (folder("BISON_EXAMPLES"), seeded(1304));
    // Without a lex file, a number is the name of its token.
    for (grammar, number, signs, has_minus, end) in [
        ("c/calc/calc.y", "NUM", "+-*/", false, "\n"),
        ("c/mfcalc/mfcalc.y", "NUM", "+-*/^", true, "\n"),
        ("c/lexcalc/parse.y", "2", "+-*", false, "\n"),
        ("c++/calc++/parser.yy", "2", "+-*", false, ""),
    ] {
        let grammar = examples.join(grammar);
        let texts = Vec::from_iter(
            (0..300).map(|_| expression(&mut random, signs, has_minus).join(" ") + end),
        );
        let inputs = Vec::from_iter(texts.iter().map(|it| it.replace('2', number)));
        let results = interpreted::results(command_path!(), &imported(&grammar, &[]), &inputs);
        let (judge, arguments) =
            (grammar.with_file_name("judge"), if end.is_empty() { &["-"][..] } else { &[] });
        for (text, ours) in texts.iter().zip(results) {
            let theirs = command::run(judge.to_str().unwrap(), arguments, text.as_bytes());
            assert_eq!(ours["errors"][0].is_null(), theirs.stderr.is_empty(), "{grammar:?} {text}");
            if theirs.stderr.is_empty() {
                let (ours, theirs) =
                    (value(&ours["tree"]).unwrap(), theirs.stdout.trim().parse::<f64>().unwrap());
                let is_close = ours == theirs || (ours / theirs - 1.0).abs() < 1e-9;
                assert!(
                    is_close || ours.is_nan() && theirs.is_nan(),
                    "{grammar:?} {text}: {ours} {theirs}"
                );
            }
        }
    }
}

/// The indented rules among some lines of an RFC, with the page breaks between them.
fn rules_of(rfc: &str, from: &str, to: &str) -> tempfile::NamedTempFile {
    let text = fs::read_to_string(folder("RFC_TEXTS").join(rfc)).unwrap();
    let section =
        text.lines().skip_while(|it| !it.starts_with(from)).take_while(|it| !it.starts_with(to));
    let (head, prose) = (
        regex::Regex::new(r"^ +[\w-]+ += ").unwrap(),
        regex::Regex::new(r"^\d|^   [A-Z]").unwrap(),
    );
    let mut is_rule = false;
    let rules = section.filter(|line| {
        is_rule = head.is_match(line) || is_rule && !prose.is_match(line);
        is_rule
    });
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, Vec::from_iter(rules).join("\n")).unwrap();
    file
}

#[track_caller]
fn check_verdicts(grammar: &str, inputs: &[String], verdicts: &[bool]) {
    let valid = verdicts.iter().filter(|it| **it).count();
    assert!(
        inputs.len() == verdicts.len() && valid > 100 && verdicts.len() - valid > 100,
        "{valid}"
    );
    for ((input, tree), is_valid) in inputs.iter().zip(trees(grammar, inputs)).zip(verdicts) {
        assert_eq!(tree.is_some(), *is_valid, "{input:?}");
    }
    println!("{} inputs agree, {valid} of them valid", inputs.len());
}

#[test]
#[ignore = "needs RFC_TEXTS, and Python's rfc3987"]
fn the_abnf_of_uris_agrees_with_rfc3987() {
    let rules = rules_of("rfc3986.txt", "Appendix A.", "Appendix B.");
    let (grammar, mut random) =
        (imported(rules.path(), &["--start", "URI-reference"]), seeded(1305));
    let samples = [
        "https://user:word@example.org:8080/a/b;c?d=e&f#g",
        "//192.168.25.255/%7Ea",
        "x://[2a1:db8::7:25.2.3.4]/c",
        "y://[1:2:3:4:5:6:7:8]:9",
        "z://[v7.a:b]",
        "mailto:a@b",
        "../a:b/./c",
    ];
    let inputs = Vec::from_iter(
        (0..1500).map(|at| damaged(samples[at % samples.len()], &mut random).replace('\n', "[")),
    );
    let judge = "import json, sys, rfc3987
print(json.dumps([bool(rfc3987.match(it, 'URI_reference')) for it in json.load(sys.stdin)]))";
    let verdicts =
        command::run("/usr/bin/python3", &["-c", judge], &serde_json::to_vec(&inputs).unwrap());
    check_verdicts(
        &grammar,
        &inputs,
        &serde_json::from_value::<Vec<bool>>(verdicts.json()).unwrap(),
    );
}

#[test]
#[ignore = "needs RFC_TEXTS"]
fn the_abnf_of_json_agrees_with_serde_json() {
    let rules = rules_of("rfc8259.txt", "2.  JSON Grammar", "8.  String");
    let (grammar, mut random) = (imported(rules.path(), &[]), seeded(1306));
    let sample = " { \"a\\n\\u00e9\" : [ -0.5e+1 , 20 , true ] , \"\":{ }, \"é/\":[null,false] } ";
    let inputs = Vec::from_iter((0..1500).map(|_| damaged(sample, &mut random)));
    let verdicts =
        Vec::from_iter(inputs.iter().map(|it| serde_json::from_str::<Value>(it).is_ok()));
    check_verdicts(&grammar, &inputs, &verdicts);
}
