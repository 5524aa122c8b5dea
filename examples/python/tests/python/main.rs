//! The grammar and the outline, on their own and beside CPython's parser.

#[path = "../../../testing.rs"]
mod testing;

mod cases;
mod cpython;

use cases::{INVALID, INVALID_STRINGS, VALID};
use python::check;
use python::syntax::{Node, Rule, parse, validate};
use testing::{run, run_into_closed_pipe};

#[test]
fn accepts_valid_modules() {
    for text in VALID {
        let errors = check(&parse(text));
        assert!(errors.is_empty(), "{text} gives {}", errors[0]);
    }
}

#[test]
fn the_grammar_alone_refuses_wrong_syntax() {
    for text in INVALID {
        assert!(validate(text).is_err(), "{text}");
    }
}

#[test]
fn the_pass_refuses_wrong_strings() {
    for text in INVALID_STRINGS {
        assert!(validate(text).is_ok(), "{text}");
        assert_eq!(check(&parse(text)).len(), 1, "{text}");
    }
}

#[test]
fn groups_as_python_does() {
    fn show(node: Node) -> String {
        let parts = node.elements().map(|it| it.as_node().map_or_else(|| it.text().into(), show));
        match &Vec::from_iter(parts)[..] {
            [only] => only.clone(),
            parts => format!("({})", parts.join(" ")),
        }
    }
    for (text, expected) in [
        ("a or b and not c < d <= e", "(a or (b and (not (c < d <= e))))"),
        ("a | b ^ c & d << e + f * g", "(a | (b ^ (c & (d << (e + (f * g))))))"),
        ("a - b - c", "((a - b) - c)"),
        ("-a ** -b ** c * d", "((- (a ** (- (b ** c)))) * d)"),
        ("await a.b ** c", "((await (a . b)) ** c)"),
        ("a if b else lambda: c if d else e", "(a if b else (lambda : (c if d else e)))"),
    ] {
        let tree = parse(text).into_result().unwrap();
        let statement = tree.root().children().next();
        assert_eq!(show(statement.unwrap()), expected);
    }
}

#[test]
fn the_end_of_a_line_tells_what_match_is() {
    for (text, expected) in [
        ("match [a]:\n case b: c", Rule::MatchStmt),
        ("match [a]: b", Rule::Assignment),
        ("match [a]", Rule::StarExpressions),
    ] {
        let tree = parse(text).into_result().unwrap();
        assert_eq!(tree.root().children().next().unwrap().kind(), expected, "{text}");
    }
}

#[test]
fn outlines_a_module() {
    let text = "import os.path as p, sys
from .. import (a, b as c)

@final
class Shape(Base):
    def scale(self, /, by: float = 1, *, round=False, **rest,):
        if by:
            from math import *
    async def draw(*layers): ...

def main(): pass
";
    let expected = "    1  import os.path, sys
    2  from .. import a, b
    5  class Shape
    6    def scale(self, /, by=, *, round=, **rest)
    8      from math import *
    9    async def draw(*layers)
   11  def main()
";
    assert_eq!(run(&[], text), (0, expected.into(), String::new()));
    assert_eq!(run(&["--check"], text), (0, String::new(), String::new()));
}

#[test]
fn goes_on_after_an_error() {
    let (status, stdout, stderr) = run(&[], "def a():\n    f() = 1\ndef b():\n    f'{c!x}'\n");
    assert_eq!((status, stdout.as_str()), (1, "    1  def a()\n    3  def b()\n"));
    assert_eq!(stderr.matches("error:").count(), 2, "{stderr}");
    assert!(stderr.contains("-:2:9") && stderr.contains("-:4:9"), "{stderr}");
}

#[test]
fn survives_bad_conditions() {
    for (input, message) in [
        (b"\xff".to_vec(), "not UTF-8"),
        ("(".repeat(20_000).into(), "nested too deeply"),
        (format!("f'{{{}}}'", "[".repeat(20_000)).into(), "nested too deeply"),
    ] {
        let (status, _, stderr) = run(&[], input);
        assert!(status == 1 && stderr.contains(message), "{stderr}");
    }
    assert_eq!(run(&[], format!("a{}", ".b(c) + d".repeat(10_000))).0, 0);
    assert_eq!(run(&[], format!("if a: b\n{}", "elif c: d\n".repeat(10_000))).0, 0);
    assert_eq!(run_into_closed_pipe("import a"), (0, String::new()));
}
