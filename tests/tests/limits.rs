//! The limits that `docs/limits.md` states for generated parsers. Nothing here is timed: where
//! the work is not linear, these sizes never finish.

use ll1_runtime::{ErrorKind, Errors, Options};
use ll1_tests::compiled::{Parsers, Workshop};

ll1_tests::grammar!(fallback);
ll1_tests::grammar!(json);
ll1_tests::grammar!(lists);
ll1_tests::grammar!(sums);

const MILLION: usize = 1_000_000;

fn on_thread(mebibytes: usize, test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(mebibytes << 20).spawn(test).unwrap().join().unwrap();
}

fn kinds<T>(result: Result<T, Errors>) -> Vec<ErrorKind> {
    result.err().into_iter().flatten().map(|error| error.kind()).collect()
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inside + &close.repeat(depth)
}

#[test]
fn nesting_is_an_error_and_no_overflow() {
    on_thread(1, || {
        assert!(json::parse(&nest("[", "", "]", 500)).errors().is_empty());
        assert!(json::parse(&nest("{\"a\":", "1", "}", 500)).errors().is_empty());
        let deep = nest("[", "", "]", MILLION);
        assert_eq!(kinds(json::validate(&deep)), [ErrorKind::TooDeep]);
        let tree = json::parse(&deep);
        assert_eq!(tree.errors()[0].to_string(), "1:1001: the input is nested too deeply");
        assert_eq!(tree.root().text().len(), deep.len());
    });
}

#[test]
fn the_nesting_limit_is_set_for_each_call() {
    let within = |depth| Options::new().max_depth(depth);
    assert_eq!(json::validate_with("[[1]]", within(5)), Ok(()));
    for depth in 0..5 {
        let tree = json::parse_with("[[1]]", within(depth));
        assert_eq!(tree.errors()[0].kind(), ErrorKind::TooDeep);
        ll1_tests::invariants::check(&tree, json::validate_with("[[1]]", within(depth)));
    }
    on_thread(1, move || {
        let deep = nest("[", "", "]", 100_000);
        let tree = json::parse_with(&deep, within(usize::MAX));
        assert_eq!((tree.errors(), tree.root().descendants().count()), (&[][..], 200_000));
    });
}

#[test]
fn rules_with_large_frames_stop_before_the_stack_ends() {
    let deep = nest("(", "x", ")", 1500);
    let copy = deep.clone();
    on_thread(1, move || assert_eq!(kinds(sums::parse_nested(&copy)), [ErrorKind::TooDeep]));
    on_thread(256, move || {
        let value = sums::parse_nested_with(&deep, Options::new().max_depth(300_000));
        assert_eq!(value, Ok([1; 512]));
    });
}

#[test]
fn a_list_is_not_nesting() {
    on_thread(1, || {
        let (letters, digits) = ("x".repeat(MILLION), "01".repeat(MILLION / 2));
        assert_eq!(lists::validate_direct(&letters), Ok(()));
        assert_eq!(lists::validate_mutual(&digits), Ok(()));
        assert_eq!(lists::validate_optional(&("x,".repeat(MILLION / 10) + "x")), Ok(()));
        assert_eq!(
            lists::parse_hidden(&letters[..MILLION / 10]).root().elements().count(),
            MILLION / 10
        );
        assert_eq!(lists::parse_mutual(&digits).root().descendants().count(), 3 * MILLION);

        let tree = lists::parse_direct(&letters).clone();
        let innermost = tree.node_at(MILLION - 1).unwrap();
        assert_eq!((innermost.text(), innermost.parent().unwrap().text()), ("x", "xx"));
        assert_eq!(tree.root().children().next().unwrap().text().len(), MILLION - 1);

        let broken = letters[..MILLION / 10].to_owned() + "?x";
        let tree = lists::parse_direct(&broken);
        assert_eq!(tree.errors().len(), 1);
        assert!(format!("{tree:?}").len() < 400 * broken.len());
    });
}

#[test]
fn a_chain_of_operators_is_not_nesting() {
    on_thread(1, || {
        for (text, count, second) in [
            ("x".to_owned() + &"+x".repeat(MILLION), MILLION, 0..2 * MILLION - 1),
            ("x".to_owned() + &"^x".repeat(MILLION), MILLION, 0..1),
            ("-".repeat(MILLION / 10) + "x", MILLION / 10, 1..MILLION / 10 + 1),
        ] {
            let tree = lists::parse_chain(&text);
            assert_eq!(tree.errors(), []);
            assert_eq!(tree.root().children().next().unwrap().span().range(), second);
            assert_eq!(sums::parse_chain(&text), Ok(count as u64 + 1));
        }
        let text = "y".to_owned() + &"x".repeat(MILLION / 10);
        assert_eq!(lists::parse_left(&text).node_at(1).unwrap().text(), "yx");
        assert_eq!(sums::parse_left(&text), Ok(MILLION as u64 / 10));
    });
}

#[test]
fn large_nodes_know_their_parents() {
    let operand = "x".to_owned() + &"!".repeat(140) + &"^x".repeat(140);
    let text = [operand.as_str(); 4].join(" + ") + " < x ! ? !";
    for text in [&text[..text.len() - 4], &text] {
        ll1_tests::invariants::check(&lists::parse_chain(text), lists::validate_chain(text));
    }
}

