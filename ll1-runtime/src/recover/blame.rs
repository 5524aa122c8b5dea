//! Works out what is to be said of the place where the leader was blocked, and what is to be done.

use super::alloc::boxed::Box;
use super::alloc::vec::Vec;
use super::describe;
use super::edit::Edit;
use super::indentation::{Survey, Suspect};
use super::lex::kind::{EOF, INVALID};
use super::search::{Found, LOOK_BACK, Reason, Search};
use super::slot::Slot;
use super::spelling::Speller;
use super::states::States;
use super::tables::code::Tables;
use super::tables::guesses::Guesses;
use super::tables::machine::Machine;
use super::tables::shortest::Shortest;
use super::tables::undecided::Scouting;
use super::text::error::Error;
use super::text::span::Span;
use super::window::Window;

/// The tokens that an unclosed opener fell back to are blamed for an error this soon after it.
const AFTER_OPENER: usize = 3;

/// The first state and the survey stand before the window's first token.
pub(crate) struct Scene<'a, 'w> {
    pub(crate) states: States<'a>,
    pub(crate) window: &'a mut Window<'w>,
    pub(crate) survey: &'a Survey,
    pub(crate) suspects: Vec<(usize, Suspect)>,
    pub(crate) shortest: &'a Shortest,
}

pub(crate) enum Finding {
    Mended(Error, Edit),
    /// Tokens have to be skipped.
    Unmended(Error),
    /// An opener was left unclosed, and what follows was never meant to be parsed.
    Final(Error),
    /// At the offset of a completion there is no error, but the tokens that can come there.
    Completion(Vec<u16>),
}

pub(crate) struct Blame {
    pub(crate) finding: Finding,
    /// The first token that no valid input has there.
    pub(crate) at: usize,
    /// From this token on, decisions that look ahead would see that one, and go by `guesses`.
    pub(crate) from: usize,
    pub(crate) guesses: Guesses,
}

impl Scene<'_, '_> {
    pub(crate) fn blame(self, machine: &Machine<'_>, blocked: usize, wants_repair: bool) -> Blame {
        let Self { mut states, window, survey, suspects, shortest } = self;
        let Machine { tables, scout, .. } = *machine;
        // A decision that looks ahead can go wrong some tokens before the one that is at fault.
        let seen_from = |at: usize| at.saturating_sub(tables.lookahead - 1);
        let (first, from) = (seen_from(blocked.saturating_sub(LOOK_BACK)), seen_from(blocked));
        states.fill(window, first, from);
        let size = scout.map(Scouting::begin_trials);
        let before = states.at(window, from);
        window.see(&before, from, blocked - from + tables.lookahead - 1);
        let is_wrong =
            |&at: &usize| before.read_prefix(&window.sights(from..at + 1), false).is_none();
        let at = (blocked..blocked + tables.lookahead).find(is_wrong).unwrap_or(blocked);
        let prefix = window.sights(from..at);
        let guesses = before.read_prefix(&prefix, false).map(|it| it.guesses).unwrap_or_default();

        if window.is_stop(at) {
            let expected = before.prober().next_tokens(&prefix, window.sight(at).gap);
            let finding = Finding::Completion(expected.into_iter().map(|it| it.0).collect());
            return Blame { finding, at, from, guesses };
        }

        let near = (at.saturating_sub(AFTER_OPENER)..=at).map(|it| window.slot(it));
        let fell_back = near.filter(|it| it.real.kind != INVALID).find_map(Slot::unclosed);
        let unclosed = fell_back.or(window.slot(at).unclosed());
        let mut error = describe::unexpected(&before, prefix, window, at, unclosed);
        if window.sight(at).kind == INVALID && unclosed.is_none() {
            describe::point_at_flaw(&mut error, window, at);
        }
        let mut search = Search::new(tables, shortest, window, &states, survey, suspects, at);
        let found = match (wants_repair, fell_back) {
            (false, _) => None,
            (true, None) => search.run(),
            (true, Some(_)) => {
                search.cut_token().map(|edit| Found { edit, reason: Reason::BadString })
            }
        };
        let mut error = explain(&mut search, error, found);
        // A string that ran past its line leaves some later quote unclosed.
        let is_cut_before =
            fell_back.is_none() && found.is_some_and(|it| it.edit.cut.is_some() && it.edit.at < at);
        error.opener = unclosed.filter(|_| !is_cut_before).or(error.opener);
        scout.zip(size).into_iter().for_each(|(scout, size)| scout.end_trials(size));
        let finding = match found {
            Some(found) => Finding::Mended(error, found.edit),
            None if fell_back.is_some() => Finding::Final(error),
            None => Finding::Unmended(error),
        };
        Blame { finding, at, from, guesses }
    }
}

/// Gives an error its opener and its repair, and moves that of a misspelt keyword to the word.
fn explain(search: &mut Search<'_, '_, '_>, mut error: Error, found: Option<Found>) -> Error {
    let Some(Found { edit, reason }) = found else {
        return Error { opener: lost_closer(search, None), ..error };
    };
    let (tables, open) = (search.tables, search.survey_at(edit.at));
    if reason != Reason::Misspelling {
        error.opener = lost_closer(search, Some((edit, &open)));
    } else if edit.at != search.error {
        let from = search.trial_start(edit.at);
        let (state, prefix) =
            (search.states.at(search.window, from), search.window.sights(from..edit.at));
        error = describe::unexpected(&state, prefix, search.window, edit.at, None);
        error.message = describe::misspelt(tables, search.window.text(edit.at), edit.inserted[0]);
    }
    let repair = Speller { tables, window: search.window, edit: &edit }.repair(&open.blocks);
    Error { repair: repair.map(Box::new), ..error }
}

/// The opener to blame: that whose closer the repair brings in, or else one that is open where the
/// input ends or another kind of block closes. `mended` is the repair and the survey before it.
fn lost_closer(search: &Search<'_, '_, '_>, mended: Option<(Edit, &Survey)>) -> Option<Span> {
    let Search { tables, error, .. } = *search;
    let found = search.window.sight(error).kind;
    if let Some((edit, open)) = mended {
        let is_string = edit.cut.is_some() && search.window.mode(edit.at) == 0;
        if !is_string && open.blocks.effect(tables, &edit.inserted).closed > 0 {
            // A suspect before an earlier repair could not be tried, and may be the true one.
            let is_at_end = edit.at == error && found == EOF;
            return culprit(
                tables,
                open,
                if is_at_end { usize::MAX } else { search.far_survey.count },
            );
        }
        if edit.cut.is_some() {
            let quote = search.window.slot(edit.at).real.span().start;
            let len = search.window.text(edit.at).chars().next().map_or(0, char::len_utf8);
            return Some(Span::new(quote, quote + len));
        }
    }
    let survey = search.survey_at(error);
    let closes_another = survey.blocks.innermost().is_some_and(|open| open.closer != found)
        && tables.is_closer(found);
    let is_blamed = found == EOF || closes_another && mended.is_none();
    culprit(tables, &survey, usize::MAX).filter(|_| is_blamed)
}

/// [`Survey::culprit`], unless the innermost block still waits for a word such as `do`, which is no
/// closer, or recovery made the opener up.
fn culprit(tables: &Tables<'_>, survey: &Survey, before: usize) -> Option<Span> {
    let block = survey.blocks.innermost()?;
    survey
        .culprit(before)
        .filter(|it| tables.token(block.closer).closer.is_none() && !it.is_empty())
}
