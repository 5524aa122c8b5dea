//! Turns a draft's rules back into syntax. New rules become EBNF where the form has it and the
//! result is easy to read; the others get names.

use std::collections::{HashMap, HashSet, VecDeque};

use super::draft::{Body, Draft, Kind, Part, RuleId, Shape, reach};
use crate::analysis::Symbol;
use crate::index::{Id, IdVec};
use crate::ordered::Map;
use crate::syntax::print::{self, make};
use crate::syntax::{Alternative, Expr, ExprKind, Form, ItemKind, List, Repeat, Rule};

/// Deeper than this, a name reads better than another group.
const MAX_DEPTH: usize = 4;
/// A new rule with at most this many symbols is written out at each of its uses.
const MAX_REPEATED_SIZE: usize = 4;

/// A written rule as it is now, and the new rules that go after it.
pub(super) struct Spelled {
    pub rule: Rule,
    pub changed: bool,
    pub new: Vec<Rule>,
}

/// Every written rule that is not removed.
pub(super) fn spell(draft: &Draft) -> Map<RuleId, Spelled> {
    let written = || {
        draft
            .rules
            .entries()
            .filter(|(_, rule)| !rule.bodies.is_empty())
            .filter_map(|(id, rule)| Some((id, rule.written()?)))
    };
    let mut speller = Speller::new(draft, written().map(|(id, _)| id));
    let mut spelled = Map::new();
    let mut new = Vec::new();
    for (id, old) in written() {
        speller.current = id;
        let mut rule = Rule { alternatives: speller.alternatives(id), ..old.clone() };
        if draft.rules[id].valued {
            // Only names change in such a rule, so its alternatives still match.
            let pairs = rule.alternatives.iter_mut().zip(&old.alternatives);
            pairs.for_each(|(now, old)| now.action.clone_from(&old.action));
        }
        let changed = draft.with_constructs(id).iter().any(|&it| draft.rules[it].touched);
        spelled.insert(id, Spelled { rule, changed, new: Vec::new() });
        while let Some((id, host)) = speller.pending.pop_front() {
            let mut rule = make::rule(&speller.name(id), speller.alternatives(id));
            rule.parameters = speller.parameters(id).iter().map(|it| make::name(it)).collect();
            new.push((host, rule));
        }
    }
    for (host, rule) in new {
        if let Some(host) = spelled.get_mut(&host) {
            host.new.push(rule);
        }
    }
    spelled
}

struct Speller<'d, 'a> {
    draft: &'d Draft<'a>,
    /// How often each rule is mentioned, but not by itself.
    mentions: IdVec<RuleId, usize>,
    names: HashMap<RuleId, String>,
    taken: HashSet<String>,
    /// For each stem, how many names have been tried.
    tried: HashMap<&'a str, usize>,
    /// New rules that have a name and no text yet, each with the rule it goes after.
    pending: VecDeque<(RuleId, RuleId)>,
    /// The written rule in hand.
    current: RuleId,
}

impl<'d, 'a> Speller<'d, 'a> {
    fn new(draft: &'d Draft<'a>, roots: impl Iterator<Item = RuleId>) -> Self {
        let mut mentions = draft.rules.map(|_| 0);
        reach(roots, |id| {
            let next = draft.rules[id].mentions();
            next.iter().filter(|&&it| it != id).for_each(|&it| mentions[it] += 1);
            next
        });
        let mut taken = HashSet::new();
        for item in &draft.file.items {
            match &item.kind {
                ItemKind::Rule(rule) => {
                    let nodes = rule.alternatives.iter().filter_map(|it| it.node.as_ref());
                    taken.extend(
                        nodes.chain([&rule.name]).chain(&rule.parameters).map(|it| it.text.clone()),
                    );
                }
                ItemKind::Token(token) => taken.extend([token.name.text.clone()]),
                ItemKind::Mode(mode) => {
                    taken.extend(mode.tokens.iter().map(|it| it.name.text.clone()))
                }
                ItemKind::Layout(names) => taken.extend(names.iter().map(|it| it.text.clone())),
                ItemKind::Extern(names) => taken.extend(names.iter().map(|it| it.text.clone())),
                _ => {}
            }
        }
        taken.extend(draft.terminals.iter().filter_map(|it| match &it.by_text?.kind {
            ExprKind::Literal(literal) => Some(literal.text.clone()),
            _ => None,
        }));
        let (names, tried, pending) = Default::default();
        Self { draft, mentions, names, taken, tried, pending, current: RuleId::new(0) }
    }

    fn is_full(&self) -> bool {
        self.draft.file.form == Form::Full
    }

