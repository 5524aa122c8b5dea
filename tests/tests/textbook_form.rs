//! How the textbook form is read, seen through the productions that `sets` lists.

use std::fs;

use ll1_tests::command::Output;
use ll1_tests::ll1_gen;
use ll1_tests::oracle::Bnf;

fn sets(grammar: impl AsRef<[u8]>) -> Output {
    ll1_gen!(["sets", "-", "--format", "json"], grammar)
}

/// The rules on one line, with spaces between symbols and `//` between rules.
fn reading(output: &Output) -> String {
    Bnf::from_sets(&output.json()).to_string().trim_end().replace('\n', " // ")
}

#[track_caller]
fn assert_silent(grammar: &str, expected: &str) {
    let output = sets(grammar);
    assert!(!output.stderr.contains("N001"), "{grammar}\n{}", output.stderr);
    assert_eq!(reading(&output), expected, "{grammar}");
}

#[track_caller]
fn assert_noted(grammar: &str, expected: &str, note: &str) {
    let output = sets(grammar);
    assert_eq!(reading(&output), expected, "{grammar}");
    let mut notes = output.stderr.lines().filter(|line| line.starts_with("note[N001]"));
    assert!(notes.any(|line| line.contains(note)), "{grammar}\n{}", output.stderr);
}

#[track_caller]
fn assert_refused(grammar: &str, code: &str, text: &str) {
    let Output { status, stderr, .. } = ll1_gen!(["check", "-"], grammar);
    assert_eq!(status, Some(1), "{grammar}\n{stderr}");
    assert!(stderr.contains(code) && stderr.contains(text), "{grammar}\n{stderr}");
}

#[test]
fn typed_grammars_read_as_their_plain_twins() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/textbook");
    let mut count = 0;
    for entry in fs::read_dir(format!("{folder}/typed")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let plain = fs::read_to_string(format!("{folder}/{}.g", name.split('.').next().unwrap()));
        let read = Bnf::from_sets(&sets(fs::read(entry.path()).unwrap()).json());
        assert_eq!(read, Bnf::parse(&plain.unwrap()), "{name}");
        count += 1;
    }
    assert_eq!(count, 11);
}

#[test]
fn plain_grammars_need_no_note() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/textbook")).unwrap();
    for path in folder.map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "g") {
            let text = fs::read_to_string(path).unwrap();
            assert_silent(
                &text,
                Bnf::parse(&text).to_string().trim_end().replace('\n', " // ").as_str(),
            );
        }
    }
}

#[test]
fn arrows_and_empty_alternatives() {
    for arrow in ["->", "-->", "→", "⟶", "::="] {
        assert_silent(&format!("list{arrow}a list|b"), "list -> a list | b");
    }
    for arrow in ["=>", "⇒", "–>", ":=", "\\to", "\u{f0ae}"] {
        assert_noted(&format!("S {arrow} a A\nA {arrow} b"), "S -> a A // A -> b", "as the arrow");
    }
    for empty in ["ε", "ϵ", "λ", "eps", "epsilon", "''", "\"\"", "%empty", ""] {
        assert_silent(&format!("S -> a S | {empty}"), "S -> a S | ε");
        assert_silent(&format!("S -> {empty} | a"), "S -> ε | a");
    }
    for empty in ["ɛ", "∈", "𝜀", "\\epsilon"] {
        assert_noted(&format!("S -> a S | {empty}"), "S -> a S | ε", "as the empty string");
    }
    assert_noted("S -> a ε b", "S -> a b", "as the empty string");
    assert_noted("E -> λ x . E | x", "E -> λ x . E | x", "as a terminal");
    assert_noted("S -> a S | lambda", "S -> a S | lambda", "as a terminal");
    assert_silent("S -> a eps\neps -> b", "S -> a eps // eps -> b");
}

#[test]
fn names() {
    assert_silent("E -> a E’ E″\nE′ -> b\nE'' -> c", "E -> a E' E'' // E' -> b // E'' -> c");
    assert_silent(
        "<s> ::= <if  stmt><s>|x\n<if stmt> ::= if",
        "s -> if stmt s | x // if stmt -> if",
    );
    assert_silent("< s > ::= a < s > | b", "s -> a s | b");
    assert_silent("⟨s⟩ → a ⟨s⟩' \n⟨s'⟩ → b", "s -> a s' // s' -> b");
    assert_silent(
        "s -> else-part end-if\nelse-part -> x",
        "s -> else-part end-if // else-part -> x",
    );
    assert_silent("T -> id < T > | a <= b", "T -> id < T > | a <= b");
    assert_silent("выр -> число выр | ε", "выр -> число выр | ε");
    assert_noted("<s> ::= <id> x", "s -> id x", "`id` as a terminal");
    assert_noted("S -> A b", "S -> A b", "`A` as a terminal");
    assert_noted("stmt -> x | do stmnt", "stmt -> x | do stmnt", "`stmnt` as a terminal");
    assert_noted("<s> ::= a s | b", "s -> a s | b", "as the rule `<s>`");
}

