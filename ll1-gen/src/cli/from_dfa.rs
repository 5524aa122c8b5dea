//! `ll1-gen from-dfa`.

use std::path::PathBuf;

use super::{Failure, Outcome};

/// Print the LL(1) grammar of a finite automaton
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen from-dfa json.g")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    Err(Failure::Usage(format!("cannot run `from-dfa` on {} yet", args.grammar.display())))
}
