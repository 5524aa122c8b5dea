//! `ll1-gen parse`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Run a grammar on input, with no compiling
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen parse json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `parse` on {} yet", args.grammar.display())))
}
