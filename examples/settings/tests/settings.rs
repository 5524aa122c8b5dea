//! Lexer modes and layout.

#[path = "../../testing.rs"]
mod testing;

use testing::{run, run_into_closed_pipe};

#[test]
fn strings_and_expressions_nest() {
    let text = r#"
b = "B"
d = 4
s = "a ${ b + "c ${d}" } e"
t = "$5 \${b} # } \"\\\n"
"#;
    let values = settings::load(text).unwrap();
    assert_eq!(values["s"], "a Bc 4 e");
    assert_eq!(values["t"], "$5 ${b} # } \"\\\n");
}

#[test]
fn indentation_makes_sections() {
    let text = r#"port = 1
server:  # a comment
    port = 80

  # This line's indentation does not count.
    tls:
            url = "host:${port}"
copy = port + server.tls.url
last:
    x = 2"#;
    let expected = r#"copy = "1host:80"
last.x = "2"
port = "1"
server.port = "80"
server.tls.url = "host:80"
"#;
    for text in [text.to_owned(), text.replace('\n', "\r\n"), text.replace("    ", "\t")] {
        assert_eq!(run(&[], text), (0, expected.into(), String::new()));
    }
    assert_eq!(run(&[], " \n"), (0, String::new(), String::new()));
}

#[test]
fn errors_have_a_place() {
    for (text, start, end) in [
        ("a:\nb = 1", "2:1: ", "expected an indented line, found `b`"),
        ("a = 1\n  b = 2", "2:3: ", "found an indented line"),
        ("a:\n    b = 1\n  c = 2", "3:3: ", "matches that of no open block"),
        ("a:\n\tb = 1\n c = 2", "3:2: ", "matches that of no open block"),
        ("a = \"${b}\"", "1:8: ", "`b` is not set"),
        ("a = \"${}\"", "1:8: ", "expected a value, found `}`"),
        ("a = 1\na = 2", "2:1: ", "`a` is set twice"),
    ] {
        let error = settings::load(text).unwrap_err()[0].to_string();
        assert!(error.starts_with(start) && error.ends_with(end), "{text:?} gives {error}");
    }
}

#[test]
fn survives_bad_conditions() {
    let doubling = (0..64).map(|n| format!("v{} = v{n} + v{n}\n", n + 1));
    for (input, message) in [
        (b"a = \"\xff\"".to_vec(), "not UTF-8"),
        (format!("a = {}", "\"${".repeat(100_000)).into(), "nested too deeply"),
        (format!("v0 = 1\n{}", String::from_iter(doubling)).into(), "is longer than"),
    ] {
        let (status, _, stderr) = run(&[], input);
        assert!(status == 1 && stderr.contains(message), "{stderr}");
    }
    assert_eq!(run_into_closed_pipe("a = 1"), (0, String::new()));
}
