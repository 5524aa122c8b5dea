//! Parses any input by the tables, finding every error and mending it.
//!
//! A fork of the machine leads. The machine itself follows some way behind and builds the tree, so
//! when the leader is blocked there is still time to change the tokens before the error.

use core::cell::RefCell;

use super::alloc::vec::Vec;
use super::brackets::Brackets;
use super::describe;
use super::follower::Follower;
use super::lex::kind::{EOF, INVALID};
use super::lex::token::RawToken;
use super::lex::tokens::Tokens;
use super::options::Options;
use super::recorder::Recorder;
use super::repair::{self, LOOK_BACK};
use super::resume::{self, Resume};
use super::tables::code::{Entry, Op, Tables};
use super::tables::graph::Size;
use super::tables::guesses::Guesses;
use super::tables::machine::{Halt, Machine};
use super::tables::steering::Steering;
use super::tables::undecided::Scouting;
use super::text::error::{Error, locate};
use super::tree::builder::Builder;
use super::tree::sink::Sink;
use super::window::{Slot, Window};

/// How many tokens the leader reads before the machine catches up.
const STRIDE: usize = 4096;
/// The tokens that an unclosed opener fell back to are blamed for an error this soon after it.
const AFTER_OPENER: usize = 3;

/// A text, and all that is needed to read it by the tables.
pub(crate) struct Job<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) steering: Option<&'a Steering<'a>>,
    pub(crate) scout: Option<&'a dyn Scouting>,
    pub(crate) entry: Entry,
    pub(crate) text: &'a str,
    pub(crate) tokens: &'a RefCell<dyn Tokens + 'a>,
    pub(crate) options: Options,
}

pub(crate) fn recover(job: &Job<'_>, builder: Option<&mut Builder>) -> Vec<Error> {
    let Job { tables, steering, scout, entry, text, tokens, options } = *job;
    let places = steering.map(|steering| &steering.places);
    let mut recovery = Recovery {
        text,
        follower: Follower::new(
            Machine { scout, ..Machine::new(tables, places, entry.address, options.max_depth) },
            builder.map(Recorder::new),
        ),
        window: Window::new(tokens, steering, text.len()),
        brackets: Brackets::default(),
        errors: Vec::new(),
        max_errors: options.max_errors,
    };
    while !recovery.stride() {}
    locate(&mut recovery.errors, text);
    recovery.errors
}

struct Recovery<'a, 'b> {
    text: &'a str,
    follower: Follower<'a, 'b>,
    window: Window<'a>,
    brackets: Brackets,
    errors: Vec<Error>,
    max_errors: usize,
}

impl Recovery<'_, '_> {
    /// Goes on to the next error, or a long way. True once the input has been read.
    fn stride(&mut self) -> bool {
        let (machine, window) = (&self.follower.machine, &mut self.window);
        if let Some(scout) = machine.scout.filter(|_| machine.is_decided()) {
            scout.end_trials(Size::default());
        }
        let (lookahead, mut leader) = (machine.tables.lookahead, machine.fork());
        let mut steps = (0..STRIDE).map(|at| (at, window.advance(&mut leader, at)));
        let stop = steps.find(|(_, step)| matches!(step, Ok(EOF) | Err(_)));
        let behind = |at: usize| at.saturating_sub(LOOK_BACK + lookahead);
        match stop {
            None => self.follow(behind(STRIDE)),
            Some((at, Ok(_))) => {
                self.follow(at + 1);
                return true;
            }
            Some((at, Err(halt @ (Halt::TooDeep | Halt::TooMuchWork)))) => {
                self.follow(at);
                let error = if halt == Halt::TooDeep {
                    describe::too_deep
                } else {
                    describe::too_ambiguous
                };
                self.errors.push(error(self.window.slot(0).real.span()));
                return self.give_up();
            }
            Some((at, Err(_))) => {
                self.follow(behind(at));
                return self.mend(at - behind(at));
            }
        }
        false
    }

    /// Reports the error that blocked the leader at `blocked`, and gets past it.
    fn mend(&mut self, blocked: usize) -> bool {
        let Machine { tables, scout, .. } = self.follower.machine;
        let size = scout.map(Scouting::begin_trials);
        // A decision that looks ahead can go wrong some tokens before the one that is at fault.
        let from = blocked.saturating_sub(tables.lookahead - 1);
        let mut before = self.follower.machine.fork();
        for at in 0..from {
            let _ = self.window.advance(&mut before, at);
        }
        self.window.see(&before, from, blocked - from + tables.lookahead - 1);
        let is_wrong =
            |&at: &usize| before.read_prefix(&self.window.sights(from..at + 1), false).is_none();
        let at = (blocked..blocked + tables.lookahead).find(is_wrong).unwrap_or(blocked);
        let prefix = self.window.sights(from..at);
        let guesses = before.read_prefix(&prefix, false).map(|it| it.guesses).unwrap_or_default();

        let slot = self.window.as_written(at, tables.tokens);
        let near = at.saturating_sub(AFTER_OPENER)..=at;
        let fell_back = near.map(|it| self.window.slot(it)).filter(|it| it.real.kind != INVALID);
        let fell_back = fell_back.filter_map(Slot::unclosed).next();
        let opener = fell_back.or(slot.unclosed());
        let mut error = describe::unexpected(&before, prefix, self.text, &slot, opener);

        // What follows an unclosed opener was never meant to be parsed.
        let is_last = self.errors.len() + 1 >= self.max_errors || fell_back.is_some();
        let (machine, window) = (&self.follower.machine, &mut self.window);
        let edit = if is_last { None } else { repair::single_token(machine, window, at) };
        error.opener = opener.or_else(|| self.brackets.unclosed(tables, &self.window, at, edit));
        self.errors.push(error);
        scout.zip(size).into_iter().for_each(|(scout, size)| scout.end_trials(size));

        if let Some(edit) = edit {
            let junk = self.window.apply(edit, &[]);
            self.follow(edit.at);
            self.follower.set_aside(junk);
            return false;
        }
        self.follow(from);
        self.follow_guessing(at - from, at - from, guesses);
        self.follower.settle();
        self.follower.enter_start_rule(self.window.slot(0).real.span().start);
        let size = scout.map(Scouting::begin_trials);
        let (machine, window) = (&self.follower.machine, &mut self.window);
        let found = if is_last { None } else { resume::find(machine, window, &self.brackets) };
        scout.zip(size).into_iter().for_each(|(scout, size)| scout.end_trials(size));
        let Some((edit, resume)) = found else { return self.give_up() };
        let junk = self.window.apply(edit, &resume.closers(machine, &self.brackets));
        self.follower.set_aside(junk);
        self.resume(resume);
        false
    }

    /// Reads tokens that a fork has already read.
    fn follow(&mut self, count: usize) {
        self.follow_guessing(count, usize::MAX, Guesses::default());
    }

    /// The same, looking at no more than the first `known` tokens.
    fn follow_guessing(&mut self, count: usize, known: usize, mut guesses: Guesses) {
        let Self { follower, window, brackets, .. } = self;
        for at in 0..count {
            follower.take(window, at, known, &mut guesses);
            brackets.read(follower.machine.tables, window.slot(at), follower.depth());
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
        self.brackets.unwind(resume.first_abandoned(machine));
        self.follower.resume(resume, self.window.slot(0).real.span().start);
    }

    /// Puts the rest of the input, as one invalid token, into an error node.
    fn give_up(&mut self) -> bool {
        if self.follower.recorder.is_none() {
            return true;
        }
        self.follower.settle();
        let (start, end) = (self.window.cut_off(), self.text.len());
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
