//! One attempt at a plan, and the search for the places where `%rewrite` has to do more than merge.
//!
//! An automaton, or a rule with others unfolded into it, reads worse than what was written. So only
//! what needs one gets one: to remove a problem, to spare a scout, or to spare `%greedy` a choice.
//! In `"x" ("," "x")* ","?` with `%greedy ","`, the repeat would take every comma, and the automaton
//! lets the last one trail.

use super::ambiguity::{Ambiguity, callees, reached};
use super::automaton::Overreach;
use super::corners::Corners;
use super::decide::{self, Decided};
use super::shape::{self, Remedies, Shapes};
use super::sharing::Known;
use super::{
    Concession, Construct, DecisionId, Lowered, Problem, Undecided, check, lower, nonterminal_of,
};
use crate::analysis::{NonterminalId, ProductionId, Use};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::IdVec;
use crate::ordered::{Map, Set};

/// Alternatives, by rule and index.
type Alternatives = Set<(RuleId, usize)>;
type Soft = IdVec<TokenId, Option<TokenId>>;

/// A search for remedies takes about ten drafts, each in a time that grows with the productions times
/// the conflicts. With more rules than this, and a greater product, no scout is worth that wait.
const MANY_RULES: usize = 300;
const MAX_COST: usize = 500_000;

/// What remedies are looked for.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    NoProblems,
    NoScouts,
}

pub(super) struct Draft {
    pub shapes: Shapes,
    pub lowered: Lowered,
    /// The nonterminal of each decision.
    pub nonterminals: IdVec<DecisionId, NonterminalId>,
    pub decided: Decided,
    pub problems: Vec<Problem>,
    remedies: Remedies,
}

impl Draft {
    /// Has only the remedies that `%rewrite` always applies.
    pub fn plain(grammar: &Grammar, soft: &Soft) -> Self {
        Self::new(grammar, soft, Remedies::default(), None)
    }

    pub fn best(grammar: &Grammar, soft: &Soft) -> Self {
        Self::plain(grammar, soft).improved(grammar, soft)
    }

    /// The best draft, from the plain one.
    pub fn improved(self, grammar: &Grammar, soft: &Soft) -> Self {
        if grammar.rewrite.is_none() {
            return self;
        }
        if !grammar.has_scouts || grammar.rules.len() <= MANY_RULES {
            return self.remedied(grammar, soft, Aim::NoScouts);
        }
        let draft = self.remedied(grammar, soft, Aim::NoProblems);
        let Lowered { cfg, undecided, .. } = &draft.lowered;
        let is_costly = cfg.productions.len() * undecided.len() > MAX_COST;
        if is_costly { draft } else { draft.remedied(grammar, soft, Aim::NoScouts) }
    }

    fn remedied(self, grammar: &Grammar, soft: &Soft, aim: Aim) -> Self {
        if aim == Aim::NoProblems && self.problems.is_empty() {
            return self;
        }
        let none = Ambiguity::default();
        let draft = self.determinised(grammar, soft, aim).unfolded(grammar, soft, &none, aim);
        if draft.lowered.undecided.is_empty() {
            let has_automata = !grammar.has_values();
            return if has_automata { draft.with_less_greed(grammar, soft) } else { draft };
        }
        // Some input may have several trees, and rewriting must not change which is preferred.
        let ambiguity = Ambiguity::new(grammar, &draft.lowered, &absorbed(grammar, &draft.lowered));
        let mut remedies = draft.remedies.clone();
        remedies.tangled.retain(|seed| !ambiguity.touches(seed.0));
        remedies.unfolded.retain(|&rule| !ambiguity.touches(rule));
        remedies.climbing.retain(|&rule| !ambiguity.touches(rule));
        draft.redone(grammar, soft, remedies, &ambiguity).unfolded(grammar, soft, &ambiguity, aim)
    }

    /// Whether a few tokens cannot tell an operator from what follows its operand. No remedy changes that.
    pub fn has_undecided_operator(&self) -> bool {
        let Lowered { cfg, origins, undecided, .. } = &self.lowered;
        let is_exit = |&it: &ProductionId| cfg.productions[it].body.is_empty();
        let is_operator = |it: &Undecided| {
            let origin = origins[it.conflict.nonterminal];
            origin.construct == Construct::Operator
                && self.shapes.operator_rules.contains(&origin.rule)
                && it.conflict.productions.iter().any(is_exit)
        };
        self.problems.is_empty() && undecided.iter().any(is_operator)
    }

