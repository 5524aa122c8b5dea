//! `ll1-gen profile`.

use std::cmp::Reverse;
use std::path::PathBuf;

use ll1_runtime::{LineIndex, Options};
use serde_json::{Value, json};

use super::load::{self, Loaded};
use super::parse::start_rule;
use super::{Failure, Format, Outcome, io};
use crate::diagnostic::decode;
use crate::interpret::Interpreter;
use crate::interpret::profile::{Profile, Usage};
use crate::ordered::Map;
use crate::plan::Plan;

/// Show which decisions look ahead in real input, how often and how far
///
/// A look is counted in tokens, the next one included. An input with errors is left out.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ll1-gen profile python.g src/*.py")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The files to parse, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Start with this rule, one of those that `%start` names
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// How to print the counts
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// One decision that has looked ahead.
struct Row {
    rule: String,
    /// Its line and its column in the grammar.
    place: (usize, usize),
    usage: Usage,
    /// The length of its furthest look, and where that was.
    furthest: (usize, String),
}

pub(super) fn run(args: Args) -> Outcome {
    let (loaded, lexer, plan) = load::verified(&args.grammar, args.start.as_deref())?;
    let interpreter = Interpreter::new(&loaded.grammar, &lexer, &plan);
    let start = start_rule(&loaded, args.start.as_deref())?;
    let (mut profile, mut inputs) = (Profile::new(&plan), Vec::new());
    for path in &args.files {
        let (name, bytes) = (io::name(path), io::read(path)?);
        let (text, fault) = decode(&bytes);
        let tree = interpreter.parse(&text, start, Options::new().max_errors(0));
        match fault
            .map(|fault| format!(" {}", fault.1))
            .or(tree.errors().first().map(ToString::to_string))
        {
            Some(error) => io::error(&format!("left out: {name}:{error}")),
            None => {
                profile.add(&interpreter, &plan, &tree, start);
                inputs.push((name, text.to_string()));
            }
        }
    }
    let rows = rows(&loaded, &plan, &profile, &inputs);
    match args.format {
        Format::Text => io::print(&as_text(&profile, &rows))?,
        Format::Json => io::print_json(&as_json(&profile, &rows))?,
    }
    if inputs.len() < args.files.len() { Err(Failure::Refused) } else { Ok(()) }
}

/// The decision that looks at most tokens first.
fn rows(loaded: &Loaded, plan: &Plan, profile: &Profile, inputs: &[(String, String)]) -> Vec<Row> {
    let (mut rows, mut indexes) = (Vec::new(), Map::new());
    for (id, &usage) in profile.decisions.entries() {
        let Some(look) = usage.furthest else { continue };
        let (origin, (name, text)) =
            (plan.lowered.origins[plan.nonterminals[id]], &inputs[look.input]);
        let position =
            indexes.entry(look.input).or_insert_with(|| LineIndex::new(text)).position(look.offset);
        rows.push(Row {
            rule: plan.grammar(&loaded.grammar).rules[origin.rule].name.clone(),
            place: loaded.source.written_position(origin.span),
            usage,
            furthest: (look.length, format!("{name}:{position}")),
        });
    }
    rows.sort_by_key(|row| (Reverse(row.usage.tokens), row.place));
    rows
}

fn as_text(Profile { tokens, scouted, .. }: &Profile, rows: &[Row]) -> String {
    if rows.is_empty() {
        return format!("{tokens} tokens, and no decision looked past the next one.\n");
    }
    let mut lines =
        vec![["Rule", "At", "Looks", "Scouts", "Average", "Furthest", "In"].map(String::from)];
    for Row { rule, place: (line, column), usage, furthest } in rows {
        lines.push([
            rule.clone(),
            format!("{line}:{column}"),
            usage.looks.to_string(),
            usage.scouts.to_string(),
            format!("{:.1}", usage.tokens as f64 / usage.looks as f64),
            furthest.0.to_string(),
            furthest.1.clone(),
        ]);
    }
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5].map(width);
    let table = lines.iter().map(|[rule, at, looks, scouts, average, furthest, input]| {
        format!("{rule:a$}  {at:b$}  {looks:>c$}  {scouts:>d$}  {average:>e$}  {furthest:>f$}  {input}\n")
    });
    let share = (100 * scouted + tokens / 2) / tokens.max(&1);
    format!(
        "{}\n{tokens} tokens, of which scouts read {scouted} ({share}%).\n",
        String::from_iter(table)
    )
}

fn as_json(profile: &Profile, rows: &[Row]) -> Value {
    let row = |Row { rule, place, usage, furthest }: &Row| {
        json!({
            "rule": rule, "line": place.0, "column": place.1,
            "looks": usage.looks, "scouts": usage.scouts, "tokens": usage.tokens,
            "furthest": furthest.0, "furthest_at": furthest.1,
        })
    };
    let decisions = Value::from_iter(rows.iter().map(row));
    json!({ "tokens": profile.tokens, "scouted": profile.scouted, "decisions": decisions })
}
