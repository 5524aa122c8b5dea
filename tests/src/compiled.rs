//! Compiles generated modules with `rustc` and runs them beside the interpreter.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use serde_json::Value;
use tempfile::TempDir;

use crate::command;

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// A folder in which crates are compiled against the runtime, with every warning an error.
pub struct Workshop {
    folder: TempDir,
}

impl Default for Workshop {
    fn default() -> Self {
        static RUNTIME: OnceLock<Vec<u8>> = OnceLock::new();
        let workshop = Self { folder: TempDir::new().expect("a scratch folder") };
        let library = workshop.path().join("libll1_runtime.rlib");
        let compiled = RUNTIME.get_or_init(|| {
            let runtime = format!("{HERE}/../ll1-runtime/src/lib.rs");
            let arguments = ["--crate-name=ll1_runtime", "--crate-type=rlib", "--edition=2024"];
            workshop.invoke("rustc", &runtime, &arguments);
            std::fs::read(&library).expect("the compiler has written it")
        });
        std::fs::write(library, compiled).expect("the folder is writable");
        workshop
    }
}

impl Workshop {
    /// Where the files are.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes a file into the folder.
    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path().join(name), text).expect("the folder is writable");
    }

    /// Compiles the crate whose root is `file`, under Clippy where that is installed.
    #[track_caller]
    pub fn compile(&self, file: &str, arguments: &[&str]) {
        let clippy = Command::new("clippy-driver").arg("--version").output();
        let has_clippy = clippy.is_ok_and(|output| output.status.success());
        let common = ["-Dwarnings", "--extern=ll1_runtime=libll1_runtime.rlib"];
        self.invoke(
            if has_clippy { "clippy-driver" } else { "rustc" },
            file,
            &[&common, arguments].concat(),
        );
    }

    /// Compiles `main` beside the module `g` of a grammar, runs it, and gives its output.
    #[track_caller]
    pub fn run(&self, grammar: &str, main: &str) -> String {
        self.write("g.rs", &ll1_gen::generate(grammar).unwrap_or_else(|why| panic!("{why}")));
        self.write("main.rs", &format!("mod g;\n{main}"));
        self.compile("main.rs", &["--edition=2021"]);
        let output = command::run(&self.path().join("main").display().to_string(), &[], b"");
        assert_eq!(output.status, Some(0), "{grammar}\n{}", output.stderr);
        output.stdout
    }

    #[track_caller]
    fn invoke(&self, compiler: &str, file: &str, arguments: &[&str]) {
        let mut command = Command::new(compiler);
        let output = command.arg(file).args(arguments).current_dir(self.path()).output();
        let output = output.expect("the compiler runs");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

/// Several generated parsers in one program. Those with values must give a `String`.
pub struct Parsers {
    workshop: Workshop,
}

impl Parsers {
    /// Generates and compiles them.
    #[track_caller]
    pub fn new(grammars: &[impl AsRef<str>]) -> Self {
        let workshop = Workshop::default();
        let (mut main, mut arms) = (String::new(), String::new());
        for (name, path) in [("driver", "driver/driver.rs"), ("invariants", "src/invariants.rs")] {
            writeln!(main, "#[allow(dead_code)] #[path = \"{HERE}/{path}\"] mod {name};").unwrap();
        }
        for (index, grammar) in grammars.iter().map(AsRef::as_ref).enumerate() {
            let module =
                ll1_gen::generate(grammar).unwrap_or_else(|why| panic!("{grammar}\n{why}"));
            workshop.write(&format!("g{index}.g"), grammar);
            workshop.write(&format!("g{index}.rs"), &module);
            let show = if module.contains("pub type Tree") { "tree" } else { "value" };
            let both = format!("g{index}::parse(text), g{index}::validate(text)");
            writeln!(main, "mod g{index};").unwrap();
            writeln!(arms, "\"{index}\" => driver::each_input(|text| driver::{show}({both})),")
                .unwrap();
        }
        let subject = "std::env::args().nth(1).unwrap().as_str()";
        writeln!(main, "fn main() {{ match {subject} {{ {arms} _ => unreachable!() }} }}").unwrap();
        workshop.write("main.rs", &main);
        workshop.compile("main.rs", &["--edition=2024"]);
        Self { workshop }
    }

    /// For each input, what the compiled parser gives and what `ll1_gen`, the command, gives for
    /// the same grammar. Panics unless they have the same errors and, if both have one, the same tree.
    #[track_caller]
    pub fn run(&self, ll1_gen: &str, index: usize, inputs: &[String]) -> Vec<(Value, Value)> {
        let path = |name: &str| self.workshop.path().join(name).display().to_string();
        let grammar_file = path(&format!("g{index}.g"));
        let grammar = std::fs::read_to_string(&grammar_file).expect("it was written");
        let stdin: Vec<u8> = inputs.iter().flat_map(|input| input.bytes().chain([0xFF])).collect();
        let compiled = command::run(&path("main"), &[&index.to_string()], &stdin);
        let failed = inputs.get(compiled.stdout.lines().count());
        assert_eq!(compiled.status, Some(0), "{grammar}\n{failed:?}\n{}", compiled.stderr);

        let files: Vec<String> =
            (0..inputs.len()).map(|number| path(&number.to_string())).collect();
        inputs
            .iter()
            .enumerate()
            .for_each(|(number, text)| self.workshop.write(&number.to_string(), text));
        let mut arguments = vec!["parse", "--format=json", &grammar_file];
        arguments.extend(files.iter().map(String::as_str));
        let interpreted = command::run(ll1_gen, &arguments, b"");
        assert_eq!(
            interpreted.stdout.lines().count(),
            inputs.len(),
            "{grammar}\n{}",
            interpreted.stderr
        );

        let read = |line: &str| serde_json::from_str::<Value>(line).expect("a line of JSON");
        let both: Vec<_> =
            compiled.stdout.lines().map(read).zip(interpreted.stdout.lines().map(read)).collect();
        let mut names = BTreeMap::new();
        for ((compiled, interpreted), input) in both.iter().zip(inputs) {
            let agrees = |key| {
                compiled.get(key).is_none_or(|it| is_within(it, &interpreted[key], &mut names))
            };
            assert!(
                ["errors", "tree"].into_iter().all(agrees),
                "{grammar}\n{input:?}\n{compiled}\n{interpreted}"
            );
        }
        both
    }
}

/// Whether `whole` has all that `part` has. The two name kinds differently, but one to one.
fn is_within(part: &Value, whole: &Value, names: &mut BTreeMap<String, Value>) -> bool {
    match (part, whole) {
        (Value::Array(part), Value::Array(whole)) => {
            part.len() == whole.len()
                && part.iter().zip(whole).all(|it| is_within(it.0, it.1, names))
        }
        (Value::Object(part), _) => {
            part.iter().all(|(key, own)| match (key.as_str(), &whole[key]) {
                ("rule" | "token", other) => {
                    [(format!("{key} {own} is"), other), (format!("{key} is {other}"), own)]
                        .into_iter()
                        .all(|(name, twin)| names.entry(name).or_insert(twin.clone()) == twin)
                }
                (_, other) => is_within(own, other, names),
            })
        }
        _ => part == whole,
    }
}

/// A tree from `--format json` as `(rule child child)`, with tokens as their text.
pub fn bracketed(tree: &Value) -> String {
    match tree["children"].as_array() {
        Some(children) => {
            let inside: String =
                children.iter().map(|child| format!(" {}", bracketed(child))).collect();
            format!("({}{inside})", tree["rule"].as_str().expect("a node"))
        }
        None => tree["text"].as_str().expect("a token").to_owned(),
    }
}

/// The command that the test package builds.
#[macro_export]
macro_rules! command_path {
    () => {
        env!("CARGO_BIN_EXE_ll1-gen-under-test")
    };
}
