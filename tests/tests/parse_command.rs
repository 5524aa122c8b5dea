//! `ll1-gen parse`.

use ll1_tests::ll1_gen;
use serde_json::json;
use snapbox::{IntoData, assert_data_eq, str};

const JSON: &str = "../examples/json/src/json.g";

#[test]
fn the_default_is_an_outline() {
    let output = ll1_gen!(["parse", JSON, "--text", "[1 {}]"]);
    assert_eq!(output.status, Some(1));
    assert!(output.stderr.starts_with("error: expected `,` or `]`, found `{`\n --> <text>:1:4"));
    assert_data_eq!(
        output.stdout,
        str![[r#"
value 0..6
└─ array 0..6
   ├─ "[" 0..1
   ├─ value 1..2
   │  └─ NUMBER "1" 1..2
   ├─ error 3..3
   ├─ value 3..5
   │  └─ object 3..5
   │     ├─ "{" 3..4
   │     └─ "}" 4..5
   └─ "]" 5..6

"#]]
        .raw()
    );
    let quiet = ll1_gen!(["parse", JSON, "-", "--quiet"], "-1");
    assert_eq!((quiet.status, &*quiet.stdout, &*quiet.stderr), (Some(0), "", ""));
}

#[test]
fn json_leaves_out_skipped_tokens() {
    let token = |name, text, start: usize| json!({"token": name, "text": text, "start": start, "end": start + 1});
    let node = |rule, start, end, children| json!({"rule": rule, "start": start, "end": end, "children": children});
    let one = node("value", 5, 6, json!([token("NUMBER", "1", 5)]));
    let array = node("array", 3, 7, json!([token("[", "[", 3), one, token("]", "]", 6)]));
    let expected =
        json!({"file": "<stdin>", "errors": [], "tree": node("value", 3, 7, json!([array]))});
    assert_eq!(
        ll1_gen!(["parse", JSON, "-", "--format", "json"], "\u{feff}[ 1]\n").json(),
        expected
    );
}

#[test]
fn dot_escapes_its_labels() {
    let output = ll1_gen!(["parse", JSON, "--text", r#""&lt;""#, "--format", "dot"]);
    assert_data_eq!(
        output.stdout,
        str![[r#"
digraph tree {
  ordering=out;
  edge [arrowhead=none];
  n0 [label="value"];
  n1 [label="STRING \"\\\"&amp;lt;\\\"\"", shape=box];
  n0 -> n1;
}

"#]]
        .raw()
    );
}

#[test]
fn a_bad_file_does_not_stop_the_others() {
    let output = ll1_gen!(["parse", JSON, "missing.json", "-", "--format", "json"], b"[\n \xFF]");
    assert_eq!(output.status, Some(2));
    assert!(output.stderr.contains("cannot read missing.json"));
    let error = &output.json()["errors"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(2)));

    let output = ll1_gen!(["parse", JSON, "-"], b"\xFF\xFE1\0\0\xD8");
    assert_eq!(output.status, Some(1));
    assert!(output.stderr.contains("<stdin>:1:2: the file is not valid UTF-16"), "{output:?}");
}

#[test]
fn input_may_be_utf16_with_a_byte_order_mark() {
    let commands = [
        (["parse", JSON, "-"], "[\"é😀\",\r\n 1]"),
        (["trace", "textbook/balanced.g", "-"], "a b"),
    ];
    for (arguments, text) in commands {
        let plain = ll1_gen!(arguments, text);
        assert!(!plain.stdout.is_empty(), "{plain:?}");
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let saved = Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes));
            let output = ll1_gen!(arguments, saved);
            assert_eq!((output.status, &output.stdout), (plain.status, &plain.stdout));
        }
    }
}

#[test]
fn options_pick_the_start_rule_and_the_limits() {
    let status = |extra: &[&str]| {
        ll1_gen!([&["parse", "grammars/lists.g", "--text", "01"], extra].concat()).status
    };
    assert_eq!(status(&[]), Some(1));
    assert_eq!(status(&["--start", "mutual"]), Some(0));
    assert_eq!(status(&["--start", "mutual", "--max-depth", "1"]), Some(1));
    assert_eq!(status(&["--start", "digit"]), Some(2));
}

#[test]
fn long_lists_and_long_fallbacks_are_printed_too() {
    let text = "x".repeat(50_000);
    for format in ["text", "json", "dot"] {
        let output = ll1_gen!(["parse", "grammars/lists.g", "-", "--format", format], text);
        assert_eq!(output.status, Some(0));
        assert!(output.stdout.len() < 500 * text.len());
    }
    assert_eq!(
        ll1_gen!(["parse", "grammars/fallback.g", "-", "--quiet"], text.repeat(4)).status,
        Some(0)
    );
}

#[test]
fn a_keyword_in_the_place_of_a_name_points_to_soft() {
    let grammar = r#"%token NAME = /[a-z]+/; %token BREAK = /\n/; s = NAME "=" "true" BREAK;"#;
    let stderr = |text| ll1_gen!(["parse", "-", "--quiet", "--text", text], grammar).stderr;
    assert!(stderr("true=true\n").ends_with("also be a NAME, add `%soft \"true\";`\n"));
    assert!(stderr("a=\n").starts_with("error: expected `true`, found end of line"));
}
