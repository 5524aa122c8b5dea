//! Finds a shortest input that brings the parser to a decision with a given lookahead.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::analysis::{NonterminalId, ProductionId, Shortest, Symbol, Use};
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};
use crate::plan::Lowered;

/// Steps for sorting all problems by cause, and again for each diagnostic: about a second in a
/// debug build.
const MAX_WORK: usize = 2_000_000;
/// Of a longer example, only the end is spelled out.
const MAX_TOKENS: u64 = 1000;
pub(super) const END_TOKENS: usize = 24;

/// How an input gets to a decision.
#[derive(Clone)]
pub(super) struct Way {
    /// From the decision outwards, up to the production in which the lookahead ends.
    pub steps: Vec<Use>,
    top: NonterminalId,
    pub lookahead: Vec<TokenId>,
    /// The number of tokens before the lookahead.
    pub length: u64,
}

pub(super) struct Examples<'a> {
    lowered: &'a Lowered,
    soft: &'a IdVec<TokenId, Option<TokenId>>,
    pub shortest: Shortest<'a>,
    uses: IdVec<NonterminalId, Vec<Use>>,
    mentions: IdVec<TokenId, Vec<ProductionId>>,
    work: Cell<usize>,
}

/// A set of places in a lookahead, a bit for each. The last place means that all of it is read.
type Places = u32;

/// A nonterminal that has just ended, and the place in the lookahead at which it did.
type State = (NonterminalId, usize);

/// How far each nonterminal can get in one lookahead.
struct Progress<'a> {
    lookahead: &'a [TokenId],
    /// For each nonterminal and each place to start at, the later places where it can end.
    ends: Vec<Places>,
}

impl<'a> Examples<'a> {
    pub fn new(lowered: &'a Lowered, soft: &'a IdVec<TokenId, Option<TokenId>>) -> Self {
        let uses = lowered.cfg.uses();
        let shortest = Shortest::new(&lowered.cfg);
        let mut mentions = soft.map(|_| Vec::new());
        for (id, production) in lowered.cfg.productions.entries() {
            for &symbol in &production.body {
                if let Symbol::Terminal(token) = symbol {
                    mentions[token].push(id);
                }
            }
        }
        Self { lowered, soft, shortest, uses, mentions, work: Cell::new(0) }
    }

    /// The shortest way to `decision` that a valid input can continue with one of `lookaheads`.
    pub fn best(
        &self,
        decision: NonterminalId,
        lookaheads: impl Iterator<Item = Vec<TokenId>>,
    ) -> Option<Way> {
        let least = self.shortest.lead(decision)?;
        let mut best: Option<Way> = None;
        for lookahead in lookaheads {
            let Some(progress) = self.progress(&lookahead) else { break };
            let places = self.advance(&progress, &[Symbol::Nonterminal(decision)], 0);
            let way = self.outwards(&progress, decision, places);
            best = best.into_iter().chain(way).min_by_key(|way| way.length);
            if best.as_ref().is_some_and(|way| way.length == least) {
                break;
            }
        }
        best
    }

    /// The shortest way to `decision` on which `token` comes right after it.
    pub fn following(&self, decision: NonterminalId, token: TokenId) -> Option<Way> {
        self.outwards(&self.progress(&[token])?, decision, 1)
    }

    /// The input with its lookahead, and whether that is all of it or only its end.
    pub fn tokens(&self, way: &Way) -> (Vec<TokenId>, bool) {
        let wanted = if way.length <= MAX_TOKENS { way.length as usize } else { END_TOKENS };
        let backwards = self.shortest.backwards(&way.steps, way.top);
        let mut tokens: Vec<TokenId> =
            backwards.take_while(|_| self.spend(1).is_some()).flatten().take(wanted).collect();
        let is_whole = tokens.len() as u64 == way.length;
        tokens.reverse();
        tokens.extend(&way.lookahead);
        (tokens, is_whole)
    }

    pub fn inwards(&self, from: Use, token: TokenId) -> Option<Vec<Use>> {
        self.lowered.sets.inwards(&self.lowered.cfg, from, token)
    }

    /// Starts the budget afresh.
    pub fn renew(&self) {
        self.work.set(0);
    }

    fn spend(&self, work: usize) -> Option<()> {
        self.work.set(self.work.get() + work);
        (self.work.get() <= MAX_WORK).then_some(())
    }

