//! Every parsing decision of a verified grammar.
//!
//! The rules are put into the shape in which they will run (`shape`, with `operators`, `corners`,
//! `sharing` and `automaton`), lowered to BNF
//! (`lower`), checked (`check`) and decided (`decide`), which `draft` repeats until the shapes are
//! right. `program` then writes the plan as tables, from which `allowed` and `steering` work out
//! what the rules tell the lexer.

mod allowed;
mod ambiguity;
mod anchors;
mod automaton;
mod check;
mod climbing;
mod contexts;
mod corners;
mod decide;
mod draft;
mod first;
mod following;
mod gates;
mod lookahead;
mod lower;
mod lowered;
mod middles;
mod model;
mod operators;
mod pairs;
mod path;
mod problem;
mod program;
mod remainders;
mod resolution;
mod rest;
mod scouting;
mod shape;
mod sharing;
mod sites;
mod steering;
mod tails;
mod token_facts;

pub use anchors::Anchor;
pub use first::{first_tokens, visit_first};
pub use gates::{Gate, Sight};
pub use lower::nonterminal_of;
pub use lowered::*;
pub use model::*;
pub use problem::*;
pub use program::{Nodes, Program, kind};
pub use steering::{Allow, Hint, Steering};
pub use token_facts::{Fact, token_facts};

use crate::grammar::{Grammar, TokenId};
use crate::index::IdVec;
use draft::Draft;

/// `soft` gives the token that each contextual keyword otherwise is.
pub fn build(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
) -> Result<Plan, Box<Refusal>> {
    let (copy, draft) = drafted(grammar, soft);
    let grammar = copy.as_ref().unwrap_or(grammar);
    let (plan, doubts) = plan_rules(grammar, soft, draft)?;
    let specialised = contexts::specialise(grammar, &plan.lowered.sets, &doubts).and_then(|copy| {
        let (plan, _) = plan_rules(&copy, soft, Draft::best(&copy, soft)).ok()?;
        Some(Plan { specialised: Some(copy), ..plan })
    });
    Ok(specialised.unwrap_or(Plan { specialised: copy, ..plan }))
}

/// The lowered rules and their problems, which may be none.
pub fn attempt(grammar: &Grammar, soft: &IdVec<TokenId, Option<TokenId>>) -> Refusal {
    let mut draft = Draft::best(grammar, soft);
    if let Some((_, other)) = with_middles(grammar, soft, &draft) {
        draft.keep_problems_of(&other);
    }
    Refusal { lowered: draft.lowered, problems: draft.problems }
}

/// The best draft, with the copy of the grammar that it is for, if any. A refusal is never of a copy.
fn drafted(grammar: &Grammar, soft: &IdVec<TokenId, Option<TokenId>>) -> (Option<Grammar>, Draft) {
    let mut draft = Draft::plain(grammar, soft);
    // Remedies take most of the time, so they wait where the copy is sure to be tried.
    let waits = draft.has_undecided_operator();
    if !waits {
        draft = draft.improved(grammar, soft);
    }
    let other = match with_middles(grammar, soft, &draft) {
        Some((copy, other)) if other.problems.is_empty() => return (Some(copy), other),
        other => other,
    };
    if waits {
        draft = draft.improved(grammar, soft);
    }
    other.iter().for_each(|(_, other)| draft.keep_problems_of(other));
    (None, draft)
}

/// Where lookahead alone tells a middle operand from the operator after it, it takes all operators.
fn with_middles(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    draft: &Draft,
) -> Option<(Grammar, Draft)> {
    let has_conflicts = !draft.problems.is_empty() || !draft.lowered.undecided.is_empty();
    let copy = has_conflicts.then(|| middles::specialise(grammar, draft))??;
    let other = Draft::best(&copy, soft);
    Some((copy, other))
}

fn plan_rules(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    Draft { shapes, lowered, nonterminals, mut decided, problems, .. }: Draft,
) -> Result<(Plan, decide::Doubts), Box<Refusal>> {
    if !problems.is_empty() {
        return Err(Box::new(Refusal { lowered, problems }));
    }
    let operators = check::operators(&shapes, &lowered)
        .flat_map(|(rule, place, tokens)| {
            let (role, level) = (place.role, place.level);
            tokens.into_iter().map(move |token| Operator { rule, role, level, token })
        })
        .collect();
    let mut rules = shapes.rules;
    if !grammar.has_values() {
        tails::mark_tail_calls(&mut rules);
    }
    let sites = sites::number(&mut rules);
    let reachable = lowered.cfg.reachable();
    rules.iter_mut().zip(reachable.iter()).for_each(|(rule, &is)| rule.is_reachable = is);
    let decisions = nonterminals.map(|&id| std::mem::take(&mut decided.switches[id]));
    let lookahead = decided.lookahead;
    let has_spans = grammar.has_values() && grammar.uses_spans();
    let anchors = if has_spans { anchors::find(&lowered, soft) } else { Default::default() };
    let plan = Plan {
        specialised: None,
        rules,
        decisions,
        sites,
        lookahead,
        operators,
        nonterminals,
        anchors,
        lowered,
    };
    Ok((plan, decided.doubts))
}
