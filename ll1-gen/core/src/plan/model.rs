//! The rules in the shape in which they run.

use std::rc::Rc;

use ll1_runtime::v1::Power;

use super::Lowered;
use crate::analysis::NonterminalId;
use crate::diagnostic::Span;
use crate::grammar::{Binding, Expr, ExprKind, Gap, Grammar, GuardId, NodeId, RuleId, TokenId};
use crate::index::{IdVec, id_type};
use crate::ordered::Set;

id_type!(DecisionId);
id_type!(
    /// One part of one rule.
    SiteId
);
id_type!(
    /// A place in a rule at which something that was unfolded into it begins.
    MarkId
);

#[derive(Clone, Debug)]
pub struct Plan {
    /// The grammar with copies of some rules added, if contextual keywords or middle operands called for any.
    pub(super) specialised: Option<Grammar>,
    pub rules: IdVec<RuleId, RulePlan>,
    pub decisions: IdVec<DecisionId, Switch>,
    pub(super) sites: IdVec<SiteId, ()>,
    /// The most tokens that any decision looks at.
    pub lookahead: usize,
    /// Those that go by the precedence lines.
    pub operators: Vec<Operator>,
    /// The nonterminal of each decision in `lowered`.
    pub nonterminals: IdVec<DecisionId, NonterminalId>,
    pub(super) anchors: super::anchors::Anchors,
    pub lowered: Lowered,
}

/// How many decisions need each means.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    pub one_token: usize,
    pub few_tokens: usize,
    pub scout: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub rule: RuleId,
    pub role: Role,
    /// Its level, if that is not the one of its token.
    pub level: Option<OwnLevel>,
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
    /// Whether it has any [`Reduction`].
    pub is_unfolded: bool,
}

/// Some alternatives of a rule or a group. Outside [`End::States`], the parts on the way to an
/// [`End::Finish`] are those of that alternative, less its operands, once each [`Reduction`] has
/// made one of several.
#[derive(Clone, Debug)]
pub struct Branch {
    /// Whether its first token is an operator, and of which kind.
    pub role: Role,
    /// The operator's level, if that is not the one of its token.
    pub level: Option<OwnLevel>,
    pub parts: Vec<Part>,
    pub end: End,
    /// What happens between the right operand and the end of its alternative.
    pub closing: Vec<Reduction>,
    pub span: Span,
}

/// A precedence line, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OwnLevel {
    pub binding: Binding,
    pub number: u8,
}

/// The end of a part that was unfolded: its own parts have been read in its place.
#[derive(Clone, Debug)]
pub struct Reduction {
    pub part: Rc<Expr>,
    pub way: Way,
    /// For [`Way::Items`], the repeat or the list of the other items.
    pub others: Option<Rc<Expr>>,
    /// Where it began. In a closing, `None` is where the right operand did. Elsewhere it is not needed.
    pub start: Option<Start>,
}

/// What was read in place of an unfolded part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// The parts of this alternative of the rule or the group.
    Alternative(usize),
    /// Nothing, for an option, a repeat or a list.
    Nothing,
    /// Its one item.
    Item,
    /// So many parts: an item, any separator, and a repeat or a list of the other items.
    Items(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// That of the rule's current operand.
    Operand,
    Mark(MarkId),
}

/// The left-recursive alternatives of a rule that was unfolded, as a loop after its other ones.
#[derive(Clone, Debug)]
pub struct Suffixes {
    /// The call of that rule, without its `@`.
    pub call: Rc<Expr>,
    pub is_spanned: bool,
    pub start: Option<Start>,
    /// A fork whose branches end in [`End::Again`], but for the last, which is the exit.
    pub choice: Branch,
}

