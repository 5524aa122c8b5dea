//! Generates a parser for each grammar in `grammars/`, and for those of the examples.

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    for entry in std::fs::read_dir("grammars").expect("the folder is there") {
        ll1_gen::build(entry.expect("the folder can be read").path());
    }
    ll1_gen::build("../examples/json/src/json.g");
}
