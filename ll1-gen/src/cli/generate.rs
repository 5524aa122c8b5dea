//! `ll1-gen generate`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Generate
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen generate json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `generate` on {} yet", args.grammar.display())))
}

pub(super) const EXAMPLES: &str = "Example:\n  ll1-gen json.g -o src/json.rs";
