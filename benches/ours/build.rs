//! Generates our parsers.

use std::path::PathBuf;
use std::{env, fs};

const JSON: &str = "../../examples/json/src/json.g";

/// Text in backticks, which no input has.
const MODE: &str = r#"
%token TICK = "`" push ticks;
%mode ticks { %token TEXT = /[^`]+/; %token UNTICK = "`" pop; }
"#;

fn main() {
    ll1_gen::build(JSON);
    ll1_gen::build("../../examples/lua/lua.g");
    ll1_gen::build("../../examples/toml/src/toml.g");
    ll1_gen::build("../../examples/sql/src/sql.g");
    ll1_gen::build("../../examples/python/src/python.g");
    ll1_gen::build("../../examples/javascript/src/javascript.g");
    ll1_gen::build("grammars/json_value.g");
    ll1_gen::build("grammars/fallback.g");
    ll1_gen::build("grammars/chain.g");

    let json = fs::read_to_string(JSON).expect("the JSON grammar is readable");
    let (before, after) = json.split_once(r#"| "null""#).expect("`null` is a value");
    generate("json_with_mode.rs", &format!(r#"{before}| "null" | TICK TEXT UNTICK{after}{MODE}"#));
    generate("json_contextual.rs", &format!("%contextual;\n{json}"));
}

fn generate(file: &str, grammar: &str) {
    let module = ll1_gen::generate(grammar).unwrap_or_else(|error| panic!("{file}: {error}"));
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join(file), module).expect("OUT_DIR is writable");
}
