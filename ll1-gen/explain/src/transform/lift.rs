//! Makes a draft of a file.

use std::collections::{HashMap, HashSet};

use super::draft::{
    BUDGET, Body, Draft, Kind, Obstacle, Part, Rule, RuleId, Shape, Terminal, reach,
};
use super::tidy;
use crate::analysis::{Sets, Symbol};
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};
use crate::syntax::{
    self, Alternative, Binding, Expr, ExprKind, File, ItemKind, Literal, Matcher, Repeat,
};

pub(super) fn draft(file: &File) -> Result<Draft<'_>, Obstacle> {
    let draft = Draft {
        file,
        rules: IdVec::default(),
        terminals: IdVec::default(),
        starts: Vec::new(),
        strays: Vec::new(),
        steps: Vec::new(),
        budget: BUDGET,
    };
    let mut lifter = Lifter {
        draft,
        names: HashMap::new(),
        aliases: HashMap::new(),
        terminals: HashMap::new(),
        constructs: HashMap::new(),
        instances: Vec::new(),
    };
    let written = lifter.declare();
    for (id, rule) in written {
        let bodies = lifter.bodies(&rule.alternatives, &Scope { owner: id, arguments: None });
        lifter.draft.rules[id].bodies.extend(bodies);
    }
    while let Some((id, template, arguments)) = lifter.instances.pop() {
        let alternatives = lifter.draft.rules[template].written().map(|it| &it.alternatives[..]);
        let scope = Scope { owner: template, arguments: Some(&arguments) };
        let bodies = lifter.bodies(alternatives.unwrap_or_default(), &scope);
        lifter.draft.spend(&bodies)?;
        lifter.draft.rules[id].bodies = bodies;
    }
    lifter.read_declarations();
    lifter.mark_values();
    let mut draft = lifter.draft;
    let reached = tidy::reachable(&draft, draft.starts.clone());
    let is_stray = |id: &RuleId| draft.rules[*id].written().is_some() && !reached.contains(id);
    draft.strays = draft.rules.ids().filter(is_stray).collect();
    Ok(draft)
}

#[derive(PartialEq, Eq, Hash)]
enum TerminalKey<'a> {
    Name(&'a str),
    Text(&'a Literal),
    Parameter(RuleId, usize),
    /// A guard or a `~`, by its text. Rewrites move it as they would a token.
    Signed(String),
}

/// The rule whose text is being read, and what its parameters stand for.
struct Scope<'s, 'a> {
    owner: RuleId,
    /// Without them, the parameters are terminals.
    arguments: Option<&'s [Part<'a>]>,
}

struct Lifter<'a> {
    draft: Draft<'a>,
    names: HashMap<&'a str, RuleId>,
    /// The tokens that are declared with a fixed text.
    aliases: HashMap<&'a str, &'a Literal>,
    terminals: HashMap<TerminalKey<'a>, TokenId>,
    /// Equal constructs are one rule, so that they can be a common prefix.
    constructs: HashMap<Shape<'a>, RuleId>,
    /// Those with no bodies yet, each with its template and arguments.
    instances: Vec<(RuleId, RuleId, Vec<Part<'a>>)>,
}

impl<'a> Lifter<'a> {
    fn declare(&mut self) -> Vec<(RuleId, &'a syntax::Rule)> {
        let mut written = Vec::new();
        for item in &self.draft.file.items {
            match &item.kind {
                ItemKind::Rule(rule) => {
                    let id = *self.names.entry(&rule.name.text).or_insert_with(|| {
                        let id = RuleId::new(self.draft.rules.len());
                        self.draft.rules.push(Rule {
                            kind: Kind::Written(rule),
                            bodies: Vec::new(),
                            origin: id,
                            template: (!rule.parameters.is_empty()).then_some(id),
                            valued: rule.value_type.is_some()
                                || rule.alternatives.iter().any(|it| it.action.is_some()),
                            has_operators: false,
                            touched: false,
                        })
                    });
                    written.push((id, rule));
                }
                ItemKind::Token(token) if token.closer.is_none() => {
                    if let Matcher::Literal(literal, _) = &token.matcher {
                        self.aliases.insert(&token.name.text, literal);
                    }
                }
                _ => {}
            }
        }
        written
    }

