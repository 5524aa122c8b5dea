//! Tries a patch: applies it to the text, plans the result, and compares problems and meaning.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::Case;
use super::cause::Cause;
use super::keeping::{self, Change, Version};
use super::marks::{Kind, Marks, marks};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{self, Grammar, TokenId};
use crate::index::IdVec;
use crate::ordered::{Set, Sort};
use crate::plan::{self, Lowered, Problem};
use crate::syntax::{self, File};
use crate::transform;

/// Work is counted in bytes of grammar that are planned. A cause may have this many trials of its
/// own, and all causes together this much work: about ten seconds in a debug build.
const TRIALS_PER_CAUSE: usize = 32;
const MAX_WORK: usize = 4_000_000;
/// What a trial costs beyond its size.
const OVERHEAD: usize = 400;

pub(super) type Edits = Vec<(Span, String)>;

pub(super) enum Verdict {
    /// The cause is gone, nothing new came, and the grammar means what it did.
    Fixed,
    /// The cause is gone, but the parser would refuse this input.
    Loses(Vec<TokenId>),
    /// Nothing is wrong but conflicts, old or new, on these tokens, as `show_token` spells them.
    Conflicts(Set<String>),
    Failed,
    /// There was no budget left, here or in the plan.
    Unknown,
}

/// The grammar after a patch.
struct Patched {
    grammar: Grammar,
    soft: IdVec<TokenId, Option<TokenId>>,
    lowered: Lowered,
    marks: Marks,
    /// Whether the patch only adds or changes `%` lines.
    has_same_rules: bool,
    change: OnceCell<Option<Change>>,
}

pub(super) struct Trials<'a> {
    case: &'a Case<'a>,
    before: Marks,
    promises: Set<String>,
    /// The rules whose conflicts have not been looked for.
    unchecked: Set<&'a str>,
    /// The errors that resolving gives with no patch.
    errors: Option<usize>,
    results: HashMap<Edits, Option<Rc<Patched>>>,
    work: usize,
    trials_left: usize,
}

impl<'a> Trials<'a> {
    pub fn new(case: &'a Case<'a>) -> Self {
        let grammar = case.grammar;
        let mut unchecked = Set::new();
        for problem in case.problems {
            let members = match problem {
                Problem::LeftRecursion(cycle) => &cycle[..],
                Problem::NullableRepeat(id) => std::slice::from_ref(id),
                _ => continue,
            };
            unchecked
                .extend(members.iter().map(|&id| grammar.rules[case.rule_of(id)].name.as_str()));
        }
        if !unchecked.is_empty() && looks_ahead(grammar) {
            unchecked.extend(grammar.rules.iter().map(|rule| rule.name.as_str()));
        }
        Self {
            case,
            before: marks(grammar, case.lowered, case.problems.iter()),
            promises: keeping::promises(case.file, grammar),
            unchecked,
            errors: None,
            results: HashMap::new(),
            work: 0,
            trials_left: 0,
        }
    }

    /// Gives the next cause its share of the budget.
    pub fn renew(&mut self) {
        self.trials_left = TRIALS_PER_CAUSE;
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > MAX_WORK || self.trials_left == 0
    }

    /// Pays for one pass over the grammar.
    pub fn spend(&mut self) -> Option<()> {
        (!self.is_exhausted()).then_some(())?;
        self.trials_left -= 1;
        self.work += OVERHEAD + self.case.text.len() + 4 * self.case.lowered.cfg.productions.len();
        Some(())
    }

    pub fn has_tried(&self, edits: &Edits) -> bool {
        self.results.contains_key(edits)
    }

    pub fn judge(&mut self, cause: &Cause, edits: &Edits) -> Verdict {
        match self.problems_after(cause, edits) {
            Verdict::Fixed => self.meaning_after(edits),
            other => other,
        }
    }

    /// `Fixed` if a patch that has been tried keeps the meaning, whatever problems it leaves.
    pub fn meaning_after(&mut self, edits: &Edits) -> Verdict {
        let Some(Some(after)) = self.results.get(edits) else { return Verdict::Unknown };
        let Case { grammar, lowered, soft, .. } = *self.case;
        let change = after.change.get_or_init(|| {
            let [old, new] = if after.has_same_rules { Default::default() } else { edited(edits) };
            let Patched { grammar: patched, lowered: relowered, soft: still_soft, .. } = &**after;
            keeping::change(
                Version { grammar, lowered, soft, edited: &old },
                Version { grammar: patched, lowered: relowered, soft: still_soft, edited: &new },
            )
        });
        match change {
            None => Verdict::Fixed,
            Some(Change::Loses(input)) => Verdict::Loses(input.clone()),
            Some(Change::Gains) => Verdict::Failed,
        }
    }

