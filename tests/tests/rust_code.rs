//! The Rust in a grammar compiles, and means what it means in Rust.

use std::process::Command;

use ll1_gen::Generator;
use ll1_tests::compiled::Workshop;

const PRELUDE: &str = "%skip SPACE = /\\s+/; %token W = /[a-z]+/; %token N = /[0-9]+/;\n";

#[track_caller]
fn run(rules: &str, main: &str) -> String {
    Workshop::default().run(&format!("{PRELUDE}{rules}"), main)
}

#[test]
fn the_question_mark_works() {
    let rules = r#"
        %use super::{Odd, even};
        a: u8 = "1" n:N =>? { Ok(n.parse::<u8>()? + 1) }
              | "2" n:N m:N =>? {
                  let (n, m) = (n.parse::<u8>()?, m.parse::<f32>()?);
                  if m > 9.0 { return Err(format!("{m} is large")); }
                  n.checked_mul(2).ok_or("overflow")
              }
              | "3" n:N =>? { even(n.parse::<u8>()?) }
              | "4" w:W =>? { if w.len() > 1 { Err(w) } else { Ok(0) } }
              | "5" =>? { Ok(5) };"#;
    let main = r#"
        pub struct Odd(&'static str);
        impl From<std::num::ParseIntError> for Odd {
            fn from(_: std::num::ParseIntError) -> Self { Odd("no byte") }
        }
        impl std::fmt::Display for Odd {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str(self.0) }
        }
        fn even(n: u8) -> Result<u8, Odd> { if n & 1 == 0 { Ok(n) } else { Err(Odd("odd")) } }
        fn main() {
            for text in ["1 12", "1 999", "2 8 10", "2 200 0", "2 8 0", "3 7", "3 999", "4 ab", "5"] {
                print!("{};", g::parse(text).map_or_else(|it| it[0].message().into(), |it| it.to_string()));
            }
        }"#;
    let expected =
        "13;number too large to fit in target type;10 is large;overflow;16;odd;no byte;ab;5;";
    assert_eq!(run(rules, main), expected);
}

#[test]
fn a_declared_error_comes_back_with_its_type() {
    let rules = "%use std::num::ParseIntError; %error ParseIntError;
        a: u8 = n:N =>? { Ok(n.parse::<u8>()? / 2) };";
    let main = r#"fn main() {
        let errors = std::panic::catch_unwind(|| g::parse("999")).unwrap().unwrap_err();
        let error = std::thread::spawn(move || errors[0].clone()).join().unwrap();
        std::panic::catch_unwind(|| assert!(error.downcast_ref::<u8>().is_none())).unwrap();
        print!("{:?} {error}", error.downcast_ref::<std::num::ParseIntError>().unwrap().kind());
    }"#;
    assert_eq!(run(rules, main), "PosOverflow 1:1: number too large to fit in target type");
}

#[test]
fn no_generated_name_hides_one_of_the_authors() {
    let rules = r#"
        %use crate::own::*;
        s: (Token, Vec, usize) = n:N? v:t* "x" sign => |span| {
            // lives in crate::
            let one = super::one() + parse("") + n.map_or_else(sign, str::len) + validate!();
            (Token(Options + Actions::len()), Vec { x: v[0].lo }, one + span.range().len())
        };
        t: Span = W => { Span { lo: s_line_4() } };
        sign = "+";"#;
    let main = r#"
        #[allow(non_upper_case_globals)]
        mod own {
            pub struct Span { pub lo: u8 }
            pub struct Vec { pub x: u8 }
            pub struct Token(pub u8);
            pub struct Actions;
            impl Actions { pub fn len() -> u8 { 1 } }
            pub const Options: u8 = 2;
            pub fn parse(_: &str) -> usize { 10 }
            pub fn sign() -> usize { 100 }
            pub fn s_line_4() -> u8 { 7 }
            macro_rules! validate { () => { t() } }
            pub(crate) use validate;
            pub fn t() -> usize { 1000 }
        }
        fn one() -> usize { 1 }
        fn main() {
            let (token, vec, sum) = g::parse("ab x +").ok().unwrap();
            print!("{} {} {sum}", token.0, vec.x);
        }"#;
    assert_eq!(run(rules, main), "3 7 1117");
    let by_name = "%use crate::own::{parse, Node}; a: Node = n:N => { parse(n) };";
    let main = r#"mod own { pub type Node = usize; pub fn parse(text: &str) -> Node { text.len() } }
        fn main() { print!("{}", g::parse("123").unwrap()); }"#;
    assert_eq!(run(by_name, main), "3");
}

#[test]
fn span_and_parse_are_there_unless_a_glob_has_its_own() {
    let rules = r#"
        %use std::collections::*;
        %token QUOTED = /'[^']*'/;
        a: (Span, BTreeSet<u8>) = n:@N => { (n.1, BTreeSet::new()) }
            | q:QUOTED =>? { parse(q.trim_matches('\'')) };"#;
    let main = r#"fn main() { print!("{:?}", g::parse("' 12'").unwrap()); }"#;
    assert_eq!(run(rules, main), "(1..3, {})");
    let private = "%use crate::*; a: Span = N => |at| { Span(at.range().len()) };";
    let main = r#"struct Span(usize); fn main() { print!("{}", g::parse("12").unwrap().0); }"#;
    assert_eq!(run(private, main), "2");
}

