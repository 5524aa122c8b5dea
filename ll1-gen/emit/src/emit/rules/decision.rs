//! Prints decisions: guide sets as match arms and as conditions.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Walker;
use super::block::Block;
use crate::emit::layout::{joined, number};
use crate::grammar::TokenId;
use crate::plan::{DecisionId, ENTER, LEAVE, Outcome, Switch};

/// The guide set of an empty alternative is written out up to this size, and is `_` beyond it.
const MAX_FOLLOW: usize = 12;

/// The code for a branch, by its number.
pub(super) type Leaf<'a> = dyn Fn(usize) -> TokenStream + 'a;

/// Which token a match looks at.
#[derive(Clone, Copy, Default)]
struct Ahead<'a> {
    /// How many places after the next.
    count: usize,
    /// What the next token has led to, once that is to look further.
    first: Option<&'a Outcome>,
}

/// One or more branches that do the same.
pub(super) struct Arm {
    pub branches: Vec<usize>,
    pub block: Block,
    /// Whether it also takes every token that no guide set has.
    pub is_default: bool,
}

impl Walker<'_, '_> {
    /// Whether a loop or an option is entered, or with `LEAVE` whether it is left.
    pub(super) fn condition(&self, decision: DecisionId, branch: usize) -> TokenStream {
        let switch = &self.plan.decisions[decision];
        if switch.looks_ahead() {
            return self.nested(decision, &|taken| {
                if taken == branch { quote!(true) } else { quote!(false) }
            });
        }
        let not = (branch == LEAVE).then(|| quote!(!));
        match switch.guide(ENTER) {
            [] => {
                if branch == LEAVE {
                    quote!(true)
                } else {
                    quote!(false)
                }
            }
            guide => {
                let is_at = self.is_at(guide);
                quote!(#not #is_at)
            }
        }
    }

    /// Whether the next token is one of these.
    pub(super) fn is_at(&self, tokens: &[TokenId]) -> TokenStream {
        let pattern = self.pattern(tokens);
        if tokens.len() == 1 {
            quote!(p.at(#pattern))
        } else {
            quote!(matches!(p.peek(), #pattern))
        }
    }

    /// The `match` of a fork. `fail` is what to do on a token that no branch takes.
    pub(super) fn fork(&self, decision: DecisionId, arms: Vec<Arm>, fail: TokenStream) -> Block {
        let switch = &self.plan.decisions[decision];
        let mut block = Block::default();
        let has_value = arms.iter().any(|arm| arm.block.value.is_some());
        let diverges = arms.iter().all(|arm| arm.block.diverges);
        let mut printed = Vec::new();
        let subject = if switch.looks_ahead() {
            if self.decided != Some(decision) {
                block.add(self.bind_branch(decision));
            }
            for (index, arm) in arms.iter().enumerate() {
                let (numbers, body) =
                    (arm.branches.iter().map(|&it| number(it)), arm.block.expression());
                printed.push(if index + 1 < arms.len() {
                    quote!(#(#numbers)|* => #body,)
                } else {
                    quote!(_ => #body,)
                });
            }
            quote!(branch)
        } else {
            let mut default = fail;
            for arm in &arms {
                let guide: Vec<_> =
                    arm.branches.iter().flat_map(|&it| switch.guide(it)).copied().collect();
                let is_empty = arm.branches.iter().any(|&it| switch.otherwise == Some(it));
                let (pattern, body) = (self.pattern(&guide), arm.block.expression());
                if arm.is_default || is_empty && (guide.is_empty() || guide.len() > MAX_FOLLOW) {
                    default = body;
                } else if !guide.is_empty() {
                    printed.push(quote!(#pattern => #body,));
                }
            }
            printed.push(quote!(_ => #default,));
            quote!(p.peek())
        };
        let code = quote!(match #subject { #(#printed)* });
        if has_value {
            block.value = Some(code)
        } else {
            block.add(code)
        }
        block.diverges = diverges;
        block
    }

    /// Puts the number of the branch that a decision takes into the variable `branch`.
    pub(super) fn bind_branch(&self, decision: DecisionId) -> TokenStream {
        let branch = self.nested(decision, &|branch| number(branch).into_token_stream());
        quote!(let branch = #branch;)
    }

    /// Nested matches on the tokens that a decision looks at, with `leaf` for a branch.
    pub(super) fn nested(&self, decision: DecisionId, leaf: &Leaf<'_>) -> TokenStream {
        self.switch(decision, &self.plan.decisions[decision], Ahead::default(), leaf)
    }

    /// What follows once the token `ahead` of the next is known.
    fn outcome(
        &self,
        decision: DecisionId,
        outcome: &Outcome,
        ahead: Ahead<'_>,
        leaf: &Leaf<'_>,
    ) -> TokenStream {
        match outcome {
            Outcome::Branch(branch) => leaf(*branch),
            Outcome::Look(inner) => {
                let next = Ahead { count: ahead.count + 1, first: ahead.first.or(Some(outcome)) };
                self.switch(decision, inner, next, leaf)
            }
            Outcome::Scout(_) => self.scout(decision, outcome, leaf),
            Outcome::Gap(bit, both) => {
                let skipped = self.skipped(*bit, ahead.count);
                let [without, with] =
                    both.each_ref().map(|it| self.outcome(decision, it, ahead, leaf));
                match (&*with.to_string(), &*without.to_string()) {
                    (one, other) if one == other => with,
                    ("true", "false") => quote!(#(#skipped)*),
                    ("false", "true") => quote!(!#(#skipped)*),
                    _ => quote!(match #(#skipped)* { true => #with, false => #without }),
                }
            }
        }
    }

    fn switch(
        &self,
        decision: DecisionId,
        switch: &Switch,
        ahead: Ahead<'_>,
        leaf: &Leaf<'_>,
    ) -> TokenStream {
        let default = switch.otherwise.map_or(quote!(return p.fail()), leaf);
        let mut arms: Vec<(Vec<TokenId>, TokenStream, Option<TokenStream>)> = Vec::new();
        for (tokens, outcome) in &switch.arms {
            let body = match outcome {
                Outcome::Branch(branch) if switch.otherwise == Some(*branch) => continue,
                _ => self.outcome(decision, outcome, ahead, leaf),
            };
            match arms.last_mut().filter(|last| last.1.to_string() == body.to_string()) {
                Some(last) => last.0.extend(tokens),
                None => arms.push((tokens.clone(), body, self.why_scouted(decision, outcome))),
            }
        }
        if let Some(first) = ahead.first.filter(|_| self.may_be_unsure()) {
            arms.push((vec![TokenId::INVALID], self.scout(decision, first, leaf), None));
        }
        let (subject, comments) = (self.peek(decision, ahead.count), arms.iter().map(|arm| &arm.2));
        let (patterns, bodies): (Vec<_>, Vec<_>) =
            arms.iter().map(|arm| (self.pattern(&arm.0), &arm.1)).unzip();
        match (
            patterns.as_slice(),
            bodies.first().map(ToString::to_string).as_deref(),
            &*default.to_string(),
        ) {
            ([], ..) => default,
            ([only], Some("true"), "false") => quote!(matches!(#subject, #only)),
            ([only], Some("false"), "true") => quote!(!matches!(#subject, #only)),
            _ => quote!(match #subject { #(#comments #patterns => #bodies,)* _ => #default }),
        }
    }

    pub(super) fn pattern(&self, tokens: &[TokenId]) -> TokenStream {
        joined(tokens.iter().map(|&token| self.token(token)).collect(), '|')
    }
}
