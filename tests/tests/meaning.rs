//! A grammar that `check` accepts in silence means what it says.

use fastrand::Rng;
use ll1_tests::checked::{self, words};
use ll1_tests::ebnf::Ebnf;
use ll1_tests::{command_path, seeded};
use serde_json::Value;

const PRELUDE: &str = r"%skip SPACE = /\s+/; %token W = /[a-z]+/; %token N = /[0-9]+/;";

/// But for unused rules and tokens.
fn warnings(grammar: &str) -> Vec<Value> {
    let mut all = checked::diagnostics(command_path!(), grammar);
    assert!(all.iter().all(|it| it["severity"] != "error"), "{grammar}\n{all:#?}");
    all.retain(|it| it["code"] != "W001" && it["code"] != "W002");
    all
}

fn tree(grammar: &str, input: &str) -> Option<String> {
    checked::trees(command_path!(), grammar, &[input]).remove(0)
}

/// The input that a warning says is lost.
fn lost(warning: &Value) -> Option<String> {
    let notes = words(&warning["notes"]);
    let input = notes.iter().find_map(|note| note.split_once("the parser refuses it: "))?.1;
    Some(input.replace("\\n", "\n").replace('ε', ""))
}

#[track_caller]
fn assert_loses(grammar: &str, code: &str, input: &str) {
    let found = warnings(grammar);
    let [warning] = &found[..] else { panic!("{grammar}\n{found:#?}") };
    assert_eq!((warning["code"].as_str(), lost(warning)), (Some(code), Some(input.into())));
    assert_eq!(tree(grammar, input), None, "{grammar}");
}

#[test]
fn greedy_applies_to_what_rewrite_and_lookahead_leave() {
    let list = r#"%greedy ","; list = "[" "x" ("," "x")* ","? "]";"#;
    for line in ["%rewrite;", "%lookahead 2;"] {
        assert_eq!(tree(&format!("{line} {list}"), "[x,x,]").unwrap(), "(list [ x , x , ])");
    }
    let both = r#"%rewrite; %greedy "," "e"; s = "i" "x" ("," "x")* ","? ":" s ("e" s)? | "y";"#;
    assert_eq!(tree(both, "ix,:ix:yey").unwrap(), "(s i x , : (s i x : (s y) e (s y)))");
    // An automaton for `r` would take the `c`, which `r` as written leaves to `s`.
    let kept = r#"%rewrite; %greedy "a" "c"; s = r "c"?; r = "a"? ("a" "c"?)?;"#;
    assert_eq!(tree(kept, "ac").unwrap(), "(s (r a) c)");
}

#[test]
fn looking_ahead_before_greedy_is_never_too_much_work() {
    let grammar =
        r#"%lookahead 16; %greedy "e"; s = "i" s ("e" s)? | "(" s* ")" | "[" s* "]" | "x";"#;
    assert_eq!(tree(grammar, "iixex").unwrap(), "(s i (s i (s x) e (s x)))");
}

/// An accepted grammar with `%greedy`, as its rules and the line for all its tokens.
fn greedy_grammar(rng: &mut Rng) -> (Ebnf, String) {
    loop {
        let grammar = Ebnf::unchecked(rng);
        let text = format!("{}%greedy \"a\" \"b\" \"c\" \"d\";", grammar.text());
        if !ll1_gen::is_accepted(&grammar.text()) && ll1_gen::is_accepted(&text) {
            return (grammar, text);
        }
    }
}

#[test]
fn more_lines_keep_every_tree_that_greedy_gives_and_a_lost_input_is_lost() {
    let mut rng = seeded(40);
    let (mut gained, mut warned) = (0, 0);
    for _ in 0..30 {
        let (grammar, text) = greedy_grammar(&mut rng);
        let bnf = grammar.bnf();
        let inputs = Vec::from_iter(bnf.language(5).iter().take(150).map(|it| it.join(" ")));
        let before = checked::trees(command_path!(), &text, &inputs);
        for lines in ["", "%rewrite;", "%lookahead 3;"] {
            let text = format!("{text}{lines}");
            for (old, new) in before.iter().zip(checked::trees(command_path!(), &text, &inputs)) {
                assert!(old.is_none() || *old == new, "{text}\n{old:?}\n{new:?}");
                gained += usize::from(*old != new);
            }
            for input in warnings(&text).iter().filter_map(lost) {
                assert!(bnf.accepts(&Vec::from_iter(input.split_whitespace())), "{text}\n{input}");
                assert_eq!(tree(&text, &input), None, "{text}");
                warned += 1;
            }
        }
    }
    assert!(gained > 0 && warned > 0, "{gained} {warned}");
}

