//! The calculator and its loop.

#[path = "../../testing.rs"]
mod testing;

use calc::Calculator;
use testing::{run, run_into_closed_pipe};

#[test]
fn groups_by_precedence() {
    for (line, value) in [
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("10 - 3 - 2", 5.0),
        ("24 / 4 / 2", 3.0),
        ("2 * 7 % 4", 2.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("-2 ^ 2", -4.0),
        ("2 ^ -1 * 4", 2.0),
        ("1 - -.5e1", 6.0),
        ("max(1, sqrt(16), 3) + floor(pi) # a comment", 7.0),
    ] {
        assert_eq!(Calculator::default().evaluate(line), Ok(Some(value)), "{line}");
    }
}

#[test]
fn errors_have_a_place() {
    for (line, message) in [
        ("1 + 6 / (2 - 2)", "1:5: division by zero"),
        ("2 * x", "1:5: `x` has no value"),
        ("f(1)", "1:1: there is no function `f`"),
        ("sqrt(1, 2)", "1:1: `sqrt` takes one argument"),
        ("min()", "1:1: `min` takes one argument or more"),
        ("1 +", "1:4: expected an expression, found end of input"),
    ] {
        assert_eq!(Calculator::default().evaluate(line).unwrap_err().to_string(), message);
    }
}

#[test]
fn the_loop_keeps_variables_and_goes_on_after_an_error() {
    let (status, stdout, stderr) = run(&[], "größe = 4\n\ngröße = 5 )\ngröße ^ 2\r\nans + 1");
    assert_eq!((status, stdout.as_str()), (1, "16\n17\n"));
    assert!(
        stderr.ends_with("1 | größe = 5 )\n  |           ^\n  = help: remove `)`\n"),
        "{stderr}"
    );
    assert_eq!(run(&["x = 2", "x / 8"], ""), (0, "0.25\n".into(), String::new()));
}

#[test]
fn long_chains_need_no_stack() {
    assert_eq!(run(&[], "1 + ".repeat(100_000) + "1").1, "100001\n");
    assert_eq!(run(&[], "1 ^ ".repeat(100_000) + "1").1, "1\n");
    assert_eq!(run(&[], "-".repeat(100_001) + "1").1, "-1\n");
}

#[test]
fn survives_bad_conditions() {
    let (status, stdout, _) = run(&[], b"\xff\n1");
    assert_eq!((status, stdout.as_str()), (1, "1\n"));
    let (status, _, stderr) = run(&[], "(".repeat(100_000));
    assert!(status == 1 && stderr.contains("nested too deeply"), "{stderr}");
    assert_eq!(run_into_closed_pipe("1\n2"), (0, String::new()));
}
