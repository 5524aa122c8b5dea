//! What the lexer stage gives.

use crate::grammar::{Literal, ModeId, TokenId};
use crate::index::{IdVec, id_type};
use crate::ordered::Set;

id_type!(StateId);
id_type!(TrailingId);

impl StateId {
    pub const START: Self = Self(0);
}

impl TrailingId {
    pub const FIRST: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Lexer {
    pub modes: IdVec<ModeId, Mode>,
    /// For a `%soft` keyword, the token it is where the rules do not allow the keyword.
    pub soft: IdVec<TokenId, Option<TokenId>>,
    /// The tokens for which the lexer has to know whether the rules allow them: skipped ones that
    /// a rule names, and contextual ones that can hide another. Trying the rest does no harm.
    pub steered: IdVec<TokenId, bool>,
    /// For a steered token, those that it beats on some text. Filled only under `%lookahead`,
    /// which may then choose one of them.
    pub ties: IdVec<TokenId, Set<TokenId>>,
    /// The tokens that lose every text to steered ones, wherever those are allowed too.
    pub outranked: Set<TokenId>,
    pub trailings: IdVec<TrailingId, Trailing>,
}

#[derive(Clone, Debug)]
pub struct Mode {
    /// Every plain token of the mode but its keywords and its rivals. It has no tests.
    pub dfa: Dfa,
    pub keywords: Vec<Keyword>,
    pub rivals: Vec<Rival>,
    /// In the order declared.
    pub delimited: Vec<Delimited>,
}

/// A literal that is left out of the automaton because `host` wins its whole text anyway.
/// A `host` token with this text is the keyword. The first entry that matches counts.
#[derive(Clone, Debug)]
pub struct Keyword {
    pub token: TokenId,
    pub host: TokenId,
    /// ASCII if it ignores case.
    pub literal: Literal,
}

/// A token with an automaton of its own, because it is steered or looks at what follows it.
#[derive(Clone, Debug)]
pub struct Rival {
    pub token: TokenId,
    pub dfa: Dfa,
    /// Whether it is tried even where the rules do not allow it.
    pub is_always_tried: bool,
}

/// Tells whether a text starts with a match of some pattern, in the runtime's form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Trailing {
    pub states: Vec<Vec<TrailingEdge>>,
}

/// The first and the last character of a range, and the state that it leads to.
pub type TrailingEdge = (u32, u32, u32);

/// An `until` or `nested` token.
#[derive(Clone, Debug)]
pub struct Delimited {
    pub token: TokenId,
    pub opener: Dfa,
    /// Empty unless the closer repeats a group. Then: the opener cut at the edges of those
    /// groups. A piece may match the empty string. A closer that is a pattern is the one piece.
    pub pieces: Vec<Dfa>,
    pub closer: Vec<CloserPart>,
    /// Inner openers are counted. The closer then repeats no group.
    pub nested: bool,
}

#[derive(Clone, Debug)]
pub enum CloserPart {
    Text(String),
    /// What this one of `Delimited::pieces` matched.
    Piece(usize),
    Pattern,
}

/// Minimal, but for the start state, which no edge leads back to. Every other state leads to an
/// accepting one. States are numbered breadth first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    pub states: IdVec<StateId, State>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    /// The winner among the tokens that end here.
    pub accept: Option<TokenId>,
    /// Sorted and disjoint. Neighbours with one target are joined, across the surrogates too.
    pub edges: Vec<Edge>,
    /// A state that has one has nothing else.
    pub test: Option<Test>,
}

/// Goes on, without reading, by what follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test {
    pub trailing: TrailingId,
    /// The next state if it does not match, and if it does.
    pub targets: [Option<StateId>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub first: char,
    pub last: char,
    pub target: StateId,
}

impl Dfa {
    /// The state after reading all of `text`.
    pub fn run(&self, from: StateId, text: &str) -> Option<StateId> {
        text.chars().try_fold(from, |state, character| self.states[state].next(character))
    }

    pub fn has_tests(&self) -> bool {
        self.states.iter().any(|state| state.test.is_some())
    }

    /// The states without a test that `from` may stand for.
    pub fn past_tests(&self, from: StateId) -> Vec<StateId> {
        let (mut pending, mut seen) = (vec![from], Set::new());
        while let Some(id) = pending.pop() {
            let targets = self.states[id].test.iter().flat_map(|test| test.targets).flatten();
            pending.extend(seen.insert(id).then_some(targets).into_iter().flatten());
        }
        seen.into_iter().filter(|&id| self.states[id].test.is_none()).collect()
    }

    /// The edges that can take a token's first character. They may overlap.
    pub fn first_edges(&self) -> impl Iterator<Item = &Edge> {
        self.past_tests(StateId::START).into_iter().flat_map(|id| &self.states[id].edges)
    }
}

impl Lexer {
    pub fn is_steered(&self) -> bool {
        self.steered.contains(&true)
    }
}

impl Mode {
    /// The automaton of a token that has its own, or of its opener.
    pub fn own_dfa(&self, token: TokenId) -> Option<&Dfa> {
        let rival = self.rivals.iter().find(|it| it.token == token).map(|it| &it.dfa);
        rival.or_else(|| self.delimited.iter().find(|it| it.token == token).map(|it| &it.opener))
    }
}

impl Delimited {
    /// Whether its pieces make up its opener.
    pub fn is_cut(&self) -> bool {
        self.closer.iter().any(|part| matches!(part, CloserPart::Piece(_)))
    }
}

impl State {
    pub fn targets(&self) -> impl Iterator<Item = StateId> {
        let tested = self.test.iter().flat_map(|test| test.targets).flatten();
        self.edges.iter().map(|edge| edge.target).chain(tested)
    }

    pub fn next(&self, character: char) -> Option<StateId> {
        let edge = self.edges.get(self.edges.partition_point(|edge| edge.last < character))?;
        (edge.first <= character).then_some(edge.target)
    }
}

impl Keyword {
    pub fn is_spelled(&self, word: &str) -> bool {
        word == self.literal.text
            || self.literal.ignore_case && word.eq_ignore_ascii_case(&self.literal.text)
    }
}
