//! `ll1-gen classify`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Find the least k for LL(k) and strong LL(k)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen classify json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `classify` on {} yet", args.grammar.display())))
}
