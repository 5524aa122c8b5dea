//! The frame of a rule function, and the ends of its alternatives, in a grammar with a tree.

use proc_macro2::TokenStream;
use quote::quote;

use super::Walker;
use super::block::Block;
use super::walk::{Context, Ending, Known};

use crate::emit::identifier::ident;
use crate::emit::layout::number;
use crate::emit::tables::method;
use crate::grammar::{NodeId, RuleId};
use crate::plan::{Branch, End, Nodes, OwnLevel, Reduction, Role};

impl<'a> Walker<'a, '_> {
    pub(super) fn tree_function(&mut self) -> TokenStream {
        let (rule, plan) = (&self.grammar.rules[self.rule], &self.plan.rules[self.rule]);
        let nodes = Nodes::of(rule);
        let body = match &plan.operators {
            Some(operators) => self.tree_chain(nodes, operators),
            None => self.tree_body(nodes),
        };
        let name = &self.names.functions[self.rule];
        let visibility = self.grammar.starts.contains(&self.rule).then(|| quote!(pub(super)));
        let signature = match plan.is_tail_recursive {
            true => quote!(<'src, S: Sink>(p: &mut Parser<'src, S>) -> Parsed<Tail<'src, S>>),
            false => quote!((p: &mut Parser<'_, impl Sink>) -> Parsed),
        };
        quote!(#visibility fn #name #signature { #body })
    }

    pub(super) fn context(&self, ending: Ending) -> Context<'a> {
        let alternatives = &self.grammar.rules[self.rule].alternatives;
        Context { ending, alternatives, node: None, in_states: false, awaits_node: false }
    }

    fn tree_body(&mut self, nodes: Nodes) -> Block {
        let plan = &self.plan.rules[self.rule];
        let mut block = Block::default();
        match nodes {
            Nodes::None | Nodes::Some => block.run(quote!(p.enter()?)),
            Nodes::Various | Nodes::Always(_) => block.add(quote!(let node = p.open()?;)),
        }
        let common_end = match nodes {
            _ if plan.is_tail_recursive => None,
            Nodes::None => Some(self.close(None)),
            Nodes::Always(node) => Some(self.close(Some(node))),
            Nodes::Some | Nodes::Various => None,
        };
        let ending = if common_end.is_some() { Ending::Continue } else { Ending::Rule };
        let context = Context { awaits_node: nodes == Nodes::Some, ..self.context(ending) };
        block.then(self.choice(&plan.body, context, Known::Nothing));
        common_end.into_iter().for_each(|end| block.then(Block::of_value(end)));
        block
    }

    fn tree_chain(&mut self, nodes: Nodes, operators: &'a Branch) -> Block {
        let mut round = Block::default();
        match nodes {
            Nodes::None => round.run(quote!(p.mark_operand(&mut chain))),
            Nodes::Some => {}
            Nodes::Various | Nodes::Always(_) => round.run(quote!(p.open_operand(&mut chain))),
        }
        let context = self.context(Ending::Chain);
        let operand = Context { awaits_node: nodes == Nodes::Some, ..context };
        round.then(self.choice(&self.plan.rules[self.rule].body, operand, Known::Nothing));
        let after_operand = self.choice(operators, context, Known::Nothing);
        let mut block = Block::default();
        block.add(quote!(let mut chain = p.chain()?;));
        block.then(self.chain_loops(round, after_operand));
        block
    }

    /// Repeats `after_operand` for each postfix operator, and both for each right operand.
    pub(super) fn chain_loops(&self, mut round: Block, after_operand: Block) -> Block {
        let plan = &self.plan.rules[self.rule];
        if after_operand.diverges {
            round.then(after_operand);
        } else {
            round.add(quote!(loop { #after_operand }));
        }
        if !plan.has_precedence() {
            return round;
        }
        let mut block = Block::default();
        block.add(quote!('operand: loop { #round }));
        block
    }

    pub(super) fn start_tree_branch(&self, branch: &Branch, context: &mut Context<'_>) -> Block {
        let mut block = Block::default();
        // Putting a node around its children afterwards is slower, so this waits for the first decision.
        let is_decided = !branch.parts.is_empty()
            || branch.role != Role::Plain
            || !matches!(branch.end, End::Fork(..));
        if is_decided && std::mem::take(&mut context.awaits_node) {
            let makes_node: Vec<bool> = branch
                .finishes()
                .iter()
                .map(|it| context.alternatives[it.0].node.is_some())
                .collect();
            match (context.ending, makes_node.contains(&true), makes_node.contains(&false)) {
                (Ending::Chain, _, false) => block.run(quote!(p.open_operand(&mut chain))),
                (Ending::Chain, _, true) => block.run(quote!(p.mark_operand(&mut chain))),
                (_, true, false) => block.add(quote!(let node = p.begin();)),
                (_, true, true) => block.add(quote!(let node = p.mark();)),
                (_, false, _) => {}
            }
        }
        let has_precedence = || self.plan.rules[self.rule].has_precedence();
        if let Some(level) = branch.level.filter(|_| branch.role != Role::Plain && has_precedence())
        {
            let power = power(quote!(v1::Power), level);
            block.run(quote!(p.operator(&mut chain, #power)?));
            return block;
        }
        match branch.role {
            Role::Prefix => block.run(quote!(p.prefix(&mut chain))),
            Role::Infix => block.run(quote!(p.infix(&mut chain)?)),
            Role::Postfix if has_precedence() => {
                block.run(quote!(p.postfix(&mut chain)?));
            }
            Role::Postfix | Role::Plain => {}
        }
        block
    }

    pub(super) fn finish_tree(
        &self,
        context: Context<'_>,
        alternative: usize,
        role: Role,
        closing: &[Reduction],
    ) -> Block {
        let mut block = Block::default();
        let node = || context.alternatives[alternative].node;
        match context.ending {
            Ending::Continue | Ending::Group | Ending::Suffix => {}
            Ending::Rule if context.in_states => {
                let close = self.close(node());
                block.jump(quote!(return #close));
            }
            Ending::Rule => block.value = Some(self.close(node())),
            Ending::Chain if role.has_right_operand() => {
                let kind = node().map_or(quote!(None), |node| self.node(node));
                block.run(quote!(p.defer(&chain, #kind)));
                for node in closing.iter().rev().filter_map(|it| it.node(self.grammar)) {
                    let kind = self.node(node);
                    block.run(quote!(p.defer(&chain, #kind)));
                }
                block.jump(quote!(continue 'operand));
            }
            Ending::Chain => {
                let kind = node().map(|node| self.node(node));
                kind.into_iter()
                    .for_each(|kind| block.run(quote!(p.close_operand(&mut chain, #kind))));
            }
        }
        if context.in_states && !block.diverges {
            block.jump(quote!(break));
        }
        block
    }

    pub(super) fn exit_chain(&self) -> Block {
        let mut block = Block::default();
        block.jump(match self.values {
            Some(_) => quote!(return p.give(operand)),
            None => quote!(return p.end_chain(chain)),
        });
        block
    }

    pub(super) fn tail_call(&self, rule: RuleId, node: Option<NodeId>) -> TokenStream {
        let function = &self.names.functions[rule];
        match node.map(|node| self.node(node)) {
            Some(kind) => quote!(p.tail(node, #kind, #function)),
            None => quote!(p.jump(#function)),
        }
    }

    fn close(&self, node: Option<NodeId>) -> TokenStream {
        node.map(|node| self.node(node))
            .map_or(quote!(p.leave()), |kind| quote!(p.close(node, #kind)))
    }

    pub(super) fn node(&self, id: NodeId) -> TokenStream {
        let name = &self.names.nodes[id];
        quote!(Rule::#name)
    }
}

/// A level as a value of the runtime's `Power`, which has this `path`.
pub(super) fn power(path: TokenStream, level: OwnLevel) -> TokenStream {
    let (method, number) = (ident(method(level.binding)), number(level.number.into()));
    quote!(#path::#method(#number))
}
