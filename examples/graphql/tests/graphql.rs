//! Queries, schemas and contextual keywords.

#[path = "../../testing.rs"]
mod testing;

use graphql::syntax::ast::Field;
use graphql::syntax::{parse, validate};
use testing::{corpus, run, run_into_closed_pipe};

const DOCUMENT: &str = r#"query Hero($id: ID! = 1 @old, $tags: [[String!]]) @live {
  main: hero(id: $id, where: {any: [1.5e3, -0, "a\n", null, RED, $tags]}) {
    ...Names @skip(if: false)
    ... on Droid { id }
    ... @include(if: true) { id }
  }
}
{ id }
fragment Names on Character { name }
"""
  Someone with \""" and "" in it.
  More.
"""
type Human implements & Character & Node @key(fields: "id") {
  "A field" friends("An argument" first: Int = 10): [Character!]! @deprecated
}
schema { query: Query }
"When" scalar Date
interface Character implements Node
union Result = | Human | Droid
enum Color { RED @old GREEN }
input Filter { any: [Int] = [1, 2] }
directive @key(fields: String!) repeatable on | OBJECT | INTERFACE
extend schema @link
extend type Human implements Named
extend union Result = Ship
"#;

#[test]
fn lists_definitions() {
    let expected = r#"    1  query Hero
    8  query
    9  fragment Names on Character
   10  type Human  # Someone with \""" and "" in it.
   17  schema
   18  scalar Date  # When
   19  interface Character
   20  union Result
   21  enum Color
   22  input Filter
   23  directive @key
   24  extend schema
   25  extend type Human
   26  extend union Result
"#;
    assert_eq!(run(&[], DOCUMENT), (0, expected.into(), String::new()));
}

#[test]
fn keywords_are_names_elsewhere() {
    for text in [
        "type type implements implements { type(on: input = enum): type }",
        "query query($true: null = true) { fragment: on ...query ... on on { true } }",
        "fragment fragment on on { extend }",
        "union union = union scalar scalar",
        "directive @repeatable repeatable on FIELD",
    ] {
        assert_eq!(run(&["--check"], text), (0, String::new(), String::new()), "{text}");
    }
}

#[test]
fn an_alias_is_told_from_a_name() {
    let tree = parse("{ a: b c }");
    let fields = tree.root().descendants().filter_map(Field::cast);
    let names = fields.map(|field| (field.alias().map(|it| it.text()), field.name().text()));
    assert_eq!(Vec::from_iter(names), [(Some("a"), "b"), (None, "c")]);
}

#[test]
fn refuses_what_the_specification_does() {
    for text in [
        "",
        "{}",
        "type T {}",
        "extend type T",
        "extend scalar S",
        "\"A description\" { a }",
        "query($a: Int = $b) { a }",
        "type T @a(b: [{c: $d}])",
        "{ a(b: [01]) }",
        "{ a(b: [1x]) }",
        "{ a(b: [1.]) }",
        r#"{ a(b: ["""a"]) }"#,
        r#"{ a(b: """a\""") }"#,
        "{ ...on }",
        "fragment on on T { a }",
        "enum E { null }",
        "directive @a on NOWHERE",
    ] {
        assert_eq!(run(&["--check"], text).0, 1, "{text}");
    }
}

#[test]
fn lists_the_healthy_definitions_of_a_broken_file() {
    let (status, stdout, stderr) = run(&[], "scalar A\ntype B { b: }\nscalar C");
    assert_eq!((status, stdout.as_str()), (1, "    1  scalar A\n    3  scalar C\n"));
    assert!(stderr.starts_with("error: expected a type, found `}`\n --> -:2:13"), "{stderr}");
}

#[test]
fn survives_bad_conditions() {
    let (status, _, stderr) = run(&[], b"# \xff");
    assert!(status == 1 && stderr.contains("not UTF-8"), "{stderr}");
    let (status, _, stderr) = run(&[], "{a".repeat(100_000));
    assert!(status == 1 && stderr.contains("nested too deeply"), "{stderr}");
    assert_eq!(run_into_closed_pipe(DOCUMENT), (0, String::new()));
}

#[test]
#[ignore = "needs the folder of GitHub's public schema in GRAPHQL_SCHEMAS"]
fn lists_every_definition_of_a_large_schema() {
    for path in corpus("GRAPHQL_SCHEMAS", "graphql") {
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(validate(&text), Ok(()));
        let (status, outline, stderr) = run(&[], &text);
        assert_eq!((status, stderr.as_str()), (0, ""));

        // In a printed schema, a definition's keyword and name start a line outside descriptions.
        let code = text.split("\"\"\"").step_by(2).flat_map(str::lines);
        let headings = code.filter(|line| line.starts_with(char::is_alphabetic));
        let expected = headings.map(|line| Vec::from_iter(line.split([' ', '(']).take(2)));
        let found = outline.lines().map(|it| Vec::from_iter(it.split_whitespace().skip(1).take(2)));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }
}
