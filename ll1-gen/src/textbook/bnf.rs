//! A grammar of either form as plain BNF, with a helper rule for each group, option and repeat.
//!
//! The helpers make exactly the decisions that the EBNF makes, so LL(k) stays LL(k).

use std::collections::{HashMap, HashSet};

use super::spelling::{Spelling, clipped};
use crate::analysis::{Cfg, NonterminalId, ProductionId, Symbol};
use crate::diagnostic::Span;
use crate::grammar::{Expr, ExprKind, Form, Grammar, GuardId, List, Repeat, RuleId, TokenId};
use crate::index::{Id, IdVec};
use crate::plan::Gate;

/// Nonterminal `n` is rule `n`. Helpers and their productions come after all that was written.
#[derive(Clone, Debug)]
pub(crate) struct Bnf {
    pub cfg: Cfg,
    pub origins: IdVec<NonterminalId, Origin>,
    /// Each rule followed by its helpers: the order in which they are shown.
    pub order: Vec<NonterminalId>,
    pub greedy: Vec<TokenId>,
    /// The helpers that stand for guards.
    pub guards: Vec<(NonterminalId, GuardId)>,
    pub spelling: Spelling,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub rule: RuleId,
    /// The part that a helper stands for.
    pub part: Option<Span>,
}

type Body = Vec<Symbol>;

struct Lowering<'a> {
    grammar: &'a Grammar,
    origins: IdVec<NonterminalId, Origin>,
    names: IdVec<NonterminalId, String>,
    taken: HashSet<String>,
    /// How many helpers have wanted each name.
    counts: HashMap<String, usize>,
    helpers: Vec<(NonterminalId, Body)>,
    guards: Vec<(NonterminalId, GuardId)>,
}

impl Bnf {
    pub fn new(grammar: &Grammar) -> Self {
        let names: IdVec<_, _> = grammar.rules.iter().map(|rule| rule.name.clone()).collect();
        let spellings = grammar.tokens.iter().map(|token| token.spelling().to_owned());
        let mut lowering = Lowering {
            grammar,
            origins: grammar.rules.ids().map(|rule| Origin { rule, part: None }).collect(),
            taken: names.iter().cloned().chain(spellings).collect(),
            names,
            counts: HashMap::new(),
            helpers: Vec::new(),
            guards: Vec::new(),
        };
        let mut written = Vec::new();
        for (id, rule) in grammar.rules.entries() {
            for alternative in &rule.alternatives {
                let body = lowering.sequence(id, &alternative.parts);
                written.push((alternative.span.start, nonterminal(id), body));
            }
        }
        if grammar.form == Form::Textbook {
            written.sort_by_key(|production| production.0);
        }
        let Lowering { origins, names, mut helpers, guards, .. } = lowering;
        helpers.sort_by_key(|production| production.0);

        let mut cfg = Cfg::new(grammar.tokens.len());
        cfg.nonterminals = origins.map(|_| Vec::new());
        cfg.starts = grammar.starts.iter().copied().map(nonterminal).collect();
        for (head, body) in written.into_iter().map(|it| (it.1, it.2)).chain(helpers) {
            cfg.add_production(head, body);
        }
        let gates = Gate::all(grammar, &grammar.tokens.map(|_| None));
        cfg.guards =
            guards.iter().map(|&(helper, guard)| (helper, gates[guard].passes.clone())).collect();
        let mut order: Vec<_> = origins.ids().collect();
        order.sort_by_key(|&id| origins[id].rule);
        let greedy = grammar.greedy.iter().map(|it| it.token).collect();
        Self { cfg, origins, order, greedy, guards, spelling: Spelling::new(grammar, names) }
    }

    /// What a helper stands for, as the grammar's text has it, cut short and on one line.
    pub fn excerpt(&self, id: NonterminalId, source: &str) -> Option<String> {
        let words: Vec<_> =
            source.get(self.origins[id].part?.range())?.split_whitespace().collect();
        Some(clipped(&words.join(" "), 60))
    }

    /// `A → a B`
    pub fn production(&self, id: ProductionId) -> String {
        let production = &self.cfg.productions[id];
        let body = self.spelling.symbols(production.body.iter().copied());
        format!("{} → {body}", self.spelling.rule(production.head))
    }

