//! `classify`, and the budget of lookahead sets.

use super::*;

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
  S ⇒ A … ⇒ S …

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
