//! Works out exceptions: what one regular part matches and another does not.
//!
//! `Char* - (Char* "?>" Char*)` becomes the product of two automata, which is written as an
//! expression again by removing its states one by one.

use std::collections::{BTreeMap, HashMap};

use super::inline::Inliner;
use crate::diagnostic::{Code, Span};
use crate::lexer::{Dfa, StateId, regex_dfa};
use crate::model::{Chars, Comment, Count, Expr, Facts, Fallible, Grammar, Kind, Member, refuse};
use crate::print::pattern;

/// The states of a product, and the parts and the depth of what is written for it.
const MAX_STATES: usize = 600;
const MAX_PARTS: usize = 5000;
const MAX_HEIGHT: usize = 90;

pub fn resolve(grammar: &mut Grammar, text: &str) -> Fallible<()> {
    let inliner = Inliner::regular(&grammar.definitions);
    for definition in &mut grammar.definitions {
        let (mut outcome, is_rule) = (Ok(()), definition.is_rule());
        definition.body.rewrite(&mut |part| {
            let (Kind::Except(_), Ok(())) = (&part.kind, &outcome) else { return };
            outcome = inliner.inline(part).and_then(without_exceptions).map(|rest| {
                let is_set = matches!(rest.kind, Kind::Chars(_));
                let written =
                    Comment { is_trailing: true, ..Comment::quoting(&text[part.span.range()]) };
                let note = (is_rule || !is_set).then(|| Expr::comment(written, part.span));
                *part = Expr::sequence([rest].into_iter().chain(note).collect(), part.span);
            });
        });
        outcome?;
    }
    Ok(())
}

/// `whole` has no names in it.
fn without_exceptions(mut whole: Expr) -> Fallible<Expr> {
    let mut outcome = Ok(());
    whole.rewrite(&mut |part| {
        if let (Kind::Except(both), Ok(())) = (&part.kind, &outcome) {
            outcome = difference(both, part.span).map(|rest| *part = rest);
        }
    });
    outcome.map(|()| whole)
}

fn difference([kept, taken]: &[Expr; 2], span: Span) -> Fallible<Expr> {
    if let (Some(kept), Some(taken)) = (kept.as_chars(), taken.as_chars()) {
        return Ok(Expr::chars(kept.without(&taken), span));
    }
    let automaton = |part: &Expr| regex_dfa(&pattern(part), &mut Vec::new());
    let graph = automaton(kept)
        .zip(automaton(taken))
        .and_then(|(kept, taken)| product(&kept, &taken, span));
    match graph.and_then(Graph::into_expression) {
        Some(rest) => Ok(rest),
        None => {
            refuse(Code::TooLarge, span, "written without its `-`, this exception is too large")
        }
    }
}

/// An automaton whose edges are expressions.
struct Graph {
    edges: BTreeMap<(usize, usize), Expr>,
    states: usize,
    span: Span,
}

const ENTRY: usize = 0;
const EXIT: usize = 1;

fn product(kept: &Dfa, taken: &Dfa, span: Span) -> Option<Graph> {
    let start = (StateId::START, Some(StateId::START));
    let (mut pairs, mut numbers) = (vec![start], HashMap::from([(start, 2)]));
    let nothing = || Expr::sequence(Vec::new(), span);
    let mut edges = BTreeMap::from([((ENTRY, 2), nothing())]);
    for from in 2..MAX_STATES {
        let Some(&(own, other)) = pairs.get(from - 2) else {
            return Some(Graph { edges, states: from, span });
        };
        let (own, other) = (&kept.states[own], other.map(|it| &taken.states[it]));
        if own.accept.is_some() && other.is_none_or(|it| it.accept.is_none()) {
            edges.insert((from, EXIT), nothing());
        }
        let other_edges = other.map_or(&[][..], |it| &it.edges);
        let cuts = own
            .edges
            .iter()
            .chain(other_edges)
            .flat_map(|it| [it.first as u32, it.last as u32 + 1]);
        let cuts = Vec::from_iter(std::collections::BTreeSet::from_iter(cuts));
        let mut targets: BTreeMap<usize, Vec<Member>> = BTreeMap::new();
        for member in cuts.windows(2).filter_map(|it| Member::codes(it[0], it[1] - 1)) {
            let Member::Range(first, _) = member else { continue };
            let Some(next) = own.next(first) else { continue };
            let pair = (next, other.and_then(|it| it.next(first)));
            let number = *numbers.entry(pair).or_insert_with(|| {
                pairs.push(pair);
                pairs.len() + 1
            });
            targets.entry(number).or_default().push(member);
        }
        for (to, members) in targets {
            edges.insert(
                (from, to),
                Expr::chars(Chars::new(members, false).without(&Chars::none()), span),
            );
        }
    }
    None
}

impl Graph {
    /// Always removes the state that makes the least new text.
    fn into_expression(mut self) -> Option<Expr> {
        let mut left = Vec::from_iter(2..self.states);
        while !left.is_empty() {
            let mut loads = vec![[(0, 0); 2]; self.states];
            for (&(from, to), edge) in self.edges.iter().filter(|it| it.0.0 != it.0.1) {
                for (state, side) in [(from, 0), (to, 1)] {
                    loads[state][side] =
                        (loads[state][side].0 + 1, loads[state][side].1 + edge.size());
                }
            }
            let growth = |&at: &usize| {
                let [(outs, out_size), (ins, in_size)] = loads[left[at]];
                (ins * out_size + outs * in_size).saturating_sub(in_size + out_size)
            };
            let cheapest = (0..left.len()).rev().min_by_key(growth)?;
            self.remove(left.remove(cheapest))?;
        }
        Some(self.edges.remove(&(ENTRY, EXIT)).unwrap_or(Expr::never(self.span)))
    }

    fn remove(&mut self, state: usize) -> Option<()> {
        let span = self.span;
        let rounds = self.edges.remove(&(state, state)).map(|it| it.repeated(Count::ANY, span));
        let (around, others): (BTreeMap<_, _>, _) = std::mem::take(&mut self.edges)
            .into_iter()
            .partition(|it| it.0.0 == state || it.0.1 == state);
        self.edges = others;
        for (&(from, _), before) in around.iter().filter(|it| it.0.1 == state) {
            for (&(_, to), after) in around.iter().filter(|it| it.0.0 == state) {
                let parts = [before].into_iter().chain(&rounds).chain([after]).cloned();
                let path = Expr::sequence(parts.collect(), span);
                let edge = match self.edges.remove(&(from, to)) {
                    Some(earlier) => either(earlier, path, span),
                    None => path,
                };
                (edge.size() <= MAX_PARTS && edge.height() <= MAX_HEIGHT).then_some(())?;
                self.edges.insert((from, to), edge);
            }
        }
        Some(())
    }
}

fn either(first: Expr, second: Expr, span: Span) -> Expr {
    let is_nothing = |it: &&Expr| it.parts().is_empty();
    let all = [&first, &second].into_iter().flat_map(|it| match &it.bare().kind {
        Kind::Repeat(item, Count::OPTIONAL) => item.alternatives(),
        _ => it.alternatives(),
    });
    let choice = Expr::choice(all.filter(|it| !is_nothing(it)).cloned().collect(), span);
    let is_optional =
        |it: &Expr| is_nothing(&it) || matches!(it.bare().kind, Kind::Repeat(_, Count::OPTIONAL));
    match is_optional(&first) || is_optional(&second) {
        true => choice.repeated(Count::OPTIONAL, span),
        false => choice,
    }
}
