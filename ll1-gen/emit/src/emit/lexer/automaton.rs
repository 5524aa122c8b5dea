//! Prepares an automaton for printing: loops on one state become runs, and chains become words.

use super::bytes::CharSet;
use crate::analysis::cycles;
use crate::grammar::TokenId;
use crate::index::{Id, IdVec};
use crate::lexer::{Dfa, StateId, TrailingId};
use crate::ordered::Map;

/// Decides which failures could be repeated often enough to need the memo.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    /// Text that a scan has passed without finding any token is not scanned again.
    Token,
    /// An opener, a rival, or what competes with one: whatever it fails on may be scanned again.
    Contested,
    /// Runs only over an opener that has matched.
    Piece,
}

pub(super) struct Automaton {
    /// A state inside a word is left unreachable.
    pub nodes: IdVec<StateId, Node>,
}

#[derive(Default)]
pub(super) struct Node {
    /// It lies on a loop that a scan can go round for long and then fall back from.
    pub asks_memo: bool,
    /// The bytes on which it stays.
    pub run: Option<CharSet>,
    pub accept: Option<TokenId>,
    pub exits: Vec<(Test, StateId)>,
}

pub(super) enum Test {
    /// The set's ASCII part.
    Ascii(CharSet),
    /// The set's wide part.
    Wide(CharSet),
    /// Then the only exit.
    Word(Vec<u8>),
    /// Whether what follows matches. It reads nothing, and stands only beside its opposite.
    Trailing(TrailingId, bool),
}

impl Automaton {
    pub fn new(dfa: &Dfa, role: Use) -> Self {
        let asks_memo = memo_states(dfa, role);
        let moves = dfa.states.map(|state| {
            let mut moves: Map<StateId, CharSet> = Map::new();
            state
                .edges
                .iter()
                .for_each(|edge| moves.entry(edge.target).or_default().add_edge(edge));
            moves
        });
        let mut entrances = dfa.states.map(|_| 0);
        moves.iter().flat_map(Map::keys).for_each(|&target| entrances[target] += 1);
        let tested = dfa.states.iter().filter_map(|state| state.test).flat_map(|test| test.targets);
        tested.flatten().for_each(|target| entrances[target] += 1);
        let single_step = |id: StateId| {
            let &(target, ref set) = moves[id].first().filter(|_| moves[id].len() == 1)?;
            Some((set.only_byte()?, target)).filter(|_| target != id)
        };

        let mut nodes = dfa.states.map(|_| Node::default());
        let mut is_in_word = dfa.states.map(|_| false);
        for (id, state) in dfa.states.entries() {
            let node = &mut nodes[id];
            (node.accept, node.asks_memo) = (state.accept, asks_memo[id]);
            if is_in_word[id] {
                continue;
            }
            if let Some((byte, mut target)) = single_step(id) {
                let mut word = vec![byte];
                let is_plain =
                    |id| entrances[id] == 1 && dfa.states[id].accept.is_none() && !asks_memo[id];
                while let Some((byte, next)) = single_step(target).filter(|_| is_plain(target)) {
                    is_in_word[target] = true;
                    word.push(byte);
                    target = next;
                }
                node.exits.push((Test::Word(word), target));
                continue;
            }
            if let Some(test) = state.test {
                for (matches, target) in [true, false].map(|it| (it, test.targets[usize::from(it)]))
                {
                    node.exits
                        .extend(target.map(|it| (Test::Trailing(test.trailing, matches), it)));
                }
            }
            for (&target, set) in moves[id].iter() {
                let mut set = set.clone();
                if target == id && (set.has_ascii() || set.has_all_wide()) {
                    node.run = Some(set.clone());
                    // Where the memo is asked, the run is sometimes left out.
                    set = if node.asks_memo { set } else { set.beyond_bytes() };
                }
                node.exits.extend(set.has_ascii().then(|| (Test::Ascii(set.clone()), target)));
                node.exits.extend(set.has_wide().then_some((Test::Wide(set), target)));
            }
        }
        Self { nodes }
    }

    pub fn needs_memo(&self) -> bool {
        self.nodes.iter().any(|node| node.asks_memo)
    }

    /// Whether its function takes the memo.
    pub fn takes_memo(&self) -> bool {
        let mut exits = self.nodes.iter().flat_map(|node| &node.exits);
        self.needs_memo() || exits.any(|exit| matches!(exit.0, Test::Trailing(..)))
    }
}

impl Node {
    /// Nothing is left to do but accept.
    pub fn is_end(&self) -> bool {
        self.run.is_none() && self.exits.is_empty()
    }
}

/// At least one state of each loop that accepts nothing, where a scan that fails has a shorter
/// token to fall back to.
fn memo_states(dfa: &Dfa, role: Use) -> IdVec<StateId, bool> {
    let mut can_fall_back = dfa.states.map(|_| false);
    let mut pending: Vec<StateId> = match role {
        Use::Token => {
            dfa.states.entries().filter(|it| it.1.accept.is_some()).map(|it| it.0).collect()
        }
        Use::Contested => vec![StateId::START],
        Use::Piece => Vec::new(),
    };
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut can_fall_back[id], true) {
            pending.extend(dfa.states[id].targets());
        }
    }
    let is_exposed = |id: &StateId| can_fall_back[*id] && dfa.states[*id].accept.is_none();
    let targets = |id: StateId| {
        dfa.states[id].targets().filter(|target| is_exposed(&id) && is_exposed(target)).collect()
    };
    let edges: IdVec<StateId, Vec<StateId>> = dfa.states.ids().map(targets).collect();
    let mut asks = dfa.states.map(|_| false);
    for members in cycles(&edges) {
        // Every loop has an edge that does not lead to a higher number.
        for (&from, &to) in
            members.iter().flat_map(|from| edges[*from].iter().map(move |to| (from, to)))
        {
            asks[to] |= to.index() <= from.index() && members.binary_search(&to).is_ok();
        }
    }
    asks
}
