//! `ll1-gen table`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Print the parsing table
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen table json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `table` on {} yet", args.grammar.display())))
}
