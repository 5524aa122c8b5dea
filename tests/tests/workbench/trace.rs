//! `trace`, with and without backtracking.

use super::*;

#[test]
fn a_failure_says_which_it_is() {
    for (text, message) in [
        ("id +\n)", "<text>:2:1: empty cell M[T, )]"),
        ("( id", "<text>:1:5: terminal mismatch: expected ), found $"),
        ("id )", "<text>:1:4: input left over from )"),
        ("id ?", "<text>:1:4: empty cell M[E', ‹?›]"),
    ] {
        let output = run(SUMS, "trace", Some(text));
        assert_eq!((output.status, output.stderr), (Some(1), format!("error: {message}\n")));
    }
}

#[test]
fn trace_refuses_conflicts_unless_greedy_settles_them() {
    let text = Some("if c then if c then x else x");
    let output = run(DANGLING_ELSE, "trace", text);
    assert_eq!((output.status, &output.stdout[..]), (Some(1), ""));
    assert_data_eq!(
        output.stderr,
        str![[r#"
error: the LL(1) table has 1 conflict: M[E, else]
help: look further ahead with `-k` (`ll1-gen classify` finds the least), try each alternative with `--backtrack`, or rewrite the grammar with `ll1-gen transform`; for a dangling `else`, add `%greedy else` to the grammar

"#]]
    );
    let greedy = format!("%greedy \"else\";\n{DANGLING_ELSE}");
    assert_eq!(json(&greedy, "trace", text)["derivation"], json!([0, 0, 1, 2, 1, 3]));
    assert_eq!(json(&greedy, "table", None)["conflicts"], 0);
}

#[test]
fn soft_keywords_and_other_start_rules() {
    let grammar = r#"%skip S = / /; %token N = /[a-z]+/; %soft "let"; %start line names;
                     line = "let" N | N "=" N; names = N*;"#;
    for command in ["trace", "trace -k 2", "trace --backtrack"] {
        assert_eq!(json(grammar, command, Some("let let"))["derivation"], json!([0]));
    }
    assert_eq!(json(grammar, "trace -k 2", Some("let = x"))["derivation"], json!([1]));
    assert_eq!(json(grammar, "trace --start names", Some("a let b"))["accepted"], true);
}

#[test]
fn backtracking_returns_into_a_finished_nonterminal() {
    assert_data_eq!(
        run("S -> A b\nA -> a | a b", "trace --backtrack", Some("a b b")).stdout,
        str![[r#"
Step    Stack    Input  Action
────  ───────  ───────  ──────────────────────────────
   1      S $  a b b $  try 0: S → A b
   2    A b $  a b b $  try 1: A → a
   3    a b $  a b b $  match a
   4      b $    b b $  match b
   5        $      b $  fail: input left over from b
   6    A b $  a b b $  back to step 2, try 2: A → a b
   7  a b b $  a b b $  match a
   8    b b $    b b $  match b
   9      b $      b $  match b
  10        $        $  accept

#  Leftmost derivation
─  ───────────────────
   S
0  ⇒ A b
2  ⇒ a b b

S
├─ A
│  ├─ a
│  └─ b
└─ b

Accepted in 10 steps.

"#]]
    );
    let output = run("S -> A a | b\nA -> S c", "trace --backtrack", Some("b"));
    assert_eq!(output.status, Some(1));
    assert!(output.stderr.contains("S ⇒ A … ⇒ S …"));
}

#[test]
fn the_step_counts_in_the_manual_are_right() {
    let tried = ll1_gen::textbook::Grammar::read("S -> a S b | a S c | ε").unwrap();
    let factored = ll1_gen::textbook::Grammar::read("S -> a S S' | ε\nS' -> b | c").unwrap();
    for n in [1, 2, 4, 8, 12] {
        let text = "a ".repeat(n) + &"c ".repeat(n);
        let backtracking = tried.backtrack(&text, usize::MAX).unwrap().steps().len();
        let row = format!(
            "| {n} | {backtracking} | {} |",
            factored.trace(&text, 1).unwrap().steps().len()
        );
        assert!(include_str!("../../../docs/workbench.md").contains(&row), "{row}");
    }
}

#[test]
fn runs_stop_at_their_step_limit() {
    let text = "a ".repeat(40) + &"c ".repeat(40);
    let output = run(
        "S -> a S b | a S c | ε",
        "trace --backtrack --max-steps 50 --format json",
        Some(&text),
    );
    assert_eq!((output.status, list(&output.json()["steps"]).len()), (Some(1), 50));
    assert!(output.stderr.contains("step limit of 50"));
}

#[test]
fn deep_input_needs_no_stack_and_gives_linear_output() {
    let text = "a ".repeat(4_000) + &"b ".repeat(4_000);
    for command in ["trace", "trace --backtrack --format json"] {
        let output = run("S -> a S b | ε", command, Some(&text));
        assert_eq!(output.status, Some(0));
        assert!(output.stdout.len() < 1_000 * text.len());
    }
}
