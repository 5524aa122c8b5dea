//! The readers of the notations.

pub mod abnf;
pub mod antlr;
mod cursor;
pub mod ebnf;
pub mod yacc;

use std::collections::HashMap;

use crate::model::{Definition, Expr, Grammar, Kind, Names};

/// Gives each name of a notation one that the full form can spell.
#[derive(Default)]
pub struct Spellings {
    known: HashMap<String, String>,
    taken: Names,
}

impl Spellings {
    /// `key` is the same for all ways to write one name.
    fn of(&mut self, key: &str, written: &str) -> String {
        let taken = &mut self.taken;
        self.known.entry(key.to_owned()).or_insert_with(|| taken.claim(&spelled(written))).clone()
    }
}

/// A name with `_` for each sign. It does not start with one, which would hide a rule.
pub fn spelled(written: &str) -> String {
    let is_kept = |it: char| unicode_ident::is_xid_continue(it) || it == '\'';
    let name = written.trim().replace(|it| !is_kept(it), "_");
    match name.trim_start_matches('_') {
        name if name.starts_with(unicode_ident::is_xid_start) => name.to_owned(),
        name => format!("n{name}"),
    }
}

/// Adds a rule, or its alternatives if an earlier one has its name. `index` has those so far.
fn add_rule(grammar: &mut Grammar, index: &mut HashMap<String, usize>, mut rule: Definition) {
    let Some(&earlier) = index.get(&rule.name) else {
        index.insert(rule.name.clone(), grammar.definitions.len());
        return grammar.definitions.push(rule);
    };
    let earlier = &mut grammar.definitions[earlier];
    if let (Kind::Choice(all), Kind::Choice(more)) = (&mut earlier.body.kind, &mut rule.body.kind) {
        let span = rule.span;
        let as_parts = |all: Vec<_>| all.into_iter().map(move |it| Expr::comment(it, span));
        if let Some(Kind::Sequence(parts)) = all.last_mut().map(|last| &mut last.kind) {
            parts.extend(as_parts(std::mem::replace(&mut earlier.beside, rule.beside)));
        }
        if let Some(Kind::Sequence(parts)) = more.first_mut().map(|first| &mut first.kind) {
            parts.splice(..0, as_parts(rule.above));
        }
        all.append(more);
    }
}
