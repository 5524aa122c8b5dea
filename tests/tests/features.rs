//! One small grammar for each feature, compiled and interpreted.

use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::{command_path, ll1_gen};

const WORDS: &str = "%skip SPACE = / +/; %token NAME = /[a-z]+/;";

/// Grammars, each with inputs and their tree, or else their first error.
const CASES: &[(&str, &[(&str, &str)])] = &[
    (
        r#"s = "a" "b"? "c";"#,
        &[
            ("a", "expected `b` or `c`, found end of input"),
            ("a c c", "expected end of input, found `c`"),
        ],
    ),
    (
        r#"%greedy "else"; s = "if" s ("else" s)? | NAME;"#,
        &[("if if a else b", "(s if (s if (s a) else (s b)))")],
    ),
    (
        r#"%rewrite; s = (a ",")* "*" NAME | a ("," a)* ","?; a = NAME;"#,
        &[
            ("x , y , * z", "(s (a x) , (a y) , * z)"),
            ("x , y ,", "(s (a x) , (a y) ,)"),
            ("x * z", "expected `,` or end of input, found `*`"),
        ],
    ),
    (r#"%rewrite; s = (s "+")? NAME;"#, &[("a + b + c", "(s (s (s a) + b) + c)")]),
    (
        r#"%rewrite; %left "+"; %prefix "(";
           e = e "+" e #add | "(" "int" ")" e #cast | "(" e ")" #group | NAME;"#,
        &[("(int) a + (b)", "(add (cast ( int ) (e a)) + (group ( (e b) )))")],
    ),
    (
        r#"%left "+"; %left "*"; e = e op e | NAME; op = "+" | "*";"#,
        &[("a + b * c + d", "(e (e (e a) (op +) (e (e b) (op *) (e c))) (op +) (e d))")],
    ),
    (
        r#"%right "->"; %left NAME; e = e "->" e #arrow | e e #apply | NAME;"#,
        &[("f x y -> z", "(arrow (apply (apply (e f) (e x)) (e y)) -> (e z))")],
    ),
    (
        r#"%left "+"; s = _e; _e = _e "+" _e #add | NAME | "(" _e ")";"#,
        &[("a + (b + c) + d", "(s (add (add a + ( (add b + c) )) + d))")],
    ),
    (
        r#"s = pair<NAME, list<"1">>; pair<K, V> = K ":" V; list<T> = "[" T ++ ("," | ";")? "]";"#,
        &[("a : [1, 1;]", "(s (pair a : (list [ 1 , 1 ; ])))")],
    ),
    (
        r#"%soft "type"; s = "type" NAME #alias | NAME "!" #use;"#,
        &[
            ("type type", "(alias type type)"),
            ("type !", "expected NAME, found `!`"),
            ("", "expected NAME or `type`, found end of input"),
        ],
    ),
    (
        r#"%soft "type"; %lookahead 2; s = "type" NAME #alias | NAME "!" #use;"#,
        &[
            ("type type", "(alias type type)"),
            ("type !", "(use type !)"),
            ("type", "expected NAME or `!`, found end of input"),
        ],
    ),
    (
        r#"%soft "from"; s = "1" alias "from" NAME | "2" alias ";"; alias = NAME?;"#,
        &[("1 from from", "(s 1 (alias) from from)"), ("2 from ;", "(s 2 (alias from) ;)")],
    ),
    (
        r#"s = "select"i NAME "größe"i? "averyverylongkeyword"?;"#,
        &[
            (
                "SeLeCt selects GRÖßE averyverylongkeyword",
                "(s SeLeCt selects GRÖßE averyverylongkeyword)",
            ),
            ("select averyverylongkeywort", "(s select averyverylongkeywort)"),
        ],
    ),
    (
        r#"%token QUOTE = "\"" push string; %token OPEN = "{" push main; %token CLOSE = "}" pop;
           %mode string { %token TEXT = /[^"$]+/; %token HOLE = "${" push main; %token END = "\"" pop; }
           %lookahead 2;
           e = NAME ("+" e)? | NAME "!" | QUOTE (TEXT | HOLE e "}")* END | "{" e "}";"#,
        &[
            (
                r#""a ${ b + "c ${{d!}}" } e""#,
                r#"(e " a  ${ (e b + (e " c  ${ (e { (e d !) }) } ")) }  e ")"#,
            ),
            (r#""a ${ b"#, "expected `}`, `+` or `!`, found end of input"),
        ],
    ),
];

#[test]
fn each_feature_gives_its_tree() {
    let grammars: Vec<String> = CASES.iter().map(|case| format!("{WORDS}\n{}", case.0)).collect();
    let parsers = Parsers::new(&grammars);
    for (index, (grammar, cases)) in CASES.iter().enumerate() {
        let inputs: Vec<String> = cases.iter().map(|case| case.0.to_owned()).collect();
        for ((_, result), (input, expected)) in
            parsers.run(command_path!(), index, &inputs).iter().zip(*cases)
        {
            let error = result["errors"][0]["message"].as_str().map(str::to_owned);
            assert_eq!(
                error.unwrap_or_else(|| bracketed(&result["tree"])),
                *expected,
                "{grammar}\n{input}"
            );
        }
    }
}

#[test]
fn each_refusal_has_its_code() {
    let tokens: Vec<String> = (0..100).map(|number| format!("\"t{number}\"")).collect();
    let endless = format!("%lookahead 16; s = t* \"x\" | t* \"y\"; t = {};", tokens.join(" | "));
    for (grammar, code) in [
        (r#"%left "+"; e = e "+" e | e "*" e | "x";"#, "E307"),
        (r#"%left "+" "-"; e = e "+" e | "-" e | "x";"#, "E307"),
        (r#"%left "+"; %prefix "-"; e = e "+" e | negative | "x"; negative = "-" e;"#, "E308"),
        (r#"%rewrite; s: () = x* "b" | y* "c"; x = "a"; y = "a";"#, "E301"),
        (r#"%rewrite; s = "a" #one | "a" #other;"#, "E303"),
        (r#"%rewrite; s = s "a";"#, "E306"),
        (r#"%greedy "b"; s = "a"? "b";"#, "W004"),
        (r#"%left "a"; s = "a";"#, "W004"),
        (&endless, "E301"),
    ] {
        let output = ll1_gen!(["check", "-", "--format", "json"], grammar).json();
        let codes: Vec<_> =
            output["diagnostics"].as_array().unwrap().iter().map(|it| &it["code"]).collect();
        assert!(codes.iter().any(|it| **it == code), "{grammar}\n{output}");
    }
}
