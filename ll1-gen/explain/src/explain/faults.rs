//! Words for the faults that no lookahead could make up for.

use super::cause::Cause;
use super::{Case, label_once};
use crate::analysis::{NonterminalId, Symbol, TokenSet};
use crate::diagnostic::{Code, Diagnostic, Span, list};
use crate::grammar::{Binding, RuleId};
use crate::index::Id;
use crate::ordered::Set;
use crate::plan::{Construct, Problem};

impl Case<'_> {
    pub(super) fn left_recursion(&self, cause: &Cause, cycle: &[NonterminalId]) -> Diagnostic {
        let steps = self.cycle_steps(cycle);
        let calls: Vec<_> =
            steps.iter().filter_map(|&step| Some((step, self.rule_at(step)?))).collect();
        let rule = self.rule_of(cycle[0]);
        let name = self.rule_name(rule);
        let message = match cause.code {
            Code::HiddenOperator => {
                let place = calls
                    .first()
                    .filter(|call| call.1 != rule)
                    .map_or("a group".to_owned(), |call| self.rule_name(call.1));
                format!(
                    "an operator of {name} is hidden in {place}, where precedence cannot reach it"
                )
            }
            _ => format!("left recursion: {name} can start with itself"),
        };
        let span = calls
            .first()
            .map_or(self.grammar.rules[rule].name_span, |call| self.lowered.span_of(call.0));
        let mut diagnostic = Diagnostic::new(cause.code, span, message);
        for &(step, callee) in &calls {
            let caller = self.rule_of(self.head_of(step));
            label_once(&mut diagnostic, self.lowered.span_of(step), || {
                format!("{} can start with {} here", self.rule_name(caller), self.rule_name(callee))
            });
        }
        for &(production, place) in steps.iter().filter(|step| step.1 > 0) {
            let before = self
                .lowered
                .span_of((production, 0))
                .join(self.lowered.span_of((production, place - 1)));
            label_once(&mut diagnostic, before, || "this can be empty".to_owned());
        }

        let members: Vec<RuleId> =
            [rule].into_iter().chain(calls.iter().map(|call| call.1)).collect();
        let chain = self.chain(members.iter().copied(), " → ");
        diagnostic =
            diagnostic.note(format!("the cycle of left recursion is {chain}, with no token read"));
        let members = Set::from_iter(members);
        let others: Vec<String> =
            cause.rules.difference(&members).map(|&it| self.rule_name(it)).collect();
        if !others.is_empty() {
            diagnostic = diagnostic.note(format!("it also goes through {}", list(others, "and")));
        }
        if cause.code == Code::HiddenOperator {
            diagnostic = diagnostic
                .note(format!("precedence lines apply only to the alternatives of {name} itself"));
        } else if self.grammar.rewrite.is_some() {
            diagnostic = diagnostic.note("`%rewrite` removes no left recursion that lies behind a part that can be empty, or by which a rule derives itself");
        }
        self.with_any_of(diagnostic, cycle[0], &self.lowered.sets.first[cycle[0]])
    }

    pub(super) fn nullable_repeat(&self, repeat: NonterminalId) -> Diagnostic {
        let origin = self.lowered.origins[repeat];
        let rule = self.rule_name(origin.rule);
        let (message, item) = match origin.construct {
            Construct::ListSeparator | Construct::ListTrailing => (
                format!(
                    "a list in {rule} can go on for ever: both its item and its separator can be empty"
                ),
                None,
            ),
            _ => {
                let round = self.lowered.cfg.nonterminals[repeat].first();
                (
                    format!("{rule} repeats something that can be empty"),
                    round.map(|&it| self.lowered.places[it].span),
                )
            }
        };
        let diagnostic =
            Diagnostic::new(Code::NullableRepeat, item.unwrap_or(origin.span), message)
                .label(
                    item.unwrap_or(origin.span),
                    "this can match with no token read, any number of times",
                )
                .help("make each round read at least one token; `*` already allows none");
        self.with_any_of(diagnostic, repeat, &self.lowered.sets.follow[repeat])
    }

    /// Adds an example for a decision at which all of `tokens` are undecidable.
    fn with_any_of(
        &self,
        diagnostic: Diagnostic,
        decision: NonterminalId,
        tokens: &TokenSet,
    ) -> Diagnostic {
        let way = self.examples.best(decision, tokens.iter().map(|token| vec![token]));
        self.with_example(diagnostic, way.as_ref())
    }

    pub(super) fn derives_nothing(&self, rules: &[RuleId]) -> Diagnostic {
        let names = list(rules.iter().map(|&rule| self.rule_name(rule)), "and");
        let (message, needed) = match rules {
            [_] => {
                (format!("{names} derives nothing: every alternative needs {names} again"), names)
            }
            _ => (
                format!("{names} derive nothing: every alternative needs one of them again"),
                "them".to_owned(),
            ),
        };
        let span = self.grammar.rules[rules[0]].name_span;
        let mut diagnostic = Diagnostic::new(Code::DerivesNothing, span, message);
        let mut is_left_recursive = false;
        for &rule in rules {
            label_once(&mut diagnostic, self.grammar.rules[rule].name_span, || {
                "no finite input matches this".to_owned()
            });
            let productions = &self.lowered.cfg.nonterminals[NonterminalId::new(rule.index())];
            let starts_with_member = |&id| match self.lowered.cfg.productions[id].body.first() {
                Some(&Symbol::Nonterminal(first)) => {
                    rules.binary_search(&RuleId::new(first.index())).is_ok()
                }
                _ => false,
            };
            is_left_recursive |= productions.iter().all(starts_with_member);
        }
        if is_left_recursive {
            diagnostic = diagnostic.note("this is left recursion with no way out");
        }
        diagnostic.help(format!("add an alternative without {needed}, or make one use optional"))
    }

    pub(super) fn no_precedence(&self, cause: &Cause, rule: RuleId, span: Span) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(Code::NoPrecedence, span, "");
        let mut all = Set::new();
        for problem in &cause.problems {
            let Problem::NoPrecedence { span, binding, tokens, .. } = problem else { continue };
            let line = match binding {
                Binding::Prefix => "a `%prefix` line",
                Binding::Postfix => "a `%postfix` line",
                _ => "a `%left`, `%right` or `%nonassoc` line",
            };
            label_once(&mut diagnostic, *span, || {
                format!("{} needs {line}", self.token_names(tokens.iter().copied()))
            });
            all.extend(tokens);
        }
        diagnostic.span = diagnostic.labels.iter().fold(span, |first, label| first.min(label.0));
        diagnostic.message = format!(
            "no precedence is declared for {} in {}",
            self.token_names(all),
            self.rule_name(rule)
        );
        diagnostic.note("in a rule with operators, each alternative that starts or ends with the rule itself needs one")
    }

    pub(super) fn impossible_guard(&self, guard: NonterminalId) -> Diagnostic {
        let span = self.lowered.origins[guard].span;
        let message = format!("the guard `{}` can never hold", &self.text[span.range()]);
        let next = &self.lowered.sets.follow[guard];
        let label = match next.iter().next() {
            Some(_) => format!("here the rules go on only with {}", self.token_names(next.iter())),
            None => "the guards after this let nothing through".to_owned(),
        };
        Diagnostic::new(Code::ImpossibleGuard, span, message)
            .label(span, label)
            .note("a guard takes nothing: the token that it asks about is still the next one")
            .help("take it out, or go on after it with a part that it lets through")
    }

    pub(super) fn too_large(&self, decision: NonterminalId) -> Diagnostic {
        let origin = self.lowered.origins[decision];
        let message = format!(
            "telling the choices in {} apart takes too much work",
            self.rule_name(origin.rule)
        );
        let mut diagnostic = Diagnostic::new(Code::TooLarge, origin.span, message);
        if let Some((count, span)) = self.grammar.lookahead.filter(|it| it.0 > 1) {
            diagnostic = diagnostic.label(span, format!("up to {count} tokens are tried")).help(
                "take this line out to see the conflicts, and factor out what the choices share",
            );
        }
        if let Some(span) = self.grammar.rewrite {
            diagnostic = diagnostic
                .label(span, "this may turn a rule into an automaton")
                .help("split the rule into smaller ones");
        }
        diagnostic
    }
}