    /// `E'`, `E''`, `E'''`, `E4`; in the full form `_e_rest`, which adds no node to the tree.
    fn name(&mut self, id: RuleId) -> String {
        if let Some(name) =
            self.draft.rules[id].written().map(|it| &it.name.text).or(self.names.get(&id))
        {
            return name.clone();
        }
        let origin = self.draft.rules[id].origin;
        let host = if self.draft.rules[origin].bodies.is_empty() { self.current } else { origin };
        let stem = self.draft.name(host).trim_end_matches('\'');
        let is_full = self.is_full();
        let tried = self.tried.entry(stem).or_default();
        let name = loop {
            *tried += 1;
            let name = match (is_full, *tried) {
                (true, 1) => format!("_{}_rest", stem.trim_start_matches('_')),
                (true, count) => format!("_{}_rest{count}", stem.trim_start_matches('_')),
                (false, count @ ..=3) => format!("{stem}{}", "'".repeat(count)),
                (false, count) => format!("{stem}{count}"),
            };
            if self.taken.insert(name.clone()) {
                break name;
            }
        };
        self.names.insert(id, name.clone());
        self.pending.push_back((id, host));
        name
    }

    fn parameters(&self, id: RuleId) -> Vec<&'a str> {
        let template = self.draft.rules[id].template.and_then(|it| self.draft.rules[it].written());
        template.iter().flat_map(|it| &it.parameters).map(|it| it.text.as_str()).collect()
    }

    fn alternatives(&mut self, id: RuleId) -> Vec<Alternative> {
        let rule = &self.draft.rules[id];
        let is_optional = rule.bodies.iter().any(|body| body.parts.is_empty());
        if self.is_full() && rule.written().is_none() && is_optional && !has_nodes(&rule.bodies) {
            return vec![make::sequence(self.write_out(id, 0))];
        }
        let mut alternatives = Vec::new();
        for body in &rule.bodies {
            let node = body.node.map(make::name);
            let parts = self.sequence(&body.parts, 0);
            alternatives.push(Alternative { node, ..make::sequence(parts) });
        }
        alternatives
    }

    fn sequence(&mut self, parts: &[Part], depth: usize) -> Vec<Expr> {
        let mut sequence: Vec<Expr> = Vec::new();
        let mut labels = HashSet::new();
        for part in parts {
            let is_new =
                part.rule().is_some_and(|it| matches!(self.draft.rules[it].kind, Kind::New));
            for mut expr in self.exprs(part, depth) {
                expr.label.take_if(|label| !labels.insert(label.text.clone()));
                let list = sequence.last().filter(|_| is_new).and_then(|last| as_list(last, &expr));
                sequence.pop_if(|_| list.is_some());
                sequence.push(list.unwrap_or(expr));
            }
        }
        sequence
    }

    fn one(&mut self, part: &Part, depth: usize) -> Expr {
        single(vec![self.exprs(part, depth)])
    }

    fn exprs(&mut self, part: &Part, depth: usize) -> Vec<Expr> {
        let mut exprs = match part.symbol {
            Symbol::Terminal(id) => {
                let terminal = &self.draft.terminals[id];
                let written = if part.as_literal { terminal.by_text } else { terminal.by_name };
                written.iter().map(|it| make::part(it.kind.clone())).collect()
            }
            Symbol::Nonterminal(id) => match &self.draft.rules[id].kind {
                Kind::Construct(shape) => vec![make::part(self.construct(shape, depth))],
                Kind::New if depth < MAX_DEPTH && self.is_written_out(id) => {
                    self.write_out(id, depth + 1)
                }
                _ => {
                    let arguments = self.parameters(id).into_iter().map(make::reference).collect();
                    vec![make::part(ExprKind::Name(make::name(&self.name(id)), arguments))]
                }
            },
        };
        if part.label.is_some() || part.spanned {
            let label = part.label.map(make::name);
            exprs = vec![Expr { label, spanned: part.spanned, ..single(vec![exprs]) }];
        }
        exprs
    }

    fn construct(&mut self, shape: &Shape, depth: usize) -> ExprKind {
        match shape {
            Shape::Group(bodies) => ExprKind::Group(
                bodies.iter().map(|it| make::sequence(self.sequence(&it.parts, depth))).collect(),
            ),
            Shape::Repeat(item, repeat) => {
                ExprKind::Repeat(Box::new(self.one(item, depth)), *repeat)
            }
            &Shape::List { item, separator, may_be_empty, trailing } => {
                let (item, separator) = (self.one(&item, depth), self.one(&separator, depth));
                ExprKind::List(Box::new(List { item, separator, may_be_empty, trailing }))
            }
            Shape::Instance(template, arguments) => {
                let arguments = arguments.iter().map(|it| self.one(it, depth)).collect();
                ExprKind::Name(make::name(self.draft.name(*template)), arguments)
            }
        }
    }

    fn is_written_out(&self, id: RuleId) -> bool {
        let rules = &self.draft.rules;
        let bodies = &rules[id].bodies;
        let inner = || bodies.iter().flat_map(|body| split_round(id, body).0);
        let is_simple = |part: &Part| part.rule().is_none_or(|it| rules[it].written().is_some());
        let has_form = match self.is_full() {
            true => !has_nodes(bodies) && !bodies.iter().all(|it| split_round(id, it).1),
            false => bodies.len() == 1 && !split_round(id, &bodies[0]).1,
        };
        has_form
            && !self.names.contains_key(&id)
            && inner().all(|part| part.rule() != Some(id))
            && (self.mentions[id] == 1
                || (inner().count() <= MAX_REPEATED_SIZE && inner().all(is_simple)))
    }

    /// `X -> a X | b X | c | ε` is `(a | b)* c?`.
    fn write_out(&mut self, id: RuleId, depth: usize) -> Vec<Expr> {
        let (mut rounds, mut ends) = (Vec::new(), Vec::new());
        for body in &self.draft.rules[id].bodies {
            let (parts, is_round) = split_round(id, body);
            if is_round { &mut rounds } else { &mut ends }.push(self.sequence(parts, depth));
        }
        let repeat =
            |choices, repeat| make::part(ExprKind::Repeat(Box::new(single(choices)), repeat));
        let is_optional = ends.iter().any(Vec::is_empty);
        ends.retain(|end| !end.is_empty());
        let mut exprs =
            Vec::from_iter((!rounds.is_empty()).then(|| repeat(rounds, Repeat::ZeroOrMore)));
        match ends.len() {
            0 => {}
            _ if is_optional => exprs.push(optional(single(ends))),
            1 => exprs.append(&mut ends[0]),
            _ => exprs.push(single(ends)),
        }
        exprs
    }
}

