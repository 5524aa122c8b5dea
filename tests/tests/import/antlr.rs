use super::{ACCEPTED, Folder, REFUSED, check, check_refusal, import, imported, lines_beyond};

const WORDS: &str = "ID: [a-z]+; WS: ' ' -> skip;";

#[track_caller]
fn check_rules(rules: &str, cases: &[(&str, &str)]) -> String {
    check(&[("G.g4", &format!("grammar G; {rules}"))], cases)
}

#[test]
fn names_order_labels_and_comments_stay() {
    let original = "// A header.
grammar Pairs;

/** The whole file. */
file : pair* EOF ;
pair
    : key=ID '=' values+=value (',' values+=value)*  # Plain  // The usual one.
    | '!' ID                                         # Unset
    ;
value : ID | NUMBER ;

// Tokens
ID     : [a-z]+ ;
NUMBER : DIGIT+ ('.' DIGIT+)? ;
fragment DIGIT : '0'..'9' ;
NOTE   : '/*' .*? '*/' -> channel(HIDDEN) ;
";
    let expected = r#"// A header.

/// The whole file.
file = pair*;

pair = key:ID "=" values:value ("," values:value)* #Plain // The usual one.
     | "!" ID                                      #Unset;

value = ID | NUMBER;

// Tokens
%token ID       = /[a-z]+/;
%token NUMBER   = /{DIGIT}+(\.{DIGIT}+)?/;
%fragment DIGIT = /[0-9]/;
%skip  NOTE     = "/*" until "*/";
"#;
    assert_eq!(imported(&[("Pairs.g4", original)]), expected);
}

#[test]
fn only_the_cheapest_lines_are_added() {
    for (rules, lines) in [
        ("s: ID ';' | '(' s ')';", &[][..]),
        ("s: s '+' s | ID;", &[]),
        ("s: s '.' ID | ID;", &["%rewrite;"]),
        ("s: ID '=' | ID ';';", &["%rewrite;"]),
        ("s: t ID ';'; t: '=' (ID ID)?;", &["%lookahead 2;"]),
        ("s: 'if' s ('else' s)? | ID;", &["%lookahead *;"]),
    ] {
        let grammar = imported(&[("G.g4", &format!("grammar G; {rules} {WORDS}"))]);
        assert_eq!(lines_beyond(&grammar), lines, "{grammar}");
    }
}

#[test]
fn an_earlier_alternative_binds_tighter() {
    let rules = "e: e '!' | <assoc=right> e '^' e | '-' e | e ('*'|'/') e | e '-' e
        | <assoc=right> e '?' e ':' e | ID;";
    check_rules(
        &format!("{rules} {WORDS}"),
        &[
            ("a - b - c * d", "(e (e (e a) - (e b)) - (e (e c) * (e d)))"),
            ("- a ^ b ^ c !", "(e - (e (e a) ^ (e (e b) ^ (e (e c) !))))"),
            ("a ? b : c ? d : f", "(e (e a) ? (e b) : (e (e c) ? (e d) : (e f)))"),
        ],
    );
}

#[test]
fn two_rules_may_rank_the_same_signs_differently() {
    let rules =
        "s: e ';' f; e: e '*' e | e '+' e | ID; f: f '+' f # Sum | f '*' f # Product | ID # Leaf;";
    check_rules(
        &format!("{rules} {WORDS}"),
        &[(
            "a + b * c ; a + b * c",
            "(s (e (e a) + (e (e b) * (e c))) ; (Product (Sum (Leaf a) + (Leaf b)) * (Leaf c)))",
        )],
    );
}

#[test]
fn an_inner_operand_takes_every_operator() {
    let rules = "e: e 'in' e | e '|' e | 'let' e 'in' e | 'return' e? | e '..' e? | ID;";
    check_rules(
        &format!("{rules} {WORDS}"),
        &[
            ("let a | b in c", "(e let (e (e a) | (e b)) in (e c))"),
            ("return a | b", "(e return (e (e a) | (e b)))"),
            ("a ..", "(e (e a) ..)"),
        ],
    );
    check_rules(&format!("e: e '>' ID | e '>' e | ID; {WORDS}"), &[("a > b", "(e (e a) > (e b))")]);
    check_rules(&format!("e: e e | ID; {WORDS}"), &[("a b c", "(e (e (e a) (e b)) (e c))")]);
}

