//! Writes the shaped rules as BNF, so that each decision is a nonterminal and each of its branches
//! a production.

use super::shape::Shapes;
use super::{
    Branch, Construct, DecisionId, End, Finish, Gate, ListPlan, Lowered, Origin, Part, PartKind,
    Place, Role,
};
use crate::analysis::{Cfg, NonterminalId, ProductionId, Sets, Symbol};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::{Id, IdVec};

type Body = Vec<(Symbol, Span)>;

/// Also gives the nonterminal of each decision.
pub(super) fn lower(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    shapes: &Shapes,
) -> (Lowered, IdVec<DecisionId, NonterminalId>) {
    let mut lowering = Lowering {
        cfg: Cfg::new(grammar.tokens.len()),
        origins: IdVec::default(),
        places: IdVec::default(),
        nonterminals: shapes.decisions.map(|()| NonterminalId::new(0)),
        rule: RuleId::new(0),
    };
    for (id, rule) in grammar.rules.entries() {
        lowering.rule = id;
        lowering.helper(Construct::Choice, rule.name_span);
    }
    lowering.cfg.starts = grammar.starts.iter().map(|&rule| nonterminal_of(rule)).collect();
    for (id, rule) in shapes.rules.entries() {
        lowering.rule = id;
        let span = grammar.rules[id].name_span;
        let operators =
            rule.operators.as_ref().map(|it| (it, lowering.helper(Construct::Operator, span)));
        let targets = Targets {
            states: Vec::new(),
            after_operand: operators.map(|it| it.1),
            ends_rule: true,
        };
        lowering.choice(&rule.body, nonterminal_of(id), &targets);
        if let Some((choice, head)) = operators {
            lowering.choice(choice, head, &targets);
        }
    }
    let Lowering { mut cfg, origins, places, nonterminals, .. } = lowering;
    let gates = Gate::all(grammar, soft);
    for (id, origin) in origins.entries() {
        if let Construct::Guard(guard) = origin.construct {
            cfg.guards.push((id, gates[guard].passes.clone()));
        }
    }
    let (sets, concessions, undecided) = (Sets::new(&cfg), Vec::new(), Vec::new());
    let is_freely_nullable =
        if gates.is_empty() { sets.nullable.clone() } else { cfg.freely_nullable() };
    (
        Lowered { sets, cfg, origins, places, gates, is_freely_nullable, concessions, undecided },
        nonterminals,
    )
}

pub fn nonterminal_of(rule: RuleId) -> NonterminalId {
    NonterminalId::new(rule.index())
}

struct Lowering {
    cfg: Cfg,
    origins: IdVec<NonterminalId, Origin>,
    places: IdVec<ProductionId, Place>,
    nonterminals: IdVec<DecisionId, NonterminalId>,
    rule: RuleId,
}

/// Where the branches of one choice lead.
#[derive(Default)]
struct Targets {
    states: Vec<NonterminalId>,
    after_operand: Option<NonterminalId>,
    /// Whether they are alternatives of the rule, and not of a group.
    ends_rule: bool,
}

impl Lowering {
    fn helper(&mut self, construct: Construct, span: Span) -> NonterminalId {
        self.origins.push(Origin { rule: self.rule, construct, span });
        self.cfg.add_nonterminal()
    }

    fn produce(&mut self, head: NonterminalId, body: Body, span: Span) -> &mut Place {
        let (body, symbols) = body.into_iter().unzip();
        self.cfg.add_production(head, body);
        let id =
            self.places.push(Place { span, symbols, role: Role::Plain, level: None, finish: None });
        &mut self.places[id]
    }

    fn choice(&mut self, choice: &Branch, head: NonterminalId, targets: &Targets) {
        match &choice.end {
            End::Fork(decision, branches) if choice.parts.is_empty() => {
                self.fork(*decision, branches, head, targets)
            }
            _ => self.branch(choice, head, targets),
        }
    }

    fn fork(
        &mut self,
        id: DecisionId,
        branches: &[Branch],
        head: NonterminalId,
        targets: &Targets,
    ) {
        self.nonterminals[id] = head;
        branches.iter().for_each(|branch| self.branch(branch, head, targets));
    }

