//! Finds the faults of a grammar that no lookahead could make up for.

use super::lower::nonterminal_of;
use super::operators::Levels;
use super::shape::Shapes;
use super::{Lowered, Problem, Role};
use crate::analysis::{NonterminalId, Symbol, cycles, shortest_cycle};
use crate::grammar::{Binding, Grammar, RuleId, TokenId};
use crate::index::{Id, IdVec};
use crate::ordered::Set;

pub(super) fn check(grammar: &Grammar, shapes: &Shapes, lowered: &Lowered) -> Vec<Problem> {
    let too_large = shapes.too_large.iter().map(|&rule| Problem::TooLarge(nonterminal_of(rule)));
    let mut problems: Vec<Problem> = too_large.collect();
    let corners = lowered.cfg.left_corners(&lowered.sets.nullable);
    for component in cycles(&corners) {
        // Rules come first, so a cycle of helpers alone is a loop inside one rule.
        problems.push(if component[0].index() < grammar.rules.len() {
            Problem::LeftRecursion(shortest_cycle(&corners, component[0]))
        } else {
            Problem::NullableRepeat(component[0])
        });
    }
    problems.extend(endless_rules(grammar, lowered).into_iter().map(Problem::DerivesNothing));
    problems.extend(undeclared_operators(grammar, shapes, lowered));
    problems
}

/// Each operator with its role, by the rule and the production that it starts.
pub(super) fn operators<'a>(
    shapes: &'a Shapes,
    lowered: &'a Lowered,
) -> impl Iterator<Item = (RuleId, &'a super::Place, Vec<TokenId>)> {
    lowered.cfg.productions.entries().filter_map(|(id, production)| {
        let (rule, place) = (lowered.origins[production.head].rule, &lowered.places[id]);
        (place.role != Role::Plain && shapes.operator_rules.contains(&rule))
            .then(|| (rule, place, lowered.sets.first_of(&production.body).0.iter().collect()))
    })
}

fn undeclared_operators(grammar: &Grammar, shapes: &Shapes, lowered: &Lowered) -> Vec<Problem> {
    let levels = Levels::new(grammar);
    let problem = |(rule, place, mut tokens): (_, &super::Place, Vec<TokenId>)| {
        tokens.retain(|&token| place.level.or(levels.of_token(place.role, token)).is_none());
        let binding = match place.role {
            Role::Prefix => Binding::Prefix,
            Role::Postfix => Binding::Postfix,
            Role::Infix | Role::Plain => Binding::Left,
        };
        (!tokens.is_empty()).then_some(Problem::NoPrecedence {
            rule,
            span: place.span,
            binding,
            tokens,
        })
    };
    operators(shapes, lowered).filter_map(problem).collect()
}

/// The rules that derive nothing through a fault of their own, not by using another such rule.
fn endless_rules(grammar: &Grammar, lowered: &Lowered) -> Vec<Vec<RuleId>> {
    let Lowered { cfg, origins, .. } = lowered;
    let productive = cfg.productive();
    let mut needs: IdVec<NonterminalId, Vec<NonterminalId>> = cfg.nonterminals.map(|_| Vec::new());
    for production in cfg.productions.iter().filter(|it| !productive[it.head]) {
        needs[production.head].extend(production.body.iter().filter_map(|symbol| match *symbol {
            Symbol::Nonterminal(used) if !productive[used] => Some(used),
            _ => None,
        }));
    }
    let mut causes = cycles(&needs);
    causes.retain(|members| {
        // Would it derive something if everything outside it did?
        let is_inside = |symbol: &Symbol| {
            matches!(symbol, Symbol::Nonterminal(used) if members.binary_search(used).is_ok())
        };
        let mut productions = members.iter().flat_map(|&member| &cfg.nonterminals[member]);
        productions.all(|&id| cfg.productions[id].body.iter().any(is_inside))
    });
    // `%rewrite` leaves no production to a rule whose alternatives are all left-recursive.
    let bare =
        grammar.rules.ids().map(nonterminal_of).filter(|&id| cfg.nonterminals[id].is_empty());
    causes.extend(bare.map(|id| vec![id]));
    if causes.is_empty() {
        causes = cycles(&needs);
    }
    let rules = |members: &Vec<NonterminalId>| {
        members.iter().map(|&id| origins[id].rule).collect::<Set<_>>().into_iter().collect()
    };
    causes.iter().map(rules).collect()
}
