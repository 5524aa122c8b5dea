//! Prints one part of an alternative: a token, a call, a group, an option or a loop.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Walker;
use super::block::Block;
use super::walk::{Context, Ending, Known};
use crate::grammar::{Expr, ExprKind, RuleId, TokenId};
use crate::plan::{Anchor, DecisionId, ENTER, LEAVE, ListPlan, Part, PartKind, Sight};

/// A part whose value is wanted, with the variable for it.
type Wanted<'a> = Option<(&'a Expr, Ident)>;

impl<'a> Walker<'a, '_> {
    /// Reads a part, and binds its value if that is wanted.
    pub(super) fn part(
        &mut self,
        part: &'a Part,
        wanted: Wanted<'a>,
        context: Context<'a>,
        known: Known<'_>,
    ) -> Block {
        let mut block = Block::default();
        let spanned = wanted.as_ref().filter(|wanted| wanted.0.spanned);
        // Only these can give a span while they are empty.
        if spanned.is_some() || matches!(part.kind, PartKind::Call(_) | PartKind::Group(_)) {
            match self.plan.anchor(self.rule, part.span) {
                Some(Anchor::Always) => block.run(quote!(p.anchor())),
                Some(Anchor::Before(tokens)) => {
                    let pattern = self.pattern(tokens);
                    block.add(quote!(if matches!(p.peek(), #pattern) {
                        p.anchor();
                    }));
                }
                None => {}
            }
        }
        let spanned = spanned.map(|(_, name)| (name.clone(), self.local(&format!("{name}_start"))));
        spanned.iter().for_each(|(_, start)| block.add(quote!(let #start = p.here();)));
        block.then(self.bare_part(part, wanted, context, known));
        spanned.iter().for_each(|(name, start)| block.bind(name, quote!((#name, p.span(#start)))));
        block
    }

    fn bare_part(
        &mut self,
        part: &'a Part,
        wanted: Wanted<'a>,
        context: Context<'a>,
        known: Known<'_>,
    ) -> Block {
        let mut block = Block::default();
        let (expr, name) = wanted.unzip();
        let mut read = |plain: TokenStream, with_value: TokenStream| match &name {
            Some(name) => block.bind(name, quote!(#with_value?)),
            None => block.run(quote!(#plain?)),
        };
        match &part.kind {
            PartKind::Token(_) if known == Known::SharedArm => {
                let p = self.steered_parser(part);
                read(quote!(#p.bump()), quote!(#p.bump_text()))
            }
            PartKind::Token(token) => {
                let (p, token) = (self.steered_parser(part), self.token(*token));
                read(quote!(#p.expect(#token)), quote!(#p.take(#token)));
            }
            PartKind::Guard(guard) => {
                let gate = &self.plan.lowered.gates[*guard];
                let holds = |&token: &TokenId| {
                    [0, gate.gap].iter().all(|&gap| gate.holds(Sight { token, gap }))
                };
                let is_settled = matches!(known, Known::Guide(guide) if guide.iter().all(holds));
                if !is_settled || name.is_some() {
                    let test = self.guard(*guard);
                    read(quote!(p.guard(#test)), quote!(p.guard(#test)));
                }
            }
            PartKind::Call(rule) => {
                let call = self.call(part, *rule);
                match (&name, &self.grammar.rules[*rule].value_type) {
                    (None, Some(_)) => block.add(quote!(let _ = #call?;)),
                    _ => read(call.clone(), call),
                }
            }
            PartKind::TailCall(rule) => {
                let call = self.tail_call(*rule, context.node);
                block.jump(quote!(return #call));
            }
            PartKind::Group(choice) => {
                let lone = expr.and_then(lone_part).filter(|it| !it.spanned);
                let is_plain = !self.plan.rules[self.rule].is_unfolded;
                if let (Some(lone), [only], Some(name), true) =
                    (lone, &choice.parts[..], &name, is_plain)
                {
                    return self.bare_part(only, Some((lone, name.clone())), context, known);
                }
                let (ending, alternatives) = match expr.map(|expr| &expr.kind) {
                    Some(ExprKind::Group(alternatives)) => (Ending::Group, alternatives.as_slice()),
                    _ => (Ending::Continue, [].as_slice()),
                };
                let inner = self.choice(
                    choice,
                    Context { ending, alternatives, in_states: false, ..context },
                    known,
                );
                match name {
                    Some(name) => block.bind(&name, inner.expression()),
                    None => block = inner,
                }
            }
            PartKind::Optional(decision, item) => {
                if let (Some(eat), None) = (self.eat(*decision, item), &name) {
                    block.add(quote!(#eat;));
                    return block;
                }
                let condition = self.condition(*decision, ENTER);
                let (mut item, value) = self.item(item, expr, context, Some(*decision));
                let value = item.inline(quote!(#value));
                match name.zip(self.values.as_deref()) {
                    Some((name, values)) => {
                        let [some, none] =
                            ["Some", "None"].map(|it| values.prelude(quote!(option::Option), it));
                        block.bind(
                            &name,
                            quote!(if #condition { #item #some(#value) } else { #none }),
                        );
                    }
                    None => block.add(quote!(if #condition { #item })),
                }
            }
            PartKind::ZeroOrMore(decision, item) => {
                let condition = self.condition(*decision, ENTER);
                let list = self.collected(item, expr.zip(name), context, Some(*decision));
                return list.around(|round| quote!(while #condition { #round }));
            }
            PartKind::OneOrMore(decision, item) => {
                let is_over = self.condition(*decision, LEAVE);
                let list = self.collected(item, expr.zip(name), context, None);
                return list.around(|round| quote!(loop { #round if #is_over { break; } }));
            }
            PartKind::List(list) => return self.list(list, expr.zip(name), context),
            // These stand only directly in a branch, which prints them.
            PartKind::Mark(_) | PartKind::Reduce(_) | PartKind::Suffixes(_) => {}
        }
        block
    }

    fn list(&mut self, list: &'a ListPlan, wanted: Wanted<'a>, context: Context<'a>) -> Block {
        let mut collected = self.collected(&list.item, wanted, context, None);
        let round = &mut collected.round;
        if let Some(eat) = self.eat(list.more, &list.separator) {
            round.add(quote!(if !#eat { break; }));
        } else {
            let is_over = self.condition(list.more, LEAVE);
            round.add(quote!(if #is_over { break; }));
            round.then(self.item(&list.separator, None, context, Some(list.more)).0);
        }
        let decisions = &self.plan.decisions;
        let start = list.start.map(|decision| self.condition(decision, ENTER));
        // A fork has an address of its own.
        let is_same = |(start, next): (DecisionId, DecisionId)| {
            decisions[start] == decisions[next]
                && !(self.program.has_forks && decisions[next].looks_ahead())
        };
        if list.start.zip(list.trailing).is_some_and(is_same) {
            return collected.around(|round| quote!(while #start { #round }));
        }
        if let Some(decision) = list.trailing {
            let is_over = self.condition(decision, LEAVE);
            round.add(quote!(if #is_over { break; }));
        }
        collected.around(|round| match start {
            Some(start) => quote!(if #start { loop { #round } }),
            None => quote!(loop { #round }),
        })
    }

    /// One round of a loop, and what makes a vector of the rounds if that is wanted.
    fn collected(
        &mut self,
        item: &'a Part,
        wanted: Wanted<'a>,
        context: Context<'a>,
        entered: Option<DecisionId>,
    ) -> Collected {
        let first = wanted.is_some().then(|| self.local("first"));
        let (expr, name) = wanted.unzip();
        let (round, value) = self.item(item, expr, context, entered);
        let mut list = Collected { before: Block::default(), round, after: Block::default() };
        let inner = expr.and_then(inner_part);
        let wish = inner.map(|inner| self.word_for(inner));
        let (Some(name), Some(inner), Some(wish), Some(values)) =
            (name, inner, wish, &mut self.values)
        else {
            return list;
        };
        if let Some(stack) = values.list_stack(inner, &wish) {
            list.before.add(quote!(let #first = #stack.start();));
            list.round.run(quote!(#stack.push(#value)));
            list.after.bind(&name, quote!(#stack.finish(#first)));
        } else {
            let (vec, value) = (values.imported("Vec"), list.round.inline(quote!(#value)));
            list.before.add(quote!(let mut #name = #vec::new();));
            list.round.run(quote!(#name.push(#value)));
        }
        list
    }

    /// The inside of `outer`, an option, a repeat or a list that `entered` has decided to enter.
    fn item(
        &mut self,
        item: &'a Part,
        outer: Option<&'a Expr>,
        context: Context<'a>,
        entered: Option<DecisionId>,
    ) -> (Block, Option<Ident>) {
        let outer_locals = self.locals.len();
        let expr = outer.and_then(inner_part);
        let name = expr.map(|expr| self.local_for(expr));
        let switch =
            entered.map(|decision| &self.plan.decisions[decision]).filter(|it| !it.looks_ahead());
        let block = self.part(
            item,
            expr.zip(name.clone()),
            context,
            switch.map_or(Known::Nothing, |it| Known::Guide(it.guide(ENTER))),
        );
        self.locals.truncate(outer_locals);
        (block, name)
    }

    /// The decision and the part in one call, if the part is a token that decides alone.
    fn eat(&self, decision: DecisionId, part: &Part) -> Option<TokenStream> {
        let switch = &self.plan.decisions[decision];
        let PartKind::Token(id) = part.kind else { return None };
        let (p, token) = (self.steered_parser(part), self.token(id));
        (!switch.looks_ahead() && switch.guide(ENTER) == [id]).then(|| quote!(#p.eat(#token)?))
    }

    fn call(&self, part: &Part, rule: RuleId) -> TokenStream {
        let function = &self.names.functions[rule];
        let arguments =
            Vec::from_iter(self.values.iter().flat_map(|values| values.arguments(rule)));
        let is_loop = self.plan.rules[rule].is_tail_recursive;
        let call =
            if is_loop { quote!(p.run(#function)) } else { quote!(#function(p #(, #arguments)*)) };
        let function =
            if is_loop || !arguments.is_empty() { quote!(|p| #call) } else { quote!(#function) };
        self.steered_call(part, rule, call, function)
    }
}

pub(super) fn inner_part(outer: &Expr) -> Option<&Expr> {
    match &outer.kind {
        ExprKind::Repeat(item, _) => Some(item),
        ExprKind::List(list) => Some(&list.item),
        _ => None,
    }
}

/// The code of a repeat or a list, but for the loop itself.
struct Collected {
    before: Block,
    round: Block,
    after: Block,
}

impl Collected {
    fn around(mut self, make_loop: impl FnOnce(&Block) -> TokenStream) -> Block {
        self.before.add(make_loop(&self.round));
        self.before.then(self.after);
        self.before
    }
}

/// The only part of a group that only brackets it.
fn lone_part(group: &Expr) -> Option<&Expr> {
    match &group.kind {
        ExprKind::Group(all) if all.len() == 1 && all[0].parts.len() == 1 => all[0].parts.first(),
        _ => None,
    }
}
