//! A card for each rule: its doc comment, its diagram, and the rules that use it.

use std::collections::BTreeSet;

use super::diagram;
use super::html::{escape, nonterminal, prose};
use crate::analysis::NonterminalId;
use crate::grammar::Grammar;
use crate::index::Id;
use crate::textbook::bnf::Bnf;

pub(super) fn cards(grammar: &Grammar, bnf: &Bnf) -> String {
    let uses = bnf.cfg.uses();
    let cards = grammar.rules.entries().map(|(id, rule)| {
        let own = NonterminalId::new(id.index());
        let users = uses[own].iter().map(|at| bnf.origins[bnf.cfg.productions[at.0].head].rule);
        let users: BTreeSet<_> = users.filter(|&user| user != id).collect();
        let users: Vec<_> = users.iter().map(|it| nonterminal(bnf, Id::new(it.index()))).collect();
        let users = paragraph("users", "Used by ", &users.join(", "));
        let doc = paragraph("doc", "", &prose(rule.doc.join(" ").trim()));
        let tag = if grammar.starts.contains(&id) { " <span class=tag>start</span>" } else { "" };
        format!(
            "<article id=rule-{} class=\"card rule\"><h3>{}{tag}</h3>{doc}\
             <div class=scroll>{}</div>{users}</article>\n",
            id.index(),
            escape(bnf.spelling.rule(own)),
            diagram::svg(grammar, rule, &bnf.spelling),
        )
    });
    format!("<div class=cards>{}</div>", cards.collect::<String>())
}

fn paragraph(class: &str, lead: &str, markup: &str) -> String {
    if markup.is_empty() { String::new() } else { format!("<p class={class}>{lead}{markup}</p>") }
}
