//! `ll1-gen sets`, and the options that it shares with `table` and `trace`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::load::{self, Loaded};
use super::{Failure, Outcome, io};
use crate::analysis::deep::{LISTING_BUDGET, Lookaheads, OverBudget, Rounds};
use crate::diagnostic::{closest, printable};
use crate::grammar::TokenId;
use crate::index::Id;
use crate::textbook::bnf::Bnf;
use crate::textbook::layout::Document;
use crate::textbook::why::{self, Why};
use crate::textbook::{answers, notes, show};

/// Print the nullable, FIRST, FOLLOW and guide sets
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  ll1-gen sets expr.g --steps\n  ll1-gen sets expr.g --why FOLLOW T +"
)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    #[command(flatten)]
    options: Options,
    /// Also show how the sets grow, round by round
    #[arg(long)]
    steps: bool,
    /// Show the derivation that puts a terminal (or `$`, or `ε`) into FIRST or FOLLOW of a rule
    #[arg(long, num_args = 3, value_names = ["SET", "RULE", "TERMINAL"])]
    #[arg(action = clap::ArgAction::Set, allow_hyphen_values = true, conflicts_with = "steps")]
    why: Option<Vec<String>>,
}

#[derive(clap::Args)]
pub(super) struct Options {
    /// The number of tokens of lookahead
    #[arg(short, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub k: usize,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

impl Format {
    /// Makes and prints the one of the two that the format needs.
    pub fn print(
        self,
        json: impl FnOnce() -> Result<String, OverBudget>,
        document: impl FnOnce() -> Result<Document, OverBudget>,
    ) -> Outcome {
        io::print(&match self {
            Self::Json => json()? + "\n",
            Self::Text => document()?.to_text(),
            Self::Markdown => document()?.to_markdown(),
            Self::Latex => document()?.to_latex(),
        })
    }
}

impl From<OverBudget> for Failure {
    fn from(budget: OverBudget) -> Self {
        io::refuse(&format!("{budget}; they grow with the grammar, and exponentially with k"))
    }
}

/// The grammar as BNF, after notes on what that leaves out.
pub(super) fn lower(loaded: &Loaded, k: usize) -> Bnf {
    let bnf = Bnf::new(&loaded.grammar);
    for note in notes::notes(&loaded.grammar, &bnf, k) {
        io::message(&format!("note: {}\n", printable(&note)));
    }
    bnf
}

pub(super) fn run(args: Args) -> Outcome {
    let Options { k, format } = args.options;
    let loaded = load::grammar(&args.grammar)?;
    let bnf = lower(&loaded, k);
    if let Some([set, rule, terminal]) = args.why.as_deref() {
        if k != 1 {
            return Err(Failure::Usage(
                "`--why` is about one terminal, so it takes no `-k`".into(),
            ));
        }
        let (claim, why) = explain(&loaded, &bnf, set, rule, terminal)?;
        let why = why.as_ref();
        return format.print(|| Ok(why_json(why).to_string()), || Ok(show::why(&bnf, &claim, why)));
    }
    format.print(
        || Ok(json(&bnf, k, args.steps)?.to_string()),
        || show::sets(&bnf, &loaded.source.text, k, args.steps),
    )
}

fn json(bnf: &Bnf, k: usize, with_steps: bool) -> Result<Value, OverBudget> {
    let mut lookaheads = Lookaheads::new(&bnf.cfg, k, LISTING_BUDGET)?;
    let answers::Sets { rules, guides } = answers::sets(bnf, &lookaheads);
    let productions = answers::productions(bnf).into_iter().zip(guides);
    let productions =
        productions.map(|(it, guide)| json!({ "head": it.head, "body": it.body, "guide": guide }));
    let mut value = json!({ "k": k, "start": bnf.spelling.rule_name(bnf.cfg.starts[0]) });
    value["nullable"] = rules.iter().filter(|it| it.nullable).map(|it| it.name).collect();
    value["first"] = rules.iter().map(|it| (it.name, json!(it.first))).collect();
    value["follow"] = rules.iter().map(|it| (it.name, json!(it.follow))).collect();
    value["productions"] = productions.collect();
    if with_steps {
        let [first, follow] = lookaheads.rounds()?.map(|it| rounds_json(bnf, &it, &lookaheads));
        value["steps"] = json!({ "first": first, "follow": follow });
    }
    Ok(value)
}

fn rounds_json(bnf: &Bnf, rounds: &Rounds, sets: &Lookaheads) -> Value {
    let entry = |&(rule, set): &_| {
        (bnf.spelling.rule_name(rule), json!(answers::lookaheads(bnf, set, sets)))
    };
    rounds.iter().map(|round| round.iter().map(entry).collect::<Value>()).collect()
}

/// The claim that `--why` asks about, and its proof if it is true.
fn explain(
    loaded: &Loaded,
    bnf: &Bnf,
    set: &str,
    rule: &str,
    terminal: &str,
) -> Outcome<([String; 2], Option<Why>)> {
    let spelling = &bnf.spelling;
    let rules = bnf.order.iter().map(|&id| (id, spelling.rule(id), spelling.rule_name(id)));
    let rule = find("rule", rule, rules)?;
    let tokens = loaded
        .grammar
        .tokens
        .entries()
        .filter(|it| it.0 == TokenId::EOF || it.0 > TokenId::SKIPPED);
    let tokens = tokens
        .filter(|it| !it.1.skip)
        .map(|(id, it)| (Some(id), spelling.token(id), it.spelling()));
    let token = find("terminal", terminal, tokens.chain([(None, "ε", "eps"), (None, "ε", "")]))?;
    let set = set.to_uppercase();
    let why = match set.as_str() {
        "FIRST" => why::first(bnf, rule, token),
        "FOLLOW" => token.and_then(|token| why::follow(bnf, rule, token)),
        _ => return Err(Failure::Usage(format!("`--why` takes FIRST or FOLLOW, not `{set}`"))),
    };
    Ok(([spelling.word(token.as_slice()), format!("{set}({})", spelling.rule(rule))], why))
}

/// A symbol by its label, which is its own, or else by its bare name.
pub(super) fn find<'a, T>(
    kind: &str,
    word: &str,
    symbols: impl Iterator<Item = (T, &'a str, &'a str)> + Clone,
) -> Outcome<T> {
    let found = symbols.clone().find(|it| it.1 == word).or(symbols.clone().find(|it| it.2 == word));
    found.map(|it| it.0).ok_or_else(|| {
        let meant =
            closest(word, symbols.map(|it| it.2)).map(|it| format!("; did you mean `{it}`?"));
        Failure::Usage(format!("the grammar has no {kind} `{word}`{}", meant.unwrap_or_default()))
    })
}

fn why_json(why: Option<&Why>) -> Value {
    let Some(why) = why else { return json!({ "member": false }) };
    let facts = why.facts.iter().map(|it| {
        json!({ "claim": it.claim, "production": it.production.map(Id::index), "reason": it.reason })
    });
    let forms =
        why.forms.iter().map(|(by, form)| json!({ "form": form, "production": by.map(Id::index) }));
    json!({ "member": true, "facts": facts.collect::<Value>(), "forms": forms.collect::<Value>() })
}
