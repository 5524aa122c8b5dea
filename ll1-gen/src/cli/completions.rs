//! `ll1-gen completions`.

use clap::CommandFactory;

use super::{Cli, Outcome, io};

/// Print the script that completes these commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(ll1-gen completions bash)")]
pub(super) struct Args {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args) -> Outcome {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ll1-gen", &mut script);
    io::print(&String::from_utf8_lossy(&script))
}
