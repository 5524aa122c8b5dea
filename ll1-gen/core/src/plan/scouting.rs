//! Under `%lookahead *`, gives a conflict the cheapest means that is exact.
//!
//! 1. `%greedy` settles one that no lookahead could.
//! 2. A branch that is empty needs no try if the token can only come back to this same decision.
//!    In `s = "if" s ("else" s)? | "x"`, the inner `else` part reads whatever an outer one would.
//! 3. Nor does a branch that the token leaves just where it leaves a preferred one, as in
//!    `"to" | NAME` if the keyword is a name too.
//! 4. A few tokens may tell.
//! 5. A scout does.

use super::lookahead::{Explorer, Taker};
use super::resolution::Resolution;
use super::{Conflict, Lowered, Sight, Tiebreak, Undecided};
use crate::analysis::{NonterminalId, ProductionId, Symbol, TokenSet, Use};
use crate::grammar::{FEW_TOKENS, TokenId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

/// The steps that one search of a few tokens may take, and one for an input with two readings.
const STEPS_TO_TELL: usize = 10_000;
const STEPS_TO_MEET: usize = 30_000;
/// More nested matches read worse than a scout.
const MAX_SWITCHES: usize = 32;

pub(super) struct Chooser<'a> {
    lowered: &'a Lowered,
    /// When their budgets are spent, scouts take over.
    teller: Explorer<'a>,
    meeter: Explorer<'a>,
    uses: IdVec<NonterminalId, Vec<Use>>,
    /// The branches that a few tokens have failed to tell apart.
    hopeless: Set<Vec<ProductionId>>,
    foreign: Map<NonterminalId, TokenSet>,
    found: Map<([ProductionId; 2], bool, bool), Set<TokenId>>,
}

impl<'a> Chooser<'a> {
    pub fn new(lowered: &'a Lowered, soft: &'a [(TokenId, TokenId)]) -> Self {
        let uses = lowered.reachable_uses();
        let [teller, meeter] = [(); 2].map(|()| Explorer::new(lowered, soft, FEW_TOKENS));
        let (hopeless, foreign, found) = Default::default();
        Self { lowered, teller, meeter, uses, hopeless, foreign, found }
    }

    /// `near` looks at two tokens. It has a budget for each search only, so that no decision starves
    /// another.
    pub fn resolve(
        &mut self,
        near: &mut Explorer<'_>,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
    ) -> Resolution {
        let mut takers = takers.to_vec();
        takers.order_by_key(|taker| (taker.yields, taker.as_name, taker.branch));
        let is_greedy = takers.iter().any(|taker| taker.yields);
        let is_cut = is_greedy && self.is_left_to_greedy(productions, sight, &takers);
        takers.retain(|taker| !(is_cut && taker.yields));

        if let [first, ..] = takers[..] {
            takers.retain(|&taker| {
                let pair = [first, taker].map(|it| productions[it.branch]);
                let is_idle = taker.branch != first.branch
                    && near.meets_at_once(productions, sight, [first, taker]);
                if is_idle {
                    self.note(pair, sight.token, false, false);
                }
                !is_idle
            });
        }

        let mut seen = Set::new();
        let mut order =
            Vec::from_iter(takers.iter().map(|it| it.branch).filter(|&it| seen.insert(it)));
        if let [first, .., last] = order[..]
            && self.is_covered(productions[last], sight.token)
        {
            self.note([productions[first], productions[last]], sight.token, false, is_greedy);
            order.pop();
            takers.retain(|taker| taker.branch != last);
        }

        takers.iter_mut().for_each(|taker| taker.yields = false);
        let rivals = order.iter().map(|&branch| productions[branch]).collect();
        let resolution =
            self.tell(near, productions, sight, &takers, rivals).unwrap_or_else(|| {
                for (at, &first) in order.iter().enumerate() {
                    for &later in &order[at + 1..] {
                        self.note(
                            [productions[first], productions[later]],
                            sight.token,
                            true,
                            is_greedy && !is_cut,
                        );
                    }
                }
                Resolution::scout(order.into())
            });
        if is_cut { resolution.chosen_by(Tiebreak::Greedy) } else { resolution }
    }

