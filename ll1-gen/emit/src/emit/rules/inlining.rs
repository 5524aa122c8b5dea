//! Picks the rule functions that are copied into their callers.
//!
//! A call costs most, for the work that it does, in a rule with no loop, and a value that it
//! returns goes through memory. The budget keeps the copies from multiplying.

use crate::analysis::components;
use crate::grammar::RuleId;
use crate::index::IdVec;
use crate::plan::{Branch, End, Part, PartKind, Plan};

/// The most tokens and calls in an inlined rule, those of the rules inlined into it included.
const MAX_SIZE: usize = 16;
/// The most tokens and calls that the copies of one rule may add.
const MAX_GROWTH: usize = 32;

#[derive(Default)]
struct Contents {
    tokens: usize,
    calls: Vec<RuleId>,
    has_loop: bool,
}

pub(super) fn inlined_rules(plan: &Plan) -> IdVec<RuleId, bool> {
    let rules = plan.rules.map(|rule| {
        let has_loop = rule.is_tail_recursive || rule.operators.is_some();
        let mut contents = Contents { has_loop, ..Contents::default() };
        std::iter::once(&rule.body).chain(&rule.operators).for_each(|it| contents.branch(it));
        contents
    });
    let mut sites = rules.map(|_| 0_usize);
    rules.iter().flat_map(|rule| &rule.calls).for_each(|&callee| sites[callee] += 1);

    let edges = rules.map(|rule| if rule.has_loop { Vec::new() } else { rule.calls.clone() });
    let mut sizes: IdVec<RuleId, Option<usize>> = rules.map(|_| None);
    // Callees come first. A cycle cannot be inlined into itself.
    for component in components(&edges) {
        let &[id] = component.as_slice() else { continue };
        let Contents { tokens, calls, has_loop } = &rules[id];
        let size = tokens + calls.iter().map(|&callee| sizes[callee].unwrap_or(1)).sum::<usize>();
        let is_small = size <= MAX_SIZE && size * sites[id].saturating_sub(1) <= MAX_GROWTH;
        sizes[id] =
            (is_small && sites[id] > 0 && !has_loop && !calls.contains(&id)).then_some(size.max(1));
    }
    sizes.map(Option::is_some)
}

impl Contents {
    fn branch(&mut self, branch: &Branch) {
        branch.parts.iter().for_each(|part| self.part(part));
        if let End::Fork(_, branches) | End::States(branches) = &branch.end {
            self.has_loop |= matches!(branch.end, End::States(_));
            branches.iter().for_each(|inner| self.branch(inner));
        }
    }

    fn part(&mut self, part: &Part) {
        match &part.kind {
            PartKind::Token(_) => self.tokens += 1,
            PartKind::Guard(_) | PartKind::Mark(_) | PartKind::Reduce(_) => {}
            PartKind::Suffixes(suffixes) => {
                self.has_loop = true;
                self.branch(&suffixes.choice);
            }
            PartKind::Call(rule) | PartKind::TailCall(rule) => self.calls.push(*rule),
            PartKind::Group(choice) => self.branch(choice),
            PartKind::Optional(_, item) => self.part(item),
            PartKind::ZeroOrMore(_, item) | PartKind::OneOrMore(_, item) => {
                self.has_loop = true;
                self.part(item);
            }
            PartKind::List(list) => {
                self.has_loop = true;
                self.part(&list.item);
                self.part(&list.separator);
            }
        }
    }
}
