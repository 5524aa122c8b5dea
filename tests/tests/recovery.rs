//! What a parser says about broken input, and the tree that it leaves.

use ll1_runtime::{Error, Span};
use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::{command_path, ll1_gen};
use snapbox::{IntoData, assert_data_eq, str};

ll1_tests::grammar!(json);
ll1_tests::grammar!(statements);

const PROGRAM: &str = r#"let total = 0; /* so far */
if (size(items, "a\"b") == 2) { total = total + -price * (1 - 2); } else log(total);
{ let x = f()(1); x; }
"#;
const DOCUMENT: &str =
    "\u{feff}{\"a\": [1, -2.5e3, true, null],\r\n \"é\": {\"b\": \"\\u00e9\", \"c\": []}}";

fn messages(text: &str) -> Vec<String> {
    statements::parse(text).errors().iter().map(Error::to_string).collect()
}

/// The top-level statements, each with `!` before it if it is broken.
fn outline(text: &str) -> Vec<String> {
    let tree = statements::parse(text);
    let line = |node: statements::Node<'_>| {
        format!("{}{:?} {}", if node.has_errors() { "!" } else { "" }, node.kind(), node.text())
    };
    tree.root().children().map(line).collect()
}

fn rendered(text: &str) -> String {
    json::validate(text).unwrap_err().render("a.json", text).to_string()
}

#[test]
fn an_error_has_a_place_and_exact_expectations() {
    let errors = json::validate("[\n  \"é\", 1}").unwrap_err();
    let [error] = &errors[..] else { panic!("{errors}") };
    assert_eq!(error.to_string(), "2:9: expected `,` or `]`, found `}`");
    assert_eq!((error.span(), error.found()), (Span::new(11, 12), Some("}")));
    assert_eq!(error.expected(), [",", "]"]);
    assert_eq!(error.opener(), Some(Span::new(0, 1)));

    let boxed: Box<dyn std::error::Error + Send + Sync> = errors.into();
    assert!(boxed.to_string().starts_with("2:9: "));
}

#[test]
fn messages_are_short() {
    assert_eq!(messages("let x = ;"), ["1:9: expected an expression, found `;`"]);
    assert_eq!(messages("let x = 1 + ;"), ["1:13: expected an expression, found `;`"]);
    assert_eq!(messages("let = 1;"), ["1:5: expected a name, found `=`"]);
    assert_eq!(messages("f(a b);"), ["1:5: expected `(`, `)`, `,` or an operator, found `b`"]);
    // The second token of a look-ahead is the one at fault.
    assert_eq!(messages("x y;"), ["1:3: expected `=`, `;`, `(` or an operator, found `y`"]);
}

#[test]
fn one_mistake_gives_one_error_and_spares_its_neighbours() {
    for (broken, middle) in [
        ("let b = 2", "!Let let b = 2"),
        ("let b = = 2;", "!Let let b = = 2;"),
        ("let b , 2;", "!Let let b , 2;"),
        ("let b = 2 @@ é;", "!Let let b = 2 @@ é;"),
        ("let b = \"\\q\";", "!Let let b = \"\\q\";"),
        ("if (a { b; }", "!If if (a { b; }"),
        (") ) ) ,", "!Error ) ) ) ,"),
    ] {
        let text = format!("a = 1; {broken} let c = 3;");
        assert_eq!(messages(&text).len(), 1, "{text}");
        assert_eq!(outline(&text), ["Assign a = 1;", middle, "Let let c = 3;"]);
    }
}

#[test]
fn later_mistakes_are_found_too() {
    let tree = statements::parse("let a = ;\nf(1 2);\nlet = = = = ;\n{ b;\n");
    assert_eq!(tree.errors().iter().map(Error::line).collect::<Vec<_>>(), [1, 2, 3, 5]);
}

