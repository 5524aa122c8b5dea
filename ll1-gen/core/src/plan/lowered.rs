//! The rules as BNF, with the way back to where they were written.

use super::{Conflict, Gate, Outcome, OwnLevel, Role, Sight};
use crate::analysis::{Cfg, NonterminalId, ProductionId, Sets, Symbol, Use};
use crate::diagnostic::Span;
use crate::grammar::{Gap, Grammar, GuardId, RuleId, TokenId};
use crate::index::{Id, IdVec};

/// The rules as the parser would run them, after precedence and `%rewrite`, in BNF.
/// Nonterminal `n` is rule `n`; the helpers come after the rules.
#[derive(Clone, Debug)]
pub struct Lowered {
    pub cfg: Cfg,
    pub sets: Sets,
    pub origins: IdVec<NonterminalId, Origin>,
    pub places: IdVec<ProductionId, Place>,
    pub gates: IdVec<GuardId, Gate>,
    /// Whether each nonterminal can be empty without passing a guard.
    pub(super) is_freely_nullable: IdVec<NonterminalId, bool>,
    /// Where `%greedy` and `%soft` choose. The parser accepts what the BNF derives without a step
    /// that these rule out.
    pub concessions: Vec<Concession>,
    /// With `%lookahead *`, the conflicts that a few tokens leave.
    pub undecided: Vec<Undecided>,
}

#[derive(Clone, Debug)]
pub struct Undecided {
    /// Its first production is the preferred one.
    pub conflict: Conflict,
    /// Whether it is left to a scout. If not, the first production reads all that the other does.
    pub is_scouted: bool,
    /// Whether `%greedy` says which production is preferred.
    pub is_greedy: bool,
}

/// Where a nonterminal comes from.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub rule: RuleId,
    pub construct: Construct,
    /// The rule's name for its own alternatives, else the part.
    pub span: Span,
}

/// In all but the first two, the last production is the empty one that leaves the construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// The alternatives of a rule or a group.
    Choice,
    /// What is left to choose after `%rewrite` has merged a common prefix.
    Rewritten,
    Guard(GuardId),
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
pub struct Place {
    pub span: Span,
    /// One for each symbol of the body.
    pub symbols: Vec<Span>,
    /// Whether its first token is an operator.
    pub role: Role,
    /// The operator's level, if that is not the one of its token.
    pub level: Option<OwnLevel>,
    pub finish: Option<Finish>,
}

/// The end of one of a rule's own alternatives.
#[derive(Clone, Copy, Debug)]
pub struct Finish {
    pub alternative: usize,
    pub role: Role,
}

/// A production that the rules allow before `token`, but that the parser does not always take there.
#[derive(Clone, Debug)]
pub struct Concession {
    pub production: ProductionId,
    /// Its number among the productions of its head, which is how `outcome` names it.
    pub branch: usize,
    pub token: TokenId,
    /// What the decision does on the token.
    pub outcome: Outcome,
    pub tiebreak: Tiebreak,
}

/// The line that chooses where lookahead cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tiebreak {
    Soft,
    Greedy,
}

impl Lowered {
    pub fn head(&self, production: ProductionId) -> NonterminalId {
        self.cfg.productions[production].head
    }

    pub fn rule_of(&self, production: ProductionId) -> RuleId {
        self.origins[self.head(production)].rule
    }

    /// The uses of each nonterminal in the rules that a start rule reaches.
    pub(super) fn reachable_uses(&self) -> IdVec<NonterminalId, Vec<Use>> {
        let (mut uses, reachable) = (self.cfg.uses(), self.cfg.reachable());
        uses.iter_mut().for_each(|all| all.retain(|it| reachable[self.head(it.0)]));
        uses
    }

    /// Where the symbol at a place was written.
    pub fn span_of(&self, (production, place): Use) -> Span {
        self.places[production].symbols[place]
    }

    /// Whether the parser can get into a nonterminal here, which only a guard refuses.
    pub fn admits(&self, nonterminal: NonterminalId, sight: Sight) -> bool {
        match self.origins[nonterminal].construct {
            Construct::Guard(guard) => self.gates[guard].holds(sight),
            _ => true,
        }
    }

    /// Whether a production that can be empty cannot be so without passing a guard.
    pub fn is_guarded(&self, production: ProductionId) -> bool {
        let body = &self.cfg.productions[production].body;
        body.iter().filter_map(|symbol| symbol.nonterminal()).any(|id| !self.is_freely_nullable[id])
    }

    /// Every gap that guards tell apart.
    pub fn gaps(&self) -> std::ops::RangeInclusive<Gap> {
        0..=self.gates.iter().fold(0, |all, gate| all | gate.gap)
    }

    /// Whether it is a rule, and not a helper inside one.
    pub fn is_rule(&self, nonterminal: NonterminalId) -> bool {
        self.origins[nonterminal].rule.index() == nonterminal.index()
    }

    /// The body of a production, without the loop over the operators that may come after it.
    pub fn own_symbols(&self, production: ProductionId) -> &[Symbol] {
        match self.cfg.productions[production].body.as_slice() {
            [own @ .., Symbol::Nonterminal(last)]
                if self.origins[*last].construct == Construct::Operator =>
            {
                own
            }
            whole => whole,
        }
    }

    pub fn greedy_concessions(&self) -> impl Iterator<Item = &Concession> {
        self.concessions.iter().filter(|concession| concession.tiebreak == Tiebreak::Greedy)
    }

    /// The alternatives, by rule and index, that hold these places of a nonterminal.
    pub(super) fn alternatives_at(
        &self,
        grammar: &Grammar,
        nonterminal: NonterminalId,
        spans: &[Span],
    ) -> Vec<(RuleId, usize)> {
        let rule = self.origins[nonterminal].rule;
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
