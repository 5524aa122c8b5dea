//! Gives each decision its guide sets, or finds its conflicts.

use super::lookahead::{Explorer, Failure, Taker};
use super::resolution::Resolution;
use super::scouting::Chooser;
use super::{Concession, Conflict, Lowered, Outcome, Problem, Sight, Switch, Tiebreak, Undecided};
use crate::analysis::{NonterminalId, ProductionId};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::IdVec;
use crate::ordered::{Map, Set};

/// Rules that choose between a name and a keyword that only follows, each with that keyword.
pub(super) type Doubts = Set<(RuleId, TokenId)>;

pub(super) struct Decided {
    pub doubts: Doubts,
    pub switches: IdVec<NonterminalId, Switch>,
    pub lookahead: usize,
    pub concessions: Vec<Concession>,
    pub undecided: Vec<Undecided>,
}

/// Adds to `problems`, leaving out the conflicts of rules that already have one. The `absorbed`
/// rules have been unfolded into all their callers, and decide nothing.
pub(super) fn decide(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    lowered: &Lowered,
    absorbed: Set<RuleId>,
    problems: &mut Vec<Problem>,
) -> Decided {
    let mut faulty = absorbed;
    let mut is_endless = false;
    for problem in problems.iter() {
        let members = match problem {
            Problem::LeftRecursion(cycle) => cycle.as_slice(),
            Problem::NullableRepeat(id) | Problem::TooLarge(id) => std::slice::from_ref(id),
            _ => continue,
        };
        is_endless = true;
        faulty.extend(members.iter().map(|&id| lowered.origins[id].rule));
    }
    let limit = grammar.lookahead.map_or(1, |it| it.0);
    let soft: Vec<_> =
        soft.entries().filter_map(|(keyword, name)| Some((keyword, (*name)?))).collect();
    let explorer = Explorer::new(lowered, &soft, limit);
    let mut decider = Decider {
        grammar,
        lowered,
        explorer: if grammar.has_scouts { explorer.without_budget() } else { explorer },
        chooser: grammar.has_scouts.then(|| Chooser::new(lowered, &soft)),
        greedy_explorer: None,
        limit,
        deepest: 1,
        soft: &soft,
        concessions: Vec::new(),
        doubts: Doubts::new(),
    };
    let follows_threads = limit > 1 || !lowered.gates.is_empty();
    let is_sound = problems.is_empty();
    let mut switches = IdVec::default();
    let mut is_out_of_budget = false;
    for (id, productions) in lowered.cfg.nonterminals.entries() {
        // Looking further would follow the left recursion for ever.
        let is_skipped =
            faulty.contains(&lowered.origins[id].rule) || is_endless && follows_threads;
        let result =
            if is_skipped { Ok(Switch::default()) } else { decider.switch(id, productions) };
        switches.push(result.unwrap_or_else(|found| {
            let is_too_large = matches!(found[..], [Problem::TooLarge(_)]);
            if !(is_too_large && is_out_of_budget) {
                problems.extend(found);
            }
            is_out_of_budget |= is_too_large;
            Switch::default()
        }));
    }
    if is_sound {
        problems.extend(decider.impossible_guards().into_iter().map(Problem::ImpossibleGuard));
    }
    Decided {
        doubts: decider.doubts,
        switches,
        lookahead: decider.deepest,
        concessions: decider.concessions,
        undecided: decider.chooser.map(Chooser::into_undecided).unwrap_or_default(),
    }
}

struct Decider<'a> {
    grammar: &'a Grammar,
    lowered: &'a Lowered,
    explorer: Explorer<'a>,
    /// With `%lookahead *`, it takes all conflicts, and `explorer` has no budget.
    chooser: Option<Chooser<'a>>,
    /// Looks ahead before `%greedy` applies. It has a budget of its own, because running out is no
    /// error here: `%greedy` then applies sooner.
    greedy_explorer: Option<Explorer<'a>>,
    limit: usize,
    /// The most tokens that any decision looks at.
    deepest: usize,
    /// Each contextual keyword with the token that it otherwise is.
    soft: &'a [(TokenId, TokenId)],
    concessions: Vec<Concession>,
    doubts: Doubts,
}

