//! What the lexer stage gives.

use crate::grammar::{Literal, ModeId, TokenId};
use crate::index::{IdVec, id_type};

id_type!(StateId);

impl StateId {
    pub const START: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Lexer {
    pub modes: IdVec<ModeId, Mode>,
    /// For a `%soft` keyword, the token it is where the rules do not allow the keyword.
    pub soft: IdVec<TokenId, Option<TokenId>>,
}

#[derive(Clone, Debug)]
pub struct Mode {
    /// Every plain token of the mode but its keywords.
    pub dfa: Dfa,
    pub keywords: Vec<Keyword>,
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

/// An `until` or `nested` token.
#[derive(Clone, Debug)]
pub struct Delimited {
    pub token: TokenId,
    pub opener: Dfa,
    /// Empty unless the closer repeats a group. Then: the opener cut at the edges of those
    /// groups. A piece may match the empty string.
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
}

/// Minimal, but for the start state, which no edge leads back to. Every other state leads to an
/// accepting one. States are numbered breadth first.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub states: IdVec<StateId, State>,
}

#[derive(Clone, Debug)]
pub struct State {
    /// The winner among the tokens that end here.
    pub accept: Option<TokenId>,
    /// Sorted and disjoint. Neighbours with one target are joined, across the surrogates too.
    pub edges: Vec<Edge>,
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
}

impl State {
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