    /// [`Self::judge`] without the comparison of meaning.
    pub fn problems_after(&mut self, cause: &Cause, edits: &Edits) -> Verdict {
        if !self.results.contains_key(edits) {
            if self.spend().is_none() {
                return Verdict::Unknown;
            }
            let after = self.run(edits).map(Rc::new);
            self.results.insert(edits.clone(), after);
        }
        let Some(after) = &self.results[edits] else { return Verdict::Failed };
        if after.marks.keys().any(|mark| mark.kind == Kind::TooLarge) {
            return Verdict::Unknown;
        }
        let Case { grammar, lowered, .. } = self.case;
        let own = marks(grammar, lowered, cause.problems.iter().copied());
        let own_rules: Set<&str> =
            cause.rules.iter().map(|&it| grammar.rules[it].name.as_str()).collect();
        let mut tokens = Set::new();
        for (mark, left) in after.marks.iter() {
            let [before, own] =
                [&self.before, &own].map(|it| it.get(mark).map_or(&[][..], Vec::as_slice));
            let is_gone = |code| {
                let [left, own, before] =
                    [left, own, before].map(|it| it.iter().filter(|&it| it == code).count());
                left + own <= before
            };
            // An automaton can have several states in which one old conflict shows.
            let is_old = left.len() + own.len() <= before.len()
                || after.has_same_rules && own.is_empty() && !before.is_empty();
            let rule = mark.rule.as_str();
            if is_old && own.iter().all(is_gone)
                || self.unchecked.contains(rule) && !own_rules.contains(rule)
            {
                continue;
            }
            let Kind::Conflict(token) = &mark.kind else { return Verdict::Failed };
            tokens.insert(token.clone());
        }
        if tokens.is_empty() { Verdict::Fixed } else { Verdict::Conflicts(tokens) }
    }

    /// `None` if the patch brings an error before the plan, breaks a promise, or hides the conflicts.
    fn run(&mut self, edits: &Edits) -> Option<Patched> {
        let case = self.case;
        let text = apply(case.text, edits)?;
        let file = read(&text)?;
        let (grammar, errors) = resolve(&file)?;
        if errors > 0
            && errors > *self.errors.get_or_insert_with(|| resolve(case.file).map_or(0, |it| it.1))
        {
            return None;
        }
        let has_same_rules = rule_texts(case.text, case.file) == rule_texts(&text, &file);
        if !has_same_rules {
            let kept = keeping::promises(&file, &grammar);
            self.promises.iter().all(|promise| kept.contains(promise)).then_some(())?;
        }
        // No patch changes what a token matches, so the lexer need not be built again.
        let mut soft = grammar.tokens.map(|_| None);
        if case.soft.iter().any(Option::is_some) {
            let same = keeping::same_tokens(case.grammar, &grammar);
            for (keyword, name) in case.soft.entries().filter_map(|it| Some((it.0, (*it.1)?))) {
                soft[same[keyword]?] = same[name];
            }
        }
        self.work += grammar.lookahead.map_or(0, |it| it.0 * it.0 * OVERHEAD);
        let plan::Refusal { lowered, problems } = plan::attempt(&grammar, &soft);
        let marks = marks(&grammar, &lowered, problems.iter());
        let has = |kind: Kind| marks.keys().any(|mark| mark.kind == kind);
        self.work += if has(Kind::TooLarge) { MAX_WORK / 10 } else { 0 };
        // With left recursion anywhere, the plan does not look ahead, and so finds no conflict.
        let is_blind = has(Kind::Endless) && looks_ahead(&grammar) && !looks_ahead(case.grammar);
        let change = OnceCell::new();
        (!is_blind).then_some(Patched { grammar, soft, lowered, marks, has_same_rules, change })
    }
}

/// Whether the plan follows the rules beyond their sets.
fn looks_ahead(grammar: &Grammar) -> bool {
    grammar.lookahead.is_some_and(|it| it.0 > 1) || !grammar.guards.is_empty()
}

fn rule_texts<'t>(text: &'t str, file: &File) -> Vec<&'t str> {
    let rules = file.items.iter().filter(|item| matches!(item.kind, syntax::ItemKind::Rule(_)));
    rules.map(|item| &text[item.span.range()]).collect()
}

/// The places that a patch changes, with a byte on each side, in the old text and in the new.
fn edited(edits: &Edits) -> [Vec<Span>; 2] {
    let widened = |start: usize, length| Span::new(start.saturating_sub(1), start + length + 1);
    let (mut old, mut new, mut added, mut removed) = (Vec::new(), Vec::new(), 0, 0);
    for (span, text) in edits {
        old.push(widened(span.start, span.len()));
        new.push(widened(span.start + added - removed, text.len()));
        (added, removed) = (added + text.len(), removed + span.len());
    }
    [old, new]
}

pub(super) fn read(text: &str) -> Option<File> {
    syntax::read(text, &mut Vec::new())
}

fn resolve(file: &File) -> Option<(Grammar, usize)> {
    let mut diags = Vec::new();
    let grammar = grammar::resolve(file, &mut diags)?;
    Some((grammar, diags.into_iter().filter(Diagnostic::is_error).count()))
}

/// `None` if the edits overlap.
pub(super) fn apply(text: &str, edits: &Edits) -> Option<String> {
    let are_apart = edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start);
    are_apart.then(|| transform::apply_edits(text, edits))
}

/// Two patches as one. Insertions at one place become one edit, so that their order is fixed.
pub(super) fn combine(first: &Edits, second: &Edits) -> Edits {
    let mut edits: Edits = first.iter().chain(second).cloned().collect();
    edits.order_by_key(|edit| edit.0);
    let mut combined = Edits::new();
    for (span, text) in edits {
        match combined.last_mut().filter(|last| last.0 == span) {
            Some(last) if last.1.contains(&text) => {}
            Some(last) if span.is_empty() => last.1 += &text,
            _ => combined.push((span, text)),
        }
    }
    combined
}
