//! Tries to settle a fork by what earlier ones have shown, before a scout is sent.
//!
//! A forecast settles only its own fork, so nested forks read their tokens again. That is much
//! cheaper than a scout, and it stays linear since all forecasts of a parse have one budget.

use super::language::Language;
use super::parser::Parser;
use super::preview::Preview;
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

impl<L: Language, S: Sink> Parser<'_, L, S> {
    /// The branch to take at the fork where `frame` stands. `None` if it takes a scout.
    #[inline]
    pub(super) fn forecast(&mut self, frame: Frame) -> Option<u16> {
        let Mileage { total, furthest } = self.steer.mileage;
        let Op::Fork(first, count) = L::TABLES.code[frame.address as usize] else { return None };
        if frame.nonassoc != 0 || total / MAX_READS > furthest.max(self.start) {
            return None;
        }
        let mut at = self.preview();
        let from = at.after.offset;
        let rank = self.read_ahead(frame.address, &mut at);
        let mileage = &mut self.steer.mileage;
        mileage.total = mileage.total.saturating_add(at.after.offset.saturating_sub(from));
        mileage.furthest = furthest.max(at.after.offset);
        Some(L::TABLES.edges(first, count)[usize::from(rank?)].0)
    }

    #[inline(always)]
    fn read_ahead(&mut self, fork: u32, at: &mut Preview) -> Option<u16> {
        let forecaster = Forecaster { tables: L::TABLES, shelf: L::shelf()? };
        let mut forecast = forecaster.next(Sign::Fork(fork));
        let mut callers = self.steer.callers.frames.len();
        // The closer of the outermost bracket that the forecast is in.
        let mut inside = None;
        loop {
            let Forecast::Open(mut state) = forecast else { return forecast.rank() };
            let (kind, sight) = (at.kind, at.sight());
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
            match (L::TABLES.token(kind).closer, inside) {
                (Some(closer), None) => inside = Some(closer),
                // States would multiply with each level, and what lies so deep seldom tells.
                (Some(closer), Some(_)) => {
                    let pair = Pair { opener: kind, closer };
                    match forecaster.next(Sign::Bracket(state, pair)) {
                        Forecast::Open(past) => {
                            self.pass_bracket(pair, at)?;
                            forecast = Forecast::Open(past);
                        }
                        Forecast::Branch(rank) => return Some(rank),
                        Forecast::NeedsCaller | Forecast::Unknown => {}
                    }
                }
                (None, _) => inside = inside.filter(|&closer| closer != kind),
            }
            self.advance_preview(at)?;
        }
    }

    /// Moves `at` from an opener to its closer.
    fn pass_bracket(&mut self, pair: Pair, at: &mut Preview) -> Option<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            self.advance_preview(at)?;
            depth += usize::from(at.kind == pair.opener);
            depth -= usize::from(at.kind == pair.closer);
        }
        Some(())
    }
}
