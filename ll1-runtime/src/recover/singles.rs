//! The edits of one token.

use core::cmp::Reverse;
use core::ops::Range;

use super::alloc::vec::Vec;
use super::edit::{Edit, Phrase};
use super::lex::kind::EOF;
use super::search::{Reason, Rivals, Search};
use super::tables::reading::Passage;

impl<'m, 'w> Search<'_, 'm, 'w> {
    /// Removes a comma before a closer. That is likelier than a missing item.
    pub(super) fn add_trailing_comma(&mut self, rivals: &mut Rivals<'m, 'w>) {
        let (error, found) = (self.error, self.window.sight(self.error).kind);
        if error > self.floor && self.window.text(error - 1) == "," && self.tables.is_closer(found)
        {
            self.propose(rivals, Edit::remove(error - 1, 1), Reason::Other);
        }
    }

    /// Every insertion, deletion and replacement of one token at these distances before the error.
    /// The nearest come first, and those that keep most text.
    pub(super) fn add_single_tokens(
        &mut self,
        rivals: &mut Rivals<'m, 'w>,
        distances: Range<usize>,
    ) {
        for at in self.back_from(self.error, distances.end - 1).skip(distances.start) {
            let (found, fitting) = (self.window.sight(at), self.fitting(at, 0));
            let before = self.unlike(&fitting, None);
            let fitting = if found.gap == 0 { fitting } else { self.fitting(at, 1) };
            let instead = self.unlike(&fitting, Some(found.kind));
            let insertions = before.iter().map(|&kind| Edit::insert(at, Phrase::of(kind)));
            let replacements = instead.iter().map(|&kind| Edit::replace(at, Phrase::of(kind)));
            let removals = [Edit::remove(at, 1)].into_iter().chain(replacements);
            let is_removable = self.window.sight(at).kind != EOF && !self.window.is_stop(at);
            for edit in insertions.chain(removals.take_while(|_| is_removable)) {
                let switches = self.window.switches_modes(&edit);
                self.propose(rivals, edit, if switches { Reason::Switch } else { Reason::Other });
            }
        }
    }

    /// The first of each set of tokens that are alike to the rules and to the lexer, but for that
    /// of the token which would be `replaced`.
    fn unlike(&self, fitting: &[(u16, Passage)], replaced: Option<u16>) -> Vec<u16> {
        let look = |(kind, passage): &(u16, Passage)| {
            let info = self.tables.token(*kind);
            passage.place.map(|place| (place, info.switches, info.brackets, info.closer))
        };
        let mut seen =
            Vec::from_iter(fitting.iter().find(|it| Some(it.0) == replaced).and_then(look));
        let is_new = |token: &&(u16, Passage)| match look(token) {
            Some(look) if seen.contains(&look) => false,
            look => {
                seen.extend(look);
                true
            }
        };
        fitting.iter().filter(is_new).map(|it| it.0).collect()
    }

    /// The tokens that can stand at `at`, in place of `removed` others. Those come first that the
    /// outer rules wait for, and operators last: a comma is lost more often than a plus.
    pub(super) fn fitting(&self, at: usize, removed: usize) -> Vec<(u16, Passage)> {
        let from = self.trial_start(at);
        // The last state stands before the decision that was blocked, which may be before `from`.
        let from = from.min(self.states.end() - 1);
        let (Some(state), prefix) = (self.states.near(from), self.window.sights(from..at)) else {
            return Vec::new();
        };
        let gap = self.window.invented(&Edit::remove(at, removed), EOF).gap;
        let mut fitting: Vec<(u16, Passage)> = Vec::new();
        for next in state.prober().next_tokens(&prefix, gap).into_iter().filter(|it| it.0 != EOF) {
            let rank = |it: &(u16, Passage)| (it.1.last.is_infix, Reverse(it.1.last.closed));
            fitting.insert(fitting.partition_point(|other| rank(other) <= rank(&next)), next);
        }
        fitting
    }
}
