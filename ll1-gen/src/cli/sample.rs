//! `ll1-gen sample`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Print random valid inputs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen sample json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `sample` on {} yet", args.grammar.display())))
}
