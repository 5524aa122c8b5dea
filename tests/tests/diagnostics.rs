//! What the author of a grammar is told: snapshots, the catalogue of codes and the JSON shape.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use ll1_gen::Generator;
use ll1_tests::ll1_gen;
use serde_json::json;
use snapbox::{Assert, Data};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn grammars() -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join("diagnostics")).unwrap().map(|it| it.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|it| it.extension().is_some_and(|it| it == "g")).collect();
    paths.sort();
    paths
}

#[test]
fn messages_are_as_in_their_snapshots() {
    for path in grammars() {
        let name = path.file_name().unwrap().to_str().unwrap();
        let found = Generator::new().file_name(name).check(&fs::read_to_string(&path).unwrap());
        let expected = Data::read_from(&path.with_extension("txt"), None).raw();
        Assert::new().action_env("SNAPSHOTS").eq(format!("{found}\n"), expected);
    }
}

/// Each section of the catalogue with its code.
fn sections() -> Vec<(String, String)> {
    let page = fs::read_to_string(root().join("../ll1-gen/diagnostics.md")).unwrap();
    page.split("\n## ").skip(1).map(|it| (it[..4].to_owned(), it.to_owned())).collect()
}

#[test]
fn explain_prints_the_section_of_every_code() {
    let listed = ll1_gen!(["explain"]).stdout;
    let catalogue =
        fs::read_to_string(root().join("../ll1-gen/core/src/diagnostic/code.rs")).unwrap();
    assert_eq!(listed.lines().count(), catalogue.matches("\",\n").count());
    assert_eq!(listed.lines().count(), sections().len());
    for (code, section) in sections() {
        let output = ll1_gen!(["explain", &code.to_lowercase()]);
        assert_eq!(output.stdout, format!("## {}\n", section.trim_end()));
    }
    assert_eq!(ll1_gen!(["explain", "E999"]).status, Some(2));
}

#[test]
fn every_code_has_an_example_that_gives_it_and_a_cure_that_does_not() {
    for (code, section) in sections() {
        let mut fences =
            section.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap().1);
        let example = fences.next().unwrap();
        let output = match code.as_str() {
            "E001" => ll1_gen!(["check", "-"], Vec::from_iter(example.chars().map(|it| it as u8))),
            "E401" => ll1_gen!(["transform", "-", "--left-recursion"], example),
            "E402" => ll1_gen!(["from-dfa", "-"], example),
            "E501" => ll1_gen!(["import", "-"], example),
            _ => ll1_gen!(["check", "-"], example),
        };
        assert!(output.stderr.contains(&format!("[{code}]")), "{code}: {}", output.stderr);
        assert_eq!(output.status, Some((code.starts_with('E') || code == "N002").into()), "{code}");
        for cure in fences {
            let found = Generator::new().check(cure);
            assert!(found.is_empty(), "{code}: {found}");
        }
    }
}

#[test]
fn json_has_places_in_characters_the_example_and_the_patch() {
    let output =
        ll1_gen!(["check", "-", "--format", "json"], "\u{FEFF}é = \"ü\" |\r\n \"ü\" \"b\";");
    assert_eq!((output.status, output.stderr.as_str()), (Some(1), ""));
    let json = output.json();
    let [found] = &json["diagnostics"].as_array().unwrap()[..] else { panic!("{json}") };
    let fields = ["severity", "code", "line", "column", "example"].map(|key| &found[key]);
    assert_eq!(json!([json["ok"], fields]), json!([false, ["error", "E301", 1, 5, ["ü"]]]));
    let edit =
        json!({"text": "%rewrite;\n", "line": 1, "column": 1, "end_line": 1, "end_column": 1});
    assert_eq!(found["fixes"][1]["edits"], json!([edit]));

    let output = ll1_gen!(["check", "-", "--format", "json"], "s = \"a\";");
    assert_eq!((output.status, output.json()), (Some(0), json!({"ok": true, "diagnostics": []})));
}

#[test]
fn bytes_that_are_not_text_are_refused_at_their_place() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let cases = [
        (b"s = t;\r\nt = \"caf\xE9\";".to_vec(), "0xE9", (2, 9)),
        (utf16("s = \"a\";"), "without a byte-order mark", (1, 1)),
        ([utf16("\u{FEFF}s =\n\""), vec![0x00, 0xD8], utf16("\";")].concat(), "UTF-16", (2, 2)),
        ([utf16("\u{FEFF}s = \"a\";"), vec![b'\n']].concat(), "UTF-16", (1, 9)),
    ];
    for (bytes, cause, (line, column)) in cases {
        let json = ll1_gen!(["check", "-", "--format", "json"], bytes).json();
        let found = &json["diagnostics"][0];
        assert_eq!(
            json!([found["code"], found["line"], found["column"]]),
            json!(["E001", line, column])
        );
        assert!(found["message"].as_str().unwrap().contains(cause), "{found}");
    }
}

#[test]
fn damaged_grammars_get_messages_that_can_be_shown() {
    const PIECES: &[&str] = &[
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        "\"",
        "'",
        "/",
        "/*",
        "*/",
        "\\",
        "\n",
        ";",
        "|",
        "=",
        "=>",
        ":",
        "@",
        "#",
        "?",
        "*",
        "**",
        ",",
        "é",
        "→",
        "’",
        "\t",
        "\u{1b}",
        "%rewrite;",
        "%lookahead 3;",
        " s ",
    ];
    let seeds: Vec<String> = grammars().iter().map(|it| fs::read_to_string(it).unwrap()).collect();
    let mut rng = Rng::with_seed(7);
    for _ in 0..600 {
        let mut text: Vec<String> = rng.choice(&seeds).unwrap().chars().map(String::from).collect();
        for _ in 0..rng.usize(1..4) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + rng.usize(..4));
            text.splice(
                start..end,
                rng.bool().then(|| PIECES[rng.usize(..PIECES.len())].to_owned()),
            );
        }
        let text = text.concat();
        let shown = std::panic::catch_unwind(|| {
            let found = Generator::new().check(&text);
            assert!(found.iter().all(|it| it.line() <= text.lines().count() + 1));
            found.to_string()
        });
        assert!(shown.is_ok_and(|shown| !shown.contains('\u{1b}')), "{text:?}");
    }
}
