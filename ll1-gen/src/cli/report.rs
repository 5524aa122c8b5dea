//! `ll1-gen report`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Write one self-contained HTML page about a grammar
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen report json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `report` on {} yet", args.grammar.display())))
}