#[derive(Clone, Debug)]
pub enum End {
    /// The alternative with this index is complete, but for any right operand.
    Finish(usize, Role),
    Fork(DecisionId, Vec<Branch>),
    /// Alternatives that were determinised. It starts in the first state.
    States(Vec<Branch>),
    Goto(usize),
    /// One of some [`Suffixes`] is complete.
    Again,
    /// No operator or suffix follows.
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
    Mark(MarkId),
    Reduce(Reduction),
    Suffixes(Box<Suffixes>),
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
    /// A scout chooses among these branches, of which the first is preferred.
    Scout(Rc<[usize]>),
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
            Self::Scout(branches) => branches.contains(&branch),
        }
    }

    /// The branches that it can pick, in the order in which a scout prefers them.
    pub fn branches(&self) -> Vec<usize> {
        let inner: Vec<usize> = match self {
            Self::Branch(branch) => return vec![*branch],
            Self::Scout(branches) => return branches.to_vec(),
            Self::Look(switch) => switch
                .arms
                .iter()
                .flat_map(|arm| arm.1.branches())
                .chain(switch.otherwise)
                .collect(),
            Self::Gap(_, both) => both.iter().flat_map(Self::branches).collect(),
        };
        Set::from_iter(inner).into_iter().collect()
    }

    /// How many tokens it looks at, this one included. `None` if it needs a scout.
    pub fn depth(&self) -> Option<usize> {
        match self {
            Self::Branch(_) => Some(1),
            Self::Look(switch) => Some(1 + switch.depth()?),
            Self::Gap(_, both) => Some(both[0].depth()?.max(both[1].depth()?)),
            Self::Scout(_) => None,
        }
    }
}

impl OwnLevel {
    pub fn power(self) -> Power {
        match self.binding {
            Binding::Left => Power::left(self.number),
            Binding::Right => Power::right(self.number),
            Binding::Nonassoc => Power::nonassoc(self.number),
            Binding::Prefix => Power::prefix(self.number),
            Binding::Postfix => Power::postfix(self.number),
        }
    }
}

impl Reduction {
    /// The rule and the index of the alternative that it completes, if it is a call.
    pub fn alternative(&self) -> Option<(RuleId, usize)> {
        match (&self.part.kind, self.way) {
            (&ExprKind::Rule(rule), Way::Alternative(index)) => Some((rule, index)),
            _ => None,
        }
    }

    pub fn node(&self, grammar: &Grammar) -> Option<NodeId> {
        self.alternative().and_then(|(rule, index)| grammar.rules[rule].alternatives[index].node)
    }

    /// Whether its value depends on where it began.
    pub fn needs_offset(&self, grammar: &Grammar) -> bool {
        let needs_start =
            |(rule, index): (RuleId, usize)| grammar.rules[rule].alternatives[index].needs_start();
        self.part.spanned || self.alternative().is_some_and(needs_start)
    }

    /// How many parts it makes one of.
    pub fn count(&self, grammar: &Grammar) -> usize {
        match (&self.part.kind, self.way) {
            (&ExprKind::Rule(rule), Way::Alternative(index)) => {
                grammar.rules[rule].alternatives[index].parts.len()
            }
            (ExprKind::Group(all), Way::Alternative(index)) => all[index].parts.len(),
            (_, Way::Item) => 1,
            (_, Way::Items(count)) => count,
            _ => 0,
        }
    }
}

impl Plan {
    /// Counts the decisions of the rules that are in use.
    pub fn census(&self) -> Census {
        let (mut census, is_used) = (Census::default(), self.lowered.cfg.reachable());
        for (_, switch) in self.decisions.entries().filter(|it| is_used[self.nonterminals[it.0]]) {
            *match switch.depth() {
                Some(1) => &mut census.one_token,
                Some(_) => &mut census.few_tokens,
                None => &mut census.scout,
            } += 1;
        }
        census
    }

    pub fn has_scouts(&self) -> bool {
        !self.lowered.undecided.is_empty() && self.decisions.iter().any(|it| it.depth().is_none())
    }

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
        Self { role: Role::Plain, level: None, parts: Vec::new(), end, closing: Vec::new(), span }
    }

    /// The alternatives that it can finish.
    pub fn finishes(&self) -> Vec<(usize, Role)> {
        match &self.end {
            End::Finish(alternative, role) => vec![(*alternative, *role)],
            End::Fork(_, branches) | End::States(branches) => {
                branches.iter().flat_map(Self::finishes).collect()
            }
            End::Goto(_) | End::Again | End::Exit => Vec::new(),
        }
    }
}

impl Switch {
    /// Whether it needs more than the kind of the next token.
    pub fn looks_ahead(&self) -> bool {
        self.arms.iter().any(|arm| !matches!(arm.1, Outcome::Branch(_)))
    }

    /// How many tokens it looks at. `None` if it needs a scout.
    pub fn depth(&self) -> Option<usize> {
        self.arms.iter().try_fold(1, |most, arm| Some(arm.1.depth()?.max(most)))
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
