//! Gathers problems by their cause, and drops those that are only the effect of another.

use std::collections::HashMap;

use super::Case;
use super::example::Way;
use crate::analysis::{NonterminalId, Symbol, Use, cycles};
use crate::diagnostic::{Code, Span};
use crate::grammar::{RuleId, TokenId};
use crate::ordered::Set;
use crate::plan::{Conflict, Construct, Lowered, Problem, Role};

/// The problems that one diagnostic reports. They are all of one kind.
pub(super) struct Cause<'a> {
    pub code: Code,
    pub problems: Vec<&'a Problem>,
    /// The rules that a fix must leave without a problem it did not have.
    pub rules: Set<RuleId>,
    /// How a token of the first problem comes to follow its decision, if that is the trouble.
    pub follow: Option<Way>,
}

impl<'a> Cause<'a> {
    pub fn conflicts(&self) -> impl Iterator<Item = &'a Conflict> {
        self.problems.iter().filter_map(|problem| match problem {
            Problem::Conflict(conflict) => Some(conflict),
            _ => None,
        })
    }

    pub fn is_conflict(&self) -> bool {
        matches!(self.problems[0], Problem::Conflict(_))
    }

    pub fn tokens(&self) -> Set<TokenId> {
        self.conflicts().flat_map(|conflict| &conflict.tokens).copied().collect()
    }
}

pub(super) fn kind_of(lowered: &Lowered, conflict: &Conflict) -> Code {
    let Lowered { cfg, sets, .. } = lowered;
    let bodies = conflict.productions.map(|id| &cfg.productions[id].body[..]);
    let starts_both = |&token: &TokenId| bodies.iter().all(|body| sets.can_start(body, token));
    match bodies.map(|body| sets.are_nullable(body)) {
        [true, true] => Code::TwoNullable,
        [false, false] => Code::FirstFirst,
        _ if conflict.tokens.iter().any(starts_both) => Code::FirstFirst,
        _ => Code::FirstFollow,
    }
}

/// Problems that share a key share a cause. Keys are places, which the instances of a rule share.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Decision(Span),
    Alternative(Span, Span),
    /// The part after which the token follows.
    Source(Span),
}

