//! Parses any input by the tables, finding every error and mending it.
//!
//! A fork of the machine leads. The machine itself follows some way behind and builds the tree, so
//! when the leader is blocked there is still time to change the tokens before the error. It also
//! waits before any place that the indentation makes suspect.

use core::cell::OnceCell;

use super::alloc::boxed::Box;
use super::alloc::vec::Vec;
use super::blame::{Blame, Finding, Scene};
use super::describe;
use super::follower::Follower;
use super::indentation::{Survey, Suspect};
use super::lex::kind::{EOF, INVALID};
use super::lex::token::RawToken;
use super::lexical::HEADER;
use super::options::Options;
use super::recorder::Recorder;
use super::resume::{self, Resume};
use super::search::LOOK_BACK;
use super::spelling::Speller;
use super::states::States;
use super::tables::code::{Entry, Op, Tables};
use super::tables::graph::Size;
use super::tables::guesses::Guesses;
use super::tables::machine::{Halt, Machine};
use super::tables::shortest::Shortest;
use super::tables::undecided::Scouting;
use super::text::error::{Error, locate};
use super::text::span::Span;
use super::tree::builder::Builder;
use super::tree::sink::Sink;
use super::window::{Lexing, Window};

/// How many tokens the leader reads before the machine catches up.
const STRIDE: usize = 4096;
/// The machine waits for a suspect until the leader is this many tokens past it.
const MAX_WAIT: usize = 1 << 18;
/// Trials from suspects may cover this many tokens, and one for each byte of the text.
const FAR_ALLOWANCE: usize = 1 << 16;

/// A text, and all that is needed to read it by the tables.
pub(crate) struct Job<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) scout: Option<&'a dyn Scouting>,
    pub(crate) entry: Entry,
    pub(crate) lexing: Lexing<'a>,
    pub(crate) options: Options,
    /// The offset up to which the rule functions found no mistake.
    pub(crate) proven: usize,
}

pub(crate) struct Outcome {
    pub(crate) errors: Vec<Error>,
    /// The tokens that can come at [`Lexing::stop`].
    pub(crate) expected: Vec<u16>,
}

pub(crate) fn recover(job: &Job<'_>, builder: Option<&mut Builder>) -> Outcome {
    let Job { tables, scout, entry, lexing, options, proven } = *job;
    let places = lexing.steering.map(|steering| &steering.places);
    let mut recovery = Recovery {
        follower: Follower::new(
            Machine { scout, ..Machine::new(tables, places, entry.address, options.max_depth) },
            builder.map(Recorder::new),
        ),
        window: Window::new(lexing),
        survey: Survey::default(),
        shortest: OnceCell::new(),
        far_allowance: FAR_ALLOWANCE + lexing.text.len(),
        outcome: Outcome { errors: Vec::new(), expected: Vec::new() },
        max_errors: options.max_errors,
    };
    recovery.follow_proven(proven);
    while !recovery.stride() {}
    locate(&mut recovery.outcome.errors, lexing.text);
    recovery.outcome
}

/// How the leader's run ends. The numbers count the window's tokens.
enum Lead {
    /// No repair can need so many.
    Clear(usize),
    End(usize),
    Limit(usize, fn(Span) -> Error),
    Blocked(Box<Blame>),
}

struct Recovery<'a, 'b> {
    follower: Follower<'a, 'b>,
    window: Window<'a>,
    /// Of the tokens that the follower has read.
    survey: Survey,
    /// Worked out at the first error.
    shortest: OnceCell<Shortest>,
    far_allowance: usize,
    outcome: Outcome,
    max_errors: usize,
}

