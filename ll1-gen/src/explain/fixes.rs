//! Chooses what to try for each cause, and offers only what was seen to work.

use super::Case;
use super::cause::Cause;
use super::trial::{self, Edits, Trials, Verdict, combine};
use crate::diagnostic::{Code, Diagnostic, Fix, Span};
use crate::grammar::{MAX_LOOKAHEAD, RuleId, TokenId};
use crate::ordered::Set;
use crate::plan::{Problem, Role};
use crate::transform::{self, Repair};

/// A longer patch is no longer advice that one can read.
const MAX_PATCH: usize = 4000;

pub(super) struct Advisor<'a> {
    case: &'a Case<'a>,
    trials: Trials<'a>,
    /// A fix for each left recursion so far, without which the plan does not look ahead.
    groundwork: Edits,
    /// More tokens than this have been seen to exhaust the plan.
    affordable_lookahead: usize,
    /// The patches for this cause that left only conflicts, with their tokens.
    near_misses: Vec<(Fix, Set<String>)>,
}

impl<'a> Advisor<'a> {
    pub fn new(case: &'a Case<'a>) -> Self {
        Self {
            case,
            trials: Trials::new(case),
            groundwork: Edits::new(),
            affordable_lookahead: MAX_LOOKAHEAD,
            near_misses: Vec::new(),
        }
    }

    pub fn advise(&mut self, cause: &Cause, diagnostic: &mut Diagnostic) {
        let rule = match cause.problems[0] {
            Problem::DerivesNothing(_) | Problem::TooLarge(_) => return,
            Problem::Conflict(conflict) => self.case.rule_of(conflict.nonterminal),
            Problem::LeftRecursion(cycle) => self.case.rule_of(cycle[0]),
            Problem::NullableRepeat(repeat) => self.case.rule_of(*repeat),
            Problem::NoPrecedence { rule, .. } => *rule,
        };
        self.near_misses.clear();
        if !self.trials.is_exhausted() {
            diagnostic.fixes = self.single_fixes(cause, rule);
        }
        if diagnostic.fixes.is_empty() {
            diagnostic.fixes.extend(self.double_fix(cause));
        }
        let is_endless =
            matches!(cause.problems[0], Problem::LeftRecursion(_) | Problem::NullableRepeat(_));
        // The last fix changes only its own rules, where `%rewrite` would change them all.
        match diagnostic.fixes.last() {
            Some(fix) if is_endless => self.groundwork = combine(&self.groundwork, &fix.edits),
            Some(_) => {}
            None => diagnostic.helps.push(self.no_fix(cause).to_owned()),
        }
    }

