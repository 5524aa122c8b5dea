//! `ll1-gen GRAMMAR`, with no command.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{Failure, Outcome, io, load};
use crate::api::output;
use crate::emit::Runtime;
use crate::pipeline::{self, Purpose};

pub(super) const EXAMPLES: &str = "\
Examples:
  ll1-gen json.g -o src/json.rs            Write the parser
  ll1-gen json.g -o src/json.rs --check    Fail if that file is stale
  ll1-gen parse json.g --text '[1, 2]'     Try the grammar with no compiling";

#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Write the module to FILE, which stays as it was if the grammar is refused
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Put the runtime into the module, so that it needs no dependency
    #[arg(long)]
    standalone: bool,
    /// The path by which the module reaches ll1-runtime [default: ::ll1_runtime]
    #[arg(long, value_name = "PATH", conflicts_with = "standalone")]
    runtime_path: Option<String>,
    /// Write nothing, and fail if FILE is not the module that would be written
    #[arg(long, requires = "output")]
    check: bool,
}

pub(super) fn run(args: Args) -> Outcome {
    if args
        .output
        .as_deref()
        .is_some_and(|path| path.is_file() && output::is_same_file(path, &args.grammar))
    {
        return Err(Failure::Usage("the output would overwrite the grammar".into()));
    }
    let runtime =
        Runtime::new(args.standalone, args.runtime_path.as_deref()).map_err(Failure::Usage)?;
    let source = load::text(&args.grammar, Purpose::Parser, None)?;
    let mut diags = Vec::new();
    let module = pipeline::module(&source.text, &runtime, &mut diags);
    load::report(&args.grammar, &source, &diags)?;
    let module = module.ok_or(Failure::Refused)?;
    match &args.output {
        Some(path) if args.check => compare(path, &module),
        Some(path) if !io::is_standard_stream(path) => {
            output::replace(path, &module).map_err(|error| match error.kind() {
                ErrorKind::BrokenPipe => Failure::ClosedPipe,
                _ => Failure::Usage(format!("cannot write {}: {error}", path.display())),
            })
        }
        _ => io::print(&module),
    }
}

fn compare(path: &Path, module: &str) -> Outcome {
    let state = if !io::is_standard_stream(path) && matches!(path.try_exists(), Ok(false)) {
        "does not exist"
    // Git may check the file out with CRLF.
    } else if String::from_utf8_lossy(&io::read(path)?).lines().eq(module.lines()) {
        return Ok(());
    } else {
        "is stale"
    };
    Err(io::refuse(&format!(
        "{} {state}; run the same command without `--check` to write it",
        io::name(path)
    )))
}
