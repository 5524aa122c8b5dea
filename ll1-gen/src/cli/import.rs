//! `ll1-gen import`.

use std::path::PathBuf;

use super::{Failure, Outcome, io, load};
use crate::diagnostic::Source;
use crate::import::{self, Imported, Notation, Options};
use crate::pipeline::{self, Purpose};

/// Print an ANTLR, yacc, EBNF or ABNF grammar in the full form
///
/// The other commands take such a file too, so this is for when you want to edit the result.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ll1-gen import JSON.g4 > json.g
  ll1-gen import parse.y scan.l > calc.g
  ll1-gen import rfc3986.txt --from abnf --start URI-reference")]
pub(super) struct Args {
    /// The files of one grammar, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Their notation [default: told from the extension, or else from the text]
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    from: Option<Format>,
    /// The rule to start with [default: the grammar's own entry points]
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    #[value(aliases = ["antlr4", "g4"])]
    Antlr,
    /// Bison too, with or without a lex file
    #[value(aliases = ["bison", "y"])]
    Yacc,
    /// W3C, ISO 14977, Wirth, and the loose kinds
    #[value(aliases = ["w3c", "iso", "wirth", "bnf"])]
    Ebnf,
    Abnf,
}

pub(super) fn run(args: Args) -> Outcome {
    let given: Vec<Source> =
        args.files.iter().map(|path| load::source(path)).collect::<Outcome<_>>()?;
    let notation = match args.from {
        Some(Format::Antlr) => Notation::Antlr,
        Some(Format::Yacc) => Notation::Yacc,
        Some(Format::Ebnf) => Notation::Ebnf,
        Some(Format::Abnf) => Notation::Abnf,
        None => told(&given)?,
    };
    let path = args.files.iter().map(PathBuf::as_path).find(|it| !io::is_standard_stream(it));
    let options = Options { path, start: args.start.as_deref(), purpose: Purpose::Parser };
    let Imported { source, diagnostics, is_accepted, .. } =
        import::translate(given, notation, options);
    io::report(&source, &diagnostics)?;
    io::print(&source.text)?;
    // A grammar that is refused is still printed, since it is the one to mend.
    let mut found =
        if is_accepted { Vec::new() } else { pipeline::check(&source.text, Purpose::Parser) };
    found.retain(|it| it.is_error());
    io::report(&source, &found)
}

fn told(given: &[Source]) -> Outcome<Notation> {
    let by_name = given.iter().find_map(|it| Notation::of_file_name(&it.name));
    by_name.or_else(|| given.iter().find_map(|it| Notation::guess(&it.text))).ok_or_else(
        || -> Failure {
            io::refuse(&format!(
                "cannot tell the notation of {}; name it with `--from`",
                given[0].name
            ))
        },
    )
}
