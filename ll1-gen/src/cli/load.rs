//! Takes a grammar file as far down the pipeline as a command needs, and shows what was found.

use std::path::Path;

use super::{Failure, Outcome, io};
use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::Grammar;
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

/// A grammar, whatever conflicts it has.
pub(super) fn grammar(path: &Path) -> Outcome<Loaded> {
    Ok(load(path, Purpose::Study, |_, _| Some(()))?.0)
}

/// A grammar, whatever conflicts it has, and its lexer.
pub(super) fn with_lexer(path: &Path) -> Outcome<(Loaded, Lexer)> {
    load(path, Purpose::Study, |loaded, diags| lexer::build(&loaded.grammar, diags))
}

/// A grammar that a parser can be generated from, with its lexer and its plan.
pub(super) fn verified(path: &Path) -> Outcome<(Loaded, Lexer, Plan)> {
    let (loaded, (lexer, plan)) = load(path, Purpose::Parser, |loaded, diags| {
        pipeline::verify(&loaded.source.text, &loaded.file, &loaded.grammar, diags)
    })?;
    Ok((loaded, lexer, plan))
}

fn load<T>(
    path: &Path,
    purpose: Purpose,
    rest: impl FnOnce(&Loaded, &mut Vec<Diagnostic>) -> Option<T>,
) -> Outcome<(Loaded, T)> {
    let source = source(path)?;
    let mut diags = Vec::new();
    let Some((file, grammar)) = pipeline::resolve(&source.text, purpose, &mut diags) else {
        io::report(&source, &diags)?;
        return Err(Failure::Refused);
    };
    let loaded = Loaded { source, file, grammar };
    let rest = rest(&loaded, &mut diags);
    io::report(&loaded.source, &diags)?;
    Ok((loaded, rest.ok_or(Failure::Refused)?))
}
