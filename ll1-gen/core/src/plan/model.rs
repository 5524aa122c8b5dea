//! The rules in the shape in which they run.

use std::rc::Rc;

use super::Lowered;
use crate::diagnostic::Span;
use crate::grammar::{Binding, Gap, Grammar, GuardId, RuleId, TokenId};
use crate::index::{IdVec, id_type};

id_type!(DecisionId);
id_type!(
    /// One part of one rule.
    SiteId
);

#[derive(Clone, Debug)]
pub struct Plan {
    /// The grammar with copies of some rules added, if contextual keywords called for any.
    pub(super) specialised: Option<Grammar>,
    pub rules: IdVec<RuleId, RulePlan>,
    pub decisions: IdVec<DecisionId, Switch>,
    pub(super) sites: IdVec<SiteId, ()>,
    /// The most tokens that any decision looks at.
    pub lookahead: usize,
    /// Those that go by the precedence lines.
    pub operators: Vec<Operator>,
    pub(super) anchors: super::anchors::Anchors,
    pub lowered: Lowered,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub rule: RuleId,
    pub role: Role,
    pub token: TokenId,
}

#[derive(Clone, Debug)]
pub struct RulePlan {
    /// With `operators`: the operands and the prefix operators.
    pub body: Branch,
    /// What can follow an operand: the rests of the alternatives that start with the rule itself.
    /// It is a fork whose last branch is the exit.
    pub operators: Option<Branch>,
    /// Whether it is part of a cycle of tail calls, which runs as a loop.
    pub is_tail_recursive: bool,
    pub is_reachable: bool,
}

/// Some alternatives of a rule or a group. Outside [`End::States`], the parts on the way to an
/// [`End::Finish`] are those of that alternative, less its operands.
#[derive(Clone, Debug)]
pub struct Branch {
    /// Whether its first token is an operator, and of which kind.
    pub role: Role,
    pub parts: Vec<Part>,
    pub end: End,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum End {
    /// The alternative with this index is complete, but for any right operand.
    Finish(usize, Role),
    Fork(DecisionId, Vec<Branch>),
    /// Alternatives that were determinised. It starts in the first state.
    States(Vec<Branch>),
    Goto(usize),
    /// No operator follows.
    Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Plain,
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub kind: PartKind,
    pub span: Span,
    pub site: SiteId,
}

impl Part {
    /// It gets its site when the plan is complete.
    pub(super) fn new(kind: PartKind, span: Span) -> Self {
        Self { kind, span, site: SiteId(0) }
    }
}

/// Each decision here has two branches: [`ENTER`] and [`LEAVE`].
#[derive(Clone, Debug)]
pub enum PartKind {
    Token(TokenId),
    Guard(GuardId),
    Call(RuleId),
    /// The last thing that a rule does, to a rule of its own cycle.
    TailCall(RuleId),
    Group(Box<Branch>),
    Optional(DecisionId, Box<Part>),
    ZeroOrMore(DecisionId, Box<Part>),
    OneOrMore(DecisionId, Box<Part>),
    List(Box<ListPlan>),
}

pub const ENTER: usize = 0;
pub const LEAVE: usize = 1;

#[derive(Clone, Debug)]
pub struct ListPlan {
    pub item: Part,
    pub separator: Part,
    /// Whether there is a first item, if there need not be.
    pub start: Option<DecisionId>,
    pub more: DecisionId,
    /// Whether an item follows a separator, if none need.
    pub trailing: Option<DecisionId>,
}

/// Picks a branch by one token.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Switch {
    /// Guide sets: sorted, disjoint and not empty.
    pub arms: Vec<(Vec<TokenId>, Outcome)>,
    /// A branch that is safe to take on any other token, since the mistake will show by then.
    pub otherwise: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Branch(usize),
    /// The token after this one decides.
    Look(Rc<Switch>),
    /// The outcomes without this bit in the gap before the token, and with it.
    Gap(Gap, Rc<[Outcome; 2]>),
}

