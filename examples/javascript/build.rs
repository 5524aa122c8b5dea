//! Generates the parser.

fn main() {
    ll1_gen::build("src/javascript.g");
}
