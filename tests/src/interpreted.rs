//! Runs the interpreter on many inputs at once.

use serde_json::Value;

use crate::command;

/// What `ll1-gen parse --format json` says of each input.
#[track_caller]
pub fn results(ll1_gen: &str, grammar: &str, inputs: &[String]) -> Vec<Value> {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let write = |(index, input): (usize, &String)| {
        let path = folder.path().join(index.to_string());
        std::fs::write(&path, input).expect("the folder is writable");
        path.display().to_string()
    };
    let files = Vec::from_iter(inputs.iter().enumerate().map(write));
    let mut arguments = vec!["parse", "-", "--format=json"];
    arguments.extend(files.iter().map(String::as_str));
    let output = command::run(ll1_gen, &arguments, grammar.as_bytes());
    let read = output.stdout.lines().count();
    assert_eq!(read, inputs.len(), "{grammar}\n{:?}\n{}", inputs.get(read), output.stderr);
    output.stdout.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
}
