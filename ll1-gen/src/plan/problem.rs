//! Why a grammar has no plan, as data for `explain`.

use super::Role;
use crate::analysis::{Cfg, NonterminalId, ProductionId, Sets};
use crate::diagnostic::Span;
use crate::grammar::{Binding, Grammar, RuleId, TokenId};
use crate::index::IdVec;

/// The rules as the parser would run them, after precedence and `%rewrite`, in BNF.
/// Nonterminal `n` is rule `n`; the helpers come after the rules.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub cfg: Cfg,
    pub sets: Sets,
    pub origins: IdVec<NonterminalId, Origin>,
    pub places: IdVec<ProductionId, Place>,
}

/// Where a nonterminal comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub rule: RuleId,
    pub construct: Construct,
    /// The rule's name for its own alternatives, else the part.
    pub span: Span,
}

/// In all but the first two, the last production is the empty one that leaves the construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construct {
    /// The alternatives of a rule or a group.
    Choice,
    /// What is left to choose after `%rewrite` has merged a common prefix.
    Rewritten,
    Optional,
    Repeat,
    /// Whether a `**` list has an item at all.
    ListStart,
    /// Whether a separator follows an item.
    ListSeparator,
    /// Whether an item follows a separator that may trail.
    ListTrailing,
    /// Whether an operator, or the rest of a left-recursive alternative, follows an operand.
    Operator,
}

/// Where a production was written.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub span: Span,
    /// One for each symbol of the body.
    pub symbols: Vec<Span>,
    /// Whether its first token is an operator.
    pub role: Role,
}

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub lowered: Lowered,
    /// Never empty. Conflicts that are only the effect of another kind of problem are left out.
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub(crate) enum Problem {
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
    /// Deciding here, or rewriting its rule, would pass the work budget.
    TooLarge(NonterminalId),
}

/// Two productions of one nonterminal that the allowed lookahead cannot tell apart.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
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
            Self::DerivesNothing(_) | Self::NoPrecedence { .. } | Self::TooLarge(_) => {
                return Vec::new();
            }
        };
        let rule = lowered.origins[nonterminal].rule;
        let numbered = grammar.rules[rule].alternatives.iter().enumerate();
        let holds = |outer: Span| spans.iter().any(|&inner| outer.join(inner) == outer);
        let mut found: Vec<_> = numbered.clone().filter(|it| holds(it.1.span)).collect();
        // A part that came in as an argument was written somewhere else.
        if found.is_empty() {
            found.extend(numbered);
        }
        found.into_iter().map(|it| (rule, it.0)).collect()
    }
}
