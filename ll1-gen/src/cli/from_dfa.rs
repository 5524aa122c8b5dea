//! `ll1-gen from-dfa`.

use std::path::PathBuf;

use super::{Failure, Outcome, io, load};
use crate::transform;

const EXAMPLE: &str = "\
Example:
  ll1-gen from-dfa odd.dfa > odd.g

where odd.dfa holds:
  start q0
  accept q1
  q0 a q1
  q1 a q0";

/// Print the LL(1) grammar of a deterministic finite automaton
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Args {
    /// The automaton, or `-` for standard input
    file: PathBuf,
}

pub(super) fn run(args: Args) -> Outcome {
    let source = load::source(&args.file)?;
    let mut diags = Vec::new();
    let grammar = transform::from_dfa(&source.text, &mut diags);
    io::report(&source, &diags)?;
    io::print(&grammar.ok_or(Failure::Refused)?)
}
