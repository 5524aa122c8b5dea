//! `from-dfa` and `from-regex` print grammars that parse exactly their language.

use fastrand::Rng;
use ll1_tests::checked::trees;
use ll1_tests::command::Output;
use ll1_tests::{command_path, ll1_gen};

/// Which inputs the printed grammar accepts. It must pass `check` without a word, but for the
/// true warning that the grammar of the empty language refuses what its rule derives.
#[track_caller]
fn verdicts(printed: &Output, inputs: &[impl AsRef<str>]) -> Vec<bool> {
    assert_eq!(printed.status, Some(0), "{printed:?}");
    let checked = ll1_gen!(["check", "-", "--format", "json"], printed.stdout).json();
    let codes = checked["diagnostics"].as_array().unwrap().iter().map(|it| &it["code"]);
    let is_empty_language = printed.stdout.starts_with("// The empty language");
    assert_eq!(Vec::from_iter(codes), &["W006"][..usize::from(is_empty_language)], "{printed:?}");
    trees(command_path!(), &printed.stdout, inputs).iter().map(Option::is_some).collect()
}

#[test]
fn a_rule_for_each_state() {
    let output =
        ll1_gen!(["from-dfa", "-"], "// odd\naccept q1\nq1 a q0\nq0 a q1 # go\nstart q0\n");
    assert_eq!((&*output.stdout, &*output.stderr), ("q0 -> a q1\nq1 -> a q0 | ε\n", ""));
    assert_eq!(ll1_gen!(["from-regex", "a(aa)*"]).stdout, "Q0 -> a Q1\nQ1 -> a Q0 | ε\n");
}

#[test]
fn patterns_parse_their_language() {
    for (pattern, accepted, refused) in [
        ("(a|b)*abb", &["abb", "babb", "aabb"][..], &["", "ab", "abba", "c"][..]),
        ("", &[""], &["a"]),
        ("a b?", &["a ", "a b"], &["a", "ab", "a  b", " a "]),
        (r#"[|$ε'"(){};.\\]+"#, &["|$ε", "'\"\\", "(){};."], &["", "a"]),
        (r#""[^"\n]*""#, &["\"\"", "\"a é/\""], &["\"", "\"\n\"", "\"\" "]),
        (r"\d+(\.\d+)?", &["1", "٣.5"], &["1.", ".5", "1 2"]),
        (r"[\]\[^/&~ -]\s|(?s:.)!", &["]\t", "- ", "\n!", "\u{10FFFF}!"], &["a ", "!"]),
        ("-?Q0?|id|eps", &["-Q0", "Q", "id", "eps"], &["0", "", "i"]),
        (r"[^\s\S]", &[], &["", "a", "aa", "a a"]),
    ] {
        let expected = [vec![true; accepted.len()], vec![false; refused.len()]].concat();
        assert_eq!(
            verdicts(&ll1_gen!(["from-regex", pattern]), &[accepted, refused].concat()),
            expected,
            "{pattern}"
        );
    }
}

#[test]
fn random_automata_parse_their_language() {
    let symbols =
        ["a", "ab", "0", "1", "|", "$", "ε", "(", ")", ";", "'", "\"", "->", "#", "q0", "//"];
    let namings = [["q0", "q1", "q2", "q3"], ["0", "1", "2", "3"], ["{0}", "{0,1}", "A'", "a"]];
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (names, alphabet) = (namings[rng.usize(..3)], rng.choose_multiple(symbols, 2));
        let accepts = names.map(|_| rng.bool());
        let next = names.map(|_| [0, 1].map(|_| rng.usize(..5)).map(|it| (it < 4).then_some(it)));
        let mut text = format!("start {}\n", names[0]);
        for (state, name) in names.iter().enumerate() {
            text.extend(accepts[state].then(|| format!("accept {name}\n")));
            for (symbol, target) in alphabet.iter().zip(next[state]) {
                text.extend(target.map(|target| format!("{name} {symbol:?} {}\n", names[target])));
            }
        }
        let words: Vec<Vec<usize>> =
            (1..32_usize).map(|it| (0..it.ilog2()).map(|bit| it >> bit & 1).collect()).collect();
        let run = |word: &Vec<usize>| {
            word.iter().try_fold(0, |state, &it| next[state][it]).is_some_and(|it| accepts[it])
        };
        let inputs = Vec::from_iter(
            words.iter().map(|word| Vec::from_iter(word.iter().map(|&it| alphabet[it])).join(" ")),
        );
        assert_eq!(
            verdicts(&ll1_gen!(["from-dfa", "-"], text), &inputs),
            Vec::from_iter(words.iter().map(run)),
            "{text}"
        );
    }
}

#[test]
fn a_space_can_be_a_symbol() {
    let printed = ll1_gen!(["from-dfa", "-"], "start s\naccept t\ns ' ' t\nt if t\ns x dead");
    assert!(printed.stderr.contains("left out `dead`"), "{printed:?}");
    assert_eq!(
        verdicts(&printed, &[" ", " ifif", "", "  ", " if if"]),
        [true, true, false, false, false]
    );
}

#[test]
fn refusals_name_their_cause() {
    for (automaton, cause) in [
        ("start p\np a q\np a r", "nondeterministic: on `a`, `p` goes to both `q` and `r`"),
        ("start p\np ε q", "nondeterministic: `p` goes to `q` on the empty string"),
        ("start p\nstart q", "nondeterministic: it starts in both `p` and `q`"),
        ("accept p", "no `start` line"),
        ("start p\np a", "cannot read this line"),
    ] {
        let output = ll1_gen!(["from-dfa", "-"], automaton);
        assert_eq!((output.status, &*output.stdout), (Some(1), ""));
        assert!(output.stderr.contains(cause), "{output:?}");
    }
    for (pattern, code) in [("(", "E201"), ("(a|b)*a(a|b){30}", "E006")] {
        let output = ll1_gen!(["from-regex", pattern]);
        assert!(output.status == Some(1) && output.stderr.contains(code), "{output:?}");
    }
}