#[test]
fn the_end_any_token_and_lazy_repeats_work_in_rules() {
    let rules = "s: line+ EOF; line: ('#' ~(';' | '#')* | '<' .*? '>' | (ID?)* '=') (';' | EOF);";
    check_rules(
        &format!("{rules} {WORDS}"),
        &[
            ("# a = ; a b =", "(s (line # a = ;) (line a b =))"),
            ("< a ; > ; < >", "(s (line < a ; > ;) (line < >))"),
            ("# #", REFUSED),
        ],
    );
}

#[test]
fn tokens_tie_as_in_antlr() {
    // A pattern that comes first hides a later keyword, but not one that a rule spells.
    let tokens = "ID: [a-z]+; LATE: 'late'; WS: ' ' -> skip;";
    check_rules(
        &format!("s: ID | LATE '!' | 'key' '?'; {tokens}"),
        &[("late !", REFUSED), ("key ?", ACCEPTED)],
    );
    let strings = r#"s: TEXT; TEXT: '"' .*? '"' | '"""' .*? '"""';"#;
    check_rules(strings, &[(r#""""a"b""""#, ACCEPTED), (r#""a"b""#, REFUSED)]);
}

#[test]
fn an_end_that_cannot_be_is_left_out() {
    let rules = "s: '{' (ID (';' | EOF))* '}' EOF;";
    assert!(
        check_rules(&format!("{rules} {WORDS}"), &[("{ a ; }", ACCEPTED)])
            .contains("left out: EOF")
    );
}

#[test]
fn blocks_of_unicode_are_properties() {
    let rules = r"s: A B; A: [\p{InLatin_Extended_A}\p{Cs}]; B: [\P{Block=Basic_Latin}];";
    check_rules(rules, &[("ſé", ACCEPTED), ("éé", REFUSED), ("ſa", REFUSED)]);
}

#[test]
fn many_rules_with_operators_share_their_lines() {
    let rule = |at| format!("e{at}: e{at} '*{at}' e{at} | e{at} '+{at}' e{at} | ID;");
    let rules = String::from_iter((0..40).map(rule));
    let tree = "(e0 (e0 a) +0 (e0 (e0 b) *0 (e0 c)))";
    check_rules(&format!("{rules} {WORDS}"), &[("a +0 b *0 c", tree)]);
}

#[test]
fn a_skipped_character_takes_no_other_token_with_it() {
    let rules = "s: (ID | ' !')*; ID: [a-z]; WS: ' ' -> skip;";
    check_rules(rules, &[("a   !", "(s a  !)")]);
    let part = "s: PAIR*; PAIR: 'a' WS 'b'; WS: ' ' -> skip;";
    check_rules(part, &[("a b  a b", ACCEPTED), ("a  b", REFUSED)]);
}

#[test]
fn sets_escapes_properties_and_case() {
    let rules = r"options { caseInsensitive = true; } s: 'select' NAME TEXT EXACT?;
        NAME: [a-f\p{Greek}\]\-]+; TEXT: '\'' ~('\'' | [\n\u{1F600}])* '\u0027';
        EXACT options { caseInsensitive = false; } : 'x'; WS: ' '+ -> skip;";
    check_rules(
        rules,
        &[
            ("SeLeCt Aλ]- 'é' x", ACCEPTED),
            ("select g ''", REFUSED),
            ("select a '😀'", REFUSED),
            ("select a '' X", REFUSED),
        ],
    );
}

#[test]
fn recursive_lexer_rules() {
    let comments = format!("s: ID*; NOTE: '(*' (NOTE | .)*? '*)' -> skip; {WORDS}");
    let deep = format!("a {}{} b", "(*".repeat(40), "*)".repeat(40));
    assert!(check_rules(&comments, &[(&deep, "(s a b)")]).contains("nested"));
    let named =
        format!("s: ID*; NOTE: IN (NOTE | .)*? OUT -> skip; fragment IN: '(*'; OUT: '*)'; {WORDS}");
    check_rules(&named, &[(&deep, "(s a b)")]);
    check_rules("s: A; A: 'a' A | 'b';", &[("aaaaaaaaaaaab", ACCEPTED)]);
    let long = "s: TEXT; TEXT: '[' INNER ']'; fragment INNER: '=' INNER '=' | '[' .*? ']';";
    check_rules(long, &[("[==[a]=]]==]", ACCEPTED), ("[==[a]=]", REFUSED)]);
    assert!(import(&[("G.g4", &format!("grammar G; {long}"))]).stderr.contains("6 levels deep"));
}

#[test]
fn modes_types_and_pieces_of_a_split_grammar() {
    let parser =
        "parser grammar P; options { tokenVocab = L; } s: (WORD | TEXT | '<' WORD* SHUT | END)*;";
    let lexer = r#"lexer grammar L;
        WORD: [a-z]+; OPEN: '<' -> pushMode(TAG), pushMode(FIRST); QUOTE: '"' -> more, mode(STRING);
        mode STRING; TEXT: '"' -> mode(DEFAULT_MODE); PIECE: . -> more;
        mode FIRST; HEAD: [A-Z] -> type(WORD), popMode; END: '/>' -> popMode, popMode;
        mode TAG; INNER: [0-9] -> type(WORD); SHUT: '>' -> popMode;"#;
    let cases =
        [(r#"a<B12>"x <y"b"#, r#"(s a < B 1 2 > "x <y" b)"#), ("<1>", REFUSED), ("<BB>", REFUSED)];
    let files = [("P.g4", parser), ("L.g4", lexer)];
    let grammar = check(&files, &cases);
    assert_eq!(Folder::with(&files).run(&["import", "L.g4", "P.g4"]).stdout, grammar);
}

#[test]
fn an_operator_may_have_a_twin_in_another_mode() {
    let parser = "parser grammar P; options { tokenVocab = L; } e: e PLUS e | IN | A;";
    let lexer = "lexer grammar L; PLUS: '+'; A: 'a'; IN: 'i' -> mode(M);
        mode M; PLUS2: '+' -> type(PLUS); A2: 'a' -> type(A);";
    check(&[("P.g4", parser), ("L.g4", lexer)], &[("a+i+a", "(e (e (e a) + (e i)) + (e a))")]);
}

#[test]
fn an_importing_grammar_overrides() {
    let main = "grammar Main; import Base; s: item+; atom: '#';";
    let base = format!("grammar Base; item: atom ID; atom: '?'; {WORDS}");
    check(
        &[("Main.g4", main), ("Base.g4", &base)],
        &[("# a", "(s (item (atom #) a))"), ("? a", REFUSED)],
    );
}

#[test]
fn code_leaves_a_comment_and_a_warning_with_its_line() {
    let original = "grammar G;
tokens { INDENT }
@members { int depth = 0; /* } */ }
s returns [int n]
  : {depth > 0}? 'a' { print(\"}\"); }
  | INDENT ;";
    let output = import(&[("G.g4", original)]);
    for (line, comment) in [
        (3, "@members"),
        (4, "returns [int n]"),
        (5, "{depth > 0}?"),
        (5, "print("),
        (6, "stands in"),
    ] {
        assert!(output.stderr.contains(&format!("--> G.g4:{line}:")), "{}", output.stderr);
        assert!(output.stdout.contains(comment), "{}", output.stdout);
    }
    assert_eq!((output.status, output.stderr.matches("warning[W010]").count()), (Some(0), 5));
}

#[test]
fn errors_name_what_is_wrong() {
    let deep = format!("s: {}'a'{};", "(".repeat(99), ")".repeat(99));
    for (rules, words) in [
        (
            "s: A; A: [\\p{Nonsense}];",
            "the Unicode property `\\p{Nonsense}` cannot be carried over",
        ),
        ("s: A; A: 'a' -> popMode, popMode, popMode, popMode;", "changes of mode"),
        ("s: 'a' { ;", "never closed"),
        ("s: other;", "`other`"),
        ("s: ~('a' 'b');", "`~` takes a token"),
        ("import Missing; s: 'a';", "`Missing` is not at hand"),
        (&deep, "nest more than"),
    ] {
        check_refusal(&[("G.g4", &format!("grammar G;\n{rules}"))], words, "G.g4:2:");
    }
}
