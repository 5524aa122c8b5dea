//! `transform` on chosen grammars: what it prints, keeps and refuses.

use ll1_tests::command::Output;
use ll1_tests::ll1_gen;
use ll1_tests::oracle::Bnf;

fn transform(grammar: &str, flags: &[&str]) -> Output {
    ll1_gen!([&["transform", "-"], flags].concat(), grammar)
}

#[track_caller]
fn assert_prints(grammar: &str, flags: &[&str], expected: &str) {
    let output = transform(grammar, flags);
    assert_eq!((output.status, output.stdout.trim_end()), (Some(0), expected), "{}", output.stderr);
}

fn classic(name: &str) -> String {
    std::fs::read_to_string(format!("{}/textbook/{name}.g", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn the_search_solves_the_classic_exercises() {
    for name in [
        "backtrack",
        "expand-factor",
        "factor",
        "full-not-strong",
        "left-and-prefix",
        "left-declarations",
        "left-digits",
        "left-indirect",
        "ll2",
        "ll3",
        "nullable-prefix",
    ] {
        let output = transform(&classic(name), &[]);
        assert_eq!(output.status, Some(0), "{output:?}");
        assert!(output.stderr.starts_with("1. "), "{output:?}");
        let result = Bnf::parse(&output.stdout);
        assert!(result.is_reduced() && result.is_ll1(), "{output:?}");
        assert_eq!(result.language(6), Bnf::parse(&classic(name)).language(6), "{output:?}");
    }
}

#[test]
fn the_search_gives_up_and_prints_its_best() {
    for name in ["no-k", "dangling-else"] {
        let output = transform(&classic(name), &[]);
        assert_eq!((output.status, &output.stdout), (Some(1), &classic(name)));
        assert!(output.stderr.contains("found no LL(1) grammar"));
    }
    let output = transform("S -> i S | i S e S | x", &[]);
    assert_eq!((output.status, &*output.stdout), (Some(1), "S -> i S S' | x\nS' -> ε | e S\n"));
}

#[test]
fn an_accepted_grammar_stays_as_it_is() {
    for grammar in
        ["S->aSb|ε // compact", "%left +\nE -> E + E | a", "%lookahead 2\nS -> a b | a c"]
    {
        assert_prints(grammar, &[], grammar);
    }
}

#[test]
fn each_flag_gives_the_textbook_answer() {
    assert_prints(
        "S -> A a | b\nA -> A c | S d | ε",
        &["--left-recursion"],
        "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε",
    );
    assert_prints(
        "S -> A S b | c\nA -> a | ε",
        &["--left-recursion"],
        "S -> a S b S' | c S'\nS' -> b S' | ε",
    );
    assert_prints(
        "S -> a b c | a b | a d | e",
        &["--left-factor"],
        "S -> a S' | e\nS' -> b S'' | d\nS'' -> c | ε",
    );
    assert_prints("S -> A A\nA -> a | b", &["--expand", "A"], "S -> a a | a b | b a | b b");
    assert_prints("S -> a S | b", &["--expand", "S"], "S -> a a S | a b | b");
    assert_prints("S -> A B\nA -> a A | b\nB -> b | a B", &["--merge"], "S -> A A\nA -> a A | b");
    assert_prints("S -> a | B C\nB -> B b\nC -> c\nD -> d", &["--reduce"], "S -> a");
}

#[test]
fn the_textbook_form_keeps_its_habits_and_reads_back() {
    assert_prints(
        "// sums\n<a sum> ::= <a sum> '+' <t> // left\n<a sum> ::= <t>\n\n<t>  ::=  'x'",
        &[],
        "// sums\n<a sum> ::= <t> <a sum'> // left\n<a sum'> ::= \"+\" <t> <a sum'> | ε\n\n<t>  ::=  'x'",
    );
    assert_prints("S→Sa|B\nB→bc", &[], "S → B S'\nS' → a S' | ε\nB → b c");
    assert_prints("S -> S a | B.\nB -> b c.", &[], "S -> B S'\nS' -> a S' | ε\nB -> b c");
    assert_prints(
        r#"S -> S "S'" | "S" "|" "ε" x"#,
        &[],
        "S -> \"S\" \"|\" \"ε\" x S''\nS'' -> \"S'\" S'' | ε",
    );
    assert_prints("S -> ab | B c\nB -> B", &["--reduce"], "S -> \"ab\"");
    assert_prints("S -> a ; | B\nB -> B", &["--reduce"], "S -> a \";\"");
}

#[test]
fn the_full_form_gets_ebnf() {
    for (rules, expected) in [
        (r#"s = s "+" N | s "-" N | N;"#, r#"s = N ("+" N | "-" N)*;"#),
        (r#"s = s "," N | N;"#, r#"s = N ++ ",";"#),
        (r#"s = (s "+")? N;"#, r#"s = N ("+" N)*;"#),
        (r#"s = key:N "=" N | N;"#, r#"s = key:N ("=" N)?;"#),
        (r#"s = ("a" N | "a" "b")*;"#, r#"s = ("a" (N | "b"))*;"#),
        (r#"s = (N ",")* N;"#, r#"s = N ("," s)?;"#),
        (r#"s = l<N>; l<T> = l<T> T | T;"#, r#"s = l<N>; l<T> = T+;"#),
        (r#"%left "+"; s = s "+" s | N | N "!";"#, r#"%left "+"; s = s "+" s | N "!"?;"#),
        (r#"%token P = "+"; s = P N | "+" P;"#, r#"%token P = "+"; s = P (N | P);"#),
        (
            "/// Doc.\ns = s \"+\" N #add // plus\n  | N;",
            "/// Doc.\ns = N _s_rest*;\n// plus\n_s_rest = \"+\" N #add;",
        ),
    ] {
        let tokens = "%token N = /[0-9]+/; // digits\n";
        assert_prints(&format!("{tokens}{rules}"), &[], &format!("{tokens}{expected}"));
    }
}

#[test]
fn no_action_is_dropped() {
    let grammar = r#"s: u8 = n:s "+" => { n + 1 } | t => { 0 } | t "!" => { 1 }; t = "a";"#;
    for flags in [&["--left-recursion"][..], &["--left-factor"], &["--expand", "t"], &[]] {
        let output = transform(grammar, flags);
        assert_eq!(output.status, Some(1));
        assert!(
            output.stderr.contains("error[E401]: this would drop an action of `s`"),
            "{output:?}"
        );
        assert_eq!(output.stdout.trim_end(), if flags.is_empty() { grammar } else { "" });
    }
    assert_prints(
        "s: u8 = a b => { 1 };\na = \"x\" | \"x\" \"y\";\n/// Twin.\nb = \"x\" | \"x\" \"y\";\n%name b \"b\";",
        &["--merge", "--left-factor"],
        "s: u8 = a a => { 1 };\na = \"x\" \"y\"?;",
    );
}

#[test]
fn refusals_name_their_cause() {
    let doubling = format!("S ->{}\nA -> a | b", " A".repeat(40));
    for (grammar, flags, cause) in [
        ("S -> S a", &["--left-recursion"][..], "`S` derives nothing"),
        ("S -> a S", &["--reduce"], "`S` derives nothing"),
        ("S -> a term\nterm -> b", &["--expand", "trem"], "did you mean `term`?"),
        ("%left +\nS -> E x\nE -> E + E | a", &["--expand", "E"], "precedence"),
        (&doubling, &["--expand", "A"], "too large"),
    ] {
        let output = transform(grammar, flags);
        assert_eq!((output.status, &*output.stdout), (Some(1), ""));
        assert!(output.stderr.contains(cause), "{output:?}");
    }
}

#[test]
fn a_dense_cycle_stays_small() {
    let rule = |i| {
        format!(
            "A{i} ->{} x\n",
            String::from_iter((0..12).map(|j| format!(" A{j} t{} |", (i + j) % 2)))
        )
    };
    let grammar: String = (0..12).map(rule).collect();
    let output = transform(&grammar, &["--left-recursion"]);
    assert!(output.stdout.len() < 100_000, "{}", output.stdout.len());
    let result = Bnf::parse(&output.stdout);
    assert_eq!(result.language(2), Bnf::parse(&grammar).language(2));
    assert!(!result.is_left_recursive());
}
