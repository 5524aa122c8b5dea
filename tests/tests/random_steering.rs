//! On seeded random grammars whose rules steer the lexer, parsers agree with Earley's algorithm.

use ll1_tests::checked::{trees, words};
use ll1_tests::compiled::{Parsers, bracketed};
use ll1_tests::ebnf::UNBOUNDED;
use ll1_tests::steered::{Contextual, END, Features, Grammar, Oracle, Reading, TokenSet};
use ll1_tests::{command_path, seeded};
use serde_json::Value;

fn leaves<'a>(tree: &'a Value, found: &mut Vec<&'a Value>) {
    match tree["children"].as_array() {
        Some(children) => children.iter().for_each(|child| leaves(child, found)),
        None => found.push(tree),
    }
}

/// How a `--format json` result departs from a reading, if it does.
fn difference(grammar: &Grammar, reading: &Reading, result: &Value) -> Option<String> {
    let error = &result["errors"][0];
    let Some(rejection) = &reading.rejection else {
        if !error.is_null() {
            return Some("the text is valid".to_owned());
        }
        let mut tokens = Vec::new();
        leaves(&result["tree"], &mut tokens);
        let lexemes = Vec::from_iter(reading.lexemes.iter().filter(|it| it.token != END));
        let has_tokens = tokens.len() == lexemes.len()
            && tokens.iter().zip(&lexemes).all(|(token, lexeme)| {
                grammar.token_named(token["token"].as_str().unwrap()) == lexeme.token
                    && token["start"] == lexeme.span.start
                    && token["end"] == lexeme.span.end
            });
        if !has_tokens {
            let spelled = lexemes.iter().map(|it| (grammar.spell_set(it.token, ""), &it.span));
            return Some(format!("the tokens are {:?}", Vec::from_iter(spelled)));
        }
        let is_derived = Oracle::new(grammar).derives(&result["tree"], &reading.lexemes);
        return (!is_derived).then(|| "the tree is no derivation".to_owned());
    };
    if error["start"] != rejection.offset {
        return Some(format!("the first error is at {}", rejection.offset));
    }
    let listed: TokenSet =
        words(&error["expected"]).into_iter().map(|it| grammar.token_named(it)).sum();
    let is_exact = rejection.expected & !listed == 0 && listed & !rejection.conceivable == 0;
    (!is_exact).then(|| format!("expected are {}", grammar.spell_set(rejection.expected, " ")))
}

/// The first valid reading, if each one before it fails at the token after the tie where they part.
fn shown_by_lookahead(readings: &[Reading]) -> Option<&Reading> {
    let place = readings.iter().position(|it| it.rejection.is_none())?;
    let fails_at_once = |other: &Reading| {
        let pairs = other.lexemes.iter().zip(&readings[place].lexemes);
        other.lexemes.len() <= pairs.take_while(|(a, b)| a == b).count() + 1
    };
    readings[..place].iter().all(fails_at_once).then(|| &readings[place])
}

/// What an unbounded lookahead makes of the readings: the first valid one, or else an error where
/// the longest ones fail.
fn best_of(readings: &[Reading]) -> Reading {
    let reach = |it: &Reading| it.rejection.as_ref().map_or(usize::MAX, |it| it.offset);
    let furthest = readings.iter().map(reach).max();
    let mut best = readings.iter().filter(|it| Some(reach(it)) == furthest);
    let mut first = best.next().unwrap().clone();
    for other in best {
        if let Some((own, other)) = first.rejection.as_mut().zip(other.rejection.as_ref()) {
            own.expected |= other.expected;
            own.conceivable |= other.conceivable;
        }
    }
    first
}

