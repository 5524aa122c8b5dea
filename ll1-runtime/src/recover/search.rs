//! Looks for the edit that mends an error, by trying each against the tokens that follow.
//!
//! The one that gets furthest wins. Among those that get equally far, the edit comes first after which
//! the indentation fits best, then a mended word, then the one that was proposed first.

use super::alloc::vec::Vec;
use super::edit::Edit;
use super::indentation::{Survey, Suspect};
use super::states::States;
use super::tables::code::Tables;
use super::tables::shortest::Shortest;
use super::trial::{CONFIRMING, Trial, prepare_run, race};
use super::window::Window;

/// A mistake often shows only some tokens later, so repairs are tried this far before the error.
pub(crate) const LOOK_BACK: usize = 40;
/// Single tokens are first tried only this far before the error.
const NEAREST: usize = 4;
/// The indentation is judged up to this many tokens past the error.
const JUDGED: usize = 32;
/// An edit that reads this many tokens past the error needs no rival of a less likely sort. If the
/// indentation bears it out, [`JUDGED`] are enough.
const CONVINCING: usize = 256;

/// How many phrases are tried at one place.
pub(super) const MAX_PHRASES: usize = 48;

/// Why an edit was proposed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Misspelling,
    BadString,
    Other,
    /// Any token that switches modes. It can turn all that follows into text, so it loses a tie.
    Switch,
}

#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) edit: Edit,
    pub(crate) reason: Reason,
}

pub(super) struct Rival<'m, 'w> {
    pub(super) trial: Trial<'m, 'w>,
    pub(super) reason: Reason,
    pub(super) misfit: usize,
}

/// The best first.
pub(super) type Rivals<'m, 'w> = Vec<Rival<'m, 'w>>;

pub(crate) struct Search<'s, 'm, 'w> {
    pub(crate) tables: &'s Tables<'s>,
    pub(crate) shortest: &'s Shortest,
    pub(crate) window: &'s mut Window<'w>,
    pub(crate) states: &'s States<'m>,
    /// The survey before the window's first token.
    pub(crate) far_survey: &'s Survey,
    /// The survey before the first of the near states.
    pub(crate) near_survey: Survey,
    /// Each with the index of its token in the window.
    pub(crate) suspects: Vec<(usize, Suspect)>,
    pub(crate) error: usize,
    /// The first index that no earlier repair has touched.
    pub(crate) floor: usize,
    /// [`Self::misfit`] with no edit.
    pub(crate) unedited: usize,
}

impl<'s, 'm, 'w> Search<'s, 'm, 'w> {
    /// `survey` stands before the window's first token.
    pub(crate) fn new(
        tables: &'s Tables<'s>,
        shortest: &'s Shortest,
        window: &'s mut Window<'w>,
        states: &'s States<'m>,
        survey: &'s Survey,
        mut suspects: Vec<(usize, Suspect)>,
        error: usize,
    ) -> Self {
        window.fill(error + JUDGED + 2 * tables.lookahead);
        let mut near_survey = survey.clone();
        window.slots(0..states.first).iter().for_each(|slot| near_survey.read(tables, slot, 0));
        let repaired = window.slots(0..error + 1).iter().rposition(|it| it.invention.is_some());
        let floor = repaired.map_or(0, |last| last + 1);
        suspects.retain(|it| it.0 >= floor);
        let (far_survey, unedited) = (survey, 0);
        let mut search = Self {
            tables,
            shortest,
            window,
            states,
            far_survey,
            near_survey,
            suspects,
            error,
            floor,
            unedited,
        };
        search.unedited = search.surveyed(&Edit::remove(states.first, 0));
        search
    }

