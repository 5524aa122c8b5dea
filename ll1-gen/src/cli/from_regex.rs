//! `ll1-gen from-regex`.

use super::{Failure, Outcome, io};
use crate::diagnostic::Source;
use crate::transform;

/// Print the LL(1) grammar of a regular expression
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen from-regex '(a|b)*abb' > abb.g")]
pub(super) struct Args {
    /// The expression, in the syntax of the `regex` crate
    #[arg(allow_hyphen_values = true)]
    pattern: String,
}

pub(super) fn run(args: Args) -> Outcome {
    let mut diags = Vec::new();
    let grammar = transform::from_regex(&args.pattern, &mut diags);
    io::report(&Source::new("<pattern>", &args.pattern), &diags)?;
    io::print(&grammar.ok_or(Failure::Refused)?)
}
