//! Random grammars that read characters, held to the `regex` crate, and damaged ones.

use fastrand::Rng;
use ll1_tests::{damaged, ll1_gen, seeded};
use regex::Regex;

use super::{imported, trees};

/// One regular language, spelled three ways.
struct Language {
    abnf: String,
    w3c: String,
    regex: String,
}

fn language(random: &mut Rng, depth: usize) -> Language {
    let [abnf, w3c, regex] = match random.u8(..if depth == 0 { 2 } else { 6 }) {
        0 => {
            let text = String::from_iter((0..random.usize(1..4)).map(|_| random.char('a'..='c')));
            [format!("%s\"{text}\""), format!("'{text}'"), text]
        }
        1 => {
            let (first, last) = [('a', 'b'), ('b', 'c'), ('a', 'c')][random.usize(..3)];
            let set = format!("[{first}-{last}]");
            [format!("%x{:X}-{:X}", first as u8, last as u8), set.clone(), set]
        }
        2 => {
            let Language { abnf, w3c, regex } = language(random, depth - 1);
            let (before, after) =
                [("*", "*"), ("1*", "+"), ("*1", "?"), ("2*3", "{2,3}")][random.usize(..4)];
            [format!("{before}({abnf})"), format!("({w3c}){after}"), format!("({regex}){after}")]
        }
        sort => {
            let [a, b] = [(); 2].map(|()| language(random, depth - 1));
            let [slash, bar] = if sort == 3 { ["/", "|"] } else { ["", ""] };
            [
                format!("({} {slash} {})", a.abnf, b.abnf),
                format!("({} {bar} {})", a.w3c, b.w3c),
                format!("({}{bar}{})", a.regex, b.regex),
            ]
        }
    };
    Language { abnf, w3c, regex }
}

impl Language {
    fn matcher(&self) -> Regex {
        Regex::new(&format!("^({})$", self.regex)).unwrap()
    }
}

/// All texts of up to five letters.
fn texts() -> Vec<String> {
    let mut all = vec![String::new()];
    for at in 0..121 {
        all.extend(["a", "b", "c"].map(|letter| format!("{}{letter}", all[at])));
    }
    all
}

#[track_caller]
fn check_language(name: &str, original: &str, has: impl Fn(&str) -> bool) {
    let (grammar, texts) = (imported(&[(name, original)]), texts());
    for (text, tree) in texts.iter().zip(trees(&grammar, &texts)) {
        assert_eq!(tree.is_some(), has(text), "{text:?}\n{original}\n{grammar}");
    }
}

#[test]
fn abnf_has_exactly_its_language() {
    let mut random = seeded(1301);
    for _ in 0..40 {
        let [a, b] = [(); 2].map(|()| language(&mut random, 3));
        let original = format!("s = a b / b\na = {}\nb = {}", a.abnf, b.abnf);
        let whole = Regex::new(&format!("^({})?({})$", a.regex, b.regex)).unwrap();
        check_language("g.abnf", &original, |text| whole.is_match(text));
    }
}

#[test]
fn an_exception_has_exactly_its_language() {
    let mut random = seeded(1302);
    for _ in 0..40 {
        let [kept, taken] = [(); 2].map(|()| language(&mut random, 3));
        let original =
            format!("s ::= (kept | 'd') - taken\nkept ::= {}\ntaken ::= {}", kept.w3c, taken.w3c);
        let (kept, taken) = (kept.matcher(), taken.matcher());
        check_language("g.ebnf", &original, |text| kept.is_match(text) && !taken.is_match(text));
    }
}

#[test]
fn damaged_grammars_are_imported_or_refused() {
    let mut random = seeded(1303);
    for (format, original) in [
        (
            "antlr",
            "grammar G; e: <assoc=right> e '^' e # P | x=~A .*? {a();} EOF; A: [a-c\\u0041]+? 'b'..'d' -> skip;",
        ),
        (
            "yacc",
            "%token <n> A 0 \"a\"\n%left '+'\n%%\ne[x]: e '+' e %prec A { '}' } | \"a\" | %empty;",
        ),
        (
            "ebnf",
            "[1] <a b> ::= 2 * {c}- , [^a-z#x20] - 'x' | ? y ? (* z *) ;\nc ::= \"0\" | ... | \"9\" ;",
        ),
        ("abnf", "a = 1*2(b / %x41-43) [\"x\"] ; c\nb =/ %d13.10 #<d e>"),
    ] {
        for _ in 0..50 {
            let text = damaged(original, &mut random);
            let output = ll1_gen!(["import", "-", "--from", format], text);
            let is_refused = output.status == Some(1) && output.stderr.contains("error[");
            assert!(output.status == Some(0) || is_refused, "{text}\n{}", output.stderr);
        }
    }
}