    pub(crate) fn run(&mut self) -> Option<Found> {
        let mut rivals = Vec::new();
        if let Some(edit) = self.cut_token().or_else(|| self.mend_string()) {
            return Some(Found { edit, reason: Reason::BadString });
        }
        self.add_misspellings(&mut rivals);
        let partial = self.add_suspects(&mut rivals);
        let is_likely = |it: &&mut Rival<'_, '_>| match it.reason {
            Reason::Misspelling => {
                it.misfit < self.unedited || it.misfit == self.near_survey.misfit
            }
            _ => it.misfit < self.unedited && it.trial.edit.at < self.states.first,
        };
        if let Some(first) = rivals.first_mut().filter(is_likely) {
            if self.reads(first, CONVINCING) {
                return Some(self.or_partial(first, partial));
            }
        }

        self.add_unfinished_line(&mut rivals);
        self.add_trailing_comma(&mut rivals);
        // Only indentation can show that the nearest repair is the right one.
        let nearest = if self.near_survey.has_layout() { NEAREST } else { LOOK_BACK + 1 };
        self.add_single_tokens(&mut rivals, 0..nearest);
        let mut best = self.race(rivals);
        if nearest <= LOOK_BACK && !best.as_mut().is_some_and(|it| self.is_borne_out(it)) {
            let mut rivals = self.again(best);
            self.add_single_tokens(&mut rivals, nearest..LOOK_BACK + 1);
            best = self.race(rivals);
        }
        if best.as_mut().is_none_or(|it| self.may_need_phrase(it)) {
            let mut rivals = self.again(best);
            self.add_several_tokens(&mut rivals);
            best = self.race(rivals);
        }
        let partly = partial.map(|edit| Found { edit, reason: Reason::Other });
        best.map(|best| self.or_partial(&best, partial)).or(partly)
    }

    /// The winner of a race, at the start of the next.
    fn again(&mut self, winner: Option<Rival<'m, 'w>>) -> Rivals<'m, 'w> {
        Vec::from_iter(winner.map(|it| Rival { trial: self.trial(it.trial.edit), ..it }))
    }

    /// Several closers at once are wrong if the indentation wants one of them earlier.
    fn or_partial(&self, best: &Rival<'m, 'w>, partial: Option<Edit>) -> Found {
        let Trial { edit, .. } = best.trial;
        let closes_several =
            || self.survey_at(edit.at).blocks.effect(self.tables, &edit.inserted).closed > 1;
        match partial.filter(|it| it.at + 1 < edit.at && closes_several()) {
            Some(edit) => Found { edit, reason: Reason::Other },
            None => Found { edit, reason: best.reason },
        }
    }

    fn race(&mut self, rivals: Rivals<'m, 'w>) -> Option<Rival<'m, 'w>> {
        let ranks = Vec::from_iter(rivals.iter().map(|it| (it.reason, it.misfit)));
        let trials = rivals.into_iter().zip(0..).map(|(it, number)| it.trial.numbered(number));
        let trial = race(trials.collect(), self.window, self.error + CONFIRMING)?;
        let (reason, misfit) = ranks[trial.number];
        Some(Rival { trial, reason, misfit })
    }

    /// Whether it reads `count` tokens past the error.
    fn reads(&mut self, rival: &mut Rival<'m, 'w>, count: usize) -> bool {
        prepare_run(self.window, self.error + count, self.tables.lookahead);
        rival.trial.run(self.window, self.error + count)
    }

    /// Whether it goes on for some lines, and all the indentation around the error then fits.
    fn is_borne_out(&mut self, rival: &mut Rival<'m, 'w>) -> bool {
        rival.misfit == self.near_survey.misfit && self.reads(rival, JUDGED)
    }

    /// Where one token mends, several would rather hide a second mistake. But one may mend only the
    /// start of the line after a line that was cut short, or of a block of `%layout` that lacks a part.
    fn may_need_phrase(&mut self, rival: &mut Rival<'m, 'w>) -> bool {
        let edit = rival.trial.edit;
        let finishes_line =
            edit.removed == 0 && edit.inserted.iter().all(|&it| self.tables.is_closer(it));
        let starts_line = self.window.slot(self.error).indent().is_some();
        let is_layout = |&kind: &u16| self.window.lexing.source.borrow().is_layout(kind);
        self.window.text(self.error).is_empty()
            || edit.inserted.iter().any(is_layout)
            || starts_line && !finishes_line && !self.reads(rival, JUDGED)
    }

