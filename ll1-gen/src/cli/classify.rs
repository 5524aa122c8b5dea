//! `ll1-gen classify`.

use std::path::PathBuf;

use serde_json::json;

use super::sets::lower;
use super::{Format, Outcome, io, load};
use crate::analysis::deep::Class;
use crate::textbook::tree::{sentence, tree};
use crate::textbook::{answers, show};

/// Find the least k for LL(k) and strong LL(k)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen classify expr.g --max-k 6")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The largest k to try
    #[arg(long, value_name = "N", default_value_t = 4)]
    max_k: usize,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn run(args: Args) -> Outcome {
    let bnf = lower(&load::grammar(&args.grammar)?, args.max_k);
    let class = Class::new(&bnf.cfg, args.max_k);
    if args.format == Format::Json {
        let answer = answers::class(&bnf, &class);
        let mut value = json!({
            "ll": answer.ll,
            "strong_ll": answer.strong_ll,
            "left_recursive": answer.left_recursive,
        });
        if let Some(found) = &class.ambiguity {
            let sentence = sentence(&tree(&bnf.cfg, found.start, &found.derivations[0]));
            let sentence = answers::lookahead(&bnf, &sentence);
            value["ambiguity"] = json!({ "sentence": sentence, "derivations": answer.ambiguity });
        }
        if class.stopped.is_some() {
            value["stopped_after"] = answer.max_k.into();
        }
        io::print_json(&value)?;
    } else {
        io::print(&show::class(&bnf, &class).to_text())?;
    }
    match class.stopped {
        Some(budget) => Err(io::refuse(&format!("stopped at k = {}: {budget}", class.tried + 1))),
        None => Ok(()),
    }
}
