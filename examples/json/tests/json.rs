//! The program, on small inputs and on public corpora.

#[path = "../../testing.rs"]
mod testing;

use std::fs;

use testing::{corpus, run, run_into_closed_pipe};

#[test]
fn pretty_prints() {
    let expected = r#"{
  "b": [
    1.50,
    [],
    {},
    [
      null
    ]
  ],
  "a": "\n"
}
"#;
    let input = r#" {"b" :[1.50,[ ],{},[null]],"a":"\n"}"#;
    assert_eq!(run(&[], input), (0, expected.into(), String::new()));
    assert_eq!(run(&["-"], expected).1, expected);
    assert_eq!(run(&[], "true").1, "true\n");
    assert_eq!(run(&["--check"], input), (0, String::new(), String::new()));
}

#[test]
fn shows_every_error_in_place() {
    let expected = "\
error: expected `,` or `]`, found `2`
 --> -:1:10
  |
1 | {\"a\": [1 2],
  |          ^
  = help: insert `,`

error: expected a value, found `}`
 --> -:2:7
  |
2 |  \"b\": }
  |       ^
";
    for arguments in [&[][..], &["--check"]] {
        assert_eq!(
            run(arguments, "{\"a\": [1 2],\n \"b\": }"),
            (1, String::new(), expected.into())
        );
    }
}

#[test]
fn survives_bad_conditions() {
    let (status, _, stderr) = run(&[], b"\"\xff\"");
    assert!(status == 1 && stderr.contains("not UTF-8"), "{stderr}");
    let (status, _, stderr) = run(&[], "[".repeat(100_000));
    assert!(status == 1 && stderr.contains("nested too deeply"), "{stderr}");
    assert_eq!(run(&["no-such-file.json"], "").0, 2);
    assert_eq!(run_into_closed_pipe("[1]"), (0, String::new()));
}

#[test]
#[ignore = "needs JSONTestSuite's test_parsing folder in JSON_TEST_SUITE"]
fn agrees_with_the_test_suite() {
    let (mut accepted, mut refused) = (0, 0);
    for path in corpus("JSON_TEST_SUITE", "json") {
        let (name, path) = (path.file_name().unwrap().to_str().unwrap(), path.to_str().unwrap());
        let status = run(&[path], "").0;
        assert_eq!(run(&["--check", path], "").0, status, "{name}");
        match (&name[..2], status) {
            ("y_", 0) => accepted += 1,
            ("n_", 1) => refused += 1,
            ("i_", 0 | 1) => {}
            _ => panic!("{name} gives status {status}"),
        }
    }
    assert_eq!((accepted, refused), (95, 188));
}

#[test]
#[ignore = "needs a folder of valid JSON files in JSON_DOCUMENTS"]
fn round_trips_large_documents() {
    let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    for path in corpus("JSON_DOCUMENTS", "json") {
        let text = fs::read_to_string(&path).unwrap();
        let tokens = String::from_iter(json::syntax::parse(&text).tokens().map(|it| it.text()));
        assert!(tokens == text, "the tree of {path:?} loses text");
        let (status, pretty, _) = run(&[], &text);
        assert!(status == 0 && value(&pretty) == value(&text), "{path:?} changes its value");
    }
}