#[test]
fn quotes() {
    assert_silent("E -> '('E')' | “a” | ‘b’", "E -> ( E ) | a | b");
    assert_silent(r#"S -> '|' "->" "//" '\'' ''' '\' "\u{41}" '"'"#, r#"S -> | -> // ' ' \ A ""#);
    assert_noted("str -> \" chars \"", "str -> \" chars \"", "as a terminal");
    assert_refused("S -> \"a b", "E002", "not closed");
    assert_refused("S -> \"\\q\"", "E003", "unknown escape");
    let tree = ll1_gen!(["parse", "-", "--text", "S ε"], "S -> \"S\" \"ε\"");
    assert_eq!(tree.status, Some(0), "{tree:?}");
}

#[test]
fn layout() {
    let expected = "S -> a S | b | c";
    for grammar in [
        "S -> a S |\n  b |\n  c",
        "S -> a S\n  | b\n\n  // comment\n  | c",
        "S -> a S\n  -> b\n  -> c",
        "S\n  ::= a S\n  | b | c",
        "S -> a /* x */ S | b /* y\n z */ | c // z",
        "S\u{a0}->\u{a0}a\u{200b}\tS ∣ b ｜ c",
        "1. S -> a S\n2. S -> b\n3.S -> c",
        "(1) S -> a S\n(2)   | b\n(3)   | c",
        "0 S -> a S\n1 | b\n2 -> c",
        "R1: S -> a S\n[2] S -> b\n• S -> c",
        "a) S -> a S | b\nb) S -> c",
    ] {
        assert_silent(grammar, expected);
    }
    assert_silent("S -> a A |\nA -> 0 |\n 1 | 2", "S -> a A | ε // A -> 0 | 1 | 2");
    assert_noted("S -> a S   (1)\nS -> b | c (2)", expected, "rule numbers");
    assert_noted("# Exercise 3\nS -> a S | b | c", expected, "as comments");
    assert_noted("S ->\n | a", "S -> ε | a", "empty alternative");
    assert_noted("S ->\n  a S\n | b | c", expected, "part of the rule above");
    assert_noted("S -> A b; A -> a | a b", "S -> A b // A -> a | a b", "end of a rule");
    assert_noted("D -> 0 | 1 | ... | 4", "D -> 0 | 1 | 2 | 3 | 4", "between `1` and `4`");
}

#[test]
fn end_marks() {
    assert_noted("S -> a A;\nA -> b\n  | c\n  ;", "S -> a A // A -> b | c", "as its end");
    assert_noted("S -> a A.\nA -> b ; .", "S -> a A // A -> b ;", "as its end");
    assert_noted("S -> a A,\nA -> b B,\nB -> c", "S -> a A // A -> b B // B -> c", "as its end");
    assert_noted(
        "S -> a A;\nA -> b B;\nB -> c",
        "S -> a A ; // A -> b B ; // B -> c",
        "as a terminal",
    );
    assert_silent("S -> a A;\nA -> b", "S -> a A ; // A -> b");
    assert_silent("S -> a \";\"", "S -> a ;");
    assert_noted("S -> E $\nE -> a", "S -> E // E -> a", "end of input");
    assert_noted("S->E$\nE->a", "S -> E // E -> a", "end of input");
    assert_noted("%start S\nE -> a $\nS -> E $", "S -> E // E -> a $", "`$` as a terminal");
}

#[test]
fn symbols_without_spaces() {
    assert_noted("S -> aSb | ab", "S -> a S b | a b", "each character");
    assert_noted(
        "S -> 0S1 | S2\nS2 -> id+num",
        "S -> 0 S 1 | S2 // S2 -> id + num",
        "each character",
    );
    assert_noted("S -> a'if'Sb | \"fi\"", "S -> a if S b | fi", "each character");
    assert_noted("S -> SS+ | SS* | a", "S -> S S + | S S * | a", "each character");
    assert_noted("e -> e+t | t\nt -> f(e,e)", "e -> e + t | t // t -> f ( e , e )", "as `e + t`");
    assert_noted("S -> aSb | a b", "S -> aSb | a b", "`aSb` as a terminal");
    assert_noted("E -> E || a | a", "E -> E || a | a", "`||` as a terminal");
    assert_silent("s -> c++ | #include x | ab", "s -> c++ | #include x | ab");
}

#[test]
fn brackets_and_stars_are_terminals() {
    for grammar in [
        "F -> ( F ) | id",
        "T -> * T | + a | a ?",
        "S -> { S } | [ S ] | S { S } | ε",
        "R -> R * | ( R ) | ( R ) * | R + R | a",
        "P -> ( | ) | [ | ] | { }",
        "E -> ( E ) * E | E [ E ] | a",
    ] {
        assert_silent(grammar, grammar);
    }
    assert_noted("R -> R* | R R | a", "R -> R * | R R | a", "as `R *`");
    assert_noted("b -> { s }\ns -> x", "b -> { s } // s -> x", "as terminals");
}

#[test]
fn ebnf_is_refused_with_its_spelling() {
    for (grammar, spelling) in [
        ("E -> T ('+' T)*\nT -> a", r#"E = T ("+" T)*;"#),
        ("E -> T ( + T ) *\nT -> a", r#"E = T ("+" T)*;"#),
        ("E -> T { + T }\nT -> a", r#"E = T ("+" T)*;"#),
        ("E -> T { op T }\nT -> a", r#"E = T ("op" T)*;"#),
        ("S -> if c S [ else S ] | x", r#"S = "if" "c" S ("else" S)? | "x";"#),
        ("<s> ::= { \"a\" } [ \"b\" ]", r#"s = ("a")* ("b")?;"#),
        ("S -> a ( b | c ) d", r#"S = "a" ("b" | "c") "d";"#),
        ("list -> item* end?\nitem -> a", r#"list = item* "end"?;"#),
        ("S -> a*b*", "S = "),
        ("S -> (ab)+", r#"S = ("a" "b")+;"#),
        ("digit -> [0-9]", "%token DIGIT"),
    ] {
        assert_refused(grammar, "E004", spelling);
    }
}

#[test]
fn all_mistakes_are_reported_in_one_run() {
    let grammar = "%token X = /x/;\nS -> a\nA : b\n | c\nB = d;\na B -> c\nwords alone\nC -> a D -> b\n%lefft +";
    let output = ll1_gen!(["check", "-", "--format", "json"], grammar).json();
    let found: Vec<_> = output["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["line"], it["code"].as_str().unwrap()))
        .collect();
    assert_eq!(found, ["1 E004", "3 E004", "5 E004", "6 E002", "7 E002", "8 E002", "9 E002"]);
    assert_refused("S -> a /* b", "E002", "never closed");
    assert_refused("S -> - S %prec x", "E004", "inside a rule");
}

#[test]
fn declarations_need_no_quotes_or_semicolons() {
    for grammar in [
        "%left + -\n%left \"*\";\n%prefix -\nE -> E + E | E - E | E * E | - E | id",
        "%right ^; %postfix !;\nE -> E ^ E | E ! | id",
        "S -> if c then S E | x\nE -> else S | ε\n%greedy else",
        "%greedy ;\nS -> a S E | x\nE -> ; | ε",
        "%lookahead 2\nS -> a b | a c",
        "%rewrite;\nS -> S a | b",
        "%start S\nA -> a\nS -> A b",
    ] {
        let output = ll1_gen!(["check", "-"], grammar);
        assert_eq!((output.status, output.stderr.contains('[')), (Some(0), false), "{output:?}");
    }
    let named = ll1_gen!(["parse", "-", "--text", "a"], "%name B \"a bee\"\nS -> a B\nB -> b | c");
    assert!(named.stderr.contains("expected a bee"), "{named:?}");
    assert_refused("%lookahead two\nS -> a", "E002", "%lookahead 2");
}

#[test]
fn no_text_makes_the_reader_panic() {
    let pieces = [
        "S", "A", "a", "->", "::=", "→", "|", "'", "’", "\"", "<", ">", "(", ")", "{", "}", "*",
        ";", ".", "$", "ε", "\\", "1", "%left", "/*", "*/", "//", "…", " ", " ", "\n", "\nA -> ",
    ];
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..1_500 {
        let body: String =
            (0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        if let Err(refusal) = ll1_gen::textbook::Grammar::read(&format!("S -> {body}")) {
            assert!(refusal.to_string().contains("error[E"), "{body:?}");
        }
    }
}

#[test]
fn markup_and_odd_names_are_read() {
    let recursive = "S -> a S | ε";
    assert_noted(r"$$S \rightarrow aS|\epsilon$$", recursive, "LaTeX");
    assert_noted(r"\[ S \to a\,S \mid \varepsilon \]", recursive, "LaTeX");
    let aligned = "\\begin{align*}\nE &\\to T\\, E^\\prime \\\\\nE^{\\prime} &\\to +TE' \\\\\n &\\mid \\epsilon \\\\\n\
        T &\\to \\texttt{if} \\mid \\{ E \\}\n\\end{align*}";
    assert_noted(aligned, "E -> T E' // E' -> + T E' | ε // T -> if | { E }", "LaTeX");
    assert_noted("G = ({S}, {a}, {S → aS | ε}, S)", recursive, "tuple");
    let sets = "G = (V, Σ, P, S)\nV = {A, S}, Σ = {a}\nP = {\n  A → a,\n  S → AS | ε\n}";
    assert_noted(sets, "S -> A S | ε // A -> a", "started at `S`");
    assert_noted("G = (V, T, P, S), where P is:\nE → T\nT → a", "E -> T // T -> a", "at `E`");
    assert_noted("S->aS\"\nS\"->bS\"|epsilon", "S -> a S'' // S'' -> b S'' | ε", "each character");
    assert_silent("[q0] → a [q1]\n[q1] → a [q0] | ε", "q0 -> a q1 // q1 -> a q0 | ε");
    assert_eq!(
        ll1_gen!(["parse", "-", "--text", "a"], "S → [p, X, q]\n[p,X,q] → a").status,
        Some(0)
    );
}

#[test]
fn a_reading_changes_only_where_the_other_makes_no_sense() {
    assert_noted("S → aSb / ε", "S -> a S b | ε", "`/` as the bar");
    assert_noted("S->aS/b", "S -> a S | b", "`/` as the bar");
    assert_noted("S → a / ab", "S -> a / ab", "`/` as a terminal");
    assert_silent("T -> T / F\nT -> F\nF -> x", "T -> T / F | F // F -> x");
    assert_noted(
        "E → TX\nX → + TX | ε\nT → id",
        "E -> T X // X -> + T X | ε // T -> id",
        "`TX` as `T X`",
    );
    assert_noted("S → ac | a S b", "S -> ac | a S b", "`ac` as a terminal");
    assert_noted("S -> A a\nA -> a | e", "S -> A a // A -> a | e", "`e` as a terminal");
    assert_noted("S -> A a\nA -> a | #", "S -> A a // A -> a | #", "`#` as a terminal");
    assert_silent("S -> c | d | e", "S -> c | d | e");
    assert_silent("S -> a O a\nO -> + | ^", "S -> a O a // O -> + | ^");
    assert_noted("S -> ( a ) | (* a *)", "S -> ( a ) | ( * a * )", "`(*` as two terminals");
    assert_noted("T → n ∗ n", "T -> n ∗ n", "`∗` as a terminal");
}

#[test]
fn the_advice_on_ebnf_keeps_the_language() {
    assert_refused("prog -> stmt* ;\nstmt -> \"x\"", "E004", "prog = stmt*;");
    assert_refused("s -> \"a\" [ \"b\" ]+ { \"c\" }?", "E004", r#"s = "a" ("b")* ("c")*;"#);
}

#[test]
fn an_exercise_may_be_typed_with_an_end_marker_and_plain_signs() {
    let trace = |grammar, text| ll1_gen!(["trace", "-", "--text", text], grammar);
    for (grammar, text, note) in
        [("S -> a b", "ab$", "`$`"), ("T → n ∗ n", "n*n", "`*`"), ("T -> n - n", "n − n #", "`−`")]
    {
        let output = trace(grammar, text);
        assert!(output.status == Some(0) && output.stderr.contains(note), "{output:?}");
    }
    let own_sign = trace("S -> a \"$\"", "a $");
    assert!(own_sign.status == Some(0) && !own_sign.stderr.contains("as its end"), "{own_sign:?}");
}

#[test]
fn the_report_and_transform_say_what_they_found() {
    let page = ll1_gen!(["report", "-"], "S -> A a\nA -> a | e").stdout;
    assert!(page.split_once("<main>").unwrap().1.trim_start().starts_with("<div id=reading"));
    assert!(
        ll1_gen!(["transform", "-"], "E -> E - E | n").stderr.contains("ambiguous: `n - n - n`")
    );
    assert!(!ll1_gen!(["transform", "-"], "E -> E - n | n").stderr.contains("ambiguous"));
}

#[test]
fn a_text_that_works_as_it_stands_is_never_refused_for_a_guess() {
    for (grammar, input) in [
        ("S -> x A | xB\nA -> a\nB -> b", "xB"),
        ("S → aA / aB\nA → b\nB → c", "aA / aB"),
        ("prog -> stmt*;\nstmt -> \"x\"", "x * ;"),
    ] {
        let output = ll1_gen!(["parse", "-", "--text", input], grammar);
        assert!(output.status == Some(0) && output.stderr.contains("[W009]"), "{output:?}");
        assert_eq!(ll1_gen!(["transform", "-"], grammar).status, Some(0), "{grammar}");
    }
    let studied = ll1_gen!(["classify", "-", "--format", "json"], "S -> x A | xB\nA -> a\nB -> b");
    assert_eq!(studied.json()["ll"], 2);
}