    fn branch(&mut self, branch: &Branch, head: NonterminalId, targets: &Targets) {
        let reading = branch
            .parts
            .iter()
            .filter(|it| !matches!(it.kind, PartKind::Mark(_) | PartKind::Reduce(_)));
        let mut body: Body = reading.map(|part| self.part(part)).collect();
        let next = match &branch.end {
            End::Finish(_, role) if role.has_right_operand() => Some(nonterminal_of(self.rule)),
            End::Finish(..) | End::Again => targets.after_operand,
            End::Fork(decision, branches) => {
                let rest = self.helper(Construct::Rewritten, branch.span);
                self.fork(*decision, branches, rest, targets);
                Some(rest)
            }
            End::States(states) => {
                let heads =
                    states.iter().map(|state| self.helper(Construct::Rewritten, state.span));
                let inner = Targets { states: heads.collect(), ..*targets };
                states
                    .iter()
                    .zip(&inner.states)
                    .for_each(|(state, &head)| self.choice(state, head, &inner));
                Some(inner.states[0])
            }
            End::Goto(state) => Some(targets.states[*state]),
            End::Exit => None,
        };
        body.extend(next.map(|next| (Symbol::Nonterminal(next), branch.span)));
        let place = self.produce(head, body, branch.span);
        (place.role, place.level) = (branch.role, branch.level);
        if let (&End::Finish(alternative, role), true) = (&branch.end, targets.ends_rule) {
            place.finish = Some(Finish { alternative, role });
        }
    }

    fn part(&mut self, part: &Part) -> (Symbol, Span) {
        let span = part.span;
        let head = match &part.kind {
            PartKind::Token(token) => return (Symbol::Terminal(*token), span),
            PartKind::Call(rule) | PartKind::TailCall(rule) => nonterminal_of(*rule),
            PartKind::Guard(guard) => {
                let head = self.helper(Construct::Guard(*guard), span);
                self.produce(head, Vec::new(), span);
                head
            }
            PartKind::Group(choice) => {
                let head = self.helper(Construct::Choice, span);
                self.choice(choice, head, &Targets::default());
                head
            }
            PartKind::Optional(decision, item) => {
                let (head, item) = (self.helper(Construct::Optional, span), self.part(item));
                self.enter_or_leave(*decision, head, vec![item])
            }
            PartKind::ZeroOrMore(decision, item) | PartKind::OneOrMore(decision, item) => {
                let (head, item) = (self.helper(Construct::Repeat, span), self.part(item));
                let round = vec![item, (Symbol::Nonterminal(head), span)];
                self.enter_or_leave(*decision, head, round.clone());
                match part.kind {
                    PartKind::ZeroOrMore(..) => head,
                    _ => self.sequence(round, span),
                }
            }
            PartKind::List(list) => self.list(list, span),
            PartKind::Suffixes(suffixes) => {
                let head = self.helper(Construct::Repeat, span);
                self.choice(
                    &suffixes.choice,
                    head,
                    &Targets { after_operand: Some(head), ..Targets::default() },
                );
                head
            }
            PartKind::Mark(_) | PartKind::Reduce(_) => self.sequence(Vec::new(), span),
        };
        (Symbol::Nonterminal(head), span)
    }

    fn list(&mut self, list: &ListPlan, span: Span) -> NonterminalId {
        let (item, separator) = (self.part(&list.item), self.part(&list.separator));
        let more = self.helper(Construct::ListSeparator, span);
        let items = vec![item, (Symbol::Nonterminal(more), span)];
        let mut round = vec![separator];
        match list.trailing {
            Some(decision) => {
                let head = self.helper(Construct::ListTrailing, span);
                self.enter_or_leave(decision, head, items.clone());
                round.push((Symbol::Nonterminal(head), span));
            }
            None => round.extend(&items),
        }
        self.enter_or_leave(list.more, more, round);
        match list.start {
            Some(decision) => {
                let head = self.helper(Construct::ListStart, span);
                self.enter_or_leave(decision, head, items)
            }
            None => self.sequence(items, span),
        }
    }

    fn enter_or_leave(&mut self, id: DecisionId, head: NonterminalId, body: Body) -> NonterminalId {
        self.nonterminals[id] = head;
        let entered = body[0].1;
        self.produce(head, body, entered);
        self.produce(head, Vec::new(), self.origins[head].span);
        head
    }

    fn sequence(&mut self, body: Body, span: Span) -> NonterminalId {
        let head = self.helper(Construct::Choice, span);
        self.produce(head, body, span);
        head
    }
}
