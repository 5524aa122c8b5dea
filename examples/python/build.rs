//! Generates the parser.

fn main() {
    ll1_gen::build("src/python.g");
}
