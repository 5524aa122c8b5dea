//! Recursive descent that tries every alternative in the order written.
//!
//! A choice stays open after its nonterminal has succeeded, so a later failure can return to it.

use super::bnf::Bnf;
use super::input::Input;
use super::notes::cycle;
use super::run::{Action, Outcome, Run, Step, compare};
use crate::analysis::{NonterminalId, Symbol, cycles, shortest_cycle};

pub(crate) const STEP_LIMIT: usize = 100_000;

/// A production of the current derivation.
struct Choice {
    /// The step that first expanded the nonterminal.
    step: usize,
    rule: NonterminalId,
    alternative: usize,
}

/// Refuses a left-recursive cycle that `start` reaches: the descent would never come back.
pub(crate) fn run(
    bnf: &Bnf,
    start: NonterminalId,
    input: &Input,
    limit: usize,
) -> Result<Run, String> {
    let mut cfg = bnf.cfg.clone();
    cfg.starts = vec![start];
    let (corners, reachable) = (cfg.left_corners(&cfg.nullable()), cfg.reachable());
    if let Some(members) = cycles(&corners).iter().find(|members| reachable[members[0]]) {
        let cycle = cycle(bnf, &shortest_cycle(&corners, members[0]));
        return Err(format!("backtracking would never end on the left recursion {cycle}"));
    }

    let production =
        |choice: &Choice| cfg.nonterminals[choice.rule].get(choice.alternative).copied();
    let (mut run, mut stack) = Run::new(start, 1);
    let (mut position, mut failed, mut furthest) = (0, false, None);
    let mut choices: Vec<Choice> = Vec::new();
    // How much of `run.derivation` is still that of `choices`.
    let mut shared = 0;
    while run.steps.len() < limit {
        let action = if failed {
            loop {
                let Some(mut choice) = choices.pop() else { break Action::End(Outcome::Exhausted) };
                choice.alternative += 1;
                if let Some(id) = production(&choice) {
                    Step { stack, position, .. } = run.steps[choice.step];
                    shared = shared.min(choices.len());
                    let action = Action::Retry(id, choice.step);
                    choices.push(choice);
                    break action;
                }
            }
        } else {
            match run.stacks.pop(stack).0 {
                Symbol::Terminal(token) => {
                    compare(token, input, position).unwrap_or_else(Action::Fail)
                }
                Symbol::Nonterminal(rule) => {
                    choices.push(Choice { step: run.steps.len(), rule, alternative: 0 });
                    Action::Try(cfg.nonterminals[rule][0])
                }
            }
        };
        run.steps.push(Step { stack, position, action });
        failed = matches!(action, Action::Fail(_));
        if action == Action::End(Outcome::Accepted) || (failed && furthest < Some(position)) {
            furthest = Some(position);
            run.derivation.truncate(shared);
            run.derivation.extend(choices[shared..].iter().filter_map(production));
            shared = choices.len();
        }
        let below = run.stacks.pop(stack).1;
        match action {
            Action::Try(id) | Action::Retry(id, _) => {
                stack = run.stacks.push(below, &cfg.productions[id].body);
            }
            Action::Match => (stack, position) = (below, position + 1),
            Action::End(outcome) => return Ok(Run { outcome, ..run }),
            _ => {}
        }
    }
    Ok(run)
}
