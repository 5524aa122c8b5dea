//! What a parser keeps so that its rules can steer the lexer.

use super::alloc::boxed::Box;
use super::alloc::collections::VecDeque;
use super::alloc::vec::Vec;
use super::forecasting::Mileage;
use super::language::{Language, steers};
use super::lex::allowed::Allowed;
use super::lex::source::Cursor;
use super::lex::token::Sight;
use super::preview::Previews;
use super::scouting::Report;
use super::tables::allow::Allow;
use super::tables::code::Entry;
use super::tables::machine::{Callers, Frame};

const NOTHING: &Allow<'static> = &Allow::new(&[], &[]);

/// A token after the next one that a decision has looked at. It is taken as it was seen.
#[derive(Debug)]
pub(super) struct Seen {
    pub(super) sight: Sight,
    /// What was allowed there.
    pub(super) bits: Vec<u64>,
    /// After the token and its effect.
    pub(super) after: Cursor,
}

#[derive(Debug)]
pub(super) struct Steer {
    /// What may come after the token that is about to be taken.
    pub(super) allow: &'static Allow<'static>,
    /// The address of that place in the tables, if allowed tokens may tie there.
    pub(super) address: Option<u32>,
    /// Only a grammar that looks ahead by its tables keeps their frames. What follows a call is kept
    /// only where the callee needs to be told.
    pub(super) callers: Callers<'static>,
    pub(super) seen: VecDeque<Seen>,
    /// With forks, the index of the next token.
    pub(super) token: u32,
    /// With forks, the non-associative levels that wait in the current rule, once it has said so.
    pub(super) nonassoc: u64,
    pub(super) report: Option<Box<Report>>,
    pub(super) mileage: Mileage,
    pub(super) previews: Previews,
}

impl Steer {
    #[inline]
    pub(super) fn new<L: Language>(entry: Entry) -> Self {
        Self {
            allow: L::STEERING.map_or(NOTHING, |steering| steering.places.at(entry.address)),
            address: Some(entry.address),
            callers: Callers::default(),
            seen: VecDeque::new(),
            token: 0,
            nonassoc: 0,
            report: None,
            mileage: Mileage::default(),
            previews: Previews::default(),
        }
    }

    #[inline]
    pub(super) fn enter_start_rule<L: Language>(&mut self, entry: Entry) {
        if L::GUIDED || L::FORKS {
            self.callers.frames.push(Frame::at(entry.address + 1));
        }
        if let Some(steering) = L::STEERING.filter(|_| L::GUIDED) {
            steering.places.at(entry.address + 1).pass_down(&mut self.callers.follows);
        }
    }

    /// Ends what was said for one token.
    #[inline(always)]
    pub(super) fn forget<L: Language>(&mut self) {
        if steers::<L>() {
            self.allow = NOTHING;
        }
        if L::GUIDED || L::FORKS {
            (self.address, self.nonassoc) = (None, 0);
        }
    }

    /// Calls `lex` with what is allowed for the token that is to become the next.
    #[inline(always)]
    pub(super) fn with_allowed<L: Language, T>(&mut self, lex: impl FnOnce(Allowed<'_>) -> T) -> T {
        if !steers::<L>() {
            return lex(Allowed::NONE);
        }
        let seen = self.seen.front().filter(|_| L::GUIDED);
        let report = self.report.as_mut().filter(|_| L::FORKS);
        let scouted = report.and_then(|report| report.allowed(self.token));
        let given = seen.map(|seen| &seen.bits).or(scouted.as_ref());
        let allow = given.map_or(*self.allow, |bits| Allow::new(bits, &[]));
        allow.apply(self.callers.follows.top(allow.words()), lex)
    }

    /// What the rule has allowed for the token that has just been lexed.
    pub(super) fn allowed_bits(&self) -> Vec<u64> {
        let follows = self.callers.follows.top(self.allow.words());
        (0..self.allow.words()).map(|index| self.allow.word(index, follows)).collect()
    }

    pub(super) fn gap_ahead(&self, ahead: usize) -> u8 {
        self.seen.get(ahead - 1).map_or(0, |token| token.sight.gap)
    }
}
