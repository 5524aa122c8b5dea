//! `ll1-gen sample`.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;

use super::{Format, Outcome, io, load};
use crate::diagnostic::printable;
use crate::interpret::Interpreter;
use crate::plan;
use crate::textbook::sample::{MAX_SIZE, Options, Samples};

/// Print random valid inputs, one a line
///
/// Samples leave out whatever needs a line break. With `--format json` or `%layout`, or if the grammar has no
/// input without one, they may have line breaks and each is printed as a JSON string.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen sample json.g -n 5 --seed 7")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// How many inputs to print
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The same seed gives the same inputs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The most tokens in an input [default: 40 more than the shortest has]
    #[arg(long, value_name = "TOKENS")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MAX_SIZE as u64))]
    size: Option<usize>,
    /// How to print each input
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(super) fn run(args: Args) -> Outcome {
    let (load::Loaded { grammar, .. }, lexer) = load::with_lexer(&args.grammar)?;
    let plan = plan::build(&grammar, &lexer.soft).ok();
    let interpreter = plan.as_ref().map(|plan| Interpreter::new(&grammar, &lexer, plan));
    let line_breaks = matches!(args.format, Format::Json);
    let options = Options { seed: args.seed, size: args.size, line_breaks };
    let samples = Samples::new(&grammar, &lexer, interpreter, options)
        .map_err(|error| io::refuse(&error.to_string()))?;

    note_left_out(&samples.unspellable_tokens, "the grammar's own lexer never gives");
    note_left_out(&samples.multiline_tokens, "needs a line break (`--format json` allows it)");
    let quoted = samples.line_breaks;
    if quoted && !line_breaks {
        io::message("note: these inputs need line breaks, so each is printed as a JSON string\n");
    }
    samples.take(args.count).try_for_each(|sample| match quoted {
        true => io::print_json(&sample.into()),
        false => io::print(&(sample + "\n")),
    })
}

fn note_left_out(tokens: &[String], reason: &str) {
    if !tokens.is_empty() {
        let tokens = tokens.join("`, `");
        io::message(&format!("note: samples leave out what {reason}: `{}`\n", printable(&tokens)));
    }
}
