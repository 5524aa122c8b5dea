//! Parses any input by the tables, finding every error and mending it.
//!
//! A fork of the machine scouts ahead. The machine itself follows some way behind and builds the
//! tree, so when the scout is blocked there is still time to change the tokens before the error.

use core::cell::RefCell;

use super::alloc::vec::Vec;
use super::brackets::Brackets;
use super::describe;
use super::lex::kind::{EOF, INVALID};
use super::lex::token::{RawToken, Sight};
use super::lex::tokens::Tokens;
use super::options::Options;
use super::recorder::Recorder;
use super::repair::{self, LOOK_BACK};
use super::resume::{self, Resume};
use super::tables::code::{Entry, Op, Tables};
use super::tables::guesses::Guesses;
use super::tables::machine::{Event, Halt, Machine};
use super::tables::steering::Steering;
use super::text::error::{Error, locate};
use super::tree::builder::Builder;
use super::tree::sink::Sink;
use super::window::Window;

/// How many tokens the scout reads before the machine catches up.
const STRIDE: usize = 4096;
/// The tokens that an unclosed opener fell back to are blamed for an error this soon after it.
const AFTER_OPENER: usize = 3;

/// A text, and all that is needed to read it by the tables.
pub(crate) struct Job<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) steering: Option<&'a Steering<'a>>,
    pub(crate) entry: Entry,
    pub(crate) text: &'a str,
    pub(crate) tokens: &'a RefCell<dyn Tokens + 'a>,
    pub(crate) options: Options,
}

