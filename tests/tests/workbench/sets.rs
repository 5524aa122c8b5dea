//! `sets` and `table`, in each format.

use super::*;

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
