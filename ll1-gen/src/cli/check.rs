//! `ll1-gen check`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Failure, Format, Outcome, io, load};
use crate::diagnostic::{Diagnostic, Fix, Severity, Source, Span, has_errors};
use crate::pipeline::{self, Purpose};
use crate::plan::Census;

/// Verify a grammar, and generate nothing
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ll1-gen check json.g\n  ll1-gen check json.g --format json")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Text goes to standard error, JSON to standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn run(args: Args) -> Outcome {
    match args.format {
        Format::Text => as_text(&args.grammar),
        Format::Json => as_json(&args.grammar),
    }
}

fn as_text(path: &Path) -> Outcome {
    let source = load::text(path, Purpose::Parser, None)?;
    let (diags, census) = pipeline::examine(&source.text, Purpose::Parser);
    load::report(path, &source, &diags)?;
    if let Some(Census { one_token, few_tokens, scout }) = census {
        let (name, all) = (&source.name, one_token + few_tokens + scout);
        io::message(&format!(
            "{name}: of {all} decisions, {one_token} need one token, {few_tokens} a few, and {scout} a scout\n"
        ));
    } else if std::io::stderr().is_terminal() {
        // A script wants silence, a person an answer.
        io::message(&format!("{}: no errors\n", source.name));
    }
    Ok(())
}

fn as_json(path: &Path) -> Outcome {
    let ((source, mut diags), mut census) = (load::read(path, Purpose::Parser, None)?, None);
    if !has_errors(&diags) {
        let found;
        (found, census) = pipeline::examine(&source.text, Purpose::Parser);
        diags.extend(found);
    }
    let ok = !has_errors(&diags);
    let diagnostics: Vec<Value> = diags.iter().map(|it| diagnostic(&source, it)).collect();
    let mut answer = json!({ "ok": ok, "diagnostics": diagnostics });
    if let Some(Census { one_token, few_tokens, scout }) = census {
        answer["decisions"] =
            json!({ "one_token": one_token, "few_tokens": few_tokens, "scout": scout });
    }
    match io::print_json(&answer) {
        Ok(()) | Err(Failure::ClosedPipe) if !ok => Err(Failure::Refused),
        printed => printed,
    }
}

fn diagnostic(source: &Source, diagnostic: &Diagnostic) -> Value {
    let (file, diagnostic) = source.as_written(diagnostic);
    let (is_elsewhere, source) = (file.name != source.name, file);
    let severity = match diagnostic.code.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let head = json!({ "severity": severity, "code": diagnostic.code.as_str(), "message": diagnostic.message });
    let mut value = placed(head, source, diagnostic.span);
    if is_elsewhere {
        value["file"] = json!(source.name);
    }
    if let Some(example) = &diagnostic.example {
        value["example"] = json!(example);
    }
    let label = |(span, text): &(Span, String)| placed(json!({ "message": text }), source, *span);
    let edit = |(span, text): &(Span, String)| placed(json!({ "text": text }), source, *span);
    let fix = |fix: &Fix| json!({ "title": fix.title, "edits": Value::from_iter(fix.edits.iter().map(edit)) });
    value["labels"] = diagnostic.labels.iter().map(label).collect();
    value["notes"] = json!(diagnostic.notes);
    value["helps"] = json!(diagnostic.helps);
    value["fixes"] = diagnostic.fixes.iter().map(fix).collect();
    value
}

/// Lines and columns hold in the file as it is saved; offsets into the decoded text would not.
fn placed(mut value: Value, source: &Source, span: Span) -> Value {
    let (start, end) = (source.position(span.start), source.position(span.end));
    for (key, number) in
        [("line", start.0), ("column", start.1), ("end_line", end.0), ("end_column", end.1)]
    {
        value[key] = number.into();
    }
    value
}
