//! The oracle is held to the answers that come with the textbook grammars, and to itself.

use std::fs;

use ll1_tests::oracle::Bnf;

#[test]
fn it_reproduces_the_textbook_answers() {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/textbook")).unwrap();
    let mut count = 0;
    for path in folder.map(|entry| entry.unwrap().path()) {
        if path.extension().is_none_or(|extension| extension != "g") {
            continue;
        }
        let grammar = Bnf::parse(&fs::read_to_string(&path).unwrap());
        let answers: serde_json::Value =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        let class = &answers["classify"];
        assert_eq!(grammar.is_ll1(), class["ll"].as_u64().is_some_and(|k| k <= 1), "{grammar}");
        assert_eq!(
            grammar.is_left_recursive(),
            class["left_recursive"][0].is_string(),
            "{grammar}"
        );
        for input in answers["inputs"].as_array().into_iter().flatten() {
            let tokens: Vec<_> = input["text"].as_str().unwrap().split_whitespace().collect();
            assert_eq!(grammar.accepts(&tokens), input["accepted"], "{grammar}{tokens:?}");
        }
        count += 1;
    }
    assert_eq!(count, 29);
}

#[test]
fn its_enumerator_and_its_recogniser_agree() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let grammar = Bnf::random(&mut rng);
        let language = grammar.language(3);
        for string in grammar.all_strings(3) {
            assert_eq!(grammar.accepts(&string), language.contains(&string), "{grammar}{string:?}");
            let starts_one = language.iter().any(|sentence| sentence.starts_with(&string));
            assert!(!starts_one || grammar.is_prefix(&string), "{grammar}{string:?}");
        }
    }
}

#[test]
fn it_lists_exactly_what_can_come_next() {
    let grammar = Bnf::parse("S -> a S b | c D | ε\nD -> D d");
    assert_eq!(Vec::from_iter(grammar.expected(&["a"])), ["a", "b"]);
    assert_eq!(Vec::from_iter(grammar.expected(&["a", "b"])), ["$"]);
    assert!(!grammar.is_prefix(&["c"]));
}
