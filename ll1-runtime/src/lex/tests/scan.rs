//! The loops that take eight bytes at a time stop where a plain loop does.

use alloc::string::String;

use crate::lex::scan::{ByteSet, Scan};

/// Tries `run` on stretches of `inside` of each length, with each character after them.
#[track_caller]
fn assert_passes(inside: &str, run: impl Fn(&mut Scan<'_, u16>), passes: impl Fn(char) -> bool) {
    for length in 0..20 {
        for next in ('\0'..='\u{100}').chain(['€', '𝄞']) {
            let mut text: String = inside.chars().cycle().take(length).collect();
            text.push(next);
            text.extend(inside.chars().cycle().take(length % 11));
            let mut scan = Scan::new(&text, 0);
            run(&mut scan);
            let end = text.find(|it| !passes(it)).unwrap_or(text.len());
            assert_eq!(scan.finish_as(3).end, end, "{text:?}");
        }
    }
}

#[test]
fn runs_end_at_the_first_character_outside_their_set() {
    assert_passes("059", |scan| scan.run_between(b'0', b'9'), |it| it.is_ascii_digit());
    assert_passes(
        "aZ_",
        |scan| scan.run_within([(b'A', b'Z'), (b'_', b'_'), (b'a', b'z')]),
        |it| it.is_ascii_alphabetic() || it == '_',
    );
    assert_passes(
        "x é",
        |scan| scan.run_until(b"\"\\", b' '),
        |it| it >= ' ' && !"\"\\".contains(it),
    );
    let set = ByteSet::new(&[(b'a', b'c'), (0x80, 0xFF)]);
    assert_passes("aéc", |scan| scan.run(&set), |it| ('a'..='c').contains(&it) || !it.is_ascii());
    let set = ByteSet::new(&[(b'\t', b'\n'), (b' ', b' ')]);
    assert_passes("\n         ", |scan| scan.run_spaces(&set), |it| "\t\n ".contains(it));
}

#[test]
fn a_scan_falls_back_to_its_last_token_or_else_says_how_far_it_got() {
    let mut scan = Scan::<u16>::new("trux", 0);
    assert!(!scan.word(b"true"));
    let failed = scan.finish();
    assert_eq!((failed.found(), failed.end), (None, 3));

    let mut scan = Scan::<u16>::new("1.x", 0);
    scan.step();
    scan.accept(3);
    scan.step();
    assert_eq!(scan.finish().found(), Some(1));
}
