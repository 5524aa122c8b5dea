//! Why a grammar has no plan, as data for `explain`.

use super::Lowered;
use crate::analysis::{NonterminalId, ProductionId};
use crate::diagnostic::Span;
use crate::grammar::{Binding, Grammar, RuleId, TokenId};

#[derive(Clone, Debug)]
pub struct Refusal {
    pub lowered: Lowered,
    /// Conflicts that are only the effect of another kind of problem are left out.
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub enum Problem {
    Conflict(Conflict),
    /// A shortest cycle of one left-recursive component. Each can start with the next.
    LeftRecursion(Vec<NonterminalId>),
    /// A repeat or a list that can go round without reading anything.
    NullableRepeat(NonterminalId),
    /// Rules that need one another, or themselves, in every alternative.
    DerivesNothing(Vec<RuleId>),
    /// Operators of the alternative at `span` that no line declares. `Left` stands for any infix line.
    NoPrecedence {
        rule: RuleId,
        span: Span,
        binding: Binding,
        tokens: Vec<TokenId>,
    },
    /// A guard that fails on everything that can follow it.
    ImpossibleGuard(NonterminalId),
    /// Deciding here, or rewriting its rule, would pass the work budget.
    TooLarge(NonterminalId),
}

/// Two productions of one nonterminal that the allowed lookahead cannot tell apart.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub nonterminal: NonterminalId,
    pub productions: [ProductionId; 2],
    /// The first tokens of the lookaheads they share. Empty only if both are nullable.
    pub tokens: Vec<TokenId>,
    /// One shared lookahead, as long as `%lookahead` allows or up to the end of input.
    pub lookahead: Vec<TokenId>,
}

impl Problem {
    /// The alternatives, by rule and index, in which another shape might remove the problem.
    pub(super) fn alternatives(
        &self,
        grammar: &Grammar,
        lowered: &Lowered,
    ) -> Vec<(RuleId, usize)> {
        let (nonterminal, spans) = match self {
            Self::Conflict(it) => {
                (it.nonterminal, it.productions.map(|id| lowered.places[id].span).to_vec())
            }
            Self::LeftRecursion(cycle) => (cycle[0], Vec::new()),
            Self::NullableRepeat(id) => (*id, vec![lowered.origins[*id].span]),
            Self::DerivesNothing(_)
            | Self::ImpossibleGuard(_)
            | Self::NoPrecedence { .. }
            | Self::TooLarge(_) => {
                return Vec::new();
            }
        };
        lowered.alternatives_at(grammar, nonterminal, &spans)
    }
}