#[test]
fn a_missing_start_does_not_cost_the_rest() {
    let grammar =
        r#"%skip S = / /; %token N = /[a-z]/; file = "module" N ";" ("let" N "=" N ";")*;"#;
    let result = ll1_gen!(
        ["parse", "-", "--format=json", "--text", "let a = b; let c d; let e = f;"],
        grammar
    )
    .json();
    assert_eq!(
        bracketed(&result["tree"]),
        "(file (error) (error) (error) let a = b ; let c (error) d ; let e = f ;)"
    );
}

#[test]
fn skipping_stops_at_the_first_token_that_lookahead_confirms() {
    let grammar =
        r#"%skip S = / /; %lookahead 3; s = ("a" "b" t)*; t = "c" "d" "x" | "c" "d" "y";"#;
    let text = "a b c d x ? ? ? a b c ? ? a b c d y";
    let tree = bracketed(
        &ll1_gen!(["parse", "-", "--format=json", "--text", text], grammar).json()["tree"],
    );
    assert!(tree.ends_with(") a b (t c d y))"), "{tree}");
}

#[test]
fn an_unclosed_token_is_one_error_that_points_to_its_opener() {
    for (text, opener) in
        [("a = \"b;\nc = 1;", "\""), ("a = 1 /* b ) c ( d", "/*"), ("{ a; f(1", "(")]
    {
        let tree = statements::parse(text);
        let [error] = tree.errors() else { panic!("{tree:?}") };
        assert_eq!(error.opener().map(|span| &text[span.range()]), Some(opener));
    }
}

#[test]
fn errors_render_with_a_caret_in_the_right_place() {
    assert_data_eq!(
        rendered("[\r\n\t\"日本\",\t\u{1b}]\r\n"),
        str![[r#"
error: expected a value, found `\u{1b}`
 --> a.json:2:8
  |
2 |     "日本",    \u{1b}]
  |                ^^^^^^
"#]]
        .raw()
    );
    assert_data_eq!(
        rendered(""),
        str![[r#"
error: expected a value, found end of input
 --> a.json:1:1
  |
1 |
  | ^
"#]]
        .raw()
    );
    assert_data_eq!(
        rendered("{\"a\": [1"),
        str![[r#"
error: expected `,` or `]`, found end of input
 --> a.json:1:9
  |
1 | {"a": [1
  |       - ^ the `[` is never closed
  = help: insert `]}`
"#]]
        .raw()
    );
    assert_data_eq!(
        rendered("\u{feff}[1,\r\n2\r\n"),
        str![[r#"
error: expected `,` or `]`, found end of input
 --> a.json:2:2
  |
1 | [1,
  | - this is never closed
2 | 2
  |  ^
  = help: insert `]` after line 2
"#]]
        .raw()
    );
    let long = rendered(&format!("[{0}x{0}1]", "1, ".repeat(10_000)));
    let [.., source, marks] = long.lines().collect::<Vec<_>>()[..] else { panic!("{long}") };
    assert!(source.len() < 140 && source.starts_with("1 | ...") && source.ends_with("..."));
    assert_eq!(source.find('x'), marks.find('^'));
}

#[test]
fn every_truncation_and_deletion_is_handled_alike_when_compiled_and_interpreted() {
    let grammars =
        [include_str!("../grammars/statements.g"), include_str!("../../examples/json/src/json.g")];
    let parsers = Parsers::new(&grammars);
    let spans: [Vec<Span>; 2] = [
        statements::tokenize(PROGRAM).map(|token| token.1).collect(),
        json::tokenize(DOCUMENT).map(|token| token.1).collect(),
    ];
    for (index, text) in [PROGRAM, DOCUMENT].into_iter().enumerate() {
        let cuts = text.char_indices().map(|(at, _)| text[..at].to_owned());
        let deletions = spans[index].iter().map(|it| [&text[..it.start], &text[it.end..]].concat());
        let inputs: Vec<String> =
            [text.to_owned()].into_iter().chain(cuts).chain(deletions).collect();
        let results = parsers.run(command_path!(), index, &inputs);
        let errors: Vec<usize> =
            results.iter().map(|it| it.0["errors"].as_array().unwrap().len()).collect();
        assert_eq!((errors[0], errors.iter().max()), (0, Some(&1)));
    }
}
