use super::{ACCEPTED, Folder, REFUSED, check, check_refusal, import, lines_beyond};

const OPERATORS: &str = r#"%{ int yylex(void); %}
%token <int> N
%token LE "<="
%right '='
%nonassoc "<="
%left '+' '-'
%left '*'
%precedence NEG
%right '^'
%%
e: N | e '=' e | e LE e | e '+' e { $$ = $1 + $3; } | e '-' e | e '*' e
 | '-' e %prec NEG | e '^' e | '+' e | e '@' e %prec '*'
%%
int main(void) {}"#;

#[test]
fn precedence_lines_and_marks_rank_the_operators() {
    let grammar = check(
        &[("e.y", OPERATORS)],
        &[
            ("N - N - N * N", "(e (e (e N) - (e N)) - (e (e N) * (e N)))"),
            ("- N * N", "(e (e - (e N)) * (e N))"),
            ("- N ^ N", "(e - (e (e N) ^ (e N)))"),
            ("+ N * N + N", "(e (e + (e (e N) * (e N))) + (e N))"),
            ("N = N = N <= N", "(e (e N) = (e (e N) = (e (e N) <= (e N))))"),
            ("N + N @ N", "(e (e N) + (e (e N) @ (e N)))"),
            ("N <= N <= N", REFUSED),
        ],
    );
    assert_eq!(lines_beyond(&grammar), [""; 0]);
}

#[test]
fn operators_may_stand_in_rules_of_their_own() {
    let rules = "%left '+'\n%left '*'\n%%\ne: product | sum | 'n'; product: e '*' e; sum: e '+' e;";
    check(&[("e.y", rules)], &[("n * n + n", "(e (sum (e (product (e n) * (e n))) + (e n)))")]);
}

#[test]
fn an_else_goes_to_the_nearest_if_in_either_order() {
    for rules in ["s: 'i' s 'e' s | 'i' s | 'x'", "s: 'i' s | 'i' s 'e' s | 'x'"] {
        check(&[("s.y", &format!("%%\n{rules}"))], &[("i i x e x", "(s i (s i (s x) e (s x)))")]);
    }
}

#[test]
fn rules_may_be_empty_repeated_and_unterminated() {
    let rules = "%start list\n%%\nan-item[it]: 'a'[first] '\\n'\nlist: %empty\nlist: list an-item | error '\\n' ;";
    let grammar = check(
        &[("list.y", rules)],
        &[("a\n a\n", "(list (list (list) (an_item a \n)) (an_item a \n))")],
    );
    assert!(
        grammar.contains("first:\"a\"") && grammar.contains("left out: error '\\n'"),
        "{grammar}"
    );
}

#[test]
fn what_is_left_out_is_named_with_its_line() {
    let output = import(&[("e.y", OPERATORS)]);
    for (words, line) in [
        ("a block of code", 1),
        ("`N` has no definition", 2),
        ("an action", 11),
        ("the code after", 14),
    ] {
        let is_it = |it: &str| it.contains(words) && it.contains(&format!("e.y:{line}:"));
        assert!(output.stderr.split("warning[W010]").any(is_it), "{words}\n{}", output.stderr);
    }
}

const PARSER: &str = r#"%token NUMBER WORD TEXT IF "if" RANGE ".."
%%
s: %empty | s NUMBER | s WORD '=' | s "if" TEXT | s ".." | s '(' ')';"#;

const LEXER: &str = r#"%option noyywrap case-insensitive
%x NOTE
digit [0-9]
%%
    /* Keywords come first. */
if                   return IF;
{digit}+             |
{digit}+"."/[^.]     |
0x[[:xdigit:]]{1,2}  { yylval = atoi(yytext); return NUMBER; }
[a-z_]+              { return token::TOK_WORD; }
\"([^"\\]|\\.)*\"    return TEXT;
".."                 return RANGE;
"="|":="             return '=';
[()]                 return yytext[0];
"/*"                 BEGIN(NOTE);
<NOTE>{
  "*/"               BEGIN(INITIAL);
  .|\n
}
[ \t\n]+             ;
.                    { yyerror("odd"); }
%%
"#;

#[test]
fn a_lex_file_gives_the_tokens() {
    let grammar = check(
        &[("g.y", PARSER), ("g.l", LEXER)],
        &[
            (r#"1. 0XfF iffy := /* if */ IF "a\"" ()"#, ACCEPTED),
            ("1..2", "(s (s (s (s) 1) ..) 2)"),
            ("if =", REFUSED),
            ("1 ?", REFUSED),
        ],
    );
    let apart = Folder::with(&[("g.y", PARSER), ("words.l", LEXER)]);
    assert_eq!(apart.run(&["import", "words.l", "g.y"]).stdout, grammar);
}

#[test]
fn a_rule_of_lex_holds_in_its_start_conditions() {
    let parser = "%token A B IN\n%left A\n%%\ns: s A s | B | IN s";
    let lexer =
        "%s INNER\n%%\n<INNER>c return B;\na return A;\nb return B;\n\\( BEGIN INNER; return IN;";
    let cases = [("ba(cab", "(s (s b) a (s ( (s (s c) a (s b))))"), ("bac", REFUSED)];
    assert!(check(&[("g.y", parser), ("g.l", lexer)], &cases).contains("%share A "));
}

#[test]
fn errors_point_into_the_file_that_has_them() {
    let folder = Folder::with(&[("g.y", PARSER), ("g.l", "%%\n^a return WORD;")]);
    for (files, status) in [(&["g.y", "g.l"][..], 1), (&["g.y"], 0)] {
        let output = folder.run(&[&["import"], files].concat());
        let is_named = output.stderr.contains("`^`, the start of a line");
        assert!(output.status == Some(status) && is_named && output.stderr.contains("g.l:2:1"));
    }
    check_refusal(
        &[("g.y", PARSER), ("g.l", "%%\n{nothing} return WORD;")],
        "`nothing`",
        "g.l:2:1",
    );
    check_refusal(&[("g.y", "%%\ns: 'a' { {")], "never closed", "g.y:2:8");
}
