//! `ll1-gen trace`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Show each step of a parse
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen trace json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `trace` on {} yet", args.grammar.display())))
}
