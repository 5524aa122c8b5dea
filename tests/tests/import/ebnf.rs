use super::{ACCEPTED, REFUSED, check, check_refusal, import, lines_beyond};

#[track_caller]
fn check_rules(rules: &str, cases: &[(&str, &str)]) -> String {
    check(&[("g.ebnf", rules)], cases)
}

#[test]
fn one_language_in_many_dialects() {
    for rules in [
        "list = \"[\" [item {\",\" item}] \"]\" .\nitem = \"x\" | list .",
        "(* ISO *) list = '[', [item, {',', item}], ']'; item = 'x' | list;",
        "[1] list ::= '[' (item (',' item)*)? ']' /* W3C */\n[2] item ::= [x] | list",
        "#A manual\n#\nlist: '[' [item (',' item)*] ']'\nitem:\n  | 'x'\n  | list",
        "<list> ::= \"[\" [ <item> [ { , <item> }... ] ] \"]\"\n<item> ::= x | <list>",
        "1. list → “[” [ item { “,” item }* ] “]”\n2.\u{A0}item\u{A0}→ ‘x’\n3. item → list",
        "list := \"[\" (item (\",\" item)* | ε) \"]\" ;\nitem := `x' | list ;",
    ] {
        let tree = "(list [ (item x) , (item (list [ ])) ])";
        let grammar = check_rules(rules, &[("[x, [ ]]", tree), ("[x x]", REFUSED)]);
        assert_eq!(lines_beyond(&grammar), [""; 0], "{grammar}");
    }
}

#[test]
fn bare_signs_are_terminals_and_bare_parentheses_group_only_choices() {
    let rules = "S -> id := E [;]\nE -> F { (* | / | # ) F }\nF -> ( E ) | id | E'\nE' -> num+";
    check_rules(
        rules,
        &[
            ("id := (id) * num num;", "(S id := (E (F ( (E (F id)) )) * (F (E' num num))) ;)"),
            ("id := id", ACCEPTED),
        ],
    );
}

#[test]
fn rules_that_spell_words_become_tokens() {
    let rules = r#"sum = term {"+" term}.
        term = name | number | "if" name.
        name = letter {letter | digit}.
        number = digit | number digit.
        letter = "a" | "b" | ... | "z" | "A".."Z".
        digit = "0" … "9"."#;
    check_rules(
        rules,
        &[("a1 + 23+if B", "(sum (term a1) + (term 23) + (term if B))"), ("2 3", REFUSED)],
    );
    let capitals = "Pair ::= KEY ':' KEY?\nKEY ::= '$' [a-c] | '@'";
    check_rules(capitals, &[("$a : @", "(Pair $a : @)"), ("$ a :", REFUSED)]);
    let grouped = r#"s = n {"+" n}. n = d {["_"] d}. d = "0".."9"."#;
    check_rules(grouped, &[("1_0 + 23", "(s 1_0 + 23)")]);
    // A few terminals are no alphabet.
    check_rules("S = A \"c\".\nA = {\"a\" | \"b\"}.", &[("a b c", "(S (A a b) c)")]);
}

#[test]
fn a_grammar_that_spells_its_white_space_reads_characters() {
    let rules = r#"Tag ::= '<' Name (S Name)* '>' | '<!' Text '-->' [VC: Be Brief]
        S ::= (#x20 | #x9)+
        Name ::= [a-z#xC0-#xD6]+ - ('xml' | 'no')
        Text ::= Char* - (Char* '--' Char*)
        Char ::= [#x20-#xD7FF] | [#xE000-#xFFFD]"#;
    check_rules(
        rules,
        &[
            ("<xm Àxml>", ACCEPTED),
            ("<a no>", REFUSED),
            ("< a>", REFUSED),
            ("<!a-b>\u{D7FF}\u{E000}-->", ACCEPTED),
            ("<!a--b-->", REFUSED),
        ],
    );
}

#[test]
fn iso_counts_exceptions_and_names_of_several_words() {
    let rules = r#"code word = 2 * small digit, {"-"}-, [any sign - "*"], "\";
        small digit = "0" | "1"; any sign = "+" | "*" | '"';"#;
    check_rules(
        rules,
        &[(r#"01--"\"#, ACCEPTED), (r"01\", REFUSED), (r"0-\", REFUSED), (r"01-*\", REFUSED)],
    );
}

#[test]
fn what_is_only_named_or_described_gets_a_stand_in() {
    let rules = "s = ident, text, rest;\ntext = ? any words ?;\nrest = (* a line *);";
    check_rules(rules, &[("ident <any words> <a line>", ACCEPTED)]);
    assert_eq!(import(&[("g.ebnf", rules)]).stderr.matches("has no definition").count(), 3);
}

#[test]
fn errors_name_what_is_wrong() {
    check_refusal(&[("g.ebnf", "s = t - 'x';\nt = '(', [t], ')';")], "not regular", "g.ebnf:2:");
    check_refusal(&[("g.ebnf", "s = 'a' ;\nt = { 'b' ;")], "expected `}`", "g.ebnf:2:");
    check_refusal(&[("g.ebnf", "s = '+' | 'a ;")], "never closed", "g.ebnf:1:11");
}
