//! An offered fix keeps the grammar's meaning, and following the fixes leads somewhere.

use ll1_tests::checked::{self, patched, words};
use ll1_tests::ebnf::Ebnf;
use ll1_tests::oracle::Bnf;
use ll1_tests::{command_path, ll1_gen, seeded};
use serde_json::Value;

const PRELUDE: &str = "%skip SPACE = /\\s+/; %token W = /[a-z]+/; %token N = /[0-9]+/;\n";

fn errors(grammar: &str) -> Vec<Value> {
    let all = checked::diagnostics(command_path!(), grammar);
    all.into_iter().filter(|it| it["severity"] == "error").collect()
}

fn fixes(error: &Value) -> &[Value] {
    error["fixes"].as_array().unwrap()
}

/// Applies the first fix until there is none, and gives the text and the errors that are left.
fn follow(grammar: &str) -> (String, Vec<Value>) {
    let mut text = grammar.to_owned();
    for _ in 0..20 {
        let left = errors(&text);
        match left.iter().flat_map(fixes).next() {
            Some(fix) => text = patched(&text, fix),
            None => return (text, left),
        }
    }
    panic!("the fixes go round in circles:\n{grammar}\n{text}");
}

#[test]
fn the_first_fix_again_and_again_keeps_the_language() {
    let mut rng = seeded(41);
    let mut solved = 0;
    for round in 0..48 {
        let (bnf, text) = loop {
            let ebnf = Ebnf::unchecked(&mut rng);
            let bnf = Bnf::random_where(&mut rng, Bnf::is_reduced);
            let both = if round % 2 == 0 {
                (ebnf.bnf(), ebnf.text())
            } else {
                (bnf.clone(), bnf.to_string())
            };
            if !ll1_gen::is_accepted(&both.1) {
                break both;
            }
        };
        let (result, left) = follow(&text);
        if !left.is_empty() {
            let sets = ll1_gen!(["sets", "-", "--format", "json"], result).json();
            assert_eq!(Bnf::from_sets(&sets).language(5), bnf.language(5), "{text}\n{result}");
            continue;
        }
        let mut inputs = Vec::from_iter(bnf.language(7));
        rng.shuffle(&mut inputs);
        inputs.truncate(200);
        inputs.extend(bnf.all_strings(3));
        let texts = Vec::from_iter(inputs.iter().map(|it| it.join(" ")));
        for (input, tree) in inputs.iter().zip(checked::trees(command_path!(), &result, &texts)) {
            assert_eq!(tree.is_some(), bnf.accepts(input), "{text}\n{result}\n{input:?}");
        }
        solved += 1;
    }
    assert!(solved > 16, "{solved}");
}

