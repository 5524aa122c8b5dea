//! The mistakes that people make: where the error points, and how it says to mend them.

use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::{command_path, damaged, interpreted, ll1_gen, seeded};
use serde_json::Value;

const WORDS: &str = r"%skip SPACE = /\s+/; %token W = /[a-z]+/; %token N = /[0-9]+/;";
const JSON: &str = include_str!("../../examples/json/src/json.g");
const LUA: &str = include_str!("../../examples/lua/lua.g");
const PYTHON: &str = include_str!("../../examples/python/src/python.g");
const OBERON: &str = concat!("%lookahead *;", include_str!("../languages/oberon.g"));

/// Much like a POSIX shell. Its blocks end in four different ways.
const SHELL: &str = r##"%skip SPACE = /\s+/; %skip COMMENT = /#[^\r\n]*/; %token WORD = /[a-z0-9$*]+/;
    %token QUOTE = "\"" push string;
    %mode string { %token TEXT = /[^"]+/; %token UNQUOTE = "\"" pop; }
    script  = command*;
    command = WORD (WORD | QUOTE TEXT? UNQUOTE)* ";"                            #simple
            | "if" command "then" command* ("else" command*)? "fi"             #if
            | ("while" command | "for" WORD "in" WORD* ";") "do" command* "done" #loop
            | "case" WORD "in" (WORD ")" command* ";;")* "esac"                 #case
            | "{" command* "}"                                                  #group;"##;

const SCRIPT: &str = "for f in a b;
do
\tif test $f; then # a file
\t\twhile read line; do
\t\t\techo \"got it\";
\t\tdone
\t\tsync;
\telse
\t\t{
\t\t\tlog $f;
\t\t}
\t\tcase $f in
\t\t\ta) one; ;;
\t\t\t*) other; ;;
\t\tesac

\t\t# the last one
\t\tcount;
\tfi
\tsleep 1;
done
if ready; then
\tgo \"now\" fast;
fi
exit 0;
";

fn parse(grammar: &str, text: &str) -> Value {
    interpreted::results(command_path!(), grammar, &[text.to_owned()]).remove(0)
}

fn errors(result: &Value) -> &[Value] {
    result["errors"].as_array().unwrap()
}