    fn read_declarations(&mut self) {
        let mut operators = HashSet::new();
        for item in &self.draft.file.items {
            let (ItemKind::Greedy(tokens) | ItemKind::Precedence(_, tokens, _)) = &item.kind else {
                if let ItemKind::Start(names) = &item.kind {
                    self.draft
                        .starts
                        .extend(names.iter().filter_map(|it| self.names.get(&*it.text)));
                }
                continue;
            };
            for token in tokens {
                let Some(&id) = self.key(token).and_then(|key| self.terminals.get(&key)) else {
                    continue;
                };
                let terminal = &mut self.draft.terminals[id];
                match item.kind {
                    ItemKind::Greedy(_) => terminal.greedy = true,
                    ItemKind::Precedence(Binding::Prefix, ..) => terminal.prefix_operator = true,
                    _ => _ = operators.insert(id),
                }
            }
        }
        let draft = &mut self.draft;
        if draft.starts.is_empty() {
            draft.starts.extend(draft.rules.ids().find(|&id| draft.rules[id].template.is_none()));
        }
        if operators.is_empty() {
            return;
        }
        let sets = Sets::new(&draft.cfg());
        for id in draft.rules.ids() {
            let mut recursive = draft.rules[id].bodies.iter().filter(|it| it.leader() == Some(id));
            let is_operator = |body: &Body| {
                sets.first_of(&body.symbols()[1..]).0.iter().any(|it| operators.contains(&it))
            };
            let has_operators = recursive.any(is_operator);
            let is_instance = matches!(draft.rules[id].kind, Kind::Construct(Shape::Instance(..)));
            draft.rules[id].has_operators =
                has_operators && (is_instance || draft.rules[id].written().is_some());
        }
    }

    fn mark_values(&mut self) {
        let rules = &self.draft.rules;
        let is_valued = |&id: &RuleId| match rules[id].kind {
            Kind::Construct(Shape::Instance(template, _)) => rules[template].valued,
            _ => rules[id].valued,
        };
        let inner =
            |id: RuleId| rules[id].uses().filter(|&it| rules[it].written().is_none()).collect();
        for id in reach(rules.ids().filter(is_valued), inner) {
            self.draft.rules[id].valued = true;
        }
    }

    fn key(&self, token: &'a Expr) -> Option<TerminalKey<'a>> {
        match &token.kind {
            ExprKind::Literal(literal) => Some(TerminalKey::Text(literal)),
            ExprKind::Name(name, _) => Some(match self.aliases.get(name.text.as_str()) {
                Some(literal) => TerminalKey::Text(literal),
                None => TerminalKey::Name(&name.text),
            }),
            _ => None,
        }
    }

    fn bodies(&mut self, alternatives: &'a [Alternative], scope: &Scope<'_, 'a>) -> Vec<Body<'a>> {
        let body = |alternative: &'a Alternative| Body {
            parts: alternative.parts.iter().map(|part| self.part(part, scope)).collect(),
            node: alternative.node.as_ref().map(|name| name.text.as_str()),
        };
        alternatives.iter().map(body).collect()
    }

    fn part(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a>) -> Part<'a> {
        let shape = match &expr.kind {
            ExprKind::Name(name, arguments) => {
                return named(expr, self.name(expr, &name.text, arguments, scope));
            }
            ExprKind::Literal(literal) => {
                return named(expr, self.terminal(TerminalKey::Text(literal), expr));
            }
            ExprKind::End | ExprKind::Signed(..) => {
                // It may name a parameter, which would be left behind if the rule were expanded.
                let owner = &mut self.draft.rules[scope.owner];
                owner.valued |= owner.template.is_some();
                let text = syntax::print::expr(&syntax::print::make::part(expr.kind.clone()));
                return named(expr, self.terminal(TerminalKey::Signed(text), expr));
            }
            ExprKind::Group(alternatives) => Shape::Group(self.bodies(alternatives, scope)),
            ExprKind::Repeat(item, repeat) => Shape::Repeat(self.part(item, scope), *repeat),
            ExprKind::List(list) => Shape::List {
                item: self.part(&list.item, scope),
                separator: self.part(&list.separator, scope),
                may_be_empty: list.may_be_empty,
                trailing: list.trailing,
            },
        };
        named(expr, self.construct(shape, scope.owner))
    }

