//! What the lexer stage refuses or warns of, and where.

use super::*;

/// The only diagnostic has this code, stands on this text, and says this.
#[track_caller]
fn assert_reports(declarations: &str, code: &str, place: &str, words: &str) {
    let (_, lexer, diags) = attempt(declarations);
    let [found] = &diags[..] else { panic!("{diags:#?}") };
    assert_eq!((found.code.as_str(), &declarations[found.span.range()]), (code, place));
    assert!(format!("{found:?}").contains(words), "{found:#?}");
    assert_eq!(lexer.is_none(), found.is_error());
}

#[test]
fn bad_patterns_are_shown_at_their_place() {
    for (pattern, place, words) in [
        (r"\/é[z-a]", "z-a", "range"),
        (r"a\p{Klingon}", r"\p{Klingon}", "not found"),
        (r"(a", "(", "to match the character `(`"),
        (r"(a)\1", r"\1", "`until`"),
        (r"^a", "^", "anchor"),
        (r"a$", "$", "end of the line"),
        (r"if\b", r"\b", "word boundary"),
        (r"\<a", r"\<", "write `<`"),
        (r"(?-u)\xFF", r"\xFF", "UTF-8"),
        (r"a[b&&c]", "a[b&&c]", "matches nothing"),
    ] {
        assert_reports(&format!("%token T = /{pattern}/;"), "E201", place, words);
    }
}

#[test]
fn an_empty_token_gets_a_fix_only_if_a_plus_is_enough() {
    for (pattern, fixed) in [
        ("[a-z]*", Some("[a-z]+")),
        ("-?[0-9]*", Some("-?[0-9]+")),
        ("a*|b|(c*d?)", Some("a+|b|(c+d?)")),
        ("(a?)*", None),
        ("a*|", None),
    ] {
        let mut text = format!("%token T = /{pattern}/;");
        assert_reports(&text, "E202", pattern, "`T` can be empty");
        let fix = attempt(&text).2.remove(0).fixes.pop();
        for (span, replacement) in fix.iter().flat_map(|fix| &fix.edits) {
            text.replace_range(span.range(), replacement);
        }
        assert_eq!(fix.map(|_| text), fixed.map(|it| format!("%token T = /{it}/;")));
    }
}

#[test]
fn bad_closers_are_refused() {
    for (definition, closer, words) in [
        (r#"/a(b)/ until"#, r#""$2""#, "no group"),
        (r#"/a(b)*/ until"#, r#""$1""#, "top level"),
        (r#"/((a)b)/ until"#, r#""$2""#, "top level"),
        (r#"/a(b)/ nested"#, r#""$1""#, "cannot repeat"),
        (r#""|" nested"#, r#""|""#, "must differ"),
        (r#"/\$/ nested"#, r#""$$""#, "must differ"),
        (r#""a" until"#, r#""""#, "empty"),
    ] {
        assert_reports(&format!("%token T = {definition} {closer};"), "E201", closer, words);
    }
}

#[test]
fn a_token_that_never_wins_is_told_what_beats_it() {
    let warns = |text, words| assert_reports(text, "W003", "T", words);
    warns(r"%token NAME = /\w+/; %token T = /[0-9]+/;", "goes to `NAME`");
    warns(r#"%token T = /on|off/; r = "on" "off";"#, r#"`\"on\"` or `\"off\"`"#);
    warns(r#"%token T = "a"i; %token L = "a"; %token U = "A";"#, "`L` or `U`");
    warns(r#"%token S = "<" until ">"; %token T = "<" until ">";"#, "goes to `S`");
}

#[test]
fn a_soft_keyword_needs_one_pattern_to_fall_back_to() {
    for (tokens, keyword, words) in [
        ("%token N = /[0-9]+/;", r#""on""#, "no pattern"),
        ("%skip N = /[a-z]+/;", r#""on""#, "skipped"),
        ("%token N = /[a-z]+/;", r#""on"i"#, "upper and lower"),
    ] {
        assert_reports(
            &format!("{tokens} %soft {keyword}; r = {keyword};"),
            "E203",
            keyword,
            words,
        );
    }
}

#[test]
fn a_lexer_beyond_the_budget_names_its_culprit() {
    for pattern in [
        "[ab]*a[ab]{30}".to_owned(),
        "(a{1000}){1000}".to_owned(),
        "b(a?){20000}".to_owned(),
        r"\w{4000000000}".to_owned(),
        "(?i)".to_owned() + &r"\p{Any}".repeat(500),
        "(".repeat(100_000) + "a" + &")".repeat(100_000),
    ] {
        let text = format!(r"%token A = /\w+/; %token T = /{pattern}/; %token Z = /[a-z]+!/;");
        assert_reports(&text, "E006", &pattern, "`T`");
    }
}
