//! The steps of a run, then its derivation and its tree.

use super::{Bnf, Document, Grid, labelled};
use crate::analysis::Symbol;
use crate::index::Id;
use crate::textbook::input::Input;
use crate::textbook::layout::width;
use crate::textbook::notes::counted;
use crate::textbook::run::{Outcome, Run};
use crate::textbook::spelling::EPSILON;
use crate::textbook::tree::tree;

/// How wide a stack, an input or a sentential form may be, which keeps the output linear.
const SHOWN: usize = 64;

pub(crate) fn trace(bnf: &Bnf, input: &Input, run: &Run) -> Document {
    let mut document = Document::default();
    let tokens: Vec<_> = input.lexemes.iter().map(|&it| input.label(&bnf.spelling, it)).collect();
    let mut grid = Grid::new(["Step", "Stack", "Input", "Action"]).clipping(0..3);
    for (index, step) in run.shown().iter().enumerate() {
        let stack = leading(run.stacks.items(step.stack).map(|it| bnf.spelling.label(it)), SHOWN);
        let rest = leading(tokens[step.position..].iter().map(String::as_str), SHOWN);
        grid.row([
            (index + 1).to_string(),
            stack.join(" "),
            rest.join(" "),
            run.describe(step, bnf, input),
        ]);
    }
    document.grid(grid);

    let steps = counted(run.steps.len(), "step");
    match run.failure() {
        Some(step) => {
            let furthest =
                if run.outcome == Outcome::Exhausted { ". The furthest failure" } else { "" };
            document.sentence(format!(
                "Rejected after {steps}{furthest}: {}",
                run.reason(step, bnf, input)
            ));
        }
        None if run.outcome == Outcome::Accepted => {
            document.grid(derivation(bnf, run));
            document.tree(tree_with_texts(bnf, input, run));
            document.sentence(format!("Accepted in {steps}."));
        }
        None => {
            let shown = run.shown().len();
            let part = (shown < run.steps.len()).then(|| format!(" The first {shown} are shown."));
            document.sentence(format!(
                "Stopped after {steps}, at the step limit.{}",
                part.unwrap_or_default()
            ));
        }
    }
    document
}

/// As many labels as fit, and at least one; `…` stands for the rest.
fn leading<'a>(labels: impl Iterator<Item = &'a str>, room: usize) -> Vec<&'a str> {
    let (mut shown, mut used) = (Vec::new(), 0);
    for label in labels {
        used += width(label) + 1;
        if used > room && !shown.is_empty() {
            shown.push("…");
            break;
        }
        shown.push(label);
    }
    shown
}

fn derivation(bnf: &Bnf, run: &Run) -> Grid {
    let label = |symbol: &Symbol| bnf.spelling.label(*symbol);
    let mut grid = Grid::new(["#", "Leftmost derivation"]).clipping(0..1);
    grid.row([String::new(), bnf.spelling.rule(run.start).to_owned()]);
    let (mut done, mut pending) = (Vec::new(), vec![Symbol::Nonterminal(run.start)]);
    for &id in &run.derivation {
        pending.pop();
        pending.extend(bnf.cfg.productions[id].body.iter().rev());
        while let Some(terminal) = pending.pop_if(|it| it.nonterminal().is_none()) {
            done.push(terminal);
        }
        let after = leading(pending.iter().rev().map(label), SHOWN);
        let room =
            SHOWN + SHOWN / 3 - after.iter().map(|it| width(it) + 1).sum::<usize>().min(SHOWN);
        let mut form = leading(done.iter().rev().map(label), room);
        form.reverse();
        form.extend(after);
        form.extend(form.is_empty().then_some(EPSILON));
        grid.row([id.index().to_string(), format!("⇒ {}", form.join(" "))]);
    }
    grid
}

/// A token whose text is not its name shows both.
fn tree_with_texts(bnf: &Bnf, input: &Input, run: &Run) -> Vec<(usize, String)> {
    let mut lexemes = input.lexemes.iter();
    let nodes = tree(&bnf.cfg, run.start, &run.derivation).into_iter().map(|node| {
        let (depth, label) = labelled(bnf, &node);
        if let Some(Symbol::Terminal(token)) = node.symbol
            && let Some(&lexeme) = lexemes.next()
            && input.text[lexeme.span.range()] != *bnf.spelling.token_name(token)
        {
            return (depth, format!("{label} {}", input.excerpt(lexeme)));
        }
        (depth, label)
    });
    nodes.collect()
}
