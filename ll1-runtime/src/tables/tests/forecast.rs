//! Forecasts on the tables of `s = t "=" | t "a"; t = "(" t ")" | "a"; o = "a" | ;`.

use super::super::code::{Op::*, Tables};
use super::super::forecast::{Forecast, Forecaster, Sign, State};
use super::super::lex::info::TokenInfo;
use super::super::lex::kind::EOF;
use super::super::lex::token::Sight;
use super::super::pairs::Pair;
use super::super::shelf::{Berth, Shelf};

const OPEN: u16 = 3;
const CLOSE: u16 = 4;
const A: u16 = 5;
const EQ: u16 = 6;

const S: u32 = 2;
const BEFORE_EQ: u32 = 4;
const BEFORE_A: u32 = 7;
const O: u32 = 17;

#[rustfmt::skip]
const TABLES: &Tables<'_> = &Tables {
    tokens: &[TokenInfo::named(""); 7],
    code: &[
        Call(S), Expect(EOF),
        /* 2 */ Fork(0, 2),
        /* 3 */ Call(9), Expect(EQ), Return,
        /* 6 */ Call(9), Expect(A), Return,
        /* 9 */ Switch(0, 2, 2), Fail,
        /* 11 */ Expect(OPEN), Call(9), Expect(CLOSE), Return,
        /* 15 */ Expect(A), Return,
        /* 17 */ Fork(4, 2), Expect(A), Return,
    ],
    edges: &[(0, 3), (1, 6), (OPEN, 11), (A, 15), (0, 18), (1, 19)],
    labels: &[],
    lookahead: 1,
};

fn open(forecast: Forecast) -> State {
    let Forecast::Open(state) = forecast else { panic!("{forecast:?}") };
    state
}

fn read(forecaster: Forecaster<'_>, from: Forecast, tokens: &[u16]) -> Forecast {
    tokens.iter().fold(from, |at, &kind| match at {
        Forecast::Open(state) => forecaster.next(Sign::Token(state, Sight::of(kind))),
        over => over,
    })
}

#[test]
fn the_token_after_a_common_part_tells_the_branch() {
    let forecaster = Forecaster { tables: TABLES, shelf: &Shelf::<[Berth; 256]>::empty() };
    let after = |tokens| read(forecaster, forecaster.next(Sign::Fork(S)), tokens);
    // The second round is answered from the shelf.
    for _ in 0..2 {
        assert_eq!(after(&[OPEN, A, CLOSE, EQ]), Forecast::Branch(0));
        assert_eq!(after(&[OPEN, A, CLOSE, A]), Forecast::Branch(1));
        assert_eq!(after(&[OPEN, A, EQ]), Forecast::Unknown);
    }
    assert_eq!(open(after(&[A])), open(after(&[OPEN, OPEN, A, CLOSE, CLOSE])));
}

#[test]
fn a_way_that_leaves_its_rule_goes_by_the_real_caller() {
    let forecaster = Forecaster { tables: TABLES, shelf: &Shelf::<[Berth; 256]>::empty() };
    let start = forecaster.next(Sign::Fork(O));
    assert_eq!(read(forecaster, start, &[A]), Forecast::NeedsCaller);
    let within = |at, address| forecaster.next(Sign::Caller(open(at), address));
    assert_eq!(read(forecaster, within(start, BEFORE_EQ), &[A]), Forecast::Branch(0));
    let twice = within(within(start, BEFORE_A), BEFORE_EQ);
    assert_eq!(read(forecaster, twice, &[A, EQ]), Forecast::Branch(1));
    assert_eq!(read(forecaster, twice, &[A, A]), Forecast::Branch(0));
}

#[test]
fn only_balanced_brackets_are_passed_over() {
    let forecaster = Forecaster { tables: TABLES, shelf: &Shelf::<[Berth; 256]>::empty() };
    let after = |token| open(read(forecaster, forecaster.next(Sign::Fork(S)), &[token]));
    let past = forecaster.next(Sign::Bracket(after(OPEN), Pair { opener: OPEN, closer: CLOSE }));
    assert_eq!(read(forecaster, past, &[A]), Forecast::Branch(1));
    let unbalanced = Sign::Bracket(after(A), Pair { opener: A, closer: EQ });
    assert_eq!(forecaster.next(unbalanced), Forecast::Unknown);
}

#[test]
fn a_full_shelf_leaves_the_fork_to_a_scout() {
    let forecaster = Forecaster { tables: TABLES, shelf: &Shelf::<[Berth; 16]>::empty() };
    let start = Forecast::Open(open(forecaster.next(Sign::Fork(S))));
    assert_eq!(read(forecaster, start, &[OPEN, A, CLOSE, EQ]), Forecast::Unknown);
}
