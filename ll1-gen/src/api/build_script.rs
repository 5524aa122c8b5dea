//! Generates a parser for cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Diagnostics, Generator, output};
use crate::diagnostic::{Source, has_errors};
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
    #[cfg(feature = "import")]
    let source =
        if found.is_empty() { translated(generator, grammar, source, &mut found) } else { source };
    let (module, diagnostics) = match has_errors(&found) {
        false => generator.run(source, found),
        true => (None, Diagnostics::new(source, found)),
    };
    let module = module.ok_or_else(|| format!("{diagnostics}{}", advice_on_import(grammar)))?;
    diagnostics.to_string().lines().for_each(|line| println!("cargo:warning={line}"));
    output::replace(&target, &module)
        .map_err(|error| format!("error: cannot write {}: {error}", target.display()))
}

/// The grammar in the full form, if it is in another notation.
#[cfg(feature = "import")]
fn translated(
    generator: &Generator,
    path: &Path,
    source: Source,
    found: &mut Vec<crate::diagnostic::Diagnostic>,
) -> Source {
    use crate::import::{Options, if_foreign};
    let options = Options {
        path: Some(path),
        start: generator.start.as_deref(),
        purpose: crate::pipeline::Purpose::Parser,
    };
    let Some(imported) = crate::stack::on_large_stack(|| if_foreign(&source, options)) else {
        return source;
    };
    imported.neighbours.iter().for_each(|it| println!("cargo:rerun-if-changed={}", it.display()));
    found.extend(
        imported.diagnostics.into_iter().filter(|it| it.code != crate::diagnostic::Code::Imported),
    );
    imported.source
}

fn advice_on_import(grammar: &Path) -> &'static str {
    let is_foreign = grammar
        .extension()
        .is_some_and(|it| ["g4", "y", "yy", "ebnf", "abnf"].iter().any(|known| it == *known));
    match is_foreign && !cfg!(feature = "import") {
        true => {
            "\n\nhelp: for a grammar in another notation, give ll1-gen `features = [\"import\"]`"
        }
        false => "",
    }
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
