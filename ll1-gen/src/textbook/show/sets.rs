//! The sets, their rounds, and the reason for one member.

use std::collections::HashSet;

use super::{Bnf, Document, Grid, helpers};
use crate::analysis::deep::{LISTING_BUDGET, Lookaheads, OverBudget, Rounds, Word};
use crate::index::Id;
use crate::textbook::why::Why;

pub(crate) fn sets(
    bnf: &Bnf,
    source: &str,
    k: usize,
    with_steps: bool,
) -> Result<Document, OverBudget> {
    let mut sets = Lookaheads::new(&bnf.cfg, k, LISTING_BUDGET)?;
    let [first, follow] =
        ["FIRST", "FOLLOW"].map(|it| if k == 1 { it.to_owned() } else { format!("{it}_{k}") });
    let mut document = Document::default();
    helpers(&mut document, bnf, source);
    if with_steps {
        for (name, found) in [&first, &follow].into_iter().zip(sets.rounds()?) {
            document.heading(format!("{name}, each round computed from the round before"));
            rounds(&mut document, bnf, name, &found, &sets);
        }
    }

    let mut grid = Grid::new(["Rule", "Nullable", &first, &follow]);
    for &id in &bnf.order {
        let (first, follow) = (sets.list(sets.first[id]), sets.list(sets.follow[id]));
        let nullable = if first.contains(&Word::new()) { "yes" } else { "no" };
        grid.row([
            bnf.spelling.rule(id).to_owned(),
            nullable.to_owned(),
            braces(bnf, &first),
            braces(bnf, &follow),
        ]);
    }
    document.grid(grid);
    let mut grid = Grid::new(["#", "Production", "Guide set"]).clipping(0..1);
    for id in bnf.cfg.productions.ids() {
        grid.row([
            id.index().to_string(),
            bnf.production(id),
            braces(bnf, &sets.list(sets.guides[id])),
        ]);
    }
    document.grid(grid);
    Ok(document)
}

fn rounds(document: &mut Document, bnf: &Bnf, name: &str, rounds: &Rounds, sets: &Lookaheads) {
    let mut grid = Grid::new(["Round", "Rule", "New", name]).clipping(0..1);
    let mut known = bnf.cfg.nonterminals.map(|_| HashSet::new());
    for (index, round) in rounds.iter().enumerate() {
        let mut number = (index + 1).to_string();
        for &(rule, set) in round {
            let words = sets.list(set);
            let new = words.iter().filter(|&word| known[rule].insert(word.clone()));
            let new: Vec<_> = new.map(|word| bnf.spelling.word(word)).collect();
            let rule = bnf.spelling.rule(rule).to_owned();
            grid.row([std::mem::take(&mut number), rule, new.join(", "), braces(bnf, &words)]);
        }
    }
    document.grid(grid);
    document.sentence(format!("Round {} adds nothing.", rounds.len() + 1));
}

fn braces(bnf: &Bnf, words: &[Word]) -> String {
    let members: Vec<_> = words.iter().map(|word| bnf.spelling.word(word)).collect();
    if members.is_empty() { "∅".to_owned() } else { format!("{{ {} }}", members.join(", ")) }
}

pub(crate) fn why(bnf: &Bnf, [member, set]: &[String; 2], why: Option<&Why>) -> Document {
    let mut document = Document::default();
    let Some(why) = why else {
        document.sentence(format!("{member} is not in {set}: no derivation puts it there."));
        return document;
    };
    document.sentence(format!("{member} is in {set}."));
    let by = |production: Option<_>| production.map(|id| bnf.numbered(id)).unwrap_or_default();
    let mut grid = Grid::new(["Fact", "Production", "Because"]);
    why.facts
        .iter()
        .for_each(|it| grid.row([it.claim.clone(), by(it.production), it.reason.clone()]));
    document.grid(grid);
    let mut grid = Grid::new(["Derivation", "Production"]);
    for (index, (production, form)) in why.forms.iter().enumerate() {
        let arrow = match production {
            None if index == 0 => "",
            None => "⇒* ",
            Some(_) => "⇒ ",
        };
        grid.row([format!("{arrow}{form}"), by(*production)]);
    }
    document.grid(grid);
    document
}
