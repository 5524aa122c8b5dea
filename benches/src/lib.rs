//! The benchmark's harness. Each job prints its results as Markdown.

pub mod builds;
pub mod chart;
pub mod check;
pub mod inputs;
pub mod recovery;
pub mod scaling;
pub mod speed;
pub mod table;
pub mod timing;
pub mod versions;

use std::path::Path;
use std::process::{Command, ExitCode};

/// A result whose error is a message for the person who runs the benchmark.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The path of something in the benchmark's own folder.
pub fn own(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The cargo that started us.
pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Reports a failure and gives the exit status.
pub fn finish(outcome: Outcome) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
