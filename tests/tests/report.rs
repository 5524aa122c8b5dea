//! What the HTML report says. `browser/` tests how it behaves.

use ll1_tests::ll1_gen;
use serde_json::Value;

const OPERATORS: &str = r#"
    %nonassoc "<"; %left "+" "-"; %prefix "not"; %left "*"; %prefix "-"; %right "^"; %postfix "!";
    e = e ("+" | "-" | "*" | "^" | "<") e | ("-" | "not") e | e "!" | "(" e ")" | "n";"#;

fn page(grammar: &str, text: &str) -> String {
    let output = ll1_gen!(["report", "-", "--text", text], grammar);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    output.stdout
}

fn run_data(page: &str) -> Value {
    let data = page.split_once("application/json\">").unwrap().1;
    data.split_once("</script>").unwrap().0.parse().unwrap()
}

fn last_step(page: &str) -> Value {
    run_data(page)["steps"].as_array().unwrap().last().unwrap().clone()
}

/// The stepper's tree in brackets, without helper rules.
fn stepped_tree(page: &str) -> String {
    let (mut text, mut open) = (String::new(), Vec::new());
    for node in run_data(page)["nodes"].as_array().unwrap() {
        while open.pop_if(|depth| *depth >= node["depth"].as_u64()).is_some() {
            text.push(']');
        }
        if node["kind"] == "n" {
            open.push(node["depth"].as_u64());
            text.push('[');
        } else if node["kind"] == "t" {
            text += node["label"].as_str().unwrap().trim_matches('"');
        }
    }
    text + &"]".repeat(open.len())
}

fn parsed_tree(node: &Value) -> String {
    match node["children"].as_array() {
        Some(children) => format!("[{}]", children.iter().map(parsed_tree).collect::<String>()),
        None => node["token"].as_str().unwrap().to_owned(),
    }
}

#[track_caller]
fn steps_as_the_parser_does(grammar: &str, text: &str) {
    let page = page(grammar, text);
    assert!(page.contains("<strong>Accepted") && page.contains("class=settled>"));
    assert!(!page.contains("class=conflict"));
    let parsed = ll1_gen!(["parse", "-", "--format", "json", "--text", text], grammar);
    assert_eq!(last_step(&page)["end"] == "good", parsed.status == Some(0), "{text}");
    if parsed.status == Some(0) {
        assert_eq!(stepped_tree(&page), parsed_tree(&parsed.json()["tree"]), "{text}");
    }
}

#[test]
fn operators_group_as_in_the_generated_parser() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut pick = |options: &[&'static str]| rng.choice(options).copied().unwrap();
        let mut text = String::new();
        for is_last in [false, false, false, false, true] {
            text += pick(&["", "", "-", "not"]);
            text += pick(&["n", "n", "n!", "(n<n)"]);
            text += if is_last { "" } else { pick(&["+", "-", "*", "^", "<"]) };
        }
        steps_as_the_parser_does(OPERATORS, &text);
    }
}

#[test]
fn each_declaration_settles_its_cells() {
    steps_as_the_parser_does(r#"%greedy "e"; s = "i" s ("e" s)? | "x";"#, "iixex");
    steps_as_the_parser_does(r#"%lookahead 2; s = "a" "b" | "a" s "c";"#, "aaabcc");
    steps_as_the_parser_does(r#"%rewrite; s = s "+" t | t; t = "a" | "a" "b";"#, "a+ab+a");
    steps_as_the_parser_does(r#"%rewrite; s = s "+" t | t; t = "a" | "a" "b";"#, "a+ab+");
}

#[test]
fn only_real_conflicts_are_marked_in_a_refused_grammar() {
    let page = page(r#"%left "+"; s = e | e "!"; e = e "+" e | "n";"#, "n+n!");
    assert_eq!(page.matches(" class=conflict><span").count(), 1);
    assert_eq!(page.matches(" class=settled><span").count(), 1);
    assert_eq!(last_step(&page)["action"], "accept");
}

#[test]
fn stepping_gets_past_indirect_left_recursion() {
    assert_eq!(last_step(&page("S -> A a | b\nA -> S c | d", "b c a c a"))["action"], "accept");
}

#[test]
fn stepping_stops_at_a_conflict_that_no_search_gets_past() {
    let page = page("S -> A S a | b\nA -> c | ε", "b a");
    assert_eq!(last_step(&page)["action"], "error: conflict M[S, b]");
}

#[test]
fn an_unreadable_grammar_gets_a_page_with_its_errors() {
    let output = ll1_gen!(["report", "-", "--text", "a"], "s = (;");
    assert_eq!(output.status, Some(1));
    assert!(output.stdout.contains("<strong>Refused") && output.stdout.contains("id=message-0"));
}

#[test]
fn the_page_is_the_same_every_time() {
    assert_eq!(page(OPERATORS, "n+n"), page(OPERATORS, "n+n"));
}

#[test]
fn lua_steps_to_the_verdict_of_its_parser() {
    let lua = include_str!("../../examples/lua/lua.g");
    for (text, end) in [
        ("f(function(a, ...) g(function() t[a].x, y = { a = 1, a; }, -2 ^ a end) end)", "good"),
        ("for k, v in pairs(t) do f(k)(v) end for i = 1, 2 do local function g() end end", "good"),
        ("f(function() g(function() return 1 + end) end)", "bad"),
    ] {
        let page = page(lua, text);
        assert_eq!(last_step(&page)["end"], end, "{text}");
        assert!(!page.contains("class=conflict") && !page.contains("error: conflict"));
    }
}
