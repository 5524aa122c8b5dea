//! Decides which view types there are: a struct for a kind of node, an enum for a choice.

use crate::analysis::Sets;
use crate::grammar::{Alternative, ExprKind, Grammar, NodeId, RuleId, TokenId};
use crate::index::{IdVec, id_type};
use crate::ordered::{Map, Set};

id_type!(ViewId);

/// Enums hold one another at most this deep: each level adds to a view's size, and rustc bounds
/// the depth of types.
const MAX_HEIGHT: usize = 8;
/// How far one decision may recurse into the rules that it depends on.
const MAX_DEPTH: usize = 64;

/// What one child is seen as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Token(TokenId),
    View(ViewId),
}

/// What tells children apart in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Token(TokenId),
    Node(NodeId),
}

pub struct View<'a> {
    /// The rule or `#name` that it is called after.
    pub name: &'a str,
    /// The nodes that it can be cast from.
    pub kinds: Vec<NodeId>,
    pub body: Body,
    height: usize,
}

pub enum Body {
    Struct(NodeId),
    Enum(Choice),
}

pub struct Choice {
    pub rule: RuleId,
    /// Views of the node itself.
    pub direct: Vec<Symbol>,
    /// The rule's own kind of node, with the views of the one child that it holds.
    pub wrapped: Option<(NodeId, Vec<Symbol>)>,
}

pub struct Catalog<'a> {
    pub grammar: &'a Grammar,
    /// Those of the plan.
    pub sets: &'a Sets,
    pub views: IdVec<ViewId, View<'a>>,
    /// The alternatives that make each kind of node.
    pub makers: IdVec<NodeId, Vec<(RuleId, &'a Alternative)>>,
    /// The instances of each rule as written.
    families: Map<&'a str, Vec<RuleId>>,
    calls: Map<&'a str, Call>,
    structs: IdVec<NodeId, Option<ViewId>>,
}

#[derive(Clone, Copy)]
enum Call {
    Deciding,
    Gives(ViewId),
    /// The children of a `_rule` go to its parent.
    Inline,
}

