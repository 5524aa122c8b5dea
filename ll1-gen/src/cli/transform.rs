//! `ll1-gen transform`.

use std::path::PathBuf;

use super::load::{self, Loaded};
use super::{Failure, Outcome, io};
use crate::analysis::deep::Class;
use crate::diagnostic::printable;
use crate::grammar::Grammar;
use crate::pipeline;
use crate::textbook::bnf::Bnf;
use crate::textbook::tree::{sentence, tree};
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
    let Loaded { source, file, grammar } = load::grammar(&grammar)?;
    let ambiguity = ambiguity(&source.text, &grammar).unwrap_or_default();
    if left_recursion || left_factor || reduce || merge || !expand.is_empty() {
        let request = Request { expand, left_recursion, left_factor, reduce, merge };
        return match transform::apply(&source.text, &file, &request) {
            Ok(rewritten) => show(&rewritten, "nothing to change", &ambiguity),
            Err(error) => io::report(&source, &[*error]).and(Err(Failure::Refused)),
        };
    }
    let found = transform::search(&source.text, &file, &pipeline::is_accepted);
    if found.is_ll1 {
        let if_unchanged = "nothing to change: `ll1-gen check` accepts the grammar";
        return show(&found.best, if_unchanged, &ambiguity);
    }
    show(&found.best, "no step helps", &ambiguity)?;
    _ = io::report(&source, Vec::from_iter(found.obstacle.map(|error| *error)).as_slice());
    let printed = if found.best.steps.is_empty() { "it as it was" } else { "the best one tried" };
    Err(io::refuse(&format!(
        "found no LL(1) grammar for this language, and printed {printed}; \
         `ll1-gen check` shows what is left in it"
    )))
}

/// A note, if the grammar is ambiguous. An LL(1) grammar has the same sentences, but one tree for each.
fn ambiguity(text: &str, grammar: &Grammar) -> Option<String> {
    // The lines of a grammar that is accepted have already chosen among its trees.
    (!pipeline::is_accepted(text)).then_some(())?;
    let bnf = Bnf::new(grammar);
    let found = Class::new(&bnf.cfg, 1).ambiguity?;
    let input = bnf.spelling.word(&sentence(&tree(&bnf.cfg, found.start, &found.derivations[0])));
    Some(format!(
        "note: the grammar is ambiguous: `{}` has two trees, which `ll1-gen classify` shows. \
         An LL(1) grammar for it has only one, which may not be the one you mean\n",
        printable(&input)
    ))
}

fn show(rewritten: &Rewritten, if_unchanged: &str, note: &str) -> Outcome {
    for (number, step) in (1..).zip(&rewritten.steps) {
        io::message(&format!("{number}. {}\n", printable(step)));
    }
    if rewritten.steps.is_empty() {
        io::message(&format!("{if_unchanged}\n"));
    }
    io::message(note);
    io::print(&format!("{}\n", rewritten.text.trim_end_matches('\n')))
}
