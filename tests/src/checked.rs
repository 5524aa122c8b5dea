//! What `ll1-gen check` and `ll1-gen parse` say as JSON.

use serde_json::Value;

use crate::command;

/// The diagnostics of a grammar.
pub fn diagnostics(ll1_gen: &str, grammar: &str) -> Vec<Value> {
    let output = command::run(ll1_gen, &["check", "-", "--format", "json"], grammar.as_bytes());
    output.json()["diagnostics"].as_array().expect("a list").clone()
}

/// A list of strings.
pub fn words(list: &Value) -> Vec<&str> {
    list.as_array().expect("a list").iter().map(|it| it.as_str().expect("a string")).collect()
}

/// The text after a fix.
pub fn patched(text: &str, fix: &Value) -> String {
    let offset = |line: &Value, column: &Value| {
        let [line, column] = [line, column].map(|it| it.as_u64().expect("a number") as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut result = text.to_owned();
    for edit in fix["edits"].as_array().expect("edits").iter().rev() {
        let range =
            offset(&edit["line"], &edit["column"])..offset(&edit["end_line"], &edit["end_column"]);
        result.replace_range(range, edit["text"].as_str().expect("a text"));
    }
    result
}

/// For each input, its tree if the grammar accepts it.
#[track_caller]
pub fn trees(ll1_gen: &str, grammar: &str, inputs: &[impl AsRef<str>]) -> Vec<Option<String>> {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let write = |(index, input): (usize, &str)| {
        let path = folder.path().join(index.to_string());
        std::fs::write(&path, input).expect("the folder is writable");
        path.display().to_string()
    };
    let files: Vec<String> = inputs.iter().map(AsRef::as_ref).enumerate().map(write).collect();
    let mut arguments = vec!["parse", "-", "--format=json", "--max-errors=1"];
    arguments.extend(files.iter().map(String::as_str));
    let output = command::run(ll1_gen, &arguments, grammar.as_bytes());
    assert_eq!(output.stdout.lines().count(), inputs.len(), "{grammar}\n{}", output.stderr);
    let tree = |line: &str| {
        let result: Value = serde_json::from_str(line).expect("a line of JSON");
        result["errors"][0].is_null().then(|| crate::compiled::bracketed(&result["tree"]))
    };
    output.stdout.lines().map(tree).collect()
}
