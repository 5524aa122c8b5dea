//! ANTLR's `more`: a token whose text is the start of the next one.
//!
//! A mode that only gathers the text of one token becomes one pattern: the piece that enters it, any
//! number of the pieces inside it, and a token that leaves it.

use std::collections::HashSet;

use super::inline::Inliner;
use crate::model::{
    Comment, Count, Definition, Expr, Facts, Fallible, Grammar, Kind, Role, Token, left_out,
};
use crate::syntax::Switch;

pub fn join(grammar: &mut Grammar) -> Fallible<()> {
    let (inliner, mut seen) = (Inliner::new(grammar.patterns()), HashSet::new());
    let pieces = grammar.patterns().filter_map(Definition::token).filter(|it| it.is_piece);
    let modes = pieces
        .flat_map(|it| it.switches.clone())
        .filter_map(Switch::target)
        .filter(|it| seen.insert(it.clone()));
    for mode in Vec::from_iter(modes) {
        join_mode(grammar, &mode, &inliner)?;
    }
    for definition in &mut grammar.definitions {
        if let Role::Token(token @ Token { is_piece: true, .. }) = &mut definition.role {
            token.is_skipped = true;
            let message =
                "`more` is left out: this text is skipped, and is no part of the next token";
            grammar.warnings.push(left_out(definition.span, message));
            definition.beside.push(Comment::left_out("more"));
        }
    }
    Ok(())
}

/// Leaves a mode as it is unless it has just that shape.
fn join_mode(grammar: &mut Grammar, mode: &str, inliner: &Inliner) -> Fallible<()> {
    let those = |is_wanted: &dyn Fn(&Token) -> bool| {
        let tokens = grammar
            .definitions
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.token()?.clone())));
        Vec::from_iter(tokens.filter(|it| is_wanted(&it.1)))
    };
    let inside = those(&|it| it.mode.as_deref() == Some(mode));
    let openers =
        those(&|it| it.switches.iter().any(|it| it.clone().target().as_deref() == Some(mode)));
    let is_plain = |it: &Token| it.is_piece == it.switches.is_empty() && it.closer.is_none();
    let [(opener_at, opener)] = &openers[..] else { return Ok(()) };
    if !inside.iter().all(|it| is_plain(&it.1))
        || opener.mode.as_deref() == Some(mode)
        || opener.closer.is_some()
    {
        return Ok(());
    }
    let Some(patterns) =
        exclusive(grammar, &Vec::from_iter(inside.iter().map(|it| it.0)), inliner)?
    else {
        return Ok(());
    };
    let is_piece = |it: &(&(usize, Token), &Expr)| it.0.1.is_piece;
    let (pieces, enders): (Vec<_>, Vec<_>) = inside.iter().zip(&patterns).partition(is_piece);
    let Definition { name: opener_name, span, .. } = grammar.definitions[*opener_at].clone();
    let middle = Expr::choice(pieces.iter().map(|it| it.1.clone()).collect(), span)
        .repeated(Count::ANY, span);
    let mut joined = Vec::new();
    for ((at, ender), end) in enders {
        let home = opener.mode.as_deref().unwrap_or("main");
        let switches = match (&opener.switches[..], &ender.switches[..]) {
            ([Switch::Push(_)], [Switch::Pop, later @ ..]) => later.to_vec(),
            ([Switch::Push(_)], [Switch::Goto(next)]) => vec![Switch::Push(next.clone())],
            ([Switch::Goto(_)], [Switch::Goto(next)]) if next == home => Vec::new(),
            ([Switch::Goto(_)], [Switch::Goto(_) | Switch::Pop, ..]) => ender.switches.clone(),
            _ => return Ok(()),
        };
        let body = Expr::sequence(
            vec![Expr::reference(&opener_name, span), middle.clone(), end.clone()],
            span,
        );
        joined.push((*at, Token { mode: opener.mode.clone(), switches, ..ender.clone() }, body));
    }
    for (at, _) in inside.iter().chain(&openers) {
        grammar.definitions[*at].role = Role::Fragment;
    }
    // On a tie the opener's place counts.
    for (count, (at, token, body)) in joined.into_iter().enumerate() {
        let (from, to) = if at > *opener_at { (at, opener_at + 1 + count) } else { (at, at) };
        let ender = grammar.definitions.remove(from);
        grammar
            .definitions
            .insert(to.min(from), Definition { role: Role::Token(token), body, ..ender });
    }
    Ok(())
}

/// What each token of a mode matches where it wins. `None` unless those that start alike are told
/// apart by one of them being a single character.
fn exclusive(
    grammar: &Grammar,
    tokens: &[usize],
    inliner: &Inliner,
) -> Fallible<Option<Vec<Expr>>> {
    let definitions = Vec::from_iter(tokens.iter().map(|&at| &grammar.definitions[at]));
    let whole: Vec<Expr> =
        definitions.iter().map(|it| inliner.inline(&it.body)).collect::<Fallible<_>>()?;
    let mut patterns = Vec::new();
    for (at, definition) in definitions.iter().enumerate() {
        let (span, is_short) = (definition.span, |at: usize| whole[at].as_chars().is_some());
        let rivals = (0..whole.len())
            .filter(|&other| other != at && whole[other].first().overlaps(&whole[at].first()));
        let winners =
            Vec::from_iter(rivals.filter(|&other| !is_short(other) || is_short(at) && other < at));
        if !is_short(at) && !winners.is_empty() {
            return Ok(None);
        }
        let winners = Vec::from_iter(winners.iter().map(|&other| whole[other].clone()));
        let guard =
            (!winners.is_empty()).then(|| Kind::NotBefore(Box::new(Expr::choice(winners, span))));
        let is_piece = definition.token().is_some_and(|it| it.is_piece);
        let own = if is_piece {
            Expr::reference(&definition.name, span)
        } else {
            definition.body.clone()
        };
        patterns.push(Expr::sequence(
            guard.map(|it| Expr::new(it, span)).into_iter().chain([own]).collect(),
            span,
        ));
    }
    Ok(Some(patterns))
}
