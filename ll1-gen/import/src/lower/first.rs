//! The tokens that parts of rules can start with.

use std::collections::{HashMap, HashSet};

use super::repeats::Nullable;
use crate::model::{Definition, Expr, Grammar, Kind};
use crate::syntax::Literal;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Terminal {
    Name(String),
    Text(Literal),
    /// That of a `~`, which may be nearly any.
    Unlisted,
}

pub struct First<'a> {
    grammar: &'a Grammar,
    index: HashMap<String, usize>,
    nullable: Nullable,
}

impl<'a> First<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, index: grammar.index(), nullable: Nullable::new(grammar) }
    }

    pub fn can_be_empty(&self, parts: &[&Expr]) -> bool {
        parts.iter().all(|it| self.nullable.can_be_empty(it))
    }

    /// Those of a sequence, in the order written, each with a part that names it.
    pub fn tokens(&self, parts: &[&Expr]) -> Vec<(Terminal, Expr)> {
        let (mut pending, mut seen, mut tokens) = (self.leading(parts), HashSet::new(), Vec::new());
        // Other modes may have tokens with the same text.
        let is_in_main = |it: &&Definition| it.token().is_some_and(|it| it.mode.is_none());
        while let Some(part) = pending.pop() {
            let definition = part
                .name()
                .and_then(|it| self.index.get(it))
                .map(|&at| &self.grammar.definitions[at]);
            let terminal = match (&part.kind, definition) {
                (_, Some(rule)) if rule.is_rule() => {
                    pending.extend(
                        seen.insert(Terminal::Name(rule.name.clone())).then_some(&rule.body),
                    );
                    continue;
                }
                (Kind::Name(name), token) => {
                    match token.filter(is_in_main).and_then(|it| it.body.literal()) {
                        Some(literal) => Terminal::Text(literal.clone()),
                        None => Terminal::Name(name.clone()),
                    }
                }
                (Kind::Text(literal), _) => Terminal::Text(literal.clone()),
                (Kind::AnyTokenBut(_), _) => Terminal::Unlisted,
                (Kind::Sequence(_), _) => {
                    pending.extend(self.leading(&part.parts()));
                    continue;
                }
                _ => {
                    pending.extend(part.children().iter().rev());
                    continue;
                }
            };
            if seen.insert(terminal.clone()) {
                tokens.push((terminal, Expr::new(part.kind.clone(), part.span)));
            }
        }
        tokens
    }

    /// The parts up to the first that cannot be empty, the last one first.
    fn leading<'b>(&self, parts: &[&'b Expr]) -> Vec<&'b Expr> {
        let count = parts
            .iter()
            .position(|it| !self.nullable.can_be_empty(it))
            .map_or(parts.len(), |at| at + 1);
        parts[..count].iter().rev().copied().collect()
    }
}