/// The oracle cuts the text anew for each reading of a tie, though the longest match is that of all
/// readings together. So it is right only where they have the same cuts.
fn cut_alike(readings: &[Reading]) -> bool {
    let longest = readings.iter().max_by_key(|it| it.lexemes.len()).unwrap();
    readings.iter().all(|it| {
        let reach = it.rejection.as_ref().map_or(usize::MAX, |it| it.offset);
        let has_skipped =
            longest.lexemes.get(it.lexemes.len()).is_some_and(|next| next.span.start < reach);
        !has_skipped && it.lexemes.iter().zip(&longest.lexemes).all(|(a, b)| a.span == b.span)
    })
}

/// How much the texts of a test put its features to work.
#[derive(Debug, Default)]
struct Tally {
    valid: usize,
    invalid: usize,
    /// Valid texts that a lexer on its own would have cut otherwise.
    steered: usize,
    /// Valid texts with a skipped token in their tree.
    with_named_skip: usize,
    /// Valid texts that leave the first mode.
    in_second_mode: usize,
    /// Texts that would have been read otherwise without the guards.
    guarded: usize,
}

/// Judges `count` random grammars, compiled and interpreted, which have `features` in turn.
fn agree(seed: u64, count: usize, features: &[Features]) -> Tally {
    let mut rng = seeded(seed);
    let grammars = Vec::from_iter(
        features.iter().cycle().take(count).map(|&it| Grammar::random(&mut rng, it)),
    );
    let texts = Vec::from_iter(grammars.iter().map(Grammar::text));
    let (parsers, mut tally) = (Parsers::new(&texts), Tally::default());
    for (index, (grammar, text)) in grammars.iter().zip(&texts).enumerate() {
        let (oracle, inputs) = (Oracle::new(grammar), grammar.texts(&mut rng, 80));
        let unguarded = Oracle::without_guards(grammar);
        for (input, (compiled, result)) in
            inputs.iter().zip(parsers.run(command_path!(), index, &inputs))
        {
            let readings = oracle.readings(input);
            let usual = &readings[0];
            // Lookahead may give a tie to another token, but never at the cost of a valid text.
            let mut others = readings[1..].iter().filter(|_| usual.rejection.is_some());
            if let Some(why) = difference(grammar, usual, &result) {
                let fits = others.any(|it| difference(grammar, it, &result).is_none());
                assert!(fits, "{text}\n{input:?}: {why}\n{result}");
            }
            if let Some(value) = compiled.get("value") {
                assert_eq!(*value, bracketed(&result["tree"]), "{text}\n{input:?}");
            }

            tally.guarded += usize::from(unguarded.readings(input)[0].lexemes != usual.lexemes);
            if usual.rejection.is_some() {
                tally.invalid += 1;
                continue;
            }
            let skips = usual.lexemes.iter().any(|it| it.token & grammar.skipped() != 0);
            tally.valid += 1;
            tally.steered += usize::from(usual.is_steered);
            tally.with_named_skip += usize::from(skips);
            tally.in_second_mode += usize::from(usual.has_switched);
        }
    }
    assert!(tally.valid > 5 * count && tally.invalid > 5 * count, "{tally:?}");
    tally
}

/// `features` with `%contextual;`, with a list, and with `%contextual;` and values.
fn contextual(features: Features) -> [Features; 3] {
    let all = Features { contextual: Contextual::All, ..features };
    [all, Features { contextual: Contextual::Listed, ..all }, Features { values: true, ..all }]
}

#[test]
fn contextual_tokens() {
    let tally = agree(120, 12, &contextual(Features::default()));
    assert!(tally.steered > 30, "{tally:?}");
}

#[test]
fn skipped_tokens_in_rules() {
    let plain = Features { named_skips: true, ..Features::default() };
    let tally = agree(121, 8, &[&[plain][..], &contextual(plain)].concat());
    assert!(tally.with_named_skip > 10, "{tally:?}");
}

#[test]
fn guards() {
    let plain = Features { guards: true, ..Features::default() };
    let skips = Features { named_skips: true, ..plain };
    let tally = agree(
        122,
        16,
        &[[plain, skips].to_vec(), [plain, skips].map(contextual).concat()].concat(),
    );
    assert!(tally.guarded > 30, "{tally:?}");
}

