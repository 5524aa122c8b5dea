//! The grammar, the pass after it, and the toml-test suite.

#[path = "../../testing.rs"]
mod testing;

use std::path::PathBuf;
use std::{env, fs};

use serde_json::{Value as Json, json};
use testing::{run, run_into_closed_pipe};
use toml_to_json::{Table, Value, load};

fn to_json(text: &str) -> Json {
    load(text).unwrap_or_else(|errors| panic!("{text:?} gives {}", errors[0])).to_json()
}

#[test]
fn prints_json() {
    let expected = "{\n  \"server\": {\n    \"port\": 80\n  }\n}\n";
    assert_eq!(run(&[], "[server] # ours\r\nport = 80"), (0, expected.into(), String::new()));
    assert_eq!(run(&["--check"], "port = 80"), (0, String::new(), String::new()));
}

#[test]
fn the_place_decides_the_token() {
    for (text, expected) in [
        ("1.5 = 1.5", json!({"1": {"5": 1.5}})),
        ("true = true\ninf = -inf", json!({"true": true, "inf": "-inf"})),
        ("2024-02-29 = 2024-02-29 # leap", json!({"2024-02-29": "2024-02-29"})),
        ("[[a]]\nb = [[1], [[]]]", json!({"a": [{"b": [[1], [[]]]}]})),
    ] {
        assert_eq!(to_json(text), expected, "{text}");
    }
}