    fn new(grammar: &Grammar, soft: &Soft, remedies: Remedies, known: Option<Known<'_>>) -> Self {
        let shapes = shape::shape_rules(grammar, &remedies, known);
        let (mut lowered, nonterminals) = lower::lower(grammar, soft, &shapes);
        let mut problems = check::check(grammar, &shapes, &lowered);
        let absorbed = absorbed(grammar, &lowered);
        let mut decided = decide::decide(grammar, soft, &lowered, absorbed, &mut problems);
        lowered.concessions = std::mem::take(&mut decided.concessions);
        lowered.undecided = std::mem::take(&mut decided.undecided);
        Self { shapes, lowered, nonterminals, decided, problems, remedies }
    }

    fn redone(
        &self,
        grammar: &Grammar,
        soft: &Soft,
        remedies: Remedies,
        ambiguity: &Ambiguity,
    ) -> Self {
        Self::new(
            grammar,
            soft,
            remedies,
            Some(Known { sets: &self.lowered.sets, soft, ambiguity }),
        )
    }

    /// In a grammar with a tree, determinises each alternative that has a problem.
    fn determinised(mut self, grammar: &Grammar, soft: &Soft, aim: Aim) -> Self {
        while !grammar.has_values() {
            let tangled = &self.remedies.tangled | &self.faulty(grammar, aim);
            if tangled.len() == self.remedies.tangled.len() {
                break;
            }
            self = Self::new(grammar, soft, Remedies { tangled, ..Remedies::default() }, None);
        }
        self
    }

    /// Unfolds parts in the rules that have problems, where that leaves them none.
    fn unfolded(mut self, grammar: &Grammar, soft: &Soft, ambiguity: &Ambiguity, aim: Aim) -> Self {
        let mut tried = self.remedies.unfolded.clone();
        // Left recursion hides conflicts, so those can show in a later round.
        loop {
            let before = self.troubles(grammar, aim);
            let mut rules =
                Set::from_iter(before.keys().copied().filter(|&rule| tried.insert(rule)));
            while !rules.is_empty() {
                let mut remedies = self.remedies.clone();
                remedies.tangled.retain(|seed| !rules.contains(&seed.0));
                remedies.unfolded.extend(&rules);
                let trial = self.redone(grammar, soft, remedies, ambiguity);
                let (after, count) = (trial.troubles(grammar, aim), rules.len());
                rules.retain(|rule| after.get(rule).is_none_or(|&trouble| trouble < before[rule]));
                if rules.len() == count {
                    self = trial;
                    break;
                }
            }
            if rules.is_empty() {
                return self.climbed(grammar, soft, ambiguity, aim);
            }
        }
    }

    /// In a grammar with a tree, lets the rules that start with a left-recursive cycle read it from
    /// the bottom up, where that leaves them no trouble and brings no other rule any.
    fn climbed(self, grammar: &Grammar, soft: &Soft, ambiguity: &Ambiguity, aim: Aim) -> Self {
        let before = self.troubles(grammar, aim);
        if before.is_empty() || grammar.has_values() {
            return self;
        }
        let corners = Corners::new(grammar);
        let cycles: Set<RuleId> =
            corners.cycles.iter().filter(|it| it.len() > 1).flatten().copied().collect();
        let enters_cycle = |&rule: &RuleId| !corners.inside_rule(rule).is_disjoint(&cycles);
        let mut rules = Set::from_iter(before.keys().copied().filter(enters_cycle));
        // A rule of a cycle may be in trouble only because another one calls it.
        let troubled = corners
            .cycles
            .iter()
            .filter(|it| it.len() > 1 && it.iter().any(|it| before.contains_key(it)));
        rules.extend(troubled.flatten());
        while !rules.is_empty() {
            let mut remedies = self.remedies.clone();
            remedies.tangled.retain(|seed| !rules.contains(&seed.0));
            remedies.climbing.extend(&rules);
            let trial = self.redone(grammar, soft, remedies, ambiguity);
            let (after, count) = (trial.troubles(grammar, aim), rules.len());
            rules.retain(|rule| !after.contains_key(rule));
            if rules.len() == count {
                let is_no_worse =
                    |(rule, trouble)| before.get(rule).is_some_and(|old| trouble <= old);
                return if after.iter().all(is_no_worse) { trial } else { self };
            }
        }
        self
    }

