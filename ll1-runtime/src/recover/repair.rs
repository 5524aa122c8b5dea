//! Mends an error with one token, by trying each edit against the tokens that follow.

use super::alloc::vec;
use super::alloc::vec::Vec;
use super::lex::kind::EOF;
use super::tables::machine::Machine;
use super::trial::{CONFIRMING, Trial, prepare_run, race};
use super::window::{Edit, Window};

/// A mistake often shows only some tokens later, so repairs are tried this far before the error.
pub(crate) const LOOK_BACK: usize = 40;

/// The insertion, deletion or replacement of one token that gets furthest past the error.
/// `machine` stands before the window's first token.
pub(crate) fn single_token(
    machine: &Machine<'_>,
    window: &mut Window<'_>,
    error: usize,
) -> Option<Edit> {
    let tables = machine.tables;
    prepare_run(window, error + CONFIRMING, tables.lookahead);
    // An edit changes the decisions that look ahead to it, so a trial starts before those.
    let trial_start = |at: usize| at.saturating_sub(tables.lookahead - 1);
    let mut states = vec![machine.fork()];
    for at in 0..trial_start(error) {
        let mut next = states[at].clone();
        window.advance(&mut next, at).ok()?;
        states.push(next);
    }

    // A token that switches modes can turn all that follows into text, so it loses a tie.
    let switches = |kind: u16| tables.token(kind).switches_modes();
    let (mut trials, mut switching) = (Vec::new(), Vec::new());
    let places = (error.saturating_sub(LOOK_BACK)..=error).rev();
    for at in places.take_while(|&at| window.slot(at).repair.is_none()) {
        let (next, state) = (trial_start(at), &states[trial_start(at)]);
        let (mut prefix, mut prober) = (window.sights(next..at + 1), state.prober());
        let mut fitting = |removed| -> Vec<u16> {
            let fits = |&kind: &u16| {
                prefix[at - next] = window.invented(Edit { at, removed, inserted: None }, kind);
                prober.read_prefix(&prefix, true).is_some()
            };
            tables.declared_tokens().filter(fits).collect()
        };
        let before = fitting(0);
        let instead = if window.sight(at).gap == 0 { before.clone() } else { fitting(1) };
        let with = |removed, kinds: Vec<u16>| kinds.into_iter().map(move |it| (removed, Some(it)));
        // On a tie the first wins: the nearest to the error, and the one that keeps most text.
        for (removed, inserted) in with(0, before).chain([(1, None)]).chain(with(1, instead)) {
            if removed == 0 || window.sight(at).kind != EOF {
                let edit = Edit { at, removed, inserted };
                let mut trial = Trial::new(state.clone(), window, next, edit, &[], trials.len());
                if trial.mends(window, error, &states) {
                    let is_switching = window.is_steered() && inserted.is_some_and(switches);
                    if is_switching { &mut switching } else { &mut trials }.push(trial);
                }
            }
        }
    }
    trials.append(&mut switching);
    race(trials, window, error + CONFIRMING).map(|winner| winner.edit)
}
