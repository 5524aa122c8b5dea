//! Writes a plan as the runtime's tables, which error recovery and the interpreter run.

use ll1_runtime::v1::{Entry, Op};

use super::{
    Branch, DecisionId, End, ListPlan, Outcome, Part, PartKind, Plan, Role, SiteId, Switch,
};
use crate::grammar::{Grammar, GuardId, NodeId, Rule, RuleId, TokenId};
use crate::index::{Id, IdVec, id_type};
use crate::ordered::Sort;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub code: Vec<Op>,
    pub edges: Vec<(u16, u32)>,
    pub labels: Vec<String>,
    /// One for each start rule.
    pub entries: Vec<Entry>,
    /// Where the code of each rule begins.
    pub rules: Vec<(RuleId, usize)>,
    /// Where the code of each part and of each decision begins.
    pub sites: IdVec<SiteId, u32>,
    pub decisions: IdVec<DecisionId, u32>,
}

id_type!(
    /// Stands for an address until all code has been written.
    Place
);

impl Program {
    pub fn new(grammar: &Grammar, plan: &Plan) -> Self {
        let grammar = plan.grammar(grammar);
        let mut addresses = IdVec::default();
        let starts = grammar.rules.map(|_| addresses.push(0));
        let (sites, decisions) = (plan.sites.map(|()| 0), plan.decisions.map(|_| 0));
        let program = Self { sites, decisions, ..Self::default() };
        let mut writer = Writer { grammar, plan, program, addresses, starts };
        for &start in &grammar.starts {
            let rule = &grammar.rules[start];
            let root = rule.node.filter(|_| rule.hidden).map(kind);
            writer.program.entries.push(Entry { address: writer.program.code.len() as u32, root });
            writer.push(Op::Call(writer.starts[start].0));
            writer.push(Op::Expect(kind(TokenId::EOF)));
        }
        plan.rules.entries().filter(|it| it.1.is_reachable).for_each(|(id, _)| writer.rule(id));

        let Writer { mut program, addresses, .. } = writer;
        let resolve = |place: &mut u32| *place = addresses[Place(*place)];
        program.edges.iter_mut().for_each(|edge| resolve(&mut edge.1));
        for op in &mut program.code {
            if let Op::Call(place) | Op::Jump(place) | Op::Gap(_, _, place) = op {
                resolve(place);
            }
        }
        program
    }
}

/// A token, node or mode as the runtime numbers it.
pub fn kind(id: impl Id) -> u16 {
    id.index() as u16
}

/// Which nodes the alternatives of a rule make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nodes {
    None,
    Some,
    /// Each makes a node, but not of one kind.
    Various,
    Always(NodeId),
}

impl Nodes {
    pub fn of(rule: &Rule) -> Self {
        let mut nodes = rule.alternatives.iter().map(|alternative| alternative.node);
        match rule.alternatives[0].node {
            first if nodes.clone().all(|node| node == first) => {
                first.map_or(Self::None, Self::Always)
            }
            _ if nodes.all(|node| node.is_some()) => Self::Various,
            _ => Self::Some,
        }
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    program: Program,
    addresses: IdVec<Place, u32>,
    starts: IdVec<RuleId, Place>,
}

/// Where the branches of one choice lead.
#[derive(Clone, Copy)]
struct Context<'a> {
    rule: RuleId,
    states: &'a [Place],
    /// Where a finished alternative goes on. Without it, it returns.
    next: Option<Place>,
    /// In a group: the node that its rule's alternative makes.
    group_of: Option<Option<NodeId>>,
    has_precedence: bool,
}

