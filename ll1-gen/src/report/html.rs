//! The pieces of markup that the sections share. All outside text passes through [`escape`].

use crate::analysis::{NonterminalId, ProductionId, Symbol};
use crate::index::Id;
use crate::textbook::bnf::Bnf;
use crate::textbook::spelling::EPSILON;

/// For element content and for attribute values in double quotes.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\0' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A sentence, with what it has in backquotes set as code.
pub(super) fn prose(text: &str) -> String {
    let pieces = text.split('`').map(escape).enumerate();
    pieces
        .map(|(index, it)| if index % 2 == 1 { format!("<code>{it}</code>") } else { it })
        .collect()
}

pub(super) fn section(id: &str, title: &str, body: &str) -> String {
    format!("<section id={id}><h2>{title}</h2>\n{body}</section>\n")
}

pub(super) fn terminal(label: &str) -> String {
    format!("<span class=t>{}</span>", escape(label))
}

/// Links to the diagram of the rule that the nonterminal comes from.
pub(super) fn nonterminal(bnf: &Bnf, id: NonterminalId) -> String {
    let origin = bnf.origins[id];
    let class = if origin.part.is_some() { "n helper" } else { "n" };
    let label = escape(bnf.spelling.rule(id));
    format!("<a class=\"{class}\" href=#rule-{}>{label}</a>", origin.rule.index())
}

pub(super) fn body(bnf: &Bnf, id: ProductionId) -> String {
    let symbols = bnf.cfg.productions[id].body.iter().map(|&symbol| match symbol {
        Symbol::Terminal(token) => terminal(bnf.spelling.token(token)),
        Symbol::Nonterminal(rule) => nonterminal(bnf, rule),
    });
    let symbols: Vec<_> = symbols.collect();
    if symbols.is_empty() { EPSILON.to_owned() } else { symbols.join(" ") }
}
