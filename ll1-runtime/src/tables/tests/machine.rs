//! The machine, on the tables of `s = "(" s ")" | "a" "(" | "a" "a";`.

use super::super::allow::{Allow, Places};
use super::super::code::{Op::*, Tables};
use super::super::lex::info::TokenInfo;
use super::super::lex::kind::EOF;
use super::super::lex::token::Sight;
use super::super::machine::{Halt, Machine};

const OPEN: u16 = 3;
const CLOSE: u16 = 4;
const A: u16 = 5;

#[rustfmt::skip]
const TABLES: &Tables<'_> = &Tables {
    tokens: &[TokenInfo::named(""); 6],
    code: &[
        Call(2), Expect(EOF),
        /* 2 */ Switch(0, 0, 2), Fail,
        /* 4 */ Expect(OPEN), Call(2), Expect(CLOSE), Return,
        /* 8 */ Switch(1, 2, 1), Jump(13),
        /* 10 */ Expect(A), Expect(OPEN), Return,
        /* 13 */ Expect(A), Expect(A), Return,
    ],
    edges: &[(OPEN, 4), (A, 8), (OPEN, 10)],
    labels: &[],
    lookahead: 2,
};

/// Reads all of `tokens`, or says at which it halted.
fn read(machine: &mut Machine<'_>, tokens: &[u16]) -> Result<(), (usize, Halt)> {
    for at in 0..tokens.len() {
        let peek = |_: &Machine<'_>, ahead| Sight::of(*tokens.get(at + ahead).unwrap_or(&EOF));
        machine.advance(peek).map_err(|halt| (at, halt))?;
    }
    Ok(())
}

#[test]
fn it_halts_at_the_first_token_that_does_not_fit() {
    let run = |tokens| read(&mut Machine::new(TABLES, None, 0, 3), tokens);
    assert_eq!(run(&[OPEN, A, OPEN, CLOSE, EOF]), Ok(()));
    assert_eq!(run(&[OPEN, A, A, EOF]), Err((3, Halt::Blocked)));
    assert_eq!(run(&[OPEN, OPEN, OPEN, A, A]), Err((3, Halt::TooDeep)));
}

#[test]
fn forks_leave_their_machine_and_each_other_alone() {
    let mut machine = Machine::new(TABLES, None, 0, 10);
    assert_eq!(read(&mut machine, &[OPEN, OPEN]), Ok(()));
    let (mut one, mut other) = (machine.fork(), machine.fork());
    assert_eq!(read(&mut one, &[A, A, CLOSE, CLOSE]), Ok(()));
    assert_eq!(read(&mut other, &[OPEN, A, OPEN, CLOSE, CLOSE]), Ok(()));
    assert!(!one.same_state(&other));
    assert_eq!(read(&mut other, &[CLOSE]), Ok(()));
    assert!(one.same_state(&other));
    assert_eq!((machine.depth(), one.depth()), (2, 1));
}

#[test]
fn a_prefix_is_read_whatever_lookahead_would_see_after_it() {
    let machine = Machine::new(TABLES, None, 0, 10);
    let mut next = super::super::alloc::vec::Vec::new();
    machine.prober().find_reading(&[Sight::of(A)], false, &mut |after| {
        next.push(TABLES.code[after.top.address as usize]);
        false
    });
    assert_eq!(next, [Expect(OPEN), Expect(A)]);
    assert!(machine.read_prefix(&[A, CLOSE].map(Sight::of), false).is_none());
}

#[test]
fn a_rule_inherits_only_what_follows_its_own_call() {
    const CLOSER: u64 = 1 << CLOSE;
    let sets = [&Allow::new(&[0], &[]), &Allow::new(&[CLOSER], &[]), &Allow::new(&[0], &[CLOSER])];
    let places =
        Places { sets: &sets, by_address: &[0, 0, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 0, 0, 2] };
    let allowed_after = |tokens| {
        let mut machine = Machine::new(TABLES, Some(&places), 0, 10);
        assert_eq!(read(&mut machine, tokens), Ok(()));
        places.at(machine.top.address).word(0, machine.callers.follows.top(1))
    };
    assert_eq!(allowed_after(&[A, A]), 0);
    assert_eq!(allowed_after(&[OPEN, A, A]), CLOSER);
    assert_eq!(allowed_after(&[OPEN, A, A, CLOSE]), 0);
}
