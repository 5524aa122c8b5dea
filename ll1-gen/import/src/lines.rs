//! Finds the cheapest `%` lines with which a grammar is accepted, by planning it with each.

use crate::diagnostic::{Span, has_errors};
use crate::grammar::{self, FEW_TOKENS, Grammar};
use crate::plan::{self, Plan, Problem, Refusal};
use crate::{lexer, syntax};

/// With more conflicts than this, a grammar gets `%lookahead *` untried. It would take many seconds to
/// find that nothing cheaper works.
const MAX_REWRITTEN: usize = 200;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Lines {
    pub is_contextual: bool,
    pub rewrites: bool,
    pub lookahead: Lookahead,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Lookahead {
    #[default]
    One,
    Few(usize),
    Any,
}

impl Lines {
    pub fn spelled(self) -> Vec<String> {
        let lookahead = match self.lookahead {
            Lookahead::One => None,
            Lookahead::Few(count) => Some(format!("%lookahead {count};")),
            Lookahead::Any => Some("%lookahead *;".to_owned()),
        };
        let others = [(self.is_contextual, "%contextual;"), (self.rewrites, "%rewrite;")];
        others.iter().filter(|it| it.0).map(|it| it.1.to_owned()).chain(lookahead).collect()
    }
}

/// The cheapest lines that work for the grammar `text`, which has `least`. The error has the best guess,
/// if none were seen to work.
pub fn search(text: &str, least: Lines) -> Result<Lines, Lines> {
    let mut found = Vec::new();
    let grammar =
        syntax::read(text, &mut found).and_then(|file| grammar::resolve(&file, &mut found));
    let is_sound =
        |it: &Grammar| !has_errors(&found) && lexer::build(it, &mut Vec::new()).is_some();
    let mut planner = Planner(grammar.filter(is_sound).ok_or(least)?);
    let Err(refusal) = planner.plan(least) else { return Ok(least) };
    let is_recursive = refusal.problems.iter().any(|it| matches!(it, Problem::LeftRecursion(_)));
    let rewritten = Lines { rewrites: true, ..least };
    if refusal.problems.len() > MAX_REWRITTEN {
        return Err(Lines { lookahead: Lookahead::Any, rewrites: is_recursive, ..least });
    }
    if planner.plan(rewritten).is_ok() {
        return Ok(rewritten);
    }
    let mut best = None;
    for lines in [least, rewritten].into_iter().skip(usize::from(is_recursive)) {
        let unbounded = Lines { lookahead: Lookahead::Any, ..lines };
        let Ok(plan) = planner.plan(unbounded) else { continue };
        best.get_or_insert(unbounded);
        let few = Lines { lookahead: Lookahead::Few(plan.lookahead.max(2)), ..lines };
        if least.lookahead == Lookahead::One
            && plan.lowered.undecided.is_empty()
            && planner.plan(few).is_ok()
        {
            return Ok(few);
        }
    }
    best.ok_or(Lines { lookahead: Lookahead::Any, ..rewritten })
}

struct Planner(Grammar);

impl Planner {
    fn plan(&mut self, lines: Lines) -> Result<Plan, Box<Refusal>> {
        let Self(grammar) = self;
        grammar.rewrite = lines.rewrites.then(Span::default);
        grammar.has_scouts = lines.lookahead == Lookahead::Any;
        grammar.lookahead = match lines.lookahead {
            Lookahead::One => None,
            Lookahead::Few(count) => Some((count, Span::default())),
            Lookahead::Any => Some((FEW_TOKENS, Span::default())),
        };
        // No translation has `%soft` tokens.
        plan::build(grammar, &grammar.tokens.map(|_| None))
    }
}
