//! Compiles grammars with the actions of [`crate::ebnf::Ebnf::source`], and tells which of them ran.

use regex::{Captures, Regex};
use serde_json::Value;

use crate::command;
use crate::compiled::Workshop;

/// Each line of input is the number of the action that is to fail, a colon, and a text.
const MAIN: &str = r#"
#![allow(dead_code)]
use ll1_runtime::{Errors, Span};
use std::fmt::Debug;

pub struct Log { values: Vec<String>, failing: usize }

fn record(log: &mut Log, name: &str, span: Span, labels: &[&dyn Debug]) -> String {
    let labels = Vec::from_iter(labels.iter().map(|it| format!(" {it:?}"))).concat();
    let value = format!("{name}({span:?}{})", labels.replace('"', ""));
    log.values.push(value.clone());
    value
}

fn attempt(log: &mut Log, name: &str, span: Span, labels: &[&dyn Debug]) -> Result<String, String> {
    let is_failing = log.values.len() == log.failing;
    let value = record(log, name, span, labels);
    if is_failing { Err(value) } else { Ok(value) }
}

fn each_input(parse: fn(&str, &mut Log) -> Result<String, Errors>) {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (failing, text) = line.split_once(':').unwrap();
        let mut log = Log { values: Vec::new(), failing: failing.parse().unwrap() };
        let outcome = match parse(text, &mut log) {
            Ok(value) => format!("\"value\":{value:?}"),
            Err(errors) => {
                let (span, message, expected) = (errors[0].span(), errors[0].message(), errors[0].expected());
                let place = format!("\"start\":{},\"span\":\"{span:?}\"", span.start);
                format!("\"errors\":[{{{place},\"message\":{message:?},\"expected\":{expected:?}}}]")
            }
        };
        println!("{{{outcome},\"log\":{:?}}}", log.values);
    }
}
"#;

/// Several such parsers in one program.
pub struct Recorders {
    workshop: Workshop,
    span: Regex,
}

impl Recorders {
    /// Generates and compiles them.
    #[track_caller]
    pub fn new(grammars: &[String]) -> Self {
        let (workshop, mut modules, mut arms) = (Workshop::default(), String::new(), String::new());
        for (index, grammar) in grammars.iter().enumerate() {
            let module =
                ll1_gen::generate(grammar).unwrap_or_else(|why| panic!("{grammar}\n{why}"));
            workshop.write(&format!("g{index}.rs"), &module);
            modules += &format!("mod g{index};\n");
            arms += &format!("\"{index}\" => each_input(g{index}::parse),\n");
        }
        let choice = format!(
            "match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => unreachable!() }}"
        );
        workshop.write("main.rs", &format!("{MAIN}{modules}fn main() {{ {choice} }}"));
        workshop.compile("main.rs", &["--edition=2024"]);
        Self { workshop, span: Regex::new(r"(\d+)\.\.(\d+)").expect("a pattern") }
    }

    /// For each input and the number of the action that is to fail in it: the `log` of the actions'
    /// values, and the `value` or the first of the `errors`. An empty span is spelled `_`.
    #[track_caller]
    pub fn run(&self, index: usize, inputs: &[(String, usize)]) -> Vec<Value> {
        let stdin =
            String::from_iter(inputs.iter().map(|(text, failing)| format!("{failing}:{text}\n")));
        let program = self.workshop.path().join("main").display().to_string();
        let output = command::run(&program, &[&index.to_string()], stdin.as_bytes());
        let failed = inputs.get(output.stdout.lines().count());
        assert_eq!(output.status, Some(0), "grammar {index}, {failed:?}\n{}", output.stderr);
        let shorten = |it: &Captures<'_>| if it[1] == it[2] { "_" } else { &it[0] }.to_owned();
        let lines = self.span.replace_all(&output.stdout, shorten);
        lines.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }
}
