//! What the tests of all the examples share: running the program, and finding a corpus.

// Each test crate uses only some of it.
#![allow(dead_code)]

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{env, fs, thread};

const PROGRAM: &str = env!(concat!("CARGO_BIN_EXE_", env!("CARGO_PKG_NAME")));

/// The example's exit status, standard output and standard error.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    run_program(PROGRAM, arguments, input)
}

/// [`run`] for another program.
pub fn run_program(
    program: &str,
    arguments: &[&str],
    input: impl AsRef<[u8]>,
) -> (i32, String, String) {
    finish(start(program, arguments), input.as_ref())
}

/// The example's exit status and standard error when nobody reads its output.
pub fn run_into_closed_pipe(input: &str) -> (i32, String) {
    let mut child = start(PROGRAM, &[]);
    drop(child.stdout.take());
    let (status, _, stderr) = finish(child, input.as_bytes());
    (status, stderr)
}

fn start(program: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap_or_else(|error| panic!("cannot start {program}: {error}"))
}

fn finish(mut child: Child, input: &[u8]) -> (i32, String, String) {
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // A program may end without reading its input.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let status = output.status.code().expect("the program is not ended by a signal");
    (status, text(&output.stdout), text(&output.stderr))
}

/// The [`files`] with this extension. There must be at least one.
pub fn corpus(variable: &str, extension: &str) -> BTreeSet<PathBuf> {
    let mut found = files(variable);
    found.retain(|path| path.extension().is_some_and(|it| it == extension));
    assert!(!found.is_empty(), "the folder in {variable} has no .{extension} files");
    found
}

/// The files, at any depth, in the folder that an environment variable names.
/// A file with several links counts once, and there must be at least one.
pub fn files(variable: &str) -> BTreeSet<PathBuf> {
    let root = env::var_os(variable).unwrap_or_else(|| panic!("set {variable} to a folder"));
    let mut seen = BTreeSet::new();
    let mut pending = vec![PathBuf::from(root)];
    while let Some(path) = pending.pop() {
        let Ok(path) = path.canonicalize() else { continue };
        if seen.insert(path.clone()) && path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        }
    }
    seen.retain(|path| path.is_file());
    assert!(!seen.is_empty(), "the folder in {variable} has no files");
    seen
}
