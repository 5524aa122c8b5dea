//! `sets`, `table`, `trace` and `classify` from the command line.

use ll1_tests::command::Output;
use ll1_tests::ll1_gen;
use serde_json::{Value, json};
use snapbox::{IntoData, assert_data_eq, str};

const SUMS: &str = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n";
const DANGLING_ELSE: &str = "S -> if c then S E | x\nE -> else S | ε\n";

/// `command` is split at spaces; the grammar comes on standard input.
fn run(grammar: &str, command: &str, text: Option<&str>) -> Output {
    let mut arguments: Vec<_> = command.split(' ').collect();
    arguments.insert(1, "-");
    arguments.extend(text.into_iter().flat_map(|text| ["--text", text]));
    ll1_gen!(arguments, grammar)
}

#[track_caller]
fn answer(grammar: &str, command: &str) -> String {
    let output = run(grammar, command, None);
    assert_eq!(output.status, Some(0), "{output:#?}");
    output.stdout
}

fn json(grammar: &str, command: &str, text: Option<&str>) -> Value {
    run(grammar, &format!("{command} --format json"), text).json()
}

fn sorted(set: &Value) -> Vec<String> {
    let mut members: Vec<_> = list(set).iter().map(Value::to_string).collect();
    members.sort();
    members
}

fn list(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

/// Each grammar of `textbook/` with its answers.
fn exercises() -> Vec<(String, Value)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/textbook")).unwrap();
    let paths =
        folder.map(|it| it.unwrap().path()).filter(|it| it.extension() == Some("json".as_ref()));
    let read = |path| std::fs::read_to_string(path).unwrap();
    let found: Vec<_> =
        paths.map(|it| (read(it.with_extension("g")), read(it).parse().unwrap())).collect();
    assert_eq!(found.len(), 29);
    found
}

#[test]
fn sets_and_tables_of_the_exercises() {
    for (grammar, answers) in exercises() {
        for expected in list(&answers["sets"]) {
            let k = &expected["k"];
            let sets = json(&grammar, &format!("sets -k {k}"), None);
            assert_eq!([&sets["k"], &sets["start"]], [k, &expected["start"]]);
            for kind in ["first", "follow"] {
                let by_rule = |sets: &Value| -> std::collections::BTreeMap<_, _> {
                    sets[kind]
                        .as_object()
                        .unwrap()
                        .iter()
                        .map(|it| (it.0.clone(), sorted(it.1)))
                        .collect()
                };
                assert_eq!(by_rule(&sets), by_rule(expected), "{kind} of {grammar}");
            }
            let productions = |sets: &Value| -> Vec<_> {
                let all = list(&sets["productions"]).iter();
                all.map(|it| json!([it["head"], it["body"], sorted(&it["guide"])])).collect()
            };
            assert_eq!(productions(&sets), productions(expected), "{grammar}");

            let table = json(&grammar, &format!("table -k {k}"), None);
            let entries = list(&table["cells"]).iter().flat_map(|cell| {
                list(&cell["productions"])
                    .iter()
                    .map(|it| json!([cell["rule"], cell["lookahead"], it]))
            });
            let guides =
                list(&expected["productions"]).iter().enumerate().flat_map(|(number, it)| {
                    list(&it["guide"]).iter().map(move |word| json!([it["head"], word, number]))
                });
            assert_eq!(sorted(&entries.collect()), sorted(&guides.collect()), "{grammar}");
        }
    }
}

#[test]
fn classes_and_derivations_of_the_exercises() {
    for (grammar, answers) in exercises() {
        let (class, expected) = (json(&grammar, "classify", None), &answers["classify"]);
        for key in ["ll", "strong_ll", "left_recursive"] {
            assert_eq!(class[key], expected[key], "{key} of {grammar}");
        }
        let mut runs = vec![(grammar.clone(), "trace --backtrack".to_owned())];
        if !list(&expected["left_recursive"]).is_empty() {
            runs[0].0 = answer(&grammar, "transform --left-recursion");
        }
        runs.extend(
            class["strong_ll"].as_u64().map(|k| (grammar, format!("trace -k {}", k.max(1)))),
        );
        for input in list(&answers["inputs"]) {
            for (grammar, command) in &runs {
                let output =
                    run(grammar, &format!("{command} --format json"), input["text"].as_str());
                assert_eq!(output.json()["accepted"], input["accepted"], "{input} in {grammar}");
                assert_eq!(output.status, Some(i32::from(input["accepted"] == false)));
                if let Some(derivation) = input.get("derivation") {
                    assert_eq!(&output.json()["derivation"], derivation, "{grammar}");
                }
            }
        }
    }
}

