//! `ll1-gen table`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::sets::{Options, lower};
use super::{Outcome, load};
use crate::textbook::table::Table;
use crate::textbook::{answers, show};

/// Print the parsing table
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  ll1-gen table expr.g\n  ll1-gen table expr.g -k 2 --format latex"
)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: Args) -> Outcome {
    let Options { k, format } = args.options;
    let loaded = load::grammar(&args.grammar)?;
    let bnf = lower(&loaded, k);
    let table = Table::new(&bnf, k)?;
    let json = || {
        let cells = answers::cells(&bnf, &table);
        let mut value =
            json!({ "k": k, "conflicts": cells.iter().filter(|it| it.choice.is_none()).count() });
        value["cells"] = cells.iter().map(cell_json).collect();
        Ok(value.to_string())
    };
    format.print(json, || Ok(show::table(&bnf, &loaded.source.text, &table)))
}

fn cell_json(cell: &answers::Cell) -> Value {
    let mut value =
        json!({ "rule": cell.rule, "lookahead": cell.lookahead, "productions": cell.productions });
    if let (Some(choice), [_, _, ..]) = (cell.choice, &cell.productions[..]) {
        value["greedy"] = choice.into();
    }
    value
}
