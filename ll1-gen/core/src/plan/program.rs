//! Writes a plan as the runtime's tables, which error recovery and the interpreter run.

use ll1_runtime::v1::{Entry, Op};

use super::{
    Branch, DecisionId, End, ListPlan, Outcome, Part, PartKind, Plan, Reduction, Role, SiteId,
    Start, Switch,
};
use crate::grammar::{Grammar, GuardId, NodeId, Rule, RuleId, TokenId};
use crate::index::{Id, IdVec, id_type};
use crate::lexer::Lexer;
use crate::ordered::{Map, Sort};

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
    /// Whether a scout makes each choice that the next token leaves open. Nothing then looks ahead.
    pub has_forks: bool,
    /// The address of each decision's fork among some of its branches.
    pub forks: Map<(DecisionId, Vec<usize>), u32>,
    /// The rules in which, or in whose callees, a scout may set out.
    pub scouting: IdVec<RuleId, bool>,
    /// The most tokens that the tables look at.
    pub lookahead: usize,
}

id_type!(
    /// Stands for an address until all code has been written.
    Place
);

impl Program {
    pub fn new(grammar: &Grammar, lexer: &Lexer, plan: &Plan) -> Self {
        let grammar = plan.grammar(grammar);
        let mut addresses = IdVec::default();
        let starts = grammar.rules.map(|_| addresses.push(0));
        let (sites, decisions) = (plan.sites.map(|()| 0), plan.decisions.map(|_| 0));
        let has_ties = grammar.has_scouts && lexer.ties.iter().any(|losers| !losers.is_empty());
        let (has_forks, scouting) =
            (has_ties || plan.has_scouts(), grammar.rules.map(|_| has_ties));
        let lookahead = if has_forks { 1 } else { plan.lookahead };
        let program = Self { sites, decisions, has_forks, scouting, lookahead, ..Self::default() };
        let callers = grammar.rules.map(|_| Vec::new());
        let mut writer = Writer { grammar, plan, program, addresses, starts, callers };
        for &start in &grammar.starts {
            let rule = &grammar.rules[start];
            let root = rule.node.filter(|_| rule.hidden).map(kind);
            writer.program.entries.push(Entry { address: writer.program.code.len() as u32, root });
            writer.push(Op::Call(writer.starts[start].0));
            writer.push(Op::Expect(kind(TokenId::EOF)));
        }
        plan.rules.entries().filter(|it| it.1.is_reachable).for_each(|(id, _)| writer.rule(id));

        let Writer { mut program, addresses, callers, .. } = writer;
        let mut pending = Vec::from_iter(callers.ids().filter(|&rule| program.scouting[rule]));
        while let Some(rule) = pending.pop() {
            let is_new =
                |&&caller: &&RuleId| !std::mem::replace(&mut program.scouting[caller], true);
            pending.extend(callers[rule].iter().filter(is_new));
        }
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
    callers: IdVec<RuleId, Vec<RuleId>>,
}

/// Where the branches of one choice lead.
#[derive(Clone, Copy)]
struct Context<'a> {
    rule: RuleId,
    states: &'a [Place],
    /// Where a finished alternative goes on. Without it, it returns.
    next: Option<Place>,
    /// Where the exit from a loop of suffixes goes on. Without it, it returns.
    exit: Option<Place>,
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
        let context =
            Context { rule: id, states: &[], next, exit: None, group_of: None, has_precedence };
        let forks = self.program.forks.len();
        self.branch(&plan.body, context);
        if let (Some(operators), Some(next)) = (&plan.operators, next) {
            self.bind(next);
            self.branch(operators, context);
        }
        self.program.scouting[id] |= self.program.forks.len() > forks;
    }

    fn branch(&mut self, branch: &Branch, context: Context<'_>) {
        match (branch.role, branch.level) {
            (Role::Plain, _) => {}
            (Role::Postfix, _) if !context.has_precedence => {}
            (_, Some(level)) => self.push(Op::Operator(level.power())),
            (Role::Prefix, None) => self.push(Op::Prefix),
            (Role::Infix, None) => self.push(Op::Infix),
            (Role::Postfix, None) => self.push(Op::Postfix),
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
                let inner = branch.closing.iter().rev().filter_map(|it| it.node(self.grammar));
                self.program.code.extend(inner.map(|node| Op::Defer(Some(kind(node)))));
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
            End::Again => self.push(context.next.map_or(Op::Fail, |next| Op::Jump(next.0))),
            End::Exit => self.push(context.exit.map_or(Op::Return, |exit| Op::Jump(exit.0))),
        }
    }

    fn part(&mut self, part: &Part, context: Context<'_>) {
        let (start, end) = (self.here(), self.place());
        self.program.sites[part.site] = self.addresses[start];
        if let PartKind::Call(rule) | PartKind::TailCall(rule) = part.kind {
            self.callers[rule].push(context.rule);
        }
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
            PartKind::Mark(mark) => self.push(Op::Note(kind(*mark))),
            PartKind::Reduce(reduction) => self.reduce(reduction),
            PartKind::Suffixes(suffixes) => {
                self.branch(
                    &suffixes.choice,
                    Context { next: Some(start), exit: Some(end), ..context },
                );
            }
        }
        self.bind(end);
    }

    fn reduce(&mut self, reduction: &Reduction) {
        match reduction.node(self.grammar).zip(reduction.start) {
            Some((node, Start::Operand)) => self.push(Op::Close(kind(node))),
            Some((node, Start::Mark(mark))) => self.push(Op::Wrap(kind(mark), kind(node))),
            None => {}
        }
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
        self.switch(decision, &self.plan.decisions[decision], 0, branches);
    }

    fn switch(&mut self, decision: DecisionId, switch: &Switch, ahead: u8, branches: &[Place]) {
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
            self.outcome(decision, outcome, ahead, branches);
        }
    }

    /// What follows once the token `ahead` of the next is known.
    fn outcome(&mut self, decision: DecisionId, outcome: &Outcome, ahead: u8, branches: &[Place]) {
        match outcome {
            Outcome::Branch(branch) => self.push(Op::Jump(branches[*branch].0)),
            Outcome::Look(switch) if !self.program.has_forks => {
                self.switch(decision, switch, ahead + 1, branches);
            }
            Outcome::Look(_) | Outcome::Scout(_) => {
                self.fork(decision, outcome.branches(), branches)
            }
            Outcome::Gap(bit, both) => {
                let with = self.place();
                self.push(Op::Gap(ahead, *bit, with.0));
                self.outcome(decision, &both[0], ahead, branches);
                self.bind(with);
                self.outcome(decision, &both[1], ahead, branches);
            }
        }
    }

    fn fork(&mut self, decision: DecisionId, among: Vec<usize>, branches: &[Place]) {
        let Program { code, edges, forks, .. } = &mut self.program;
        let key = (decision, among);
        if let Some(&address) = forks.get(&key) {
            return code.push(Op::Jump(self.addresses.push(address).0));
        }
        code.push(Op::Fork(edges.len() as u32, key.1.len() as u16));
        edges.extend(key.1.iter().map(|&branch| (branch as u16, branches[branch].0)));
        forks.insert(key, code.len() as u32 - 1);
    }

    fn edges(&mut self, ahead: u8, mut edges: Vec<(u16, u32)>) {
        edges.order();
        self.push(Op::Switch(ahead, self.program.edges.len() as u32, edges.len() as u16));
        self.program.edges.extend(edges);
    }
}