    /// The indices from `last` back over `count` tokens, as far as they may be edited.
    pub(super) fn back_from(
        &self,
        last: usize,
        count: usize,
    ) -> impl Iterator<Item = usize> + use<> {
        (last.saturating_sub(count).max(self.floor)..=last).rev()
    }

    /// An edit changes the decisions that look ahead to it, so a trial starts before those.
    pub(super) fn trial_start(&self, at: usize) -> usize {
        at.saturating_sub(self.tables.lookahead - 1)
    }

    pub(super) fn trial(&mut self, edit: Edit) -> Trial<'m, 'w> {
        let next = self.trial_start(edit.at);
        Trial::new(self.states.at(self.window, next), self.window, next, edit, &[])
    }

    /// The edit as a rival, if it mends the error.
    pub(super) fn rival(&mut self, edit: Edit, reason: Reason) -> Option<Rival<'m, 'w>> {
        let mut trial = self.trial(edit);
        self.mends(&mut trial).then(|| Rival { trial, reason, misfit: self.misfit(&edit) })
    }

    /// The more tokens an edit makes up, the more it has to read.
    pub(super) fn mends(&self, trial: &mut Trial<'m, 'w>) -> bool {
        let more = 2 * trial.edit.inserted.len().saturating_sub(1);
        trial.mends(self.window, self.error, self.states)
            && trial.run(self.window, self.error + CONFIRMING + more)
    }

    /// Tries the edit, and if it mends the error, ranks it among the rivals.
    pub(super) fn propose(
        &mut self,
        rivals: &mut Rivals<'m, 'w>,
        edit: Edit,
        reason: Reason,
    ) -> bool {
        self.rival(edit, reason).map(|rival| rival.join(rivals)).is_some()
    }

    /// [`Survey::misfit`] some way past the error, after `edit`.
    pub(super) fn misfit(&self, edit: &Edit) -> usize {
        let is_paired =
            |kind: u16| self.tables.token(kind).closer.is_some() || self.tables.is_closer(kind);
        let mut removed = self.window.slots(edit.at..edit.at + edit.removed).iter();
        let nests = edit.inserted.iter().copied().any(is_paired)
            || removed.any(|it| is_paired(it.sight.kind));
        if nests { self.surveyed(edit) } else { self.unedited }
    }

    fn surveyed(&self, edit: &Edit) -> usize {
        let (window, tables) = (&*self.window, self.tables);
        let mut survey = self.survey_at(edit.at);
        window.inventions(edit).iter().for_each(|slot| survey.read(tables, slot, 0));
        let mut next = edit.at + edit.removed;
        if edit.removed > 0 && edit.inserted.is_empty() {
            survey.read(tables, &window.slot(next).moved_to(window.slot(edit.at)), 0);
            next += 1;
        }
        window
            .slots(next..self.error + JUDGED)
            .iter()
            .for_each(|slot| survey.read(tables, slot, 0));
        if survey.has_layout() { survey.misfit } else { 0 }
    }

    /// The survey before the token at `index`.
    pub(super) fn survey_at(&self, index: usize) -> Survey {
        let (mut survey, from) = match index < self.states.first {
            true => (self.far_survey.clone(), 0),
            false => (self.near_survey.clone(), self.states.first),
        };
        let slots = self.window.slots(from..index);
        slots.iter().for_each(|slot| survey.read(self.tables, slot, 0));
        survey
    }
}

impl<'m, 'w> Rival<'m, 'w> {
    pub(super) fn join(self, rivals: &mut Vec<Self>) {
        let rank = |it: &Self| (it.reason == Reason::Switch, it.misfit, it.reason);
        rivals.insert(rivals.partition_point(|other| rank(other) <= rank(&self)), self);
    }
}