#[test]
fn no_fix_drops_a_label_a_parameter_or_a_value() {
    for (rules, kept) in [
        (r#"tag: Vec<&str> = "<" words:("," W)* ","? ">" => { words };"#, r#"words:("," W)*"#),
        (r#"s = first:W ("," rest:W)* ","?;"#, "rest:W"),
        (r#"s: (&str, Vec<&str>) = W ("," W)* ","? ";";"#, r#"W ("," W)*"#),
        (r#"s = a | b; a = key:W "=" N; b = W "(" ")";"#, "a = key:W"),
        (r#"s = W "=" #set | W ":" #label;"#, "#label"),
        (r#"s = l:s "+" r:N | N;"#, "l:s"),
    ] {
        let grammar = format!("{PRELUDE}{rules}");
        let found = errors(&grammar);
        assert!(!fixes(&found[0]).is_empty(), "{rules}");
        for fix in fixes(&found[0]) {
            let after = patched(&grammar, fix);
            assert!(after.contains(kept) && ll1_gen::is_accepted(&after), "{after}");
        }
    }
    let grammar = r#"s = p<()> ";" p<"x">; p<L> = "a" ("." | L)*;"#;
    assert!(errors(grammar).iter().flat_map(fixes).all(|it| patched(grammar, it).contains("| L")));
}

#[test]
fn a_patch_that_loses_an_input_is_no_fix_and_comes_with_that_input() {
    let grammar = format!(
        r#"{PRELUDE} call = to:target ("(" W ** "," ")")?; target = W ("(" guard:W ")")*;"#
    );
    let [error] = &errors(&grammar)[..] else { panic!() };
    assert!(matches!(fixes(error), [only] if patched(&grammar, only).contains("%lookahead *;")));
    let help = r#"you could add `%greedy "(";`, but the parser would then refuse: a ( )"#;
    assert_eq!(words(&error["helps"]).last(), Some(&help));

    let address = r#"%token C = /[a-z]/; address = (C* "@")? C*;"#;
    for fix in fixes(&errors(address)[0]) {
        let trees = checked::trees(command_path!(), &patched(address, fix), &["host", "me@host"]);
        assert!(trees.iter().all(Option::is_some), "{fix}");
    }
}

#[test]
fn an_ambiguity_is_shown_as_two_trees_and_nothing_else_is() {
    let note = |rules: &str| {
        let error = &errors(&format!("{PRELUDE}{rules}"))[0];
        words(&error["notes"]).into_iter().find(|it| it.contains("ambiguous")).map(str::to_owned)
    };
    for (rules, trees) in [
        (
            r#"%rewrite; s = W "*" W ";" #declaration | W ++ "*" ";" #product;"#,
            ["(declaration a * a ;)", "(product a * a ;)"],
        ),
        (r#"e = e "-" e | N;"#, ["(e (e 1 - 1) - (e 1))", "(e (e 1) - (e 1 - 1))"]),
        ("s = W? W?;", ["(s (`W?` a) (`W?`))", "(s (`W?`) (`W?` a))"]),
    ] {
        let note = note(rules).unwrap();
        assert!(trees.iter().all(|tree| note.lines().any(|it| it.trim() == *tree)), "{note}");
    }
    assert_eq!(note(r#"s = W* ";" | W* ".";"#), None);
    assert_eq!(note(r#"s = s "+" N | N;"#), None);
}

#[test]
fn a_real_language_gets_a_few_causes_with_their_fixes() {
    let sql = include_str!("../languages/sql.g");
    let found = errors(sql);
    assert!(found.len() <= 10, "{}", found.len());
    assert!(found.iter().any(|it| it["notes"].to_string().contains("the first fix also removes")));

    let (mended, left) = follow(sql);
    assert!(left.is_empty(), "{left:#?}");
    let statements = [
        "select a.b, c.*, f(x) from s.t u join (select 2) v on a = b limit 1",
        "create table s.t (a int(1, 2) not null default -1, primary key (a)) strict",
        "with u as (select 1) delete from t",
        "update t set (a, b) = (1, 2) where a in (select 3); drop view if exists v",
    ];
    let trees = checked::trees(command_path!(), &mended, &statements);
    assert!(trees.iter().all(Option::is_some), "{trees:?}");
}

#[test]
fn the_fixes_do_not_lead_oberon_into_a_parser_that_refuses_calls() {
    let (mended, left) = follow(include_str!("../languages/oberon.g"));
    assert!(left.is_empty(), "{left:#?}");
    let module = "MODULE m; BEGIN f(); f(a, 1); x := a(T).b + g(c) END m.";
    assert!(checked::trees(command_path!(), &mended, &[module])[0].is_some(), "{mended}");
}

#[test]
fn the_problems_that_are_not_shown_are_counted_after_those_that_are() {
    let grammar = String::from_iter((0..13).map(|it| format!("r{it} = \"x\" r{it};\n")));
    let said = ll1_gen!(["check", "-"], grammar).stderr;
    let (shown, rest) = said.split_once("note[N002]: not shown: 3 more problems").unwrap();
    assert_eq!([shown, rest].map(|it| it.matches("error[E306]").count()), [10, 0]);
}
