//! What the generated module calls each token, node kind, rule and entry point.

use proc_macro2::Ident;

use super::identifier::{Scope, camel, camel_literal, ident, snake};
use crate::grammar::{Grammar, NodeId, RuleId, Token, TokenId};
use crate::index::{Id, IdVec};

/// The local variables of rule functions, which would hide a function of the same name.
const LOCALS: &[&str] = &["p", "node", "chain", "state", "branch"];
const VALUE_LOCALS: &[&str] =
    &["p", "branch", "operators", "operator", "power", "operand", "start"];

pub(super) struct Names {
    /// The variants of `Token`.
    pub tokens: IdVec<TokenId, Ident>,
    /// The variants of `Rule`.
    pub nodes: IdVec<NodeId, Ident>,
    pub functions: IdVec<RuleId, Ident>,
    /// `parse` first, then one for each rule that `%start` names.
    pub entries: Vec<EntryNames>,
    /// Everything that is named in the module of rule functions.
    pub rules_scope: Scope,
}

pub(super) struct EntryNames {
    /// An index into the grammar's start rules.
    pub start: usize,
    /// Each without options and with.
    pub parse: [Ident; 2],
    pub validate: [Ident; 2],
}

impl Names {
    /// No rule function gets one of the names in `theirs`.
    pub fn new(grammar: &Grammar, theirs: Vec<String>) -> Self {
        let entries = entries(grammar);
        let mut rules_scope = if grammar.has_values() {
            let own = entries.iter().flat_map(|entry| &entry.parse).map(Ident::to_string);
            let locals = VALUE_LOCALS.iter().map(|&name| name.to_owned());
            Scope::reserving(own.chain(locals).chain(theirs))
        } else {
            Scope::reserving(LOCALS.iter().copied())
        };
        let functions = claim_all(
            &mut rules_scope,
            grammar.rules.iter().map(|it| (&*it.name, snake(&it.name))),
        );
        let kinds = grammar.nodes.iter().map(|name| (name.as_str(), camel(name)));
        let mut nodes_scope = Scope::reserving(["Error"]);
        let nodes =
            [ident("Error")].into_iter().chain(kinds.skip(1).map(|it| nodes_scope.claim(&it.1)));
        Self { tokens: tokens(grammar), nodes: nodes.collect(), functions, entries, rules_scope }
    }
}

/// Those that can keep the name that they were given go first.
fn claim_all<'a, I: Id>(
    scope: &mut Scope,
    wishes: impl Iterator<Item = (&'a str, String)>,
) -> IdVec<I, Ident> {
    let wishes: Vec<_> = wishes.collect();
    let kept: Vec<_> = (wishes.iter())
        .map(|(given, wish)| (given == wish && scope.is_free(wish)).then(|| scope.claim(wish)))
        .collect();
    kept.into_iter()
        .zip(&wishes)
        .map(|(kept, it)| kept.unwrap_or_else(|| scope.claim(&it.1)))
        .collect()
}

fn tokens(grammar: &Grammar) -> IdVec<TokenId, Ident> {
    let mut scope = Scope::default();
    let mut name = |(id, token): (TokenId, &Token)| match &token.name {
        _ if id == TokenId::EOF => scope.claim("Eof"),
        Some(name) => scope.claim(&camel(name)),
        None => {
            let wish = camel_literal(token.spelling());
            let is_word =
                token.spelling().len() > 1 && token.spelling().starts_with(char::is_alphabetic);
            scope.claim(&if is_word && !scope.is_free(&wish) { wish + "Keyword" } else { wish })
        }
    };
    grammar.tokens.entries().map(&mut name).collect()
}

fn entries(grammar: &Grammar) -> Vec<EntryNames> {
    let named = grammar.starts.iter().enumerate().filter(|_| grammar.named_starts);
    let wishes = named.map(|(_, &rule)| {
        let name = &*grammar.rules[rule].name;
        (name, snake(name))
    });
    // As a suffix a keyword is fine, so the names are claimed whole.
    let whole: Vec<_> =
        wishes.map(|(given, wish)| (format!("parse_{given}"), format!("parse_{wish}"))).collect();
    let mut scope = Scope::reserving(["parse"]);
    let claimed: IdVec<RuleId, _> =
        claim_all(&mut scope, whole.iter().map(|it| (&*it.0, it.1.clone())));
    let plain = [(0, ident("parse"))].into_iter().chain(claimed.iter().cloned().enumerate());
    let mut entry = |(start, parse): (usize, Ident)| {
        let parse = [parse.clone(), scope.claim(&format!("{parse}_with"))];
        let validate =
            parse.clone().map(|it| ident(&it.to_string().replacen("parse", "validate", 1)));
        EntryNames { start, parse, validate }
    };
    plain.map(&mut entry).collect()
}