#[test]
fn greedy_that_cuts_a_part_off_gets_a_warning() {
    let cases = [
        (r#"%greedy "("; call = target ("(" N ")")?; target = W ("(" W ")")*;"#, "a ( 1 )"),
        (r#"%greedy W; s = W* W;"#, "a"),
        (r#"%greedy "-"; s = t u; t = N ("-" N)*; u = "-" W | "+" W;"#, "1 - a"),
        (
            r#"%left "and"; %nonassoc "between"; %greedy "and";
               e = e "and" e | e "between" e "and" e | W;"#,
            "a between a and a",
        ),
        (
            r#"%lookahead 2; %greedy "("; t = W ("(" W ")")*;
               %start s; s = t ("(" W "," W ")")? ";" | "new" t "(" N ")";"#,
            "a ( a , a ) ;",
        ),
    ];
    for (rules, input) in cases {
        assert_loses(&format!("{PRELUDE}{rules}"), "W005", input);
    }
}

#[test]
fn a_soft_keyword_that_hides_a_name_gets_a_warning() {
    let query = format!(r#"{PRELUDE} %soft "date"; query = "select" (W | "date" N) "from" W;"#);
    assert_loses(&query, "W005", "select date from a");
    assert_eq!(warnings(&format!("{query} %lookahead 2;")), [] as [Value; 0]);
    let call = format!(r#"{PRELUDE} %soft "cast"; e = W ("(" e ")")? | "cast" "(" e ")";"#);
    assert_loses(&call, "W005", "cast");
    let late = format!(r#"{PRELUDE} %soft "on"; %lookahead 2; s = "x" "on" N | "x" W "!";"#);
    assert_loses(&late, "W005", "x on !");
}

#[test]
fn a_token_that_cannot_be_read_gets_a_warning() {
    let entry = r#"%token KEY = /[a-z]+/; %token VALUE = /[^\n]+/; entry = KEY "=" VALUE;"#;
    assert_loses(entry, "W006", "a=1");
    assert_loses(&format!(r"%skip SPACE = /\s+/; {entry}"), "W006", "a = 1");
    assert_loses("%token W = /[a-z]+/; s = W W;", "W006", "aa");
    assert_loses(r##"%skip S = / +|#.*/; s = "#" "x";"##, "W006", "# x");
    assert_loses("%token W = /[a-z]+/; %token B = /on|off/; s = W \".\" | B;", "W003", "on");
}

#[test]
fn a_token_of_another_mode_gets_a_warning() {
    let modes = r#"%token OPEN = "{%" push code; %mode code { %token CLOSE = "%}" pop; }"#;
    assert_eq!(warnings(&format!(r#"{modes} tag = OPEN "if" CLOSE;"#)).len(), 0);
    let text = format!(r#"{modes} %token X = /x/; s = X | OPEN inner CLOSE; inner = X?;"#);
    assert_loses(&text, "W006", "{%x%}");
}

#[test]
fn precedence_that_has_no_effect_gets_a_warning() {
    let lines = format!(r#"{PRELUDE} %left "+"; %left "*";"#);
    for (rules, misgrouped) in [
        (
            r#"%rewrite; %greedy "+" "*"; s = e<W>;
               e<F> = e<F> "+" e<N> | e<F> "*" e<N> | F;"#,
            "a + 1 + 1",
        ),
        (
            r#"%rewrite; s = e | ":" t; e = e ("+" | "*") e | N; t = t "+" W | t "*" W | W;"#,
            ": a + a * a",
        ),
        (r#"e = e "*" e | t; t = t "+" t | N;"#, "1 * 1 + 1"),
        (r#"%prefix "!"; s = e | "!" s; e = e "+" e | e "*" e | N;"#, "! 1 + 1"),
    ] {
        let found = warnings(&format!("{lines}{rules}"));
        let [warning] = &found[..] else { panic!("{rules}\n{found:#?}") };
        assert_eq!(warning["code"], "W004");
        assert!(words(&warning["notes"])[0].ends_with(misgrouped), "{warning:#}");
    }
    let found = warnings(&format!(r#"{PRELUDE} %left "+" "-"; e = e "+" e | "-" N;"#));
    assert_eq!(found[0]["message"], r#"this precedence line has no effect on `"-"`"#);
}

#[test]
fn grammars_that_mean_what_they_say_get_no_warning() {
    for grammar in [
        r#"%greedy "else"; s = "if" "c" s ("else" s)? | "x";"#,
        r#"%greedy "a"; s = "a"* "a"?;"#,
        r#"%skip BREAK = /\n/; %token LINE = /.+/; block = "```" LINE* "```";"#,
        r#"%skip SPACE = /\s+/; %token NOTE = /#.*/; %token W = /\w+/; s = NOTE W NOTE NOTE;"#,
        r#"%soft "on"; %token W = /\w+/; s = W | "on";"#,
        include_str!("../../examples/calc/src/calc.g"),
        include_str!("../../examples/graphql/src/graphql.g"),
        include_str!("../../examples/json/src/json.g"),
        include_str!("../../examples/lua/lua.g"),
        include_str!("../../examples/settings/src/settings.g"),
        include_str!("../../examples/template/src/template.g"),
        include_str!("../../examples/toml/src/toml.g"),
    ] {
        assert_eq!(warnings(grammar), [] as [Value; 0], "{grammar}");
    }
}
