//! Keeps the longest match in a token that has a lazy repeat.
//!
//! In the full form such a pattern tries its alternatives in order, so `""` would hide `"""a"""`.
//! Where that can happen, the repeat is written with a lookahead: `.*?"` as `((?!").)*"`.

use std::collections::HashSet;

use super::inline::Inliner;
use crate::model::{Count, Expr, Facts, Fallible, Grammar, Kind};

pub fn keep_longest_match(grammar: &mut Grammar) -> Fallible<()> {
    let (inliner, mut affected) = (Inliner::new(grammar.patterns()), HashSet::new());
    for token in grammar.patterns().filter(|it| it.token().is_some()) {
        let whole = inliner.inline(&token.body)?;
        affected.extend((whole.has(&is_lazy) && has_rivals(&whole)).then(|| token.name.clone()));
    }
    let affected = grammar.reached(|it| affected.contains(&it.name));
    let mut outcome = Ok(());
    for definition in grammar.definitions.iter_mut().filter(|it| affected.contains(&it.name)) {
        definition.body.rewrite(&mut |part| {
            if let (Kind::Sequence(parts), Ok(())) = (&mut part.kind, &outcome) {
                outcome = guard_repeats(parts, &inliner);
            }
        });
    }
    outcome
}

fn is_lazy(part: &Expr) -> bool {
    matches!(part.kind, Kind::Repeat(_, Count { is_lazy: true, .. }))
}

/// Whether two alternatives outside the lazy repeats can start alike.
fn has_rivals(part: &Expr) -> bool {
    let starts = match &part.kind {
        _ if is_lazy(part) => return false,
        Kind::Choice(all) if part.as_chars().is_none() => {
            Vec::from_iter(all.iter().map(Expr::first))
        }
        _ => Vec::new(),
    };
    (0..starts.len()).any(|at| starts[..at].iter().any(|earlier| earlier.overlaps(&starts[at])))
        || part.children().iter().any(has_rivals)
}

fn guard_repeats(parts: &mut [Expr], inliner: &Inliner) -> Fallible<()> {
    for at in 0..parts.len() {
        let Kind::Repeat(item, count @ Count { is_lazy: true, .. }) = &parts[at].kind else {
            continue;
        };
        let (span, rest) =
            (parts[at].span, Expr::sequence(parts[at + 1..].to_vec(), parts[at].span));
        let whole = inliner.inline(&rest)?;
        let is_guard = |it: &Expr| matches!(it.kind, Kind::NotBefore(_));
        if whole.can_be_empty() && !whole.has(&|it| matches!(it.kind, Kind::End))
            || whole.has(&is_guard)
        {
            continue;
        }
        let item = in_order(item, inliner)?;
        let round = Expr::sequence(vec![not_before(rest, inliner)?, item.clone()], span);
        let required = (count.min > 0).then_some(item);
        let others = round.repeated(Count::new(0, count.max), span);
        parts[at] = Expr::sequence(required.into_iter().chain([others]).collect(), span);
    }
    Ok(())
}

/// A choice in which no alternative matches where an earlier one does.
fn in_order(choice: &Expr, inliner: &Inliner) -> Fallible<Expr> {
    let (all, mut starts, mut guarded) = (choice.alternatives(), Vec::new(), Vec::new());
    for alternative in all {
        let (span, first) = (alternative.span, inliner.inline(alternative)?.first());
        let earlier = all.iter().zip(&starts).filter(|it| first.overlaps(it.1));
        let earlier = Vec::from_iter(earlier.map(|it| it.0.clone()));
        let guard = (!earlier.is_empty())
            .then(|| not_before(Expr::choice(earlier, span), inliner))
            .transpose()?;
        guarded
            .push(Expr::sequence(guard.into_iter().chain([alternative.clone()]).collect(), span));
        starts.push(first);
    }
    Ok(Expr::choice(guarded, choice.span))
}

/// The fragments of `next` may get lookaheads too, and one cannot stand in another. So they are
/// written out, with greedy repeats, which match wherever lazy ones do.
fn not_before(mut next: Expr, inliner: &Inliner) -> Fallible<Expr> {
    let mut whole = inliner.inline(&next)?;
    if whole.has(&is_lazy) {
        whole.rewrite(&mut |part| {
            if let Kind::Repeat(_, count) = &mut part.kind {
                count.is_lazy = false;
            }
        });
        next = whole;
    }
    let span = next.span;
    Ok(Expr::new(Kind::NotBefore(Box::new(next)), span))
}
