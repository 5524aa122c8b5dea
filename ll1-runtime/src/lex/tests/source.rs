//! The token at a position depends on the cursor and on what is allowed, and on nothing else.

use alloc::string::String;
use alloc::vec::Vec;

use crate::lex::allowed::Allowed;
use crate::lex::described::{Described, Scanner};
use crate::lex::info::TokenInfo;
use crate::lex::kind::EOF;
use crate::lex::layout::Layout;
use crate::lex::memo::Memo;
use crate::lex::scan::Match;
use crate::lex::source::{Cursor, Source};
use crate::lex::stacks::{StackId, Stacks};
use crate::lex::tokens::Tokens;

const TOKENS: &[TokenInfo<'_>] = &[
    TokenInfo::named("$"),
    TokenInfo::named("?"),
    TokenInfo::named("skipped").skip(),
    TokenInfo::named("NL"),
    TokenInfo::named("IN"),
    TokenInfo::named("OUT"),
    TokenInfo::literal(" ").skip(),
    TokenInfo::literal(";").skip().steered().gap(1),
    TokenInfo::literal("a"),
    TokenInfo::literal("(").brackets(1),
    TokenInfo::literal(")").brackets(-1),
    TokenInfo::literal("<").push(1),
    TokenInfo::literal(">").pop(),
    TokenInfo::named("text"),
];
const SEMICOLON: u16 = 7;
const TEXT: u16 = 13;
const LAYOUT: Option<Layout> = Some(Layout::new(3, 4, 5));

/// Each token is one character. In the inner mode, all but `<` and `>` are text.
struct Characters;

impl Scanner for Characters {
    fn scan(&self, mode: u16, text: &str, at: usize, _: Allowed<'_>, _: &mut Memo) -> Match<u16> {
        let next = &text[at..=at];
        match TOKENS.iter().position(|token| token.literal == Some(next)) {
            _ if mode == 1 && !"<>".contains(next) => Match::new(TEXT, at + 1),
            Some(kind) => Match::new(kind as u16, at + 1),
            None => Match::none(at),
        }
    }
}

fn source(text: &str, layout: Option<Layout>) -> impl Tokens {
    Source::new(Described::new(TOKENS, layout, Characters), text, None)
}

/// The tokens from `cursor` on, each with the cursor before it.
fn rest(source: &mut impl Tokens, mut cursor: Cursor) -> Vec<(Cursor, u16)> {
    let mut all = Vec::new();
    loop {
        let before = cursor;
        let kind = source.next(&mut cursor, Allowed::NONE, Some(&mut Vec::new())).raw.kind;
        if kind == EOF {
            return all;
        }
        source.pass(&mut cursor, kind);
        all.push((before, kind));
    }
}

/// The tokens of a text by name, once they have come out the same from every cursor in it.
#[track_caller]
fn names(text: &str, layout: Option<Layout>) -> String {
    let mut source = source(text, layout);
    let start = source.start(&mut Vec::new());
    let all = rest(&mut source, start);
    for (index, &(cursor, _)) in all.iter().enumerate().rev() {
        assert_eq!(rest(&mut source, cursor), all[index..], "from token {index}");
    }
    Vec::from_iter(all.iter().map(|it| TOKENS[usize::from(it.1)].spelling)).join(" ")
}

#[test]
fn modes_nest_and_a_pop_too_many_does_nothing() {
    assert_eq!(names("a <a<a>a> a> a", None), "a < text < text > text > a > a");
}

#[test]
fn lines_give_the_tokens_of_the_layout() {
    assert_eq!(names("a\n a\n\n ;\n  a\na", LAYOUT), "a NL IN a NL IN a NL OUT OUT a NL");
    assert_eq!(names("a(\n a\n)\r\n\ta", LAYOUT), "a ( a ) NL IN a NL OUT");
    assert_eq!(names("\u{feff}\n \n", LAYOUT), "");
    assert_eq!(names("a<\n>", LAYOUT), "a < text > NL");
}

#[test]
fn a_line_that_fits_no_open_level_is_bad_once() {
    assert_eq!(names("a\n  a\n a\n a\na", LAYOUT), "a NL IN a NL ? a NL a NL OUT a NL");
}

#[test]
fn a_skipped_token_is_given_where_it_is_allowed_and_noted_elsewhere() {
    let mut source = source(" ; a", None);
    let passed = source.next(&mut Cursor::default(), Allowed::NONE, None);
    assert_eq!((passed.raw.span().start, passed.gap), (3, 1));
    let given = source.next(&mut Cursor::default(), Allowed::new(&[1 << SEMICOLON]), None);
    assert_eq!((given.raw.kind, given.gap), (SEMICOLON, 0));
}

#[test]
fn equal_stacks_are_stored_once() {
    let mut stacks = Stacks::default();
    let one = stacks.push(StackId::default(), 'a');
    let [two, other] = ['b', 'c'].map(|top| stacks.push(one, top));
    assert_ne!(two, other);
    assert_eq!(stacks.push(one, 'b'), two);
    assert_eq!(stacks.pop(other), Some(('c', one)));
    assert_eq!(stacks.pop(StackId::default()), None);
}
