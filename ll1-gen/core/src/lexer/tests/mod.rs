//! The shape of the automata, and what the other test files share.

mod oracle;
mod refusals;

use super::*;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, ModeId, TokenId};

/// Builds `declarations` with a rule added, and keeps only the lexer's diagnostics.
fn attempt(declarations: &str) -> (Grammar, Option<Lexer>, Vec<Diagnostic>) {
    let text = format!("{declarations}\nstart = ;");
    let mut diags = Vec::new();
    let file = crate::syntax::read(&text, &mut diags);
    let grammar = file.and_then(|file| crate::grammar::resolve(&file, &mut diags));
    let grammar = grammar.unwrap_or_else(|| panic!("{text}\n{diags:#?}"));
    diags.clear();
    let lexer = build(&grammar, &mut diags);
    (grammar, lexer, diags)
}

fn main_mode(declarations: &str) -> (Grammar, Mode) {
    let (grammar, lexer, diags) = attempt(declarations);
    (grammar, lexer.unwrap_or_else(|| panic!("{diags:#?}")).modes[ModeId::MAIN].clone())
}

fn winner(dfa: &Dfa, text: &str) -> Option<TokenId> {
    let end = text.chars().try_fold(StateId::START, |state, it| dfa.states[state].next(it))?;
    dfa.states[end].accept
}

fn keywords(declarations: &str) -> Vec<String> {
    let (grammar, mode) = main_mode(declarations);
    mode.keywords.iter().map(|it| grammar.tokens[it.token].spelling().to_owned()).collect()
}

#[test]
fn a_unicode_identifier_is_two_states_whatever_its_keywords() {
    let words: String = (0..2000).map(|n| format!(" \"k{}w\"i", n * 7919)).collect();
    let (_, mode) =
        main_mode(&format!(r"%token ID = /\p{{XID_Start}}\p{{XID_Continue}}*/; r ={words};"));
    assert_eq!((mode.dfa.states.len(), mode.keywords.len()), (2, 2000));
}

#[test]
fn edges_join_across_the_surrogates() {
    let (_, mode) = main_mode(r"%token ANY = /[\x00-\x{D7FF}]|[\x{E000}-\x{10FFFF}]x{0}/;");
    let [edge] = mode.dfa.states[StateId::START].edges[..] else { panic!("{mode:?}") };
    assert_eq!((edge.first, edge.last), ('\0', char::MAX));
}

#[test]
fn ascii_letters_fold_only_to_ascii() {
    let (_, mode) = main_mode(r#"r = "kσ"i;"#);
    let matches = ["kσ", "KΣ", "kς", "\u{212A}σ"].map(|it| winner(&mode.dfa, it).is_some());
    assert_eq!(matches, [true, true, true, false]);
}

#[test]
fn a_literal_stays_in_the_automaton_if_moving_it_would_show() {
    const NAME: &str = "%token NAME = /[a-zA-Zé]+/;";
    assert_eq!(keywords(&format!(r#"{NAME} r = "do"i "do" "é" "+" "éa"i;"#)), ["do", "é", "do"]);
    assert_eq!(keywords(r#"%token NAME = /[a-z]+/; r = "if"i "else";"#), ["else"]);
    assert!(keywords(r#"%token NAME = /[a-z]+/; r = "if"i "if";"#).is_empty());
    assert!(keywords(&format!(r#"{NAME} %skip REM = "rem"i; r = "rem";"#)).is_empty());
    assert!(keywords(r#"%skip NAME = /[a-z]+/; r = "if";"#).is_empty());
    assert!(keywords(&format!(r#"{NAME} %token GO = "go" push main;"#)).is_empty());
}

#[test]
fn a_soft_keyword_falls_back_to_the_pattern_that_wins_its_text() {
    let (grammar, lexer, diags) =
        attempt(r#"%token T = /type/; %token NAME = /\w+/; %soft "type" "on"; r = "type" "on";"#);
    let soft = lexer.unwrap().soft;
    let hosts = soft.iter().flatten().map(|&host| grammar.tokens[host].spelling());
    assert_eq!((Vec::from_iter(hosts), diags), (vec!["T", "NAME"], vec![]));
}

#[test]
fn an_opener_is_cut_at_the_groups_its_closer_repeats() {
    let (_, mode) = main_mode(r#"%token RAW = /(?i)(b?)r(#*)"(x)/ until "$$$3$a\"$2$";"#);
    let raw = &mode.delimited[0];
    assert_eq!(
        format!("{:?}", raw.closer),
        r#"[Text("$"), Piece(3), Text("$a\""), Piece(1), Text("$")]"#
    );
    let texts = ["BR", "", "\"", "X"];
    assert_eq!(raw.pieces.len(), texts.len());
    assert!(raw.pieces.iter().zip(texts).all(|(piece, text)| winner(piece, text).is_some()));

    let (_, mode) = main_mode(r#"%token MATH = "$$" until "$$1";"#);
    assert_eq!(format!("{:?}", mode.delimited[0].closer), r#"[Text("$$1")]"#);
    assert!(mode.delimited[0].pieces.is_empty());
}

#[cfg(feature = "workbench")]
#[test]
fn a_lone_pattern_may_be_empty_and_loop_to_its_start() {
    let states = |pattern| regex_dfa(pattern, &mut Vec::new()).map(|dfa| dfa.states.len());
    let patterns = ["a*", "(a|b)*abb", "", "[a&&b]", "(a|b)*a(a|b){8}", "(", "(a{1000}){1000}"];
    assert_eq!(patterns.map(states), [Some(1), Some(4), Some(1), Some(1), Some(512), None, None]);
}
