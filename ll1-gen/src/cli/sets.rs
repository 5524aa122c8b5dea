//! `ll1-gen sets`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Print the nullable, FIRST, FOLLOW and guide sets
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen sets json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `sets` on {} yet", args.grammar.display())))
}
