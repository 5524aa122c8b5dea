//! Keeps ANTLR's meaning of an operand that is neither the first part of its alternative nor the last.
//!
//! There it is a whole expression. In the full form, the middle one of `e "between" e "and" e` takes
//! only operators that are tighter than `and`, and the last one of `"return" e?` needs a level. Such
//! an operand goes through a hidden rule, which the precedence lines do not reach.

use std::collections::HashSet;

use super::first::{First, Terminal};
use crate::model::{Comment, Definition, Expr, Grammar, Kind, Role};
use crate::syntax::Binding;

pub fn free_inner_ones(grammar: &mut Grammar) {
    let (before, mut names) = (grammar.clone(), grammar.names());
    let first = First::new(&before);
    for mut rule in std::mem::take(&mut grammar.definitions) {
        let takes_left = |it: &&Expr| it.rank.is_some_and(|it| it.binding != Binding::Prefix);
        let operators = rule.body.children().iter().filter(takes_left);
        let operators: HashSet<Terminal> =
            operators.flat_map(|it| first.tokens(&it.parts()[1..])).map(|it| it.0).collect();
        let mut hidden = None;
        for alternative in rule.body.children_mut().iter_mut().filter(|_| !operators.is_empty()) {
            let [starts, ends] = alternative.operands(&rule.name);
            let mut parts =
                Vec::from_iter(alternative.children_mut().iter_mut().filter(|it| !it.is_comment()));
            let last = ends.then(|| parts.pop()).flatten().map(|it| &*it);
            let mut walker = Walker {
                rule: &rule.name,
                first: &first,
                operators: &operators,
                found: Vec::new(),
            };
            let is_open = last.is_none_or(|it| walker.is_open(&[it], false));
            walker.sequence(parts.split_off(usize::from(starts).min(parts.len())), is_open);
            for operand in walker.found {
                *operand =
                    hidden.get_or_insert_with(|| names.claim(&format!("_{}", rule.name))).clone();
            }
        }
        put_infix_first(&mut rule, &first);
        let helper = hidden.map(|name| Definition {
            above: vec![Comment {
                has_gap: true,
                ..Comment::line("An operand that may have any operator in it.")
            }],
            ..Definition::new(name, rule.span, Role::Rule, Expr::reference(&rule.name, rule.span))
        });
        grammar.definitions.extend([rule].into_iter().chain(helper));
    }
}

/// Where an input fits both, ANTLR takes an infix operator before a postfix one, whatever their order.
fn put_infix_first(rule: &mut Definition, first: &First<'_>) {
    let all = rule.body.children_mut();
    let starts = |it: &Expr| {
        HashSet::<Terminal>::from_iter(first.tokens(&it.parts()[1..]).into_iter().map(|it| it.0))
    };
    let binding = |it: &Expr| it.rank.map(|it| it.binding).filter(|&it| it != Binding::Prefix);
    for at in (0..all.len()).rev() {
        if binding(&all[at]) == Some(Binding::Postfix) {
            let own = starts(&all[at]);
            let is_rival = |it: &Expr| {
                binding(it).is_some_and(|it| it != Binding::Postfix)
                    && !starts(it).is_disjoint(&own)
            };
            let last = all[at..].iter().rposition(is_rival).unwrap_or(0);
            all[at..=at + last].rotate_left(1);
        }
    }
}

struct Walker<'a> {
    rule: &'a str,
    first: &'a First<'a>,
    operators: &'a HashSet<Terminal>,
    /// The names of the operands that an operator, or the end of the alternative, can follow.
    found: Vec<&'a mut String>,
}

impl<'a> Walker<'a> {
    /// Whether `parts` can start with an operator, or be empty where what follows them `is_open`.
    fn is_open(&self, parts: &[&Expr], is_open: bool) -> bool {
        let is_operator = |it: &Terminal| {
            *it == Terminal::Unlisted
                || self.operators.contains(it)
                || self.operators.contains(&Terminal::Unlisted)
        };
        is_open && self.first.can_be_empty(parts)
            || self.first.tokens(parts).iter().any(|it| is_operator(&it.0))
    }

    fn sequence(&mut self, parts: Vec<&'a mut Expr>, mut is_open: bool) {
        for part in parts.into_iter().rev() {
            let is_open_before = self.is_open(&[part], is_open);
            self.part(part, is_open);
            is_open = is_open_before;
        }
    }

    fn part(&mut self, part: &'a mut Expr, is_open: bool) {
        let repeats_openly = matches!(&part.kind, Kind::Repeat(item, count) if count.max != Some(1) && self.is_open(&[item], false));
        match &mut part.kind {
            Kind::Name(name) if is_open && name == self.rule => self.found.push(name),
            Kind::Sequence(all) => self.sequence(all.iter_mut().collect(), is_open),
            Kind::Choice(all) => all.iter_mut().for_each(|it| self.part(it, is_open)),
            Kind::Repeat(item, _) => self.part(item, is_open || repeats_openly),
            _ => {}
        }
    }
}