pub(crate) fn recover(job: &Job<'_>, builder: Option<&mut Builder>) -> Vec<Error> {
    let Job { tables, steering, entry, text, tokens, options } = *job;
    let places = steering.map(|steering| &steering.places);
    let mut recovery = Recovery {
        text,
        machine: Machine::new(tables, places, entry.address, options.max_depth),
        window: Window::new(tokens, steering, text.len()),
        recorder: builder.map(Recorder::new),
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
    /// Stands before the window's first token.
    machine: Machine<'a>,
    window: Window<'a>,
    recorder: Option<Recorder<'b>>,
    brackets: Brackets,
    errors: Vec<Error>,
    max_errors: usize,
}

impl Recovery<'_, '_> {
    /// Goes on to the next error, or a long way. True once the input has been read.
    fn stride(&mut self) -> bool {
        let lookahead = self.machine.tables.lookahead;
        let (mut scout, window) = (self.machine.fork(), &mut self.window);
        let mut steps = (0..STRIDE).map(|at| (at, window.advance(&mut scout, at)));
        let stop = steps.find(|(_, step)| matches!(step, Ok(EOF) | Err(_)));
        let behind = |at: usize| at.saturating_sub(LOOK_BACK + lookahead);
        match stop {
            None => self.follow(behind(STRIDE)),
            Some((at, Ok(_))) => {
                self.follow(at + 1);
                return true;
            }
            Some((at, Err(Halt::TooDeep))) => {
                self.follow(at);
                self.errors.push(describe::too_deep(self.window.slot(0).real.span()));
                return self.give_up();
            }
            Some((at, Err(_))) => {
                self.follow(behind(at));
                return self.mend(at - behind(at));
            }
        }
        false
    }

    /// Reports the error that blocked the scout at `blocked`, and gets past it.
    fn mend(&mut self, blocked: usize) -> bool {
        let tables = self.machine.tables;
        // A decision that looks ahead can go wrong some tokens before the one that is at fault.
        let from = blocked.saturating_sub(tables.lookahead - 1);
        let mut before = self.machine.fork();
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
        let fell_back = fell_back.filter_map(|it| it.unclosed).next();
        let opener = fell_back.or(slot.unclosed);
        let mut error = describe::unexpected(&before, prefix, self.text, &slot, opener);

        // What follows an unclosed opener was never meant to be parsed.
        let is_last = self.errors.len() + 1 >= self.max_errors || fell_back.is_some();
        let edit =
            if is_last { None } else { repair::single_token(&self.machine, &mut self.window, at) };
        error.opener = opener.or_else(|| self.brackets.unclosed(tables, &self.window, at, edit));
        self.errors.push(error);

        if let Some(edit) = edit {
            let junk = self.window.apply(edit, &[]);
            self.follow(edit.at);
            self.set_aside(junk);
            return false;
        }
        self.follow(from);
        self.follow_guessing(at - from, at - from, guesses);
        let next = self.window.slot(0).real.span().start;
        self.machine.enter_start_rule(observer(&mut self.recorder, next));
        let (machine, window) = (&self.machine, &mut self.window);
        let found = if is_last { None } else { resume::find(machine, window, &self.brackets) };
        let Some((edit, resume)) = found else { return self.give_up() };
        let junk = self.window.apply(edit, &resume.closers(&self.machine, &self.brackets));
        self.set_aside(junk);
        self.resume(resume);
        false
    }

    /// Reads tokens that a fork has already read.
    fn follow(&mut self, count: usize) {
        self.follow_guessing(count, usize::MAX, Guesses::default());
    }

    /// The same, looking at no more than the first `known` tokens.
    fn follow_guessing(&mut self, count: usize, known: usize, mut guesses: Guesses) {
        let Self { machine, window, recorder, .. } = self;
        for at in 0..count {
            let next = window.slot(at).real.span().start;
            let peek = |machine: &Machine<'_>, ahead| {
                (at + ahead < known).then(|| window.see(machine, at, ahead))
            };
            let kind = machine.shift(peek, &mut guesses, 0, observer(recorder, next));
            debug_assert!(kind.is_ok(), "the machine is blocked where its fork was not");
            let slot = window.slot(at);
            self.brackets.read(machine.tables, slot, machine.depth());
            if let Some(recorder) = recorder {
                recorder.token(slot, kind.unwrap_or(slot.sight.kind));
            }
        }
        window.drop_first(count, |token| {
            if let Some(recorder) = recorder {
                recorder.builder.skipped(token.kind, token.span().start, token.span().end);
            }
        });
    }

    fn set_aside(&mut self, junk: Vec<RawToken>) {
        if let Some(recorder) = &mut self.recorder {
            recorder.junk.extend(junk);
        }
    }

    /// Ends the rules inside `resume`, and goes on there.
    fn resume(&mut self, resume: Resume) {
        self.window.see(&resume.fork(&self.machine), 0, 0);
        let next = self.window.slot(0).real.span().start;
        let first_abandoned = resume.first_abandoned(&self.machine);
        let Self { machine, recorder, .. } = self;
        recorder.iter_mut().for_each(|it| it.owes_error_node = it.junk.is_empty());
        while machine.depth() > resume.depth {
            // No rule has a use for an invalid token, so a rule that ends on one was complete.
            let depth = machine.depth();
            let halt = machine.shift(
                |_, _| Some(Sight::of(INVALID)),
                &mut Guesses::default(),
                depth,
                observer(recorder, next),
            );
            if let Some(recorder) = recorder.as_mut().filter(|_| halt != Err(Halt::Returned)) {
                recorder.missing(next);
                (depth..=machine.depth()).for_each(|_| recorder.leave(next));
            }
            machine.unwind(depth - 1);
        }
        let skips_parts =
            core::mem::replace(&mut machine.top.address, resume.address) != resume.address;
        // A guard can fail where nothing is missing and nothing is too much.
        if let Some(recorder) = recorder.as_mut().filter(|it| skips_parts || it.owes_error_node) {
            recorder.missing(next);
        }
        self.brackets.unwind(first_abandoned);
    }

    /// Puts the rest of the input, as one invalid token, into an error node.
    fn give_up(&mut self) -> bool {
        let Some(recorder) = &mut self.recorder else { return true };
        let start = self.window.cut_off();
        recorder.junk.extend(
            (start < self.text.len()).then(|| RawToken::new(INVALID, start, self.text.len())),
        );
        let mut address = self.machine.frame(0).address;
        if let Op::Call(_) = self.machine.tables.code[address as usize] {
            address += 1;
        }
        self.resume(Resume { depth: 0, address });
        self.follow(1);
        true
    }
}

/// Passes what the machine does before the token at `next` to the recorder, if there is one.
fn observer<'a, 'b>(
    recorder: &'a mut Option<Recorder<'b>>,
    next: usize,
) -> impl FnMut(Event) + use<'a, 'b> {
    move |event| recorder.iter_mut().for_each(|recorder| recorder.observe(event, next))
}
