//! Scouts, rewriting across rules and the rarer operators, compiled and interpreted.

use ll1_runtime::ErrorKind;
use ll1_tests::checked::{self, words};
use ll1_tests::compiled::{Parsers, Workshop, bracketed};
use ll1_tests::{command_path, damaged, ll1_gen, seeded};
use serde_json::json;

const WORDS: &str = "%skip SPACE = / +/; %token W = /[a-z]+/;";

/// Grammars, each with inputs and their tree, or else their first error.
const CASES: &[(&str, &[(&str, &str)])] = &[
    (
        r#"%rewrite; s = "{" (set | get)* "}"; set = path "=" W; get = path "!"; path = W ++ ".";"#,
        &[("{ a.b = c d! }", "(s { (set (path a . b) = c) (get (path d) !) })")],
    ),
    (
        r#"%rewrite; s = "let" one | "let" other; one = head "1"; other = _any; _any = head "2" #two | "3"; head = W+;"#,
        &[
            ("let a b 2", "(s let (other (two (head a b) 2)))"),
            ("let a", "expected W, `1` or `2`, found end of input"),
        ],
    ),
    // One cycle of left recursion inside another.
    (
        r#"%rewrite; %lookahead 2; a = b "!" | W; b = b "?" | c; c = a "." | "1";"#,
        &[("x.?!.!", "(a (b (c (a (b (b (c (a x) .)) ?) !) .)) !)"), ("1!", "(a (b (c 1)) !)")],
    ),
    (
        r#"%rewrite; %left "+"; %left "*"; e = sum | product | W; sum = e "+" e; product = e "*" e;"#,
        &[("a * b + c", "(e (sum (e (product (e a) * (e b))) + (e c)))")],
    ),
    (
        r#"%lookahead *; s = e; e = "(" W ** "," ")" "->" e #arrow | "(" e ++ "," ")" #group | W;"#,
        &[
            (
                "((a, b) -> c, (d))",
                "(s (group ( (arrow ( a , b ) -> (e c)) , (group ( (e d) )) )))",
            ),
            ("(a, b, c, d, e", "expected `,` or `)`, found end of input"),
            ("(a, b, c, d) e", "expected `->` or end of input, found `e`"),
        ],
    ),
    (
        r#"%lookahead *; %left "-"; %left "*"; e = e sign e | W; sign = "-" | "*";"#,
        &[("a * b - c", "(e (e (e a) (sign *) (e b)) (sign -) (e c))")],
    ),
    (r#"%lookahead *; %left W; e = e e | W;"#, &[("a b c", "(e (e (e a) (e b)) (e c))")]),
    // The first alternative wins before any choice inside it is made.
    (
        r#"%rewrite; %lookahead *; s = t "b" "c" #long | t "c" #short; t = "a" "b" | "a";"#,
        &[("a b c", "(long (t a) b c)"), ("a c", "(short (t a) c)")],
    ),
    (
        r#"%lookahead *; s = x? y; x = "1"* | "1" "2"; y = "1"* "2"?;"#,
        &[("1 1 2", "(s (x 1 1) (y 2))"), ("", "(s (x) (y))")],
    ),
    (
        r#"%lookahead *; %contextual; s = "let" W* "=" #define | W+ "!" #apply;"#,
        &[
            ("let a b c d let =", "(define let a b c d let =)"),
            ("let a b c d let !", "(apply let a b c d let !)"),
        ],
    ),
    (
        r#"%lookahead *; %contextual ">>"; s = type W ";" #declare | W ++ ("<" | ">>") ";" #compare;
           type = W ("<" type ">")?;"#,
        &[
            ("a<b<c>> d;", "(compare a < b < c >> d ;)"),
            ("a<b<c> > d;", "(declare (type a < (type b < (type c) >) >) d ;)"),
        ],
    ),
    (
        r#"%lookahead *; %soft "on"; s = "on" W* "." #event | W+ "!" #plain;"#,
        &[("on a b c d on !", "(plain on a b c d on !)"), ("on on .", "(event on on .)")],
    ),
    (
        r#"%lookahead *; %nonassoc "<"; s = e "<" W "!" | e; e = e "<" e | "(" s ")" | W;"#,
        &[
            ("a < (b) < c !", "(s (e (e a) < (e ( (s (e b)) ))) < c !)"),
            ("a < b < c", "expected `!`, found end of input"),
        ],
    ),
    (
        r#"%greedy "!" in inner; s = inner "!"? W; inner = "(" "!"?;"#,
        &[("( ! a", "(s (inner ( !) a)")],
    ),
    (
        r#"%left ","; %right #cast; %left "+"; %postfix "("; %prefix #negate;
           e = e "," e #pair | e "as" e #cast | e "+" e #sum | "+" e #negate | e "(" e ** "," ")" #call | W;"#,
        &[
            ("f(a as b, c), d", "(pair (call (e f) ( (cast (e a) as (e b)) , (e c) )) , (e d))"),
            ("+f()", "(call (negate + (e f)) ( ))"),
        ],
    ),
    (
        r#"%prefix "return"; %nonassoc ".."; %left "+"; %greedy "..";
           e = e? ".." e? #range | e "+" e #sum | "return" e? #return | W;"#,
        &[
            ("return ..a + b", "(return return (range .. (sum (e a) + (e b))))"),
            ("a + b..", "(range (sum (e a) + (e b)) ..)"),
            ("..", "(range ..)"),
            ("a..b..c", "expected `+` or end of input, found `..`"),
        ],
    ),
    (
        r#"%lookahead *; %nonassoc ".."; e = e? ".." e? | W;"#,
        &[("..a", "(e .. (e a))"), ("a..b..c", "expected end of input, found `..`")],
    ),
    (
        r#"%lookahead *; %left "|"; %left #like; %left "+";
           e = e "|" e #or | e "!"? "~" e ("^" e)? #like | e "+" e #sum | W;"#,
        &[
            ("a ~ b + c | d", "(or (like (e a) ~ (sum (e b) + (e c))) | (e d))"),
            ("a | b !~ c ^ d + f", "(or (e a) | (like (e b) ! ~ (e c) ^ (sum (e d) + (e f))))"),
            ("a ~ b | c ~ d ^ f", "(or (like (e a) ~ (e b)) | (like (e c) ~ (e d) ^ (e f)))"),
            ("a ~ b ~ c ^ d", "(like (like (e a) ~ (e b)) ~ (e c) ^ (e d))"),
        ],
    ),
];

#[test]
fn each_feature_gives_its_tree_and_recovers_alike_compiled_and_interpreted() {
    let grammars: Vec<String> = CASES.iter().map(|case| format!("{WORDS}\n{}", case.0)).collect();
    let (parsers, mut random) = (Parsers::new(&grammars), seeded(140));
    for (index, (grammar, cases)) in CASES.iter().enumerate() {
        let mut inputs: Vec<String> = cases.iter().map(|case| case.0.to_owned()).collect();
        inputs.extend((0..100).map(|round| damaged(cases[round % cases.len()].0, &mut random)));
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
fn one_mistake_gives_one_error_whichever_reading_the_rest_has() {
    let grammar = format!("{WORDS} {}", CASES[4].0);
    for (text, kind) in [("(a, b c) -> d", "arrow"), ("(a, b c)", "group")] {
        let result = ll1_gen!(["parse", "-", "--format", "json", "--text", text], &grammar).json();
        assert_eq!(result["errors"].as_array().map(Vec::len), Some(1), "{result}");
        assert_eq!(result["tree"]["children"][0]["rule"], kind);
    }
}

#[test]
fn unfolded_rules_give_their_values_and_spans() {
    let grammar = format!(
        r#"{WORDS} %rewrite; %nonassoc ".."; %greedy ".."; %param log: &mut Vec<usize>;
        s: String = set | t:@get ";" => {{ format!("{{}}@{{}}", t.0, t.1.end) }} | "[" range "]";
        set: String = p:path "=" v:path => {{ format!("set({{p}},{{v}})") }};
        get: String = p:path => |span| {{ log.push(span.end); p }};
        path: String = w:W => {{ w.to_owned() }} | member | list;
        member: String = p:@path "." w:W =>? {{ if w == "no" {{ Err("no") }} else {{ Ok(format!("{{}}/{{}}/{{w}}", p.0, p.1.end)) }} }};
        list: String = l:list "," => {{ l + "," }} | p:path "!" => {{ p + "!" }};
        range: String = a:range? ".." b:range? => {{ format!("{{a:?}}-{{b:?}}") }} | w:W => {{ w.to_owned() }};"#
    );
    let main = r#"fn main() {
        let mut log = Vec::new();
        for text in ["a.b = c", "a!,,.c ;", "[a..]", "[..b]", "x.y.no;"] {
            println!("{}", g::parse(text, &mut log).unwrap_or_else(|errors| errors[0].to_string()));
        }
        print!("{log:?}");
    }"#;
    let printed = Workshop::default().run(&grammar, main);
    let lines =
        ["set(a/1/b,c)", "a!,,/4/c@6", "Some(\"a\")-None", "None-Some(\"b\")", "1:1: no", "[6]"];
    assert_eq!(Vec::from_iter(printed.lines()), lines);
}

#[test]
fn deep_choices_take_no_stack_and_endless_ambiguity_gets_an_error() {
    let grammar = r#"%rewrite; %lookahead *; %start nest top;
        nest = "(" nest ")" "a" | "(" nest ")" "b" | "x";
        top = heap "!" | heap "?"; heap = "x" heap heap "y"? | "x" heap | "x";"#;
    let main = r#"fn main() {
        let deep = "(".repeat(20_000) + "x" + &")b".repeat(20_000);
        let options = g::Options::new().max_depth(30_000);
        let few = g::validate_top(&("x".repeat(12) + "?"));
        let many = g::validate_top(&("x".repeat(2000) + "?")).unwrap_err();
        print!("{:?} {few:?} {:?}", g::validate_with(&deep, options), many[0].kind());
    }"#;
    let expected = format!("Ok(()) Ok(()) {:?}", ErrorKind::TooAmbiguous);
    assert_eq!(Workshop::default().run(grammar, main), expected);
}

#[test]
fn a_scout_that_is_not_needed_changes_no_code() {
    let calc = include_str!("../../examples/calc/src/calc.g");
    let dangling = r#"%greedy "else"; s = "if" s ("else" s)? | "x";"#;
    for grammar in [
        include_str!("../../examples/json/src/json.g"),
        include_str!("../../examples/lua/lua.g"),
        calc,
        dangling,
    ] {
        let unbounded = match grammar.contains("%lookahead 2;") {
            true => grammar.replace("%lookahead 2;", "%lookahead *;"),
            false => format!("{grammar}\n%lookahead *;"),
        };
        assert!(
            ll1_gen::generate(&unbounded).unwrap() == ll1_gen::generate(grammar).unwrap(),
            "{grammar}"
        );
    }
}

#[test]
fn check_counts_decisions_and_shows_the_chosen_tree() {
    let grammar = r#"%lookahead *; s = "i" s ("e" s)? | "a"* "b" | "a"* "c" | "x" "y" | "x" "z";"#;
    let answer = ll1_gen!(["check", "-", "--format", "json"], grammar).json();
    assert_eq!(answer["decisions"], json!({ "one_token": 3, "few_tokens": 0, "scout": 1 }));
    let [note] = &answer["diagnostics"].as_array().unwrap()[..] else { panic!("{answer}") };
    assert_eq!(note["code"], "N003");
    assert!(words(&note["notes"])[0].starts_with("chosen: (s i (s i (s b) e (s b)))"), "{note}");
    assert_eq!(ll1_gen!(["-"], grammar).stderr, "");
}

#[test]
fn a_scout_between_brackets_keeps_no_rule_from_sharing_its_start() {
    let grammar = r#"%rewrite; %lookahead *; e = group | tuple | "n" | list; list = "[" (e "x" | t "y") "]";
        group = "(" e ")"; tuple = "(" e "," ")"; t = "n" | "(" t ")";"#;
    let answer = ll1_gen!(["check", "-", "--format", "json"], grammar).json();
    assert_eq!(answer["decisions"]["scout"], 1);
}

#[test]
fn a_keyword_that_goes_on_as_the_name_does_needs_no_scout() {
    let grammar = format!(r#"{WORDS} %lookahead *; %soft "on"; s = "on" "!" (~"!")*;"#);
    let answer = ll1_gen!(["check", "-", "--format", "json"], &grammar).json();
    assert_eq!(answer["decisions"], json!({ "one_token": 2, "few_tokens": 0, "scout": 0 }));
    let tree = ll1_gen!(["parse", "-", "--text", "on ! on a"], &grammar).stdout;
    assert!(tree.contains("\"on\" 5..7") && tree.contains("W \"a\""), "{tree}");
}

#[test]
fn a_scout_is_offered_only_where_no_cheaper_line_works() {
    for (rules, is_offered) in [
        (r#"s = "(" s* ")" "a" | "(" t* ")" "b"; t = "(" t* ")" "b";"#, true),
        (r#"s = W "a" | W "b";"#, false),
        (r#"s = "i" s ("e" s)? | W;"#, false),
    ] {
        let found = checked::diagnostics(command_path!(), &format!("{WORDS} {rules}"));
        assert_eq!(json!(found).to_string().contains("`%lookahead *;`"), is_offered, "{rules}");
    }
}

#[test]
fn a_grammar_with_many_rules_and_conflicts_still_loses_its_left_recursion() {
    let rule = |at| format!(r#"r{at} = "k{at}" ("a"* "b" | "a"* "c") | r{};"#, at + 1);
    let rules = String::from_iter((0..320).map(rule));
    let grammar = format!(r#"%rewrite; %lookahead *; s = t | r0; t = s "!"; {rules} r320 = "z";"#);
    let tree = ll1_gen!(["parse", "-", "--text", "k0aac!", "--format", "json"], grammar).json();
    assert_eq!(bracketed(&tree["tree"]), "(s (t (s (r0 k0 a a c)) !))");
}

#[test]
fn plain_bnf_takes_the_line_too() {
    let grammar = "%lookahead *\nS -> a S a | b S b | ε";
    for (text, status) in [("a b b a", 0), ("a b a b", 1)] {
        assert_eq!(ll1_gen!(["parse", "-", "--text", text], grammar).status, Some(status));
    }
}

#[test]
fn calls_and_variables_of_one_cycle_are_told_apart_by_one_token() {
    let grammar = r#"%rewrite;
        statement = var ++ "," "=" "x" | call;
        prefix = var | call | "<" prefix ">";
        var = "x" | prefix "." "x";
        call = prefix "!";"#;
    // With no `<`, the language is regular.
    let oracle = regex::Regex::new(r"^(x((\.x|!)*\.x)?(,x((\.x|!)*\.x)?)*=x|x(\.x|!)*!)$").unwrap();
    let (mut texts, mut longest) = (Vec::new(), vec![String::from("x")]);
    for _ in 0..4 {
        longest = longest
            .iter()
            .flat_map(|it| [".x", "!", ",x", "=x"].map(|end| format!("{it}{end}")))
            .collect();
        texts.extend(longest.clone());
    }
    texts.push("<x>!.x=x".into());
    let mut results =
        ll1_tests::compiled::Parsers::new(&[grammar]).run(ll1_tests::command_path!(), 0, &texts);
    let tree = ll1_tests::compiled::bracketed(&results.pop().unwrap().1["tree"]);
    assert_eq!(tree, "(statement (var (prefix (call (prefix < (prefix (var x)) >) !)) . x) = x)");
    for (text, (result, _)) in texts.iter().zip(results) {
        assert_eq!(result["errors"][0].is_null(), oracle.is_match(text), "{text}");
    }
}
