//! Which of the steered tokens the rules allow at a place.

use core::cell::Cell;

use super::info::TokenInfo;
use super::kind::Kind;
use super::scan::Match;

/// A bit for each kind of token. Where guards ask about skipped tokens, such a block of bits comes
/// once for each gap.
#[derive(Clone, Copy, Debug)]
pub struct Allowed<'a> {
    bits: &'a [u64],
    rest: Rest<'a>,
}

/// The answer for a token whose bit is not set.
#[derive(Clone, Copy, Debug)]
enum Rest<'a> {
    No,
    Yes,
    /// No, and the cell notes that the question came.
    Noted(&'a Cell<bool>),
    Inherited(&'a Inherited<'a>),
}

/// The tokens that are in both sets. Most tokens are lexed without a question, so that is worked
/// out only when one comes.
#[derive(Debug)]
pub(crate) struct Inherited<'a> {
    /// Those that are allowed if they can follow the rule: no words, or as many as the own bits have.
    pub(crate) mask: &'a [u64],
    pub(crate) follows: &'a [u64],
}

impl<'a> Allowed<'a> {
    pub const NONE: Self = Self::new(&[]);
    pub(crate) const ALL: Self = Self { bits: &[], rest: Rest::Yes };

    #[inline(always)]
    pub(crate) const fn new(bits: &'a [u64]) -> Self {
        Self { bits, rest: Rest::No }
    }

    #[inline(always)]
    pub(crate) fn inheriting(bits: &'a [u64], inherited: &'a Inherited<'a>) -> Self {
        Self { bits, rest: Rest::Inherited(inherited) }
    }

    /// Allows nothing, and sets `was_asked` if that made a difference.
    pub(crate) fn probe(was_asked: &'a Cell<bool>) -> Self {
        Self { bits: &[], rest: Rest::Noted(was_asked) }
    }

    /// What is allowed after a gap, in a grammar with so many kinds of token.
    #[inline(always)]
    pub(crate) fn after(self, gap: u8, kinds: usize) -> Self {
        let first = usize::from(gap) * kinds.div_ceil(64);
        Self { bits: self.bits.get(first..).unwrap_or_default(), ..self }
    }

    #[inline(always)]
    pub fn has(self, token: impl Kind) -> bool {
        let index = usize::from(token.index());
        let is_in =
            |bits: &[u64]| bits.get(index / 64).is_some_and(|word| (word >> (index % 64)) & 1 == 1);
        match self.rest {
            _ if is_in(self.bits) => true,
            Rest::No => false,
            Rest::Yes => true,
            Rest::Noted(was_asked) => {
                was_asked.set(true);
                false
            }
            Rest::Inherited(&Inherited { mask, follows }) => {
                // So many words are those of smaller gaps.
                let passed = mask.len().saturating_sub(self.bits.len());
                [mask, follows].iter().all(|bits| bits.get(passed..).is_some_and(is_in))
            }
        }
    }

    /// What a table of keywords made of `name`, unless that keyword is not allowed.
    #[inline(always)]
    pub fn keyword<T: Kind>(
        self,
        keyword: Match<T>,
        name: Match<T>,
        tokens: &[TokenInfo<'_>],
    ) -> Match<T> {
        let is_steered = || tokens[usize::from(keyword.token.index())].is_steered;
        let is_barred = keyword.token != name.token && is_steered() && !self.has(keyword.token);
        if is_barred { name } else { keyword }
    }
}

/// Takes a token out of the bits of an [`Allowed`], for every gap.
pub(crate) fn forbid(bits: &mut [u64], token: u16, kinds: usize) {
    let index = usize::from(token);
    for word in bits.iter_mut().skip(index / 64).step_by(kinds.div_ceil(64)) {
        *word &= !(1 << (index % 64));
    }
}