fn has_nodes(bodies: &[Body]) -> bool {
    bodies.iter().any(|body| body.node.is_some())
}

/// The body without a last part that is `id`, and whether it had one.
fn split_round<'b, 'a>(id: RuleId, body: &'b Body<'a>) -> (&'b [Part<'a>], bool) {
    match &body.parts[..] {
        [parts @ .., last] if last.rule() == Some(id) => (parts, true),
        parts => (parts, false),
    }
}

/// The choice as one part, in a group unless it is one already.
fn single(mut choices: Vec<Vec<Expr>>) -> Expr {
    match &mut choices[..] {
        [only] if only.len() == 1 && only[0].label.is_none() => only.remove(0),
        _ => make::part(ExprKind::Group(choices.into_iter().map(make::sequence).collect())),
    }
}

fn optional(mut expr: Expr) -> Expr {
    match &mut expr.kind {
        ExprKind::Repeat(_, repeat @ Repeat::OneOrMore) => *repeat = Repeat::ZeroOrMore,
        ExprKind::Repeat(..) => {}
        ExprKind::List(list) => list.may_be_empty = true,
        _ => return make::part(ExprKind::Repeat(Box::new(expr), Repeat::Optional)),
    }
    expr
}

/// `x x*` as `x+`, and `x ("," x)*` as `x ++ ","`.
fn as_list(item: &Expr, next: &Expr) -> Option<Expr> {
    let ExprKind::Repeat(round, Repeat::ZeroOrMore) = &next.kind else { return None };
    let is_item = |it: &Expr| print::expr(it) == print::expr(item);
    if next.label.is_some() || item.label.is_some() {
        return None;
    }
    if is_item(round) {
        return Some(make::part(ExprKind::Repeat(round.clone(), Repeat::OneOrMore)));
    }
    let ExprKind::Group(choices) = &round.kind else { return None };
    let [Alternative { parts, .. }] = &choices[..] else { return None };
    let [separator, again] = &parts[..] else { return None };
    let is_separator =
        matches!(&separator.kind, ExprKind::Literal(it) if it.text == "," || it.text == ";");
    (is_separator && separator.label.is_none() && is_item(again)).then(|| {
        let (item, separator) = (item.clone(), separator.clone());
        make::part(ExprKind::List(Box::new(List {
            item,
            separator,
            may_be_empty: false,
            trailing: false,
        })))
    })
}
