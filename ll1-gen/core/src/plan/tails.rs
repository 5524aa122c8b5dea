//! Finds the lists that are written with tail recursion, so that they can run as loops.

use super::{Branch, End, Part, PartKind, RulePlan};
use crate::analysis::cycles;
use crate::grammar::RuleId;
use crate::index::IdVec;

pub(super) fn mark_tail_calls(rules: &mut IdVec<RuleId, RulePlan>) {
    let last_calls = |rule: &mut RulePlan| {
        let mut called = Vec::new();
        // A rule with operators still has work to do after its last part.
        if rule.operators.is_none() {
            visit_branch(&mut rule.body, &mut |_, callee| called.push(callee));
        }
        called
    };
    let edges: IdVec<RuleId, Vec<RuleId>> = rules.iter_mut().map(last_calls).collect();
    for cycle in cycles(&edges) {
        for &member in &cycle {
            rules[member].is_tail_recursive = true;
            visit_branch(&mut rules[member].body, &mut |part, callee| {
                if cycle.binary_search(&callee).is_ok() {
                    part.kind = PartKind::TailCall(callee);
                }
            });
        }
    }
}

/// Visits each call after which nothing is left to read.
fn visit_branch(branch: &mut Branch, visit: &mut impl FnMut(&mut Part, RuleId)) {
    match (&mut branch.end, branch.parts.last_mut()) {
        (End::Finish(..), Some(last)) => visit_part(last, visit),
        (End::Fork(_, branches) | End::States(branches), _) => {
            branches.iter_mut().for_each(|it| visit_branch(it, visit))
        }
        _ => {}
    }
}

fn visit_part(part: &mut Part, visit: &mut impl FnMut(&mut Part, RuleId)) {
    match &mut part.kind {
        &mut PartKind::Call(callee) => visit(part, callee),
        PartKind::Group(choice) => visit_branch(choice, visit),
        PartKind::Optional(_, item) => visit_part(item, visit),
        _ => {}
    }
}
