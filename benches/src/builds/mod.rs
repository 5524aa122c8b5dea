//! What a parser costs before it runs: generating, compiling and size. Each is measured once.

mod scratch;

use std::fs;

use crate::inputs::grammar;
use crate::{Outcome, own, row, table};
use scratch::Crate;

const JSON: &str = include_str!("../../../examples/json/src/json.g");
const LUA: &str = include_str!("../../../examples/lua/lua.g");
/// The grammars that go furthest beyond LL(1).
const LARGE: [(&str, &str); 3] = [
    ("SQL", include_str!("../../../examples/sql/src/sql.g")),
    ("Python", include_str!("../../../examples/python/src/python.g")),
    ("JavaScript", include_str!("../../../examples/javascript/src/javascript.g")),
];

const GENERATE: &str = r#"fn main() {
    let grammar = std::fs::read_to_string("grammar.g").unwrap();
    let start = std::time::Instant::now();
    let module = ll1_gen::generate(&grammar).unwrap_or_else(|refusal| panic!("{refusal}"));
    print!("{} {}", start.elapsed().as_secs_f64(), module.lines().count());
}"#;

/// With LALRPOP's own lexer, as a minimal crate would have it.
const LALRPOP_JSON: &str = r##"grammar;
pub Value: () = {
    "{" List<Member>? "}" => (), "[" List<Value>? "]" => (), String => (),
    r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?" => (), "true" => (), "false" => (), "null" => (),
};
Member: () = String ":" Value => ();
List<T>: () = { T => (), List<T> "," T => () };
String = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#;
"##;

/// Prints how long a debug build of the generator takes over the examples and over ever larger grammars.
pub fn generate() -> Outcome {
    let dependencies = format!("[dependencies]\n{}", path_dependency("ll1-gen"));
    let generator = Crate::new("generate", &dependencies, &[("src/main.rs", GENERATE)])?;
    generator.build(&[])?;
    let measure = |grammar: &str| -> Outcome<(f64, usize)> {
        generator.write("grammar.g", grammar)?;
        let printed = generator.run("generate")?;
        let (seconds, lines) = printed.split_once(' ').ok_or("the generator printed nothing")?;
        Ok((seconds.parse()?, lines.parse()?))
    };
    let (seconds, lines) = measure(LUA)?;
    let verdict = table::verdict("1 s", seconds < 1.0);
    let mut rows = vec![row!["Lua", lines, format!("{seconds:.2}"), "", verdict]];
    for (name, grammar) in LARGE {
        let (seconds, lines) = measure(grammar)?;
        let verdict = table::verdict("15,000 lines, 5 s", lines < 15_000 && seconds < 5.0);
        rows.push(row![name, lines, format!("{seconds:.2}"), "", verdict]);
    }
    for rules in [250, 500, 1000, 2000] {
        let (seconds, lines) = measure(&grammar::with_rules(rules))?;
        rows.push(row![
            format!("{rules} rules"),
            lines,
            format!("{seconds:.2}"),
            format!("{:.2}", seconds * 1e3 / rules as f64),
            if rules == 1000 { table::verdict("10 s", seconds < 10.0) } else { String::new() },
        ]);
    }
    let method = "The generator is built in debug, as in a build script. The seeded grammars have \
        up to three alternatives a rule, and half as many keywords as rules.";
    let header = ["Grammar", "Generated lines", "Seconds", "ms a rule", "Target"];
    table::print("Generating", method, &header, &rows);
    Ok(())
}

