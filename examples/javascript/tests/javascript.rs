//! The grammar, the early errors and the program.

#[path = "../../testing.rs"]
mod testing;

mod cases;

use cases::{EARLY_ERRORS, SYNTAX_ERRORS, VALID, is_module};
use javascript::check;
use javascript::syntax::{Child, Node, Tree, parse_module, parse_script};
use testing::{run, run_into_closed_pipe};

fn parse(text: &str) -> Tree<'_> {
    if is_module(text) { parse_module(text) } else { parse_script(text) }
}

/// The text with brackets around each node that has several parts.
fn grouped(node: Node<'_>) -> String {
    let part = |it: Child<'_>| it.as_node().map_or_else(|| it.text().to_owned(), grouped);
    let parts = Vec::from_iter(node.elements().map(part));
    if parts.len() > 1 { format!("<{}>", parts.join(" ")) } else { parts.concat() }
}

fn assert_groups(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let tree = parse(text);
        assert!(tree.errors().is_empty(), "{text}: {:?}", tree.errors());
        assert_eq!(Vec::from_iter(tree.root().children().map(grouped)).join(" ¦ "), *expected);
    }
}

#[test]
fn accepts_valid_code() {
    for text in VALID {
        let errors = check(&parse(text));
        assert!(errors.is_empty(), "{text}: {errors:?}");
    }
}

#[test]
fn accepts_yield_and_await_as_names() {
    for text in ["await (a)", "await\na", "yield * 2", "[yield] = a", "yield: yield++"] {
        assert!(check(&parse_script(text)).is_empty(), "{text}");
        assert!(!check(&parse_module(text)).is_empty(), "{text}");
    }
}

#[test]
fn the_grammar_refuses_syntax_errors() {
    for text in SYNTAX_ERRORS {
        assert!(!parse(text).errors().is_empty(), "{text}");
    }
}

#[test]
fn the_pass_finds_early_errors() {
    for (text, message) in EARLY_ERRORS {
        let errors = check(&parse(text));
        assert!(errors.iter().any(|it| it.to_string().contains(message)), "{text}: {errors:?}");
    }
}

#[test]
fn groups_operators() {
    assert_groups(&[
        ("a = b += c ? d : e = f", "<a = <b += <c ? d : <e = f>>>>"),
        ("a || b && c | d == e in f", "<a || <b && <c | <d == <e in f>>>>>"),
        ("a - b - c * d ** e ** -f", "<<a - b> - <c * <d ** <e ** <- f>>>>>"),
        ("!a++, b", "<<! <a ++>> , b>"),
        ("new a.b().c", "<<new <a . b> <( )>> . c>"),
        ("new new a()()()", "<<new <new a <( )>> <( )>> <( )>>"),
        ("a => b => c, d", "<<a => <b => c>> , d>"),
        ("a?.b ?.5:c", "<<a <?. b>> ? .5 : c>"),
    ]);
}

#[test]
fn inserts_semicolons_only_where_a_statement_cannot_go_on() {
    assert_groups(&[
        ("a\nb", "a ¦ b"),
        ("a /*\n*/ b", "a ¦ b"),
        ("a\n(b)\n[c]\n+d", "<<<a <( b )>> [ c ]> + d>"),
        ("a\n++\nb", "a ¦ <++ b>"),
        ("a++\n(b)", "<a ++> ¦ <( b )>"),
        ("var a\n[b]", "<var a> ¦ <[ b ]>"),
        ("a => {}\n(b)", "<a => <{ }>> ¦ <( b )>"),
        ("return\na", "return ¦ a"),
        ("a\n;b", "<a ;> ¦ b"),
        ("async\nfunction f(){}", "async ¦ <function f <( )> <{ }>>"),
    ]);
}

#[test]
fn tells_tokens_by_their_place() {
    assert_groups(&[
        ("a /b/g", "<<a / b> / g>"),
        ("a\n/b/g", "<<a / b> / g>"),
        ("if (a) /b/g", "<if ( a ) /b/g>"),
        ("{} /=/", "<{ }> ¦ /=/"),
        ("var a\n/b/", "<var a> ¦ /b/"),
        ("`a${ {} }b${`c`}`", "<`a${ <{ }> }b${ `c` }`>"),
    ]);
}

#[test]
fn prints_an_outline() {
    let text = "import a from 'a'\nexport class B {\n  c() {\n    const d = () => 1\n  }\n}\n\
                [{ e: function () {} }, () => { function f() {} }]";
    let outline = "    1  import 'a'\n    2  class B\n    3    method c\n    4      function d\n    \
                   7  function e\n    7  function f\n";
    assert_eq!(run(&["--module"], text), (0, outline.into(), String::new()));
    assert_eq!(run(&["--module", "--check"], text), (0, String::new(), String::new()));
    assert_eq!(run(&[], text).0, 1);
}

#[test]
fn goes_on_after_an_error() {
    let (status, stdout, stderr) = run(&[], "let a = ;\nfunction b() {}");
    assert_eq!((status, &*stdout), (1, "    2  function b\n"));
    assert!(stderr.contains("-:1:"), "{stderr}");
}

#[test]
fn survives_bad_conditions() {
    for (input, message) in [
        (b"\xff".to_vec(), "not UTF-8"),
        ("[".repeat(20_000).into(), "nested too deeply"),
        ("(a = ".repeat(2_000).into(), "error"),
        ("`${".repeat(20_000).into(), "nested too deeply"),
    ] {
        let (status, _, stderr) = run(&[], input);
        assert!(status == 1 && stderr.contains(message), "{stderr}");
    }
    assert_eq!(run(&[], format!("a{}", ".b() + c".repeat(10_000))).0, 0);
    assert_eq!(run(&["no-such-file.js"], "").0, 2);
    assert_eq!(run_into_closed_pipe("function f() {}"), (0, String::new()));
}
