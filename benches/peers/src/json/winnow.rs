//! winnow, after its chapter on performance: `dispatch!`, a stream of bytes and an empty error.

use entrant::{Built, Entrant, Race, Value, accepted};
use winnow::ascii::digit1;
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, preceded, repeat, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_till, take_while};

type Parsed<T> = Result<T, EmptyError>;

pub fn value() -> Entrant {
    Entrant {
        race: Race::JsonValue,
        name: "winnow",
        run: |text| accepted(parse(text)),
        build: |text| parse(text).map(Built::Value),
    }
}

fn parse(text: &str) -> Option<Value<'_>> {
    delimited(space, |input: &mut _| Json(text).value(input), space).parse(text.as_bytes()).ok()
}

/// The whole text. Slices are cut from it, so that no string is checked for UTF-8 again.
#[derive(Clone, Copy)]
struct Json<'s>(&'s str);

impl<'s> Json<'s> {
    fn value(self, input: &mut &'s [u8]) -> Parsed<Value<'s>> {
        dispatch!(peek(any);
            b'n' => "null".map(|_| Value::Null),
            b't' => "true".map(|_| Value::Bool(true)),
            b'f' => "false".map(|_| Value::Bool(false)),
            b'"' => self.string().map(Value::String),
            b'-' | b'0'..=b'9' => self.text_of(number).parse_to().map(Value::Number),
            b'[' => list(b'[', |input: &mut _| self.value(input), b']').map(Value::Array),
            b'{' => list(b'{', self.member(), b'}').map(Value::Object),
            _ => fail,
        )
        .parse_next(input)
    }

    fn member(self) -> impl Parser<&'s [u8], (&'s str, Value<'s>), EmptyError> {
        separated_pair(self.string(), (space, b':', space), move |input: &mut _| self.value(input))
    }

    fn string(self) -> impl Parser<&'s [u8], &'s str, EmptyError> {
        delimited(b'"', self.text_of(characters), b'"')
    }

    fn text_of(
        self,
        mut parser: impl Parser<&'s [u8], (), EmptyError>,
    ) -> impl Parser<&'s [u8], &'s str, EmptyError> {
        move |input: &mut &'s [u8]| {
            let start = self.0.len() - input.len();
            parser.parse_next(input)?;
            Ok(&self.0[start..self.0.len() - input.len()])
        }
    }
}

fn list<'s, T>(
    open: u8,
    item: impl Parser<&'s [u8], T, EmptyError>,
    close: u8,
) -> impl Parser<&'s [u8], Vec<T>, EmptyError> {
    delimited((open, space), separated(0.., item, (space, b',', space)), (space, close))
}

fn characters(input: &mut &[u8]) -> Parsed<()> {
    let plain = || take_till(0.., |byte: u8| byte == b'"' || byte == b'\\' || byte < 0x20);
    let escape = dispatch!(any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, AsChar::is_hex_digit).void(),
        _ => fail,
    );
    preceded(plain(), repeat(0.., (b'\\', escape, plain()))).parse_next(input)
}

fn number(input: &mut &[u8]) -> Parsed<()> {
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digit1);
    (opt(b'-'), alt((b'0'.void(), digit1.void())), opt((b'.', digit1)), opt(exponent))
        .void()
        .parse_next(input)
}

fn space(input: &mut &[u8]) -> Parsed<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n')).void().parse_next(input)
}
