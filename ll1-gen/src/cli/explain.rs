//! `ll1-gen explain`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Explain a diagnostic code
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen explain json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `explain` on {} yet", args.grammar.display())))
}
