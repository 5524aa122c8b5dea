//! Chooses what to try for each cause, and offers only what was seen to work.

use super::Case;
use super::advice::Advice;
use super::cause::Cause;
use super::trial::{self, Edits, Trials, Verdict, combine};
use crate::diagnostic::{Code, Fix, Span};
use crate::grammar::{MAX_LOOKAHEAD, RuleId, TokenId};
use crate::meaning::show_input;
use crate::ordered::Set;
use crate::plan::{Problem, Role};
use crate::transform::{self, Repair};

/// A longer patch is no longer advice that one can read.
const MAX_PATCH: usize = 4000;

pub(super) struct Advisor<'a> {
    case: &'a Case<'a>,
    trials: Trials<'a>,
    causes: usize,
    /// A fix for each left recursion so far, without which the plan does not look ahead.
    groundwork: Edits,
    /// More tokens than this have been seen to exhaust the plan.
    affordable_lookahead: usize,
    /// The patches for this cause that left only conflicts.
    near_misses: Vec<NearMiss>,
    advice: Advice,
}

#[derive(Clone)]
struct NearMiss {
    fix: Fix,
    /// The tokens of the conflicts, as `show_token` spells them.
    left: Set<String>,
}

impl<'a> Advisor<'a> {
    pub fn new(case: &'a Case<'a>, causes: usize) -> Self {
        Self {
            case,
            trials: Trials::new(case),
            causes,
            groundwork: Edits::new(),
            affordable_lookahead: MAX_LOOKAHEAD,
            near_misses: Vec::new(),
            advice: Advice::default(),
        }
    }

    pub fn advise(&mut self, cause: &Cause) -> Advice {
        let rule = match cause.problems[0] {
            Problem::DerivesNothing(_) | Problem::ImpossibleGuard(_) | Problem::TooLarge(_) => {
                return Advice::default();
            }
            Problem::Conflict(conflict) => self.case.rule_of(conflict.nonterminal),
            Problem::LeftRecursion(cycle) => self.case.rule_of(cycle[0]),
            Problem::NullableRepeat(repeat) => self.case.rule_of(*repeat),
            Problem::NoPrecedence { rule, .. } => *rule,
        };
        self.near_misses.clear();
        self.trials.renew();
        let mut fixes = self.single_fixes(cause, rule);
        if fixes.is_empty() {
            fixes.extend(self.combined_fix(cause));
        }
        // The other fixes that have no line rewrite the rules by hand.
        let has_line =
            |fix: &Fix| fix.edits.iter().any(|edit| edit.1.trim_start().starts_with('%'));
        let starts_alike = matches!(cause.code, Code::FirstFirst | Code::FirstFollow);
        if fixes.is_empty() || starts_alike && !fixes.iter().any(has_line) {
            let scouts = self.scouts(cause);
            self.advice.needs_scouts = fixes.is_empty() && scouts.is_some();
            fixes.extend(scouts);
        }
        if fixes.is_empty() {
            fixes.extend(self.first_step(cause));
        }
        let is_endless =
            matches!(cause.problems[0], Problem::LeftRecursion(_) | Problem::NullableRepeat(_));
        // The last fix changes only its own rules, where `%rewrite` would change them all.
        if let Some(fix) = fixes.last().filter(|_| is_endless) {
            self.groundwork = combine(&self.groundwork, &fix.edits);
        }
        let obstacle = match cause.code {
            _ if self.trials.is_exhausted() => {
                Some("no fix was found before the work allowed for trying them ran out")
            }
            Code::LeftRecursion if !self.near_misses.is_empty() => {
                Some("no fix that was tried works: without the recursion a conflict remains")
            }
            _ => None,
        };
        let starts_alike = cause.code == Code::FirstFirst;
        Advice {
            fixes,
            obstacle,
            starts_alike,
            was_tried: true,
            ..std::mem::take(&mut self.advice)
        }
    }