#[test]
fn productions_keep_the_order_written_when_a_head_repeats() {
    let sets = json("S -> a A\nA -> b\nS -> c\n", "sets", None);
    let heads: Vec<_> = list(&sets["productions"]).iter().map(|it| &it["head"]).collect();
    assert_eq!(heads, ["S", "A", "S"]);
}

#[test]
fn ebnf_is_shown_with_helper_rules() {
    let grammar =
        r#"list = "[" item ** ","? "]"; item = ("+" | "-")? "x"+ list_more; list_more = ;"#;
    assert_data_eq!(
        answer(grammar, "sets"),
        str![[r#"
Helper rule  Stands for
───────────  ────────────
list_list    item ** ","?
list_more2   item ** ","?
item_opt     ("+" | "-")?
item_more    "x"+

Rule        Nullable  FIRST                 FOLLOW
──────────  ────────  ────────────────────  ────────────
list        no        { "[" }               { $ }
list_list   yes       { "+", "-", "x", ε }  { "]" }
list_more2  yes       { ",", ε }            { "]" }
item        no        { "+", "-", "x" }     { ",", "]" }
item_opt    yes       { "+", "-", ε }       { "x" }
item_more   yes       { "x", ε }            { ",", "]" }
list_more   yes       { ε }                 { ",", "]" }

 #  Production                               Guide set
──  ───────────────────────────────────────  ─────────────────
 0  list → "[" list_list "]"                 { "[" }
 1  item → item_opt "x" item_more list_more  { "+", "-", "x" }
 2  list_more → ε                            { ",", "]" }
 3  list_list → item list_more2              { "+", "-", "x" }
 4  list_list → ε                            { "]" }
 5  list_more2 → "," list_list               { "," }
 6  list_more2 → ε                           { "]" }
 7  item_opt → "+"                           { "+" }
 8  item_opt → "-"                           { "-" }
 9  item_opt → ε                             { "x" }
10  item_more → "x" item_more                { "x" }
11  item_more → ε                            { ",", "]" }

"#]]
    );
}

#[test]
fn rounds_of_the_fixed_point() {
    assert_data_eq!(
        answer("S -> a S b | ε", "sets -k 2 --steps"),
        str![[r#"
FIRST_2, each round computed from the round before

Round  Rule  New  FIRST_2
─────  ────  ───  ───────────────
    1  S     ε    { ε }
    2  S     a b  { a b, ε }
    3  S     a a  { a a, a b, ε }

Round 4 adds nothing.

FOLLOW_2, each round computed from the round before

Round  Rule  New  FOLLOW_2
─────  ────  ───  ───────────────
    1  S     $    { $ }
    2  S     b $  { b $, $ }
    3  S     b b  { b b, b $, $ }

Round 4 adds nothing.

Rule  Nullable  FIRST_2          FOLLOW_2
────  ────────  ───────────────  ───────────────
S     yes       { a a, a b, ε }  { b b, b $, $ }

#  Production  Guide set
─  ──────────  ───────────────
0  S → a S b   { a a, a b }
1  S → ε       { b b, b $, $ }

"#]]
    );
}

#[test]
fn why_a_terminal_is_in_a_set() {
    let grammar = "S -> x P\nP -> A N B\nA -> a C N\nB -> N - b\nC -> c\nN -> M M\nM -> ε";
    assert_data_eq!(
        answer(grammar, "sets --why FOLLOW C -"),
        str![[r#"
- is in FOLLOW(C).

Fact           Production    Because
─────────────  ────────────  ──────────────────────────
- ∈ FIRST(B)   3: B → N - b  - starts B, as N ⇒* ε
- ∈ FOLLOW(A)  1: P → A N B  B comes after A, as N ⇒* ε
- ∈ FOLLOW(C)  2: A → a C N  C ends A, as N ⇒* ε

Derivation       Production
───────────────  ────────────
S $
⇒ x P $          0: S → x P
⇒ x A N B $      1: P → A N B
⇒* x A B $
⇒ x A N - b $    3: B → N - b
⇒* x A - b $
⇒ x a C N - b $  2: A → a C N
⇒* x a C - b $

"#]]
    );
    assert_data_eq!(
        answer(grammar, "sets --why first N ε"),
        str![[r#"
ε is in FIRST(N).

Fact          Production  Because
────────────  ──────────  ───────────────────────────────
ε ∈ FIRST(M)  6: M → ε    the body is empty
ε ∈ FIRST(N)  5: N → M M  the body is nullable throughout

Derivation  Production
──────────  ──────────
N
⇒ M M       5: N → M M
⇒* ε

"#]]
    );
    assert_data_eq!(
        answer(grammar, "sets --why FOLLOW C b"),
        str![[r#"
b is not in FOLLOW(C): no derivation puts it there.

"#]]
    );
    assert_eq!(run(grammar, "sets --why FIRST Z a", None).status, Some(2));

    let sets = json(SUMS, "sets", None);
    for kind in ["first", "follow"] {
        for (rule, set) in sets[kind].as_object().unwrap() {
            for terminal in ["+", "(", ")", "id", "$"] {
                let why = json(SUMS, &format!("sets --why {kind} {rule} {terminal}"), None);
                assert_eq!(why["member"], list(set).contains(&json!([terminal])));
                if let Some(last) = why["forms"].as_array().and_then(|forms| forms.last()) {
                    let form = last["form"].as_str().unwrap();
                    let follows = form.contains(&format!("{rule} {terminal}"));
                    assert!(
                        if kind == "first" { form.starts_with(terminal) } else { follows },
                        "{why}"
                    );
                }
            }
        }
    }
}

#[test]
fn wide_characters_are_aligned() {
    assert_data_eq!(
        answer("文 -> 猫 文 | 猫 | x\n", "table"),
        str![[r#"
   │ 猫                     │ x
───┼────────────────────────┼───────
文 │ ! 文 → 猫 文 / 文 → 猫 │ 文 → x

The LL(1) table has 1 conflict, marked with !.

"#]]
    );
}

#[test]
fn wide_answers_stay_within_100_columns() {
    let words: Vec<_> = (0..60).map(|index| format!("word{index}")).collect();
    let grammar = format!("S -> W S | ε\nW -> {}", words.join(" | "));
    let text = words.join(" ");
    for (command, text) in [("sets --steps", None), ("table", None), ("trace", Some(&text[..]))] {
        let output = run(&grammar, command, text).stdout;
        assert!(output.contains("word59"));
        assert_eq!(output.lines().find(|line| line.chars().count() > 100), None);
    }
    assert!(answer(&grammar, "table").contains("Lookaheads"));
}

#[test]
fn markup_is_escaped() {
    let grammar = r#"a_b = "|" "\\" "{#%&$}" | "<*>" "~^" "--";"#;
    assert_data_eq!(
        answer(grammar, "sets --format markdown"),
        str![[r#"
| Rule | Nullable | FIRST | FOLLOW |
| --- | --- | --- | --- |
| a\_b | no | { "\|", "\<\*\>" } | { \$ } |

| \# | Production | Guide set |
| --: | --- | --- |
| 0 | a\_b → "\|" "\\\\" "{\#%\&\$}" | { "\|" } |
| 1 | a\_b → "\<\*\>" "\~^" "--" | { "\<\*\>" } |

"#]]
        .raw()
    );
    assert_data_eq!(answer(grammar, "table --format latex"), str![[r#"
\noindent{\small
\begin{tabular}{l|l|l}
 & \texttt{\char34}\textbar{}\texttt{\char34} & \texttt{\char34}\textless{}{*}\textgreater{}\texttt{\char34} \\
\hline
a\_b & a\_b $\rightarrow$ \texttt{\char34}\textbar{}\texttt{\char34} \texttt{\char34}\textbackslash{}\textbackslash{}\texttt{\char34} \texttt{\char34}\{\#\%\&\$\}\texttt{\char34} & a\_b $\rightarrow$ \texttt{\char34}\textless{}{*}\textgreater{}\texttt{\char34} \texttt{\char34}\textasciitilde{}\textasciicircum{}\texttt{\char34} \texttt{\char34}-{}-\texttt{\char34} \\
\end{tabular}}\medskip

\noindent The LL(1) table has no conflicts.

"#]].raw());
}

#[test]
fn a_terminal_cannot_be_taken_for_another_symbol() {
    let grammar = r#"%token X = /x/; s = "$" s | "X" | X | "s" | ;"#;
    assert_data_eq!(
        answer(grammar, "table"),
        str![[r#"
  │ X     │ "$"       │ "X"     │ "s"     │ $
──┼───────┼───────────┼─────────┼─────────┼──────
s │ s → X │ s → "$" s │ s → "X" │ s → "s" │ s → ε

The LL(1) table has no conflicts.

"#]]
    );
    assert_eq!(json(grammar, "trace", Some("$$X"))["derivation"], json!([0, 0, 1]));
    assert!(run(grammar, "sets", None).stderr.contains("is not the end of input"));
}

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
help: look further ahead with `-k` (`ll1-gen classify` finds the least), try each alternative with `--backtrack`, or rewrite the grammar with `ll1-gen transform`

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
    assert!(output.stderr.contains("S → A → S"));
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
        assert!(include_str!("../../docs/workbench.md").contains(&row), "{row}");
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

#[test]
fn exponential_sets_stop_at_the_budget() {
    let grammar = "S -> W S | ε\nW -> a | b | c | d | e | f | g | h";
    for command in ["sets -k 30", "table -k 30", "sets -k 1000000"] {
        let output = run(grammar, command, None);
        assert_eq!((output.status, &output.stdout[..]), (Some(1), ""));
        assert!(output.stderr.contains("budget"));
    }
}

#[test]
fn classify_stops_at_the_budget_with_what_it_knows() {
    let output =
        run("S -> a S | B\nB -> a B b | ε", "classify --max-k 1000000 --format json", None);
    assert_eq!((output.status, &output.json()["ll"]), (Some(1), &Value::Null));
    assert!(
        output.stderr.contains("budget") && output.json()["stopped_after"].as_u64() >= Some(10)
    );
}

#[test]
fn classify_says_no_more_than_it_knows() {
    assert_data_eq!(
        answer(DANGLING_ELSE, "classify"),
        str![[r#"
LL(k):        for no k
strong LL(k): for no k

The grammar is ambiguous. This sentence has two trees: if c then if c then x else x

S
├─ if
├─ c
├─ then
├─ S
│  ├─ if
│  ├─ c
│  ├─ then
│  ├─ S
│  │  └─ x
│  └─ E
│     ├─ else
│     └─ S
│        └─ x
└─ E
   └─ ε

S
├─ if
├─ c
├─ then
├─ S
│  ├─ if
│  ├─ c
│  ├─ then
│  ├─ S
│  │  └─ x
│  └─ E
│     └─ ε
└─ E
   ├─ else
   └─ S
      └─ x

"#]]
    );
    assert_data_eq!(
        answer("S -> A a | b\nA -> S c | d", "classify"),
        str![[r#"
LL(k):        for no k
strong LL(k): for no k

The grammar is left-recursive:
  S → A → S

"#]]
    );
    assert_data_eq!(
        answer("S -> a S | B\nB -> a B b | ε", "classify --max-k 7"),
        str![[r#"
LL(k):        not up to k = 7
strong LL(k): not up to k = 7

"#]]
    );
}

#[test]
fn useless_rules_do_not_change_the_class() {
    let output = run("S -> a | b | a U\nU -> U u\nV -> v | v", "classify --format json", None);
    assert_eq!(output.json(), json!({ "ll": 1, "strong_ll": 1, "left_recursive": ["U"] }));
    assert!(output.stderr.contains("no sentence uses `U` and `V`"));
}
