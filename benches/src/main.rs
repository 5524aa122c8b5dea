//! The benchmark's command line.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use entrant::{Entrant, OURS, Race, Work};
use ll1_bench::inputs::Inputs;
use ll1_bench::{Outcome, builds, chart, check, recovery, scaling, speed, versions};

/// Measures ll1-gen beside its peers, and prints Markdown.
#[derive(Parser)]
struct Args {
    /// Folders to search for .json, .lua, .toml, .sql, .py and .js files; a language with none
    /// gets seeded inputs
    folders: Vec<PathBuf>,
    /// What to measure, separated by commas
    #[arg(
        short,
        long,
        value_delimiter = ',',
        default_value = "validate,tree,value,lua,toml,sql,python,javascript"
    )]
    job: Vec<Job>,
    /// How often each entrant parses each input
    #[arg(short, long, default_value_t = 21, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Race only the peer that each target is set against
    #[arg(short, long)]
    quick: bool,
    /// Run only the entrant whose name starts so, with no checks, for a profiler
    #[arg(long, value_name = "ENTRANT", conflicts_with_all = ["quick", "chart"])]
    alone: Option<String>,
    /// Draw the races as an SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// How many broken copies each measure of recovery takes; those of `mistakes` take a sixth
    #[arg(long, default_value_t = 6000)]
    copies: usize,
    /// Print this many failures of each measure of recovery, with their context
    #[arg(long, value_name = "COUNT", default_value_t = 0)]
    failures: usize,
    /// The seed of the mistakes
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Job {
    /// JSON, checked only
    Validate,
    /// JSON as a lossless tree
    Tree,
    /// JSON as a value
    Value,
    /// Lua as a lossless tree
    Lua,
    /// TOML as a lossless tree
    Toml,
    /// SQL as a lossless tree
    Sql,
    /// Python as a lossless tree
    Python,
    /// JavaScript as a lossless tree
    Javascript,
    /// JSON with an unused mode, and with `%contextual;`, beside the plain grammar
    Variants,
    /// Errors reported for Lua with one mistake and with two
    Recovery,
    /// Lost closers, damaged lines and misspelt keywords in four languages, beside tree-sitter
    Mistakes,
    /// Time on ten times the input
    Scaling,
    /// Memory of a JSON tree, and on ten times the input
    Memory,
    /// The generator, built in debug
    Generate,
    /// Generated lines, binary size and release compile time
    Size,
    /// Cold debug builds of a minimal crate
    ColdBuild,
    /// All of these
    All,
}

const RACES: [(Job, Race); 12] = [
    (Job::Validate, Race::JsonValidate),
    (Job::Tree, Race::JsonTree),
    (Job::Value, Race::JsonValue),
    (Job::Variants, Race::JsonWithMode(Work::Validate)),
    (Job::Variants, Race::JsonWithMode(Work::Tree)),
    (Job::Variants, Race::JsonContextual(Work::Validate)),
    (Job::Variants, Race::JsonContextual(Work::Tree)),
    (Job::Lua, Race::LuaTree),
    (Job::Toml, Race::TomlTree),
    (Job::Sql, Race::SqlTree),
    (Job::Python, Race::PythonTree),
    (Job::Javascript, Race::JavaScriptTree),
];

fn main() -> ExitCode {
    ll1_bench::finish(run(&Args::parse()))
}

fn run(args: &Args) -> Outcome {
    let inputs = Inputs::new(&args.folders)?;
    races(args, &inputs)?;
    if args.wants(Job::Recovery) {
        let files = &inputs.lua().texts;
        recovery::tokens::measure(files, args.copies, args.seed, args.failures)?;
    }
    if args.wants(Job::Mistakes) {
        recovery::people::measure(&inputs, args.copies / 6, args.seed, args.failures)?;
    }
    if args.wants(Job::Scaling) {
        scaling::time(args.rounds);
        scaling::time_passes(args.rounds);
    }
    if args.wants(Job::Memory) {
        memory(&args.folders)?;
    }
    if args.wants(Job::Generate) {
        builds::generate()?;
    }
    if args.wants(Job::Size) {
        builds::size()?;
    }
    if args.wants(Job::ColdBuild) {
        builds::cold()?;
    }
    versions::print();
    Ok(())
}

fn races(args: &Args, inputs: &Inputs) -> Outcome {
    let entrants: Vec<_> = ours::entrants().into_iter().chain(peers::entrants()).collect();
    let mut results = Vec::new();
    for (_, race) in RACES.into_iter().filter(|&(job, _)| args.wants(job)) {
        let field: Vec<_> =
            entrants.iter().filter(|it| it.race == race && args.admits(it)).collect();
        if field.is_empty() {
            continue;
        }
        let mut inputs = inputs.of(race).to_vec();
        if args.alone.is_none() {
            if check::has_dialects(race) {
                inputs.iter_mut().try_for_each(|input| check::keep_accepted(&field, input))?;
            }
            check::agreement(&field, &inputs)?;
        }
        results.push(speed::Results::measure(race, &field, inputs, args.rounds));
    }
    if let (Some(name), []) = (&args.alone, &results[..]) {
        return Err(format!("no entrant in these jobs has a name that starts with `{name}`").into());
    }
    speed::print(&results, args.rounds);
    if let Some(path) = &args.chart {
        std::fs::write(path, chart::draw(&results))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}

/// Counting slows every allocation, so it has a program of its own.
fn memory(folders: &[PathBuf]) -> Outcome {
    let mut command = ll1_bench::cargo();
    command.args(["run", "--quiet", "--release", "--bin", "memory", "--manifest-path"]);
    let status = command.arg(ll1_bench::own("Cargo.toml")).arg("--").args(folders).status()?;
    if status.success() { Ok(()) } else { Err("memory could not be measured".into()) }
}

impl Args {
    fn wants(&self, job: Job) -> bool {
        self.job.contains(&job) || self.job.contains(&Job::All)
    }

    fn admits(&self, entrant: &Entrant) -> bool {
        match &self.alone {
            Some(name) => entrant.name.to_lowercase().starts_with(&name.to_lowercase()),
            None if self.quick => [OURS, speed::rival(entrant.race)].contains(&entrant.name),
            None => true,
        }
    }
}
