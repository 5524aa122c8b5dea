//! Generates the parser.

fn main() {
    ll1_gen::build("src/sql.g");
}
