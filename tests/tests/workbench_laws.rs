//! The textbook algorithms against brute force, on seeded random grammars.

use std::collections::BTreeSet;

use fastrand::Rng;
use ll1_gen::textbook::{Error, Grammar, Outcome};
use ll1_tests::ll1_gen;
use ll1_tests::oracle::{Bnf, Sentence};

fn read(bnf: &Bnf) -> Grammar {
    Grammar::read(&bnf.to_string()).unwrap()
}

/// What a leftmost derivation derives; panics if it is none.
fn derive(grammar: &Grammar, derivation: &[usize]) -> Sentence {
    let productions = grammar.productions();
    let is_rule = |symbol: &&str| productions.iter().any(|it| it.head == *symbol);
    let mut form = vec![productions[0].head];
    for &number in derivation {
        let place = form.iter().position(is_rule).expect("a nonterminal is left");
        assert_eq!(form[place], productions[number].head);
        form.splice(place..=place, productions[number].body.iter().copied());
    }
    assert!(!form.iter().any(is_rule));
    form.into_iter().map(String::from).collect()
}

/// Short strings of all kinds, and longer sentences.
fn inputs(bnf: &Bnf) -> BTreeSet<Sentence> {
    bnf.all_strings(3).into_iter().chain(bnf.language(6).into_iter().take(30)).collect()
}

#[test]
fn table_parser_backtracker_and_interpreter_agree_with_brute_force() {
    let mut rng = Rng::with_seed(1);
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..30 {
        let bnf = Bnf::random_ll1(&mut rng);
        let (grammar, inputs) = (read(&bnf), inputs(&bnf));
        let mut arguments = ["parse", "-", "--format", "json"].map(String::from).to_vec();
        for (index, input) in inputs.iter().enumerate() {
            let path = folder.path().join(index.to_string());
            std::fs::write(&path, input.join(" ")).unwrap();
            arguments.push(path.display().to_string());
        }
        let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
        let parsed = ll1_gen!(arguments, bnf.to_string()).stdout;
        assert_eq!(parsed.lines().count(), inputs.len());

        for (input, line) in inputs.iter().zip(parsed.lines()) {
            let (text, expected) = (input.join(" "), bnf.accepts(input));
            let table = grammar.trace(&text, 1).unwrap();
            let tried = grammar.backtrack(&text, 100_000).unwrap();
            let parsed: serde_json::Value = serde_json::from_str(line).unwrap();
            let verdicts =
                [table.is_accepted(), tried.is_accepted(), parsed["errors"][0].is_null()];
            assert_eq!(verdicts, [expected; 3], "{bnf}\non {text:?}");
            if expected {
                assert_eq!(&derive(&grammar, &table.derivation()), input);
                assert_eq!(table.derivation(), tried.derivation());
            }
        }
    }
}

#[test]
fn the_backtracker_takes_any_grammar_without_left_recursion() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..80 {
        let bnf = Bnf::random_where(&mut rng, Bnf::is_reduced);
        let grammar = read(&bnf);
        if bnf.is_left_recursive() {
            assert!(matches!(grammar.backtrack("", 10), Err(Error::LeftRecursion(_))), "{bnf}");
            continue;
        }
        for input in inputs(&bnf) {
            let text = input.join(" ");
            let trace = grammar.backtrack(&text, 1_000_000).unwrap();
            if bnf.accepts(&input) {
                assert_eq!(derive(&grammar, &trace.derivation()), input, "{bnf}");
            } else {
                assert_eq!(trace.outcome(), Outcome::Exhausted, "{bnf}\non {text:?}");
            }
        }
    }
}

type Words<'a> = BTreeSet<Vec<&'a str>>;

fn join<'a>(left: &Words<'a>, right: &Words<'a>, k: usize) -> Words<'a> {
    let pairs =
        left.iter().flat_map(|left| right.iter().map(move |right| left.iter().chain(right)));
    pairs.map(|word| word.take(k).copied().collect()).collect()
}

/// FIRST_k straight from its definition.
struct Naive<'a> {
    bnf: &'a Bnf,
    k: usize,
    bodies: Vec<Words<'a>>,
}

impl<'a> Naive<'a> {
    fn new(bnf: &'a Bnf, k: usize) -> Self {
        let mut naive = Self { bnf, k, bodies: vec![Words::new(); bnf.productions.len()] };
        loop {
            let bodies: Vec<_> = bnf.productions.iter().map(|it| naive.first(&it.body)).collect();
            if std::mem::replace(&mut naive.bodies, bodies) == naive.bodies {
                return naive;
            }
        }
    }

    fn alternatives(&self, rule: &str) -> Vec<usize> {
        (0..self.bodies.len()).filter(|&it| self.bnf.productions[it].head == rule).collect()
    }