    fn no_fix(&self, cause: &Cause) -> &'static str {
        match cause.code {
            _ if self.trials.is_exhausted() => {
                "no fix was found before the work allowed for trying them ran out"
            }
            Code::LeftRecursion if !self.near_misses.is_empty() => {
                "no fix that was tried works: without the recursion a conflict remains, so the grammar may be ambiguous"
            }
            Code::FirstFirst | Code::FirstFollow | Code::TwoNullable => {
                "no fix that was tried works; the grammar may be ambiguous here, which `ll1-gen classify` looks for"
            }
            _ => "no fix that was tried works",
        }
    }

    /// Those that keep the language come first.
    fn single_fixes(&mut self, cause: &Cause, rule: RuleId) -> Vec<Fix> {
        let case = self.case;
        let mut fixes = Vec::new();
        if cause.code == Code::HiddenOperator {
            fixes.extend(
                cause
                    .rules
                    .iter()
                    .take(4)
                    .find_map(|&it| self.attempt(cause, case.move_operators_in(it)?)),
            );
        } else if cause.code == Code::NoPrecedence
            || case.operators(rule).iter().any(|it| it.0 == Role::Infix)
        {
            fixes.extend(self.precedence(cause, rule));
        }
        match cause.problems[0] {
            Problem::LeftRecursion(_) if fixes.is_empty() => {
                fixes.extend(self.rewrite(cause));
                fixes.extend(self.without_recursion(cause));
                if fixes.is_empty() {
                    fixes.extend(
                        case.move_operators_in(rule).and_then(|fix| self.attempt(cause, fix)),
                    );
                }
            }
            Problem::NullableRepeat(repeat) => {
                let respelled = case.without_second_empty(case.lowered.origins[*repeat]);
                fixes.extend(
                    respelled
                        .and_then(|fix| self.attempt(cause, fix))
                        .or_else(|| self.rewrite(cause)),
                );
            }
            Problem::Conflict(conflict) if cause.code != Code::HiddenOperator => {
                let origin = case.lowered.origins[conflict.nonterminal];
                let (same, almost) = match case.as_list(origin) {
                    Some((fix, false)) => (None, self.attempt(cause, fix)),
                    Some((fix, true)) => (Some(fix), None),
                    None => (
                        case.without_second_empty(origin)
                            .filter(|_| cause.code == Code::TwoNullable),
                        None,
                    ),
                };
                let respelled = same.and_then(|fix| self.attempt(cause, fix));
                fixes.extend(
                    respelled.or_else(|| almost.is_none().then(|| self.factored(cause, rule))?),
                );
                fixes.extend(self.rewrite(cause));
                let lookahead = self.lookahead(cause, &Edits::new());
                // If more tokens can tell, both choices are needed, and `%greedy` would lose one.
                let may_be_greedy = lookahead.is_none() && cause.code == Code::FirstFollow;
                fixes.extend(lookahead.into_iter().chain(almost));
                fixes.extend(
                    may_be_greedy
                        .then(|| self.greedy(cause, cause.tokens(), &Edits::new()))
                        .flatten(),
                );
            }
            Problem::Conflict(_) => fixes.extend(self.greedy(cause, cause.tokens(), &Edits::new())),
            _ => {}
        }
        fixes
    }

    /// A patch that was not enough, with a line for the conflicts that it leaves.
    fn double_fix(&mut self, cause: &Cause) -> Option<Fix> {
        let misses = self.near_misses.clone();
        let join = |first: &Fix, second: Fix| {
            let head = first.title.split([':', ';']).next().unwrap_or_default();
            Fix { title: format!("{head}, and {}", second.title), edits: second.edits }
        };
        let grammar = self.case.grammar;
        let keeping =
            misses.iter().find_map(|(fix, _)| Some(join(fix, self.lookahead(cause, &fix.edits)?)));

        keeping.or_else(|| {
            misses.iter().find_map(|(fix, left)| {
                let tokens =
                    grammar.tokens.ids().filter(|&it| left.contains(&grammar.show_token(it)));
                Some(join(fix, self.greedy(cause, tokens.collect(), &fix.edits)?))
            })
        })
    }

    fn attempt(&mut self, cause: &Cause, fix: Fix) -> Option<Fix> {
        let size: usize = fix.edits.iter().map(|edit| edit.1.len()).sum();
        if fix.edits.is_empty() || size > MAX_PATCH {
            return None;
        }
        match self.trials.judge(cause, &fix.edits) {
            Verdict::Fixed => return Some(fix),
            // A patch that changed nothing is no start for a better one.
            Verdict::Conflicts(left)
                if left
                    != cause
                        .tokens()
                        .iter()
                        .map(|&it| self.case.grammar.show_token(it))
                        .collect() =>
            {
                self.near_misses.push((fix, left));
            }
            _ => {}
        }
        None
    }

    fn rewrite(&mut self, cause: &Cause) -> Option<Fix> {
        let line = self.case.line("%rewrite");
        let effect = match cause.code {
            Code::LeftRecursion => "the recursion becomes a loop",
            _ => "the generator merges the choices",
        };
        let title = format!("add `{line}`: {effect}, and trees and values keep their shape");
        let edits = self.case.grammar.rewrite.is_none().then(|| self.case.add_line(&line))?;
        self.attempt(cause, Fix { title, edits })
    }

    fn precedence(&mut self, cause: &Cause, rule: RuleId) -> Option<Fix> {
        let title =
            "declare the precedence, loosest line first; check that this order is the one you mean";
        let edits = self.case.add_precedence(&self.case.operators(rule));
        self.attempt(cause, Fix { title: title.to_owned(), edits })
    }

    /// The least `%lookahead` that works together with `base`.
    fn lookahead(&mut self, cause: &Cause, base: &Edits) -> Option<Fix> {
        let case = self.case;
        let base_alone = combine(&self.groundwork, base);
        let is_moot = !self.groundwork.is_empty()
            && matches!(self.trials.judge(cause, &base_alone), Verdict::Fixed);
        if is_moot || cause.code == Code::TwoNullable {
            return None;
        }
        let least = case.grammar.lookahead.map_or(1, |it| it.0) + 1;
        for count in
            least..=self.promising_lookahead(cause).max(least).min(self.affordable_lookahead)
        {
            let line = case.line(&format!("%lookahead {count}"));
            let edits = combine(base, &case.set_lookahead(&line));
            match self.trials.judge(cause, &combine(&self.groundwork, &edits)) {
                Verdict::Fixed => {
                    let title = format!(
                        "allow `{line}`: only a decision that needs more tokens looks at them"
                    );
                    return Some(Fix { title, edits });
                }
                Verdict::Conflicts(_) => continue,
                Verdict::Unknown => self.affordable_lookahead = count - 1,
                Verdict::Failed => {}
            }
            break;
        }
        None
    }

    /// Each further token multiplies the work in an ambiguous grammar, so more than a few are
    /// tried only for choices that are themselves that long.
    fn promising_lookahead(&self, cause: &Cause) -> usize {
        let productions = cause.conflicts().flat_map(|conflict| conflict.productions);
        let ends = productions.map(|id| (id, self.case.lowered.cfg.productions[id].body.len()));
        let longest = ends.filter_map(|end| self.case.examples.shortest.offset(end)).max();
        longest.unwrap_or(0).clamp(3, MAX_LOOKAHEAD as u64) as usize + 1
    }

    fn greedy(&mut self, cause: &Cause, tokens: Set<TokenId>, base: &Edits) -> Option<Fix> {
        let case = self.case;
        let line = case.line(&format!("%greedy {}", case.operands(tokens.iter().copied())));
        let edits = combine(base, &case.add_line(&line));
        let title = format!(
            "add `{line}`: {} then always continues the innermost open part, \
             and an input that needs it to follow that part is refused",
            case.token_names(tokens.iter().copied()),
        );
        let works = matches!(self.trials.judge(cause, &edits), Verdict::Fixed);
        (works && self.trials.starves(base, &tokens) == Some(false)).then_some(Fix { title, edits })
    }

    fn factored(&mut self, cause: &Cause, rule: RuleId) -> Option<Fix> {
        let case = self.case;
        // What follows a part comes from another rule, and only there can the two be merged.
        let source = cause
            .follow
            .as_ref()
            .and_then(|way| way.steps.last())
            .map(|&it| case.rule_of(case.head_of(it)));
        let expansions = [Some(rule), source.filter(|&it| it != rule)].into_iter().flatten();
        let mut repairs = [(rule, Repair::LeftFactor)]
            .into_iter()
            .chain(expansions.map(|it| (it, Repair::ExpandAndFactor)));
        repairs.find_map(|(rule, repair)| {
            let title = match repair {
                Repair::LeftFactor => {
                    format!("factor out the common start in {}", case.rule_name(rule))
                }
                _ => format!(
                    "write out the rules in {} and factor out the common start",
                    case.rule_name(rule)
                ),
            };
            self.trials.spend()?;
            let edits = transform::patch(case.text, case.file, self.written_name(rule), repair)?;
            // A rule that swallows half the grammar is correct, and no help to anyone.
            let (old, new) = edits
                .iter()
                .fold((0, 0), |(old, new), edit| (old + edit.0.len(), new + edit.1.len()));
            (new <= 2 * old + 80).then(|| self.attempt(cause, Fix { title, edits }))?
        })
    }

    fn without_recursion(&mut self, cause: &Cause) -> Option<Fix> {
        let (case, rule) = (self.case, *cause.rules.first()?);
        self.trials.spend()?;
        let edits =
            transform::patch(case.text, case.file, self.written_name(rule), Repair::LeftRecursion)?;
        let mut text = trial::apply(case.text, &edits)?;
        let title = "write it without left recursion; the language stays, the tree changes";
        self.attempt(cause, Fix { title: title.to_owned(), edits }).or_else(|| {
            for &rule in cause.rules.iter().take(4) {
                self.trials.spend()?;
                let more = transform::patch(&text, &trial::read(&text)?, self.written_name(rule), Repair::LeftFactor);
                text = trial::apply(&text, &more.unwrap_or_default())?;
            }
            let title = "write it without left recursion and factor it; the language stays, the tree changes";
            self.attempt(cause, Fix { title: title.to_owned(), edits: difference(case.text, &text) })
        })
    }

    /// The name of a rule without the arguments of an instance.
    fn written_name(&self, rule: RuleId) -> &'a str {
        let rule = &self.case.grammar.rules[rule];
        if rule.arguments.is_empty() {
            &rule.name
        } else {
            rule.name.split('<').next().unwrap_or_default()
        }
    }
}

/// One edit, of whole lines, that turns `old` into `new`.
fn difference(old: &str, new: &str) -> Edits {
    fn shared<'t>(old: impl Iterator<Item = &'t str>, new: impl Iterator<Item = &'t str>) -> usize {
        old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
    }
    let start = shared(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let end =
        shared(old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
    vec![(Span::new(start, old.len() - end), new[start..new.len() - end].to_owned())]
}
