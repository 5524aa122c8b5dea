//! Counts how often and how far each decision looks ahead in some inputs.

use ll1_runtime::v1::{self, Profiler};

use super::parser::{Interpreter, Tree};
use crate::grammar::{Gap, TokenId};
use crate::index::{Id, IdVec};
use crate::ordered::Sort;
use crate::plan::{DecisionId, Outcome, Plan, kind};

pub struct Profile {
    pub decisions: IdVec<DecisionId, Usage>,
    /// How many tokens the rules have read, and how many of those a scout had read before.
    pub tokens: usize,
    pub scouted: usize,
    inputs: usize,
}

/// The looks of one decision. Their lengths count the next token too.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub looks: usize,
    /// How many of the looks were scouts.
    pub scouts: usize,
    /// The sum of their lengths.
    pub tokens: usize,
    pub furthest: Option<Look>,
}

#[derive(Clone, Copy)]
pub struct Look {
    pub length: usize,
    /// The index of the input, in the order added, and the offset in it.
    pub input: usize,
    pub offset: usize,
}

struct Counter<'a> {
    profile: &'a mut Profile,
    plan: &'a Plan,
    /// Where the code of each decision begins, in order.
    starts: Vec<(u32, DecisionId)>,
    tokens: &'a [(u16, Gap)],
    offsets: &'a [usize],
    /// The decision, the token and the length of the latest look.
    latest: Option<(DecisionId, usize, usize)>,
}

impl Profile {
    pub fn new(plan: &Plan) -> Self {
        Self {
            decisions: plan.decisions.map(|_| Usage::default()),
            tokens: 0,
            scouted: 0,
            inputs: 0,
        }
    }

    /// Adds the input of a `tree` with no errors, which `interpreter` has made by `plan`.
    pub fn add(
        &mut self,
        interpreter: &Interpreter<'_>,
        plan: &Plan,
        tree: &Tree<'_>,
        start: usize,
    ) {
        let (mut tokens, mut offsets, mut gap) = (Vec::new(), Vec::new(), 0);
        for token in tree.tokens() {
            if token.is_skipped() {
                gap |= interpreter.grammar.tokens[TokenId::new(token.kind().into())].gap;
            } else {
                tokens.push((token.kind(), std::mem::take(&mut gap)));
                offsets.push(token.span().start);
            }
        }
        self.tokens += tokens.len();
        tokens.push((kind(TokenId::EOF), gap));
        offsets.push(tree.text().len());

        let program = &interpreter.program;
        let mut starts = Vec::from_iter(program.decisions.entries().map(|(id, &at)| (at, id)));
        starts.order();
        let mut counter = Counter {
            profile: self,
            plan,
            starts,
            tokens: &tokens,
            offsets: &offsets,
            latest: None,
        };
        interpreter.with_tables(|tables| {
            v1::profile(tables, program.entries[start], &tokens, &mut counter)
        });
        self.inputs += 1;
    }
}

impl Counter<'_> {
    fn decision(&self, address: u32) -> DecisionId {
        self.starts[self.starts.partition_point(|start| start.0 <= address) - 1].1
    }

    /// Counts a look, or makes the latest one longer.
    fn count(&mut self, decision: DecisionId, token: usize, length: usize) {
        let is_same = |&(id, at, known): &(DecisionId, usize, usize)| {
            (id, at) == (decision, token) && known <= length
        };
        let known = self.latest.replace((decision, token, length)).filter(is_same).map(|it| it.2);
        let usage = &mut self.profile.decisions[decision];
        usage.looks += usize::from(known.is_none());
        usage.tokens += length - known.unwrap_or(0);
        if usage.furthest.is_none_or(|it| it.length < length) {
            usage.furthest =
                Some(Look { length, input: self.profile.inputs, offset: self.offsets[token] });
        }
    }
}

impl Profiler for Counter<'_> {
    fn peek(&mut self, address: u32, token: usize, ahead: usize) {
        self.count(self.decision(address), token, ahead + 1);
    }

    fn tell(&mut self, address: u32, token: usize) -> Option<u16> {
        let decision = self.decision(address);
        let sight = |at: usize| self.tokens[at.min(self.tokens.len() - 1)];
        let kind = |at: usize| TokenId::new(sight(at).0.into());
        let (mut outcome, mut at) = (self.plan.decisions[decision].outcome(kind(token))?, token);
        loop {
            outcome = match outcome {
                Outcome::Scout(_) => return None,
                Outcome::Gap(bit, both) => both[usize::from(sight(at).1 & bit != 0)].clone(),
                Outcome::Look(switch) => {
                    at += 1;
                    switch.outcome(kind(at))?
                }
                Outcome::Branch(branch) => {
                    self.count(decision, token, at - token + 1);
                    return Some(branch as u16);
                }
            };
        }
    }

    fn scout(&mut self, address: u32, token: usize, read: usize) {
        if read > 0 {
            let decision = self.decision(address);
            self.count(decision, token, read);
            self.profile.decisions[decision].scouts += 1;
            self.profile.scouted += read;
        }
    }
}
