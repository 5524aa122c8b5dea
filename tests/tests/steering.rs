//! One small grammar for each way in which the rules and the lexer work together.

use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::{command_path, ll1_gen, seeded};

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
            ("< a]]", "expected `!` or `[`, found `]`"),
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
    // Guards, on skipped tokens and on others.
    (
        r#"%skip BREAK = "\n"; %greedy "("; s = step*; step = NAME (!BREAK "(" ")")? | "(" ")";"#,
        &[("f ()", "(s (step f ( )))"), ("f\n()", "(s (step f) (step ( )))")],
    ),
    (
        r#"s = NAME (!SPACE "[" NAME "]" | &SPACE "[" "]")?;"#,
        &[("a[b]", "(s a [ b ])"), ("a []", "(s a [ ])"), ("a[]", "expected NAME, found `]`")],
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
        &[("{a; b}", "(s { (step a ;) (step b) })"), ("{a b}", "expected `;` or `}`, found `b`")],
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

/// Copies of `text` with a few characters dropped, doubled or moved.
fn damaged(text: &str, random: &mut fastrand::Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let Some(last) = characters.len().checked_sub(1) else { break };
        let (from, to) = (random.usize(..=last), random.usize(..=last));
        match random.u8(..4) {
            0 => drop(characters.remove(from)),
            1 => characters.insert(to, characters[from]),
            2 => characters.swap(from, to),
            _ => characters.insert(to, ['\n', ' ', 'é', '\t'][from % 4]),
        }
    }
    characters.into_iter().collect()
}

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