fn offset(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn repaired(text: &str, error: &Value) -> Option<String> {
    let (repair, mut text) = (error["repair"].as_object()?, text.to_owned());
    text.replace_range(offset(&repair["start"])..offset(&repair["end"]), repair["text"].as_str()?);
    Some(text)
}

/// The text after the repair of its only error.
#[track_caller]
fn mended(grammar: &str, text: &str) -> String {
    let result = parse(grammar, text);
    let [error] = errors(&result) else { panic!("{text}\n{}", result["errors"]) };
    repaired(text, error).unwrap_or_else(|| panic!("{text}\n{error}"))
}

fn lines_of_errors(grammar: &str, text: &str) -> Vec<usize> {
    errors(&parse(grammar, text)).iter().map(|error| offset(&error["line"])).collect()
}

fn shown(grammar: &str, text: &str) -> String {
    ll1_gen!(["parse", "-", "--quiet", "--text", text], grammar).stderr
}

#[test]
fn each_lost_closer_is_blamed_on_its_opener_and_put_back_on_its_line() {
    let openers =
        [(6, "while"), (11, "{"), (15, "case"), (19, "if test"), (21, "for"), (24, "if ready")];
    let parsers = Parsers::new(&[SHELL]);
    for ending in ["\n", "\r\n", "\r"] {
        let whole = SCRIPT.replace('\n', ending);
        let without = |&(line, _): &(usize, &str)| {
            let lines = whole.split_inclusive(ending).zip(1..).filter(|it| it.1 != line);
            String::from_iter(lines.map(|it| it.0))
        };
        let texts = Vec::from_iter(openers.iter().map(without));
        for ((result, _), (text, (_, opener))) in
            parsers.run(command_path!(), 0, &texts).iter().zip(texts.iter().zip(openers))
        {
            let [error] = errors(result) else { panic!("{text}\n{}", result["errors"]) };
            assert_eq!(error["opener"]["start"], whole.find(opener).unwrap(), "{text}");
            assert_eq!(repaired(text, error).unwrap(), whole);
        }
    }
}

#[test]
fn the_tree_around_a_lost_closer_keeps_its_shape() {
    let (whole, broken) = (parse(SHELL, SCRIPT), parse(SHELL, &SCRIPT.replacen("done", "", 1)));
    assert_eq!(
        bracketed(&broken["tree"]),
        bracketed(&whole["tree"]).replacen("done", "(error)", 1)
    );
}

#[test]
fn a_closer_that_was_lost_long_before_is_found() {
    let body = "  x = f(1, 2)\n".repeat(3000);
    let whole = format!(
        "{body}function f()\n  if a then\n    b()\n  end\n{body}end\n{}",
        body.replace("  x", "x")
    );
    assert!(mended(LUA, &whole.replacen("  end\n", "", 1)) == whole);
}

#[test]
fn two_lost_closers_are_two_errors_with_their_own_openers() {
    let text =
        "function a()\n  if x then\n    y()\nend\nfunction b()\n  while x do\n    y()\nend\n";
    let result = parse(LUA, text);
    let openers = Vec::from_iter(errors(&result).iter().map(|it| offset(&it["opener"]["start"])));
    assert_eq!(openers, ["if", "while"].map(|it| text.find(it).unwrap()));
}

#[test]
fn a_lost_closer_is_blamed_right_past_another_mistake() {
    let text = "function a()\n  if x then\n    y()\n  f(1, 2)\n  g(1 2)\n  z = 1\nend\nb()\n";
    let result = parse(LUA, text);
    assert_eq!(
        (errors(&result).len(), &errors(&result)[1]["opener"]["start"]),
        (2, &text.find("if").into())
    );
}

#[test]
fn keywords_pair_across_rules_and_with_more_after_the_closer() {
    let text = "MODULE m;\n  PROCEDURE p;\n  BEGIN\n    WHILE a DO\n      REPEAT\n        b\n      UNTIL c\n  END p;\nEND m.";
    let result = parse(OBERON, text);
    assert_eq!(errors(&result)[0]["opener"]["start"], text.find("WHILE").unwrap());
    assert_eq!(mended(OBERON, text), text.replace("UNTIL c", "UNTIL c\n    END"));
}

#[test]
fn a_lost_opener_is_put_back_before_its_block() {
    let text = "function f()\n  a()\n    b()\n  else\n    c()\n  end\nend\n";
    assert_eq!(mended(LUA, text), text.replace("a()", "a()\n  if nil then"));
    let text = "function f()\n  a()\n  end\n  b()\nend\n";
    assert_eq!(mended(LUA, text), text.replacen("end", "", 1));
    assert_eq!(
        lines_of_errors(PYTHON, "def f():\n    a\n        b\n    else:\n        c\n    d\ne\n"),
        [3]
    );
}

#[test]
fn text_with_no_layout_is_closed_where_it_ends() {
    assert_eq!(mended(LUA, "do\nif a then\nb()\nend\nc()"), "do\nif a then\nb()\nend\nc() end");
    assert_eq!(mended(JSON, r#"{"a": [1, {"b": 2"#), r#"{"a": [1, {"b": 2}]}"#);
}

#[test]
fn a_line_that_was_cut_short_is_finished() {
    for (cut, rest) in
        [("f(g(a", "))"), ("x = a +", " nil"), ("print(\"ab", "\")"), ("t = { f(a,", " nil)}")]
    {
        let text = |rest| format!("do\n  {cut}{rest}\n  y = 1\nend\n");
        assert_eq!(mended(LUA, &text("")), text(rest));
    }
    assert_eq!(
        mended(PYTHON, "def f(a\n    if a:\n        b\n"),
        "def f(a):\n    if a:\n        b\n"
    );
}

#[test]
fn a_comma_goes_where_people_would_put_it() {
    assert_eq!(mended(JSON, "[1, 2,]"), "[1, 2]");
    assert_eq!(mended(LUA, "f(a b)"), "f(a, b)");
    let grammar = format!(r#"{WORDS} value = N | "{{" (W ":" value) ** "," "}}";"#);
    assert_eq!(
        mended(&grammar, "{\n  a: {\n    x: 1,\n  b: 2\n}"),
        "{\n  a: {\n    x: 1},\n  b: 2\n}"
    );
}

#[test]
fn a_misspelt_keyword_is_one_error_at_the_word() {
    let long_body = "  a(1, 2)\n".repeat(20);
    for (grammar, wrong, right, text) in [
        (LUA, "fucntion", "function", "fucntion add()\n  a = 1\nend"),
        (LUA, "fucntion", "function", &format!("x = fucntion(a)\n{long_body}end")),
        (LUA, "retun", "return", "do retun x end"),
        (LUA, "End", "end", "do x() End"),
        (JSON, "ture", "true", "[ture]"),
        (SHELL, "doen", "done", "while a; do\n  b;\ndoen\nc;"),
        (
            r#"%skip S = / /; %token W = /\w+/; s = "select"i W "from"i W;"#,
            "FORM",
            "FROM",
            "SELECT a FORM b",
        ),
    ] {
        assert_eq!(errors(&parse(grammar, text))[0]["start"], text.find(wrong).unwrap(), "{text}");
        assert_eq!(mended(grammar, text), text.replace(wrong, right));
        assert!(shown(grammar, text).contains(&format!("help: replace `{wrong}` with `{right}`")));
    }
}

#[test]
fn a_bad_word_is_shown_whole() {
    for word in ["version", "untrue", "nullable", "v2"] {
        let result = parse(JSON, &format!("[{word}]"));
        let [error] = errors(&result) else { panic!("{result}") };
        assert!(error["message"].as_str().unwrap().ends_with(&format!("`{word}`")), "{error}");
    }
    // Where each letter is a token, the good ones stay tokens.
    assert_eq!(errors(&parse(r#"s = "a" "b"*;"#, "axbb"))[0]["found"], "x");
}

#[test]
fn a_bad_escape_is_pointed_at() {
    let output = shown(JSON, r#"["é:\dir"]"#);
    assert!(
        output.starts_with("error: invalid escape `\\d` in a string\n --> <text>:1:5"),
        "{output}"
    );
    assert!(output.contains("1 | [\"é:\\dir\"]\n  |     ^^\n"), "{output}");
    assert_eq!(mended(JSON, "[\"\\dir\\u12x\t\"]"), r#"["\\dir\\u12x\t"]"#);
    assert_eq!(lines_of_errors(JSON, "[\"\\q\"\n 1]"), [1, 2]);
}

#[test]
fn an_unclosed_string_costs_one_error_and_hides_no_later_one() {
    let mode = |text| {
        format!(
            r#"{WORDS} %token QUOTE = "\"" push string;
        %mode string {{ %token TEXT = /{text}/; %token END = "\"" pop; }}
        file = (W "=" (W | QUOTE TEXT? END) ";")*;"#
        )
    };
    let token =
        |text| format!(r#"{WORDS} %token STRING = {text}; file = (W "=" (W | STRING) ";")*;"#);
    for grammar in [
        mode(r#"[^"\n]+"#),
        mode(r#"[^"]+"#),
        token(r#"/"[^"\n]*"/"#),
        token(r#"/"[^"]*"/"#),
        token(r#""\"" until "\"""#),
    ] {
        for value in ["c", "\"c\""] {
            let text =
                format!("a = \"open;\nb = {value};\nd = {value};\ne = {value};\nf = = g;\nh = i;");
            let lines = lines_of_errors(&grammar, &text);
            assert!(lines.len() == 2 && lines.contains(&5), "{grammar}\n{text}\n{lines:?}");
        }
    }
    assert_eq!(lines_of_errors(LUA, "x = [[a\ny = f(1, 2)\nz = 3\nw = = 4\n"), [1, 4]);
}

#[test]
fn an_error_at_the_end_shows_the_last_text() {
    let grammar = format!(r#"{WORDS} file = (W "=" N)*;"#);
    assert!(shown(&grammar, "a = 1\nb =\n\n\n").contains(":2:4\n  |\n2 | b =\n  |    ^"));
    assert!(shown(&grammar, "a=1\rb=2\rc==3\r").contains(":3:3\n  |\n3 | c==3\n  |   ^"));
}

#[test]
fn the_last_error_that_is_allowed_is_the_same_as_without_a_limit() {
    let text = "lcoal x = 1\nf(a b)";
    let first =
        ll1_gen!(["parse", "-", "--format=json", "--max-errors=1", "--text", text], LUA).json();
    assert_eq!(errors(&first), &errors(&parse(LUA, text))[..1]);
}

#[test]
fn the_repair_of_an_only_error_gives_a_valid_text() {
    let lua = "local t = { a = 1, [2] = f(-x, 'y') } -- t\nfor k, v in pairs(t) do\n  if not v then\n    print(k .. 1.5)\n  end\nend\n";
    let python = "class A(B):\n    def f(self, x=[1, 2]):\n        if x is not None:\n            return {'a': x[0]}\n        print(\"b\",\n              3)\n";
    let json = "{\n  \"a\": [1.5, true, null],\n  \"b\": {\n    \"c\": \"d\\n\"\n  }\n}";
    let mut random = seeded(70);
    for (grammar, whole) in [(LUA, lua), (PYTHON, python), (JSON, json), (SHELL, SCRIPT)] {
        let texts = Vec::from_iter((0..400).map(|_| damaged(whole, &mut random)));
        let results = interpreted::results(command_path!(), grammar, &texts);
        let only = |(text, result): (&String, &Value)| match errors(result) {
            [error] => Some((text.clone(), repaired(text, error)?)),
            _ => None,
        };
        let (broken, mended): (Vec<_>, Vec<_>) =
            texts.iter().zip(&results).filter_map(only).unzip();
        assert!(mended.len() > 50, "{}", mended.len());
        for (at, result) in
            interpreted::results(command_path!(), grammar, &mended).iter().enumerate()
        {
            assert!(
                errors(result).is_empty(),
                "{}\n{}\n{}",
                broken[at],
                mended[at],
                result["errors"]
            );
        }
    }
}

#[test]
fn a_repair_does_not_join_two_statements_with_an_operator() {
    let rules =
        r#"file = (e END)*; e = atom ++ "+"; atom = W ("(" e ** "," ")")? | "[" e ** ","? "]";"#;
    let semicolons = format!(r#"{WORDS} %token END = ";"; {rules}"#);
    assert_eq!(mended(&semicolons, "f(\n  [a\nb;\nc;\nd;"), "f(\n  [a]);\nb;\nc;\nd;");
    let blocks = r#"%skip S = / +/; %skip NL = /\n/; %token W = /[a-z]+/;
        file = (s NL)*; s = W ("=" s)? | "do" NL (s NL)* "end" ("=" s)?;"#;
    assert_eq!(mended(blocks, "do\n  do\n    b\n  c\nend\n"), "do\n  do\n    b\n  end\n  c\nend\n");
    let breaks = format!(r"%skip S = / +/; %skip END = /\r?\n/; %token W = /[a-z]+/; {rules}");
    assert_eq!(mended(&breaks, "f(\r\n  a)\r\ng(h(a\r\nb\r\n"), "f(\r\n  a)\r\ng(h(a))\r\nb\r\n");
}

#[test]
fn a_name_is_a_misspelt_closer_only_where_a_closer_would_stand() {
    let grammar =
        r#"%skip S = /\s+/; %token W = /[a-z]+/; file = s*; s = W | ("def" | "while") W s* "end";"#;
    assert_eq!(
        mended(grammar, "def f\n  while a\n    send\nend\n"),
        "def f\n  while a\n    send\n  end\nend\n"
    );
    let text = format!("def f\n  while a\n    b\n  edn\n{}end\n", "  c\n".repeat(100));
    assert_eq!(mended(grammar, &text), text.replace("edn", "end"));
}

#[test]
fn a_missing_indented_block_is_one_error() {
    let grammar = r#"%layout NEWLINE INDENT DEDENT; %skip S = / +/; %token W = /[a-z]+/;
        file = s*; s = "while" W ":" NEWLINE INDENT s+ DEDENT | W NEWLINE;"#;
    assert_eq!(lines_of_errors(grammar, "while a:\nb\nc\nd\ne\nf\n"), [2]);
}

#[test]
fn a_string_in_a_mode_is_closed_with_its_mode() {
    let grammar = r#"%token TEXT = /[^{]+/; %token OPEN = "{{" push code;
        %mode code { %skip S = /\s+/; %token W = /[a-z]+/; %token STRING = /"[^"\n]*"/; %token CLOSE = "}}" pop; }
        page = (TEXT | OPEN (W | STRING) CLOSE)*;"#;
    assert_eq!(lines_of_errors(grammar, "<a>{{ \"x }}</a>\n{{ y }}\n{{ y y }}\n"), [1, 3]);
}

#[test]
fn no_repair_throws_away_what_an_opener_swallowed() {
    let grammar = format!(r#"{WORDS} %skip C = "/*" until "*/"; s = "{{" (W "=" N)* "}}";"#);
    let result = parse(&grammar, "{\n  /* one two\n  = = x\n}");
    assert_eq!((errors(&result).len(), &errors(&result)[0]["repair"]), (1, &Value::Null));
}
