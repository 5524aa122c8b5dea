//! `ll1-gen transform`.

use std::path::PathBuf;

use super::load::{self, Loaded};
use super::{Failure, Outcome, io};
use crate::diagnostic::printable;
use crate::pipeline;
use crate::transform::{self, Request, Rewritten};

const EXAMPLES: &str = "\
With no flag, searches for an LL(1) grammar. Flags take effect in the order listed here.

Examples:
  ll1-gen transform sum.g > sum-ll1.g
  ll1-gen transform sum.g --left-recursion --left-factor";

/// Print an equivalent grammar: an LL(1) one, or the result of the steps named
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Put this rule's alternatives where it is used; may be repeated
    #[arg(long, value_name = "RULE")]
    expand: Vec<String>,
    /// Remove direct, indirect and hidden left recursion
    #[arg(long)]
    left_recursion: bool,
    /// Join alternatives that start with the same symbols
    #[arg(long)]
    left_factor: bool,
    /// Remove rules that derive nothing or cannot be reached
    #[arg(long)]
    reduce: bool,
    /// Keep one of each set of equal rules
    #[arg(long)]
    merge: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { grammar, expand, left_recursion, left_factor, reduce, merge } = args;
    let Loaded { source, file, .. } = load::grammar(&grammar)?;
    if left_recursion || left_factor || reduce || merge || !expand.is_empty() {
        let request = Request { expand, left_recursion, left_factor, reduce, merge };
        return match transform::apply(&source.text, &file, &request) {
            Ok(rewritten) => show(&rewritten, "nothing to change"),
            Err(error) => io::report(&source, &[*error]).and(Err(Failure::Refused)),
        };
    }
    let found = transform::search(&source.text, &file, &pipeline::is_accepted);
    if found.is_ll1 {
        return show(&found.best, "nothing to change: `ll1-gen check` accepts the grammar");
    }
    show(&found.best, "no step helps")?;
    _ = io::report(&source, Vec::from_iter(found.obstacle.map(|error| *error)).as_slice());
    let printed = if found.best.steps.is_empty() { "it as it was" } else { "the best one tried" };
    Err(io::refuse(&format!(
        "found no LL(1) grammar for this language, and printed {printed}; \
         `ll1-gen check` shows what is left in it, and `ll1-gen classify` looks for an ambiguity"
    )))
}

fn show(rewritten: &Rewritten, if_unchanged: &str) -> Outcome {
    for (number, step) in (1..).zip(&rewritten.steps) {
        io::message(&format!("{number}. {}\n", printable(step)));
    }
    if rewritten.steps.is_empty() {
        io::message(&format!("{if_unchanged}\n"));
    }
    io::print(&format!("{}\n", rewritten.text.trim_end_matches('\n')))
}