#[test]
fn types_are_read_as_rust() {
    let rules = r#"
        %param log: &mut impl FnMut(&str);
        a: Box<dyn Fn(usize) -> usize + '_> = x:b l:once<n> => {
            log("a");
            let count = l.count();
            Box::new(move |k| k + x.0(x.1) + count)
        };
        b: (fn(&str) -> usize, /* &comment */ &str) = n:N => { (str::len, n) };
        n: u8 = W => { mod inner { pub fn one() -> u8 { super::super::one() } } inner::one() };
        once<Item>: Box<dyn Iterator<Item = Item>> = t:Item? ";" => {
            let items: [Item; 1] = [t.unwrap_or(Item::MAX)];
            Box::new(items.into_iter())
        };"#;
    let main = r#"fn one() -> u8 { 1 }
        fn main() { print!("{}", g::parse("12 x;", &mut |it| print!("{it}")).ok().unwrap()(1)); }"#;
    assert_eq!(run(rules, main), "a4");
}

#[test]
fn labels_are_rust_patterns() {
    let rules = r#"a: usize = r#type:W mut all:N* None:"." => |r#in| {
        all.push(r#type);
        all.len() + r#in.len() + all.pop().map_or(0, str::len)
    };"#;
    assert_eq!(run(rules, r#"fn main() { print!("{}", g::parse("a 1 2.").unwrap()); }"#), "10");
    assert!(
        Generator::new().check(&format!("{PRELUDE}{rules}")).iter().any(|it| it.code() == "W008")
    );
    // A grammar that has a rule `mut` keeps it, and `r#x` without a colon is `r` and a node's name.
    let own = r#"s = mut name:W r#x; mut = "mut"?; r = ";"; %soft "mut"; %lookahead 2;"#;
    let main = r#"fn main() { print!("{:?}", g::parse("mut a;").root().children().count()); }"#;
    assert_eq!(run(own, main), "2");
}

#[test]
fn an_empty_span_lies_in_its_parent() {
    let rules = r#"
        a: Vec<Vec<Span>> = b*;
        b: Vec<Span> = x:@("+"?) W y:@(N?) z:c => |s| { vec![s, x.1, y.1, z] }
            | "[" x:@(N?) "]" => |s| { vec![s, x.1] };
        c: Span = "!"? => |s| { s };"#;
    let main = r#"fn main() { print!("{:?}", g::parse(" ab  cd  !  [  ]").unwrap()); }"#;
    assert_eq!(
        run(rules, main),
        "[[1..3, 1..1, 3..3, 3..3], [5..10, 5..5, 9..9, 9..10], [12..16, 15..15]]"
    );
}

#[test]
fn comments_make_no_doctests_and_modules_pass_pedantic_lints() {
    let comment = "/// For a TextFile:\n///\n///     let x be y\n///\n/// # Or\n///\tlet y\n\
        /// ```\n/// not rust\n/// ```\n/// - item\n///\n///       in a list\n/// >     quoted\n\
        /// > ~~~\n/// > fenced\n";
    let tree = format!("{comment}%token T = /t/;\n{comment}a = x:T* | b; b = \"(\" a \")\";");
    let values = format!(
        "{comment}a: Box<u8> = \"[\" v:a* \"]\" => {{ v.into_iter().next().unwrap_or_default() }}
            | \"(\" foo:a \")\" =>? {{ Ok(Box::new(u8::try_from(i32::from(*foo) - 1)?)) }};"
    );
    let workshop = Workshop::default();
    let mut root = String::from("//! A crate.\n");
    for (index, grammar) in [tree, values].iter().enumerate() {
        let module = Generator::new().standalone(index == 0).generate(grammar).unwrap();
        workshop.write(&format!("g{index}.rs"), &module);
        root += &format!("pub mod g{index};\n");
    }
    workshop.write("lib.rs", &root);
    let arguments = ["--edition=2024", "--crate-type=lib", "--emit=metadata", "-Wclippy::pedantic"];
    workshop.compile("lib.rs", &arguments);
    let mut rustdoc = Command::new("rustdoc");
    rustdoc.args([
        "--edition=2024",
        "--test",
        "lib.rs",
        "--extern=ll1_runtime=libll1_runtime.rlib",
    ]);
    let output = rustdoc.current_dir(workshop.path()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("running 0 tests"), "{said}");
}

#[test]
fn the_runtime_can_be_reached_by_another_path() {
    let workshop = Workshop::default();
    let generator = Generator::new().runtime_path("crate::facade::parsing");
    let module = generator.generate(r#"s: usize = all:"x"* => { all.len() };"#).unwrap();
    assert!(!module.contains("ll1_runtime"));
    workshop.write("g.rs", &module);
    workshop.write("lib.rs", "pub mod g; pub mod facade { pub use ll1_runtime as parsing; }");
    workshop.compile("lib.rs", &["--edition=2021", "--crate-type=lib", "--emit=metadata"]);

    let grammar = r#"s = "x";"#;
    assert!(Generator::new().runtime_path("a b").generate(grammar).is_err());
    let command = |path| ll1_tests::ll1_gen!(["-", "--runtime-path", path], grammar);
    assert!(command("::mine::rt").stdout.contains("use ::mine::rt as runtime;"));
    assert_eq!(command("a;b").status, Some(2));
}
