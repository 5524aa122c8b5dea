//! The memo saves work and changes no answer. Work is counted in steps.

use core::cell::Cell;

use crate::lex::allowed::Allowed;
use crate::lex::contest::Contest;
use crate::lex::delimited::{Closer, Delimited, Matcher};
use crate::lex::info::TokenInfo;
use crate::lex::memo::Memo;
use crate::lex::scan::{Match, Scan};
use crate::lex::trailing::{Trailing, Verdicts};

const SHORT: u16 = 3;
const LONG: u16 = 4;
const TOKENS: &[TokenInfo<'_>] = &[TokenInfo::named(""); 5];
const LENGTH: usize = 2000;

/// The token `a+b`, and with `has_short` the token `a`, as generated code scans them.
fn scan(text: &str, at: usize, has_short: bool, memo: &mut Memo, steps: &mut usize) -> Match<u16> {
    let mut scan = Scan::new(text, at);
    scan.step();
    if has_short {
        scan.accept(SHORT);
    }
    while !scan.is_dead_end(memo, 0) {
        *steps += 1;
        match scan.byte() {
            Some(b'a') => scan.step(),
            Some(b'b') => {
                scan.step();
                scan.accept(LONG);
                break;
            }
            _ => break,
        }
    }
    scan.finish_and_learn(memo)
}

#[test]
fn falling_back_again_and_again_is_linear() {
    let text = ["a".repeat(LENGTH).as_str(), "-aab"].concat();
    for is_one_automaton in [true, false] {
        let (mut memo, mut steps) = (Memo::default(), 0);
        for at in 0..LENGTH {
            let found = if is_one_automaton {
                scan(&text, at, true, &mut memo, &mut steps)
            } else {
                Contest::new(Match::new(SHORT, at + 1), TOKENS, Allowed::NONE, &mut memo)
                    .always(|memo| scan(&text, at, false, memo, &mut steps))
                    .winner()
            };
            assert_eq!((found.token, found.end), (SHORT, at + 1));
        }
        assert!(steps < 4 * LENGTH, "{steps}");
        assert_eq!(scan(&text, LENGTH + 1, true, &mut memo, &mut steps).token, LONG);
    }
}

/// Matches one character, and counts how often it is asked.
struct Counted<'a>(char, &'a Cell<usize>);

impl Matcher for Counted<'_> {
    fn longest(&self, text: &str, start: usize, _: &mut Memo) -> Option<usize> {
        self.1.set(self.1.get() + 1);
        text[start..].starts_with(self.0).then_some(start + 1)
    }
}

#[test]
fn a_closer_that_never_comes_is_looked_for_once() {
    let text = "<".repeat(LENGTH);
    for nested in [false, true] {
        let (steps, mut memo) = (Cell::new(0), Memo::default());
        let (opener, pieces) = (Counted('<', &steps), &[Counted('>', &steps)]);
        let token = Delimited { token: LONG, opener, pieces, closer: &[Closer::Pattern], nested };
        for at in 0..LENGTH {
            let found = token.or(Match::new(SHORT, at + 1), TOKENS, &text, at, &mut memo);
            assert_eq!(found.token, SHORT);
        }
        assert!(steps.get() < 4 * LENGTH, "{steps:?}");
    }
}

#[test]
fn a_remembered_look_ahead_gives_the_same_verdict() {
    const SPACE: u32 = ' ' as u32;
    const COLON: u32 = ':' as u32;
    let spaces_and_colon =
        Trailing::new(0, &[&[(SPACE, SPACE, 0), (COLON, COLON, Trailing::MATCH)]]);
    let spaces = " ".repeat(100);
    let text = [&spaces, ":", &spaces, "x", &spaces].concat();
    let mut verdicts = Verdicts::default();
    for at in (0..=text.len()).chain((0..=text.len()).rev()) {
        let expected = text[at..].trim_start().starts_with(':');
        assert_eq!(spaces_and_colon.is_at(&text, at, &mut verdicts), expected, "{at}");
    }
}
