//! Lengthens an edit by the phrases that can follow it.

use core::cmp::Reverse;

use super::alloc::vec::Vec;
use super::edit::{Edit, Phrase};
use super::lex::token::Sight;
use super::phrases::{Offer, Phrases};
use super::search::Search;
use super::tables::code::Tables;
use super::tables::shortest::PATTERN_COST;

impl<'s> Search<'s, '_, '_> {
    /// Where the readings stand after the tokens that `base` inserts.
    fn stacks(&mut self, base: &Edit) -> Vec<Vec<u32>> {
        let from = self.trial_start(base.at);
        let machine = self.states.at(self.window, from);
        let prefix = (from..base.end()).map(|index| self.window.edited(base, index));
        machine.stacks_after(&Vec::<Sight>::from_iter(prefix))
    }

    /// The first of the fewest tokens that would finish the rules which are open before `at`.
    pub(super) fn owed(&mut self, at: usize) -> Option<u16> {
        let stacks = self.stacks(&Edit::remove(at, 0));
        let address = stacks.first()?.iter().find(|&&address| self.shortest.cost(address) > 0)?;
        self.shortest.tokens(self.tables, *address).next()
    }

    /// The ways to lengthen what `base` inserts, so that the next token can be taken.
    pub(super) fn extensions(&mut self, base: Edit) -> Extensions<'s> {
        let stacks = self.stacks(&base);
        let next = match self.window.branch(base.at, &base, &[]) {
            Some(mut branch) if base.removed > 0 || !base.inserted.is_empty() => {
                branch.fill(base.inserted.len() + 1);
                *branch.slot(base.inserted.len())
            }
            _ => *self.window.slot(base.at + base.removed),
        };
        // Before a line, the lexer gives a skipped line break by itself, and once their brackets
        // are closed the tokens of a `%layout` too.
        let (source, text) = (self.window.lexing.source.borrow(), self.window.lexing.text);
        let is_taken = base.removed == 0
            && text[self.window.previous(base.at).range()].ends_with(['\n', '\r']);
        let has_break = next.indent().is_some() && !is_taken;
        let kinds = |is_made: &dyn Fn(u16) -> bool| {
            Vec::from_iter(self.tables.declared_tokens().filter(|&it| has_break && is_made(it)))
        };
        Extensions {
            tables: self.tables,
            base,
            skipped: kinds(&|kind| self.tables.token(kind).skip),
            layout: kinds(&|kind| source.is_layout(kind)),
            phrases: Phrases::new(self.tables, self.shortest, &stacks, next.sight.kind),
            found: Vec::new(),
            cost: 0,
        }
    }
}

/// The iterator of [`Search::extensions`]. Of phrases that cost about the same, it first gives the
/// shortest, and then those that end most rules: `] ;` before `] +`.
pub(super) struct Extensions<'s> {
    tables: &'s Tables<'s>,
    base: Edit,
    /// The kinds that are left out at the end of a phrase: always, and if it has a closer.
    skipped: Vec<u16>,
    layout: Vec<u16>,
    pub(super) phrases: Phrases<'s>,
    /// Those that have been found and not yet given, the next one last.
    found: Vec<Offer>,
    /// The cost of the latest that was found.
    cost: usize,
}

impl Extensions<'_> {
    fn add(&mut self, offer: Offer) {
        let phrase = offer.phrase;
        self.cost = offer.cost;
        let closes = || phrase.iter().any(|&kind| self.tables.is_closer(kind));
        let is_made =
            |kind: &u16| self.skipped.contains(kind) || self.layout.contains(kind) && closes();
        let Some(last) = phrase.iter().rposition(|kind| !is_made(kind)) else { return };
        let phrase = phrase[..=last].iter().copied().fold(self.base.inserted, Phrase::then);
        let (new, rank) =
            (Offer { phrase, ..offer }, |it: &Offer| (it.phrase.len(), Reverse(it.ended)));
        self.found.insert(self.found.partition_point(|other| rank(other) > rank(&new)), new);
    }
}

impl Iterator for Extensions<'_> {
    type Item = Edit;

    fn next(&mut self) -> Option<Edit> {
        // One that costs a token more may be as short, once that token is left out.
        while self.found.last().is_none_or(|next| self.cost <= next.cost + PATTERN_COST as usize) {
            let Some(offer) = self.phrases.next() else { break };
            self.add(offer);
        }
        self.found.pop().map(|next| Edit { inserted: next.phrase, ..self.base })
    }
}
