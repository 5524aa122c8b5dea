//! Generates our parsers.

fn main() {
    ll1_gen::build("../../examples/json/src/json.g");
    ll1_gen::build("../../examples/lua/lua.g");
    ll1_gen::build("grammars/json_value.g");
    ll1_gen::build("grammars/fallback.g");
    ll1_gen::build("grammars/chain.g");
}