    fn name(
        &mut self,
        expr: &'a Expr,
        name: &'a str,
        arguments: &'a [Expr],
        scope: &Scope<'_, 'a>,
    ) -> Part<'a> {
        let parameters = self.draft.rules[scope.owner].written().map(|it| &it.parameters[..]);
        if let Some(place) = parameters.unwrap_or_default().iter().position(|it| it.text == name) {
            let argument = scope.arguments.and_then(|arguments| arguments.get(place).copied());
            return argument.unwrap_or_else(|| {
                self.terminal(TerminalKey::Parameter(scope.owner, place), expr)
            });
        }
        let Some(&id) = self.names.get(name) else {
            return self.terminal(self.key(expr).unwrap_or(TerminalKey::Name(name)), expr);
        };
        let arguments: Vec<Part> = arguments.iter().map(|it| self.part(it, scope)).collect();
        // Inside `list<T>`, `list<T>` is the rule itself.
        let is_own_parameter = |(place, argument): (usize, &Part)| {
            let parameter = self.terminals.get(&TerminalKey::Parameter(id, place));
            parameter.is_some_and(|&it| argument.symbol == Symbol::Terminal(it))
        };
        match arguments.iter().enumerate().all(is_own_parameter) {
            true => Part::of(id),
            false => self.construct(Shape::Instance(id, arguments), scope.owner),
        }
    }

    fn terminal(&mut self, key: TerminalKey<'a>, expr: &'a Expr) -> Part<'a> {
        let template = if let TerminalKey::Parameter(rule, _) = key { Some(rule) } else { None };
        let terminals = &mut self.draft.terminals;
        let add = || terminals.push(Terminal { template, ..Terminal::default() });
        let id = *self.terminals.entry(key).or_insert_with(add);
        let as_literal = matches!(expr.kind, ExprKind::Literal(_));
        let terminal = &mut terminals[id];
        *if as_literal { &mut terminal.by_text } else { &mut terminal.by_name } = Some(expr);
        Part { symbol: Symbol::Terminal(id), label: None, spanned: false, as_literal }
    }

    fn construct(&mut self, shape: Shape<'a>, owner: RuleId) -> Part<'a> {
        if let Some(&id) = self.constructs.get(&shape) {
            return Part::of(id);
        }
        let template = shape.parts().iter().find_map(|part| match part.symbol {
            Symbol::Terminal(id) => self.draft.terminals[id].template,
            Symbol::Nonterminal(id) => self.draft.rules[id].template,
        });
        let id = self.draft.add(owner, Vec::new());
        self.constructs.insert(shape.clone(), id);
        let rule = &mut self.draft.rules[id];
        (rule.kind, rule.template, rule.touched) =
            (Kind::Construct(shape.clone()), template, false);
        self.draft.rules[id].bodies = self.meaning(id, shape, owner);
        Part::of(id)
    }

    /// The bodies of the construct `id`.
    fn meaning(&mut self, id: RuleId, shape: Shape<'a>, owner: RuleId) -> Vec<Body<'a>> {
        let mut inner = |shape| self.construct(shape, owner);
        let pair = |first, second| Shape::Group(vec![Body::new([first, second])]);
        match shape {
            Shape::Group(bodies) => bodies,
            Shape::Repeat(item, Repeat::Optional) => vec![Body::new([item]), Body::default()],
            Shape::Repeat(item, Repeat::ZeroOrMore) => {
                vec![Body::new([item]).then(id), Body::default()]
            }
            Shape::Repeat(item, Repeat::OneOrMore) => {
                vec![Body::new([item, inner(Shape::Repeat(item, Repeat::ZeroOrMore))])]
            }
            Shape::List { item, separator, may_be_empty: true, trailing } => {
                let list = inner(Shape::List { item, separator, may_be_empty: false, trailing });
                vec![Body::new([list]), Body::default()]
            }
            Shape::List { item, separator, trailing: false, .. } => {
                let more = inner(pair(separator, item));
                vec![Body::new([item, inner(Shape::Repeat(more, Repeat::ZeroOrMore))])]
            }
            Shape::List { item, separator, trailing: true, .. } => {
                let rest =
                    inner(Shape::List { item, separator, may_be_empty: true, trailing: true });
                let more = inner(pair(separator, rest));
                vec![Body::new([item, inner(Shape::Repeat(more, Repeat::Optional))])]
            }
            Shape::Instance(template, arguments) => {
                self.instances.push((id, template, arguments));
                Vec::new()
            }
        }
    }
}

/// `part` with the label and the `@` of `expr`.
fn named<'a>(expr: &'a Expr, part: Part<'a>) -> Part<'a> {
    Part { label: expr.label.as_ref().map(|it| it.text.as_str()), spanned: expr.spanned, ..part }
}
