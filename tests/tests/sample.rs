//! `ll1-gen sample`.

use std::collections::BTreeSet;

use ll1_tests::ll1_gen;
use ll1_tests::oracle::Bnf;

const JSON: &str = r#"
    %skip SPACE = /[ \t\r\n]+/;
    %token STRING = /"([^"\\\x00-\x1F]|\\["\\\/bfnrt])*"/;
    %token NUMBER = /-?(0|[1-9][0-9]{0,9})(\.[0-9]+)?/;
    value = object | array | STRING | NUMBER | "true" | "false" | "null";
    object = "{" (STRING ":" value) ** "," "}";
    array = "[" value ** "," "]";
"#;

#[track_caller]
fn samples(grammar: &str, options: &[&str]) -> Vec<String> {
    let output = ll1_gen!([&["sample", "-"], options].concat(), grammar);
    assert_eq!(output.status, Some(0), "{grammar}\n{}", output.stderr);
    output.stdout.lines().map(String::from).collect()
}

/// Gives the samples joined, once `parse` has accepted each.
#[track_caller]
fn parsed_samples(grammar: &str) -> String {
    let samples = samples(grammar, &["-n", "40"]);
    assert_eq!(samples.len(), 40);
    assert!(BTreeSet::from_iter(&samples).len() > 20, "{samples:#?}");
    let folder = tempfile::tempdir().unwrap();
    let mut arguments = ["parse", "-", "--quiet"].map(String::from).to_vec();
    for (index, sample) in samples.iter().enumerate() {
        let path = folder.path().join(index.to_string());
        std::fs::write(&path, sample).unwrap();
        arguments.push(path.display().to_string());
    }
    let output = ll1_gen!(Vec::from_iter(arguments.iter().map(String::as_str)), grammar);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    samples.join("\n")
}

#[test]
fn json_samples_are_json_varied_and_seeded() {
    let first = samples(JSON, &["-n", "100", "--seed", "7"]);
    for sample in &first {
        serde_json::from_str::<serde_json::Value>(sample).expect(sample);
    }
    assert!(BTreeSet::from_iter(&first).len() > 90);
    for piece in ["true", "false", "null", "[ [", ": {", "\\", "-"] {
        assert!(first.iter().any(|sample| sample.contains(piece)), "{piece}");
    }
    assert_eq!(samples(JSON, &["-n", "5", "--seed", "7"]), first[..5]);
    assert_ne!(samples(JSON, &["-n", "5", "--seed", "8"]), first[..5]);
}

#[test]
fn samples_of_random_grammars_are_sentences_within_the_size() {
    let rng = &mut fastrand::Rng::with_seed(4);
    for _ in 0..60 {
        let bnf = Bnf::random_where(rng, |bnf| bnf.is_reduced() && !bnf.language(6).is_empty());
        for sample in samples(&bnf.to_string(), &["--size", "9"]) {
            let words = Vec::from_iter(sample.split_whitespace());
            assert!(words.len() <= 9 && bnf.accepts(&words), "{sample:?} from\n{bnf}");
        }
    }
}

#[test]
fn names_never_spell_a_keyword_and_tokens_never_run_together() {
    let grammar = r#"%token N = /[a-c]/; %soft "b"; s = ("a" N | "b" "c" N | "." N)*;"#;
    let refused = ll1_gen!(["sample", "-"], grammar);
    assert!(refused.stderr.contains("never gives: `N`"), "{}", refused.stderr);

    let text = parsed_samples(r#"%token N = /[a-c]/; s = ("a" N | "b" "." N)*;"#);
    assert_eq!(text.replace("ac", "").replace("b.c", "").trim(), "");
    let text = parsed_samples(r##"%skip GAP = "#"; %token N = /[0-9]+/; s = ("(" N N ")")+;"##);
    assert!(text.contains('#') && !text.contains("(#"));
    parsed_samples(r#"%token N = /[0-9]+/; s = "[" (N | "<" | "<=" | "=" | "+")* "]";"#);
}

#[test]
fn modes_and_delimited_tokens_are_spelled_where_they_belong() {
    let text = parsed_samples(
        r#"%skip SPACE = / +/; %token NAME = /\w+/;
        %token QUOTE = "\"" push string; %token END = "}" pop;
        %token LONG = /\[(=*)\[/ until "]$1]"; %token NEST = "(*" nested "*)";
        %skip TICK = "`" push raw;
        %mode string { %token TEXT = /[^"$]+/; %token OPEN = "${" push main; %token CLOSE = "\"" pop; }
        %mode raw { %token RAW = /[^`]+/; %skip UNTICK = "`" pop; }
        s = part+;
        part = NAME | LONG | NEST | RAW | "select"i | QUOTE (TEXT | OPEN part END)* CLOSE;"#,
    );
    for piece in ["${", "]=", "*)", "`", "SELECT"] {
        assert!(text.contains(piece), "{piece} in\n{text}");
    }
}

#[test]
fn samples_respect_precedence_and_greed() {
    let text = parsed_samples(
        r#"%skip S = " "; %nonassoc "<"; %left "+"; e = e ("<" | "+") e | "(" e ")" | "x";"#,
    );
    assert!(text.contains('<') && !text.contains("< x <"));
    parsed_samples(r#"%skip S = " "; %greedy "a"; s = ("(" "a"? ("a" | "b") ")")*;"#);
}

#[test]
fn line_breaks_are_left_out_or_else_quoted() {
    let optional = r#"%token NL = /\r?\n/; %token N = /[0-9]+/; s = N ++ NL;"#;
    let output = ll1_gen!(["sample", "-"], optional);
    assert!(output.stdout.lines().all(|line| line.parse::<u64>().is_ok()), "{output:?}");
    assert!(output.stderr.contains("needs a line break") && output.stderr.contains("`NL`"));
    assert!(samples(optional, &["--format", "json"]).concat().contains("\\n"));

    for required in [r#"s = "x" "\n";"#, r#"%skip NL = "\n"; %token X = /x+/; s = X X;"#] {
        let output = ll1_gen!(["sample", "-", "-n", "1"], required);
        assert!(output.json().as_str().unwrap().contains("x\n"));
        assert!(output.stderr.contains("JSON string"));
    }
}

#[test]
fn derivations_end_in_cycles_and_in_huge_empty_trees() {
    let doubling = String::from_iter((0..70).map(|n| format!("a{n} = a{0} a{0};", n + 1)));
    assert_eq!(samples("S -> S S S | S | ε", &["-n", "2"]), ["", ""]);
    assert_eq!(samples(&format!("s = a0 \"x\"; {doubling} a70 = ;"), &["-n", "1"]), ["x"]);
    for (grammar, reason) in [
        (&*format!("{doubling} a70 = \"x\";"), "shortest input has at least"),
        ("S -> a S", "derives no input"),
        ("%extern INDENT; s = INDENT;", "`INDENT`"),
        ("%token N = /[0-9]+/; s = N N;", "ran together"),
    ] {
        let output = ll1_gen!(["sample", "-"], grammar);
        assert_eq!((output.status, &*output.stdout), (Some(1), ""));
        assert!(output.stderr.contains(reason), "{}", output.stderr);
    }
}
