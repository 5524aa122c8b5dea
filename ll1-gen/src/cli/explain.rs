//! `ll1-gen explain`.

use super::{Failure, Outcome, io};
use crate::diagnostic::Code;

/// The manual's page of diagnostics, with a section for each code.
const PAGE: &str = include_str!("../../diagnostics.md");

/// Explain a diagnostic code
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen explain E302")]
pub(super) struct Args {
    /// The code; without one, all are listed
    code: Option<String>,
}

pub(super) fn run(args: Args) -> Outcome {
    let Some(code) = args.code else {
        let titles = Code::ALL.iter().filter_map(|code| section(code.as_str())?.lines().next());
        return io::print(&titles.map(|title| format!("{title}\n")).collect::<String>());
    };
    match section(&code.to_uppercase()) {
        Some(text) => io::print(&format!("## {}\n", text.trim_end())),
        None => {
            Err(Failure::Usage(format!("there is no code `{code}`; `ll1-gen explain` lists them")))
        }
    }
}

/// From the code in its heading up to the next heading.
fn section(code: &str) -> Option<&'static str> {
    PAGE.split("\n## ").find(|section| section.split(':').next() == Some(code))
}
