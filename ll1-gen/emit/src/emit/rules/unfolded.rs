//! Prints the ends of parts that were unfolded into a rule, and finds out which values are wanted.
//!
//! Each part that is read fills a slot. A reduction makes one slot of the last few, and the end of
//! an alternative takes those that are left.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::Walker;
use super::block::Block;
use super::parts::inner_part;
use super::walk::{Context, Ending, Known};
use crate::emit::identifier::ident;
use crate::grammar::{Expr, ExprKind, Repeat};
use crate::index::Id;
use crate::plan::{Branch, End, MarkId, Part, PartKind, Reduction, Start, Suffixes, Way};

#[derive(Clone, Default)]
pub(super) struct Slot<'a> {
    /// The part as one of its users has it, and the variable with its value, if that is wanted.
    pub value: Option<(&'a Expr, Ident)>,
    /// An operand's variable lacks the span, which this gives to a user that asks for it.
    pub span: Option<TokenStream>,
}

/// A place in a branch, before the part with this index.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub branch: &'a Branch,
    pub next: usize,
}

impl<'a> Slot<'a> {
    pub fn new(value: Option<(&'a Expr, Ident)>) -> Self {
        Self { value, span: None }
    }

    /// Its value as `part`.
    pub fn value_as(&self, part: &Expr) -> TokenStream {
        let name = self.value.as_ref().map(|value| &value.1);
        match self.span.as_ref().filter(|_| part.spanned) {
            Some(span) => quote!((#name, #span)),
            None => quote!(#name),
        }
    }
}

impl<'a> Walker<'a, '_> {
    /// The part in the slot that is filled before `after`, and a new variable, if its value is wanted.
    pub(super) fn wanted(
        &mut self,
        after: Place<'a>,
        context: Context<'a>,
        slot: usize,
    ) -> Option<(&'a Expr, Ident)> {
        let part = *self.users(after, context, slot).first()?;
        Some((part, self.local_for(part)))
    }

    /// The parts, as written, that want the value of the slot that is filled before `after`.
    pub(super) fn users(
        &self,
        after: Place<'a>,
        context: Context<'a>,
        slot: usize,
    ) -> Vec<&'a Expr> {
        let mut found = Vec::new();
        if self.values.is_some() {
            self.find_users(after, context, slot, slot + 1, &mut found);
        }
        found
    }

    /// `height` slots are filled at `place`.
    fn find_users(
        &self,
        place: Place<'a>,
        context: Context<'a>,
        slot: usize,
        mut height: usize,
        found: &mut Vec<&'a Expr>,
    ) {
        let Place { branch, next } = place;
        // After the parts come the right operand and the closings.
        let end =
            branch.parts.len() + branch.closing.len() + usize::from(!branch.closing.is_empty());
        for index in if self.plan.rules[self.rule].is_unfolded { next..end } else { 0..0 } {
            let reduction = match branch.parts.get(index).map(|part| &part.kind) {
                None if index > branch.parts.len() => {
                    &branch.closing[index - branch.parts.len() - 1]
                }
                Some(PartKind::Reduce(reduction)) => reduction,
                Some(PartKind::Suffixes(suffixes)) if slot + 1 == height => {
                    return found.push(&suffixes.call);
                }
                Some(PartKind::Mark(_) | PartKind::Suffixes(_)) => continue,
                _ => {
                    height += 1;
                    continue;
                }
            };
            let first = height - reduction.count(self.grammar);
            if slot >= first {
                let is_wanted = || {
                    let mut outer = Vec::new();
                    self.find_users(
                        Place { branch, next: index + 1 },
                        context,
                        first,
                        first + 1,
                        &mut outer,
                    );
                    !outer.is_empty()
                };
                let part = self.operands(reduction).into_iter().nth(slot - first).flatten();
                return found
                    .extend(part.filter(|_| reduction.alternative().is_some() || is_wanted()));
            }
            height = first + 1;
        }
        let rule = match (&branch.end, context.ending) {
            (End::Fork(_, inner), _) => {
                return inner.iter().for_each(|branch| {
                    self.find_users(Place { branch, next: 0 }, context, slot, height, found)
                });
            }
            (End::Again, _) => return found.extend(branch.parts.iter().rev().find_map(reduced)),
            (End::Finish(..), Ending::Group) => None,
            (End::Finish(..), Ending::Rule | Ending::Chain) => Some(self.rule),
            _ => return,
        };
        for (index, _) in branch.finishes() {
            let alternative = &context.alternatives[index];
            found.extend(
                Some(&alternative.parts[slot])
                    .filter(|it| self.values().gives_value(rule, alternative, it)),
            );
        }
    }

    /// For each slot that a reduction takes, the part that it stands for, if that gives a value.
    fn operands(&self, reduction: &'a Reduction) -> Vec<Option<&'a Expr>> {
        let (part, rule) = (&*reduction.part, reduction.alternative().map(|it| it.0));
        let alternative = match (&part.kind, reduction.way) {
            (&ExprKind::Rule(rule), Way::Alternative(index)) => {
                &self.grammar.rules[rule].alternatives[index]
            }
            (ExprKind::Group(all), Way::Alternative(index)) => &all[index],
            (_, Way::Items(2)) => return vec![inner_part(part), reduction.others.as_deref()],
            (_, Way::Items(_)) => return vec![inner_part(part), None, reduction.others.as_deref()],
            (_, Way::Item) => return vec![inner_part(part)],
            _ => return Vec::new(),
        };
        let gives_value = |part: &&Expr| self.values().gives_value(rule, alternative, part);
        alternative.parts.iter().map(|part| Some(part).filter(gives_value)).collect()
    }

    /// The code for a part that only an unfolded rule has, if this is one.
    pub(super) fn unfolded_part(
        &mut self,
        part: &'a Part,
        after: Place<'a>,
        context: Context<'a>,
        bound: &mut Vec<Slot<'a>>,
    ) -> Option<Block> {
        let mut block = Block::default();
        match (&part.kind, self.values.is_some()) {
            (PartKind::Mark(mark), true) => block.bind_if_used(&self.mark(*mark), quote!(p.here())),
            (PartKind::Mark(mark), false) => {
                block.bind_if_used(&self.mark(*mark), quote!(p.mark()))
            }
            (PartKind::Reduce(reduction), true) => {
                let start = self.start(reduction.start);
                block = self.reduce(reduction, &start, after, context, bound);
            }
            (PartKind::Reduce(reduction), false) => {
                let kind = reduction.node(self.grammar).map(|node| self.node(node));
                match reduction.start.map(|start| (start, self.start(Some(start)))) {
                    Some((Start::Operand, _)) if kind.is_some() => {
                        block.run(quote!(p.close_operand(&mut chain, #kind)))
                    }
                    Some((_, mark)) if kind.is_some() => block.run(quote!(p.wrap(#mark, #kind))),
                    _ => {}
                }
            }
            (PartKind::Suffixes(suffixes), _) => {
                block = self.suffixes(suffixes, after, context, bound)
            }
            _ => return None,
        }
        Some(block)
    }

    /// Makes the value of a part that began at `start` out of the last slots.
    pub(super) fn reduce(
        &mut self,
        reduction: &'a Reduction,
        start: &Ident,
        after: Place<'a>,
        context: Context<'a>,
        bound: &mut Vec<Slot<'a>>,
    ) -> Block {
        let taken = bound.split_off(bound.len() - reduction.count(self.grammar));
        let operands = self.operands(reduction).into_iter().zip(&taken);
        let values = Vec::from_iter(operands.filter_map(|(part, slot)| Some(slot.value_as(part?))));
        let wanted = self.wanted(after, context, bound.len());
        let (vec, kind) =
            (self.values().imported("Vec"), self.values().unspanned_type(&reduction.part));
        let [some, none] =
            ["Some", "None"].map(|it| self.values().prelude(quote!(option::Option), it));
        let is_option = matches!(reduction.part.kind, ExprKind::Repeat(_, Repeat::Optional));
        let mut block = match (reduction.alternative(), reduction.way, &values[..]) {
            (Some((rule, index)), ..) => self.action(rule, index, &values, start),
            _ if wanted.is_none() => Block::default(),
            (_, Way::Alternative(_), [only]) => Block::of_value(only.clone()),
            (_, Way::Alternative(_), _) => Block::of_value(quote!((#(#values),*))),
            (_, Way::Item, [item]) if is_option => Block::of_value(quote!(#some(#item))),
            (_, Way::Item, [item]) => Block::of_value(quote!(#vec::from([#item]))),
            (_, Way::Items(_), [item, others]) => {
                Block::of_value(quote!(#vec::from_iter([#item].into_iter().chain(#others))))
            }
            _ if is_option => Block::of_value(none),
            _ => Block::of_value(quote!(#vec::new())),
        };
        match (&wanted, block.value.take()) {
            (Some((_, name)), Some(value)) => {
                match reduction.way {
                    Way::Nothing => block.add(quote!(let #name: #kind = #value;)),
                    _ => block.bind(name, value),
                }
                if reduction.part.spanned {
                    block.bind(name, quote!((#name, p.span(#start))));
                }
            }
            (None, Some(value)) => block.add(quote!(let _ = #value;)),
            (_, None) => {}
        }
        bound.push(Slot::new(wanted));
        block
    }

    fn suffixes(
        &mut self,
        suffixes: &'a Suffixes,
        after: Place<'a>,
        outer: Context<'a>,
        bound: &mut Vec<Slot<'a>>,
    ) -> Block {
        let context = Context { ending: Ending::Suffix, in_states: false, ..outer };
        let (mut block, mut slots) = (Block::default(), Vec::new());
        let operand = bound.pop().and_then(|slot| slot.value).map(|value| value.1);
        if let Some(name) = &operand {
            let start = self.start(suffixes.start);
            block.add(quote!(let mut #name = #name;));
            let span = self.local("span");
            slots.push(Slot {
                value: Some((&*suffixes.call, name.clone())),
                span: Some(span.to_token_stream()),
            });
            self.suffixed.push(name.clone());
            let mut round = Block::default();
            round.bind_if_used(&span, quote!(p.span(#start)));
            round.then(self.branch(&suffixes.choice, context, slots, Known::Nothing));
            self.suffixed.pop();
            block.add(repeated(&round));
            let wanted = self.wanted(after, outer, bound.len());
            match &wanted {
                Some((_, whole)) if suffixes.is_spanned => {
                    block.bind(whole, quote!((#name, p.span(#start))))
                }
                Some((_, whole)) => block.bind(whole, quote!(#name)),
                None => block.add(quote!(let _ = #name;)),
            }
            bound.push(Slot::new(wanted));
        } else {
            let round = self.branch(&suffixes.choice, context, slots, Known::Nothing);
            block.add(repeated(&round));
        }
        block
    }

    /// Makes what a suffix has given the operand of the next.
    pub(super) fn end_suffix(&self, bound: &[Slot<'a>]) -> Block {
        let mut block = Block::default();
        if let Some((operand, (_, name))) =
            self.suffixed.last().zip(bound.last().and_then(|it| it.value.as_ref()))
        {
            block.run(quote!(#operand = #name));
        }
        block
    }

    /// The variable that says where something began.
    fn start(&self, start: Option<Start>) -> Ident {
        match start {
            Some(Start::Mark(mark)) => self.mark(mark),
            Some(Start::Operand) | None => ident("start"),
        }
    }

    fn mark(&self, mark: MarkId) -> Ident {
        let is_free = |name: &String| match &self.values {
            Some(values) => values.is_free(name),
            None => self.names.rules_scope.is_free(name),
        };
        let mut names = (0..).map(|count| format!("mark{}{}", mark.index() + 1, "x".repeat(count)));
        ident(&names.find(is_free).unwrap_or_default())
    }
}

/// The part that a reduction ends.
fn reduced(part: &Part) -> Option<&Expr> {
    match &part.kind {
        PartKind::Reduce(reduction) => Some(&reduction.part),
        _ => None,
    }
}

/// With one suffix, the round is a `match` with one arm.
fn repeated(round: &Block) -> TokenStream {
    quote!(#[allow(clippy::while_let_loop)] loop { #round })
}
