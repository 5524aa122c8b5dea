//! Finds the states in which a parse can be at each place of the rules.
//!
//! A [`Filter`] is an automaton that runs beside a derivation and refuses some of its steps. For
//! `call = target "("?` with a `target` that takes every `"("`, the state after `target` is always
//! "the next token is no `(`", so the option is cut off. Each nonterminal is summarised once for each
//! state that it is entered in, so the result is exact however deep the rules nest.

use crate::analysis::{Cfg, NonterminalId, ProductionId, Symbol, Use};
use crate::grammar::TokenId;
use crate::index::IdVec;

/// Steps for one run: about a second in a debug build.
const MAX_WORK: usize = 10_000_000;

/// A state of a filter.
pub(super) type State = usize;
pub(super) const INITIAL: State = 0;

pub(super) trait Filter {
    /// The state in which a production begins.
    fn choose(&mut self, state: State, _production: ProductionId) -> State {
        state
    }

    /// The states after a terminal of the rules; none if it cannot be read.
    fn read(&mut self, state: State, terminal: TokenId) -> Vec<State>;
}

/// A way to a place: the state in which its nonterminal was entered, and the state there.
#[derive(Clone, Copy, PartialEq)]
struct Way {
    entry: State,
    state: State,
}

/// A nonterminal that was entered in one state.
struct Summary {
    entry: State,
    exits: Vec<State>,
    /// The places after its calls, each with the entry state of the caller.
    returns: Vec<(Use, State)>,
}

pub(super) struct Reach {
    ways: IdVec<ProductionId, Vec<Vec<Way>>>,
    pub work: usize,
}

impl Reach {
    /// `None` if it takes too much work.
    pub fn new(cfg: &Cfg, filter: &mut dyn Filter) -> Option<Self> {
        let mut ways = cfg.productions.map(|it| vec![Vec::new(); it.body.len() + 1]);
        let mut summaries: IdVec<NonterminalId, Vec<Summary>> =
            cfg.nonterminals.map(|_| Vec::new());
        let mut pending: Vec<(Use, Way)> = Vec::new();
        for &start in &cfg.starts {
            enter(cfg, start, INITIAL, &mut summaries[start], filter, &mut pending);
        }
        let mut work = 0;
        while let Some(((production, place), way)) = pending.pop() {
            let known = &mut ways[production][place];
            work += 8 + known.len();
            (work <= MAX_WORK).then_some(())?;
            if known.contains(&way) {
                continue;
            }
            known.push(way);
            let (next, Way { entry, state }) = ((production, place + 1), way);
            match cfg.productions[production].body.get(place) {
                Some(&Symbol::Terminal(token)) => {
                    for state in filter.read(state, token) {
                        pending.push((next, Way { entry, state }));
                    }
                }
                Some(&Symbol::Nonterminal(id)) => {
                    let summary = enter(cfg, id, state, &mut summaries[id], filter, &mut pending);
                    summary.returns.push((next, entry));
                    for &state in &summary.exits {
                        pending.push((next, Way { entry, state }));
                    }
                }
                None => {
                    let id = cfg.productions[production].head;
                    let summary = enter(cfg, id, entry, &mut summaries[id], filter, &mut pending);
                    if !summary.exits.contains(&state) {
                        summary.exits.push(state);
                        for &(next, entry) in &summary.returns {
                            pending.push((next, Way { entry, state }));
                        }
                    }
                }
            }
        }
        Some(Self { ways, work })
    }

    /// Each place before a symbol that a parse gets to, with its states.
    pub fn places(&self) -> Vec<(Use, Vec<State>)> {
        let mut found = Vec::new();
        for (production, places) in self.ways.entries() {
            for (place, ways) in places[..places.len() - 1].iter().enumerate() {
                if !ways.is_empty() {
                    found.push(((production, place), ways.iter().map(|way| way.state).collect()));
                }
            }
        }
        found
    }
}

/// The summary of a nonterminal for `entry`. If it is new, the productions are begun.
fn enter<'s>(
    cfg: &Cfg,
    id: NonterminalId,
    entry: State,
    summaries: &'s mut Vec<Summary>,
    filter: &mut dyn Filter,
    pending: &mut Vec<(Use, Way)>,
) -> &'s mut Summary {
    let index = summaries.iter().position(|it| it.entry == entry).unwrap_or_else(|| {
        for &production in &cfg.nonterminals[id] {
            pending.push(((production, 0), Way { entry, state: filter.choose(entry, production) }));
        }
        summaries.push(Summary { entry, exits: Vec::new(), returns: Vec::new() });
        summaries.len() - 1
    });
    &mut summaries[index]
}

/// Numbers the values that stand for a filter's states.
pub(super) fn number<T: PartialEq>(states: &mut Vec<T>, value: T) -> State {
    states.iter().position(|known| *known == value).unwrap_or_else(|| {
        states.push(value);
        states.len() - 1
    })
}
