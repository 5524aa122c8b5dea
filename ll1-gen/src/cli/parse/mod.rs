//! `ll1-gen parse`.

mod draw;

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use ll1_runtime::{Error, ErrorKind, LineIndex, Options};
use serde_json::{Value, json};

use super::load::{self, Loaded};
use super::{Failure, Outcome, io};
use crate::diagnostic::decode;
use crate::grammar::Grammar;
use crate::interpret::Interpreter;
use crate::lexer::Lexer;
use crate::meaning::contextual_line;
use crate::plan::Plan;

/// A longer input is not parsed again and again in search of a line that would help.
const MAX_TRIED_TEXT: usize = 1 << 18;

/// Run a grammar on input, with no compiling and no actions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ll1-gen parse json.g --text '[1, 2]'
  ll1-gen parse lua.g src/*.lua --quiet
  ll1-gen parse json.g data.json --format dot | dot -Tsvg > tree.svg")]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The files to parse, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    files: Vec<PathBuf>,
    /// Parse this text
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// Print no tree, only errors
    #[arg(short, long)]
    quiet: bool,
    /// How to print the tree and the errors
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Start with this rule, one of those that `%start` names
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// How many rules may be open at once [default: 2000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// Stop after this many errors in one input [default: 100]
    #[arg(long, value_name = "N")]
    max_errors: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    /// One line for each input
    Json,
    /// A Graphviz drawing
    Dot,
}

pub(super) fn run(args: Args) -> Outcome {
    let (loaded, lexer, plan) = load::verified(&args.grammar, args.start.as_deref())?;
    let grammar = &loaded.grammar;
    if grammar.has_external_tokens() {
        io::message("note: `%extern` tokens come from your own lexer, so none will appear here\n");
    }
    let mut options = Options::new();
    options = args.max_depth.map_or(options, |depth| options.max_depth(depth));
    options = args.max_errors.map_or(options, |count| options.max_errors(count));
    let job = Job {
        args: &args,
        grammar,
        lexer: &lexer,
        plan: &plan,
        interpreter: Interpreter::new(grammar, &lexer, &plan),
        start: start_rule(&loaded, args.start.as_deref())?,
        options,
    };
    if let Some(text) = &args.text {
        return job.parse("<text>", text.as_bytes());
    }
    // One bad file does not keep the others from being read; the worst failure is the status.
    let mut worst = Ok(());
    for path in &args.files {
        match io::read(path).and_then(|bytes| job.parse(&io::name(path), &bytes)) {
            Ok(()) => {}
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Err(Failure::Refused) => worst = worst.and(Err(Failure::Refused)),
            Err(failure) => {
                if let Err(Failure::Usage(earlier)) = std::mem::replace(&mut worst, Err(failure)) {
                    io::error(&earlier);
                }
            }
        }
    }
    worst
}

pub(super) fn start_rule(
    Loaded { source, grammar, .. }: &Loaded,
    name: Option<&str>,
) -> Outcome<usize> {
    let names: Vec<&str> = grammar.starts.iter().map(|&id| &*grammar.rules[id].name).collect();
    // A translation was made to start with that rule.
    let Some(name) = name.filter(|_| !source.is_translated()) else { return Ok(0) };
    names.iter().position(|&start| start == name).ok_or_else(|| {
        let known = names.join("`, `");
        Failure::Usage(format!("`{name}` is no start rule; use `{known}`, or add it to `%start`"))
    })
}

struct Job<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    plan: &'a Plan,
    interpreter: Interpreter<'a>,
    start: usize,
    options: Options,
}

impl Job<'_> {
    fn parse(&self, name: &str, bytes: &[u8]) -> Outcome {
        let (text, fault) = decode(bytes);
        let text = &*text;
        if let Some((at, cause)) = fault {
            return self.refuse_encoding(name, &text[..at], cause);
        }
        let tree = self.interpreter.parse(text, self.start, self.options);
        let Args { quiet, format, .. } = *self.args;
        let mut out = BufWriter::new(std::io::stdout().lock());
        match format {
            Format::Json => {
                let errors: Value = tree.errors().iter().map(error_json).collect();
                write!(out, "{{\"file\":{},\"errors\":{errors}", json!(name))?;
                if !quiet {
                    write!(out, ",\"tree\":")?;
                    draw::json(&mut out, self.grammar, &tree)?;
                }
                writeln!(out, "}}")?;
            }
            _ if quiet => {}
            Format::Dot => draw::dot(&mut out, self.grammar, &tree)?,
            Format::Text => {
                if self.args.files.len() > 1 {
                    writeln!(out, "{name}:")?;
                }
                draw::outline(&mut out, self.grammar, &tree)?;
            }
        }
        out.flush()?;
        tree.into_result().map(drop).map_err(|errors| {
            if format != Format::Json {
                io::message(&format!("{}\n", errors.render(name, text)));
                let first = errors.first().filter(|it| may_be_of_tokens(text, it));
                let helps = first.and_then(|it| self.contextual_help(text, it)).into_iter();
                let mut others = errors.iter().filter(|it| may_be_of_tokens(text, it));
                let helps = helps.chain(others.find_map(|it| self.keyword_help(it)));
                helps.for_each(|help| io::message(&format!("\nhelp: {help}\n")));
            }
            Failure::Refused
        })
    }

    /// For the grammar's author, if the error is there only because one token hides another.
    fn contextual_help(&self, text: &str, error: &Error) -> Option<String> {
        error.found().filter(|_| text.len() <= MAX_TRIED_TEXT)?;
        let (line, reach) = contextual_line(self.grammar, self.plan, &[(text, self.start)])?;
        // Cut shorter, a token often gets a little way, and then fails within its old text.
        (reach[0] > error.span().end)
            .then(|| format!("to try a token only where the rules allow it, add `{line}`"))
    }

    /// For the grammar's author, if a keyword stands where the name that it spells could.
    fn keyword_help(&self, error: &Error) -> Option<String> {
        let mut keywords = self.lexer.modes.iter().flat_map(|mode| &mode.keywords);
        let keyword = keywords.find(|it| error.found().is_some_and(|text| it.is_spelled(text)))?;
        let (word, name) =
            (self.grammar.show_token(keyword.token), self.grammar.tokens[keyword.host].spelling());
        let could_be_name = error.expected().iter().any(|expected| expected == name);
        could_be_name.then(|| format!("to let the keyword also be a {name}, add `%soft {word};`"))
    }

    /// `before` is the text up to the fault.
    fn refuse_encoding(&self, name: &str, before: &str, message: String) -> Outcome {
        let at = before.len();
        let position = LineIndex::new(before).position(at);
        if self.args.format != Format::Json {
            return Err(io::refuse(&format!("{name}:{position}: {message}")));
        }
        let error = json!({
            "start": at, "end": at + 1, "line": position.line, "column": position.column,
            "expected": [], "message": message,
        });
        io::print_json(&json!({ "file": name, "errors": [error], "tree": null }))?;
        Err(Failure::Refused)
    }
}

/// Whether the grammar's tokens may be at fault. They are not if a block lost its closer, or if the
/// repair lies on an earlier line.
fn may_be_of_tokens(text: &str, error: &Error) -> bool {
    let between = error.repair().and_then(|it| text.get(it.span().end..error.span().start));
    let is_further_up = between.is_some_and(|it| it.trim_start().contains(['\n', '\r']));
    !is_further_up && (error.opener().is_none() || error.kind() == ErrorKind::InvalidText)
}

fn error_json(error: &Error) -> Value {
    let opener = error.opener().map(|span| json!({ "start": span.start, "end": span.end }));
    let repair = error.repair().map(|repair| {
        json!({ "start": repair.span().start, "end": repair.span().end, "text": repair.text() })
    });
    json!({
        "start": error.span().start, "end": error.span().end,
        "line": error.line(), "column": error.column(),
        "expected": error.expected(), "found": error.found(),
        "message": error.message(), "opener": opener, "repair": repair,
    })
}