#[test]
fn decodes_values() {
    for (text, expected) in [
        (r#""\u00e9\U0001F642\t\"\\n""#, json!("é🙂\t\"\\n")),
        ("\"\"\"\r\none \\ \n\n  two\"\"\"\"\"", json!("one two\"\"")),
        ("'''\n\\d''+'''", json!("\\d''+")),
        ("[0xF_f, 0o17, 0b101, +1_0]", json!([255, 15, 5, 10])),
        ("-9223372036854775808", json!(i64::MIN)),
        ("[\n2.5e-1 # c\n, 1E2,\nnan,\n]", json!([0.25, 100.0, "nan"])),
        ("2000-02-29 23:59:60.5z", json!("2000-02-29T23:59:60.5Z")),
        ("{ a.b = 1, a.'c' = {} }", json!({"a": {"b": 1, "c": {}}})),
    ] {
        assert_eq!(to_json(&format!("x = {text}"))["x"], expected, "{text}");
    }
}

#[test]
fn headers_and_dotted_keys_add_to_tables() {
    let text = "[a.b]\n[a]\nc.d = 1\nc.e = 2\n[a.c.f]\n[[g]]\n[g.h]\n[[g]]\n[g.h]\ni = 3";
    let a = json!({"b": {}, "c": {"d": 1, "e": 2, "f": {}}});
    assert_eq!(to_json(text), json!({"a": a, "g": [{"h": {}}, {"h": {"i": 3}}]}));
}

#[test]
fn errors_have_a_place() {
    for (text, expected) in [
        ("a =\nb = 1", "1:4: expected a value"),
        ("a = 1 b = 2", "1:7: expected the end of the line"),
        ("a = { b = 1, }", "1:14: expected a key"),
        ("a = 1\n'a' = 2", "2:1: `'a'` is defined twice"),
        ("[a]\n[a]", "2:2: `a` is defined twice"),
        ("a.b = 1\n[a]", "2:2: `a` is defined twice"),
        ("a = []\n[[a]]", "2:3: `a` is defined twice"),
        ("a = {}\n[a.b]", "2:2: `a` is already defined"),
        ("[a.b]\n[a]\nb.c = 1", "3:1: `b` is already defined"),
        ("a = 1900-02-29", "1:13: the day must be from 01 to 28"),
        ("a = 2024-01-01T00:00:00+24:00", "1:25: the hour must be from 00 to 23"),
        ("a = 00:00:61", "1:11: the second must be from 00 to 60"),
        ("a = 9223372036854775808", "1:5: this integer does not fit"),
        ("a = 1e999", "1:5: this float does not fit"),
        (r#"a = "é\uD800""#, "1:7: no character has this code"),
    ] {
        let error = load(text).unwrap_err()[0].to_string();
        assert!(error.starts_with(expected), "{text:?} gives {error}");
    }
}

#[test]
fn survives_bad_conditions() {
    for (input, message) in [
        (b"a = '\xff'".to_vec(), "not UTF-8"),
        (format!("a = {}", "[".repeat(100_000)).into(), "nested too deeply"),
        (format!("a = {}{}", "[".repeat(500), "]".repeat(500)).into(), "nested too deeply"),
        (format!("[{}a]", "a.".repeat(100_000)).into(), "nested too deeply"),
        (format!("{}a = 1", "a.".repeat(100_000)).into(), "nested too deeply"),
    ] {
        let (status, _, stderr) = run(&[], input);
        assert!(status == 1 && stderr.contains(message), "{stderr}");
    }
    assert_eq!(run(&[], format!("a = {}1{}", "{a=".repeat(127), "}".repeat(127))).0, 0);
    assert_eq!(run_into_closed_pipe("a = 1"), (0, String::new()));
}

#[test]
#[ignore = "needs the `tests` folder of toml-test in TOML_TEST_SUITE"]
fn passes_toml_test() {
    let suite = PathBuf::from(env::var_os("TOML_TEST_SUITE").expect("set TOML_TEST_SUITE"));
    let list = fs::read_to_string(suite.join("files-toml-1.0.0")).unwrap();
    let (mut valid, mut invalid) = (0, 0);
    for name in list.lines().filter(|name| name.ends_with(".toml")) {
        let path = suite.join(name);
        let (status, _, stderr) = run(&[path.to_str().unwrap()], "");
        if name.starts_with("valid/") {
            assert_eq!(status, 0, "{stderr}");
            let table = load(&fs::read_to_string(&path).unwrap()).unwrap();
            let expected = fs::read(path.with_extension("json")).unwrap();
            let expected = serde_json::from_slice(&expected).unwrap();
            assert!(table_is(&table, &expected), "{name} gives {table:?}");
            valid += 1;
        } else {
            assert_eq!(status, 1, "{name}\n{stderr}");
            invalid += 1;
        }
    }
    assert!(valid > 0 && invalid > 0, "the suite lists no files");
    println!("{valid} valid files decoded, {invalid} invalid files refused");
}

fn table_is(table: &Table, expected: &Json) -> bool {
    expected.as_object().is_some_and(|expected| expected.len() == table.entries.len())
        && table.entries.iter().all(|(key, value)| value_is(value, &expected[key]))
}

fn all_are<T>(items: &[T], expected: &Json, is: fn(&T, &Json) -> bool) -> bool {
    expected.as_array().is_some_and(|expected| expected.len() == items.len())
        && items.iter().enumerate().all(|(index, item)| is(item, &expected[index]))
}

/// The suite writes a scalar as `{"type": "integer", "value": "1"}`.
fn value_is(value: &Value, expected: &Json) -> bool {
    let text = |kind: &str| expected["value"].as_str().filter(|_| expected["type"] == kind);
    match value {
        Value::String(it) => text("string") == Some(it),
        Value::Integer(it) => text("integer") == Some(&it.to_string()),
        Value::Boolean(it) => text("bool") == Some(&it.to_string()),
        // As text, `nan` equals itself and the two zeros differ.
        Value::Float(it) => text("float")
            .is_some_and(|text| text.parse::<f64>().unwrap().to_string() == it.to_string()),
        Value::DateTime(it) => {
            let kind = match it.split_once('T') {
                Some((_, time)) if time.contains(['Z', '+', '-']) => "datetime",
                Some(_) => "datetime-local",
                None if it.contains(':') => "time-local",
                None => "date-local",
            };
            text(kind).is_some_and(|text| without_padding(text) == without_padding(it))
        }
        Value::Array(values) => all_are(values, expected, value_is),
        Value::Tables(tables) => all_are(tables, expected, table_is),
        Value::Table(table) => table_is(table, expected),
    }
}

/// Drops the zeros at the end of a fraction of a second.
fn without_padding(time: &str) -> String {
    let Some((whole, rest)) = time.split_once('.') else { return time.into() };
    let (fraction, offset) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    format!("{whole}.{}{offset}", fraction.trim_end_matches('0'))
}