impl Recovery<'_, '_> {
    /// Reads text that needs no leader, as long as no suspect makes it wait. Tokens that are steered
    /// need one to be lexed, and a scout to keep to its limit.
    fn follow_proven(&mut self, offset: usize) {
        let Machine { tables, scout, .. } = self.follower.machine;
        let is_far = |window: &Window<'_>| offset > window.previous(0).end + 8 * STRIDE;
        while scout.is_none() && !self.window.is_steered() && is_far(&self.window) {
            self.window.fill(STRIDE);
            if self.window.slot(STRIDE - 1).real.span().end >= offset {
                return;
            }
            let mut ahead = self.survey.clone();
            self.window.slots(0..STRIDE).iter().for_each(|slot| ahead.read(tables, slot, 0));
            let free =
                unneeded(&ahead, self.survey.count, MAX_WAIT).saturating_sub(tables.lookahead);
            if free < STRIDE / 2 {
                return;
            }
            self.follow(free);
        }
    }

    /// Goes on to the next error, or a long way. True once the input has been read.
    fn stride(&mut self) -> bool {
        match self.lead() {
            Lead::Clear(count) => self.follow(count),
            Lead::End(at) => {
                self.follow(at + 1);
                return true;
            }
            Lead::Limit(at, error) => {
                self.follow(at);
                self.report(error(self.window.slot(0).real.span()));
                return self.give_up();
            }
            Lead::Blocked(blame) => return self.mend(*blame),
        }
        false
    }

    fn lead(&mut self) -> Lead {
        let Self { follower: Follower { machine, .. }, window, survey, far_allowance, .. } = self;
        let (tables, passed) = (machine.tables, survey.count);
        if let Some(scout) = machine.scout.filter(|_| machine.is_decided()) {
            scout.end_trials(Size::default());
        }
        let (mut leader, mut states, mut ahead) = (machine.fork(), States::new(), survey.clone());
        let reach = MAX_WAIT.min(*far_allowance).max(LOOK_BACK);
        let mut at = 0;
        loop {
            states.pass(at, &leader);
            let step = window.advance(&mut leader, at);
            ahead.read(tables, window.slot(at), 0);
            match step {
                Ok(EOF) => return Lead::End(at),
                Ok(_) => at += 1,
                Err(Halt::TooDeep) => return Lead::Limit(at, describe::too_deep),
                Err(Halt::TooMuchWork) => return Lead::Limit(at, describe::too_ambiguous),
                Err(_) => break,
            }
            if at % STRIDE == 0 {
                let free = unneeded(&ahead, passed, reach).saturating_sub(tables.lookahead);
                // The next leader reads the rest again, so that must not be the most.
                if free >= at / 2 {
                    return Lead::Clear(free);
                }
            }
        }
        let suspects = suspects(&ahead, passed, reach);
        *far_allowance = far_allowance.saturating_sub(suspects.iter().map(|it| at - it.0).sum());
        let shortest = self.shortest.get_or_init(|| Shortest::new(tables));
        let scene = Scene { states, window, survey, suspects, shortest };
        Lead::Blocked(Box::new(scene.blame(machine, at, self.max_errors > 0)))
    }

    /// Reports an error, and gets past it.
    fn mend(&mut self, blame: Blame) -> bool {
        let Blame { finding, from, at, guesses } = blame;
        let is_last = self.outcome.errors.len() + 1 >= self.max_errors;
        let finding = match finding {
            Finding::Mended(error, edit) if !is_last => {
                self.report(error);
                let junk = self.window.apply(&edit, &[]);
                self.follow(edit.at);
                self.follower.set_aside(junk);
                return false;
            }
            other => other,
        };
        self.follow(from);
        self.follow_guessing(at - from, at - from, guesses);
        self.follower.settle();
        self.follower.enter_start_rule(self.window.slot(0).real.span().start);
        match finding {
            Finding::Unmended(error) if !is_last => self.skip(error),
            Finding::Mended(error, _) | Finding::Unmended(error) | Finding::Final(error) => {
                self.report(error);
                self.give_up()
            }
            Finding::Completion(expected) => {
                self.outcome.expected = expected;
                if let Some(shortest) = self.shortest.get() {
                    self.follower.finish_around(self.window.slot(0), shortest);
                }
                true
            }
        }
    }

