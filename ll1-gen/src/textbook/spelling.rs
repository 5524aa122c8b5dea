//! How symbols are written: by bare name for programs, and unmistakably for people.

use std::collections::HashMap;

use crate::analysis::{NonterminalId, Symbol};
pub(crate) use crate::diagnostic::escaped as printable;
use crate::grammar::{Form, Grammar, Token, TokenId};
use crate::index::IdVec;

pub(crate) const EPSILON: &str = "ε";

/// Terminals that would read as part of the notation around them.
const NOTATION: [&str; 9] = [",", "{", "}", "|", EPSILON, "∅", "→", "⇒", "…"];

#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    tokens: IdVec<TokenId, Spelled>,
    rules: IdVec<NonterminalId, Spelled>,
}

#[derive(Clone, Debug)]
struct Spelled {
    name: String,
    label: String,
}

impl Spelling {
    pub fn new(grammar: &Grammar, rules: IdVec<NonterminalId, String>) -> Self {
        let mut counts: HashMap<&str, usize> = HashMap::new();
        let tokens = grammar
            .tokens
            .entries()
            .filter(|&(id, it)| id == TokenId::EOF || it.literal().is_some());
        for name in tokens.map(|it| it.1.spelling()).chain(rules.iter().map(String::as_str)) {
            *counts.entry(name).or_default() += 1;
        }
        let tokens = grammar.tokens.map(|token| {
            let name = token.spelling();
            let label = token_label(grammar.form, token, counts.get(name) > Some(&1));
            Spelled { name: name.to_owned(), label }
        });
        let rules = rules.map(|name| {
            let spaced = grammar.form == Form::Textbook && name.contains(char::is_whitespace);
            let label = printable(name);
            Spelled { name: name.clone(), label: if spaced { format!("<{label}>") } else { label } }
        });
        Self { tokens, rules }
    }

    /// The name without quotes, which two symbols may share.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.spelled(symbol).name
    }

    pub fn token_name(&self, token: TokenId) -> &str {
        &self.tokens[token].name
    }

    pub fn rule_name(&self, rule: NonterminalId) -> &str {
        &self.rules[rule].name
    }

    pub fn label(&self, symbol: Symbol) -> &str {
        &self.spelled(symbol).label
    }

    pub fn token(&self, token: TokenId) -> &str {
        &self.tokens[token].label
    }

    pub fn rule(&self, rule: NonterminalId) -> &str {
        &self.rules[rule].label
    }

    pub fn symbols(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        let labels: Vec<_> = symbols.into_iter().map(|symbol| self.label(symbol)).collect();
        if labels.is_empty() { EPSILON.to_owned() } else { labels.join(" ") }
    }

    pub fn word(&self, word: &[TokenId]) -> String {
        self.symbols(word.iter().copied().map(Symbol::Terminal))
    }

    fn spelled(&self, symbol: Symbol) -> &Spelled {
        match symbol {
            Symbol::Terminal(token) => &self.tokens[token],
            Symbol::Nonterminal(rule) => &self.rules[rule],
        }
    }
}

/// At most `length` characters of the text, made printable.
pub(super) fn clipped(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

fn token_label(form: Form, token: &Token, shares_name: bool) -> String {
    let (None, Some(literal)) = (&token.name, token.literal()) else {
        return token.spelling().to_owned();
    };
    let text = literal.text.as_str();
    let is_plain = !shares_name
        && !NOTATION.contains(&text)
        && !text.starts_with(['"', '\''])
        && !text.contains(char::is_whitespace)
        && printable(text) == text;
    if form == Form::Textbook && is_plain {
        return text.to_owned();
    }
    let escaped = printable(&text.replace('\\', r"\\").replace('"', "\\\""));
    format!("\"{escaped}\"{}", if literal.ignore_case { "i" } else { "" })
}
