//! Gives each decision its guide sets, or finds its conflicts.

use super::lookahead::{Explorer, Failure, Taker};
use super::{Concession, Conflict, Lowered, Outcome, Problem, Switch, Tiebreak};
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
}

/// Adds to `problems`, leaving out the conflicts of rules that already have one.
pub(super) fn decide(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    lowered: &Lowered,
    problems: &mut Vec<Problem>,
) -> Decided {
    let mut faulty: Set<RuleId> = Set::new();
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
    let mut decider = Decider {
        lowered,
        explorer: Explorer::new(lowered, &soft, limit),
        greedy_explorer: None,
        limit,
        deepest: 1,
        soft: &soft,
        greedy: grammar.greedy.iter().map(|it| it.0).collect(),
        concessions: Vec::new(),
        doubts: Doubts::new(),
    };
    let mut switches = IdVec::default();
    let mut is_out_of_budget = false;
    for (id, productions) in lowered.cfg.nonterminals.entries() {
        // Looking further would follow the left recursion for ever.
        let is_skipped = faulty.contains(&lowered.origins[id].rule) || is_endless && limit > 1;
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
    Decided {
        doubts: decider.doubts,
        switches,
        lookahead: decider.deepest,
        concessions: decider.concessions,
    }
}

struct Decider<'a> {
    lowered: &'a Lowered,
    explorer: Explorer<'a>,
    /// Looks ahead before `%greedy` applies. It has a budget of its own, because running out is no
    /// error here: `%greedy` then applies sooner.
    greedy_explorer: Option<Explorer<'a>>,
    limit: usize,
    /// The most tokens that any decision looks at.
    deepest: usize,
    /// Each contextual keyword with the token that it otherwise is.
    soft: &'a [(TokenId, TokenId)],
    greedy: Set<TokenId>,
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
        let mut conflicts: Map<[usize; 2], (Vec<TokenId>, Vec<TokenId>)> = Map::new();
        if let [first, second, ..] = nullable[..] {
            conflicts.entry([first, second]).or_default();
        }

        let mut outcomes = Vec::new();
        for (token, takers) in self.takers(productions) {
            match self.outcome(productions, token, &takers) {
                Ok(outcome) => outcomes.push((token, outcome)),
                Err(Failure::TooLarge) if conflicts.is_empty() => {
                    return Err(vec![Problem::TooLarge(nonterminal)]);
                }
                Err(Failure::TooLarge) => break,
                Err(Failure::Conflict { branches, lookahead }) => {
                    let (tokens, example) = conflicts.entry(branches).or_default();
                    // A keyword that conflicts only as a name says nothing that the name does not.
                    if takers.iter().any(|taker| !taker.as_name && !taker.yields) {
                        tokens.push(token);
                        if example.is_empty() {
                            *example = lookahead;
                        }
                    }
                }
            }
        }
        if conflicts.is_empty() {
            return Ok(Switch::new(outcomes, nullable.first().copied()));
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

    /// What the decision does on `token`. A branch that yields it gets the inputs on which
    /// `%lookahead` rules out all the others.
    fn outcome(
        &mut self,
        productions: &[ProductionId],
        token: TokenId,
        takers: &[Taker],
    ) -> Result<Outcome, Failure> {
        let (lowered, soft, limit) = (self.lowered, self.soft, self.limit);
        let firm: Vec<Taker> = takers.iter().copied().filter(|taker| !taker.yields).collect();
        let mut resolved = self.explorer.resolve(productions, token, &firm, limit);
        if let (Ok(resolution), true) = (&mut resolved, firm.len() < takers.len()) {
            resolution.tiebreak = Some(Tiebreak::Greedy);
            let explorer =
                self.greedy_explorer.get_or_insert_with(|| Explorer::new(lowered, soft, limit));
            if let Some(finer) = explorer.resolve_within_budget(productions, token, takers, limit) {
                *resolution = finer;
            }
        }
        let resolution = resolved?;
        self.deepest = self.deepest.max(resolution.depth);
        if let Some(tiebreak) = resolution.tiebreak {
            let branches: Set<usize> = takers.iter().map(|taker| taker.branch).collect();
            for branch in
                branches.into_iter().filter(|&it| resolution.outcome != Outcome::Branch(it))
            {
                let (production, outcome) = (productions[branch], resolution.outcome.clone());
                self.concessions.push(Concession { production, branch, token, outcome, tiebreak });
            }
        }
        Ok(resolution.outcome)
    }

    /// For each token, the branches that have it in their guide set.
    fn takers(&mut self, productions: &[ProductionId]) -> Map<TokenId, Vec<Taker>> {
        let Lowered { cfg, sets, origins, .. } = self.lowered;
        let mut takers: Map<TokenId, Vec<Taker>> = Map::new();
        for (branch, &production) in productions.iter().enumerate() {
            for token in sets.guide(cfg, production).iter() {
                let taker = Taker { branch, as_name: false, yields: false };
                takers.entry(token).or_default().push(taker);
            }
        }
        for (&token, rivals) in takers.iter_mut().filter(|it| it.1.len() > 1) {
            let continues = |taker: &Taker| self.starts_with(productions[taker.branch], token);
            if self.greedy.contains(&token) && rivals.iter().any(continues) {
                rivals.iter_mut().for_each(|taker| taker.yields = !continues(taker));
            }
        }
        for &(keyword, name) in self.soft {
            let as_names = takers.get(&name).cloned().unwrap_or_default();
            for rival in takers.get(&keyword).into_iter().flatten().filter(|it| !it.yields) {
                let production = productions[rival.branch];
                if as_names.iter().any(|it| it.branch != rival.branch && !it.yields)
                    && !self.starts_with(production, keyword)
                {
                    self.doubts.insert((origins[cfg.productions[production].head].rule, keyword));
                }
            }
            for taker in as_names {
                takers.entry(keyword).or_default().push(Taker { as_name: true, ..taker });
            }
        }
        takers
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
