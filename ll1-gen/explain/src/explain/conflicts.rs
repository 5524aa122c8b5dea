//! Words for conflicts: the competing places, the shared tokens and how they get there.

use super::cause::Cause;
use super::example::Way;
use super::{Case, MAX_LABELS, label_once};
use crate::analysis::ProductionId;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::TokenId;
use crate::index::Id;
use crate::ordered::Set;
use crate::plan::{Conflict, Construct};

impl Case<'_> {
    pub(super) fn conflict(&self, cause: &Cause, first: &Conflict) -> Diagnostic {
        let example = self.example(cause);
        let mut diagnostic = match cause.code {
            Code::FirstFirst => self.first_first(cause, first),
            Code::TwoNullable => self.two_nullable(cause, first),
            Code::HiddenOperator => self.hidden_operand(cause, first),
            _ => self.first_follow(cause, first),
        };
        let reasons = std::mem::take(&mut diagnostic.notes);
        diagnostic = self.with_example(diagnostic, example.as_ref());
        diagnostic.notes.extend(reasons);
        if let Some(follow) =
            cause.follow.as_ref().filter(|it| example.is_some_and(|way| way.length < it.length))
        {
            diagnostic = diagnostic.note(format!(
                "both choices are open at the last token of: {}",
                self.spell(follow).1
            ));
        }
        if self.examples.shortest.lead(first.nonterminal).is_none() {
            diagnostic = diagnostic.note("there is no example, since no valid input gets here");
        }
        diagnostic
    }

    fn example(&self, cause: &Cause) -> Option<Way> {
        let best = |conflict: &Conflict| {
            let search = |lookaheads: &mut dyn Iterator<Item = Vec<TokenId>>| {
                self.examples.best(conflict.nonterminal, lookaheads)
            };
            let long = Some(conflict.lookahead.clone()).filter(|it| it.len() > 1);
            search(&mut long.into_iter())
                .or_else(|| search(&mut conflict.tokens.iter().map(|&it| vec![it])))
        };
        cause.conflicts().filter_map(best).min_by_key(|way| way.length)
    }

    fn first_first(&self, cause: &Cause, first: &Conflict) -> Diagnostic {
        let (rule, tokens) = (self.rule_name(self.rule_of(first.nonterminal)), cause.tokens());
        let shared = match first.lookahead[..] {
            [_, _, ..] => {
                let spelled: Vec<String> =
                    first.lookahead.iter().map(|&it| self.grammar.show_token(it)).collect();
                format!("both can go on with `{}`", spelled.join(" "))
            }
            _ => format!(
                "more than one alternative can start with {}",
                self.token_names(tokens.iter().copied())
            ),
        };
        let span = self.lowered.places[first.productions[0]].span;
        let mut diagnostic = Diagnostic::new(
            Code::FirstFirst,
            span,
            format!("FIRST/FIRST conflict in {rule}: {shared}"),
        );
        let mut rivals: Set<ProductionId> =
            cause.conflicts().flat_map(|it| it.productions).collect();
        if first.lookahead.len() <= 1 {
            // The plan names two alternatives for each token, but more may want it.
            let all = self.lowered.cfg.nonterminals[first.nonterminal].iter().copied().take(1000);
            let wants = |&production: &ProductionId| {
                self.first(production).0.iter().any(|it| tokens.contains(&it))
            };
            rivals.extend(all.filter(wants));
        }
        for production in rivals.into_iter().take(MAX_LABELS) {
            self.label_start(
                &mut diagnostic,
                production,
                self.lowered.places[production].span,
                "this",
                &tokens,
            );
        }
        diagnostic
    }

    /// Says which of `tokens` a production can start with, and through which rules.
    fn label_start(
        &self,
        diagnostic: &mut Diagnostic,
        production: ProductionId,
        span: Span,
        subject: &str,
        tokens: &Set<TokenId>,
    ) {
        let (first, is_nullable) = self.first(production);
        let as_name = |token: TokenId| self.soft[token].is_some_and(|name| first.contains(name));
        let starts: Vec<TokenId> =
            tokens.iter().copied().filter(|&it| first.contains(it) || as_name(it)).collect();
        label_once(diagnostic, span, || match starts[..] {
            [] if is_nullable => format!("{subject} can be empty"),
            _ => format!("{subject} can start with {}", self.token_names(starts.iter().copied())),
        });
        let Some(&token) = starts.first() else { return };
        let path = self.examples.inwards((production, 0), token).unwrap_or_default();
        let rules: Vec<_> = path.iter().filter_map(|&step| self.rule_at(step)).collect();
        if let Some(&written) =
            path.last().filter(|_| !rules.is_empty() && diagnostic.labels.len() < MAX_LABELS / 2)
        {
            label_once(diagnostic, self.lowered.span_of(written), || {
                format!("{} gets it from here", self.rule_name(rules[0]))
            });
        }
        if rules.len() > 1 {
            let note =
                format!("{} gets there by {}", self.token_names([token]), self.chain(rules, " → "));
            if !diagnostic.notes.contains(&note) {
                diagnostic.notes.push(note);
            }
        }
    }

    fn two_nullable(&self, cause: &Cause, first: &Conflict) -> Diagnostic {
        let origin = self.lowered.origins[first.nonterminal];
        let rule = self.rule_name(origin.rule);
        let [span, _] = first.productions.map(|it| self.lowered.places[it].span);
        let message = match origin.construct {
            Construct::Choice | Construct::Rewritten => {
                format!("more than one alternative in {rule} can be empty")
            }
            Construct::Optional => {
                format!("an optional part of {rule} can be empty even when it is there")
            }
            _ => format!(
                "a part of {rule} can be empty, so the parser cannot tell whether it is there"
            ),
        };
        let mut diagnostic = Diagnostic::new(Code::TwoNullable, span, message);
        for conflict in cause.conflicts() {
            for span in conflict.productions.map(|it| self.lowered.places[it].span) {
                let text =
                    if span == origin.span { "this can be left out" } else { "this can be empty" };
                label_once(&mut diagnostic, span, || text.to_owned());
            }
        }
        if first.productions.iter().all(|&it| self.lowered.is_guarded(it)) {
            diagnostic =
                diagnostic.help("both guards can hold at once: join them, as in `&(a | b)`");
        }
        match cause.tokens() {
            tokens if tokens.is_empty() => diagnostic,
            tokens => {
                diagnostic.note(format!("both are possible before {}", self.token_names(tokens)))
            }
        }
    }

    fn first_follow(&self, cause: &Cause, first: &Conflict) -> Diagnostic {
        let (rule, tokens) =
            (self.rule_name(self.rule_of(first.nonterminal)), self.token_names(cause.tokens()));
        let verb = match self.lowered.origins[first.nonterminal].construct {
            Construct::Choice if first.nonterminal.index() < self.grammar.rules.len() => {
                "start this rule, which can be empty,"
            }
            Construct::Choice | Construct::Guard(_) => "start a group that can be empty",
            Construct::Optional => "start an optional part",
            Construct::Repeat => "continue a repeat",
            Construct::ListStart => "start a list",
            Construct::ListSeparator | Construct::ListTrailing => "continue a list",
            Construct::Rewritten | Construct::Operator => "continue the rule",
        };
        let message =
            format!("FIRST/FOLLOW conflict in {rule}: {tokens} can both {verb} and follow it");
        let mut diagnostic = Diagnostic::new(Code::FirstFollow, self.taker(first).1, message);
        for conflict in cause.conflicts().take(MAX_LABELS / 2) {
            let (production, span) = self.taker(conflict);
            let subject = match self.lowered.origins[conflict.nonterminal].construct {
                Construct::Repeat => "a round of this",
                Construct::ListSeparator => "the rest of this list",
                Construct::ListStart | Construct::ListTrailing => "an item of this list",
                Construct::Operator => "the rest of this",
                _ => "this",
            };
            self.label_start(
                &mut diagnostic,
                production,
                span,
                subject,
                &conflict.tokens.iter().copied().collect(),
            );
            if self.lowered.origins[conflict.nonterminal].construct == Construct::Choice {
                for other in conflict.productions {
                    label_once(&mut diagnostic, self.lowered.places[other].span, || {
                        "this can be empty".to_owned()
                    });
                }
            }
        }
        if let Some(way) = &cause.follow {
            self.tell_follow(&mut diagnostic, way);
        }
        diagnostic
    }

    /// Of two productions, the one that cannot be empty, and the place that stands for it.
    fn taker(&self, conflict: &Conflict) -> (ProductionId, Span) {
        let [first, second] = conflict.productions;
        let production = if self.first(first).1 { second } else { first };
        let origin = self.lowered.origins[conflict.nonterminal];
        match origin.construct {
            Construct::Choice | Construct::Rewritten | Construct::Operator => {
                (production, self.lowered.places[production].span)
            }
            _ => (production, origin.span),
        }
    }

    /// Shows where the token comes from, and the chain of rules that hands it down.
    fn tell_follow(&self, diagnostic: &mut Diagnostic, way: &Way) {
        let (Some(&source), &[token]) = (way.steps.last(), &way.lookahead[..]) else { return };
        let name = self.token_names([token]);
        let path = self.examples.inwards((source.0, source.1 + 1), token).unwrap_or_default();
        let (ended, next) =
            (self.lowered.span_of(source), path.first().map(|&step| self.lowered.span_of(step)));
        // In a repeat or a list, what follows an item is the part that holds it.
        match next.filter(|next| next.start >= ended.end && *next != diagnostic.span) {
            Some(next) => {
                label_once(diagnostic, next, || format!("{name} can also come next, from here"))
            }
            None => label_once(diagnostic, ended, || format!("{name} can also follow this")),
        }
        if let Some(&written) =
            path.last().filter(|_| path.len() > 1 && diagnostic.labels.len() < 2)
        {
            label_once(diagnostic, self.lowered.span_of(written), || {
                "the next round can start here".to_owned()
            });
        }
        let rules: Vec<_> = way.steps.iter().rev().filter_map(|&step| self.rule_at(step)).collect();
        if !rules.is_empty() {
            let user = self.rule_name(self.rule_of(self.head_of(source)));
            let chain = self.chain(rules, ", which can end with ");
            diagnostic.notes.push(format!("in {user}, {name} can follow {chain}"));
        }
    }

    /// `expr = expr "+" expr | negation; negation = "-" expr;`
    fn hidden_operand(&self, cause: &Cause, first: &Conflict) -> Diagnostic {
        let rule = self.rule_of(first.nonterminal);
        let (name, tokens) = (self.rule_name(rule), self.token_names(cause.tokens()));
        let steps = cause.follow.as_ref().map_or(&[][..], |way| &way.steps);
        let operand = steps.iter().rfind(|&&step| self.rule_at(step) == Some(rule));
        let operator = self.taker(first).1;
        let span = operand.map_or(operator, |&step| self.lowered.places[step.0].span);
        let place = match operand.map(|&step| self.rule_of(self.head_of(step))) {
            Some(other) if other != rule => self.rule_name(other),
            _ => "a group".to_owned(),
        };
        let message =
            format!("an operator of {name} is hidden in {place}, where precedence cannot reach it");
        let mut diagnostic = Diagnostic::new(Code::HiddenOperator, span, message).label(
            span,
            format!("this ends in {name}, which may or may not take a following {tokens}"),
        );
        label_once(&mut diagnostic, operator, || "this operator has a precedence".to_owned());
        diagnostic.note(format!("precedence lines apply only to the alternatives of {name} itself"))
    }
}