    /// The worst trouble of each rule that has any.
    fn troubles(&self, grammar: &Grammar, aim: Aim) -> Map<RuleId, Trouble> {
        let mut troubles = Map::new();
        for undecided in self.undecided(aim).iter().filter(|it| it.is_scouted) {
            troubles
                .insert(self.lowered.origins[undecided.conflict.nonterminal].rule, Trouble::Scout);
        }
        for problem in &self.problems {
            let trouble = match problem {
                Problem::LeftRecursion(_) => Trouble::LeftRecursion,
                _ => Trouble::Conflict,
            };
            for (rule, _) in problem.alternatives(grammar, &self.lowered) {
                let worst = troubles.entry(rule).or_insert(trouble);
                *worst = trouble.max(*worst);
            }
        }
        for &rule in &self.shapes.too_large {
            troubles.entry(rule).or_insert(Trouble::Conflict);
        }
        troubles
    }

    /// Determinises the alternatives in which that leaves `%greedy` less to choose, brings in no
    /// problem, and changes the tree of no input that `%greedy` alone accepts.
    fn with_less_greed(self, grammar: &Grammar, soft: &Soft) -> Self {
        let Remedies { tangled, unfolded, climbing } = &self.remedies;
        if self.lowered.greedy_concessions().next().is_none() {
            return self;
        }
        let uses = self.lowered.cfg.uses();
        let local = self.lowered.greedy_concessions().filter(|it| self.follows_in_rule(it, &uses));
        let mut seeds: Alternatives = local.flat_map(|it| self.holders(grammar, it)).collect();
        seeds.retain(|seed| !tangled.contains(seed) && !(unfolded | climbing).contains(&seed.0));
        let (faulty, chosen) = (self.faulty(grammar, Aim::NoScouts), self.greedy_choices(grammar));

        while !seeds.is_empty() {
            let remedies = Remedies { tangled: tangled | &seeds, ..self.remedies.clone() };
            let trial = self.redone(grammar, soft, remedies, &Ambiguity::default());
            let mut harmed = trial.faulty(grammar, Aim::NoScouts);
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

    /// Drops the conflicts that `other`, a draft of nearly the same rules, does not have.
    pub fn keep_problems_of(&mut self, other: &Self) {
        let places = |draft: &Self, problem: &Problem| match problem {
            Problem::Conflict(it) => Some(it.productions.map(|id| draft.lowered.places[id].span)),
            _ => None,
        };
        let others = Set::from_iter(other.problems.iter().map(|it| places(other, it)));
        let is_shared = |it: &&Problem| others.contains(&places(self, it));
        let kept = Vec::from_iter(self.problems.iter().filter(is_shared).cloned());
        if !kept.is_empty() || other.problems.is_empty() {
            self.problems = kept;
        }
    }

    /// The conflicts that are left to lookahead, if the aim is to remove them.
    fn undecided(&self, aim: Aim) -> &[Undecided] {
        if aim == Aim::NoScouts { &self.lowered.undecided } else { &[] }
    }

    fn faulty(&self, grammar: &Grammar, aim: Aim) -> Alternatives {
        let undecided = self.undecided(aim).iter().map(|it| Problem::Conflict(it.conflict.clone()));
        let all = self.problems.iter().cloned().chain(undecided);
        all.flat_map(|it| it.alternatives(grammar, &self.lowered)).collect()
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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trouble {
    Scout,
    Conflict,
    LeftRecursion,
}

/// The rules that are used as written, and yet called by none once parts are unfolded.
fn absorbed(grammar: &Grammar, lowered: &Lowered) -> Set<RuleId> {
    if grammar.rewrite.is_none() {
        return Set::new();
    }
    let (mut rules, is_called) =
        (reached(&callees(grammar), grammar.starts.clone()), lowered.cfg.reachable());
    rules.retain(|&rule| !is_called[nonterminal_of(rule)]);
    rules
}