    /// `3: A → a B`
    pub fn numbered(&self, id: ProductionId) -> String {
        format!("{}: {}", id.index(), self.production(id))
    }
}

fn nonterminal(rule: RuleId) -> NonterminalId {
    NonterminalId::new(rule.index())
}

fn then(body: &[Symbol], next: NonterminalId) -> Body {
    [body, &[Symbol::Nonterminal(next)]].concat()
}

impl Lowering<'_> {
    fn sequence(&mut self, rule: RuleId, parts: &[Expr]) -> Body {
        parts.iter().flat_map(|part| self.part(rule, part)).collect()
    }

    fn part(&mut self, rule: RuleId, part: &Expr) -> Body {
        match &part.kind {
            ExprKind::Token(token) => vec![Symbol::Terminal(*token)],
            ExprKind::Rule(used) => then(&[], nonterminal(*used)),
            ExprKind::Guard(guard) => {
                let helper = self.helper(rule, "guard", part.span);
                self.define_or_empty(helper, []);
                self.guards.push((helper, *guard));
                then(&[], helper)
            }
            ExprKind::Group(only) if only.len() == 1 => self.sequence(rule, &only[0].parts),
            ExprKind::Group(_) => {
                let group = self.helper(rule, "group", part.span);
                let bodies = self.choices(rule, part);
                self.helpers.extend(bodies.into_iter().map(|body| (group, body)));
                then(&[], group)
            }
            ExprKind::Repeat(item, Repeat::Optional) => {
                let option = self.helper(rule, "opt", part.span);
                let bodies = self.choices(rule, item);
                self.define_or_empty(option, bodies);
                then(&[], option)
            }
            ExprKind::Repeat(item, Repeat::ZeroOrMore) => {
                let repeat = self.helper(rule, "rep", part.span);
                let bodies = self.choices(rule, item);
                self.define_or_empty(repeat, bodies.iter().map(|body| then(body, repeat)));
                then(&[], repeat)
            }
            ExprKind::Repeat(item, Repeat::OneOrMore) => {
                let more = self.helper(rule, "more", part.span);
                let body = then(&self.part(rule, item), more);
                self.define_or_empty(more, [body.clone()]);
                body
            }
            ExprKind::List(list) => self.list(rule, list, part.span),
        }
    }

    fn list(&mut self, rule: RuleId, list: &List<Expr>, span: Span) -> Body {
        let optional =
            (list.may_be_empty || list.trailing).then(|| self.helper(rule, "list", span));
        let more = self.helper(rule, "more", span);
        let items = then(&self.part(rule, &list.item), more);
        let separator = self.part(rule, &list.separator);
        let Some(optional) = optional else {
            self.define_or_empty(more, [[separator, items.clone()].concat()]);
            return items;
        };
        let optional_items = then(&[], optional);
        let after_separator = if list.trailing { &optional_items } else { &items };
        self.define_or_empty(more, [[&separator[..], after_separator].concat()]);
        self.define_or_empty(optional, [items.clone()]);
        if list.may_be_empty { optional_items } else { items }
    }

    /// The alternatives of a group, or else the part as the only one.
    fn choices(&mut self, rule: RuleId, part: &Expr) -> Vec<Body> {
        match &part.kind {
            ExprKind::Group(choices) => {
                choices.iter().map(|it| self.sequence(rule, &it.parts)).collect()
            }
            _ => vec![self.part(rule, part)],
        }
    }

    fn define_or_empty(&mut self, head: NonterminalId, bodies: impl IntoIterator<Item = Body>) {
        self.helpers.extend(bodies.into_iter().chain([Vec::new()]).map(|body| (head, body)));
    }

    fn helper(&mut self, rule: RuleId, kind: &str, part: Span) -> NonterminalId {
        let stem = format!("{}_{kind}", self.grammar.rules[rule].name);
        let count = self.counts.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}{count}") };
            if self.taken.insert(name.clone()) {
                self.names.push(name);
                return self.origins.push(Origin { rule, part: Some(part) });
            }
        }
    }
}
