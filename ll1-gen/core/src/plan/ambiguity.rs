//! Finds the parts that `%rewrite` must not share in a grammar with scouts.
//!
//! Sharing a part puts its choices before that of an alternative. If the part can end at two places,
//! this may change which tree of an ambiguous input is preferred. A choice between brackets cannot
//! move the end, since the brackets fix it.

use super::Lowered;
use super::lower::nonterminal_of;
use crate::analysis::{NonterminalId, Symbol};
use crate::diagnostic::Span;
use crate::grammar::{Alternative, Expr, ExprKind, Grammar, RuleId, Token, TokenId};
use crate::index::IdVec;
use crate::ordered::Set;

#[derive(Default)]
pub(super) struct Ambiguity {
    /// The rules that have an undecided conflict.
    own: Set<RuleId>,
    /// Their definitions.
    texts: Vec<Span>,
    /// The rules that may end at two places.
    open: Set<RuleId>,
}

type Depths = IdVec<TokenId, isize>;

impl Ambiguity {
    /// `absorbed` are the rules that `lowered` has only as parts of others.
    pub fn new(grammar: &Grammar, lowered: &Lowered, absorbed: &Set<RuleId>) -> Self {
        let rule_of = |id: NonterminalId| lowered.origins[id].rule;
        let undecided = || lowered.undecided.iter().map(|it| it.conflict.nonterminal);
        let depths = bracket_depths(grammar);
        let (mut callers, mut is_outside) =
            (grammar.rules.map(|_| Vec::new()), lowered.origins.map(|_| false));
        for rule in grammar.rules.ids() {
            for id in outside_brackets(lowered, &depths, rule) {
                match lowered.is_rule(id) {
                    true => callers[rule_of(id)].push(rule),
                    false => is_outside[id] = true,
                }
            }
        }
        // A conflict in a rule may be that of any which is unfolded into it.
        let mut unfolded = callees(grammar);
        unfolded.iter_mut().for_each(|all| all.retain(|it| absorbed.contains(it)));
        let own = reached(&unfolded, undecided().map(rule_of).collect());
        let seeds = undecided().filter(|&id| lowered.is_rule(id) || is_outside[id]).map(rule_of);
        let guests = own.iter().copied().filter(|it| absorbed.contains(it));
        let open = reached(&callers, seeds.chain(guests).collect());
        let alternatives = own.iter().flat_map(|&rule| &grammar.rules[rule].alternatives);
        Self { texts: alternatives.map(|it| it.span).collect(), own, open }
    }

    /// Whether the order of the rule's alternatives may decide between trees.
    pub fn touches(&self, rule: RuleId) -> bool {
        self.own.contains(&rule) || self.open.contains(&rule)
    }

    /// Whether `part`, which is read in `rule`, is sure to end at one place.
    pub fn is_sure(&self, part: &Expr, rule: RuleId) -> bool {
        let mut is_sure = true;
        part.walk(&mut |inner| {
            is_sure &= !matches!(inner.kind, ExprKind::Rule(it) if self.open.contains(&it));
        });
        let is_token =
            |it: &Alternative| matches!(it.parts[..], [Expr { kind: ExprKind::Token(_), .. }]);
        is_sure
            && match &part.kind {
                ExprKind::Token(_) | ExprKind::Guard(_) | ExprKind::Rule(_) => true,
                ExprKind::Group(all) if all.iter().all(is_token) => true,
                _ => {
                    !self.own.contains(&rule)
                        && self.texts.iter().all(|&text| text.join(part.span) != text)
                }
            }
    }
}

/// The nonterminals that `rule` has outside all brackets: its helpers, and the rules that it calls.
fn outside_brackets(lowered: &Lowered, depths: &Depths, rule: RuleId) -> Vec<NonterminalId> {
    let (mut pending, mut seen) = (vec![(nonterminal_of(rule), 0)], Set::new());
    while let Some((head, start)) = pending.pop() {
        for &production in &lowered.cfg.nonterminals[head] {
            let mut depth = start;
            for &symbol in &lowered.cfg.productions[production].body {
                match symbol {
                    Symbol::Terminal(token) => depth += depths[token],
                    Symbol::Nonterminal(id) => {
                        let is_new = seen.insert((id, depth));
                        pending.extend((is_new && !lowered.is_rule(id)).then_some((id, depth)));
                    }
                }
            }
        }
    }
    seen.iter().filter(|it| it.1 <= 0).map(|it| it.0).collect()
}

/// How many brackets each token opens, of the kinds that every alternative closes as it opens them.
fn bracket_depths(grammar: &Grammar) -> Depths {
    let mut depths = grammar.tokens.map(|_| 0);
    for [opener, closer] in [['(', ')'], ['[', ']'], ['{', '}']] {
        let own = grammar.tokens.map(|token| {
            let text = token.literal().map_or("", |literal| &literal.text);
            text.chars().map(|it| isize::from(it == opener) - isize::from(it == closer)).sum()
        });
        let is_plain =
            |(id, token): (TokenId, &Token)| own[id] == 0 || token.soft.is_none() && !token.skip;
        if grammar.tokens.entries().all(is_plain)
            && grammar.alternatives().all(|it| is_balanced(&it.parts, &own))
        {
            depths.iter_mut().zip(own.iter()).for_each(|(sum, own)| *sum += own);
        }
    }
    depths
}

fn is_balanced(parts: &[Expr], depths: &Depths) -> bool {
    let alone = |part: &Expr| is_balanced(std::slice::from_ref(part), depths);
    let mut depth = 0;
    let is_sound = parts.iter().all(|part| match &part.kind {
        ExprKind::Token(token) => {
            depth += depths[*token];
            depth >= 0
        }
        ExprKind::Rule(_) | ExprKind::Guard(_) => true,
        ExprKind::Group(all) => all.iter().all(|it| is_balanced(&it.parts, depths)),
        ExprKind::Repeat(item, _) => alone(item),
        ExprKind::List(list) => alone(&list.item) && alone(&list.separator),
    });
    is_sound && depth == 0
}

pub(super) fn callees(grammar: &Grammar) -> IdVec<RuleId, Vec<RuleId>> {
    grammar.rules.map(|rule| {
        let mut called = Vec::new();
        for part in rule.alternatives.iter().flat_map(|it| &it.parts) {
            part.walk(&mut |inner| {
                if let ExprKind::Rule(callee) = inner.kind {
                    called.push(callee);
                }
            });
        }
        called
    })
}

pub(super) fn reached(edges: &IdVec<RuleId, Vec<RuleId>>, mut pending: Vec<RuleId>) -> Set<RuleId> {
    let mut is_reached = edges.map(|_| false);
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut is_reached[rule], true) {
            pending.extend(&edges[rule]);
        }
    }
    edges.ids().filter(|&rule| is_reached[rule]).collect()
}
