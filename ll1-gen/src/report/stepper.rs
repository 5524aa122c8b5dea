//! The controls and the data for stepping through a parse.
//!
//! Step n takes the nth symbol of the tree, in preorder, off the stack. So the script needs only
//! the tree and a line for each step to show any moment.

use serde_json::{Value, json};

use super::html::escape;
use super::marks::{Mark, Marks};
use super::route;
use super::table::{grid, legend};
use crate::analysis::Symbol;
use crate::grammar::{Grammar, TokenId};
use crate::index::Id;
use crate::textbook::bnf::Bnf;
use crate::textbook::input::Input;
use crate::textbook::predict;
use crate::textbook::run::{Action, Outcome, Run, Step};
use crate::textbook::spelling::EPSILON;
use crate::textbook::table::Table;
use crate::textbook::tree::tree;

/// The page stays quick up to this many steps.
const STEP_LIMIT: usize = 10_000;

pub(super) fn panel(
    grammar: &Grammar,
    bnf: &Bnf,
    table: &Table,
    marks: &Marks,
    input: &Input,
) -> String {
    let script = if marks.0.is_empty() {
        Vec::new()
    } else {
        route::find(grammar, bnf, table, &input.lexemes)
    };
    let run = predict::run(bnf, table, bnf.cfg.starts[0], input, &script, STEP_LIMIT);
    let nodes = tree(&bnf.cfg, run.start, &run.derivation).into_iter().map(|node| {
        let kind = match node.symbol {
            None => "empty",
            Some(Symbol::Terminal(_)) => "t",
            Some(Symbol::Nonterminal(id)) if bnf.origins[id].part.is_some() => "n helper",
            Some(Symbol::Nonterminal(_)) => "n",
        };
        let label = node.symbol.map_or(EPSILON, |symbol| bnf.spelling.label(symbol));
        json!({ "label": label, "kind": kind, "depth": node.depth })
    });
    let steps = run.steps.iter().map(|it| step(it, &run, bnf, table, marks, input));
    let data = json!({ "nodes": nodes.collect::<Value>(), "steps": steps.collect::<Value>() });

    let tokens = input.lexemes.iter().take(STEP_LIMIT).map(|&lexeme| {
        let (label, text) = (input.label(&bnf.spelling, lexeme), input.excerpt(lexeme));
        match lexeme.token == TokenId::INVALID || grammar.tokens[lexeme.token].name.is_none() {
            false if !text.is_empty() => {
                format!("<li>{}<small>{}</small>", escape(&text), escape(&label))
            }
            _ => format!("<li>{}", escape(if text.is_empty() { &label } else { &text })),
        }
    });
    let cut = match run.outcome {
        Outcome::StepLimit => {
            format!("<p class=hint>Only the first {STEP_LIMIT} steps are shown.</p>")
        }
        _ => String::new(),
    };
    format!(
        include_str!("stepper.html"),
        cut = cut,
        table = grid(bnf, table, marks),
        legend = legend(marks),
        tokens = tokens.collect::<String>(),
        // With no `<`, nothing in the data can end its element.
        data = data.to_string().replace('<', "\\u003c"),
    )
}

fn step(step: &Step, run: &Run, bnf: &Bnf, table: &Table, marks: &Marks, input: &Input) -> Value {
    let mut data = json!({ "position": step.position, "action": run.describe(step, bnf, input) });
    if let Action::End(outcome) = step.action {
        data["end"] = json!(if outcome == Outcome::Accepted { "good" } else { "bad" });
    }
    let Symbol::Nonterminal(rule) = run.stacks.pop(step.stack).0 else { return data };
    let rest = &input.lexemes[step.position..];
    let applied = if let Action::Expand(id) = step.action { Some(id) } else { None };
    let cells = table.cells(rule, rest);
    let used = cells.iter().find(|cell| applied.is_none_or(|id| cell.1.productions.contains(&id)));
    let token = used.map_or(rest[0].token, |cell| cell.0[0]);
    data["row"] = json!(rule.index());
    data["token"] = json!(token.index());
    if let Some(id) = applied {
        let cell = format!("M[{}, {}]", bnf.spelling.rule(rule), bnf.spelling.token(token));
        data["production"] = json!(id.index());
        data["why"] = json!(match marks.0.get(&(rule, token)) {
            None => format!("from {cell}"),
            Some(Mark::Settled(by)) => format!("from {cell}, chosen by {by}"),
            Some(Mark::Conflict(_)) => format!("a guess: {cell} is a conflict"),
        });
    }
    data
}
