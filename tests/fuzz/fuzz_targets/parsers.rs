//! Generated parsers. The first byte picks one, and the rest is its input.

#![no_main]

#[path = "../../src/invariants.rs"]
mod invariants;

macro_rules! grammars {
    ($($name:ident)*) => {$(
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

grammars!(fallback json lists lua statements);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, rest)) = bytes.split_first() else { return };
    let text = &*String::from_utf8_lossy(rest);
    match choice % 8 {
        0 => invariants::check(&fallback::parse(text), fallback::validate(text)),
        1 => invariants::check(&json::parse(text), json::validate(text)),
        2 => invariants::check(&lists::parse_chain(text), lists::validate_chain(text)),
        3 => invariants::check(&lists::parse_mutual(text), lists::validate_mutual(text)),
        4 | 5 => invariants::check(&statements::parse(text), statements::validate(text)),
        _ => invariants::check(&lua::parse(text), lua::validate(text)),
    }
});
