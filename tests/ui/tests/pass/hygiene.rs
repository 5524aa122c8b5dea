#![deny(warnings)]

mod hygiene {
    include!(concat!(env!("OUT_DIR"), "/hygiene.rs"));
}

struct Parser(u32);
struct Token;

enum Prelude {
    Some,
    None,
    Option,
    Clone,
}

fn term(value: u32) -> u32 {
    2 * value
}

fn main() {
    let mut tokens = Vec::new();
    let sum = hygiene::parse("1+2!", 100, String::from("1"), &mut tokens).unwrap();
    assert_eq!((sum.0, tokens.len()), (22 + 24 + 100, 2));
}
