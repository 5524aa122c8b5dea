//! The frame of a rule function, and the ends of its alternatives, in a grammar with values.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Walker;
use super::block::Block;
use super::walk::{Context, Ending, Known};

use crate::emit::identifier::{ident, snake};
use crate::emit::layout::free_names;
use crate::emit::values::{Values, lifetimes, needs_start};
use crate::grammar::{Expr, ExprKind, Repeat};
use crate::plan::{Branch, End, Role};

/// An operator between its own parts and its right operand: a variant of the rule's local enum.
pub(super) struct Waiting {
    variant: Ident,
    /// Its fields, with their types.
    carried: Vec<(Ident, TokenStream)>,
    /// Gives the new operand once the right one is there.
    apply: Block,
}

impl<'a> Walker<'a, '_> {
    fn values(&self) -> &Values<'a> {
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
        plan.finishes().into_iter().any(|(index, role)| {
            let alternative = &rule.alternatives[index];
            let is_spanned = |part: Option<&Expr>| {
                part.is_some_and(|it| {
                    it.spanned && self.values().gives_value(Some(self.rule), alternative, it)
                })
            };
            needs_start(alternative)
                || role.has_left_operand() && is_spanned(alternative.parts.first())
                || role.has_right_operand() && is_spanned(alternative.parts.last())
        })
    }

    fn value_chain(&mut self, operators: &Branch) -> Block {
        let plan = &self.plan.rules[self.rule];
        let context = self.context(Ending::Chain);
        let mut round = Block::default();
        if self.tracks_start() {
            let mutable = plan.has_precedence().then(|| quote!(mut));
            round.add(quote!(let #mutable start = p.here();));
        }
        let first = self.choice(&plan.body, context, Known::Nothing).expression();
        round.add(quote!(let mut operand = #first;));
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
        let power = self.values().imported("Power");
        let End::Fork(decision, branches) = &operators.end else {
            return quote!(#power::END);
        };
        self.nested(*decision, &|branch| match branches[branch].role {
            Role::Infix => quote!(operators.infix(p)?),
            Role::Postfix => quote!(operators.postfix(p)),
            Role::Plain | Role::Prefix => quote!(#power::END),
        })
    }

    /// Before the first token of an operator: takes its power, or its left operand.
    pub(super) fn start_value_branch(
        &mut self,
        branch: &Branch,
        context: Context<'a>,
        bound: &mut Vec<Option<Ident>>,
    ) -> Block {
        let mut block = Block::default();
        if branch.role == Role::Prefix {
            block.add(quote!(let power = operators.prefix(p);));
        }
        if branch.role.has_left_operand() {
            let wanted = self.wanted(branch, context, 0);
            // Operators that share a first token may differ in whether they want the span.
            let spans =
                branch.finishes().iter().any(|it| context.alternatives[it.0].parts[0].spanned);
            let span = (spans && wanted.is_some()).then(|| self.local("operand_span"));
            span.iter().for_each(|span| block.add(quote!(let #span = p.span(start);)));
            match &wanted {
                Some((_, name)) => block.add(quote!(let #name = operand;)),
                None => block.add(quote!(let _ = operand;)),
            }
            self.left_span = span;
            bound.push(wanted.map(|wanted| wanted.1));
        }
        block
    }

    /// The part at `position`, and a new variable, if some alternative of `branch` needs its value.
    pub(super) fn wanted(
        &mut self,
        branch: &Branch,
        context: Context<'a>,
        position: usize,
    ) -> Option<(&'a Expr, Ident)> {
        let rule = match context.ending {
            _ if self.values.is_none() => return None,
            Ending::Continue => return None,
            Ending::Group => None,
            Ending::Rule | Ending::Chain => Some(self.rule),
        };
        let alternatives =
            branch.finishes().into_iter().map(|finish| &context.alternatives[finish.0]);
        let expr = alternatives
            .map(|it| (it, &it.parts[position]))
            .find(|it| self.values().gives_value(rule, it.0, it.1))?
            .1;
        Some((expr, self.local_for(expr)))
    }

    pub(super) fn finish_value(
        &mut self,
        context: Context<'a>,
        index: usize,
        role: Role,
        bound: &[Option<Ident>],
    ) -> Block {
        if context.ending == Ending::Continue {
            return Block::default();
        }
        let alternative = &context.alternatives[index];
        let rule = (context.ending != Ending::Group).then_some(self.rule);
        let (mut values, mut carried) = (Vec::new(), Vec::new());
        for (position, part) in alternative
            .parts
            .iter()
            .enumerate()
            .filter(|it| self.values().gives_value(rule, alternative, it.1))
        {
            let variable = bound.get(position).cloned().flatten();
            let span = self
                .left_span
                .clone()
                .filter(|_| part.spanned && position == 0 && role.has_left_operand());
            values.push(match (&variable, &span) {
                (Some(left), Some(span)) => quote!((#left, #span)),
                (Some(variable), None) => quote!(#variable),
                (None, _) if part.spanned => quote!((operand, p.span(start))),
                (None, _) => quote!(operand),
            });
            let (value_type, span_type) =
                (self.values().unspanned_type(part), self.values().imported("Span"));
            match (variable, span) {
                (Some(left), Some(span)) => {
                    carried.extend([(left, value_type), (span, quote!(#span_type))])
                }
                (variable, _) => {
                    carried.extend(variable.map(|it| (it, self.values().part_type(part))))
                }
            }
        }
        if context.ending == Ending::Group {
            return Block::of_value(if values.len() == 1 {
                quote!(#(#values)*)
            } else {
                quote!((#(#values),*))
            });
        }

        let is_deferred = role.has_right_operand() && self.tracks_start();
        let begin = if is_deferred { self.local("begin") } else { ident("start") };
        let (rule, mut result) = (self.rule, Block::default());
        if let Some(all) = self.values.as_deref_mut() {
            let (call, is_fallible) = all.action_call(rule, index, &values, &begin);
            if is_fallible {
                let outcome = self.local("result");
                result.add(quote!(let #outcome = #call;));
                let check = if self.grammar.error_type.is_some() {
                    quote!(check_typed)
                } else {
                    quote!(check)
                };
                result.value = Some(quote!(p.#check(#begin, #outcome)?));
            } else {
                result.value = Some(call);
            }
        }
        match role {
            Role::Plain => result,
            Role::Postfix => {
                result.keep_value(|value| quote!(operand = #value;));
                result
            }
            Role::Prefix | Role::Infix => {
                self.wait(index, carried, result, is_deferred.then_some(begin))
            }
        }
    }

    /// Puts an operator aside, with what it has read and where it began, until `apply` can run.
    fn wait(
        &mut self,
        index: usize,
        mut carried: Vec<(Ident, TokenStream)>,
        mut apply: Block,
        begin: Option<Ident>,
    ) -> Block {
        let (variant, waiting_type) =
            (format_ident!("Alternative{}", index + 1), self.values().imported("Waiting"));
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
