//! `ll1-gen check`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Verify a grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen check json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `check` on {} yet", args.grammar.display())))
}
