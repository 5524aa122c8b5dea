//! What the rule functions of a grammar with `%lookahead *` call.
//!
//! A scout sets out from where a function stands, and reads on until one reading is left. The
//! functions then follow that reading's trail, and send out no other scout before its end.

use core::cell::Cell;

use super::alloc::boxed::Box;
use super::alloc::collections::VecDeque;
use super::alloc::vec;
use super::alloc::vec::Vec;
use super::language::{Compiled, Language, info};
use super::lex::allowed::Allowed;
use super::lex::kind::{INVALID, Kind};
use super::lex::source::{Cursor, Found, Source};
use super::lex::token::{RawToken, Sight};
use super::lex::tokens::{Lexed, rival_kinds};
use super::parser::{Failure, Parsed, Parser, Stop, glance};
use super::tables::graph::Size;
use super::tables::history::{Choice, TIE};
use super::tables::machine::{Frame, Halt};
use super::tables::scout::{Base, Readings, Scout};
use super::tree::sink::Sink;

/// What the latest scout has found.
#[derive(Debug, Default)]
pub(super) struct Report {
    scout: Scout,
    readings: Readings,
    /// The choices that are still to come, the next one last.
    trail: Vec<Choice>,
    /// The index of each token that depends on what is allowed, with what all readings allowed there.
    steered: VecDeque<(u32, Vec<u64>)>,
}

impl Report {
    /// What the scout allowed for the token with this index, if that made a difference.
    #[inline]
    pub(super) fn allowed(&mut self, token: u32) -> Option<Vec<u64>> {
        self.steered.drain(..self.steered.iter().take_while(|it| it.0 < token).count());
        self.steered.front().filter(|first| first.0 == token)?;
        self.steered.pop_front().map(|first| first.1)
    }

    /// The choices that a few tokens have made without it are passed over.
    #[inline]
    fn choice(&mut self, token: u32, address: u32) -> Option<u16> {
        while let Some(&next) = self.trail.last() {
            if next.token > token || next.token == token && address == TIE && next.address != TIE {
                break;
            }
            self.trail.pop();
            if (next.token, next.address) == (token, address) {
                return Some(next.picked);
            }
        }
        None
    }
}