    /// Skips tokens until one of the open rules can go on.
    fn skip(&mut self, mut error: Error) -> bool {
        let (machine, window, blocks) =
            (&self.follower.machine, &mut self.window, &self.survey.blocks);
        let size = machine.scout.map(Scouting::begin_trials);
        let found = resume::find(machine, window, blocks);
        machine.scout.zip(size).into_iter().for_each(|(scout, size)| scout.end_trials(size));
        let Some((edit, resume)) = found else {
            self.report(error);
            return self.give_up();
        };
        if resume.first_abandoned(machine) > machine.depth() && edit.removed > 0 {
            let edit = &edit;
            error.repair =
                Speller { tables: machine.tables, window, edit }.repair(blocks).map(Box::new);
        }
        let junk = window.apply(&edit, &resume.closers(machine, blocks));
        self.report(error);
        self.follower.set_aside(junk);
        self.resume(resume);
        false
    }

    /// A misspelt keyword can lie before an error that was found earlier.
    fn report(&mut self, error: Error) {
        let errors = &mut self.outcome.errors;
        errors.insert(errors.partition_point(|it| it.span.start <= error.span.start), error);
    }

    /// Reads tokens that a fork has already read.
    fn follow(&mut self, count: usize) {
        self.follow_guessing(count, usize::MAX, Guesses::default());
    }

    /// The same, looking at no more than the first `known` tokens.
    fn follow_guessing(&mut self, count: usize, known: usize, mut guesses: Guesses) {
        let Self { follower, window, survey, .. } = self;
        for at in 0..count {
            follower.take(window, at, known, &mut guesses);
            survey.read(follower.machine.tables, window.slot(at), follower.depth());
        }
        window.drop_first(count, |token| {
            if let Some(recorder) = &mut follower.recorder {
                recorder.builder.skipped(token.kind, token.span().start, token.span().end);
            }
        });
    }

    /// Ends the rules inside `resume`, and goes on there.
    fn resume(&mut self, resume: Resume) {
        let machine = &self.follower.machine;
        self.window.see(&resume.fork(machine), 0, 0);
        self.survey.blocks.unwind(resume.first_abandoned(machine));
        self.survey.clear_suspects();
        let shortest = self.shortest.get_or_init(|| Shortest::new(machine.tables));
        self.follower.resume(resume, shortest, self.window.slot(0).real.span().start);
    }

    /// Puts the rest of the input, as one invalid token, into an error node.
    fn give_up(&mut self) -> bool {
        if self.follower.recorder.is_none() {
            return true;
        }
        self.follower.settle();
        let (start, end) = (self.window.cut_off(), self.window.lexing.text.len());
        self.follower
            .set_aside(Vec::from_iter((start < end).then(|| RawToken::new(INVALID, start, end))));
        let machine = &self.follower.machine;
        let mut address = machine.frame(0).address;
        if let Op::Call(_) = machine.tables.code[address as usize] {
            address += 1;
        }
        self.resume(Resume { depth: 0, address });
        self.follow(1);
        true
    }
}

/// The suspects within `reach` of where a survey stands, each with its index in a window that starts
/// after `passed` tokens.
fn suspects(ahead: &Survey, passed: usize, reach: usize) -> Vec<(usize, Suspect)> {
    let near = ahead.suspects().filter(|it| it.at >= passed && it.at + reach >= ahead.count);
    near.map(|it| (it.at - passed, it)).collect()
}

/// How many of that window's tokens no repair can need.
fn unneeded(ahead: &Survey, passed: usize, reach: usize) -> usize {
    let needed = suspects(ahead, passed, reach).into_iter().map(|it| it.0.saturating_sub(HEADER));
    needed.fold(ahead.count - passed - LOOK_BACK, usize::min)
}
