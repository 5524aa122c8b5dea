//! The command line. Each command is a module with an `Args`, which holds its help, and a `run`.

mod check;
mod classify;
mod completions;
mod explain;
mod from_dfa;
mod from_regex;
mod generate;
mod import;
mod io;
mod load;
mod parse;
mod profile;
mod report;
mod sample;
mod sets;
mod table;
mod trace;
mod transform;
mod typed;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::closest;
use crate::stack::on_large_stack;

/// Verifies an LL(1) grammar and prints its recursive-descent parser as a Rust module
#[derive(Parser)]
#[command(name = "ll1-gen", bin_name = "ll1-gen", version)]
#[command(arg_required_else_help = true, args_conflicts_with_subcommands = true)]
#[command(after_help = generate::EXAMPLES)]
struct Cli {
    #[command(flatten)]
    generate: Option<generate::Args>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    Check(check::Args),
    Parse(parse::Args),
    Profile(profile::Args),
    Import(import::Args),
    Sets(sets::Args),
    Table(table::Args),
    Trace(trace::Args),
    Classify(classify::Args),
    Transform(transform::Args),
    FromDfa(from_dfa::Args),
    FromRegex(from_regex::Args),
    Sample(sample::Args),
    Report(report::Args),
    Explain(explain::Args),
    Completions(completions::Args),
}

/// `--format`, for a command with no other formats than these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

/// Why a command ends early.
#[derive(Debug)]
enum Failure {
    /// The grammar or the input is refused, and the reason has been printed.
    Refused,
    /// Wrong usage or an I/O failure, with a message still to print.
    Usage(String),
    /// Nobody reads standard output any more.
    ClosedPipe,
}

type Outcome<T = ()> = Result<T, Failure>;

/// Runs the command.
pub fn main() -> ExitCode {
    match on_large_stack(run) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Refused) => ExitCode::from(1),
        Err(Failure::Usage(message)) => {
            io::error(&message);
            ExitCode::from(2)
        }
    }
}

fn run() -> Outcome {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return Err(mistyped_command().unwrap_or_else(|| error.exit())),
    };
    match cli.command {
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Parse(args)) => parse::run(args),
        Some(Command::Profile(args)) => profile::run(args),
        Some(Command::Import(args)) => import::run(args),
        Some(Command::Sets(args)) => sets::run(args),
        Some(Command::Table(args)) => table::run(args),
        Some(Command::Trace(args)) => trace::run(args),
        Some(Command::Classify(args)) => classify::run(args),
        Some(Command::Transform(args)) => transform::run(args),
        Some(Command::FromDfa(args)) => from_dfa::run(args),
        Some(Command::FromRegex(args)) => from_regex::run(args),
        Some(Command::Sample(args)) => sample::run(args),
        Some(Command::Report(args)) => report::run(args),
        Some(Command::Explain(args)) => explain::run(args),
        Some(Command::Completions(args)) => completions::run(args),
        None => match cli.generate {
            Some(args) => generate::run(args),
            None => Err(Failure::Usage("name a grammar or a command; see `ll1-gen --help`".into())),
        },
    }
}

/// Clap takes a mistyped command for a grammar, and then blames the next argument.
fn mistyped_command() -> Option<Failure> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let cli = Cli::command();
    let meant = closest(&word, cli.get_subcommands().map(clap::Command::get_name))?;
    let is_slip = meant != word && !word.starts_with('-') && !Path::new(&word).exists();
    is_slip.then(|| Failure::Usage(format!("no command or file `{word}`; did you mean `{meant}`?")))
}