impl<'a> Catalog<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        let mut catalog = Self {
            grammar,
            sets,
            views: IdVec::default(),
            makers: grammar.nodes.map(|_| Vec::new()),
            families: Map::new(),
            calls: Map::new(),
            structs: grammar.nodes.map(|_| None),
        };
        for (id, rule) in grammar.rules.entries() {
            catalog.families.entry(rule.written_name()).or_default().push(id);
            for alternative in &rule.alternatives {
                // A `_rule` has a node only as the root.
                let root = rule.node.filter(|_| rule.hidden && alternative.node.is_none());
                if let Some(node) = alternative.node.or(root) {
                    catalog.makers[node].push((id, alternative));
                }
            }
        }
        for (id, rule) in grammar.rules.entries() {
            catalog.decide(id, 0);
            if rule.hidden {
                let nodes = rule.alternatives.iter().filter_map(|it| it.node).chain(rule.node);
                nodes.for_each(|node| _ = catalog.declare_struct(node));
            }
        }
        catalog
    }

    /// The one child that a call of the rule gives, unless its children go to the parent.
    pub fn call(&self, rule: RuleId) -> Option<ViewId> {
        match self.calls[self.grammar.rules[rule].written_name()] {
            Call::Gives(view) => Some(view),
            Call::Deciding | Call::Inline => None,
        }
    }

    /// Whether a call of the rule of this name gives an enum.
    pub fn gives_enum(&self, name: &str) -> bool {
        let is_enum = |view: ViewId| matches!(self.views[view].body, Body::Enum(_));
        matches!(self.calls.get(name), Some(&Call::Gives(view)) if is_enum(view))
    }

    pub fn struct_of(&self, node: NodeId) -> Option<ViewId> {
        self.structs[node]
    }

    pub fn kinds(&self, symbol: Symbol) -> Vec<Kind> {
        match symbol {
            Symbol::Token(token) => vec![Kind::Token(token)],
            Symbol::View(view) => self.views[view].kinds.iter().copied().map(Kind::Node).collect(),
        }
    }

    fn declare_struct(&mut self, node: NodeId) -> ViewId {
        let name = &self.grammar.nodes[node];
        let view = || View { name, kinds: vec![node], body: Body::Struct(node), height: 0 };
        *self.structs[node].get_or_insert_with(|| self.views.push(view()))
    }

    fn decide(&mut self, id: RuleId, depth: usize) -> Call {
        let grammar = self.grammar;
        let rule = &grammar.rules[id];
        let name = rule.written_name();
        if let Some(&call) = self.calls.get(name) {
            return call;
        }
        self.calls.insert(name, Call::Deciding);
        let own = rule.node.filter(|_| !rule.hidden);
        let alternatives =
            self.families[name].iter().flat_map(|&it| &grammar.rules[it].alternatives);
        let (plain, named): (Vec<_>, Vec<_>) = alternatives.partition(|it| it.node == own);
        let named = named.iter().filter_map(|it| it.node).map(|it| self.declare_struct(it));
        let mut direct = distinct(named.map(Symbol::View));

        // A node that other rules make too may hold anything. A `_rule` with parameters has to
        // ask, since an enum takes away the accessors that its children give to its callers.
        let may_open = match own {
            Some(own) => self.makers[own].len() == plain.len(),
            None => rule.arguments.is_empty() || grammar.enums.iter().any(|it| it.text == name),
        };
        let mut found = Vec::new();
        let opens = may_open && self.singles(&plain, depth, &mut Set::new(), &mut found);
        let singles = Some(distinct(found)).filter(|_| opens);

        let mut wrapped = None;
        match (own, singles) {
            _ if plain.is_empty() => {}
            (Some(own), Some(singles))
                if direct.len() + singles.len() > 1 && self.are_disjoint(&singles) =>
            {
                wrapped = Some((own, singles));
            }
            (Some(own), _) => direct.push(Symbol::View(self.declare_struct(own))),
            (None, Some(singles)) if singles.iter().all(|it| matches!(it, Symbol::View(_))) => {
                direct = distinct(direct.into_iter().chain(singles));
            }
            (None, _) => direct.clear(),
        }
        let call = match (&direct[..], &wrapped) {
            (&[Symbol::View(view)], None) if !rule.hidden => Call::Gives(view),
            ([] | [_], None) => Call::Inline,
            _ if !self.are_disjoint(&direct) => Call::Inline,
            _ => Call::Gives(self.declare_enum(name, Choice { rule: id, direct, wrapped })),
        };
        self.calls.insert(name, call);
        call
    }

    fn declare_enum(&mut self, name: &'a str, choice: Choice) -> ViewId {
        let view = |symbol: &Symbol| match *symbol {
            Symbol::View(view) => Some(&self.views[view]),
            Symbol::Token(_) => None,
        };
        let direct = choice.direct.iter().filter_map(view);
        let inner = choice.wrapped.iter().flat_map(|(_, inner)| inner).filter_map(view);
        let height = direct.clone().chain(inner).map(|it| it.height).max().unwrap_or(0) + 1;
        let wrapper = choice.wrapped.iter().map(|&(wrapper, _)| wrapper);
        let kinds = direct.flat_map(|it| it.kinds.iter().copied()).chain(wrapper).collect();
        self.views.push(View { name, kinds, body: Body::Enum(choice), height })
    }

    /// Whether each alternative is one child without a label. Those children go to `found`.
    fn singles(
        &mut self,
        alternatives: &[&'a Alternative],
        depth: usize,
        inlined: &mut Set<RuleId>,
        found: &mut Vec<Symbol>,
    ) -> bool {
        let only = |alternative: &&'a Alternative| {
            let mut parts = alternative.taking_parts();
            parts.next().filter(|part| part.label.is_none() && parts.next().is_none())
        };
        let parts: Option<Vec<_>> = alternatives.iter().map(only).collect();
        let Some(parts) = parts.filter(|_| depth <= MAX_DEPTH) else { return false };
        parts.iter().all(|part| {
            let inner = match part.kind {
                ExprKind::Token(token) => {
                    found.push(Symbol::Token(token));
                    return true;
                }
                ExprKind::Rule(rule) => match self.decide(rule, depth + 1) {
                    Call::Gives(view) => {
                        found.push(Symbol::View(view));
                        return self.views[view].height < MAX_HEIGHT;
                    }
                    Call::Inline if inlined.insert(rule) => &self.grammar.rules[rule].alternatives,
                    Call::Inline => return true,
                    Call::Deciding => return false,
                },
                ExprKind::Group(ref inner) => inner,
                ExprKind::Repeat(..) | ExprKind::List(_) | ExprKind::Guard(_) => return false,
            };
            let (plain, named): (Vec<_>, Vec<_>) = inner.iter().partition(|it| it.node.is_none());
            let named = named.iter().filter_map(|it| it.node);
            found.extend(named.map(|node| Symbol::View(self.declare_struct(node))));
            self.singles(&plain, depth + 1, inlined, found)
        })
    }

    fn are_disjoint(&self, symbols: &[Symbol]) -> bool {
        let mut seen = Set::new();
        symbols.iter().flat_map(|&symbol| self.kinds(symbol)).all(|kind| seen.insert(kind))
    }
}

/// Each once, in the order of first appearance.
pub fn distinct<T: Copy + Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Set::new();
    items.into_iter().filter(|&item| seen.insert(item)).collect()
}
