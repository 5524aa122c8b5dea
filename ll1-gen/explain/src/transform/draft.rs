//! A grammar being rewritten: BNF in which each group, repeat, list and instance is a rule.

use std::collections::HashSet;

use crate::analysis::{Cfg, NonterminalId, Symbol};
use crate::diagnostic::list;
use crate::grammar::TokenId;
use crate::index::IdVec;
use crate::ordered::Set;
use crate::syntax::{self, Expr, File, Repeat};

pub(super) type RuleId = NonterminalId;

/// How many symbols one transformation may write.
pub(super) const BUDGET: usize = 500_000;

/// Why a transformation stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// It would lose an action or a value of this rule.
    Action(RuleId),
    /// It would undo how the precedence lines group this rule's operators.
    Precedence(RuleId),
    /// This start rule derives nothing.
    Empty(RuleId),
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Part<'a> {
    pub symbol: Symbol,
    pub label: Option<&'a str>,
    pub spanned: bool,
    /// A token with both a name and a fixed text was written as the text.
    pub as_literal: bool,
}

impl Part<'_> {
    pub fn of(rule: RuleId) -> Self {
        Self { symbol: Symbol::Nonterminal(rule), label: None, spanned: false, as_literal: false }
    }

    pub fn rule(&self) -> Option<RuleId> {
        match self.symbol {
            Symbol::Nonterminal(id) => Some(id),
            Symbol::Terminal(_) => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Body<'a> {
    pub parts: Vec<Part<'a>>,
    /// Its `#name`, which stays with the end of the body wherever that goes.
    pub node: Option<&'a str>,
}

impl<'a> Body<'a> {
    pub fn new(parts: impl IntoIterator<Item = Part<'a>>) -> Self {
        Self { parts: parts.into_iter().collect(), node: None }
    }

    pub fn leader(&self) -> Option<RuleId> {
        self.parts.first()?.rule()
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.parts.iter().filter_map(Part::rule)
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        self.parts.iter().map(|part| part.symbol).collect()
    }

    /// What is left after the first `count` parts.
    pub fn after(&self, count: usize) -> Self {
        Self { parts: self.parts[count..].to_vec(), node: self.node }
    }

    pub fn then(mut self, rule: RuleId) -> Self {
        self.parts.push(Part::of(rule));
        self
    }

    /// This body with `inner` in place of the part at `place`.
    pub fn splice(&self, place: usize, inner: &Self) -> Self {
        let mut parts = [&self.parts[..place], &inner.parts, &self.parts[place + 1..]].concat();
        if inner.parts.len() == 1 {
            parts[place].label = self.parts[place].label.or(parts[place].label);
        }
        Self { parts, node: self.node.or(inner.node.filter(|_| self.parts.len() == 1)) }
    }
}

/// How a construct was written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape<'a> {
    Group(Vec<Body<'a>>),
    Repeat(Part<'a>, Repeat),
    List { item: Part<'a>, separator: Part<'a>, may_be_empty: bool, trailing: bool },
    Instance(RuleId, Vec<Part<'a>>),
}

impl<'a> Shape<'a> {
    pub fn parts(&self) -> Vec<Part<'a>> {
        self.clone().parts_mut().into_iter().map(|part| *part).collect()
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Part<'a>> {
        match self {
            Shape::Group(bodies) => bodies.iter_mut().flat_map(|it| &mut it.parts).collect(),
            Shape::Repeat(item, _) => vec![item],
            Shape::List { item, separator, .. } => vec![item, separator],
            Shape::Instance(_, arguments) => arguments.iter_mut().collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Kind<'a> {
    /// With its first definition.
    Written(&'a syntax::Rule),
    /// Prints as it was written.
    Construct(Shape<'a>),
    /// Made or changed by a transformation; prints as EBNF or under a new name.
    New,
}

#[derive(Clone, Debug)]
pub(super) struct Rule<'a> {
    pub kind: Kind<'a>,
    /// Empty once the rule is removed.
    pub bodies: Vec<Body<'a>>,
    /// The written rule it comes from.
    pub origin: RuleId,
    /// The rule whose parameters it mentions.
    pub template: Option<RuleId>,
    /// It has a type or an action, or gives a value to a rule that has.
    pub valued: bool,
    /// The precedence lines apply to it.
    pub has_operators: bool,
    /// It must be printed anew.
    pub touched: bool,
}

impl<'a> Rule<'a> {
    pub fn written(&self) -> Option<&'a syntax::Rule> {
        match self.kind {
            Kind::Written(rule) => Some(rule),
            _ => None,
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = RuleId> {
        self.bodies.iter().flat_map(Body::rules)
    }

    /// The rules that its printed form mentions.
    pub fn mentions(&self) -> Vec<RuleId> {
        match &self.kind {
            Kind::Construct(shape) => shape.parts().iter().filter_map(Part::rule).collect(),
            _ => self.uses().collect(),
        }
    }
}

/// A token or a parameter, as the source spells it.
#[derive(Clone, Debug, Default)]
pub(super) struct Terminal<'a> {
    pub by_name: Option<&'a Expr>,
    pub by_text: Option<&'a Expr>,
    pub template: Option<RuleId>,
    pub greedy: bool,
    pub prefix_operator: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Draft<'a> {
    pub file: &'a File,
    /// The written rules come first, in order.
    pub rules: IdVec<RuleId, Rule<'a>>,
    pub terminals: IdVec<TokenId, Terminal<'a>>,
    pub starts: Vec<RuleId>,
    /// Rules that no start rule reached to begin with. Only `reduce` removes them.
    pub strays: Vec<RuleId>,
    /// What was done, and to which written rule.
    pub steps: Vec<(RuleId, String)>,
    pub budget: usize,
}

impl<'a> Draft<'a> {
    pub fn find(&self, name: &str) -> Option<RuleId> {
        self.rules.ids().find(|&id| self.rules[id].written().is_some_and(|it| it.name.text == name))
    }

    /// The name of the written rule that `id` comes from.
    pub fn name(&self, id: RuleId) -> &'a str {
        self.rules[self.rules[id].origin].written().map_or("", |rule| &rule.name.text)
    }

    /// `id` and the constructs written inside it, down to the first new rules.
    pub fn with_constructs(&self, id: RuleId) -> Set<RuleId> {
        let is_inner = |it: &RuleId| self.rules[*it].written().is_none();
        reach([id], |it| match self.rules[it].kind {
            Kind::New => Vec::new(),
            _ => self.rules[it].mentions().into_iter().filter(is_inner).collect(),
        })
    }

    pub fn spend(&mut self, bodies: &[Body]) -> Result<(), Obstacle> {
        self.budget = self.budget.checked_sub(size(bodies)).ok_or(Obstacle::TooLarge)?;
        Ok(())
    }

    /// A new rule that serves `parent`.
    pub fn add(&mut self, parent: RuleId, bodies: Vec<Body<'a>>) -> RuleId {
        let Rule { origin, template, .. } = self.rules[parent];
        let (valued, has_operators, touched) = (false, false, true);
        self.rules.push(Rule {
            kind: Kind::New,
            bodies,
            origin,
            template,
            valued,
            has_operators,
            touched,
        })
    }

    pub fn replace(&mut self, id: RuleId, bodies: Vec<Body<'a>>) -> Result<(), Obstacle> {
        if self.rules[id].bodies == bodies {
            return Ok(());
        }
        if self.rules[id].valued {
            return Err(Obstacle::Action(id));
        }
        self.spend(&bodies)?;
        let rule = &mut self.rules[id];
        if rule.written().is_none() {
            rule.kind = Kind::New;
        }
        (rule.bodies, rule.touched) = (bodies, true);
        Ok(())
    }

    /// The bodies of `id`, to be put where it is used.
    pub fn expansion(&self, id: RuleId) -> Result<&[Body<'a>], Obstacle> {
        match &self.rules[id] {
            Rule { valued: true, .. } => Err(Obstacle::Action(id)),
            Rule { has_operators: true, .. } => Err(Obstacle::Precedence(id)),
            rule => Ok(&rule.bodies),
        }
    }

    /// Whether the precedence lines decide this body of `id`, which must then stay as it is.
    pub fn is_operator(&self, id: RuleId, body: &Body) -> bool {
        let is_prefix = match body.parts[..] {
            [Part { symbol: Symbol::Terminal(token), .. }, .., last] => {
                self.terminals[token].prefix_operator && last.rule() == Some(id)
            }
            _ => false,
        };
        self.rules[id].has_operators && (is_prefix || body.leader() == Some(id))
    }

    pub fn log(&mut self, id: RuleId, step: String) {
        let step = (self.rules[id].origin, step);
        if self.steps.last() != Some(&step) {
            self.steps.push(step);
        }
    }

    pub fn cfg(&self) -> Cfg {
        let mut cfg = Cfg::new(self.terminals.len());
        for rule in self.rules.iter() {
            let head = cfg.add_nonterminal();
            rule.bodies.iter().for_each(|body| _ = cfg.add_production(head, body.symbols()));
        }
        cfg
    }

    /// The left corners of each rule, but for the left operands of operators.
    pub fn left_corners(&self) -> IdVec<RuleId, Vec<RuleId>> {
        let cfg = self.cfg();
        let mut corners = cfg.left_corners(&cfg.nullable());
        for (id, _) in self.rules.entries().filter(|(_, rule)| rule.has_operators) {
            corners[id].retain(|&corner| corner != id);
        }
        corners
    }

    /// For each rule, those whose bodies use it.
    pub fn users(&self) -> IdVec<RuleId, Vec<RuleId>> {
        let mut users = self.rules.map(|_| Vec::new());
        for (id, rule) in self.rules.entries() {
            for used in rule.uses() {
                if users[used].last() != Some(&id) {
                    users[used].push(id);
                }
            }
        }
        users
    }
}

/// The roots and all that `next` leads to from them.
pub(super) fn reach(
    roots: impl IntoIterator<Item = RuleId>,
    mut next: impl FnMut(RuleId) -> Vec<RuleId>,
) -> Set<RuleId> {
    let mut reached = Set::new();
    let mut pending: Vec<RuleId> = roots.into_iter().collect();
    while let Some(id) = pending.pop() {
        if reached.insert(id) {
            pending.extend(next(id));
        }
    }
    reached
}

pub(super) fn size(bodies: &[Body]) -> usize {
    bodies.iter().map(|body| body.parts.len() + 1).sum()
}

/// The first of all bodies with the same symbols.
pub(super) fn distinct(mut bodies: Vec<Body>) -> Vec<Body> {
    let mut seen = HashSet::new();
    bodies.retain(|body| seen.insert(body.symbols()));
    bodies
}

/// The names in backticks, each once.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut seen = HashSet::new();
    list(names.into_iter().filter(|&name| seen.insert(name)).map(|it| format!("`{it}`")), "and")
}
