//! Takes a grammar file as far down the pipeline as a command needs, and shows what was found.

use std::path::Path;

use super::{Failure, Outcome, io};
use crate::diagnostic::{Diagnostic, Source, printable};
use crate::grammar::Grammar;
use crate::import;
use crate::lexer::{self, Lexer};
use crate::pipeline::{self, Purpose};
use crate::plan::Plan;
use crate::syntax::File;

pub(super) struct Loaded {
    pub source: Source,
    pub file: File,
    pub grammar: Grammar,
}

/// The decoded text of a file that a person wrote.
pub(super) fn source(path: &Path) -> Outcome<Source> {
    let mut diags = Vec::new();
    let source = Source::decode(io::name(path), &io::read(path)?, &mut diags);
    io::report(&source, &diags)?;
    Ok(source)
}

/// The text of a grammar, translated if it is in another notation, and what reading it has found.
pub(super) fn read(
    path: &Path,
    purpose: Purpose,
    start: Option<&str>,
) -> Outcome<(Source, Vec<Diagnostic>)> {
    let mut diags = Vec::new();
    let source = Source::decode(io::name(path), &io::read(path)?, &mut diags);
    let options = import::Options {
        path: Some(path).filter(|it| !io::is_standard_stream(it)),
        start,
        purpose,
    };
    let imported = diags.is_empty().then(|| import::if_foreign(&source, options)).flatten();
    Ok(imported.map_or((source, diags), |it| (it.source, it.diagnostics)))
}

/// [`read`], with what it has found shown.
pub(super) fn text(path: &Path, purpose: Purpose, start: Option<&str>) -> Outcome<Source> {
    let (source, diags) = read(path, purpose, start)?;
    io::report(&source, &diags)?;
    Ok(source)
}

/// Shows what was found in a grammar, and fails after an error.
pub(super) fn report(path: &Path, source: &Source, diags: &[Diagnostic]) -> Outcome {
    io::report(source, diags).inspect_err(|_| {
        import::advice(source, path).inspect(|advice| io::message(&printable(advice)));
    })
}

/// A grammar, whatever conflicts it has.
pub(super) fn grammar(path: &Path) -> Outcome<Loaded> {
    Ok(load(path, Purpose::Study, None, |_, _| Some(()))?.0)
}

/// A grammar, whatever conflicts it has, and its lexer.
pub(super) fn with_lexer(path: &Path) -> Outcome<(Loaded, Lexer)> {
    load(path, Purpose::Study, None, |loaded, diags| lexer::build(&loaded.grammar, diags))
}

/// A grammar that a parser can be generated from, with its lexer and its plan. One in another
/// notation is translated to begin with `start`.
pub(super) fn verified(path: &Path, start: Option<&str>) -> Outcome<(Loaded, Lexer, Plan)> {
    let (loaded, (lexer, plan)) = load(path, Purpose::Parser, start, |loaded, diags| {
        pipeline::verify(&loaded.source.text, &loaded.file, &loaded.grammar, diags)
    })?;
    Ok((loaded, lexer, plan))
}

fn load<T>(
    path: &Path,
    purpose: Purpose,
    start: Option<&str>,
    rest: impl FnOnce(&Loaded, &mut Vec<Diagnostic>) -> Option<T>,
) -> Outcome<(Loaded, T)> {
    let source = text(path, purpose, start)?;
    let mut diags = Vec::new();
    let Some((file, grammar)) = pipeline::resolve(&source.text, purpose, &mut diags) else {
        report(path, &source, &diags)?;
        return Err(Failure::Refused);
    };
    let loaded = Loaded { source, file, grammar };
    let rest = rest(&loaded, &mut diags);
    report(path, &loaded.source, &diags)?;
    Ok((loaded, rest.ok_or(Failure::Refused)?))
}
