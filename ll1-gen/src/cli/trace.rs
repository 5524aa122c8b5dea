//! `ll1-gen trace`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::sets::{Options, find, lower};
use super::{Failure, Outcome, io, load, typed};
use crate::analysis::Symbol;
use crate::diagnostic::{Source, decode};
use crate::textbook::bnf::Bnf;
use crate::textbook::input::Input;
use crate::textbook::run::{Outcome as Ending, Run, numbers};
use crate::textbook::table::Table;
use crate::textbook::{backtrack, predict, show};

/// Whole stacks and inputs make JSON quadratic. Past this many symbols in all, each is clipped.
const JSON_SYMBOLS: usize = 20_000_000;
const CLIPPED_SYMBOLS: usize = 16;

/// Show each step of a parse
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  ll1-gen trace expr.g --text 'id + id'\n  ll1-gen trace expr.g input.txt --backtrack"
)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The input file, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// The input itself
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    options: Options,
    /// Try each alternative in turn instead of using the table
    #[arg(long)]
    backtrack: bool,
    /// Stop after this many steps [default: 1000000, or 100000 with --backtrack]
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
    /// Begin with this start rule instead of the first
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

pub(super) fn run(args: Args) -> Outcome {
    let Options { k, format } = args.options;
    let (loaded, lexer) = load::with_lexer(&args.grammar)?;
    let (name, text) = match &args.file {
        Some(path) => (io::name(path), read_text(path)?),
        None => ("<text>".to_owned(), args.text.unwrap_or_default()),
    };
    let text = typed::input(&loaded.grammar, &text);
    // Backtracking has all the lookahead there is.
    let bnf = lower(&loaded, if args.backtrack { usize::MAX } else { k });
    let starts =
        bnf.cfg.starts.iter().map(|&id| (id, bnf.spelling.rule(id), bnf.spelling.rule_name(id)));
    let start = args.start.map_or(Ok(bnf.cfg.starts[0]), |it| find("start rule", &it, starts))?;
    let input = Input::new(&loaded.grammar, &lexer, &text);

    let run = if args.backtrack {
        let limit = args.max_steps.unwrap_or(backtrack::STEP_LIMIT);
        backtrack::run(&bnf, start, &input, limit)
            .map_err(|cycle| refuse(&cycle, "`ll1-gen transform --left-recursion` removes it"))?
    } else {
        let table = Table::new(&bnf, k)?;
        if let Some(conflicts) = table.conflicts(&bnf) {
            let help = "look further ahead with `-k` (`ll1-gen classify` finds the least), try each \
                        alternative with `--backtrack`, or rewrite the grammar with `ll1-gen transform`; \
                        for a dangling `else`, add `%greedy else` to the grammar";
            return Err(refuse(&conflicts, help));
        }
        predict::run(
            &bnf,
            &table,
            start,
            &input,
            &[],
            args.max_steps.unwrap_or(predict::STEP_LIMIT),
        )
    };
    format.print(|| Ok(json(&bnf, &input, &run)), || Ok(show::trace(&bnf, &input, &run)))?;

    match run.failure() {
        Some(step) => {
            let before = Source::new("", &text[..input.lexemes[step.position].span.start]);
            let (line, column) = before.position(before.text.len());
            Err(io::refuse(&format!("{name}:{line}:{column}: {}", run.reason(step, &bnf, &input))))
        }
        None if run.outcome == Ending::Accepted => Ok(()),
        None => {
            let reason = format!("stopped at the step limit of {}", run.steps.len());
            Err(refuse(&reason, "`--max-steps` sets the limit"))
        }
    }
}

fn read_text(path: &Path) -> Outcome<String> {
    match decode(&io::read(path)?) {
        (text, None) => Ok(text.into_owned()),
        (_, Some((offset, cause))) => {
            Err(io::refuse(&format!("{}, at byte {offset}: {cause}", io::name(path))))
        }
    }
}

fn refuse(reason: &str, help: &str) -> Failure {
    let failure = io::refuse(reason);
    io::message(&format!("help: {help}\n"));
    failure
}

/// Written piece by piece, since a `Value` for each symbol of each step would be slow.
fn json(bnf: &Bnf, input: &Input, run: &Run) -> String {
    let quote = |name: &str| json!(name).to_string();
    let tokens: Vec<_> =
        input.lexemes.iter().map(|&it| quote(input.name(&bnf.spelling, it))).collect();
    let mut names = BTreeMap::<Symbol, String>::new();
    let mut symbols = 0;
    let clipped = run.shown().iter().any(|step| {
        symbols += run.stacks.height(step.stack) + tokens.len() - step.position;
        symbols > JSON_SYMBOLS
    });
    let shown = if clipped { CLIPPED_SYMBOLS } else { usize::MAX };

    let mut head = json!({
        "accepted": run.outcome == Ending::Accepted,
        "outcome": run.outcome.to_string(),
        "step_count": run.steps.len(),
        "derivation": numbers(&run.derivation),
    });
    if clipped {
        head["clipped"] = true.into();
        io::message(&format!(
            "note: each step shows only {shown} symbols of its stack and input\n"
        ));
    }
    let mut text = format!("{},\"steps\":[", head.to_string().trim_end_matches('}'));
    for (index, step) in run.shown().iter().enumerate() {
        text += if index == 0 { "{\"stack\":[" } else { ",{\"stack\":[" };
        for symbol in run.stacks.items(step.stack).take(shown) {
            text += names.entry(symbol).or_insert_with(|| quote(bnf.spelling.name(symbol)) + ",");
        }
        text.pop();
        let rest = &tokens[step.position..];
        let (rest, action) =
            (rest[..shown.min(rest.len())].join(","), run.describe(step, bnf, input));
        text += &format!("],\"input\":[{rest}],\"action\":{}}}", quote(&action));
    }
    text + "]}"
}
