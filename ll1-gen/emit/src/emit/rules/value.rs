//! The frame of a rule function, and the ends of its alternatives, in a grammar with values.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Walker;
use super::block::Block;
use super::tree::power;
use super::unfolded::{Place, Slot};
use super::walk::{Context, Ending, Known};

use crate::emit::identifier::{ident, snake};
use crate::emit::layout::{free_names, number};
use crate::emit::values::{Values, lifetimes};
use crate::grammar::{Expr, ExprKind, Repeat, RuleId};
use crate::plan::{Branch, End, Role, Start};

/// An operator between its own parts and its right operand: a variant of the rule's local enum.
pub(super) struct Waiting {
    variant: Ident,
    /// Its fields, with their types.
    carried: Vec<(Ident, TokenStream)>,
    /// Gives the new operand once the right one is there.
    apply: Block,
}

impl<'a> Walker<'a, '_> {
    pub(super) fn values(&self) -> &Values<'a> {
        self.values.as_deref().expect("only a grammar with values has value functions")
    }

    pub(super) fn value_function(&mut self) -> TokenStream {
        let (rule, plan) = (&self.grammar.rules[self.rule], &self.plan.rules[self.rule]);
        let mut body = Block::default();
        if let Some(operators) = &plan.operators {
            body = self.value_chain(operators);
        } else {
            body.run(quote!(p.enter()?));
            if self.tracks_start() {
                body.add(quote!(let start = p.here();));
            }
            let is_unit =
                rule.value_type.is_none() && rule.alternatives.iter().all(|it| it.action.is_none());
            let context = self.context(if is_unit { Ending::Continue } else { Ending::Rule });
            body.then(self.choice(&plan.body, context, Known::Nothing));
            body.value = Some(match body.value.take() {
                None => quote!(p.leave()),
                Some(variable) if variable.clone().into_iter().count() == 1 => {
                    quote!(p.give(#variable))
                }
                Some(code) => {
                    let value =
                        self.local(if self.values().is_free("value") { "value" } else { "parsed" });
                    body.bind(&value, code);
                    quote!(p.give(#value))
                }
            });
        }
        let signature = self.values().signature(self.rule);
        quote!(#signature { #body })
    }

    /// Whether the variable `start` says where the current alternative, or operand, began.
    fn tracks_start(&self) -> bool {
        let (rule, plan) = (&self.grammar.rules[self.rule], &self.plan.rules[self.rule]);
        if plan.is_unfolded && plan.operators.is_some() {
            return self.grammar.uses_spans()
                || self.grammar.alternatives().any(|it| it.needs_start());
        }
        plan.finishes().into_iter().any(|(index, role)| {
            let alternative = &rule.alternatives[index];
            let is_spanned = |part: Option<&Expr>| {
                part.is_some_and(|it| {
                    it.spanned && self.values().gives_value(Some(self.rule), alternative, it)
                })
            };
            alternative.needs_start()
                || role.has_left_operand() && is_spanned(alternative.parts.first())
                || role.has_right_operand() && is_spanned(alternative.parts.last())
        })
    }

    fn value_chain(&mut self, operators: &'a Branch) -> Block {
        let plan = &self.plan.rules[self.rule];
        let context = self.context(Ending::Chain);
        let mut round = Block::default();
        if self.tracks_start() {
            let mutable = plan.has_precedence().then(|| quote!(mut));
            let unsure = plan.is_unfolded.then(|| quote!(#[allow(unused_variables)]));
            round.add(quote!(#unsure let #mutable start = p.here();));
        }
        let first = self.choice(&plan.body, context, Known::Nothing).expression();
        round.add(quote!(let mut operand = #first;));
        // A scout is asked once, though both the power and the operator go by its answer.
        self.decided = match operators.end {
            End::Fork(decision, _) if plan.has_precedence() && self.program.has_forks => {
                Some(decision).filter(|&it| self.plan.decisions[it].looks_ahead())
            }
            _ => None,
        };
        let operator = self.choice(operators, context, Known::Nothing);
        let mut block = Block::default();
        if !plan.has_precedence() {
            block.run(quote!(p.enter()?));
            block.then(self.chain_loops(round, operator));
            return block;
        }

        let (mut after_operand, power) = (Block::default(), self.next_power(operators));
        let (waiting_type, stack) =
            (self.values().imported("Waiting"), self.values().imported("Operators"));
        let (mut variants, mut arms) = (Vec::new(), Vec::new());
        for Waiting { variant, carried, apply } in &self.waiting {
            let (names, types): (Vec<_>, Vec<_>) = carried.iter().cloned().unzip();
            let (pattern, apply) = (constructor(variant, &names), apply.expression());
            variants.push(constructor(variant, &types));
            arms.push(quote!(#waiting_type::#pattern => #apply,));
        }
        let some = self.values().prelude(quote!(option::Option), "Some");
        self.decided.into_iter().for_each(|decision| after_operand.add(self.bind_branch(decision)));
        after_operand.add(quote!(let power = #power;));
        after_operand.add(quote! {
            while let #some(operator) = operators.pop_before(power) {
                operand = match operator { #(#arms)* };
            }
        });
        after_operand.then(operator);
        let variants = quote!(#(#variants,)*);
        let lifetimes = lifetimes(&variants);
        block.add(quote!(enum #waiting_type #lifetimes { #variants }));
        block.run(quote!(p.enter()?));
        block.add(quote!(let mut operators = #stack::default();));
        block.then(self.chain_loops(round, after_operand));
        block
    }

    /// The power of what follows an operand.
    fn next_power(&self, operators: &Branch) -> TokenStream {
        let path = self.values().imported("Power");
        let End::Fork(decision, branches) = &operators.end else {
            return quote!(#path::END);
        };
        let leaf = |branch: usize| match (branches[branch].role, branches[branch].level) {
            (Role::Plain | Role::Prefix, _) => quote!(#path::END),
            (_, Some(level)) => {
                let power = power(quote!(#path), level);
                quote!(operators.admit(#power)?)
            }
            (Role::Infix, None) => quote!(operators.infix(p)?),
            (Role::Postfix, None) => quote!(operators.postfix(p)),
        };
        if self.decided.is_none() {
            return self.nested(*decision, &leaf);
        }
        let earlier = 0..branches.len() - 1;
        let (numbers, leaves) = (earlier.clone().map(number), earlier.map(leaf));
        quote!(match branch { #(#numbers => #leaves,)* _ => #path::END })
    }

    /// Before the first token of an operator: takes its power, or its left operand.
    pub(super) fn start_value_branch(
        &mut self,
        branch: &'a Branch,
        context: Context<'a>,
        bound: &mut Vec<Slot<'a>>,
    ) -> Block {
        let mut block = Block::default();
        match branch
            .level
            .map(|level| power(self.values().imported("Power").to_token_stream(), level))
        {
            _ if branch.role != Role::Prefix => {}
            Some(power) => block.add(quote!(let power = operators.admit(#power)?;)),
            None => block.add(quote!(let power = operators.prefix(p);)),
        }
        if branch.role.has_left_operand() {
            let users = self.users(Place { branch, next: 0 }, context, 0);
            let value = users.first().map(|&part| (part, self.local_for(part)));
            // Operators that share a first token may differ in whether they want the span.
            let span = users.iter().any(|part| part.spanned).then(|| self.local("operand_span"));
            span.iter().for_each(|span| block.add(quote!(let #span = p.span(start);)));
            match &value {
                Some((_, name)) => block.add(quote!(let #name = operand;)),
                None => block.add(quote!(let _ = operand;)),
            }
            bound.push(Slot { value, span: span.map(|span| span.to_token_stream()) });
        }
        block
    }

    /// `branch` ends the alternative with this index.
    pub(super) fn finish_value(
        &mut self,
        branch: &'a Branch,
        context: Context<'a>,
        (index, role): (usize, Role),
        mut bound: Vec<Slot<'a>>,
    ) -> Block {
        if context.ending == Ending::Continue {
            return Block::default();
        }
        let (alternative, before) = (&context.alternatives[index], bound.clone());
        let is_deferred = role.has_right_operand() && self.tracks_start();
        let begin = if is_deferred { self.local("begin") } else { ident("start") };
        let mut result = Block::default();
        if let Some(last) = alternative.parts.last().filter(|_| role.has_right_operand()) {
            bound.push(Slot {
                value: Some((last, ident("operand"))),
                span: Some(quote!(p.span(start))),
            });
            for (reduction, next) in branch.closing.iter().zip(branch.parts.len() + 2..) {
                let start = if reduction.start == Some(Start::Operand) {
                    begin.clone()
                } else {
                    ident("start")
                };
                result.then(self.reduce(
                    reduction,
                    &start,
                    Place { branch, next },
                    context,
                    &mut bound,
                ));
            }
        }
        let rule = (context.ending != Ending::Group).then_some(self.rule);
        let slots = alternative.parts.iter().zip(&bound);
        let giving = slots.filter(|it| self.values().gives_value(rule, alternative, it.0));
        let values = Vec::from_iter(giving.map(|(part, slot)| slot.value_as(part)));
        result.then(match (rule, &values[..]) {
            (Some(rule), _) => self.action(rule, index, &values, &begin),
            (None, [only]) => Block::of_value(only.clone()),
            (None, _) => Block::of_value(quote!((#(#values),*))),
        });
        match role {
            Role::Plain => result,
            Role::Postfix => {
                result.keep_value(|value| quote!(operand = #value;));
                result
            }
            Role::Prefix | Role::Infix => {
                let carried = self.carried(&before, &result);
                self.wait(index, carried, result, is_deferred.then_some(begin))
            }
        }
    }

    /// The value of an alternative that began at `start`, from those of its parts that give one.
    pub(super) fn action(
        &mut self,
        rule: RuleId,
        index: usize,
        values: &[TokenStream],
        start: &Ident,
    ) -> Block {
        let Some(all) = self.values.as_deref_mut() else { return Block::default() };
        let (call, is_fallible) = all.action_call(rule, index, values, start);
        if !is_fallible {
            return Block::of_value(call);
        }
        let (mut block, outcome) = (Block::default(), self.local("result"));
        let check =
            if self.grammar.error_type.is_some() { quote!(check_typed) } else { quote!(check) };
        block.add(quote!(let #outcome = #call;));
        block.value = Some(quote!(p.#check(#start, #outcome)?));
        block
    }

    /// The variables of `slots` that `code` uses, with their types.
    fn carried(&self, slots: &[Slot<'a>], code: &Block) -> Vec<(Ident, TokenStream)> {
        let (values, used) = (self.values(), free_names(code.to_token_stream()));
        let mut carried = Vec::new();
        for Slot { value, span } in slots {
            let Some((part, name)) = value.clone() else { continue };
            let kind =
                if span.is_some() { values.unspanned_type(part) } else { values.part_type(part) };
            let span = span
                .as_ref()
                .map(|span| (ident(&span.to_string()), values.imported("Span").to_token_stream()));
            carried.extend([(name, kind)].into_iter().chain(span));
        }
        carried.retain(|(name, _)| used.contains(&name.to_string()));
        carried
    }

    /// Puts an operator aside, with what it has read and where it began, until `apply` can run.
    fn wait(
        &mut self,
        index: usize,
        mut carried: Vec<(Ident, TokenStream)>,
        mut apply: Block,
        begin: Option<Ident>,
    ) -> Block {
        let mut variant = format_ident!("Alternative{}", index + 1);
        if self.waiting.iter().any(|other| other.variant == variant) {
            variant = format_ident!("{variant}Way{}", self.waiting.len() + 1);
        }
        let waiting_type = self.values().imported("Waiting");
        let mut stored: Vec<Ident> = carried.iter().map(|field| field.0.clone()).collect();
        if let Some(begin) = begin {
            let reads_start =
                apply.value.iter().any(|code| free_names(code.clone()).contains("start"));
            if let Some(code) = apply.value.take_if(|_| reads_start) {
                let value = self.local("value");
                apply.bind(&value, code);
                apply.value = Some(quote!(#value));
            }
            apply.run(quote!(start = #begin));
            stored.push(ident("start"));
            carried.push((begin, quote!(usize)));
        }
        let (mut block, stored) = (Block::default(), constructor(&variant, &stored));
        block.run(quote!(operators.push(power, #waiting_type::#stored)));
        block.jump(quote!(continue 'operand));
        self.waiting.push(Waiting { variant, carried, apply });
        block
    }

    /// A variable named after a part's label, or else after what it reads.
    pub(super) fn local_for(&mut self, expr: &Expr) -> Ident {
        let wish = match (&expr.label, &expr.kind) {
            (Some(label), _) => snake(&label.text),
            (None, ExprKind::Rule(_)) => "item".to_owned(),
            (None, _) => self.word_for(expr),
        };
        self.local(&wish)
    }

    pub(super) fn word_for(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Token(token) => snake(&self.names.tokens[*token].to_string()),
            ExprKind::Rule(rule) => self.names.functions[*rule].to_string(),
            ExprKind::Repeat(_, Repeat::Optional) => "option".to_owned(),
            ExprKind::Repeat(..) | ExprKind::List(_) => "items".to_owned(),
            ExprKind::Group(_) => "group".to_owned(),
            ExprKind::Guard(_) => "guard".to_owned(),
        }
    }

    /// A variable that hides nothing.
    pub(super) fn local(&mut self, wish: &str) -> Ident {
        // Two underscores in a row are not snake case.
        let wish = wish.trim_end_matches('_').replace("__", "_");
        let is_free =
            |name: &String| self.values().is_free(name) && self.locals.iter().all(|it| it != name);
        let numbered = (self.locals.len() + 1..).map(|number| format!("{wish}_{number}"));
        let name = [wish.clone(), format!("{wish}_")].into_iter().chain(numbered).find(is_free);
        let local = ident(&name.unwrap_or_default());
        self.locals.push(local.clone());
        local
    }
}

fn constructor(variant: &Ident, fields: &[impl ToTokens]) -> TokenStream {
    if fields.is_empty() { quote!(#variant) } else { quote!(#variant(#(#fields),*)) }
}
