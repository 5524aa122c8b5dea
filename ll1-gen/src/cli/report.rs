//! `ll1-gen report`.

use std::path::PathBuf;

use super::{Failure, Outcome, io, load, typed};
use crate::api::output;
use crate::diagnostic::has_errors;
use crate::pipeline::{self, Purpose};
use crate::report::{self, Subject};
use crate::textbook::input::Input;
use crate::{lexer, plan};

/// Write one self-contained HTML page about a grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen report expr.g --text 'id + id' -o expr.html")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// An input whose parse the reader can step through
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// Write the page to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Outcome {
    let target = args.output.as_deref().filter(|path| !io::is_standard_stream(path));
    if target.is_some_and(|path| path.is_file() && output::is_same_file(path, &args.grammar)) {
        return Err(Failure::Usage("the output would overwrite the grammar".into()));
    }
    let source = load::text(&args.grammar, Purpose::Parser, None)?;
    let mut reading = Vec::new();
    let read = pipeline::resolve(&source.text, Purpose::Study, &mut reading)
        .filter(|_| !has_errors(&reading));
    let grammar = read.as_ref().map(|(_, grammar)| grammar);

    // The verdict is that of `check`. The stages run again for what the page takes from them.
    let mut found = pipeline::check(&source.text, Purpose::Study);
    found.sort_by_key(|diagnostic| !diagnostic.is_error());
    let lexer = grammar.and_then(|grammar| lexer::build(grammar, &mut Vec::new()));
    let lexed = grammar.zip(lexer.as_ref());
    let refusal = lexed
        .filter(|_| has_errors(&found))
        .and_then(|(grammar, lexer)| plan::build(grammar, &lexer.soft).err());
    let text = grammar.zip(args.text.as_deref()).map(|(grammar, text)| typed::input(grammar, text));
    let input =
        lexed.zip(text.as_deref()).map(|((grammar, lexer), text)| Input::new(grammar, lexer, text));
    let page = report::page(&Subject {
        source: &source,
        messages: &found,
        grammar,
        refusal: refusal.as_deref(),
        input: input.as_ref(),
    });
    match target {
        Some(path) => output::replace(path, &page)
            .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display())))?,
        None => io::print(&page)?,
    }
    io::report(&source, if lexed.is_some() { &reading } else { &found })
}
