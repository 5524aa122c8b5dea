//! Guards as the parser tests them.

use crate::analysis::TokenSet;
use crate::grammar::{Gap, Grammar, GuardId, TokenId};
use crate::index::IdVec;
use crate::ordered::Set;

/// A token as the lexer gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sight {
    pub token: TokenId,
    pub gap: Gap,
}

#[derive(Clone, Debug)]
pub struct Gate {
    pub is_negated: bool,
    /// What it asks about the next token. A `%soft` keyword also counts as the name that it spells.
    pub tokens: Set<TokenId>,
    /// What it asks about the gap before that.
    pub gap: Gap,
    /// The tokens of the rules that can come after it, with some gap.
    pub passes: TokenSet,
}

impl Gate {
    pub fn all(grammar: &Grammar, soft: &IdVec<TokenId, Option<TokenId>>) -> IdVec<GuardId, Self> {
        grammar.guards.map(|guard| {
            let is_asked = |&id: &TokenId| {
                let token = &grammar.tokens[id];
                guard.tokens.contains(&id) && (!token.skip || token.is_named_skip)
                    || soft[id].is_some_and(|name| guard.tokens.contains(&name))
            };
            let (tokens, passes) =
                (soft.ids().filter(is_asked).collect(), TokenSet::empty(soft.len()));
            let mut gate = Self { is_negated: guard.is_negated, tokens, gap: guard.gap, passes };
            for token in soft.ids() {
                if [0, gate.gap].into_iter().any(|gap| gate.holds(Sight { token, gap })) {
                    [token].into_iter().chain(soft[token]).for_each(|it| gate.passes.insert(it));
                }
            }
            gate
        })
    }

    pub fn holds(&self, Sight { token, gap }: Sight) -> bool {
        (self.tokens.contains(&token) || self.gap & gap != 0) != self.is_negated
    }
}
