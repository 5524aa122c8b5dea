//! Tells branches apart that start with the same token, by following each one token at a time.
//!
//! This is strong LL(k), computed only along the lookaheads that branches share, so the sets of
//! all k-token strings, which grow exponentially, are never built.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::rc::Rc;

use super::remainders::{RemainderId, Remainders};
use super::resolution::Resolution;
use super::{Lowered, Outcome, Sight, Switch, Tiebreak};
use crate::analysis::{ProductionId, TokenSet};
use crate::grammar::{Gap, TokenId};
use crate::ordered::Set;

/// Steps for all decisions together: about a second in a debug build, and more for a large grammar.
const MAX_WORK: usize = 150_000;
const WORK_PER_PRODUCTION: usize = 200;
/// Nested matches for one token of one decision.
const MAX_SWITCHES: usize = 500;

/// A branch that can take a token, as itself or as the name that it also spells.
#[derive(Clone, Copy)]
pub(super) struct Taker {
    pub branch: usize,
    pub as_name: bool,
    /// Whether it would only leave a `%greedy` token to what follows, where another branch reads it.
    pub yields: bool,
}

/// A branch that has read the lookahead so far. If several are left at its end, the least wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    yields: bool,
    /// A bit for each token that it read as a name, the first token highest.
    softness: u32,
    branch: usize,
    rest: RemainderId,
}

#[derive(Clone)]
pub(super) enum Failure {
    Conflict { branches: [usize; 2], lookahead: Vec<TokenId> },
    TooLarge,
}

type Explored = Result<Resolution, Failure>;

