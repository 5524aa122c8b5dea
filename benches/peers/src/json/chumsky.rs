//! chumsky, as its own benchmark has it: bytes, slices and the empty error type.

use chumsky::prelude::*;
use entrant::{Built, Entrant, Race, Value, accepted};

pub fn value() -> Entrant {
    Entrant {
        race: Race::JsonValue,
        name: "chumsky",
        run: |text| accepted(parse(text)),
        build: |text| parse(text).map(Built::Value),
    }
}

fn parse(text: &str) -> Option<Value<'_>> {
    json(text).parse(text.as_bytes()).into_result().ok()
}

/// Slices are cut from `text`, so that no string is checked for UTF-8 again.
fn json<'s>(text: &'s str) -> impl Parser<'s, &'s [u8], Value<'s>> {
    let space = any().filter(|it: &u8| matches!(it, b' ' | b'\t' | b'\r' | b'\n')).repeated();
    let slice = move |span: SimpleSpan| &text[span.into_range()];

    let digits = any().filter(u8::is_ascii_digit).repeated().at_least(1);
    let number = just(b'-')
        .or_not()
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(one_of(b"eE").then(one_of(b"+-").or_not()).then(digits).or_not())
        .to_span()
        .map(move |span| slice(span).parse())
        .unwrapped();

    let plain = any().filter(|&it: &u8| it != b'"' && it != b'\\' && it >= 0x20).repeated();
    let code = just(b'u').ignore_then(any().filter(u8::is_ascii_hexdigit).repeated().exactly(4));
    let escape = just(b'\\').then(one_of(b"\"\\/bfnrt").ignored().or(code));
    let string = plain
        .then(escape.then(plain).repeated())
        .to_span()
        .map(slice)
        .delimited_by(just(b'"'), just(b'"'));

    let mark = move |it: u8| just(it).then(space);
    space.ignore_then(recursive(move |value| {
        let array = value.clone().separated_by(mark(b',')).collect();
        let member = string.then_ignore(space).then_ignore(mark(b':')).then(value);
        let object = member.separated_by(mark(b',')).collect();
        choice((
            string.map(Value::String),
            number.map(Value::Number),
            array.delimited_by(mark(b'['), just(b']')).map(Value::Array),
            object.delimited_by(mark(b'{'), just(b'}')).map(Value::Object),
            just(b"null").to(Value::Null),
            just(b"true").to(Value::Bool(true)),
            just(b"false").to(Value::Bool(false)),
        ))
        .then_ignore(space)
    }))
}
