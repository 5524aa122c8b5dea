//! The grammar and the outline, on their own and beside SQLite.

#[path = "../../testing.rs"]
mod testing;

use std::fs;

use sql::check;
use sql::syntax::{Node, Options, Rule, parse, parse_with};
use testing::{corpus, run, run_into_closed_pipe, run_program};

const VALID: &[&str] = &[
    include_str!("valid.sql"),
    "",
    ";;",
    "select 1 /* open *",
    "SELECT 0x1g",
    "SELECT \u{FEFF} 1 a",
];

const INVALID: &[&str] = &[
    "SELECT",
    "SELECT 1 SELECT 2",
    "SELECT 1,",
    "SELECT 1a",
    "SELECT 1.e",
    "SELECT x'0'",
    "SELECT 'a''",
    "SELECT [a",
    "SELECT $",
    "SELECT #1",
    "SELECT a like FROM t",
    "SELECT a left FROM t",
    "SELECT cast FROM t",
    "SELECT current_date.a",
    "SELECT cast.* FROM t",
    "SELECT f() OVER filter",
    "SELECT (with)",
    "SELECT a.b.c.d",
    "SELECT main.t.*",
    "SELECT a NOT b",
    "SELECT a ESCAPE b",
    "SELECT a LIKE b = c ESCAPE d",
    "SELECT a BETWEEN b OR c AND d",
    "SELECT count(DISTINCT *)",
    "SELECT f() OVER (ROWS UNBOUNDED FOLLOWING)",
    "SELECT * FROM t ON a",
    "SELECT * FROM t OUTER JOIN u",
    "SELECT * FROM t LEFT INNER JOIN u",
    "SELECT 1 ORDER BY 1 UNION SELECT 2",
    "VALUES (1) LIMIT 1",
    "WITH recursive AS (SELECT 1) SELECT 2",
    "CREATE TABLE t ()",
    "CREATE TABLE if (a)",
    "CREATE TABLE t (order)",
    "CREATE TABLE t (a, UNIQUE (a), b)",
    "CREATE TABLE t (a DEFAULT 1 + 1)",
    "CREATE TABLE t (a) WITHOUT oid",
    "CREATE TRIGGER r DELETE ON t BEGIN END",
    "CREATE TRIGGER r DELETE ON t BEGIN DELETE FROM main.u; END",
    "CREATE TRIGGER r DELETE ON t BEGIN DELETE FROM u LIMIT 1; END",
    "INSERT INTO t SELECT * FROM u ON CONFLICT DO NOTHING",
    "INSERT INTO t DEFAULT VALUES ON CONFLICT DO NOTHING",
    "INSERT INTO t VALUES (1) ON CONFLICT DO NOTHING ON CONFLICT DO NOTHING",
];

#[test]
fn gives_the_right_verdicts() {
    for text in VALID {
        let errors = check(&parse(text));
        assert!(errors.is_empty(), "{}", errors[0].render("valid", text));
    }
    for text in INVALID {
        assert!(!check(&parse(text)).is_empty(), "{text}");
    }
}

/// The first node of a kind, with parentheses around each node that has several children.
fn shape(text: &str, kind: Rule) -> String {
    fn show(node: Node) -> String {
        let parts = node.elements().map(|it| it.as_node().map_or_else(|| it.text().into(), show));
        match &Vec::from_iter(parts)[..] {
            [only] => only.clone(),
            parts => format!("({})", parts.join(" ")),
        }
    }
    let tree = parse(text).into_result().unwrap();
    show(tree.root().descendants().find(|it| it.kind() == kind).unwrap())
}

#[test]
fn groups_as_sqlite_does() {
    for expected in [
        "(a OR (b AND (NOT (c = (d < (e & (f + (g * (h || i)))))))))",
        "(((- a) COLLATE b) || c)",
        "(NOT ((a = b) NOT LIKE (c < d)))",
        "((a LIKE (b + c) ESCAPE (d + e)) = f)",
        "((a LIKE b) AND (c LIKE d ESCAPE e))",
        "((a NOT BETWEEN (b = c) AND (d + e)) AND f)",
        "(((a IS NOT b) IS NOT DISTINCT FROM (c + d)) = e)",
        "((((a = b) NOT IN t) NOT NULL) + c)",
        "(a = (NOT (b = c)))",
    ] {
        let text = format!("SELECT {}", expected.replace(['(', ')'], ""));
        assert_eq!(shape(&text, Rule::ResultColumn), expected);
    }
}

#[test]
fn tells_keywords_from_names() {
    let column = |text| shape(&format!("CREATE TABLE t ({text})"), Rule::ColumnDef);
    assert_eq!(column("a INT GENERATED ALWAYS AS (1)"), "(a INT (GENERATED ALWAYS AS ( 1 )))");
    assert_eq!(column("a INT generated"), "(a (INT generated))");
    assert_eq!(shape("SELECT f() over w", Rule::ResultColumn), "(f ( ) (over w))");
    assert_eq!(shape("SELECT f() over", Rule::ResultColumn), "((f ( )) over)");
}

