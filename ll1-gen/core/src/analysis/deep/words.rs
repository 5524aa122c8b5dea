//! Sets of token strings, as tries that share equal branches.
//!
//! Equal sets have equal ids, and a set of exponentially many strings is usually small. The
//! operations recurse once for each token of a string, which [`MAX_K`] bounds.

use std::collections::HashMap;
use std::fmt;

use crate::grammar::TokenId;
use crate::index::{IdVec, id_type};

/// The longest lookahead.
pub(super) const MAX_K: usize = 100;
/// How many trie edges one command may visit.
const WORK_BUDGET: usize = 10_000_000;
/// How many tokens the lookaheads that a command spells out may hold together.
pub const LISTING_BUDGET: usize = 1_000_000;
/// An operation that has to be computed costs about as much as visiting this many edges.
const OPERATION_COST: usize = 16;

pub type Word = Vec<TokenId>;

id_type!(WordSet);

impl WordSet {
    pub const EMPTY: Self = Self(0);
    /// The set of the empty string alone.
    pub const EPSILON: Self = Self(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverBudget {
    Length,
    Work,
    Listing(usize),
}

impl fmt::Display for OverBudget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length => write!(f, "the lookahead passes its budget: k is from 1 to {MAX_K}"),
            Self::Work => {
                write!(f, "the lookahead sets pass their budget of {WORK_BUDGET} operations")
            }
            Self::Listing(budget) => {
                write!(f, "the lookahead sets pass their budget of {budget} terminals")
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Trie {
    has_epsilon: bool,
    /// Sorted by token. None leads to the empty set.
    edges: Vec<(TokenId, WordSet)>,
}

#[derive(Debug)]
pub(super) struct Words {
    tries: IdVec<WordSet, Trie>,
    ids: HashMap<Trie, WordSet>,
    unions: HashMap<(WordSet, WordSet), WordSet>,
    joins: HashMap<(WordSet, WordSet, usize), WordSet>,
    meetings: HashMap<(WordSet, WordSet), bool>,
    /// How many strings each set has, and how many tokens they hold. Both saturate.
    sizes: IdVec<WordSet, (usize, usize)>,
    pub work: usize,
}

impl Words {
    /// `work` is how much of the budget is gone already.
    pub fn new(work: usize) -> Self {
        let mut words = Self {
            tries: IdVec::default(),
            ids: HashMap::new(),
            unions: HashMap::new(),
            joins: HashMap::new(),
            meetings: HashMap::new(),
            sizes: IdVec::default(),
            work,
        };
        words.intern(false, Vec::new());
        words.intern(true, Vec::new());
        words
    }

    pub fn spend(&mut self, work: usize) -> Result<(), OverBudget> {
        self.work += work;
        if self.work > WORK_BUDGET { Err(OverBudget::Work) } else { Ok(()) }
    }

    /// Strings of one token, given in order.
    pub fn singles(
        &mut self,
        tokens: impl IntoIterator<Item = TokenId>,
        with_epsilon: bool,
    ) -> Result<WordSet, OverBudget> {
        let edges: Vec<_> = tokens.into_iter().map(|token| (token, WordSet::EPSILON)).collect();
        self.spend(edges.len())?;
        Ok(self.intern(with_epsilon, edges))
    }

    pub fn union(&mut self, left: WordSet, right: WordSet) -> Result<WordSet, OverBudget> {
        let (left, right) = (left.min(right), left.max(right));
        self.spend(2)?;
        if left == right || left == WordSet::EMPTY {
            return Ok(right);
        }
        if let Some(&known) = self.unions.get(&(left, right)) {
            return Ok(known);
        }
        let mut others = self.tries[right].edges.clone().into_iter().peekable();
        let mut edges = Vec::new();
        for (token, mut rest) in self.tries[left].edges.clone() {
            edges.extend(std::iter::from_fn(|| others.next_if(|edge| edge.0 < token)));
            if let Some((_, other)) = others.next_if(|edge| edge.0 == token) {
                rest = self.union(rest, other)?;
            }
            edges.push((token, rest));
        }
        edges.extend(others);
        self.spend(OPERATION_COST + edges.len())?;
        let union =
            self.intern(self.tries[left].has_epsilon || self.tries[right].has_epsilon, edges);
        self.unions.insert((left, right), union);
        Ok(union)
    }

    /// Each string of `left` followed by each of `right`, cut to `k` tokens. A string that is long
    /// enough already needs no partner, as in the usual algorithm for k = 1.
    pub fn join(&mut self, left: WordSet, right: WordSet, k: usize) -> Result<WordSet, OverBudget> {
        self.spend(2)?;
        if left == WordSet::EMPTY {
            return Ok(WordSet::EMPTY);
        }
        if k == 0 || (left == WordSet::EPSILON && right == WordSet::EPSILON) {
            return Ok(WordSet::EPSILON);
        }
        if let Some(&known) = self.joins.get(&(left, right, k)) {
            return Ok(known);
        }
        let Trie { has_epsilon, mut edges } = self.tries[left].clone();
        self.spend(OPERATION_COST + edges.len())?;
        for (_, rest) in &mut edges {
            *rest = self.join(*rest, right, k - 1)?;
        }
        edges.retain(|edge| edge.1 != WordSet::EMPTY);
        let only_cuts = right == WordSet::EPSILON;
        let mut joined = self.intern(has_epsilon && only_cuts, edges);
        if has_epsilon && !only_cuts {
            let cut = self.join(right, WordSet::EPSILON, k)?;
            joined = self.union(joined, cut)?;
        }
        self.joins.insert((left, right, k), joined);
        Ok(joined)
    }

    /// Whether the two sets share a string.
    fn meet(&mut self, left: WordSet, right: WordSet) -> Result<bool, OverBudget> {
        if left == right {
            return Ok(left != WordSet::EMPTY);
        }
        if let Some(&known) = self.meetings.get(&(left, right)) {
            return Ok(known);
        }
        self.spend(OPERATION_COST + self.tries[left].edges.len())?;
        let mut shared = self.tries[left].has_epsilon && self.tries[right].has_epsilon;
        for (token, rest) in self.tries[left].edges.clone() {
            let others = &self.tries[right].edges;
            if !shared && let Ok(place) = others.binary_search_by_key(&token, |edge| edge.0) {
                shared = self.meet(rest, others[place].1)?;
            }
        }
        self.meetings.insert((left, right), shared);
        Ok(shared)
    }

    /// Whether any string is in two of the sets.
    pub fn overlap(&mut self, sets: Vec<WordSet>) -> Result<bool, OverBudget> {
        let mut found = false;
        self.fold(sets, |words, left, right| {
            found = found || words.meet(left, right)?;
            if found { Ok(WordSet::EMPTY) } else { words.union(left, right) }
        })?;
        Ok(found)
    }

    /// Combines neighbours round by round; one growing result would be copied for each set.
    pub fn fold(
        &mut self,
        mut sets: Vec<WordSet>,
        mut combine: impl FnMut(&mut Self, WordSet, WordSet) -> Result<WordSet, OverBudget>,
    ) -> Result<WordSet, OverBudget> {
        while sets.len() > 1 {
            let pairs = sets.chunks(2).map(|pair| match *pair {
                [left, right] => combine(self, left, right),
                _ => Ok(pair[0]),
            });
            sets = pairs.collect::<Result<_, _>>()?;
        }
        Ok(sets.pop().unwrap_or(WordSet::EMPTY))
    }

    /// Fails if listing these sets would take more than `budget` tokens.
    pub fn afford(
        &self,
        sets: impl Iterator<Item = WordSet>,
        budget: usize,
    ) -> Result<(), OverBudget> {
        let tokens = sets.map(|set| self.sizes[set].1).fold(0, usize::saturating_add);
        if tokens > budget { Err(OverBudget::Listing(budget)) } else { Ok(()) }
    }

    /// The strings of a set, sorted.
    pub fn list(&self, set: WordSet) -> Vec<Word> {
        let mut found = Vec::new();
        let mut word = Vec::new();
        let mut pending = vec![(0, None, set)];
        while let Some((depth, token, set)) = pending.pop() {
            word.truncate(depth);
            word.extend(token);
            let trie = &self.tries[set];
            found.extend(trie.has_epsilon.then(|| word.clone()));
            pending.extend(trie.edges.iter().rev().map(|edge| (word.len(), Some(edge.0), edge.1)));
        }
        sort_words(&mut found);
        found
    }

    fn intern(&mut self, has_epsilon: bool, edges: Vec<(TokenId, WordSet)>) -> WordSet {
        *self.ids.entry(Trie { has_epsilon, edges }).or_insert_with_key(|trie| {
            let (mut strings, mut tokens) = (usize::from(has_epsilon), 0_usize);
            for (more, longer) in trie.edges.iter().map(|edge| self.sizes[edge.1]) {
                strings = strings.saturating_add(more);
                tokens = tokens.saturating_add(more).saturating_add(longer);
            }
            self.sizes.push((strings, tokens));
            self.tries.push(trie.clone())
        })
    }
}

/// Puts lookaheads in the order of books: terminals as they first appear, then `$`, then ε.
pub fn sort_words(words: &mut [Word]) {
    let key = |token: &TokenId| (*token == TokenId::EOF, *token);
    words.sort_by(|left, right| {
        let by_tokens = || left.iter().map(key).cmp(right.iter().map(key));
        left.is_empty().cmp(&right.is_empty()).then_with(by_tokens)
    });
}
