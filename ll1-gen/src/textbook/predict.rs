//! The table-driven predictive parser.

use super::bnf::Bnf;
use super::input::Input;
use super::run::{Action, Outcome, Run, Step, compare};
use super::table::Table;
use crate::analysis::{NonterminalId, ProductionId, Symbol};

/// Steps are linear in the input, but empty rules can make the factor exponential in the grammar.
pub(crate) const STEP_LIMIT: usize = 1_000_000;

/// Parses `input`, applying the productions of `script` before it lets the table choose.
pub(crate) fn run(
    bnf: &Bnf,
    table: &Table,
    start: NonterminalId,
    input: &Input,
    script: &[ProductionId],
    limit: usize,
) -> Run {
    let (mut run, mut stack) = Run::new(start, table.k);
    let mut position = 0;
    while run.steps.len() < limit {
        let (top, below) = run.stacks.pop(stack);
        let action = match (top, script.get(run.derivation.len())) {
            (Symbol::Terminal(token), _) => compare(token, input, position),
            (Symbol::Nonterminal(_), Some(&id)) => Ok(Action::Expand(id)),
            (Symbol::Nonterminal(rule), None) => {
                match table.cells(rule, &input.lexemes[position..]).first() {
                    Some((_, cell)) => cell.choice().map(Action::Expand).ok_or(Outcome::Conflict),
                    None => Err(Outcome::EmptyCell),
                }
            }
        };
        let action = action.unwrap_or_else(Action::End);
        run.steps.push(Step { stack, position, action });
        match action {
            Action::Expand(id) => {
                stack = run.stacks.push(below, &bnf.cfg.productions[id].body);
                run.derivation.push(id);
            }
            Action::End(outcome) => return Run { outcome, ..run },
            _ => (stack, position) = (below, position + 1),
        }
    }
    run
}
