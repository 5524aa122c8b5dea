//! Grammars in other notations.

mod abnf;
mod antlr;
mod commands;
mod corpus;
mod ebnf;
mod random;
mod yacc;

use ll1_tests::command::Output;
use ll1_tests::compiled::bracketed;
use ll1_tests::{command_path, interpreted, ll1_gen};
use tempfile::TempDir;

/// Files by their names.
type Files<'a> = &'a [(&'a str, &'a str)];

struct Folder(TempDir);

impl Folder {
    fn with(files: Files<'_>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// Runs the command. An argument that names one of the files stands for its path.
    fn run(&self, arguments: &[&str]) -> Output {
        let full = |it: &&str| match self.0.path().join(it).is_file() {
            true => self.path(it),
            false => it.to_string(),
        };
        let arguments = Vec::from_iter(arguments.iter().map(full));
        let output = ll1_gen!(Vec::from_iter(arguments.iter().map(String::as_str)));
        Output { stderr: output.stderr.replace(&self.path(""), ""), ..output }
    }
}

/// Imports the first file, with the others beside it.
fn import(files: Files<'_>) -> Output {
    Folder::with(files).run(&["import", files[0].0])
}

/// The translation of a grammar that must be accepted.
#[track_caller]
fn imported(files: Files<'_>) -> String {
    let output = import(files);
    assert_eq!(output.status, Some(0), "{}\n{}\n{}", files[0].1, output.stdout, output.stderr);
    output.stdout
}

/// The tree of each input, or `None` if it has an error.
#[track_caller]
fn trees(grammar: &str, inputs: &[String]) -> Vec<Option<String>> {
    let tree = |it: serde_json::Value| it["errors"][0].is_null().then(|| bracketed(&it["tree"]));
    interpreted::results(command_path!(), grammar, inputs).into_iter().map(tree).collect()
}

const REFUSED: &str = "refused";
const ACCEPTED: &str = "accepted";

/// Each case is an input with its tree, or one of the two words above.
#[track_caller]
fn check(files: Files<'_>, cases: &[(&str, &str)]) -> String {
    let grammar = imported(files);
    let inputs = Vec::from_iter(cases.iter().map(|it| it.0.to_owned()));
    for ((input, expected), tree) in cases.iter().zip(trees(&grammar, &inputs)) {
        let found =
            tree.as_deref().map_or(REFUSED, |it| if *expected == ACCEPTED { ACCEPTED } else { it });
        assert_eq!(found, *expected, "{input:?}\n{grammar}");
    }
    grammar
}

/// Checks that the last error of an import has these words, and stands at this place.
#[track_caller]
fn check_refusal(files: Files<'_>, words: &str, place: &str) {
    let Output { status, stderr, .. } = import(files);
    let error = stderr.rsplit_once("error[").map_or("", |it| it.1);
    assert!(status == Some(1) && error.contains(words) && error.contains(place), "{stderr}");
}

/// The lines of a grammar that go beyond LL(1).
fn lines_beyond(grammar: &str) -> Vec<&str> {
    let is_beyond = |line: &&str| {
        ["%rewrite", "%lookahead", "%contextual"].iter().any(|it| line.starts_with(it))
    };
    grammar.lines().filter(is_beyond).collect()
}
