//! Random token sets, held to the `regex` crate.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use regex::Regex;

use super::*;
use crate::diagnostic::Code;
use crate::index::Id;

/// The last stands for every character that no token names.
const CHARACTERS: [char; 5] = ['a', 'b', 'A', 'é', '\u{10FFFF}'];

fn pattern(rng: &mut Rng, depth: usize) -> String {
    const LEAVES: &[&str] =
        &["a", "b", "é", "ab", "[ab]", "[abA]", "[^a]", "[^bé]", "(?i:a)", "[A-é]", "(?-u:\\w)"];
    if depth == 0 {
        return rng.choice(LEAVES).unwrap().to_string();
    }
    let (left, right) = (pattern(rng, depth - 1), pattern(rng, depth / 2));
    match rng.usize(..12) {
        0..4 => format!("{left}{right}"),
        4..6 => format!("({left}|{right})"),
        6 => format!("({left}|{right}[a&&b])"),
        _ => format!("(?:{left}){}", rng.choice(["+", "+", "*", "?", "{2,}", "{1,2}"]).unwrap()),
    }
}

/// Declarations, and for each token in the order of winning: its name and its regex.
fn token_set(rng: &mut Rng) -> (String, Vec<(String, Regex)>) {
    let mut declarations = String::new();
    let mut tokens = Vec::new();
    let mut literals = BTreeSet::new();
    for index in 0..rng.usize(1..9) {
        let word: String = (0..rng.usize(1..3)).map(|_| CHARACTERS[rng.usize(..4)]).collect();
        let class = rng.usize(..4).min(2);
        let (definition, source) = match class {
            0 => (format!("\"{word}\""), word),
            1 => (format!("\"{}\"i", word.to_lowercase()), format!("(?i){word}")),
            _ => {
                let depth = rng.usize(..4);
                let source = pattern(rng, depth);
                (format!("/{source}/"), source)
            }
        };
        let regex = Regex::new(&format!("^(?:{source})$")).unwrap();
        if !regex.is_match("") && literals.insert(definition.clone()) {
            let keyword = if rng.usize(..6) == 0 { "skip" } else { "token" };
            declarations += &format!("%{keyword} T{index} = {definition};\n");
            tokens.push((class, format!("T{index}"), regex));
        }
    }
    tokens.sort_by_key(|&(class, ..)| class);
    (declarations, tokens.into_iter().map(|(_, name, regex)| (name, regex)).collect())
}

fn token_of(mode: &Mode, text: &str) -> Option<TokenId> {
    let host = winner(&mode.dfa, text)?;
    let spells = |it: &&Keyword| match it.literal.ignore_case {
        true => it.literal.text.eq_ignore_ascii_case(text),
        false => it.literal.text == text,
    };
    Some(mode.keywords.iter().filter(|it| it.host == host).find(spells).map_or(host, |it| it.token))
}

/// Moore's algorithm must tell all states apart, and the documented layout must hold.
fn assert_minimal(dfa: &Dfa) {
    let mut seen = 1;
    for state in dfa.states.iter() {
        for edge in &state.edges {
            assert!(edge.first <= edge.last && (1..=seen).contains(&edge.target.index()));
            seen = seen.max(edge.target.index() + 1);
        }
        for pair in state.edges.windows(2) {
            let touch = (pair[0].last..pair[1].first).count() == 1;
            assert!(pair[0].last < pair[1].first && !(touch && pair[0].target == pair[1].target));
        }
    }
    assert_eq!(seen, dfa.states.len());

    let edges = dfa.states.iter().flat_map(|state| &state.edges);
    let probes: BTreeSet<char> =
        edges.flat_map(|it| (it.last..=char::MAX).take(2).chain([it.first])).collect();
    // The last entry is the dead state.
    let mut classes: Vec<usize> =
        dfa.states.iter().map(|it| it.accept.map_or(0, Id::index)).chain([0]).collect();
    loop {
        let mut numbers = BTreeMap::new();
        let refined = (0..classes.len()).map(|index| {
            let next = |&probe| dfa.states.get(index).and_then(|state| state.next(probe));
            let targets = probes.iter().map(|it| classes[next(it).map_or(seen, Id::index)]);
            let fresh = numbers.len();
            *numbers.entry((classes[index], Vec::from_iter(targets))).or_insert(fresh)
        });
        let refined = Vec::from_iter(refined);
        if refined == std::mem::replace(&mut classes, refined.clone()) {
            break;
        }
    }
    assert_eq!(BTreeSet::from_iter(&classes[1..]).len(), seen, "{dfa:#?}");
}

#[test]
fn random_token_sets_lex_as_the_regex_crate_says_with_minimal_automata() {
    let mut texts = vec![String::new()];
    for index in 0..1 + 5 + 25 + 125 {
        texts.extend(CHARACTERS.map(|last| format!("{}{last}", texts[index])));
    }
    texts.extend(["B", "É", "aB", "ÉB", "BB", "éÉ"].map(String::from));
    let (mut keywords, mut losers) = (0, 0);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (declarations, tokens) = token_set(rng);
        let (grammar, lexer, diags) = attempt(&declarations);
        let mode = &lexer.unwrap_or_else(|| panic!("{declarations}{diags:?}")).modes[ModeId::MAIN];
        assert_minimal(&mode.dfa);
        let mut winners = BTreeSet::new();
        for text in &texts {
            let expected = tokens.iter().find(|it| it.1.is_match(text)).map(|it| it.0.as_str());
            let found = token_of(mode, text).map(|token| grammar.tokens[token].spelling());
            assert_eq!(found, expected, "{text:?} with\n{declarations}");
            winners.extend(found);
        }
        for warning in &diags {
            assert_eq!(warning.code, Code::ShadowedToken);
            assert!(!winners.contains(&declarations[warning.span.range()]), "{declarations}");
        }
        keywords += mode.keywords.len();
        losers += diags.len();
    }
    assert!(keywords > 30 && losers > 10, "{keywords} keywords, {losers} losers");
}
