//! The tables of FIRST, FOLLOW and guide sets.

use super::html::{body, escape, nonterminal, terminal};
use crate::analysis::deep::{Lookaheads, WordSet};
use crate::index::Id;
use crate::textbook::bnf::Bnf;

pub(super) fn tables(source: &str, bnf: &Bnf, sets: &Lookaheads) -> String {
    let chips = |set: WordSet| {
        let words = sets.list(set);
        let chips = words.iter().map(|word| match bnf.spelling.word(word) {
            epsilon if word.is_empty() => epsilon,
            label => terminal(&label),
        });
        if words.is_empty() { "∅".to_owned() } else { chips.collect::<Vec<_>>().join(" ") }
    };
    let mut rules = String::new();
    for &id in &bnf.order {
        let part = bnf.excerpt(id, source).map(|part| format!("<small>{}</small>", escape(&part)));
        rules += &format!(
            "<tr><th>{}{}<td data-set=FIRST>{}<td data-set=FOLLOW>{}\n",
            nonterminal(bnf, id),
            part.unwrap_or_default(),
            chips(sets.first[id]),
            chips(sets.follow[id]),
        );
    }
    let mut productions = String::new();
    for (id, production) in bnf.cfg.productions.entries() {
        productions += &format!(
            "<tr id=production-{0}><th class=number>{0}<td>{1} → {2}<td data-set=Guide>{3}\n",
            id.index(),
            nonterminal(bnf, production.head),
            body(bnf, id),
            chips(sets.guides[id]),
        );
    }
    let helpers = match bnf.origins.iter().any(|origin| origin.part.is_some()) {
        true => " Each group, option, repeat and list is shown as a helper rule, in italics.",
        false => "",
    };
    format!(
        "<p class=hint>FIRST holds the tokens that can start a rule, and ε if it can be empty. FOLLOW \
         holds those that can come after it; $ is the end of input. The parser picks a production \
         on the tokens of its guide set.{helpers}</p><div class=cards>\
         <div class=\"card scroll\"><table class=sets><thead><tr><th>Rule<th>FIRST<th>FOLLOW\
         <tbody>{rules}</table></div>\
         <div class=\"card scroll\"><table class=sets><thead><tr><th class=number>#<th>Production\
         <th>Guide set<tbody>{productions}</table></div></div>"
    )
}
