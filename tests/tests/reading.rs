//! The full form: what it accepts, what it means and where it draws its limits.

use ll1_gen::Generator;
use ll1_tests::ll1_gen;

fn codes(grammar: &str) -> Vec<&'static str> {
    Generator::new().check(grammar).iter().map(|it| it.code()).collect()
}

#[track_caller]
fn assert_parses(grammar: &str, input: &str) {
    let output = ll1_gen!(["parse", "-", "--quiet", "--text", input], grammar);
    assert_eq!((output.status, output.stderr.as_str()), (Some(0), ""), "{grammar}");
}

#[test]
fn no_word_is_reserved() {
    assert_parses(
        r#"until = "a"i i push; i = "b" ; push = "c"if; if = "d" E'; E’ = größe; größe = "e";"#,
        "Abcde",
    );
    assert_parses("%token pop = \"a\";\nnested = pop self; self = error; error = \"b\";", "ab");
}

#[test]
fn literals_patterns_and_comments_end_where_they_should() {
    assert_parses(r#"s = "\"\\\n\t\x41\u{e9}\'" "//" "/*" ";";"#, "\"\\\n\tAé'///*;");
    assert_parses("s = \"a\\\n     b\";", "ab");
    assert_parses(r"%token A = /[^/x]\/[]/]/; s = A;", "a/]");
    assert_parses("%token A = /(?x) a # one\n b/; s = A;", "ab");
    assert_parses("/* outer /* inner */ t = ; */ s = \"a\"; // u = ;", "a");
    assert_parses("/* opens with /* only */ s = \"a\";", "a");
    assert_parses(
        "%token ARROW = \"->\";\n%skip C = \"/*\" until \"*/\";\ns = ARROW \"::=\";",
        "->/**/::=",
    );
}

#[test]
fn a_literal_is_the_named_token_with_its_text() {
    assert_parses(r#"%token PLUS = "+"; s = PLUS "+";"#, "++");
    let modes =
        r#"%token OPEN = "<" push tag; %mode tag { %token CLOSE = ">" pop; %token X = "x"; }"#;
    assert_parses(&format!(r#"{modes} s = "<" "x" ">" "y";"#), "<x>y");
}

#[test]
fn any_part_is_an_argument_and_equal_arguments_share_an_instance() {
    let grammar = r#"s = two<"a"+ "b"> two<("c" | "d")> two<two<"e">> two<"e">; two<T> = T T;"#;
    assert_parses(grammar, "aababcdeeeeee");
    let sets = ll1_gen!(
        ["sets", "-", "--format", "json"],
        r#"s = l<"a"> l<"a"> m<"a">; m<T> = l<T>; l<T> = T;"#
    );
    assert_eq!(sets.json()["first"].as_object().unwrap().len(), 3);
    assert_parses(r#"s = swap<"a", "b">; swap<A, B> = A swap<B, A>?;"#, "abab");
}

#[test]
fn rust_code_does_not_confuse_the_reader() {
    let actions = [
        r"{ let _ = ('}', '\'', b'{', '\\'); }",
        r###"{ let _ = ("}\"", r"\", r##"}"#"##, br#"{"#); }"###,
        "{ /* } /* } */ */ // }\n }",
        "{ fn f<'a>(x: &'a str) -> &'a str { 'outer: loop { break 'outer x } } let r#type = 1; }",
    ];
    for action in actions {
        assert_eq!(
            codes(&format!("s: () = \"x\" => {action} | \"y\" => {action};")),
            [""; 0],
            "{action}"
        );
    }
    for value_type in
        ["Box<dyn Iterator<Item = u8>>", "fn(u8) -> [u8; 4]", "(&'src str,)", "Vec<Vec<u8>>"]
    {
        let grammar =
            format!("%param p: {value_type};\ns: {value_type}= type:\"x\" => {{ todo!() }};");
        assert_eq!(codes(&grammar), [""; 0], "{grammar}");
    }
}

#[test]
fn labels_must_differ_only_where_they_are_variables() {
    assert_eq!(codes(r#"s = a:"x" a:"y" (a:"z")*;"#), [""; 0]);
    let uses = |code: &str| codes(&format!(r#"s: u8 = all:("," n:"x")* => {{ {code} }};"#));
    for fine in [
        "all.n",
        "let n = 1; n",
        "all.map(|n| n)",
        "for n in all { n }",
        "S { n: 1 }",
        "match all { n => n }",
    ] {
        assert_eq!(uses(fine), [""; 0], "{fine}");
    }
    assert_eq!(uses("n.len()"), ["E106"]);
    assert_eq!(codes(r#"%param n: u8; s: u8 = n:"x" => { n };"#), ["E106"]);
    assert_eq!(codes(r#"s: u8 = at:"x" => |at| { 1 };"#), ["E106"]);
}

#[test]
fn what_is_too_deep_gets_one_diagnostic() {
    let nest = |open: &str, middle: &str, close: &str, depth| {
        [&open.repeat(depth), middle, &close.repeat(depth)].concat()
    };
    let action = |code: String| format!("s: u8 = \"x\" => {{ {code} }};");
    let cases = [
        format!("s = {};", nest("(", "\"a\"", ")", 100_000)),
        format!("s = {};", nest("(", "\"a\"", ")*", 40)),
        format!("s = {}; l<T> = T;", nest("l<", "\"a\"", ">", 10_000)),
        format!("s: {} = \"x\";", nest("Vec<", "u8", ">", 10_000)),
        format!("%use {}; s = \"x\";", nest("a::", "b", "", 10_000)),
        action(nest("(", "1", ")", 100_000)),
        action(nest("&", "1", "", 20_000)),
        action(nest("<", "1", "", 20_000)),
        action(nest("|a, b| ", "1", "", 10_000)),
        action(nest("", "1", ".f()", 10_000)),
        action(nest("(", "1", &format!("{})", " + 1".repeat(500)), 20)),
    ];
    for grammar in cases {
        let found = Generator::new().check(&grammar);
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.code())), ["E006"], "{found}");
        assert!(found.to_string().len() < 1000);
    }
    let doubling = (0..30).map(|it| format!("t{it}<T> = t{0}<(T \"x\")> t{0}<(T \"y\")>;", it + 1));
    assert_eq!(
        codes(&format!("s = t0<\"a\">; t30<T> = T; {}", String::from_iter(doubling))),
        ["E105"]
    );
}

#[test]
fn the_deepest_and_longest_actions_allowed_are_generated() {
    let arms = format!("let a = f(1, 2); match a {{ {} }}", "1 | 2 => g(a < 3),".repeat(1000));
    let deep = ["(".repeat(250), "1".to_owned(), ")".repeat(250)].concat();
    for code in [arms, deep, "&".repeat(4000) + "1", "return ".repeat(4000)] {
        assert!(ll1_gen::generate(&format!("s: u8 = \"x\" => {{ {code} }};")).is_ok());
    }
}

#[test]
fn a_lookahead_that_nothing_satisfies_is_refused() {
    let tokens = Vec::from_iter((0..100).map(|it| format!("\"k{it}\""))).join(" | ");
    let grammar = format!("%lookahead 16; s = t* \"x\" | t* \"y\"; t = {tokens};");
    assert_eq!(codes(&grammar), ["E301"]);
}