impl Writer<'_> {
    fn push(&mut self, op: Op) {
        self.program.code.push(op);
    }

    fn place(&mut self) -> Place {
        self.addresses.push(0)
    }

    fn bind(&mut self, place: Place) {
        self.addresses[place] = self.program.code.len() as u32;
    }

    fn here(&mut self) -> Place {
        self.addresses.push(self.program.code.len() as u32)
    }

    fn rule(&mut self, id: RuleId) {
        let (rule, plan) = (&self.grammar.rules[id], &self.plan.rules[id]);
        self.program.rules.push((id, self.program.code.len()));
        self.bind(self.starts[id]);
        if let Some(name) = &rule.display_name {
            self.push(Op::Label(self.program.labels.len() as u16));
            self.program.labels.push(name.clone());
        }
        match Nodes::of(rule) {
            Nodes::None => {}
            Nodes::Some => self.push(Op::Mark),
            Nodes::Various => self.push(Op::Open(kind(NodeId::ERROR))),
            Nodes::Always(node) => self.push(Op::Open(kind(node))),
        }
        let next = plan.operators.is_some().then(|| self.place());
        let has_precedence = plan.has_precedence();
        let context = Context { rule: id, states: &[], next, group_of: None, has_precedence };
        self.branch(&plan.body, context);
        if let (Some(operators), Some(next)) = (&plan.operators, next) {
            self.bind(next);
            self.branch(operators, context);
        }
    }

    fn branch(&mut self, branch: &Branch, context: Context<'_>) {
        match branch.role {
            Role::Prefix => self.push(Op::Prefix),
            Role::Infix => self.push(Op::Infix),
            Role::Postfix if context.has_precedence => self.push(Op::Postfix),
            Role::Postfix | Role::Plain => {}
        }
        let node = context.group_of.unwrap_or_else(|| match branch.end {
            End::Finish(index, _) => self.grammar.rules[context.rule].alternatives[index].node,
            _ => None,
        });
        let inner = Context { group_of: Some(node), ..context };
        branch.parts.iter().for_each(|part| self.part(part, inner));
        match &branch.end {
            End::Finish(_, role) if role.has_right_operand() => {
                self.push(Op::Defer(node.map(kind)));
                self.push(Op::Jump(self.starts[context.rule].0));
            }
            End::Finish(..) => {
                if let (Some(node), None) = (node, context.group_of) {
                    self.push(Op::Close(kind(node)));
                }
                self.push(context.next.map_or(Op::Return, |next| Op::Jump(next.0)));
            }
            End::Fork(decision, branches) => {
                let places: Vec<Place> = branches.iter().map(|_| self.place()).collect();
                self.decide(*decision, &places);
                for (branch, place) in branches.iter().zip(places) {
                    self.bind(place);
                    self.branch(branch, context);
                }
            }
            End::States(states) => {
                let places: Vec<Place> = states.iter().map(|_| self.place()).collect();
                for (state, &place) in states.iter().zip(&places) {
                    self.bind(place);
                    self.branch(state, Context { states: &places, ..context });
                }
            }
            End::Goto(state) => self.push(Op::Jump(context.states[*state].0)),
            End::Exit => self.push(Op::Return),
        }
    }

    fn part(&mut self, part: &Part, context: Context<'_>) {
        let (start, end) = (self.here(), self.place());
        self.program.sites[part.site] = self.addresses[start];
        match &part.kind {
            PartKind::Guard(guard) => self.guard(*guard, end),
            PartKind::Token(token) => self.push(Op::Expect(kind(*token))),
            PartKind::Call(rule) => self.push(Op::Call(self.starts[*rule].0)),
            PartKind::TailCall(rule) => {
                self.push(Op::Defer(context.group_of.flatten().map(kind)));
                self.push(Op::Jump(self.starts[*rule].0));
            }
            PartKind::Group(choice) => {
                self.branch(choice, Context { next: Some(end), ..context });
            }
            PartKind::Optional(decision, item) => {
                self.enter_or(*decision, end);
                self.part(item, context);
            }
            PartKind::ZeroOrMore(decision, item) => {
                self.enter_or(*decision, end);
                self.part(item, context);
                self.push(Op::Jump(start.0));
            }
            PartKind::OneOrMore(decision, item) => {
                self.part(item, context);
                self.decide(*decision, &[start, end]);
            }
            PartKind::List(list) => self.list(list, end, context),
        }
        self.bind(end);
    }

    fn list(&mut self, list: &ListPlan, end: Place, context: Context<'_>) {
        list.start.inspect(|&decision| self.enter_or(decision, end));
        let item = self.here();
        self.part(&list.item, context);
        self.enter_or(list.more, end);
        self.part(&list.separator, context);
        match list.trailing {
            Some(decision) => self.decide(decision, &[item, end]),
            None => self.push(Op::Jump(item.0)),
        }
    }

    fn enter_or(&mut self, decision: DecisionId, leave: Place) {
        let enter = self.place();
        self.decide(decision, &[enter, leave]);
        self.bind(enter);
    }

    fn guard(&mut self, guard: GuardId, next: Place) {
        let (gate, fail) = (&self.plan.lowered.gates[guard], self.place());
        let asked = if gate.is_negated { fail } else { next };
        if gate.gap != 0 {
            self.push(Op::Gap(0, gate.gap, asked.0));
        }
        if !gate.tokens.is_empty() {
            self.edges(0, gate.tokens.iter().map(|&token| (kind(token), asked.0)).collect());
        }
        if gate.is_negated {
            self.push(Op::Jump(next.0));
        }
        self.bind(fail);
        self.push(Op::Fail);
    }

    fn decide(&mut self, decision: DecisionId, branches: &[Place]) {
        self.program.decisions[decision] = self.program.code.len() as u32;
        self.switch(&self.plan.decisions[decision], 0, branches);
    }

    fn switch(&mut self, switch: &Switch, ahead: u8, branches: &[Place]) {
        let (mut edges, mut later) = (Vec::new(), Vec::new());
        for (tokens, outcome) in &switch.arms {
            let place = match outcome {
                Outcome::Branch(branch) if switch.otherwise == Some(*branch) => continue,
                Outcome::Branch(branch) => branches[*branch],
                _ => {
                    later.push((outcome, self.place()));
                    later[later.len() - 1].1
                }
            };
            edges.extend(tokens.iter().map(|&token| (kind(token), place.0)));
        }
        self.edges(ahead, edges);
        self.push(switch.otherwise.map_or(Op::Fail, |branch| Op::Jump(branches[branch].0)));
        for (outcome, place) in later {
            self.bind(place);
            self.outcome(outcome, ahead, branches);
        }
    }

    /// What follows once the token `ahead` of the next is known.
    fn outcome(&mut self, outcome: &Outcome, ahead: u8, branches: &[Place]) {
        match outcome {
            Outcome::Branch(branch) => self.push(Op::Jump(branches[*branch].0)),
            Outcome::Look(switch) => self.switch(switch, ahead + 1, branches),
            Outcome::Gap(bit, both) => {
                let with = self.place();
                self.push(Op::Gap(ahead, *bit, with.0));
                self.outcome(&both[0], ahead, branches);
                self.bind(with);
                self.outcome(&both[1], ahead, branches);
            }
        }
    }

    fn edges(&mut self, ahead: u8, mut edges: Vec<(u16, u32)>) {
        edges.order();
        self.push(Op::Switch(ahead, self.program.edges.len() as u32, edges.len() as u16));
        self.program.edges.extend(edges);
    }
}
