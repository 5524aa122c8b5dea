//! Generates the parsers of lelwel and LALRPOP.

fn main() {
    lelwel::build("src/json/lelwel/json.llw");
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()
        .expect("the grammars are LR(1)");
}