impl Outcome {
    /// One outcome out of those for each gap, in order. `None` stands for an input that is wrong.
    pub(super) fn by_gap(outcomes: &[Option<Self>]) -> Option<Self> {
        let (without, with) = outcomes.split_at(outcomes.len() / 2);
        if without.is_empty() {
            return outcomes.first()?.clone();
        }
        let pairs = without.iter().zip(with);
        if pairs.clone().all(|pair| pair.0.is_none() || pair.1.is_none() || pair.0 == pair.1) {
            return Self::by_gap(&Vec::from_iter(pairs.map(|it| it.0.clone().or(it.1.clone()))));
        }
        Some(Self::Gap(
            without.len() as Gap,
            Rc::new([Self::by_gap(without)?, Self::by_gap(with)?]),
        ))
    }

    /// Whether any input picks `branch`.
    pub fn leads_to(&self, branch: usize) -> bool {
        match self {
            Self::Branch(picked) => *picked == branch,
            Self::Look(switch) => switch.leads_to(branch),
            Self::Gap(_, both) => both.iter().any(|it| it.leads_to(branch)),
        }
    }
}

impl Plan {
    /// The grammar whose rules these are, given the one that was planned.
    pub fn grammar<'a>(&'a self, written: &'a Grammar) -> &'a Grammar {
        self.specialised.as_ref().unwrap_or(written)
    }
}

impl Role {
    pub fn of(binding: Binding) -> Self {
        match binding {
            Binding::Left | Binding::Right | Binding::Nonassoc => Self::Infix,
            Binding::Prefix => Self::Prefix,
            Binding::Postfix => Self::Postfix,
        }
    }

    pub fn has_left_operand(self) -> bool {
        matches!(self, Self::Infix | Self::Postfix)
    }

    pub fn has_right_operand(self) -> bool {
        matches!(self, Self::Infix | Self::Prefix)
    }
}

impl RulePlan {
    /// Each alternative that the rule can finish, with its role; some may repeat.
    pub fn finishes(&self) -> Vec<(usize, Role)> {
        std::iter::once(&self.body).chain(&self.operators).flat_map(Branch::finishes).collect()
    }

    /// Whether operators wait for operands, so that precedence matters.
    pub fn has_precedence(&self) -> bool {
        self.finishes().iter().any(|finish| finish.1.has_right_operand())
    }
}

impl Branch {
    /// A choice among `branches`.
    pub(super) fn fork(
        mut branches: Vec<Self>,
        span: Span,
        decisions: &mut IdVec<DecisionId, ()>,
    ) -> Self {
        if branches.len() == 1 {
            return branches.remove(0);
        }
        Self::empty(End::Fork(decisions.push(()), branches), span)
    }

    pub(super) fn empty(end: End, span: Span) -> Self {
        Self { role: Role::Plain, parts: Vec::new(), end, span }
    }

    /// The alternatives that it can finish.
    pub fn finishes(&self) -> Vec<(usize, Role)> {
        match &self.end {
            End::Finish(alternative, role) => vec![(*alternative, *role)],
            End::Fork(_, branches) | End::States(branches) => {
                branches.iter().flat_map(Self::finishes).collect()
            }
            End::Goto(_) | End::Exit => Vec::new(),
        }
    }
}

impl Switch {
    /// Whether it needs more than the kind of the next token.
    pub fn looks_ahead(&self) -> bool {
        self.arms.iter().any(|arm| !matches!(arm.1, Outcome::Branch(_)))
    }

    /// Whether any input picks `branch`. A contextual keyword can take all that a branch has.
    pub fn leads_to(&self, branch: usize) -> bool {
        self.otherwise == Some(branch) || self.arms.iter().any(|arm| arm.1.leads_to(branch))
    }

    /// What `token` leads to, if it is not a mistake.
    pub fn outcome(&self, token: TokenId) -> Option<Outcome> {
        let arm = self.arms.iter().find(|arm| arm.0.binary_search(&token).is_ok());
        arm.map(|arm| arm.1.clone()).or(self.otherwise.map(Outcome::Branch))
    }

    /// The tokens that pick `branch` at once.
    pub fn guide(&self, branch: usize) -> &[TokenId] {
        let arm = self.arms.iter().find(|arm| arm.1 == Outcome::Branch(branch));
        arm.map_or(&[], |arm| &arm.0)
    }
}