#[test]
fn steering_beyond_ll1() {
    let plain = Features { named_skips: true, guards: true, ..Features::default() };
    let features = [
        Features { lookahead: 2, ..plain },
        Features { rewrite: true, ..plain },
        Features { precedence: true, ..plain },
        Features { lookahead: 3, rewrite: true, ..Features::default() },
    ];
    let tally = agree(123, 12, &features.map(contextual).concat());
    assert!(tally.steered > 20, "{tally:?}");
}

#[test]
fn lookahead_settles_ties() {
    let mut rng = seeded(125);
    let features = Features { contextual: Contextual::All, lookahead: 2, ..Features::default() };
    let mut settled = 0;
    for _ in 0..30 {
        let grammar = Grammar::random(&mut rng, features);
        let (oracle, text) = (Oracle::new(&grammar), grammar.text());
        let mut inputs = grammar.texts(&mut rng, 60);
        inputs.retain(|input| {
            let readings = oracle.readings(input);
            readings[0].rejection.is_some() && shown_by_lookahead(&readings).is_some()
        });
        if !inputs.is_empty() {
            for (input, tree) in inputs.iter().zip(trees(command_path!(), &text, &inputs)) {
                assert!(tree.is_some(), "{text}\n{input:?}");
            }
        }
        settled += inputs.len();
    }
    assert!(settled > 3, "{settled}");
}

#[test]
fn modes() {
    let plain = Features { modes: true, ..Features::default() };
    let tally = agree(124, 12, &[&[plain][..], &contextual(plain)].concat());
    assert!(tally.in_second_mode > 10, "{tally:?}");
}

#[test]
fn scouts_steer_the_lexer() {
    let mut rng = seeded(126);
    let plain = Features { lookahead: UNBOUNDED, ..Features::default() };
    let features = [
        plain,
        Features { named_skips: true, guards: true, ..plain },
        Features { soft: true, guards: true, rewrite: true, ..plain },
    ];
    let soft = Features { soft: true, ..plain };
    let features =
        [features.map(contextual).concat(), vec![soft, features[1], features[2]]].concat();
    let grammars = Vec::from_iter(features.iter().map(|&it| Grammar::random(&mut rng, it)));
    let texts = Vec::from_iter(grammars.iter().map(Grammar::text));
    let (parsers, mut valid, mut invalid, mut settled) = (Parsers::new(&texts), 0, 0, 0);
    for (index, (grammar, text)) in grammars.iter().zip(&texts).enumerate() {
        let (oracle, mut inputs) = (Oracle::new(grammar), grammar.texts(&mut rng, 50));
        // Each tie doubles the oracle's work.
        inputs.retain(|it| it.len() < 16);
        for (input, (compiled, result)) in
            inputs.iter().zip(parsers.run(command_path!(), index, &inputs))
        {
            let readings = oracle.readings(input);
            if !cut_alike(&readings) {
                continue;
            }
            // Where several are valid, an earlier choice of the rules may settle a tie.
            let is_taken = |it: &&Reading| {
                it.rejection.is_none() && difference(grammar, it, &result).is_none()
            };
            let best =
                readings.iter().find(is_taken).cloned().unwrap_or_else(|| best_of(&readings));
            assert_eq!(difference(grammar, &best, &result), None, "{text}\n{input:?}\n{result}");
            if let Some(value) = compiled.get("value") {
                assert_eq!(*value, bracketed(&result["tree"]), "{text}\n{input:?}");
            }
            *if best.rejection.is_none() { &mut valid } else { &mut invalid } += 1;
            settled += usize::from(best.lexemes != readings[0].lexemes);
        }
    }
    assert!(valid > 60 && invalid > 40 && settled > 3, "{valid} {invalid} {settled}");
}
