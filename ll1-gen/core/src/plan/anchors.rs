//! Where a rule is about to take the next token, after a part that may be empty.
//!
//! The span of an empty part has to lie in its parent. In `b = W n:@(N?) ";"` the absent `N` stands
//! at the `;`. Without the `;` it stands after the `W`, since the next token is some other rule's.

use super::{Lowered, Plan};
use crate::analysis::Symbol;
use crate::diagnostic::Span;
use crate::grammar::{RuleId, TokenId};
use crate::index::IdVec;
use crate::ordered::Map;

#[derive(Clone, Debug)]
pub enum Anchor {
    Always,
    /// If the next token is one of these.
    Before(Vec<TokenId>),
}

/// By the rule and the place of the part.
pub(super) type Anchors = Map<(RuleId, Span), Anchor>;

impl Plan {
    pub fn anchor(&self, rule: RuleId, part: Span) -> Option<&Anchor> {
        self.anchors.get(&(rule, part))
    }
}

pub(super) fn find(lowered: &Lowered, soft: &IdVec<TokenId, Option<TokenId>>) -> Anchors {
    let mut anchors = Anchors::new();
    for (id, production) in lowered.cfg.productions.entries() {
        for (place, &symbol) in production.body.iter().enumerate() {
            let is_own_loop = symbol == Symbol::Nonterminal(production.head);
            let rest = &production.body[place + 1..];
            if !lowered.sets.is_nullable(symbol) || is_own_loop || rest.is_empty() {
                continue;
            }
            let (first, is_nullable) = lowered.sets.first_of(rest);
            let starts = |&token: &TokenId| {
                first.contains(token) || soft[token].is_some_and(|it| first.contains(it))
            };
            let anchor = match soft.ids().filter(starts).collect::<Vec<_>>() {
                _ if !is_nullable => Anchor::Always,
                tokens if tokens.is_empty() => continue,
                tokens => Anchor::Before(tokens),
            };
            anchors.insert((lowered.rule_of(id), lowered.span_of((id, place))), anchor);
        }
    }
    anchors
}
