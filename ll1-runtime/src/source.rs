//! This crate's own text, from which `ll1-gen --standalone` makes its copy.
//! A generator may be older than its runtime, so this stays as `v1` does.

macro_rules! modules {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!($name, ".rs")))),*]
    };
}

pub const ROOT: &str = include_str!("lib.rs");

/// The name and the text of every module but this one.
pub const MODULES: &[(&str, &str)] = modules!(
    "brackets",
    "builder",
    "cause",
    "chain",
    "delimited",
    "describe",
    "dictionary",
    "entry",
    "error",
    "keywords",
    "kind",
    "lines",
    "lists",
    "machine",
    "memo",
    "node",
    "options",
    "parser",
    "recorder",
    "recover",
    "render",
    "repair",
    "scan",
    "sink",
    "span",
    "store",
    "tables",
    "tokenizer",
    "tree",
    "v1",
    "values",
    "view",
    "window"
);