#[test]
fn outlines_a_script() {
    let text = r#"BEGIN;
CREATE TABLE "Order ""A""" AS SELECT * FROM [old orders], json_each('[]');
WITH recent AS (SELECT * FROM main.orders)
  DELETE FROM Stock WHERE id IN recent OR id IN sold;
SELECT (WITH t AS (SELECT 1) SELECT * FROM t), (WITH u AS (SELECT 1) SELECT 2) FROM u;
CREATE TRIGGER r DELETE ON a BEGIN INSERT INTO b SELECT * FROM c; UPDATE d SET e = 1; END"#;
    let expected = r#"    1  begin
    2  create table; writes order "a"; reads old orders
    3  delete; writes stock; reads main.orders, sold
    5  select; reads u
    6  create trigger; writes a, b, d; reads c
"#;
    assert_eq!(run(&[], text), (0, expected.into(), String::new()));
    assert_eq!(run(&["--check"], text), (0, String::new(), String::new()));
}

#[test]
fn goes_on_after_an_error() {
    let (status, stdout, stderr) = run(&[], "SELECT a + FROM t;\nDROP TABLE u;");
    assert_eq!((status, stdout.as_str()), (1, "    2  drop table; writes u\n"));
    assert!(stderr.contains("expected an expression"), "{stderr}");
}

#[test]
fn survives_bad_conditions() {
    for (input, message) in [
        (b"\xff".to_vec(), "not UTF-8"),
        (format!("SELECT {}", "(".repeat(100_000)).into(), "nested too deeply"),
        ("SELECT * FROM (".repeat(20_000).into(), "nested too deeply"),
    ] {
        let (status, _, stderr) = run(&[], input);
        assert!(status == 1 && stderr.contains(message), "{status}: {stderr}");
    }
    let chain = format!("SELECT 1{} FROM t", " + 1".repeat(50_000));
    assert_eq!(run(&[], chain), (0, "    1  select; reads t\n".into(), String::new()));
    assert_eq!(run(&["no-such-file.sql"], "").0, 2);
    assert_eq!(run_into_closed_pipe("SELECT 1"), (0, String::new()));
}

#[test]
#[ignore = "needs Python and SQLite 3.40"]
fn agrees_with_sqlite_on_every_form() {
    assert_eq!(refused_by_both(VALID), 0);
    assert_eq!(refused_by_both(INVALID), INVALID.len());
    agrees_on_damaged_copies(&statements(VALID[0]), 20_000);
}

#[test]
#[ignore = "needs Python, SQLite 3.40 and a folder of .sql files in SQL_SOURCES"]
fn agrees_with_sqlite_on_real_files() {
    let paths = corpus("SQL_SOURCES", "sql");
    let texts = Vec::from_iter(paths.iter().map(|path| fs::read_to_string(path).unwrap()));
    println!("{} files, {} refused by both", texts.len(), refused_by_both(&texts));
    let statements = Vec::from_iter(texts.iter().flat_map(|text| statements(text)));
    agrees_on_damaged_copies(&statements, 10_000);
}

/// The tokens of each statement that has no error.
fn statements(text: &str) -> Vec<Vec<String>> {
    fn tokens(node: Node) -> Vec<String> {
        let parts = node.elements();
        parts.flat_map(|it| it.as_node().map_or_else(|| vec![it.text().into()], tokens)).collect()
    }
    parse(text).root().children().filter(|it| !it.has_errors()).map(tokens).collect()
}

/// In each copy one token is dropped, swapped with the next, replaced, or put after a new one.
fn agrees_on_damaged_copies(statements: &[Vec<String>], count: usize) {
    let mut words = Vec::from_iter(self::statements(VALID[0]).into_iter().flatten());
    words.sort();
    words.dedup();
    let mut random = fastrand::Rng::with_seed(1);
    let copies = Vec::from_iter(statements.iter().cycle().take(count).map(|tokens| {
        let (mut copy, at) = (tokens.clone(), random.usize(..tokens.len()));
        let word = random.choice(&words).unwrap().clone();
        match random.u8(..8) {
            0 => drop(copy.remove(at)),
            1 => copy.swap(at, (at + 1) % tokens.len()),
            2..5 => copy[at] = word,
            _ => copy.insert(at + usize::from(random.bool()), word),
        }
        copy.join(" ")
    }));
    let refused = refused_by_both(&copies);
    assert!(0 < refused && refused < count, "{refused} of {count} copies are broken");
    println!("{} statements, {count} damaged copies, {refused} refused by both", statements.len());
}

/// Checks that SQLite gives each text our verdict, and counts the refusals.
fn refused_by_both(texts: &[impl AsRef<str>]) -> usize {
    let input = String::from_iter(texts.iter().flat_map(|text| [text.as_ref(), "\0"]));
    let (status, verdicts, stderr) = run_program("python3", &["tests/judge.py"], input);
    assert_eq!((status, verdicts.lines().count()), (0, texts.len()), "{stderr}");

    let mut differences = String::new();
    for (text, theirs) in texts.iter().map(AsRef::as_ref).zip(verdicts.lines()) {
        let errors = check(&parse_with(text, Options::new().max_errors(1)));
        if theirs.starts_with(if errors.is_empty() { "refused" } else { "accepted" }) {
            let ours = errors.first().map_or("accepted".into(), ToString::to_string);
            differences += &format!("{text}\n  ours:   {ours}\n  SQLite: {theirs}\n");
        }
    }
    assert!(differences.is_empty(), "{differences}");
    let count = |verdict| verdicts.lines().filter(|line| line.starts_with(verdict)).count();
    println!("SQLite gives no verdict on {} of {} texts", count("unknown"), texts.len());
    assert!(count("unknown") <= texts.len() / 100);
    count("refused")
}