    /// What a few tokens say, if they can tell.
    fn tell(
        &mut self,
        near: &mut Explorer<'_>,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
        rivals: Vec<ProductionId>,
    ) -> Option<Resolution> {
        let search = |explorer: &mut Explorer<'_>, limit| {
            let told =
                explorer.within(STEPS_TO_TELL, |it| it.resolve(productions, sight, takers, limit));
            told.ok().filter(|it| it.tiebreak.is_none() && it.switches <= MAX_SWITCHES)
        };
        let mut told = search(near, 2);
        if told.is_none() && !self.hopeless.contains(&rivals) {
            told = search(&mut self.teller, FEW_TOKENS);
            self.hopeless.extend(told.is_none().then_some(rivals));
        }
        told
    }

    pub fn into_undecided(self) -> Vec<Undecided> {
        let undecided =
            |((productions, is_scouted, is_greedy), tokens): (([_; 2], _, _), Set<TokenId>)| {
                let (nonterminal, lookahead) =
                    (self.lowered.head(productions[0]), tokens[..1].to_vec());
                let conflict =
                    Conflict { nonterminal, productions, tokens: tokens.to_vec(), lookahead };
                Undecided { conflict, is_scouted, is_greedy }
            };
        self.found.into_iter().map(undecided).collect()
    }

    fn note(
        &mut self,
        productions: [ProductionId; 2],
        token: TokenId,
        is_scouted: bool,
        is_greedy: bool,
    ) {
        self.found.entry((productions, is_scouted, is_greedy)).or_default().insert(token);
    }

    /// Whether each branch that yields is ambiguous with the first, and no few tokens speak for it.
    fn is_left_to_greedy(
        &mut self,
        productions: &[ProductionId],
        sight: Sight,
        takers: &[Taker],
    ) -> bool {
        let (first, meeter) = (takers[0], &mut self.meeter);
        takers.iter().filter(|taker| taker.yields).all(|&loser| {
            let pair = [first, loser].map(|taker| productions[taker.branch]);
            let told = meeter
                .within(STEPS_TO_TELL, |it| it.resolve(productions, sight, &[first, loser], 2));
            !told.is_ok_and(|it| it.outcome.leads_to(loser.branch))
                && meeter.within(STEPS_TO_MEET, |it| it.can_meet(pair, sight)).unwrap_or(false)
        })
    }

    /// Whether `production` is empty before `token`, and its own decision is the next to see that token.
    fn is_covered(&mut self, production: ProductionId, token: TokenId) -> bool {
        let Lowered { cfg, sets, .. } = self.lowered;
        let (head, body) = (self.lowered.head(production), &cfg.productions[production].body);
        if token == TokenId::EOF || !sets.are_nullable(body) || self.lowered.is_guarded(production)
        {
            return false;
        }
        let (lowered, uses) = (self.lowered, &self.uses);
        let foreign =
            self.foreign.entry(head).or_insert_with(|| foreign_follow(lowered, uses, head));
        let mut readings = [token].into_iter().chain(self.teller.name_of(token));
        readings.all(|token| !sets.can_start(body, token) && !foreign.contains(token))
    }
}

/// The tokens that can follow `own` other than by starting it again, or only past a guard.
fn foreign_follow(
    lowered: &Lowered,
    uses: &IdVec<NonterminalId, Vec<Use>>,
    own: NonterminalId,
) -> TokenSet {
    let Lowered { cfg, sets, .. } = lowered;
    let mut found = TokenSet::empty(cfg.token_count);
    // What is left of some productions, each with its head if what follows that counts too.
    let mut pending: Vec<(&[Symbol], Option<NonterminalId>)> = vec![(&[], Some(own))];
    let (mut is_ended, mut is_entered) = (uses.map(|_| false), uses.map(|_| false));
    is_entered[own] = true;
    while let Some((rest, head)) = pending.pop() {
        match (rest, head) {
            ([], Some(head)) if !std::mem::replace(&mut is_ended[head], true) => {
                let after = |&(user, at): &Use| {
                    (&cfg.productions[user].body[at + 1..], Some(lowered.head(user)))
                };
                pending.extend(uses[head].iter().map(after));
            }
            ([], _) => {}
            ([Symbol::Terminal(token), ..], _) => found.insert(*token),
            ([Symbol::Nonterminal(next), later @ ..], _) => {
                if sets.nullable[*next] && !lowered.is_freely_nullable[*next] {
                    let follow = head.map_or(&sets.first[own], |head| &sets.follow[head]);
                    found.extend(&sets.first_before(rest, follow));
                    continue;
                }
                if !std::mem::replace(&mut is_entered[*next], true) {
                    pending.extend(
                        cfg.nonterminals[*next]
                            .iter()
                            .map(|&it| (&cfg.productions[it].body[..], None)),
                    );
                }
                pending.extend(sets.nullable[*next].then_some((later, head)));
            }
        }
    }
    found
}
