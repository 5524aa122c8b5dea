//! The record of one run of a parser with an explicit stack.

use super::bnf::Bnf;
use super::input::Input;
use crate::analysis::{NonterminalId, ProductionId, Symbol};
use crate::grammar::TokenId;
use crate::index::{Id, IdVec, id_type};

id_type!(
    /// One state of the stack. Later states share its lower part, so keeping all is cheap.
    Stack
);

#[derive(Clone, Debug)]
pub(crate) struct Stacks<T>(IdVec<Stack, Entry<T>>);

#[derive(Clone, Copy, Debug)]
struct Entry<T> {
    top: T,
    below: Option<Stack>,
    height: usize,
}

impl<T: Copy> Stacks<T> {
    /// The store, and the stack that holds only `bottom`.
    pub fn new(bottom: T) -> (Self, Stack) {
        let mut entries = IdVec::default();
        let stack = entries.push(Entry { top: bottom, below: None, height: 1 });
        (Self(entries), stack)
    }

    /// The top, and the stack without it. The bottom stays.
    pub fn pop(&self, stack: Stack) -> (T, Stack) {
        let Entry { top, below, .. } = self.0[stack];
        (top, below.unwrap_or(stack))
    }

    /// The first of `items` ends up on top.
    pub fn push(&mut self, stack: Stack, items: &[T]) -> Stack {
        items.iter().rev().fold(stack, |below, &top| {
            self.0.push(Entry { top, below: Some(below), height: self.height(below) + 1 })
        })
    }

    pub fn height(&self, stack: Stack) -> usize {
        self.0[stack].height
    }

    /// Top first.
    pub fn items(&self, stack: Stack) -> impl Iterator<Item = T> {
        std::iter::successors(Some(stack), |&it| self.0[it].below).map(|it| self.0[it].top)
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The stack and the input ran out together.
    Accepted,
    /// The table has no production for the nonterminal on top and the lookahead.
    EmptyCell,
    /// The terminal on top is not the next token.
    Mismatch,
    /// The stack ran out before the input.
    InputLeftOver,
    /// The cell holds several productions.
    Conflict,
    /// Backtracking has tried every alternative.
    Exhausted,
    /// The run was stopped, so nothing is known about the input.
    StepLimit,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Accepted => "accepted",
            Self::EmptyCell => "empty cell",
            Self::Mismatch => "terminal mismatch",
            Self::InputLeftOver => "input left over",
            Self::Conflict => "conflict",
            Self::Exhausted => "no alternative left",
            Self::StepLimit => "step limit",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Expand(ProductionId),
    Try(ProductionId),
    /// Goes back to the step with this index, and tries the next alternative there.
    Retry(ProductionId, usize),
    Match,
    /// A try ends here; others may be left.
    Fail(Outcome),
    End(Outcome),
}

/// A configuration, and what the parser does in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub stack: Stack,
    /// The index of the next lexeme.
    pub position: usize,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub start: NonterminalId,
    /// How many tokens a choice looks at.
    pub k: usize,
    pub stacks: Stacks<Symbol>,
    pub steps: Vec<Step>,
    /// Leftmost. For an input that is not accepted, up to the furthest failure.
    pub derivation: Vec<ProductionId>,
    pub outcome: Outcome,
}

impl Run {
    /// A run with no step yet, and its first stack.
    pub(super) fn new(start: NonterminalId, k: usize) -> (Self, Stack) {
        let (mut stacks, bottom) = Stacks::new(Symbol::Terminal(TokenId::EOF));
        let stack = stacks.push(bottom, &[Symbol::Nonterminal(start)]);
        let (steps, derivation) = (Vec::new(), Vec::new());
        (Self { start, k, stacks, steps, derivation, outcome: Outcome::StepLimit }, stack)
    }

    /// The steps worth printing: of a run that was stopped, only the beginning.
    pub fn shown(&self) -> &[Step] {
        let count = if self.outcome == Outcome::StepLimit { 1_000 } else { usize::MAX };
        &self.steps[..count.min(self.steps.len())]
    }

    /// The first of the failures that read the most input.
    pub fn failure(&self) -> Option<&Step> {
        let fails = |step: &&Step| match step.action {
            Action::Fail(_) => self.outcome == Outcome::Exhausted,
            Action::End(outcome) => !matches!(outcome, Outcome::Accepted | Outcome::Exhausted),
            _ => false,
        };
        self.steps.iter().rev().filter(fails).max_by_key(|step| step.position)
    }

    pub fn describe(&self, step: &Step, bnf: &Bnf, input: &Input) -> String {
        let top = bnf.spelling.label(self.stacks.pop(step.stack).0);
        match step.action {
            Action::Expand(id) => format!("apply {}", bnf.numbered(id)),
            Action::Try(id) => format!("try {}", bnf.numbered(id)),
            Action::Retry(id, step) => {
                format!("back to step {}, try {}", step + 1, bnf.numbered(id))
            }
            Action::Match => format!("match {top}"),
            Action::End(Outcome::Accepted) => "accept".to_owned(),
            Action::Fail(_) => format!("fail: {}", self.reason(step, bnf, input)),
            Action::End(_) => format!("error: {}", self.reason(step, bnf, input)),
        }
    }

    /// Why a step fails.
    pub fn reason(&self, step: &Step, bnf: &Bnf, input: &Input) -> String {
        let (Action::Fail(outcome) | Action::End(outcome)) = step.action else {
            return String::new();
        };
        let top = bnf.spelling.label(self.stacks.pop(step.stack).0);
        let ahead = |count| {
            let lexemes = input.lexemes[step.position..].iter().take(count);
            lexemes.map(|&it| input.label(&bnf.spelling, it)).collect::<Vec<_>>().join(" ")
        };
        match outcome {
            Outcome::EmptyCell | Outcome::Conflict => {
                format!("{outcome} M[{top}, {}]", ahead(self.k))
            }
            Outcome::Mismatch => format!("{outcome}: expected {top}, found {}", ahead(1)),
            Outcome::InputLeftOver => format!("{outcome} from {}", ahead(1)),
            _ => outcome.to_string(),
        }
    }
}

/// What a parser does with a terminal on top.
pub(super) fn compare(
    terminal: TokenId,
    input: &Input,
    position: usize,
) -> Result<Action, Outcome> {
    match (terminal == TokenId::EOF, input.lexemes[position].is(terminal)) {
        (true, true) => Ok(Action::End(Outcome::Accepted)),
        (true, false) => Err(Outcome::InputLeftOver),
        (false, true) => Ok(Action::Match),
        (false, false) => Err(Outcome::Mismatch),
    }
}

pub(crate) fn numbers(productions: &[ProductionId]) -> Vec<usize> {
    productions.iter().map(|id| id.index()).collect()
}
