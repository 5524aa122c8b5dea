//! Tries to settle a fork by what earlier ones have shown, before a scout is sent.
//!
//! A forecast settles only its own fork, so nested forks read their tokens again. That is much
//! cheaper than a scout, and it stays linear since all forecasts of a parse have one budget.

use core::cell::Cell;

use super::language::{Language, info};
use super::lex::allowed::Allowed;
use super::lex::kind::{EOF, INVALID, Kind};
use super::lex::source::Cursor;
use super::lex::token::Sight;
use super::parser::Parser;
use super::scouting::whole_token;
use super::tables::code::Op;
use super::tables::forecast::{Forecast, Forecaster, Sign};
use super::tables::machine::Frame;
use super::tables::pairs::Pair;
use super::tree::sink::Sink;

/// How many times over forecasts may read the text that any of them has reached.
const MAX_READS: usize = 8;

/// How far the forecasts of one parse have read. It counts bytes.
#[derive(Debug, Default)]
pub(super) struct Mileage {
    total: usize,
    furthest: usize,
}

/// The latest token that a forecast has read.
struct Ahead<T> {
    token: T,
    gap: u8,
    /// After the token, but for its effect.
    cursor: Cursor,
}

impl<L: Language, S: Sink> Parser<'_, L, S> {
    /// The branch to take at the fork where `frame` stands. `None` if it takes a scout.
    #[inline]
    pub(super) fn forecast(&mut self, frame: Frame) -> Option<u16> {
        let Mileage { total, furthest } = self.steer.mileage;
        let Op::Fork(first, count) = L::TABLES.code[frame.address as usize] else { return None };
        if frame.nonassoc != 0 || total / MAX_READS > furthest.max(self.start) {
            return None;
        }
        let (token, offset) = self.finished();
        let mut ahead =
            Ahead { token, gap: self.gap, cursor: Cursor { offset, state: self.state } };
        let rank = self.read_ahead(frame.address, &mut ahead);
        let mileage = &mut self.steer.mileage;
        mileage.total = mileage.total.saturating_add(ahead.cursor.offset.saturating_sub(offset));
        mileage.furthest = furthest.max(ahead.cursor.offset);
        Some(L::TABLES.edges(first, count)[usize::from(rank?)].0)
    }

    #[inline(always)]
    fn read_ahead(&mut self, fork: u32, ahead: &mut Ahead<L::Token>) -> Option<u16> {
        let forecaster = Forecaster { tables: L::TABLES, shelf: L::shelf()? };
        let mut forecast = forecaster.next(Sign::Fork(fork));
        let mut callers = self.steer.callers.frames.len();
        // The closer of the outermost bracket that the forecast is in.
        let mut inside = None;
        loop {
            let Forecast::Open(mut state) = forecast else { return forecast.rank() };
            let kind = ahead.token.index();
            let sight = Sight::after(ahead.gap, kind);
            forecast = forecaster.next(Sign::Token(state, sight));
            while forecast == Forecast::NeedsCaller {
                callers = callers.checked_sub(1)?;
                let caller =
                    self.steer.callers.frames.get(callers).filter(|it| it.nonassoc == 0)?;
                match forecaster.next(Sign::Caller(state, caller.address)) {
                    Forecast::Open(deeper) => state = deeper,
                    other => return other.rank(),
                }
                forecast = forecaster.next(Sign::Token(state, sight));
            }
            let Forecast::Open(state) = forecast else { return forecast.rank() };
            match (info::<L>(ahead.token).closer, inside) {
                (Some(closer), None) => inside = Some(closer),
                // States would multiply with each level, and what lies so deep seldom tells.
                (Some(closer), Some(_)) => {
                    let pair = Pair { opener: kind, closer };
                    match forecaster.next(Sign::Bracket(state, pair)) {
                        Forecast::Open(past) => {
                            self.pass_bracket(ahead, pair)?;
                            forecast = Forecast::Open(past);
                        }
                        Forecast::Branch(rank) => return Some(rank),
                        Forecast::NeedsCaller | Forecast::Unknown => {}
                    }
                }
                (None, _) => inside = inside.filter(|&closer| closer != kind),
            }
            self.step_ahead(ahead)?;
        }
    }

    /// Reads on to the closer of the bracket that the latest token opens.
    fn pass_bracket(&mut self, ahead: &mut Ahead<L::Token>, pair: Pair) -> Option<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            self.step_ahead(ahead)?;
            let kind = ahead.token.index();
            depth = depth + usize::from(kind == pair.opener) - usize::from(kind == pair.closer);
        }
        Some(())
    }

    /// `None` where there is no next token, or only a scout can tell which it is.
    #[inline(always)]
    fn step_ahead(&mut self, ahead: &mut Ahead<L::Token>) -> Option<()> {
        if matches!(ahead.token.index(), EOF | INVALID) {
            return None;
        }
        self.source.pass(&mut ahead.cursor.state, ahead.token);
        let was_asked = Cell::new(false);
        let found = whole_token(&mut self.source, &mut ahead.cursor, Allowed::probe(&was_asked));
        (ahead.token, ahead.gap) = (found.token, found.gap);
        (L::STEERING.is_none() || !was_asked.get()).then_some(())
    }
}
