//! Every parsing decision of a verified grammar.
//!
//! The rules are put into the shape in which they will run (`shape`, `automaton`), lowered to BNF
//! (`lower`), checked (`check`) and decided (`decide`), which `draft` repeats until the shapes are
//! right. `program` then writes the plan as tables, from which `allowed` and `steering` work out
//! what the rules tell the lexer.

mod allowed;
mod anchors;
mod automaton;
mod check;
mod contexts;
mod decide;
mod draft;
mod first;
mod gates;
mod lookahead;
mod lower;
mod lowered;
mod model;
mod problem;
mod program;
mod rest;
mod shape;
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
    let (plan, doubts) = plan_rules(grammar, soft)?;
    let specialised = contexts::specialise(grammar, &plan.lowered.sets, &doubts).and_then(|copy| {
        let (plan, _) = plan_rules(&copy, soft).ok()?;
        Some(Plan { specialised: Some(copy), ..plan })
    });
    Ok(specialised.unwrap_or(plan))
}

/// The lowered rules and their problems, which may be none.
pub fn attempt(grammar: &Grammar, soft: &IdVec<TokenId, Option<TokenId>>) -> Refusal {
    let Draft { lowered, problems, .. } = Draft::best(grammar, soft);
    Refusal { lowered, problems }
}

fn plan_rules(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
) -> Result<(Plan, decide::Doubts), Box<Refusal>> {
    let Draft { shapes, lowered, nonterminals, mut decided, problems } = Draft::best(grammar, soft);
    if !problems.is_empty() {
        return Err(Box::new(Refusal { lowered, problems }));
    }
    let operators = check::operators(&shapes, &lowered)
        .flat_map(|(rule, place, tokens)| {
            tokens.into_iter().map(move |token| Operator { rule, role: place.role, token })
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
    let plan =
        Plan { specialised: None, rules, decisions, sites, lookahead, operators, anchors, lowered };
    Ok((plan, decided.doubts))
}
