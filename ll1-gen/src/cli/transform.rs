//! `ll1-gen transform`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Print an equivalent grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen transform json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `transform` on {} yet", args.grammar.display())))
}
