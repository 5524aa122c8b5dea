//! One small grammar for each way in which the rules and the lexer work together.

use ll1_gen::Generator;
use ll1_tests::checked;
use ll1_tests::compiled::{Parsers, Workshop, bracketed};
use ll1_tests::{command_path, damaged, ll1_gen, seeded};

const WORDS: &str = "%skip SPACE = / +/; %token NAME = /[a-z]+/;";

/// Grammars, each with inputs and their tree, or else their first error.
const CASES: &[(&str, &[(&str, &str)])] = &[
    // Whether `]]` is allowed after a list depends on who called it.
    (
        r#"%contextual "]]"; s = "[[" list "]]" | list "!"; list = "<" item; item = NAME ("[" item "]")?;"#,
        &[
            ("< a[b[c]] !", "(s (list < (item a [ (item b [ (item c) ]) ])) !)"),
            ("[[ < a[b]]]", "(s [[ (list < (item a [ (item b) ])) ]])"),
            ("[[ < a]]", "(s [[ (list < (item a)) ]])"),
            ("< a]]", "expected `!` or `[`, found `]]`"),
        ],
    ),
    (
        r#"%contextual PATH; %token PATH = /\/[a-z\/]+/; %left "/";
           s = e; e = e "/" e | NAME | PATH;"#,
        &[
            ("a/b/c", "(s (e (e (e a) / (e b)) / (e c)))"),
            ("/a/b / /c", "(s (e (e /a/b) / (e /c)))"),
        ],
    ),
    (
        r#"%contextual; s = "copy" NAME "to" NAME;"#,
        &[
            ("copy to to copy", "(s copy to to copy)"),
            ("copya to b", "expected `copy`, found `copya`"),
            ("copy a tob", "expected `to`, found `tob`"),
        ],
    ),
    // Among allowed tokens the literal wins, unless lookahead shows that it cannot be meant.
    (
        r#"%contextual; %lookahead 2; s = "let" NAME #declare | NAME "=" NAME #assign;"#,
        &[("let let", "(declare let let)"), ("let = let", "(assign let = let)")],
    ),
    (
        r#"%contextual; %skip NOTE = /;[^\n]*/; %token REST = /[^ \n][^\n]*/;
           s = (NAME ":" REST "\n" | "\n")*;"#,
        &[("a: b: c\n;d\ne: ;f\n", "(s a : b: c \n \n e : ;f \n)")],
    ),
    // A skipped token that a rule names.
    (
        r#"%skip BREAK = "\n"; s = item ++ BREAK; item = NAME | "(" NAME* ")";"#,
        &[
            ("a\n\n(b\nc)\nd", "(s (item a) \n (item ( b c )) \n (item d))"),
            ("a b", "expected `\\n` or end of input, found `b`"),
        ],
    ),
    (
        r#"%skip DOC = /##[^\n]*\n/; s = (DOC* "fn" NAME "(" NAME* ")")*;"#,
        &[("##a\nfn f(##b\nx)", "(s ##a\n fn f ( x ))")],
    ),
    (
        r##"%skip BREAK = "\n"; s = "#" rest | "a" "b" "c" BREAK; rest = "w" BREAK | ;"##,
        &[
            ("\n", "expected `#` or `a`, found end of input"),
            (" ", "expected `#` or `a`, found end of input"),
        ],
    ),
    (
        r##"%contextual; %lookahead 2; %skip NOTE = /#a*/; %token TAG = "=" until ">"; %token SIGNS = /[>=]+/;
           s = "#" "x" | NOTE "y" | TAG "x" | SIGNS "y";"##,
        &[("#y", "(s # y)"), ("#x", "(s # x)"), ("=>x", "(s => x)"), ("=>y", "(s => y)")],
    ),
    // Guards, on skipped tokens and on others.
    (
        r#"%skip BREAK = "\n"; %greedy "("; s = step*; step = NAME (!BREAK "(" ")")? | "(" ")";"#,
        &[("f ()", "(s (step f ( )))"), ("f\n()", "(s (step f) (step ( )))")],
    ),
    (
        r#"%skip BREAK = "\n"; s = (NAME (";" | &(BREAK | $)))*;"#,
        &[("a\nb; c", "(s a b ; c)"), ("a b", "expected `;`, end of input or `\\n`, found `b`")],
    ),
    (
        r#"s = NAME (!SPACE "[" NAME "]" | &SPACE "[" "]")?;"#,
        &[("a[b]", "(s a [ b ])"), ("a []", "(s a [ ])"), ("a[]", "expected NAME, found `]`")],
    ),
    (
        r#"s = word ("!" | "?")?; word = NAME !(SPACE | "!") | "1";"#,
        &[
            ("a?", "(s (word a) ?)"),
            ("a ", "unexpected end of input after SPACE"),
            ("a!", "expected `?` or end of input, found `!`"),
        ],
    ),
    (
        r#"s = block | !"{" value; block = "{" "}"; value = "{" NAME "}" | "(" value ")" | NAME;"#,
        &[
            ("{}", "(s (block { }))"),
            ("({a})", "(s (value ( (value { a }) )))"),
            ("{a}", "expected `}`, found `a`"),
        ],
    ),
    (
        r#"s = "if" NAME s ("else" s | !"else") | NAME;"#,
        &[("if a if b c else d", "(s if a (s if b (s c) else (s d)))")],
    ),
    (
        r#"s = "{" step* "}"; step = NAME (";" | &"}");"#,
        &[("{a; b}", "(s { (step a ;) (step b) })"), ("{a b}", "expected `}` or `;`, found `b`")],
    ),
    (
        r#"s = row+; row = NAME+ (";" | $);"#,
        &[("a b; c", "(s (row a b ;) (row c))"), ("a;", "(s (row a ;))")],
    ),
    (
        r#"s = "@" tree | NAME "=" "1"; tree = "[" (tree | ~("[" | "]"))* "]";"#,
        &[("@[a = [1 @]]", "(s @ (tree [ a = (tree [ 1 @ ]) ]))")],
    ),
    // Patterns.
    (
        r#"%fragment RUN = /[0-9]|_/; %fragment PAIR = /{RUN}{2}/; %token TIME = /{PAIR}:{PAIR}/;
           s = TIME;"#,
        &[("1_:23", "(s 1_:23)")],
    ),
    (
        r#"%token INT = /[0-9]+/; %token REAL = /[0-9]+\.(?![.a-z])/; %token KEY = /[a-z]+(?= *:)/;
           %contextual; s = (REAL | INT ("." NAME | ".." INT)? | "{" KEY ":")*;"#,
        &[("1. 2..3 4.a {b :", "(s 1. 2 .. 3 4 . a { b :)")],
    ),
    (
        r#"%token TEXT = /'''(?s:.)*?'''/; %token RAW = "<raw>" until /<\/ *raw>/; s = (TEXT | RAW)*;"#,
        &[("'''a'b''' <raw> </ra </ raw>'''c'''", "(s '''a'b''' <raw> </ra </ raw> '''c''')")],
    ),
    (
        r#"%token BLOCK = /<[a-z]+>/ nested /<\/[a-z]*>/; s = BLOCK*;"#,
        &[("<a> <b> </> </a> <c></>", "(s <a> <b> </> </a> <c></>)")],
    ),
    // Layout.
    (
        r#"%layout END IN OUT; %skip NOTE = /#[^\n]*/;
           s = item*; item = NAME ("[" NAME* "]")? END (IN item+ OUT)?;"#,
        &[
            ("a\n b\n\n  # c\n  d\ne", "(s (item a \n  (item b \n  (item d \n) ) ) (item e ))"),
            ("a [b\n  c\n]\n", "(s (item a [ b c ] \n))"),
            ("a\r\n\tb\r\n", "(s (item a \r\n  (item b \r\n) ))"),
            ("", "(s)"),
            (" a", "expected NAME or end of input, found an indented line"),
        ],
    ),
    // Modes.
    (
        r#"%token QUOTE = "\"" push text; %token CLOSE = "}" pop;
           %mode text { %token TEXT = /[^"{]+/; %token HOLE = "{" push main; %token END = "\"" pop; }
           s = NAME | "\"" (TEXT | "{" s "}")* "\"";"#,
        &[(r#""a {"b"} c""#, r#"(s " a  { (s " b ") }  c ")"#)],
    ),
    (
        r#"%token RULE = "--" goto body;
           %mode body { %share SPACE NAME; %token NUMBER = /[0-9]+/; }
           s = (NAME ":")* "--" (NAME "=" NUMBER | ":")*;"#,
        &[("a : -- b = 1 :", "(s a : -- b = 1 :)"), ("a = --", "expected `:`, found `=`")],
    ),
];

#[test]
fn each_feature_gives_its_tree_and_recovers_alike_compiled_and_interpreted() {
    let grammars: Vec<String> = CASES.iter().map(|case| format!("{WORDS}\n{}", case.0)).collect();
    let parsers = Parsers::new(&grammars);
    let mut random = seeded(110);
    for (index, (grammar, cases)) in CASES.iter().enumerate() {
        let mut inputs: Vec<String> = cases.iter().map(|case| case.0.to_owned()).collect();
        inputs.extend((0..150).map(|round| damaged(cases[round % cases.len()].0, &mut random)));
        for ((_, result), (input, expected)) in
            parsers.run(command_path!(), index, &inputs).iter().zip(*cases)
        {
            let error = result["errors"][0]["message"].as_str().map(str::to_owned);
            let found = error.unwrap_or_else(|| bracketed(&result["tree"]));
            assert_eq!(found, *expected, "{grammar}\n{input}");
        }
    }
}

#[test]
fn samples_are_inputs_that_the_grammar_accepts() {
    let folder = tempfile::tempdir().unwrap();
    for (rules, _) in CASES {
        let grammar = format!("{WORDS}\n{rules}");
        let samples = ll1_gen!(["sample", "-", "-n", "20", "--format", "json"], &grammar);
        assert_eq!(samples.stdout.lines().count(), 20, "{grammar}\n{}", samples.stderr);
        let mut arguments = ["parse", "-", "--quiet"].map(String::from).to_vec();
        for (index, line) in samples.stdout.lines().enumerate() {
            let path = folder.path().join(index.to_string());
            std::fs::write(&path, serde_json::from_str::<String>(line).unwrap()).unwrap();
            arguments.push(path.display().to_string());
        }
        let parsed = ll1_gen!(Vec::from_iter(arguments.iter().map(String::as_str)), &grammar);
        assert_eq!(parsed.status, Some(0), "{grammar}\n{}", parsed.stderr);
    }
}

#[test]
fn modules_are_pedantic_and_need_no_std() {
    let workshop = Workshop::default();
    let mut root = String::from("#![no_std]\n#![warn(clippy::pedantic)]\n");
    for (index, (rules, _)) in CASES.iter().enumerate() {
        let module = ll1_gen::generate(&format!("{WORDS}\n{rules}")).unwrap();
        workshop.write(&format!("g{index}.rs"), &module);
        root += &format!("mod g{index};\n");
    }
    workshop.write("lib.rs", &root);
    workshop.compile("lib.rs", &["--edition=2021", "--crate-type=lib", "--emit=metadata"]);
}

#[test]
fn values_come_from_steered_tokens_in_a_standalone_module() {
    let grammar = r#"%contextual; %layout END IN OUT; %skip SPACE = / +/;
        %token KEY = /[a-z]+/; %token VALUE = /[^ \n][^\n]*/;
        file: Vec<String> = entry* $;
        entry: String
            = key:KEY value:value => { format!("{key}{value}") }
            | "-" !SPACE any:~(END | IN | OUT | VALUE) END => { any.to_owned() };
        value: String
            = "=" text:VALUE END => { format!("<{text}>") }
            | ":" END IN inner:entry+ OUT => { format!("{inner:?}") };"#;
    let workshop = Workshop::default();
    workshop.write("g.rs", &Generator::new().standalone(true).generate(grammar).unwrap());
    let main = r#"mod g;
        fn main() {
            println!("{:?}", g::parse("a = b = c\nd:\n  -:\n  e = f:").unwrap().join(" "));
            println!("{}", g::validate("- a").unwrap_err()[0]);
            println!("{:?}", Vec::from_iter(g::tokenize("a=a").map(|token| token.0)));
        }"#;
    workshop.write("main.rs", main);
    workshop.compile("main.rs", &["--edition=2021"]);
    let output = ll1_tests::command::run(workshop.path().join("main").to_str().unwrap(), &[], b"");
    let lines = Vec::from_iter(output.stdout.lines());
    assert_eq!(lines[0], r#""a<b = c> d[\":\", \"e<f:>\"]""#);
    assert_eq!(lines[1], "1:3: unexpected `a` after SPACE");
    assert_eq!(lines[2], "[Key, Eq, Value, End]");
}

#[test]
fn views_have_named_skips_and_leave_guards_out() {
    let grammar = format!(
        r#"{WORDS} %skip DOC = /#[^\n]*\n/; %contextual;
           item = docs:DOC* "fn" name:NAME (!SPACE "(" inner:~")"* ")")? $;"#
    );
    let main = r##"fn main() {
        let tree = g::parse("#a\n#b\nfn #c\n fn(fn x ()");
        let item = g::ast::Item::cast(tree.root()).unwrap();
        let inner = Vec::from_iter(item.inner().map(|token| token.text()));
        print!("{} {} {inner:?}", item.docs().count(), item.name().text());
    }"##;
    assert_eq!(Workshop::default().run(&grammar, main), r#"2 fn ["fn", "x", "("]"#);
}

#[test]
fn each_refusal_says_what_is_wrong() {
    for (rules, code, phrase) in [
        (r"%fragment A = /a{B}/; %fragment B = /{A}?/; %token T = /{A}/; s = T;", "E201", "`B`"),
        (r"%fragment DIGIT = /\d/; %token T = /{DIGITS}/; s = T;", "E101", "DIGITS"),
        (r"%token T = /a(?=b(?!c))/; s = T;", "E201", "inside"),
        (r"%token T = /(?<=a)b/; s = T;", "E201", "before it"),
        (r#"%token T = "<" until /x*/; s = T;"#, "E202", "closer"),
        (r#"s = &"a" "b" | "a";"#, "E309", "never hold"),
        (r#"s = inner "a"; inner = "b" !"a";"#, "E309", "never hold"),
        (r#"s = "a" $ "b";"#, "E309", "never hold"),
        (r#"s = !t "a"; t = "b";"#, "E103", "takes a token"),
        (r#"s = ~NAME;"#, "E103", "leaves no token"),
        (r#"%extern X; %contextual; s = X;"#, "E103", "%extern"),
        (r#"%mode m { %share s; } %token T = "t" push m; s = T;"#, "E103", "rule"),
        (r#"s = "a" (&"b" | &("b" | $)) "b"?;"#, "E303", "join them"),
    ] {
        let found = checked::diagnostics(command_path!(), &format!("{WORDS}\n{rules}"));
        let error = found.iter().find(|it| it["severity"] == "error");
        let is_told =
            |it: &serde_json::Value| it["code"] == code && it.to_string().contains(phrase);
        assert!(error.is_some_and(is_told), "{rules}\n{found:#?}");
    }
}

#[test]
fn a_hidden_token_is_offered_the_line_that_frees_it() {
    for (rules, line, input) in [
        (r#"s = t ("!" ">>" t)?; t = NAME ("<" t ">")?;"#, r#"%contextual ">>";"#, "a<b<c>>"),
        (r#"%token ALL = /[^\n]+/; s = "(" NAME ")" ALL;"#, "%contextual ALL;", "(a)b c"),
        (r#"%token HEX = /[a-f]+/; s = NAME "=" HEX;"#, "%contextual NAME;", "a=b"),
        (r#"s = "from" NAME;"#, r#"%contextual "from";"#, "from from"),
    ] {
        let grammar = format!("{WORDS}\n{rules}");
        let refused = ll1_gen!(["parse", "-", "--text", input], &grammar);
        assert_eq!(refused.status, Some(1), "{rules}");
        assert!(refused.stderr.contains(line), "{rules}\n{}", refused.stderr);
        let mended = ll1_gen!(["parse", "-", "--text", input], &format!("{line} {grammar}"));
        assert_eq!((mended.status, mended.stderr.as_str()), (Some(0), ""), "{rules}");
    }
}
