//! Generates the modules that the cases include.

fn main() {
    for grammar in ["grammars/mistyped.g", "grammars/hygiene.g", "../../examples/json/src/json.g"] {
        ll1_gen::build(grammar);
    }
}
