//! Generates a parser for cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Diagnostics, Generator, output};
use crate::diagnostic::Source;
use crate::ordered::Map;

/// The error is the text to print.
pub(super) fn run(generator: &Generator, grammar: &Path) -> Result<(), String> {
    let path = grammar.display();
    println!("cargo:rerun-if-changed={path}");
    let target = target(grammar)?;
    // Whatever goes wrong from here on, the parser of an older grammar must not be compiled.
    let _ = fs::remove_file(&target);

    let bytes = fs::read(grammar).map_err(|error| {
        format!("error: cannot read {path}: {error}\n  = note: the path is relative to the folder of Cargo.toml")
    })?;
    let name = generator.file_name.clone().unwrap_or_else(|| path.to_string());
    let mut found = Vec::new();
    let source = Source::decode(name, &bytes, &mut found);
    let (module, diagnostics) = match found[..] {
        [] => generator.run(source),
        _ => (None, Diagnostics::new(source, found)),
    };
    let module = module.ok_or_else(|| diagnostics.to_string())?;
    diagnostics.to_string().lines().for_each(|line| println!("cargo:warning={line}"));
    output::replace(&target, &module)
        .map_err(|error| format!("error: cannot write {}: {error}", target.display()))
}

/// The file in `OUT_DIR` that belongs to this grammar and to no other.
fn target(grammar: &Path) -> Result<PathBuf, String> {
    static OWNERS: Mutex<Map<PathBuf, PathBuf>> = Mutex::new(Map::new());
    let folder = std::env::var_os("OUT_DIR").ok_or(
        "error: OUT_DIR is not set: `build` is for build scripts; elsewhere, call `generate`",
    )?;
    let mut name = grammar.file_stem().unwrap_or_default().to_owned();
    name.push(".rs");
    let target = Path::new(&folder).join(&name);

    let mut owners = OWNERS.lock().unwrap_or_else(PoisonError::into_inner);
    let owner = owners.entry(target.clone()).or_insert_with(|| grammar.to_owned());
    if owner != grammar && !output::is_same_file(owner, grammar) {
        let (first, second, name) = (owner.display(), grammar.display(), name.display());
        return Err(format!(
            "error: {first} and {second} would both be written to {name}; rename one of them"
        ));
    }
    Ok(target)
}
