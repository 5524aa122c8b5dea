//! The walk over a rule's alternatives that prints its control flow.

use quote::quote;

use super::Walker;
use super::block::Block;
use super::decision::Arm;
use super::unfolded::{Place, Slot};
use crate::emit::layout::number;
use crate::grammar::{Alternative, Expr, NodeId, TokenId};
use crate::ordered::Set;
use crate::plan::{Branch, DecisionId, End, OwnLevel, Part, PartKind, Role, Switch};

/// What happens at the end of an alternative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Nothing: the code after the choice goes on.
    Continue,
    /// It gives the value of its parts.
    Group,
    /// It ends the rule: with the function's result in a grammar with a tree, else with its value.
    Rule,
    /// It is an operand or an operator.
    Chain,
    /// It is a round in the loop over the suffixes of a rule that was unfolded.
    Suffix,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub ending: Ending,
    /// The alternatives as written, where their values or their nodes matter.
    pub alternatives: &'a [Alternative],
    /// The node that a tail call leaves open.
    pub node: Option<NodeId>,
    /// Whether the code stands in the loop over the states of an automaton.
    pub in_states: bool,
    /// In a rule of which only some alternatives make a node: whether that has yet to be begun.
    pub awaits_node: bool,
}

/// What a decision has already shown about the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Known<'a> {
    Nothing,
    Guide(&'a [TokenId]),
    /// It is the one token of this branch, or of another that shares its arm.
    SharedArm,
}

