//! Finds the tokens of an EBNF grammar, which writes words and phrases alike.
//!
//! `number = digit {digit}` spells a word, with no white space inside it. `sum = number {"+" number}`
//! is a phrase, and white space may stand between its parts.

use std::collections::HashSet;

use super::inline::Inliner;
use super::repeats::Nullable;
use crate::diagnostic::Span;
use crate::model::{
    Chars, Comment, Count, Definition, Expr, Facts, Grammar, Kind, Member, Role, Token,
};

/// A choice of fewer characters, as in `{a | b}`, is one of terminals and no alphabet.
const MIN_LETTERS: usize = 6;

/// Changes nothing, and says so, if the grammar is to be read by characters: it spells its own white
/// space, or its start is a word.
pub fn make_tokens(grammar: &mut Grammar) -> bool {
    let inliner = Inliner::regular(&grammar.definitions);
    let regular = inliner.regular_names();
    let words = grammar
        .rules()
        .filter(|it| regular.contains(it.name.as_str()) && is_word(it, grammar, &inliner));
    let words: HashSet<String> = words.map(|it| it.name.clone()).collect();
    if grammar.starts.iter().any(|start| words.contains(start)) {
        return false;
    }
    let mut phrases = Grammar { definitions: grammar.definitions.clone(), ..Grammar::default() };
    let is_inside = grammar.reached(|it| words.contains(&it.name));
    for definition in phrases.definitions.iter_mut().filter(|it| words.contains(&it.name)) {
        definition.body = Expr::never(definition.span);
    }
    let is_used =
        phrases.reached(|it| grammar.starts.contains(&it.name) || !is_inside.contains(&it.name));
    let is_phrase =
        |it: &Definition| it.is_rule() && is_used.contains(&it.name) && !words.contains(&it.name);
    let is_reached = phrases.reached(|it| grammar.starts.contains(&it.name));
    let is_space = |part: &Expr| {
        let is_leaf =
            part.children().is_empty() && part.name().is_none_or(|it| regular.contains(it));
        is_leaf
            && inliner.inline(part).is_ok_and(|it| {
                it.first().is_blank() && it.first().overlaps(&Chars::single(' ', false))
            })
    };
    if grammar
        .rules()
        .any(|it| is_phrase(it) && is_reached.contains(&it.name) && it.body.has(&is_space))
    {
        return false;
    }

    let nullable = Nullable::new(grammar);
    let is_shared: HashSet<String> =
        grammar.rules().filter(|it| is_phrase(it)).map(|it| it.name.clone()).collect();
    let (mut names, mut added) = (grammar.names(), Vec::new());
    // A pattern cannot use a rule, so it gets a copy of each one that the phrases need too.
    let in_pattern = |part: &mut Expr| {
        if let Some(whole) =
            part.name().filter(|it| is_shared.contains(*it)).and_then(|_| inliner.inline(part).ok())
        {
            *part = whole;
        }
    };
    for definition in grammar.definitions.iter_mut().filter(|it| it.is_rule()) {
        if !is_phrase(definition) {
            definition.body.rewrite(&mut { in_pattern });
            let is_token =
                is_used.contains(&definition.name) || !is_inside.contains(&definition.name);
            definition.role = if is_token { Role::Token(Token::default()) } else { Role::Fragment };
            continue;
        }
        take_out_exceptions(&mut definition.body, &mut |mut exception| {
            let (name, span) = (names.claim(&definition.name.to_uppercase()), exception.span);
            let is_optional = inliner.inline(&exception).is_ok_and(|it| it.can_be_empty());
            exception.rewrite(&mut { in_pattern });
            added.push(Definition::new(&name, span, Role::Token(Token::default()), exception));
            let token = Expr::reference(name, span);
            if is_optional { token.repeated(Count::OPTIONAL, span) } else { token }
        });
        definition.body.rewrite(&mut |part| {
            if part.name().is_some_and(|it| words.contains(it)) && nullable.can_be_empty(part) {
                *part = part.clone().repeated(Count::OPTIONAL, part.span);
            }
        });
    }
    grammar.definitions.append(&mut added);
    grammar.skips_spaces = true;
    true
}

/// Puts `replace`'s result for each outermost exception that is more than a set of characters.
fn take_out_exceptions(part: &mut Expr, replace: &mut dyn FnMut(Expr) -> Expr) {
    match &part.kind {
        Kind::Except(_) if part.as_chars().is_none() => *part = replace(part.clone()),
        _ => part.children_mut().iter_mut().for_each(|child| take_out_exceptions(child, replace)),
    }
}

/// Whether a regular rule is a word: it repeats a set with letters or digits, has a letter in both cases as
/// `("e" | "E")` does, or is an exception. Among rules in lower case, one in capitals is a word too.
fn is_word(rule: &Definition, grammar: &Grammar, inliner: &Inliner) -> bool {
    let as_chars = |part: &Expr| inliner.inline(part).ok().and_then(|it| it.as_chars());
    let alphanumeric = Chars::new(
        vec![Member::Range('0', '9'), Member::Range('A', 'Z'), Member::Range('a', 'z')],
        false,
    );
    let repeats_letters = |part: &Expr| match &part.kind {
        Kind::Repeat(item, count) if count.max != Some(1) => {
            let sets = item.alternatives().iter().filter_map(required).filter_map(as_chars);
            let all = sets.fold(Chars::none(), |all, it| all.union(&it));
            all.len() >= MIN_LETTERS && all.overlaps(&alphanumeric)
        }
        Kind::Choice(_) | Kind::Chars(_) => {
            part.as_chars().and_then(|it| it.as_character()).is_some_and(|it| it.1)
        }
        _ => false,
    };
    let is_capitals = |name: &str| {
        name.matches(char::is_uppercase).count() > 1 && !name.contains(char::is_lowercase)
    };
    let body = super::recursion::as_repeat(rule).unwrap_or(rule.body.clone());
    body.has(&repeats_letters)
        || matches!(body.bare().kind, Kind::Except(_))
        || is_capitals(&rule.name)
            && grammar.starts.iter().all(|it| it.contains(char::is_lowercase))
}

/// The one part of a round that is not optional, as `digit` is in `["_"] digit`.
fn required(round: &Expr) -> Option<&Expr> {
    let mut parts = round.parts();
    parts.retain(|it| !matches!(it.kind, Kind::Repeat(_, Count::OPTIONAL)));
    parts.pop().filter(|_| parts.is_empty())
}

fn spaces() -> Chars {
    Chars::new([' ', '\t', '\r', '\n'].map(|it| Member::Range(it, it)).into(), false)
}

/// Declares a token that skips the white space which the rules do not name.
pub fn skip_spaces(grammar: &mut Grammar) {
    let (inliner, span, mut skipped) =
        (Inliner::regular(grammar.patterns()), Span::default(), spaces());
    for rule in grammar.rules() {
        rule.body.walk(&mut |part| {
            let is_leaf = part.children().is_empty();
            let first = is_leaf.then(|| inliner.inline(part).ok()).flatten().map(|it| it.first());
            skipped = first
                .filter(Chars::is_blank)
                .map_or(skipped.clone(), |named| skipped.without(&named));
        });
    }
    if !skipped.is_empty() {
        let role = Role::Token(Token { is_skipped: true, ..Token::default() });
        let body = Expr::chars(skipped, span).repeated(Count::SOME, span);
        let token = Definition::new(grammar.names().claim("SPACE"), span, role, body);
        let above = vec![Comment {
            has_gap: true,
            ..Comment::line("White space between tokens is passed over.")
        }];
        grammar.definitions.push(Definition { above, ..token });
    }
}