pub(super) struct Explorer<'a> {
    lowered: &'a Lowered,
    soft: &'a [(TokenId, TokenId)],
    rests: Remainders<'a>,
    steps: HashMap<(RemainderId, Sight, bool), Rc<[RemainderId]>>,
    explored: HashMap<(usize, Set<Thread>), Explored>,
    budget: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(lowered: &'a Lowered, soft: &'a [(TokenId, TokenId)], limit: usize) -> Self {
        let cfg = &lowered.cfg;
        Self {
            lowered,
            soft,
            rests: Remainders::new(lowered, limit > 1 || !lowered.gates.is_empty()),
            steps: HashMap::new(),
            explored: HashMap::new(),
            budget: MAX_WORK + WORK_PER_PRODUCTION * cfg.productions.len(),
        }
    }

    /// What a decision among `productions` does on a token, looking at up to `limit` tokens.
    pub fn resolve(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
        limit: usize,
    ) -> Explored {
        if takers.iter().all(|taker| taker.branch == takers[0].branch) {
            return Ok(Resolution::branch(takers[0].branch, None));
        }
        let mut moves = Vec::new();
        for &Taker { branch, as_name, yields } in takers {
            let rest = self.rests.whole(productions[branch]);
            moves.push((Thread { yields, softness: 0, branch, rest }, as_name));
        }
        self.read(&moves, sight, limit - 1)
    }

    /// Whether the guards let a production be taken before this token.
    pub fn can_take(
        &mut self,
        production: ProductionId,
        sight: Sight,
        as_name: bool,
    ) -> Result<bool, Failure> {
        let rest = self.rests.whole(production);
        let is_admitted = self.lowered.admits(self.lowered.head(production), sight);
        Ok(is_admitted && !self.step(rest, sight, as_name)?.is_empty())
    }

    /// Whether all that the token leaves the second taker to read is left to the first one too.
    pub fn meets_at_once(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: [Taker; 2],
    ) -> bool {
        let Lowered { cfg, sets, .. } = self.lowered;
        // What is left of an empty branch depends on the callers.
        let mut left = |taker: Taker| {
            let production = productions[taker.branch];
            let is_solid = !sets.are_nullable(&cfg.productions[production].body);
            let rest = is_solid.then(|| self.rests.whole(production))?;
            self.step(rest, sight, taker.as_name).ok()
        };
        let both = left(takers[0]).and_then(|first| Some((first, left(takers[1])?)));
        both.is_some_and(|(first, second)| second.iter().all(|rest| first.contains(rest)))
    }

    /// An explorer that takes all the steps that it needs.
    pub fn without_budget(self) -> Self {
        Self { budget: usize::MAX, ..self }
    }

    /// Runs `search` on no more than `share` of the budget.
    pub fn within<T>(&mut self, share: usize, search: impl FnOnce(&mut Self) -> T) -> T {
        let saved = self.budget.saturating_sub(share);
        self.budget -= saved;
        let found = search(self);
        self.budget += saved;
        found
    }

    /// Whether some input from `sight` on leaves two productions with the same to read, so that no
    /// lookahead tells them apart. The pairs with least to read are tried first.
    pub fn can_meet(
        &mut self,
        productions: [ProductionId; 2],
        sight: Sight,
    ) -> Result<bool, Failure> {
        let start = productions.map(|production| self.rests.whole(production));
        let (mut pending, mut seen) = (BinaryHeap::from([Reverse((0, start))]), HashSet::new());
        while let Some(Reverse((cost, pair))) = pending.pop() {
            let [one, other] = pair.map(|rest| self.rests.first(rest));
            let is_next =
                |&token: &TokenId| other.contains(token) && (cost > 0 || token == sight.token);
            for token in Vec::from_iter(one.iter().filter(is_next)) {
                let sight = Sight { token, ..sight };
                let (ones, others) =
                    (self.step(pair[0], sight, false)?, self.step(pair[1], sight, false)?);
                self.spend(ones.len() * others.len())?;
                for next in
                    ones.iter().flat_map(|&one| others.iter().map(move |&other| [one, other]))
                {
                    if next[0] == next[1] {
                        return Ok(true);
                    }
                    let cost = 1 + self.rests.height(next[0]) + self.rests.height(next[1]);
                    pending.extend(seen.insert(next).then_some(Reverse((cost, next))));
                }
            }
        }
        Ok(false)
    }

    /// [`Self::resolve`] with as many tokens, up to `limit`, as a share of the budget pays for.
    pub fn resolve_within_budget(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
        limit: usize,
    ) -> Option<Resolution> {
        self.within(MAX_WORK / 4, |explorer| explorer.deepen(productions, sight, takers, limit))
    }

    fn deepen(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
        limit: usize,
    ) -> Option<Resolution> {
        let mut best = None;
        // Between branches that do not yield, fewer tokens than the limit could choose otherwise.
        let firm: Set<usize> = takers.iter().filter(|it| !it.yields).map(|it| it.branch).collect();
        for count in if firm.len() > 1 { limit.max(2) } else { 2 }..=limit {
            match self.resolve(productions, sight, takers, count) {
                Ok(found) => {
                    let is_exact = found.tiebreak.is_none();
                    best = Some(found);
                    if is_exact {
                        break;
                    }
                }
                Err(Failure::Conflict { .. }) => {}
                Err(Failure::TooLarge) => break,
            }
        }
        best
    }

    /// [`Self::read`] with any gap before `token`. `None` if guards stop every thread.
    fn read_any(
        &mut self,
        moves: &[(Thread, bool)],
        token: TokenId,
        more: usize,
    ) -> Result<Option<Resolution>, Failure> {
        if self.lowered.gates.is_empty() || moves.iter().all(|it| it.0.branch == moves[0].0.branch)
        {
            return self.read(moves, Sight { token, gap: Gap::default() }, more).map(Some);
        }
        let mut each = Vec::new();
        for sight in self.lowered.gaps().map(|gap| Sight { token, gap }) {
            let mut left = Vec::new();
            for &(thread, as_name) in moves {
                left.extend(
                    (!self.step(thread.rest, sight, as_name)?.is_empty())
                        .then_some((thread, as_name)),
                );
            }
            each.push((!left.is_empty()).then(|| self.read(&left, sight, more)).transpose()?);
        }
        Ok(Resolution::by_gap(&each))
    }

    /// `moves` are the threads that can read a token, and whether as a name. Up to `more` tokens
    /// after it may be looked at.
    fn read(&mut self, moves: &[(Thread, bool)], sight: Sight, more: usize) -> Explored {
        let token = sight.token;
        let soften = |&(thread, as_name): &(Thread, bool)| Thread {
            softness: thread.softness << 1 | u32::from(as_name),
            ..thread
        };
        let rank = |thread: Thread| ((thread.yields, thread.softness), thread.branch);
        let ranks: Set<_> = moves.iter().map(soften).map(rank).collect();
        let (best, branch) = *ranks.first().expect("some thread reads the token");
        let mut rivals = ranks.iter().filter(|rank| rank.1 != branch).peekable();
        let Some(&&(next_best, rival)) = rivals.peek() else {
            return Ok(Resolution::branch(branch, None));
        };
        if more == 0 || token == TokenId::EOF {
            if next_best == best {
                return Err(Failure::Conflict {
                    branches: [branch, rival],
                    lookahead: vec![token],
                });
            }
            let is_greedy = rivals.any(|&((yields, _), _)| yields);
            let tiebreak = if is_greedy { Tiebreak::Greedy } else { Tiebreak::Soft };
            return Ok(Resolution::branch(branch, Some(tiebreak)));
        }

        let mut threads = Set::new();
        for step in moves {
            let rests = self.step(step.0.rest, sight, step.1)?;
            self.spend(rests.len())?;
            threads.extend(rests.iter().map(|&rest| Thread { rest, ..soften(step) }));
        }
        let key = (more, threads);
        let mut explored = match self.explored.get(&key) {
            Some(known) => known.clone(),
            None => {
                let explored = self.explore(&key.1, more);
                self.explored.entry(key).or_insert(explored).clone()
            }
        };
        if let Err(Failure::Conflict { lookahead, .. }) = &mut explored {
            lookahead.insert(0, token);
        }
        explored
    }

    /// Decides among threads by their next token, and by up to `more` in all.
    fn explore(&mut self, threads: &Set<Thread>, more: usize) -> Explored {
        let mut next = TokenSet::empty(self.lowered.cfg.token_count);
        threads.iter().for_each(|thread| next.extend(self.rests.first(thread.rest)));
        let keywords: Vec<_> = self.soft.iter().filter(|it| next.contains(it.1)).collect();
        keywords.iter().for_each(|it| next.insert(it.0));

        let mut outcomes = Vec::new();
        let mut sizes: Vec<(Outcome, usize)> = Vec::new();
        let (mut deepest, mut tiebreaks) = (0, None);
        for token in next.iter() {
            self.spend(1 + threads.len())?;
            let name = self.name_of(token);
            let mut moves = Vec::new();
            for &thread in threads {
                let first = self.rests.first(thread.rest);
                moves.extend(first.contains(token).then_some((thread, false)));
                moves.extend(name.filter(|&name| first.contains(name)).map(|_| (thread, true)));
            }
            let Some(Resolution { outcome, depth, tiebreak, switches: size }) =
                self.read_any(&moves, token, more - 1)?
            else {
                continue;
            };
            (deepest, tiebreaks) = (deepest.max(depth), tiebreaks.max(tiebreak));
            if size > 0 && sizes.iter().all(|known| known.0 != outcome) {
                sizes.push((outcome.clone(), size));
            }
            outcomes.push((token, outcome));
        }
        let size = 1 + sizes.iter().map(|it| it.1).sum::<usize>();
        if size > MAX_SWITCHES {
            return Err(Failure::TooLarge);
        }

        // The branch with most tokens needs no arm: taking it on a wrong token fails just as soon.
        let mut switch = Switch::new(outcomes, None);
        let plain = switch.arms.iter().enumerate().filter_map(|(at, arm)| match arm.1 {
            Outcome::Branch(branch) => Some((arm.0.len(), at, branch)),
            Outcome::Look(_) | Outcome::Gap(..) | Outcome::Scout(_) => None,
        });
        if let Some((_, at, branch)) = plain.max() {
            switch.arms.remove(at);
            switch.otherwise = Some(branch);
        }
        if switch.arms.is_empty() {
            let any = threads.first().map_or(0, |thread| thread.branch);
            return Ok(Resolution::branch(switch.otherwise.unwrap_or(any), tiebreaks));
        }
        let outcome = Outcome::Look(Rc::new(switch));
        Ok(Resolution { outcome, depth: deepest + 1, tiebreak: tiebreaks, switches: size })
    }

    /// All that can be left of `from` after a token.
    fn step(
        &mut self,
        from: RemainderId,
        sight: Sight,
        as_name: bool,
    ) -> Result<Rc<[RemainderId]>, Failure> {
        if let Some(known) = self.steps.get(&(from, sight, as_name)) {
            return Ok(known.clone());
        }
        let token = self.name_of(sight.token).filter(|_| as_name).unwrap_or(sight.token);
        let after = self.rests.after(from, token, sight, &mut self.budget);
        let after = after.ok_or(Failure::TooLarge)?;
        Ok(self.steps.entry((from, sight, as_name)).or_insert(after.into()).clone())
    }

    pub fn name_of(&self, keyword: TokenId) -> Option<TokenId> {
        let found = self.soft.binary_search_by_key(&keyword, |pair| pair.0);
        found.ok().map(|index| self.soft[index].1)
    }

    fn spend(&mut self, work: usize) -> Result<(), Failure> {
        let left = self.budget.checked_sub(work);
        self.budget = left.unwrap_or(0);
        left.map(drop).ok_or(Failure::TooLarge)
    }
}