    /// Whether a fix that was offered for one cause removes another too.
    pub fn removes(&mut self, other: &Cause, fix: &Fix) -> bool {
        // `%lookahead` was tried on top of the groundwork.
        let tried = [fix.edits.clone(), combine(&self.groundwork, &fix.edits)];
        let Some(edits) = tried.iter().find(|edits| self.trials.has_tried(edits)) else {
            return false;
        };
        !other.rules.is_empty()
            && matches!(self.trials.problems_after(other, edits), Verdict::Fixed)
    }

    /// Those that change least come first.
    fn single_fixes(&mut self, cause: &Cause, rule: RuleId) -> Vec<Fix> {
        let case = self.case;
        let mut fixes = Vec::new();
        if cause.code == Code::HiddenOperator {
            let mut rules = cause.rules.iter().take(4);
            fixes.extend(rules.find_map(|&it| self.attempt(cause, case.move_operators_in(it)?)));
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
                let respelled = case.as_list(origin).or_else(|| {
                    case.without_second_empty(origin).filter(|_| cause.code == Code::TwoNullable)
                });
                let respelled = respelled.and_then(|fix| self.attempt(cause, fix));
                fixes.extend(respelled.or_else(|| self.factored(cause, rule, Repair::LeftFactor)));
                let written_out = fixes.is_empty().then(|| self.written_out(cause, rule)).flatten();
                fixes.extend(self.rewrite(cause));
                let lookahead = self.lookahead(cause, &Edits::new());
                self.advice.is_decidable = lookahead.is_some();
                // Writing rules out changes the tree.
                fixes.extend(lookahead.into_iter().chain(written_out));
                // If more tokens can tell, both choices are needed, and `%greedy` would lose one.
                if !self.advice.is_decidable && cause.code == Code::FirstFollow {
                    fixes.extend(self.greedy(cause, cause.tokens(), None));
                }
            }
            Problem::Conflict(_) => fixes.extend(self.greedy(cause, cause.tokens(), None)),
            _ => {}
        }
        fixes
    }

    /// A patch that was not enough, with lines for the conflicts that it leaves.
    fn combined_fix(&mut self, cause: &Cause) -> Option<Fix> {
        let (case, mut next) = (self.case, 0);
        let line = case.line("%rewrite");
        while let Some(NearMiss { fix, .. }) = self.near_misses.get(next).cloned() {
            next += 1;
            if case.grammar.rewrite.is_none() && !fix.edits.iter().any(|it| it.1.contains(&line)) {
                let rewrite = Fix { title: format!("add `{line}`"), edits: case.add_line(&line) };
                if let Some(both) = self.attempt(cause, joined(&fix, rewrite)) {
                    return Some(both);
                }
            }
            if let Some(lookahead) = self.lookahead(cause, &fix.edits) {
                return Some(joined(&fix, lookahead));
            }
        }
        let grammar = case.grammar;
        self.near_misses.clone().iter().find_map(|NearMiss { fix, left }| {
            let tokens = grammar.tokens.ids().filter(|&it| left.contains(&grammar.show_token(it)));
            self.greedy(cause, tokens.collect(), Some(fix))
        })
    }

    /// Where there is more to mend anyway, a patch that removes a fault and shows what it hid.
    fn first_step(&mut self, cause: &Cause) -> Option<Fix> {
        let fix = self
            .near_misses
            .first()
            .filter(|_| !cause.is_conflict() && self.causes > 1)?
            .fix
            .clone();
        let title = format!("{}; conflicts then remain, which have fixes of their own", fix.title);
        matches!(self.trials.meaning_after(&fix.edits), Verdict::Fixed)
            .then_some(Fix { title, ..fix })
    }

    fn attempt(&mut self, cause: &Cause, fix: Fix) -> Option<Fix> {
        let size: usize = fix.edits.iter().map(|edit| edit.1.len()).sum();
        if fix.edits.is_empty() || size > MAX_PATCH {
            return None;
        }
        let spelled = |token: &TokenId| self.case.grammar.show_token(*token);
        let unchanged: Set<String> = cause.tokens().iter().map(spelled).collect();
        match self.trials.judge(cause, &fix.edits) {
            Verdict::Fixed => return Some(fix),
            Verdict::Loses(input) => self.note_loss(&fix, &input),
            // Factoring can leave the same token in a conflict that a line settles.
            Verdict::Conflicts(left)
                if (left != unchanged || cause.code == Code::FirstFirst)
                    && self.near_misses.iter().all(|known| known.fix.edits != fix.edits) =>
            {
                self.near_misses.push(NearMiss { fix, left });
            }
            _ => {}
        }
        None
    }

    fn note_loss(&mut self, fix: &Fix, input: &[TokenId]) {
        let input = show_input(self.case.grammar, self.case.lexer, input);
        let help = format!("you could {}, but the parser would then refuse: {input}", gist(fix));
        self.advice.loss.get_or_insert(help);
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
        let title = "declare the precedence, loosest line first \
                     (check that this order is the one you mean)";
        let edits = self.case.add_precedence(&self.case.operators(rule));
        self.attempt(cause, Fix { title: title.to_owned(), edits })
    }

    /// The least `%lookahead` that works together with `base`.
    fn lookahead(&mut self, cause: &Cause, base: &Edits) -> Option<Fix> {
        let case = self.case;
        let base_alone = combine(&self.groundwork, base);
        let is_moot = !self.groundwork.is_empty()
            && matches!(self.trials.problems_after(cause, &base_alone), Verdict::Fixed);
        if is_moot || cause.code == Code::TwoNullable {
            return None;
        }
        let least = case.grammar.lookahead.map_or(1, |it| it.0) + 1;
        for count in
            least..=self.promising_lookahead(cause).max(least).min(self.affordable_lookahead)
        {
            let line = case.line(&format!("%lookahead {count}"));
            let edits = case.set_lookahead(&line);
            match self.trials.judge(cause, &combine(&base_alone, &edits)) {
                Verdict::Fixed => {
                    let title = format!(
                        "allow `{line}`: only a decision that needs more tokens looks at them"
                    );
                    return Some(Fix { title, edits });
                }
                Verdict::Conflicts(_) => continue,
                Verdict::Unknown => self.affordable_lookahead = count - 1,
                Verdict::Loses(_) | Verdict::Failed => {}
            }
            break;
        }
        None
    }

    /// `%lookahead *`, with `%rewrite` if there is left recursion.
    fn scouts(&mut self, cause: &Cause) -> Option<Fix> {
        let (case, line) = (self.case, self.case.line("%lookahead *"));
        let effect = "where no few tokens tell, the parser reads on until one choice is left; \
                      if several are, it goes on with a repeat and takes the first alternative";
        let mut fix =
            Fix { title: format!("allow `{line}`: {effect}"), edits: case.set_lookahead(&line) };
        if !cause.is_conflict() && case.grammar.rewrite.is_none() {
            let line = case.line("%rewrite");
            fix = joined(&Fix { title: format!("add `{line}`"), edits: case.add_line(&line) }, fix);
        }
        self.trials.renew();
        let edits = if cause.is_conflict() {
            combine(&self.groundwork, &fix.edits)
        } else {
            fix.edits.clone()
        };
        let works = !case.grammar.has_scouts
            && matches!(self.trials.problems_after(cause, &edits), Verdict::Fixed);
        works.then_some(fix)
    }

    /// Each further token multiplies the work in an ambiguous grammar, so more than a few are
    /// tried only for choices that are themselves that long.
    fn promising_lookahead(&self, cause: &Cause) -> usize {
        let productions = cause.conflicts().flat_map(|conflict| conflict.productions);
        let ends = productions.map(|id| (id, self.case.lowered.cfg.productions[id].body.len()));
        let longest = ends.filter_map(|end| self.case.examples.shortest.offset(end)).max();
        longest.unwrap_or(0).clamp(3, MAX_LOOKAHEAD as u64) as usize + 1
    }

    /// `%greedy` for `tokens`, on top of `base`.
    fn greedy(
        &mut self,
        cause: &Cause,
        mut tokens: Set<TokenId>,
        base: Option<&Fix>,
    ) -> Option<Fix> {
        let case = self.case;
        tokens.retain(|&token| {
            token != TokenId::EOF
                && case.grammar.greedy.iter().all(|it| it.token != token || !it.rules.is_empty())
        });
        tokens.first()?;
        let line = case.line(&format!("%greedy {}", case.operands(tokens.iter().copied())));
        let title = format!(
            "add `{line}`: {} then always continues the innermost open part; \
             no input was found that this loses",
            case.token_names(tokens.iter().copied()),
        );
        let fix = Fix { title, edits: case.add_line(&line) };
        let fix = base.map_or(fix.clone(), |base| joined(base, fix));
        match self.trials.judge(cause, &fix.edits) {
            Verdict::Fixed => return Some(fix),
            Verdict::Loses(input) => self.note_loss(&fix, &input),
            _ => {}
        }
        None
    }

    /// Factors the rule after putting other rules into it.
    fn written_out(&mut self, cause: &Cause, rule: RuleId) -> Option<Fix> {
        let case = self.case;
        // What follows a part comes from another rule, and only there can the two be merged.
        let source = cause.follow.as_ref().and_then(|way| way.steps.last());
        let source = source.map(|&it| case.rule_of(case.head_of(it))).filter(|&it| it != rule);
        self.factored(cause, rule, Repair::ExpandStarts)
            .or_else(|| self.factored(cause, rule, Repair::ExpandAndFactor))
            .or_else(|| self.factored(cause, source?, Repair::ExpandAndFactor))
    }

    fn factored(&mut self, cause: &Cause, rule: RuleId, repair: Repair) -> Option<Fix> {
        let (case, name) = (self.case, self.case.rule_name(rule));
        let title = match repair {
            Repair::LeftFactor => format!("factor out the common start in {name}"),
            _ => format!("write out the rules in {name} and factor out the common start"),
        };
        self.trials.spend()?;
        let edits = transform::patch(
            case.text,
            case.file,
            case.grammar.rules[rule].written_name(),
            repair,
        )?;
        // A rule that swallows half the grammar is correct, and no help to anyone.
        let (old, new) =
            edits.iter().fold((0, 0), |(old, new), edit| (old + edit.0.len(), new + edit.1.len()));
        (new <= 2 * old + 80).then(|| self.attempt(cause, Fix { title, edits }))?
    }

    fn without_recursion(&mut self, cause: &Cause) -> Option<Fix> {
        let (case, rule) = (self.case, *cause.rules.first()?);
        self.trials.spend()?;
        let edits = transform::patch(
            case.text,
            case.file,
            case.grammar.rules[rule].written_name(),
            Repair::LeftRecursion,
        )?;
        let mut text = trial::apply(case.text, &edits)?;
        let title = "write it without left recursion; the language stays, the tree changes";
        self.attempt(cause, Fix { title: title.to_owned(), edits }).or_else(|| {
            for &rule in cause.rules.iter().take(4) {
                self.trials.spend()?;
                let name = case.grammar.rules[rule].written_name();
                let more = transform::patch(&text, &trial::read(&text)?, name, Repair::LeftFactor);
                text = trial::apply(&text, &more.unwrap_or_default())?;
            }
            let title = "write it without left recursion and factor it; \
                         the language stays, the tree changes";
            self.attempt(
                cause,
                Fix { title: title.to_owned(), edits: difference(case.text, &text) },
            )
        })
    }
}

/// What a fix does, without the reason.
fn gist(fix: &Fix) -> &str {
    let mut in_code = false;
    let end = fix.title.find(|character| {
        in_code ^= character == '`';
        !in_code && matches!(character, ':' | ';')
    });
    &fix.title[..end.unwrap_or(fix.title.len())]
}

fn joined(first: &Fix, second: Fix) -> Fix {
    let title = format!("{}, and {}", gist(first), second.title);
    Fix { title, edits: combine(&first.edits, &second.edits) }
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