impl Decider<'_> {
    fn switch(
        &mut self,
        nonterminal: NonterminalId,
        productions: &[ProductionId],
    ) -> Result<Switch, Vec<Problem>> {
        let Lowered { cfg, sets, .. } = self.lowered;
        let is_nullable =
            |&branch: &usize| sets.are_nullable(&cfg.productions[productions[branch]].body);
        let nullable: Vec<usize> = (0..productions.len()).filter(is_nullable).collect();
        // Whether a branch with a guard conflicts with another shows only token by token.
        let is_free = |&branch: &usize| !self.lowered.is_guarded(productions[branch]);
        let free: Vec<usize> = nullable.iter().copied().filter(is_free).collect();
        let mut conflicts: Map<[usize; 2], (Vec<TokenId>, Vec<TokenId>)> = Map::new();
        if let ([first, second, ..], None) = (&free[..], &self.chooser) {
            conflicts.entry([*first, *second]).or_default();
        }

        let mut outcomes = Vec::new();
        for (token, takers) in self.takers(productions) {
            let mut is_telling = false;
            match self.outcome(productions, token, &takers, &mut is_telling) {
                Ok(outcome) => outcomes.extend(outcome.map(|outcome| (token, outcome))),
                Err(Failure::TooLarge) if conflicts.is_empty() => {
                    return Err(vec![Problem::TooLarge(nonterminal)]);
                }
                Err(Failure::TooLarge) => break,
                Err(Failure::Conflict { branches, lookahead }) => {
                    let (tokens, example) = conflicts.entry(branches).or_default();
                    if is_telling {
                        tokens.push(token);
                        if example.is_empty() {
                            *example = lookahead;
                        }
                    }
                }
            }
        }
        if conflicts.is_empty() {
            return Ok(Switch::new(outcomes, free.first().or(nullable.first()).copied()));
        }
        let is_told = |branches: &[usize; 2], tokens: &[TokenId]| {
            !tokens.is_empty() || branches.iter().all(is_nullable)
        };
        let any_told = conflicts.iter().any(|(branches, shared)| is_told(branches, &shared.0));
        conflicts.retain(|branches, shared| !any_told || is_told(branches, &shared.0));
        let conflict = |(branches, (tokens, lookahead)): ([usize; 2], _)| {
            let productions = branches.map(|branch| productions[branch]);
            Problem::Conflict(Conflict { nonterminal, productions, tokens, lookahead })
        };
        Err(conflicts.into_iter().map(conflict).collect())
    }

    /// What the decision does on `token`, unless guards keep every branch from it. On a conflict,
    /// `is_telling` is false for a keyword that conflicts only as a name.
    fn outcome(
        &mut self,
        productions: &[ProductionId],
        token: TokenId,
        takers: &[Taker],
        is_telling: &mut bool,
    ) -> Result<Option<Outcome>, Failure> {
        if takers.iter().all(|taker| taker.branch == takers[0].branch) {
            return Ok(Some(Outcome::Branch(takers[0].branch)));
        }
        let (mut each, mut conceding) = (Vec::new(), Map::new());
        for sight in self.lowered.gaps().map(|gap| Sight { token, gap }) {
            let rivals = self.rivals(productions, sight, takers)?;
            *is_telling = rivals.iter().any(|taker| !taker.as_name && !taker.yields);
            let found = (!rivals.is_empty())
                .then(|| self.resolve(productions, sight, &rivals))
                .transpose()?;
            if let Some(Resolution { outcome, tiebreak: Some(tiebreak), .. }) = &found {
                let loses = |it: &&Taker| match self.chooser {
                    Some(_) => it.yields && !outcome.leads_to(it.branch),
                    None => *outcome != Outcome::Branch(it.branch),
                };
                let losers = rivals.iter().filter(loses);
                losers.for_each(|it| conceding.insert(it.branch, *tiebreak));
            }
            each.push(found);
        }
        let Some(Resolution { outcome, depth, .. }) = Resolution::by_gap(&each) else {
            return Ok(None);
        };
        self.deepest = self.deepest.max(depth);
        for (branch, tiebreak) in conceding {
            let (production, outcome) = (productions[branch], outcome.clone());
            self.concessions.push(Concession { production, branch, token, outcome, tiebreak });
        }
        Ok(Some(outcome))
    }

    /// A branch that yields the token gets the inputs on which `%lookahead` rules out all the others.
    fn resolve(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
    ) -> Result<Resolution, Failure> {
        if let Some(chooser) = &mut self.chooser {
            return Ok(chooser.resolve(&mut self.explorer, productions, sight, takers));
        }
        let (lowered, soft, limit) = (self.lowered, self.soft, self.limit);
        let firm: Vec<Taker> = takers.iter().copied().filter(|taker| !taker.yields).collect();
        let resolution = self.explorer.resolve(productions, sight, &firm, limit)?;
        if firm.len() == takers.len() {
            return Ok(resolution);
        }
        let explorer =
            self.greedy_explorer.get_or_insert_with(|| Explorer::new(lowered, soft, limit));
        let finer = explorer.resolve_within_budget(productions, sight, takers, limit);
        Ok(finer.unwrap_or_else(|| resolution.chosen_by(Tiebreak::Greedy)))
    }

    /// For each token, the branches that have it, or the name that it spells, in their guide set.
    fn takers(&self, productions: &[ProductionId]) -> Vec<(TokenId, Vec<Taker>)> {
        let Lowered { cfg, sets, .. } = self.lowered;
        let mut takers = self.grammar.tokens.map(|_| Vec::new());
        for (branch, &production) in productions.iter().enumerate() {
            for token in sets.guide(cfg, production).iter() {
                takers[token].push(Taker { branch, as_name: false, yields: false });
            }
        }
        for &(keyword, name) in self.soft {
            for index in 0..takers[name].len() {
                let taker = Taker { as_name: true, ..takers[name][index] };
                takers[keyword].push(taker);
            }
        }
        let taken = takers.ids().zip(takers.iter_mut()).filter(|it| !it.1.is_empty());
        taken.map(|(token, takers)| (token, std::mem::take(takers))).collect()
    }

    /// The takers that the guards let through, with those marked that yield under `%greedy`.
    fn rivals(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
    ) -> Result<Vec<Taker>, Failure> {
        let mut rivals = Vec::new();
        for &taker in takers {
            let is_let_through = self.lowered.gates.is_empty()
                || self.explorer.can_take(productions[taker.branch], sight, taker.as_name)?;
            rivals.extend(is_let_through.then_some(taker));
        }
        let own = rivals.partition_point(|taker| !taker.as_name);
        let (keywords, names) = rivals.split_at_mut(own);
        self.mark_yielding(productions, keywords, sight.token);
        if let Some(name) = self.explorer.name_of(sight.token) {
            self.mark_yielding(productions, names, name);
        }
        for keyword in keywords.iter().filter(|it| !it.yields && self.chooser.is_none()) {
            let production = productions[keyword.branch];
            if names.iter().any(|it| it.branch != keyword.branch && !it.yields)
                && !self.starts_with(production, sight.token)
            {
                self.doubts.insert((self.lowered.rule_of(production), sight.token));
            }
        }
        Ok(rivals)
    }

    fn mark_yielding(&self, productions: &[ProductionId], takers: &mut [Taker], token: TokenId) {
        let continues = |taker: &Taker| self.starts_with(productions[taker.branch], token);
        let is_greedy = self.grammar.is_greedy(token, self.lowered.rule_of(productions[0]));
        if is_greedy && takers.iter().any(continues) {
            takers.iter_mut().for_each(|taker| taker.yields = !continues(taker));
        }
    }

    /// One guard for each place in the text at which none can hold.
    fn impossible_guards(&mut self) -> Vec<NonterminalId> {
        let Lowered { cfg, origins, .. } = self.lowered;
        let reachable = cfg.reachable();
        let mut by_place = Map::new();
        for &(guard, _) in cfg.guards.iter().filter(|it| reachable[it.0]) {
            let verdict = by_place.entry(origins[guard].span).or_insert(Some(guard));
            verdict.take_if(|_| self.can_hold(guard));
        }
        by_place.into_values().flatten().collect()
    }

    fn can_hold(&mut self, guard: NonterminalId) -> bool {
        let (lowered, production) = (self.lowered, self.lowered.cfg.nonterminals[guard][0]);
        self.takers(&[production]).into_iter().any(|(token, takers)| {
            let mut can_take = |gap, taker: &Taker| {
                self.explorer
                    .can_take(production, Sight { token, gap }, taker.as_name)
                    .unwrap_or(true)
            };
            lowered.gaps().any(|gap| takers.iter().any(|taker| can_take(gap, taker)))
        })
    }

    /// Whether the production itself can start with `token`. An operator after it only follows it.
    fn starts_with(&self, production: ProductionId, token: TokenId) -> bool {
        self.lowered.sets.can_start(self.lowered.own_symbols(production), token)
    }
}

impl Switch {
    /// Joins the tokens that have one outcome. Branches keep their order, after any longer looks.
    pub(super) fn new(outcomes: Vec<(TokenId, Outcome)>, otherwise: Option<usize>) -> Self {
        let mut looks: Vec<(Vec<TokenId>, Outcome)> = Vec::new();
        let mut branches: Map<usize, Vec<TokenId>> = Map::new();
        for (token, outcome) in outcomes {
            match (&outcome, looks.iter_mut().find(|look| look.1 == outcome)) {
                (Outcome::Branch(branch), _) => branches.entry(*branch).or_default().push(token),
                (_, Some(look)) => look.0.push(token),
                (_, None) => looks.push((vec![token], outcome)),
            }
        }
        looks
            .extend(branches.into_iter().map(|(branch, tokens)| (tokens, Outcome::Branch(branch))));
        Self { arms: looks, otherwise }
    }
}