#[test]
fn a_token_can_be_ten_megabytes() {
    let text = format!("[\"{}\",{} 1]", "é".repeat(5 * MILLION), " ".repeat(70_000));
    let tree = json::parse(&text);
    let lengths: Vec<usize> = tree.tokens().map(|token| token.text().len()).collect();
    assert_eq!(lengths, [1, 10 * MILLION + 2, 1, 70_001, 1, 1]);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn input_of_four_gibibytes_is_refused() {
    // Zeroed pages that are only read take no memory.
    let text = String::from_utf8(vec![0; 1 << 32]).unwrap();
    assert_eq!(kinds(json::validate(&text)), [ErrorKind::TooLong]);
    let tree = json::parse(&text);
    assert_eq!(tree.errors()[0].kind(), ErrorKind::TooLong);
    assert_eq!(tree.tokens().map(|token| token.span().len()).sum::<usize>(), text.len());
}

#[test]
fn the_number_of_errors_is_capped() {
    let text = format!("[{}1]", "1, 2, 3 4, ".repeat(300));
    let tree = json::parse(&text);
    assert_eq!(tree.errors().len(), 100);
    ll1_tests::invariants::check(&tree, json::validate(&text));
    for (limit, errors) in [(0, 1), (1, 1), (7, 7)] {
        assert_eq!(
            kinds(json::validate_with(&text, Options::new().max_errors(limit))).len(),
            errors
        );
    }
}

#[test]
fn garbage_takes_linear_time() {
    let mut rng = ll1_tests::seeded(30);
    let noise: String = (0..MILLION / 5).map(|_| rng.char(' '..='~')).collect();
    let runs = [",", "]", "\"\\", "?", "\"\n", "tru"].map(|unit| unit.repeat(MILLION / 5));
    for garbage in runs.iter().chain([&noise]) {
        let text = "[".repeat(400) + garbage;
        let tree = json::parse(&text);
        assert!(!tree.errors().is_empty());
        assert_eq!(tree.tokens().map(|token| token.span().len()).sum::<usize>(), text.len());
    }
}

#[test]
fn falling_back_takes_linear_time() {
    for (unit, count) in
        [("x", MILLION), ("ab", MILLION / 4), ("/* ", MILLION / 8), ("(* ", MILLION / 8)]
    {
        let text = unit.repeat(count);
        let tree = fallback::parse(&text);
        assert_eq!((tree.errors(), tree.tokens().count()), (&[][..], text.len()), "{unit}");
    }
    let text = "x".repeat(1000) + " " + &"x".repeat(1000) + "y" + &"(* ".repeat(3) + "*)";
    let tree = fallback::parse(&text);
    let long: Vec<usize> = tree.tokens().map(|it| it.text().len()).filter(|&it| it > 1).collect();
    assert_eq!(long, [1001, 5]);
}

#[test]
fn rivals_and_groups_of_delimited_tokens_take_linear_time() {
    assert_eq!(fallback::validate(&"{}".repeat(MILLION / 4)), Ok(()));
    assert_eq!(fallback::validate(&format!("=bx{}!b;", "a".repeat(100))), Ok(()));
    for text in ["#".repeat(50_000) + "\"", format!("=bx{}!b;", "a".repeat(50_000))] {
        assert_eq!(kinds(fallback::validate(&text)), [ErrorKind::InvalidText]);
    }
}

#[test]
fn very_many_different_unclosed_openers_are_an_error() {
    let openers = |count| (0..count).map(|number| format!("<{number}>")).collect::<String>();
    assert_eq!(fallback::validate(&openers(60)), Ok(()));
    assert_eq!(kinds(fallback::validate(&openers(10_000))), [ErrorKind::InvalidText]);
}

#[test]
fn looking_ahead_does_not_change_the_tokens() {
    let parsers =
        Parsers::new(&[r#"%lookahead 2; %token H = /a+/ until "z"; s = ("a" "b" | "a" | H)*;"#]);
    let inputs = [100, 120, 127, 128, 400].map(|count| "a".repeat(count));
    let results = parsers.run(ll1_tests::command_path!(), 0, &inputs);
    assert!(results[0].0["errors"][0].is_null() && !results[4].0["errors"][0].is_null());
}

#[test]
fn a_pass_over_all_nodes_of_a_deep_tree_takes_linear_time() {
    let grammar = r#"%rewrite; %left "+"; %token X = "x";
        s = e | "!" t;
        e = l:e "+" r:e #sum | "-" a:n? b:m? ";" #sum | X;
        n = "1" #leaf; m = "2" #leaf | "3" #sum;
        t = "y" t? u; u = ;"#;
    let main = r#"fn main() {
        let text = "x".to_owned() + &"+x".repeat(200_000);
        let tree = g::parse(&text);
        let sums = tree.root().descendants().filter_map(g::ast::Sum::cast);
        let lines = tree.lines();
        let errors = sums.filter_map(|sum| sum.l()).map(|it| lines.error(it.node().span(), "left"));
        print!("{} ", errors.filter(|error| error.column() == 1).count());

        let text = "!".to_owned() + &"y".repeat(200_000);
        let tree = g::parse_with(&text, g::Options::new().max_depth(usize::MAX));
        print!("{}", tree.root().descendants().filter(|it| it.span().end == text.len()).count());
    }"#;
    assert_eq!(Workshop::default().run(grammar, main), "200000 400001");
}

#[test]
fn an_error_of_your_own_has_the_position_of_its_span() {
    let text = format!("\u{feff}é\n{}\r\nxé y", "\n".repeat(300));
    let lines = ll1_runtime::LineIndex::new(&text);
    for offset in 0..text.len() + 2 {
        let span = ll1_runtime::Span::new(offset, offset);
        assert_eq!(ll1_runtime::Error::custom(&text, span, "m"), lines.error(span, "m"));
    }
}