    fn first(&self, symbols: &'a [String]) -> Words<'a> {
        symbols.iter().fold(Words::from([vec![]]), |before, symbol| {
            let mut own: Words =
                self.alternatives(symbol).iter().flat_map(|&it| self.bodies[it].clone()).collect();
            own.extend(self.bnf.is_terminal(symbol).then(|| vec![symbol.as_str()]));
            join(&before, &own, self.k)
        })
    }

    /// Each nonterminal with FIRST_k of each string that can stand to its right.
    fn contexts(&self) -> BTreeSet<(&'a str, Words<'a>)> {
        let mut found = BTreeSet::new();
        let mut pending = vec![(self.bnf.start(), Words::from([vec!["$"]]))];
        while let Some((rule, right)) = pending.pop() {
            if found.insert((rule, right.clone())) {
                for body in self.alternatives(rule).iter().map(|&it| &self.bnf.productions[it].body)
                {
                    for place in (0..body.len()).filter(|&it| !self.bnf.is_terminal(&body[it])) {
                        pending.push((
                            &body[place],
                            join(&self.first(&body[place + 1..]), &right, self.k),
                        ));
                    }
                }
            }
        }
        found
    }

    fn decides(&self, rule: &str, right: &Words<'a>) -> bool {
        let mut seen = Words::new();
        let mut guides = self
            .alternatives(rule)
            .into_iter()
            .flat_map(|it| join(&self.bodies[it], right, self.k));
        guides.all(|word| seen.insert(word))
    }
}

#[test]
fn sets_and_classes_follow_their_definitions() {
    let mut rng = Rng::with_seed(3);
    let mut beyond_one = 0;
    for round in 0..90 {
        let wanted =
            |it: &Bnf| it.is_reduced() && !it.is_ll1() && (round < 8 || !it.is_left_recursive());
        let bnf = Bnf::random_where(&mut rng, wanted);
        let grammar = read(&bnf);
        let (mut ll, mut strong_ll) = (None, None);
        for k in 1..=3 {
            let (naive, sets) = (Naive::new(&bnf, k), grammar.sets(k).unwrap());
            let contexts = naive.contexts();
            let mut is_strong = true;
            for rule in &sets.rules {
                let own = contexts.iter().filter(|it| it.0 == rule.name);
                let follow: Words = own.flat_map(|it| it.1.clone()).collect();
                let alternatives = naive.alternatives(rule.name);
                let first = alternatives.iter().flat_map(|&it| naive.bodies[it].clone());
                assert_eq!(Words::from_iter(rule.first.clone()), first.collect(), "{bnf}");
                assert_eq!(Words::from_iter(rule.follow.clone()), follow, "{bnf}");
                for number in alternatives {
                    let guide = join(&naive.bodies[number], &follow, k);
                    assert_eq!(Words::from_iter(sets.guides[number].clone()), guide, "{bnf}");
                }
                is_strong &= naive.decides(rule.name, &follow);
            }
            strong_ll = strong_ll.or(is_strong.then_some(k));
            ll = ll.or(contexts.iter().all(|it| naive.decides(it.0, &it.1)).then_some(k));
        }
        let class = grammar.classify(3);
        assert_eq!((class.ll, class.strong_ll), (ll, strong_ll), "{bnf}");
        assert_eq!(!class.left_recursive.is_empty(), bnf.is_left_recursive(), "{bnf}");
        if let Some([one, other]) = &class.ambiguity {
            assert_ne!(one, other, "{bnf}");
            assert_eq!(derive(&grammar, one), derive(&grammar, other), "{bnf}");
        }
        if let Some(k) = strong_ll {
            beyond_one += 1;
            for input in inputs(&bnf) {
                let text = input.join(" ");
                assert_eq!(
                    grammar.trace(&text, k).unwrap().is_accepted(),
                    bnf.accepts(&input),
                    "{bnf}"
                );
            }
        }
    }
    assert!(beyond_one > 10, "only {beyond_one} grammars were strong LL(2) or LL(3)");
}

#[test]
fn helper_rules_keep_the_language_and_stay_ll1() {
    let cases = [
        (r#""a"?"#, "|a"),
        (r#""a"*"#, "|a|aa|aaa|aaaa"),
        (r#"("a" "b")+"#, "ab|abab"),
        (r#"("a" | "b" "a"?) ",""#, "a,|b,|ba,"),
        (r#"("a" | "b" "b")* ",""#, ",|a,|aa,|aaa,|bb,|abb,|bba,"),
        (r#""a" ** ",""#, "|a|a,a"),
        (r#""a" ++ ",""#, "a|a,a"),
        (r#""a" ** ","?"#, "|a|a,|a,a|a,a,"),
        (r#""a" ++ ("," | "b" "b")?"#, "a|a,|a,a|a,a,|abb|abba"),
        (r#"("a"+) ++ ",""#, "a|aa|aaa|aaaa|a,a|aa,a|a,aa"),
    ];
    let strings = Bnf::parse("S -> a b ,").all_strings(4);
    for (body, sentences) in cases {
        let grammar = Grammar::read(&format!("s = {body};")).unwrap();
        let texts = strings.iter().map(|it| it.concat());
        let accepted: BTreeSet<_> =
            texts.filter(|it| grammar.trace(it, 1).unwrap().is_accepted()).collect();
        assert_eq!(accepted, sentences.split('|').map(String::from).collect(), "{body}");
    }
}