impl<'a> Case<'a> {
    pub(super) fn causes(&self) -> Vec<Cause<'a>> {
        let lowered = self.lowered;
        let components = cycles(&lowered.cfg.left_corners(&lowered.sets.nullable));
        let mut component_of = lowered.cfg.nonterminals.map(|_| None);
        for (index, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| component_of[member] = Some(index));
        }
        let mut barren: Set<RuleId> = Set::new();
        for problem in self.problems {
            if let Problem::DerivesNothing(rules) = problem {
                barren.extend(rules);
            }
        }

        let mut causes: Vec<Cause> = Vec::new();
        let mut known: HashMap<(Code, Key), usize> = HashMap::new();
        for problem in self.problems {
            let mut follow = None;
            let mut rules = Set::new();
            let decision = |id: NonterminalId| vec![Key::Decision(lowered.origins[id].span)];
            let named = |rule: RuleId| vec![Key::Decision(self.grammar.rules[rule].name_span)];
            let (code, keys) = match problem {
                Problem::Conflict(conflict) => {
                    follow = self.follow(conflict);
                    let source = follow.as_ref().and_then(|way| way.steps.last().copied());
                    let is_in_cycle = |id| component_of[id].is_some();
                    if is_in_cycle(conflict.nonterminal)
                        || source.is_some_and(|it| self.stands_before_cycle(it, is_in_cycle))
                    {
                        continue;
                    }
                    rules.insert(self.rule_of(conflict.nonterminal));
                    self.conflict_keys(conflict, source)
                }
                // A base case comes first, and may well be all that is missing.
                Problem::LeftRecursion(cycle) if barren.contains(&self.rule_of(cycle[0])) => {
                    continue;
                }
                Problem::LeftRecursion(cycle) => {
                    let members = component_of[cycle[0]].map_or(cycle, |index| &components[index]);
                    rules.extend(members.iter().map(|&member| self.rule_of(member)));
                    let code = if self.hides_operator(cycle) {
                        Code::HiddenOperator
                    } else {
                        Code::LeftRecursion
                    };
                    (code, decision(cycle[0]))
                }
                Problem::NullableRepeat(id) => {
                    rules.insert(self.rule_of(*id));
                    (Code::NullableRepeat, decision(*id))
                }
                Problem::NoPrecedence { rule, .. } => {
                    rules.insert(*rule);
                    (Code::NoPrecedence, named(*rule))
                }
                Problem::DerivesNothing(members) => (Code::DerivesNothing, named(members[0])),
                Problem::ImpossibleGuard(id) => (Code::ImpossibleGuard, decision(*id)),
                Problem::TooLarge(id) => (Code::TooLarge, decision(*id)),
            };
            let keys: Vec<_> = keys.into_iter().map(|key| (code, key)).collect();
            let index = keys.iter().find_map(|key| known.get(key).copied()).unwrap_or_else(|| {
                causes.push(Cause { code, problems: Vec::new(), rules: Set::new(), follow });
                causes.len() - 1
            });
            known.extend(keys.into_iter().map(|key| (key, index)));
            causes[index].problems.push(problem);
            causes[index].rules.append(&mut rules);
        }
        causes
    }

    fn follow(&self, conflict: &Conflict) -> Option<Way> {
        let token = conflict
            .tokens
            .first()
            .filter(|_| kind_of(self.lowered, conflict) == Code::FirstFollow)?;
        self.examples.following(conflict.nonterminal, *token)
    }

    fn conflict_keys(&self, conflict: &Conflict, source: Option<Use>) -> (Code, Vec<Key>) {
        let origin = self.lowered.origins[conflict.nonterminal];
        let code = kind_of(self.lowered, conflict);
        if code != Code::FirstFollow {
            let key = |it| Key::Alternative(origin.span, self.lowered.places[it].span);
            return (code, conflict.productions.map(key).into());
        }
        // An operand ends in its own rule, by way of another: both could take the next operator.
        let follows_itself = source.is_some_and(|(production, _)| {
            self.lowered.cfg.productions[production].body.last()
                == Some(&Symbol::Nonterminal(conflict.nonterminal))
        });
        let is_hidden = origin.construct == Construct::Operator
            && follows_itself
            && self.has_declared_operators(origin.rule);
        let keys = [Key::Decision(origin.span)]
            .into_iter()
            .chain(source.map(|it| Key::Source(self.lowered.span_of(it))));
        (if is_hidden { Code::HiddenOperator } else { code }, keys.collect())
    }

    /// Whether a use is in the nullable stretch before a step of left recursion or of an empty
    /// repeat, where it follows itself only because of that.
    fn stands_before_cycle(
        &self,
        (production, place): Use,
        is_in_cycle: impl Fn(NonterminalId) -> bool,
    ) -> bool {
        let production = &self.lowered.cfg.productions[production];
        let solid = production.body.iter().position(|&it| !self.lowered.sets.is_nullable(it));
        let corners = production.body.iter().take(solid.map_or(usize::MAX, |it| it + 1));
        corners
            .skip(place + 1)
            .any(|symbol| matches!(*symbol, Symbol::Nonterminal(id) if is_in_cycle(id)))
    }

    /// Whether left recursion goes through other rules only to reach an operator.
    fn hides_operator(&self, cycle: &[NonterminalId]) -> bool {
        let is_declared = |&(production, place): &Use| {
            let body = &self.lowered.cfg.productions[production].body;
            let next = self.lowered.sets.first_of(&body[place + 1..]).0;
            self.grammar
                .levels
                .iter()
                .flat_map(|level| &level.tokens)
                .any(|&token| next.contains(token))
        };
        cycle.len() > 1
            && !self.grammar.levels.is_empty()
            && self.cycle_steps(cycle).iter().any(is_declared)
    }

    fn has_declared_operators(&self, rule: RuleId) -> bool {
        self.operators(rule)
            .iter()
            .any(|&(role, token)| role != Role::Prefix && self.is_declared(role, token))
    }

    /// For each member of a cycle, where the next one stands first in it.
    pub(super) fn cycle_steps(&self, cycle: &[NonterminalId]) -> Vec<Use> {
        let cfg = &self.lowered.cfg;
        let step = |(&from, &to): (&NonterminalId, &NonterminalId)| {
            cfg.nonterminals[from].iter().find_map(|&production| {
                let body = &cfg.productions[production].body;
                let target = Symbol::Nonterminal(to);
                let place = body
                    .iter()
                    .position(|&it| it == target || !self.lowered.sets.is_nullable(it))?;
                (body[place] == target).then_some((production, place))
            })
        };
        cycle.iter().zip(cycle.iter().cycle().skip(1)).filter_map(step).collect()
    }
}