/// Prints the lines, the binary size and the release compile time of the JSON and Lua parsers.
pub fn size() -> Outcome {
    let build = r#"fn main() { ll1_gen::build("json.g"); ll1_gen::build("lua.g"); }"#;
    let empty = program("", "text.is_empty()");
    let files = [("build.rs", build), ("json.g", JSON), ("lua.g", LUA), ("src/main.rs", &empty)];
    let manifest = format!("{}\n[profile.release]\nstrip = true", our_dependencies());
    let programs = Crate::new("size", &manifest, &files)?;
    programs.build(&["--release"])?;
    let bytes = |name| fs::metadata(programs.binary("release", name)).map(|file| file.len());
    let mut rows = Vec::new();
    for (title, name, module) in [("JSON", "json", ours::JSON), ("Lua", "lua", ours::LUA)] {
        programs.write(&format!("src/bin/{name}.rs"), &our_program(name))?;
        let (seconds, _) = programs.build(&["--release", "--bin", name])?;
        let added = bytes(name)?.saturating_sub(bytes("size")?) / 1024;
        rows.push(row![title, module.lines().count(), added, format!("{seconds:.1}")]);
    }
    let method = "A stripped release program that calls `parse`, against one with no parser. \
        The time is the program's own, its dependencies being built.";
    let header = ["Grammar", "Generated lines", "Added KiB", "Compile seconds"];
    table::print("Generated code", method, &header, &rows);
    Ok(())
}

/// Prints how long the first debug build of a minimal JSON crate takes with each generator.
pub fn cold() -> Outcome {
    let build = |name, dependencies: &str, files: &[(&str, &str)]| {
        Crate::new(name, dependencies, files)?.build(&[])
    };
    let script = r#"fn main() { ll1_gen::build("json.g"); }"#;
    let files = [("build.rs", script), ("json.g", JSON), ("src/main.rs", &our_program("json"))];
    let by_path = build("with-ll1-gen", &our_dependencies(), &files)?;
    // Cargo keeps incremental state only for path dependencies, and the peers are none.
    let ours = build(
        "with-ll1-gen",
        &(our_dependencies() + "\n[profile.dev]\nincremental = false"),
        &files,
    )?;

    let items = r#"#[derive(pest_derive::Parser)] #[grammar = "json.pest"] struct Json;"#;
    let main = program(items, "<Json as pest::Parser<Rule>>::parse(Rule::file, &text).is_ok()");
    let grammar = include_str!("../../peers/src/json/pest/json.pest");
    let files = [("src/json.pest", grammar), ("src/main.rs", &main)];
    let pest = build("with-pest", "[dependencies]\npest = '*'\npest_derive = '*'", &files)?;

    let items = "lalrpop_util::lalrpop_mod!(json);";
    let main = program(items, "json::ValueParser::new().parse(&text).is_ok()");
    let script = "fn main() { lalrpop::process_src().unwrap(); }";
    let files = [("build.rs", script), ("src/json.lalrpop", LALRPOP_JSON), ("src/main.rs", &main)];
    let dependencies = "[dependencies]\n\
        lalrpop-util = { version = '>=0.23', features = ['lexer', 'unicode'] }\n\
        [build-dependencies]\nlalrpop = '*'";
    let lalrpop = build("with-lalrpop", dependencies, &files)?;

    let line = |name: &str, (seconds, crates): (f64, usize), verdict: &str| {
        row![name, crates, format!("{seconds:.1}"), verdict]
    };
    let verdict = table::verdict("no slower than pest", ours.0 <= pest.0);
    let rows = [
        line("ll1-gen", ours, &verdict),
        line("ll1-gen, by path", by_path, ""),
        line("pest", pest, ""),
        line("LALRPOP", lalrpop, ""),
    ];
    let method = "The first `cargo build` of a minimal JSON crate, downloads excluded.";
    table::print("Cold debug build", method, &["Generator", "Crates", "Seconds", "Target"], &rows);
    Ok(())
}

fn path_dependency(name: &str) -> String {
    format!("{name} = {{ path = {:?}, default-features = false }}", own("..").join(name))
}

fn our_dependencies() -> String {
    let [runtime, generator] = ["ll1-runtime", "ll1-gen"].map(path_dependency);
    format!("[dependencies]\n{runtime}\n[build-dependencies]\n{generator}")
}

fn our_program(grammar: &str) -> String {
    let module =
        format!(r#"mod parser {{ include!(concat!(env!("OUT_DIR"), "/{grammar}.rs")); }}"#);
    program(&module, "std::hint::black_box(parser::parse(&text)).errors().is_empty()")
}

/// A program that prints what `test` says of its standard input, `text`.
fn program(items: &str, test: &str) -> String {
    let read = "let text = std::io::read_to_string(std::io::stdin()).unwrap();";
    format!("{items}\nfn main() {{ {read} println!(\"{{}}\", {test}); }}")
}
