//! Random walks through an automaton to the text of one token, over the plainest characters.

use std::collections::{BTreeMap, HashMap, VecDeque};

use super::random::Random;
use crate::grammar::TokenId;
use crate::index::IdVec;
use crate::lexer::{Dfa, State, StateId};

/// The characters that walks prefer, beside printable ASCII. Letters come up more often for it.
const FAVOURITES: &str = "abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyzéλ中";
const TYPICAL_LENGTH: usize = 7;

/// How much a character disturbs a line of output.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Plain,
    Unusual,
    Control,
    LineBreak,
}

/// All that any common tool takes for the end of a line.
pub(super) fn is_line_break(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\x1C'..='\x1E' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The plainest characters that lead from one state to another.
struct Move {
    target: StateId,
    tier: Tier,
    characters: Vec<char>,
}

pub(super) struct Walker {
    moves: IdVec<StateId, Vec<Move>>,
    sources: IdVec<StateId, Vec<(StateId, Tier)>>,
    ends: BTreeMap<TokenId, Vec<StateId>>,
    routes: BTreeMap<TokenId, Option<Route>>,
}

/// How far each state is from the end of one token, over moves up to a tier.
struct Route {
    tier: Tier,
    distances: HashMap<StateId, usize>,
}

impl Walker {
    pub fn new(dfa: &Dfa) -> Self {
        // What follows a token is not known yet, so a test may go either way.
        let untested = |id| dfa.past_tests(id).into_iter().map(|it| &dfa.states[it]);
        let moves: IdVec<_, Vec<_>> =
            dfa.states.ids().map(|id| untested(id).flat_map(moves).collect()).collect();
        let mut sources = dfa.states.map(|_| Vec::new());
        let mut ends: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for id in dfa.states.ids() {
            moves[id].iter().for_each(|it| sources[it.target].push((id, it.tier)));
            untested(id)
                .filter_map(|it| it.accept)
                .for_each(|token| ends.entry(token).or_default().push(id));
        }
        Self { moves, sources, ends, routes: BTreeMap::new() }
    }

    /// A text that the automaton gives to `token`.
    pub fn text(&mut self, token: TokenId, random: &mut Random) -> Option<String> {
        if !self.routes.contains_key(&token) {
            let tiers = [Tier::Plain, Tier::Unusual, Tier::Control, Tier::LineBreak];
            self.routes.insert(token, tiers.into_iter().find_map(|tier| self.route(token, tier)));
        }
        let Route { tier, distances } = self.routes[&token].as_ref()?;
        let mut wandering = random.up_to(TYPICAL_LENGTH);
        let mut state = StateId::START;
        let mut text = String::new();
        loop {
            let weight = |it: &Move| {
                let helps = |&distance: &usize| wandering > 0 || distance < distances[&state];
                let is_open = it.tier <= *tier && distances.get(&it.target).is_some_and(helps);
                usize::from(is_open) * it.characters.len().isqrt()
            };
            let Some(chosen) = random.weighted(&self.moves[state], weight) else { break };
            text.extend(random.pick(&chosen.characters));
            state = chosen.target;
            wandering = wandering.saturating_sub(1);
        }
        Some(text)
    }

    fn route(&self, token: TokenId, tier: Tier) -> Option<Route> {
        let mut queue: VecDeque<_> = self.ends.get(&token)?.iter().map(|&end| (end, 0)).collect();
        let mut distances: HashMap<_, _> = queue.iter().copied().collect();
        while let Some((state, distance)) = queue.pop_front() {
            for &(source, _) in self.sources[state].iter().filter(|it| it.1 <= tier) {
                distances.entry(source).or_insert_with(|| {
                    queue.push_back((source, distance + 1));
                    distance + 1
                });
            }
        }
        distances.contains_key(&StateId::START).then_some(Route { tier, distances })
    }
}

fn moves(state: &State) -> Vec<Move> {
    let plain = (' '..='~').chain(FAVOURITES.chars());
    let plain = plain.filter_map(|it| Some((it, state.next(it)?, Tier::Plain)));
    let others = state.edges.iter().flat_map(|edge| {
        let some = (edge.first..=edge.last).take(8).chain([edge.last]);
        some.map(|character| {
            let tier = match character {
                _ if is_line_break(character) => Tier::LineBreak,
                _ if character.is_control() && character != '\t' => Tier::Control,
                _ => Tier::Unusual,
            };
            (character, edge.target, tier)
        })
    });
    let mut by_target = BTreeMap::new();
    for (character, target, tier) in plain.chain(others) {
        let new = || Move { target, tier, characters: Vec::new() };
        let known = by_target.entry(target).or_insert_with(new);
        if tier < known.tier {
            *known = new();
        }
        known.characters.extend((tier == known.tier).then_some(character));
    }
    // Where a line must break, `\n` does it if it can.
    for it in by_target.values_mut().filter(|it| it.characters.contains(&'\n')) {
        it.characters = vec!['\n'];
    }
    by_target.into_values().collect()
}