    /// A fixed point that visits only the productions in which the lookahead's tokens can show.
    fn progress<'l>(&self, lookahead: &'l [TokenId]) -> Option<Progress<'l>> {
        let cfg = &self.lowered.cfg;
        self.spend(cfg.nonterminals.len() / 256)?;
        let mut progress =
            Progress { lookahead, ends: vec![0; cfg.nonterminals.len() * lookahead.len()] };
        let readings =
            lookahead.iter().flat_map(|&token| [Some(token), self.soft[token]]).flatten();
        let mut pending: Vec<ProductionId> =
            readings.flat_map(|token| &self.mentions[token]).copied().collect();
        while let Some(id) = pending.pop() {
            self.spend(1)?;
            let production = &cfg.productions[id];
            for start in (0..lookahead.len()).filter(|_| self.shortest.is_useful(id)) {
                let found = self.advance(&progress, &production.body, start) & !(1 << start);
                let known = &mut progress.ends[production.head.index() * lookahead.len() + start];
                if found & !*known != 0 {
                    *known |= found;
                    pending.extend(self.uses[production.head].iter().map(|it| it.0));
                }
            }
        }
        Some(progress)
    }

    /// Where in the lookahead `symbols` can end, if they start at `start`.
    fn advance(&self, progress: &Progress, symbols: &[Symbol], start: usize) -> Places {
        let count = progress.lookahead.len();
        let (mut places, done): (Places, Places) = (1 << start, 1 << count);
        for &symbol in symbols {
            if places & !done == 0 || self.spend(count).is_none() {
                return places & done;
            }
            let after = |place: usize| match symbol {
                Symbol::Terminal(token) => {
                    let next = progress.lookahead[place];
                    Places::from(token == next || self.soft[next] == Some(token)) << (place + 1)
                }
                Symbol::Nonterminal(id) => {
                    progress.ends[id.index() * count + place]
                        | Places::from(self.lowered.sets.nullable[id]) << place
                }
            };
            places = (0..count)
                .filter(|place| places >> place & 1 == 1)
                .map(after)
                .fold(places & done, |all, more| all | more);
        }
        places
    }

    /// A* over states. The shortest lead to a nonterminal is the estimate, and is exact once all of
    /// the lookahead is read.
    fn outwards(
        &self,
        progress: &Progress,
        decision: NonterminalId,
        places: Places,
    ) -> Option<Way> {
        let Progress { lookahead, .. } = *progress;
        let cfg = &self.lowered.cfg;
        let each =
            |places: Places| (0..=lookahead.len()).filter(move |place| places >> place & 1 == 1);
        let lead = self.shortest.lead(decision)?;
        // On a tie the state that has read most goes first, and then the one with fewest steps.
        let mut pending: BinaryHeap<_> = each(places)
            .map(|place| Reverse((lead, Reverse(place), 0usize, 0u64, decision, None)))
            .collect();
        let mut came_from: HashMap<State, Option<(Use, State)>> = HashMap::new();
        while let Some(Reverse((length, Reverse(place), depth, inside, top, from))) = pending.pop()
        {
            if came_from.contains_key(&(top, place)) {
                continue;
            }
            came_from.insert((top, place), from);
            if lookahead
                .get(place)
                .is_none_or(|&next| next == TokenId::EOF && cfg.starts.contains(&top))
            {
                let steps =
                    std::iter::successors(from, |step| came_from[&step.1]).map(|step| step.0);
                let steps = Vec::from_iter(steps).into_iter().rev().collect();
                return Some(Way { steps, top, lookahead: lookahead.to_vec(), length });
            }
            for &step in &self.uses[top] {
                self.spend(8)?;
                let user = &cfg.productions[step.0];
                let Some((offset, lead)) =
                    self.shortest.offset(step).zip(self.shortest.lead(user.head))
                else {
                    continue;
                };
                let inside = inside.saturating_add(offset);
                let (length, from) = (inside.saturating_add(lead), Some((step, (top, place))));
                let places = each(self.advance(progress, &user.body[step.1 + 1..], place));
                pending.extend(places.map(|next| {
                    Reverse((length, Reverse(next), depth + 1, inside, user.head, from))
                }));
            }
        }
        None
    }
}
