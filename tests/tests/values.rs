//! Grammars with values.

use std::collections::HashMap;

use ll1_runtime::{ErrorKind, Span};

ll1_tests::grammar!(values);

#[derive(Debug, PartialEq)]
struct Call<'src> {
    name: (&'src str, Span),
    kind: Option<&'src str>,
    arguments: Vec<f64>,
    span: Span,
    note: &'static str,
}

fn evaluate(text: &str) -> (Result<f64, String>, Vec<String>) {
    let (vars, mut log) = (HashMap::from([("größe".to_owned(), 4.0)]), Vec::new());
    (values::parse(text, &vars, &mut log).map_err(|errors| errors.to_string()), log)
}

#[test]
fn operators_and_parameters() {
    assert_eq!(evaluate("1 - 2 - -größe * 2 ^ 3 ^ 0 (* a (* b *) *) + 3! /* * */").0, Ok(13.0));
    assert_eq!(evaluate("-2^2").0, Ok(-4.0));
}

#[test]
fn a_failed_action_is_an_error_at_its_alternative() {
    assert_eq!(evaluate("1 + x").0.unwrap_err(), "1:5: unknown variable");
    let errors =
        values::parse("2 + 6 / (1 - 1) + 1", &HashMap::new(), &mut Vec::new()).unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::Action, Span::new(4, 15)));
    assert_eq!(errors[0].message(), "zero at 8..15");
    assert_eq!(values::validate("1 / 0 + x"), Ok(()));
}

#[test]
fn syntax_errors_are_all_found_and_nothing_runs_after_the_first() {
    let (result, log) = evaluate("(1 < 2) + (3 <) + (4 < 5) + (6 7)");
    assert_eq!(
        result.unwrap_err().lines().map(|it| &it[..4]).collect::<Vec<_>>(),
        ["1:15", "1:32"]
    );
    assert_eq!(log, ["1..2 1..6"]);
    assert_eq!(evaluate("x + + 1").0.unwrap_err().lines().count(), 2);
}

#[test]
fn spans_leave_out_skipped_text() {
    assert_eq!(evaluate(" -1 + 2  <  3 * 4 ").1, ["1..7 1..17"]);
    let call = values::parse_call(" call f: t (1, 2,) ", &HashMap::new(), &mut Vec::new());
    let (name, span) = (("f", Span::new(6, 7)), Span::new(1, 18));
    assert_eq!(
        call,
        Ok(Call { name, kind: Some("t"), arguments: vec![1.0, 2.0], span, note: "two\n  lines }" })
    );
}

#[test]
fn values_borrow_from_the_input_alone() {
    let text = String::from("a = 1 nil r#\"x\"y\"# r;");
    let words = {
        let (vars, mut log) = (HashMap::new(), Vec::new());
        values::parse_words(&text, &vars, &mut log).unwrap()
    };
    assert_eq!(words, [("a", Some("1")), ("nil", None), ("r#\"x\"y\"#", None), ("r", None)]);
}
