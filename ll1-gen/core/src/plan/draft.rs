//! One attempt at a plan, and the search for the alternatives that `%rewrite` has to determinise.
//!
//! An automaton reads worse than what was written, so only an alternative that needs one gets one:
//! to remove a problem, or to spare `%greedy` a choice. In `"x" ("," "x")* ","?` with
//! `%greedy ","`, the repeat would take every comma, and the automaton lets the last one trail.

use super::automaton::Overreach;
use super::decide::{self, Decided};
use super::shape::{self, Shapes};
use super::{Concession, DecisionId, Lowered, Problem, check, lower};
use crate::analysis::{NonterminalId, Use};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::IdVec;
use crate::ordered::Set;

/// Alternatives, by rule and index.
type Alternatives = Set<(RuleId, usize)>;

pub(super) struct Draft {
    pub shapes: Shapes,
    pub lowered: Lowered,
    /// The nonterminal of each decision.
    pub nonterminals: IdVec<DecisionId, NonterminalId>,
    pub decided: Decided,
    pub problems: Vec<Problem>,
}

impl Draft {
    pub fn best(grammar: &Grammar, soft: &IdVec<TokenId, Option<TokenId>>) -> Self {
        let mut tangled = Alternatives::new();
        let mut draft = Self::new(grammar, soft, &tangled);
        if grammar.rewrite.is_none() || grammar.has_values() {
            return draft;
        }
        loop {
            let known = tangled.len();
            tangled.extend(draft.faulty(grammar));
            if tangled.len() == known {
                return draft.with_less_greed(grammar, soft, &tangled);
            }
            draft = Self::new(grammar, soft, &tangled);
        }
    }

    fn new(
        grammar: &Grammar,
        soft: &IdVec<TokenId, Option<TokenId>>,
        tangled: &Alternatives,
    ) -> Self {
        let shapes = shape::shape_rules(grammar, tangled);
        let (mut lowered, nonterminals) = lower::lower(grammar, soft, &shapes);
        let mut problems = check::check(grammar, &shapes, &lowered);
        let mut decided = decide::decide(grammar, soft, &lowered, &mut problems);
        lowered.concessions = std::mem::take(&mut decided.concessions);
        Self { shapes, lowered, nonterminals, decided, problems }
    }

    /// Determinises the alternatives in which that leaves `%greedy` less to choose, brings in no
    /// problem, and changes the tree of no input that `%greedy` alone accepts.
    fn with_less_greed(
        self,
        grammar: &Grammar,
        soft: &IdVec<TokenId, Option<TokenId>>,
        tangled: &Alternatives,
    ) -> Self {
        if self.lowered.greedy_concessions().next().is_none() {
            return self;
        }
        let uses = self.lowered.cfg.uses();
        let local = self.lowered.greedy_concessions().filter(|it| self.follows_in_rule(it, &uses));
        let mut seeds: Alternatives = local.flat_map(|it| self.holders(grammar, it)).collect();
        seeds.retain(|seed| !tangled.contains(seed));
        let (faulty, chosen) = (self.faulty(grammar), self.greedy_choices(grammar));

        while !seeds.is_empty() {
            let trial = Self::new(grammar, soft, &(tangled | &seeds));
            let mut harmed = trial.faulty(grammar);
            harmed.retain(|it| !faulty.contains(it));
            harmed.extend(trial.overreaching(grammar, &seeds));
            let still_chosen = trial.greedy_choices(grammar);
            let spared: Alternatives = chosen.difference(&still_chosen).map(|it| it.0).collect();

            let count = seeds.len();
            seeds.retain(|seed| spared.contains(seed) && !harmed.contains(seed));
            if seeds.len() == count {
                // An automaton also takes in the alternatives that start as its own does.
                let too_large = trial.shapes.too_large.iter().copied();
                let rules: Set<RuleId> = harmed.iter().map(|it| it.0).chain(too_large).collect();
                seeds.retain(|seed| !rules.contains(&seed.0));
            }
            if seeds.len() == count {
                return if trial.problems.len() <= self.problems.len() { trial } else { self };
            }
        }
        self
    }

    fn faulty(&self, grammar: &Grammar) -> Alternatives {
        self.problems.iter().flat_map(|it| it.alternatives(grammar, &self.lowered)).collect()
    }

    fn holders(&self, grammar: &Grammar, concession: &Concession) -> Vec<(RuleId, usize)> {
        let head = self.lowered.head(concession.production);
        self.lowered.alternatives_at(
            grammar,
            head,
            &[self.lowered.places[concession.production].span],
        )
    }

    /// Each alternative with the tokens on which `%greedy` chooses in it.
    fn greedy_choices(&self, grammar: &Grammar) -> Set<((RuleId, usize), TokenId)> {
        let choices = |concession: &Concession| {
            let token = concession.token;
            self.holders(grammar, concession).into_iter().map(move |holder| (holder, token))
        };
        self.lowered.greedy_concessions().flat_map(choices).collect()
    }

    /// Whether the token follows the decision within its own rule. Only then can an automaton help.
    fn follows_in_rule(
        &self,
        concession: &Concession,
        uses: &IdVec<NonterminalId, Vec<Use>>,
    ) -> bool {
        let lowered = &self.lowered;
        let (mut pending, mut seen) = (vec![lowered.head(concession.production)], Set::new());
        while let Some(ended) = pending.pop() {
            if lowered.is_rule(ended) || !seen.insert(ended) {
                continue;
            }
            for &(user, place) in &uses[ended] {
                let rest = lowered.own_symbols(user).get(place + 1..).unwrap_or_default();
                if lowered.sets.can_start(rest, concession.token) {
                    return true;
                }
                pending.extend(lowered.sets.are_nullable(rest).then(|| lowered.head(user)));
            }
        }
        false
    }

    /// The alternatives of the seeds' rules in which `%greedy` would now read on, where the
    /// alternative as written would have left the token to what follows.
    fn overreaching(&self, grammar: &Grammar, seeds: &Alternatives) -> Vec<(RuleId, usize)> {
        let sets = &self.lowered.sets;
        let is_overreach = |concession: &&Concession| {
            let rule = self.lowered.rule_of(concession.production);
            let applies = |it: &Overreach| {
                it.rule == rule
                    && it.instead.is_none_or(|called| sets.nullable[called])
                    && sets.can_start(&[it.step], concession.token)
            };
            seeds.iter().any(|seed| seed.0 == rule) && self.shapes.overreaches.iter().any(applies)
        };
        let found = self.lowered.greedy_concessions().filter(is_overreach);
        found.flat_map(|concession| self.holders(grammar, concession)).collect()
    }
}
