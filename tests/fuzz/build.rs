//! Generates the parsers that are fuzzed.

fn main() {
    ll1_gen::build("../../examples/json/src/json.g");
    ll1_gen::build("../../examples/lua/lua.g");
    for grammar in ["fallback", "lists", "statements"] {
        ll1_gen::build(format!("../grammars/{grammar}.g"));
    }
}