impl<L: Language, S: Sink> Parser<'_, L, S> {
    /// Calls `rule`, and notes the address at which the tables go on after the call.
    #[inline(always)]
    pub fn calling<T>(
        &mut self,
        address: u32,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let frame = self.frame(address);
        self.steer.callers.frames.push(frame);
        let result = rule(self);
        self.steer.callers.frames.pop_own();
        result
    }

    /// Tells the next call, scout or token of the non-associative operators that wait.
    #[inline(always)]
    pub fn within(&mut self, nonassoc: u64) -> &mut Self {
        self.steer.nonassoc = nonassoc;
        self
    }

    /// The branch to take at the fork with this address in the tables.
    pub fn scout(&mut self, address: u32) -> Parsed<usize> {
        let frame = self.frame(address);
        if let Some(branch) = self.choice(address).or_else(|| self.forecast(frame)) {
            return Ok(branch.into());
        }
        self.send_scout(frame, &[])?;
        self.choice(address).map(usize::from).ok_or(Stop)
    }

    /// The token `ahead` places after the next, or the invalid one if only a scout can tell.
    pub fn peek_unsteered(&mut self, ahead: usize) -> L::Token {
        Kind::from_index(self.preview_ahead(ahead).map_or(INVALID, |sight| sight.kind))
    }

    /// Gives the token that has just been lexed the kind that a scout picks among those that tie.
    pub(super) fn scout_kind(&mut self) {
        let is_scouted =
            self.steer.report.as_ref().is_some_and(|it| it.readings.token > self.steer.token);
        if let Some(address) = self.steer.address.filter(|_| !is_scouted) {
            let raw = RawToken::new(self.token.index(), self.start, self.end);
            let lexed = Lexed { raw, gap: self.gap, tie: 0 };
            let (bits, mode) = (self.steer.allowed_bits(), self.state.mode);
            let kinds = rival_kinds(&mut self.source, L::TABLES.tokens, lexed, mode, &bits);
            let frame = self.frame(address);
            if kinds.len() > 1 && self.send_scout(frame, &kinds).is_err() {
                self.token = Kind::from_index(INVALID);
            }
        }
        self.token = self.choice(TIE).map_or(self.token, Kind::from_index);
    }

    #[inline(always)]
    fn frame(&mut self, address: u32) -> Frame {
        let nonassoc = if L::FORKS { core::mem::take(&mut self.steer.nonassoc) } else { 0 };
        Frame { address, nonassoc }
    }

    #[inline]
    fn choice(&mut self, address: u32) -> Option<u16> {
        self.steer.report.as_mut()?.choice(self.steer.token, address)
    }

    /// `tied` are the kinds that the next token can be, if there are several.
    #[inline(never)]
    fn send_scout(&mut self, frame: Frame, tied: &[u16]) -> Parsed {
        let mut report: Box<Report> = self.steer.report.take().unwrap_or_default();
        let result = self.run_scout(&mut report, frame, tied);
        self.steer.report = Some(report);
        result.map_err(|halt| {
            if halt == Halt::TooMuchWork {
                self.failure = Some(Failure::TooMuchWork);
            }
            Stop
        })
    }

    fn run_scout(&mut self, report: &mut Report, frame: Frame, tied: &[u16]) -> Result<(), Halt> {
        let Report { scout, readings, trail, steered } = report;
        let (mut token, end) = self.finished();
        let mut cursor = Cursor { offset: end, state: self.state };
        let tie = if tied.is_empty() { 0 } else { scout.tie(tied) };
        let mut sight = Sight { kind: token.index(), gap: self.gap, tie };
        let frames = &self.steer.callers.frames;
        let base = Base { tables: L::TABLES, frames, max_depth: usize::MAX };
        scout.graph.shrink(Size::default());
        readings.restart(scout.graph.start(frame, frames.len()), self.steer.token);
        loop {
            scout.read::<()>(base, readings, sight)?;
            if scout.graph.is_settled(&readings.all) {
                trail.clear();
                scout.graph.trail(readings.all[0], trail);
                return Ok(());
            }
            self.source.pass(&mut cursor.state, token);
            let (before, was_asked) = (cursor, Cell::new(false));
            let mut found =
                whole_token(&mut self.source, &mut cursor, Allowed::probe(&was_asked), &mut false);
            let mut tie = 0;
            if let Some(steering) = L::STEERING.filter(|_| was_asked.get()) {
                let mut bits = vec![0; steering.places.at(0).words()];
                scout.graph.allow(&readings.all, &steering.places, frames, &mut bits);
                cursor = before;
                found = whole_token(&mut self.source, &mut cursor, Allowed::new(&bits), &mut false);
                if info::<L>(found.token).may_tie {
                    let lexed = Lexed { raw: self.source.raw(found), gap: found.gap, tie };
                    let (infos, mode) = (L::TABLES.tokens, cursor.state.mode);
                    tie = scout.tie(&rival_kinds(&mut self.source, infos, lexed, mode, &bits));
                }
                steered.push_back((readings.token, bits));
            }
            token = found.token;
            sight = Sight { kind: token.index(), gap: found.gap, tie };
        }
    }
}

/// Moves `cursor` over the next token, but for its effect. Sets `has_skipped` if it passes a token
/// that a tree keeps.
#[inline(never)]
pub(super) fn whole_token<L: Language>(
    source: &mut Source<'_, Compiled<L>>,
    cursor: &mut Cursor,
    allowed: Allowed<'_>,
    has_skipped: &mut bool,
) -> Found<L::Token> {
    let (text, Cursor { offset, state }) = (source.text, cursor);
    let glance = |mode, at| glance::<L>(text, mode, at);
    let found = source.find::<true>(*offset, state, allowed, glance, |_| *has_skipped = true);
    let end = L::finish(found.token, text, found.start, found.end);
    *offset = end.unwrap_or(found.start);
    Found { token: end.map_or(Kind::from_index(INVALID), |_| found.token), end: *offset, ..found }
}
