//! The result of a search for lookahead.

use std::rc::Rc;

use super::{Outcome, Tiebreak};

/// What a decision does on one token.
#[derive(Clone)]
pub(super) struct Resolution {
    pub outcome: Outcome,
    /// How many tokens it looks at, this one included.
    pub depth: usize,
    /// The line that chooses on some input that more than one branch can read.
    pub tiebreak: Option<Tiebreak>,
    /// How many nested matches it takes.
    pub switches: usize,
}

impl Resolution {
    pub fn scout(branches: Rc<[usize]>) -> Self {
        Self { outcome: Outcome::Scout(branches), ..Self::branch(0, None) }
    }

    pub fn branch(branch: usize, tiebreak: Option<Tiebreak>) -> Self {
        Self { outcome: Outcome::Branch(branch), depth: 1, tiebreak, switches: 0 }
    }

    pub fn chosen_by(self, tiebreak: Tiebreak) -> Self {
        Self { tiebreak: Some(tiebreak), ..self }
    }

    /// One out of those for each gap, in order. `None` stands for a gap that no branch takes.
    pub fn by_gap(each: &[Option<Self>]) -> Option<Self> {
        let outcomes = Vec::from_iter(each.iter().map(|it| Some(it.as_ref()?.outcome.clone())));
        let all = || each.iter().flatten();
        Some(Self {
            outcome: Outcome::by_gap(&outcomes)?,
            depth: all().map(|it| it.depth).max()?,
            tiebreak: all().map(|it| it.tiebreak).max()?,
            switches: all().map(|it| it.switches).sum(),
        })
    }
}
