//! The other commands, on a file in another notation.

use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::{command_path, ll1_gen};

use super::{Folder, imported};

const SUM: &str =
    "grammar Sum;\nsum: term ('+' term)* EOF;\nterm: N | '(' sum2 ')';\nsum2: term;\nN: [0-9]+;";

#[test]
fn every_command_gives_what_it_does_for_the_translation() {
    let translation = imported(&[("Sum.g4", SUM)]);
    let folder = Folder::with(&[("Sum.g4", SUM), ("sum.g", &translation), ("in.txt", "1+(2)")]);
    let commands: [&[&str]; 9] = [
        &["sets"],
        &["table"],
        &["classify"],
        &["check"],
        &["sample"],
        &["transform"],
        &["trace", "--text", "1+2"],
        &["parse", "in.txt"],
        &["profile", "in.txt"],
    ];
    for command in commands {
        let run = |grammar| folder.run(&[&[command[0], grammar], &command[1..]].concat());
        let (direct, indirect) = (run("Sum.g4"), run("sum.g"));
        assert_eq!((direct.status, &direct.stdout), (Some(0), &indirect.stdout), "{command:?}");
        assert!(
            direct.stderr.starts_with("note[N004]: Sum.g4 is read as ANTLR 4\n"),
            "{}",
            direct.stderr
        );
    }
    assert!(folder.run(&["Sum.g4"]).stdout.contains("fn sum2("));
    assert!(folder.run(&["report", "Sum.g4"]).stdout.contains("sum2"));
    let inner = folder.run(&["parse", "Sum.g4", "--start", "term", "--text", "1"]);
    assert!(inner.stdout.starts_with("term 0..1"), "{inner:?}");
}

#[test]
fn messages_point_into_the_originals() {
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\n\ns\n  : A\n  | missing\n  ;";
    let folder =
        Folder::with(&[("P.g4", parser), ("L.g4", "lexer grammar L;\nA: 'a';\n\nB: 'b' {x();};")]);
    let answer = folder.run(&["check", "P.g4", "--format", "json"]).json();
    let place = |code: &str| {
        let found =
            answer["diagnostics"].as_array().unwrap().iter().find(|it| it["code"] == code).unwrap();
        (
            found["file"].as_str().map(str::to_owned),
            found["line"].as_u64(),
            found["column"].as_u64(),
        )
    };
    assert_eq!(place("E101"), (None, Some(6), Some(5)));
    assert_eq!(place("W010"), (Some(folder.path("L.g4")), Some(4), Some(8)));
    assert!(folder.run(&["sets", "P.g4"]).stderr.contains("6 |   | missing"));
}

#[test]
fn the_notation_is_told_from_the_text_or_named() {
    for (text, title) in [
        (SUM, "ANTLR 4"),
        ("%token A\n%%\ns: A;", "yacc"),
        ("s = 1*DIGIT / \"a\"", "ABNF"),
        ("s = \"a\" {\"b\"}.", "EBNF"),
        ("S -> a { , a }*", "EBNF"),
    ] {
        let said = format!("is read as {title}\n");
        assert!(ll1_gen!(["import", "-"], text).stderr.contains(&said), "{text}");
        assert!(
            Folder::with(&[("g.txt", text)]).run(&["sets", "g.txt"]).stderr.contains(&said),
            "{text}"
        );
    }
    let named = ll1_gen!(["import", "-", "--from", "abnf"], "s = \"a\"");
    assert_eq!(named.stdout, "s = \"a\"i;\n");
    assert!(ll1_gen!(["import", "-"], "???").stderr.contains("--from"));
}

#[test]
fn our_own_forms_stay_ours_under_any_name() {
    let folder = Folder::with(&[
        ("full.ebnf", "s = \"a\" \"b\";"),
        ("plain.y", "S -> a S | b"),
        ("slip.txt", "%token A = /a/;\ns = A"),
        ("pasted.g", "s = \"a\" {\"b\"}."),
    ]);
    for (name, status) in [("full.ebnf", 0), ("plain.y", 0), ("slip.txt", 1), ("pasted.g", 1)] {
        let output = folder.run(&["check", name]);
        assert!(output.status == Some(status) && !output.stderr.contains("N004"), "{output:?}");
    }
    assert!(folder.run(&["check", "pasted.g"]).stderr.contains("ll1-gen import"));
}

#[test]
fn translations_compile_and_agree_with_the_interpreter() {
    let modes = "lexer grammar L; A: 'a' -> pushMode(X), pushMode(Y); mode X; B: 'b' -> popMode;
        mode Y; C: 'c' -> popMode; D: 'd' -> popMode, popMode;";
    let grammars = [
        imported(&[
            ("P.g4", "parser grammar P; options { tokenVocab=L; } s: (type=A (C B | D))*;"),
            ("L.g4", modes),
        ]),
        imported(&[("g.abnf", "s = 1*3DIGIT / %x31-32 \"5.\" / \"ac\" *ALPHA")]),
        imported(&[("g.y", "%left '+'\n%%\nSelf: Self '+' Self | 'a' | Self 'd';")]),
    ];
    let (parsers, inputs) = (Parsers::new(&grammars), ["acbad", "25.", "a+ad"].map(String::from));
    let expected = ["(s a c b a d)", "(s 2 5 .)", "(Self (Self a) + (Self (Self a) d))"];
    for (index, tree) in expected.into_iter().enumerate() {
        assert_eq!(bracketed(&parsers.run(command_path!(), index, &inputs)[index].1["tree"]), tree);
    }
}
