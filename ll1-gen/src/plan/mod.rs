//! Every parsing decision of a verified grammar.
//!
//! The rules are put into the shape in which they will run (`shape`, `automaton`), lowered to BNF
//! (`lower`), checked (`check`) and decided (`decide`). `program` then writes the plan as tables.

mod automaton;
mod check;
mod contexts;
mod decide;
mod first;
mod lookahead;
mod lower;
mod model;
mod problem;
mod program;
mod shape;
mod tails;
mod token_facts;

pub(crate) use first::first_tokens;
pub(crate) use model::*;
pub(crate) use problem::*;
#[cfg(feature = "workbench")]
pub(crate) use program::kind;
pub(crate) use program::{Nodes, Program};
pub(crate) use token_facts::{TokenFacts, token_facts};

use crate::analysis::TokenSet;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, TokenId};
use crate::index::IdVec;
use crate::ordered::Set;

/// `soft` gives the token that each contextual keyword otherwise is.
pub(crate) fn build(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Plan, Box<Refusal>> {
    let (plan, doubts) = plan_rules(grammar, soft, diagnostics)?;
    let specialised = contexts::specialise(grammar, &doubts).and_then(|copy| {
        let (plan, _) = plan_rules(&copy, soft, &mut Vec::new()).ok()?;
        Some(Plan { specialised: Some(copy), ..plan })
    });
    Ok(specialised.unwrap_or(plan))
}

fn plan_rules(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Plan, decide::Doubts), Box<Refusal>> {
    let may_determinise = grammar.rewrite.is_some() && !grammar.has_values();
    let mut tangled = Set::new();
    loop {
        let shapes = shape::shape_rules(grammar, &tangled);
        let (lowered, nonterminals) = lower::lower(grammar, &shapes);
        let mut problems = check::check(grammar, &shapes, &lowered);
        let mut decided = decide::decide(grammar, soft, &lowered, &mut problems);

        if problems.is_empty() {
            warn_of_needless_lines(grammar, &shapes, &lowered, &decided.greedy, diagnostics);
            let mut rules = shapes.rules;
            if !grammar.has_values() {
                tails::mark_tail_calls(&mut rules);
            }
            let reachable = lowered.cfg.reachable();
            rules.iter_mut().zip(reachable.iter()).for_each(|(rule, &is)| rule.is_reachable = is);
            let decisions = nonterminals.map(|&id| std::mem::take(&mut decided.switches[id]));
            let plan = Plan { specialised: None, rules, decisions, lookahead: decided.lookahead };
            return Ok((plan, decided.doubts));
        }

        // An automaton reads worse than what was written, so only what needs one gets one.
        let known = tangled.len();
        for problem in problems.iter().filter(|_| may_determinise) {
            tangled.extend(problem.alternatives(grammar, &lowered));
        }
        if tangled.len() == known {
            return Err(Box::new(Refusal { lowered, problems }));
        }
    }
}

fn warn_of_needless_lines(
    grammar: &Grammar,
    shapes: &shape::Shapes,
    lowered: &Lowered,
    greedy: &TokenSet,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut warn = |span, message: String, help: &str| {
        diagnostics.push(Diagnostic::new(Code::NeedlessDeclaration, span, message).help(help));
    };
    for &(token, span) in grammar.greedy.iter().filter(|it| !greedy.contains(it.0)) {
        let name = grammar.tokens[token].spelling();
        let help = "nowhere could it both continue a part and follow it; take it off this line";
        warn(span, format!("`%greedy` resolves nothing for `{name}`"), help);
    }
    let operators: Set<_> = check::operators(shapes, lowered)
        .flat_map(|(_, place, tokens)| tokens.into_iter().map(|token| (place.role, token)))
        .collect();
    for level in &grammar.levels {
        if !level.tokens.iter().any(|&it| operators.contains(&(Role::of(level.binding), it))) {
            let help = "an operator stands next to a use of its own rule, as in `e = e \"+\" e`";
            warn(level.span, String::from("this precedence line applies to no rule"), help);
        }
    }
}