impl<'a> Walker<'a, '_> {
    pub(super) fn choice(
        &mut self,
        choice: &'a Branch,
        context: Context<'a>,
        known: Known<'_>,
    ) -> Block {
        self.branch(choice, context, Vec::new(), known)
    }

    fn states(&mut self, states: &'a [Branch], context: Context<'a>) -> Block {
        let [earlier @ .., last] = states else { return Block::default() };
        let context = Context { in_states: true, ..context };
        let mut state =
            |branch| self.branch(branch, context, Vec::new(), Known::Nothing).expression();
        let (numbers, earlier) = ((0..earlier.len()).map(number), earlier.iter().map(&mut state));
        let earlier: Vec<_> = earlier.collect();
        let last = state(last);
        let mut block = Block::default();
        block.add(quote!(let mut state = 0;));
        block.add(quote!(loop { match state { #(#numbers => #earlier,)* _ => #last } }));
        let returns =
            |finish: (usize, Role)| context.ending == Ending::Rule || finish.1.has_right_operand();
        block.diverges = states.iter().flat_map(Branch::finishes).all(returns);
        block
    }

    /// `bound` has a slot for each part read so far.
    pub(super) fn branch(
        &mut self,
        branch: &'a Branch,
        mut context: Context<'a>,
        mut bound: Vec<Slot<'a>>,
        known: Known<'_>,
    ) -> Block {
        let outer_locals = self.locals.len();
        let mut block = match self.values {
            Some(_) => self.start_value_branch(branch, context, &mut bound),
            None => self.start_tree_branch(branch, &mut context),
        };
        if let (End::Finish(index, _), Ending::Rule) = (&branch.end, context.ending) {
            context.node = context.alternatives[*index].node;
        }
        let takes_nothing =
            |part: &Part| matches!(part.kind, PartKind::Guard(_) | PartKind::Mark(_));
        for (index, part) in branch.parts.iter().enumerate() {
            let after = Place { branch, next: index + 1 };
            if let Some(code) = self.unfolded_part(part, after, context, &mut bound) {
                block.then(code);
                continue;
            }
            let wanted = self.wanted(after, context, bound.len());
            bound.push(Slot::new(wanted.clone()));
            if let (PartKind::TailCall(rule), Ending::Rule, false) =
                (&part.kind, context.ending, context.in_states)
            {
                block.then(Block::of_value(self.tail_call(*rule, context.node)));
                return block;
            }
            block.then(self.part(
                part,
                wanted,
                context,
                if branch.parts[..index].iter().all(takes_nothing) {
                    known
                } else {
                    Known::Nothing
                },
            ));
        }
        block.then(match &branch.end {
            End::Finish(index, role) if self.values.is_some() => {
                self.finish_value(branch, context, (*index, *role), bound)
            }
            End::Finish(index, role) => self.finish_tree(context, *index, *role, &branch.closing),
            End::Fork(decision, branches) => {
                let known = if branch.parts.is_empty() { known } else { Known::Nothing };
                self.branches(*decision, branches, context, &bound, known)
            }
            End::States(states) => self.states(states, context),
            End::Goto(state) => {
                let (mut goto, state) = (Block::default(), number(*state));
                goto.run(quote!(state = #state));
                goto
            }
            End::Again => self.end_suffix(&bound),
            End::Exit if context.ending == Ending::Suffix => {
                let mut exit = Block::default();
                exit.jump(quote!(break));
                exit
            }
            End::Exit => self.exit_chain(),
        });
        self.locals.truncate(outer_locals);
        block
    }

    fn branches(
        &mut self,
        decision: DecisionId,
        branches: &'a [Branch],
        context: Context<'a>,
        bound: &[Slot<'a>],
        known: Known<'_>,
    ) -> Block {
        let switch = &self.plan.decisions[decision];
        let mut arms: Vec<Arm> = Vec::new();
        // Branches that each take one token and then do the same share an arm.
        let mut shared: Vec<(_, usize)> = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let kinship = self.kinship(switch, index, branch, context);
            match kinship.as_ref().and_then(|kinship| shared.iter().find(|it| it.0 == *kinship)) {
                Some(&(_, arm)) => arms[arm].branches.push(index),
                None => {
                    shared.extend(kinship.map(|kinship| (kinship, arms.len())));
                    let is_default = matches!(branch.end, End::Exit);
                    arms.push(Arm { branches: vec![index], block: Block::default(), is_default });
                }
            }
        }
        let is_taken = |arm: &Arm| switch.leads_to(arm.branches[0]);
        arms.retain(is_taken);
        for arm in &mut arms {
            let guide: Vec<_> =
                arm.branches.iter().flat_map(|&it| switch.guide(it)).copied().collect();
            let known = match arm.branches[..] {
                [only] if switch.looks_ahead() || switch.otherwise == Some(only) => Known::Nothing,
                [_] => Known::Guide(&guide),
                _ => Known::SharedArm,
            };
            arm.block = self.branch(&branches[arm.branches[0]], context, bound.to_vec(), known);
        }
        let is_admitted = |arm: &Arm| {
            let taken = Set::from_iter(arm.branches.iter().flat_map(|&it| switch.guide(it)));
            matches!(known, Known::Guide(guide) if guide.iter().all(|token| taken.contains(&token)))
        };
        match arms.as_slice() {
            [only] if only.is_default || is_admitted(only) => arms.remove(0).block,
            _ => {
                let is_result =
                    context.ending == Ending::Rule && self.values.is_none() && !context.in_states;
                self.fork(
                    decision,
                    arms,
                    if is_result { quote!(p.fail()) } else { quote!(return p.fail()) },
                )
            }
        }
    }

    /// Equal for branches that read one token, as itself, and then end alike.
    fn kinship(
        &self,
        switch: &Switch,
        index: usize,
        branch: &Branch,
        context: Context<'a>,
    ) -> Option<([Role; 2], Option<OwnLevel>, Option<NodeId>)> {
        let ([Part { kind: PartKind::Token(token), .. }], End::Finish(alternative, role)) =
            (&branch.parts[..], &branch.end)
        else {
            return None;
        };
        let node = match context.ending {
            _ if !branch.closing.is_empty() => return None,
            Ending::Suffix => return None,
            Ending::Continue => None,
            Ending::Group => {
                let parts = &context.alternatives[*alternative].parts;
                matches!(parts[..], [Expr { spanned: false, .. }]).then_some(None)?
            }
            Ending::Rule | Ending::Chain if self.values.is_some() => return None,
            Ending::Rule | Ending::Chain => context.alternatives[*alternative].node,
        };
        (!switch.looks_ahead() && switch.guide(index) == [*token]).then_some((
            [branch.role, *role],
            branch.level,
            node,
        ))
    }
}
