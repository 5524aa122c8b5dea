//! Picks the causes to show when there are many: those that explain most of the others.
//!
//! A language written as its specification has it gives dozens of conflicts, and most of them come
//! from a few habits, such as `(schema ".")? table`. One cause stands for all that its fix removes.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::Case;
use super::cause::Cause;
use super::fixes::Advisor;
use crate::analysis::ambiguity::Search;
use crate::diagnostic::{Code, Diagnostic, list};
use crate::ordered::{Set, Sort};
use crate::plan::Problem;

/// Up to this many causes, each gets a diagnostic.
const MAX_SHOWN: usize = 10;
/// Beyond that, only so many are shown that have no fix, and so many are looked at in all.
const MAX_UNFIXED: usize = 4;
const MAX_EXAMINED: usize = 24;

impl Case<'_> {
    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut waiting = self.ranked(self.causes());
        let is_crowded = waiting.len() > MAX_SHOWN;
        let mut advisor = Advisor::new(self, waiting.len());
        let mut search = Search::new(&self.lowered.cfg, &self.lowered.sets);
        let (mut diagnostics, mut passed_over) = (Vec::<Diagnostic>::new(), Vec::new());
        while diagnostics.len() < MAX_SHOWN
            && diagnostics.len() + passed_over.len() < MAX_EXAMINED
            && let Some(cause) = waiting.pop()
        {
            let advice = advisor.advise(&cause);
            let unfixed = diagnostics.iter().filter(|it| it.fixes.is_empty()).count();
            if is_crowded
                && cause.is_conflict()
                && advice.fixes.is_empty()
                && unfixed >= MAX_UNFIXED
            {
                passed_over.push(cause);
                continue;
            }
            let mut diagnostic = self.describe(&cause);
            // Where more tokens tell the choices apart, no input has both.
            let ambiguity =
                (!advice.is_decidable).then(|| self.ambiguity(&cause, &mut search)).flatten();
            diagnostic.helps.extend(advice.helps(ambiguity.is_some()));
            diagnostic.notes.extend(ambiguity);
            diagnostic.fixes = advice.fixes;

            if is_crowded && !diagnostic.fixes.is_empty() {
                let mut reach = |fix| waiting.iter().filter(|it| advisor.removes(it, fix)).count();
                let reaches: Vec<usize> = diagnostic.fixes.iter().map(&mut reach).collect();
                let widest = (0..reaches.len()).min_by_key(|&at| Reverse(reaches[at]));
                diagnostic.fixes[..=widest.unwrap_or(0)].rotate_right(1);
                let (explained, rest): (Vec<_>, Vec<_>) = waiting
                    .into_iter()
                    .partition(|other| advisor.removes(other, &diagnostic.fixes[0]));
                waiting = rest;
                if !explained.is_empty() {
                    let summary = self.summary(&explained);
                    diagnostic.notes.push(format!("the first fix also removes {summary}"));
                }
            }
            diagnostics.push(diagnostic);
        }
        waiting.extend(passed_over.into_iter().rev());
        if let Some(next) = waiting.last() {
            let message = format!("not shown: {}", self.summary(&waiting));
            let note = Diagnostic::new(Code::MoreProblems, self.describe(next).span, message);
            diagnostics.push(note.help("mend the errors that are shown, and check again"));
        }
        diagnostics
    }

    /// The most urgent last. Other faults hide conflicts, whose fixes are tried on top of theirs.
    /// Among many conflicts, those come first whose tokens most others have too.
    fn ranked<'c>(&self, mut causes: Vec<Cause<'c>>) -> Vec<Cause<'c>> {
        let mut alike: HashMap<_, usize> = HashMap::new();
        if causes.len() > MAX_SHOWN {
            for cause in &causes {
                *alike.entry((cause.code, cause.tokens())).or_default() += cause.problems.len();
            }
        }
        causes.order_by_key(|cause| {
            let weight =
                alike.get(&(cause.code, cause.tokens())).map(|&it| (it, cause.problems.len()));
            (cause.is_conflict(), Reverse(weight))
        });
        causes.reverse();
        causes
    }

    /// "3 more conflicts, in `a` and `b`"
    fn summary(&self, causes: &[Cause]) -> String {
        let rule = |cause: &Cause| match cause.problems[0] {
            Problem::DerivesNothing(rules) => Some(rules[0]),
            Problem::TooLarge(decision) => Some(self.rule_of(*decision)),
            _ => cause.rules.first().copied(),
        };
        let rules: Set<_> = causes.iter().filter_map(rule).collect();
        let noun = if causes.iter().all(Cause::is_conflict) { "conflict" } else { "problem" };
        let plural = if causes.len() == 1 { "" } else { "s" };
        let names = list(rules.into_iter().map(|rule| self.rule_name(rule)), "and");
        format!("{} more {noun}{plural}, in {names}", causes.len())
    }
}
