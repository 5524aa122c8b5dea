//! Tries a patch: applies it to the text, plans the result and compares the problems.

use std::collections::HashMap;
use std::rc::Rc;

use super::Case;
use super::cause::Cause;
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{self, Grammar, TokenId};
use crate::ordered::{Map, Set, Sort};
use crate::plan::{self, Lowered, Problem, Refusal};
use crate::syntax::{self, File};
use crate::transform;

/// For all trials together, in bytes of grammar: a few seconds in a debug build.
const MAX_WORK: usize = 350_000;
/// What a trial costs beyond its size, and what one costs that exhausts the plan's own budget.
const OVERHEAD: usize = 400;
const EXHAUSTED: usize = MAX_WORK / 3;

pub(super) type Edits = Vec<(Span, String)>;

/// A problem in terms that outlive a patch, which moves every place and every index.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    rule: String,
    kind: Kind,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Conflict(String),
    /// Left recursion or an empty repeat. The plan leaves such a rule's decisions unchecked.
    Endless,
    Barren,
    NoPrecedence(String),
    TooLarge,
}

type Marks = Map<Mark, usize>;

pub(super) enum Verdict {
    /// The cause is gone, and nothing new came.
    Fixed,
    /// Nothing is wrong but conflicts, old or new, on these tokens, as `show_token` spells them.
    Conflicts(Set<String>),
    Failed,
    /// There was no budget left, here or in the plan.
    Unknown,
}

pub(super) struct Trials<'a> {
    case: &'a Case<'a>,
    before: Marks,
    /// The rules whose conflicts have not been looked for.
    unchecked: Set<&'a str>,
    /// The errors that resolving gives with no patch.
    errors: Option<usize>,
    results: HashMap<Edits, Option<Rc<Marks>>>,
    work: usize,
}

impl<'a> Trials<'a> {
    pub fn new(case: &'a Case<'a>) -> Self {
        let grammar = case.grammar;
        let before = marks(grammar, case.lowered, case.problems.iter());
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
        Self { case, before, unchecked, errors: None, results: HashMap::new(), work: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > MAX_WORK
    }

    /// Pays for one pass over the grammar.
    pub fn spend(&mut self) -> Option<()> {
        let is_affordable = !self.is_exhausted();
        self.work += OVERHEAD + self.case.text.len() + 4 * self.case.lowered.cfg.productions.len();
        is_affordable.then_some(())
    }

    pub fn judge(&mut self, cause: &Cause, edits: &Edits) -> Verdict {
        if !self.results.contains_key(edits) {
            if self.spend().is_none() {
                return Verdict::Unknown;
            }
            let after = self.run(edits).map(Rc::new);
            self.results.insert(edits.clone(), after);
        }
        let Some(after) = self.results[edits].clone() else { return Verdict::Failed };
        if after.keys().any(|mark| mark.kind == Kind::TooLarge) {
            return Verdict::Unknown;
        }
        // Comparing is work too, when thousands of causes share one trial.
        self.work += after.len() / 4;
        let Case { grammar, lowered, .. } = self.case;
        let own = marks(grammar, lowered, cause.problems.iter().copied());
        let own_rules: Set<&str> =
            cause.rules.iter().map(|&it| grammar.rules[it].name.as_str()).collect();
        let mut tokens = Set::new();
        for (mark, &count) in after.iter() {
            let [before, own] =
                [&self.before, &own].map(|marks| marks.get(mark).copied().unwrap_or(0));
            let rule = mark.rule.as_str();
            if count + own <= before || self.unchecked.contains(rule) && !own_rules.contains(rule) {
                continue;
            }
            let Kind::Conflict(token) = &mark.kind else { return Verdict::Failed };
            tokens.insert(token.clone());
        }
        if tokens.is_empty() { Verdict::Fixed } else { Verdict::Conflicts(tokens) }
    }

    /// Whether `%greedy` for `tokens`, on top of `base`, would leave nothing to a part that cannot
    /// do without them, as in `"a"* "a"`. The conflict would be gone, and with it the language.
    pub fn starves(&mut self, base: &Edits, tokens: &Set<TokenId>) -> Option<bool> {
        self.spend()?;
        let spelled: Set<String> =
            tokens.iter().map(|&it| self.case.grammar.show_token(it)).collect();
        let (grammar, refusal) = self.plan(base)?;
        let Refusal { lowered: Lowered { cfg, sets, .. }, problems, .. } = &*refusal?;
        let greedy: Set<TokenId> =
            grammar.tokens.ids().filter(|&it| spelled.contains(&grammar.show_token(it))).collect();
        let mut pending = Vec::from_iter(problems.iter().filter_map(|problem| match problem {
            Problem::Conflict(it) if it.tokens.iter().any(|token| greedy.contains(token)) => {
                Some(it.nonterminal)
            }
            _ => None,
        }));
        let (uses, mut seen) = (cfg.uses(), Set::new());
        while let Some(ended) = pending.pop() {
            for &(user, place) in uses[ended].iter().filter(|&&it| seen.insert(it)) {
                let user = &cfg.productions[user];
                match sets.first_of(&user.body[place + 1..]) {
                    (_, true) => pending.push(user.head),
                    (first, false) if first.iter().all(|it| greedy.contains(&it)) => {
                        return Some(true);
                    }
                    _ => {}
                }
            }
        }
        Some(false)
    }

    /// The patched grammar, and its refusal if any. `None` if it has a new error before the plan.
    fn plan(&mut self, edits: &Edits) -> Option<(Grammar, Option<Box<Refusal>>)> {
        let case = self.case;
        let (grammar, errors) = resolve(&read(&apply(case.text, edits)?)?)?;
        if errors > 0
            && errors > *self.errors.get_or_insert_with(|| resolve(case.file).map_or(0, |it| it.1))
        {
            return None;
        }
        // No patch changes what a token matches, so the lexer need not be built again.
        let mut soft = grammar.tokens.map(|_| None);
        let keywords: Vec<_> =
            case.soft.entries().filter_map(|(keyword, name)| Some([keyword, (*name)?])).collect();
        if !keywords.is_empty() {
            let ids: HashMap<String, _> =
                grammar.tokens.ids().map(|id| (grammar.show_token(id), id)).collect();
            for pair in keywords {
                let [keyword, name] =
                    pair.map(|old| ids.get(&case.grammar.show_token(old)).copied());
                soft[keyword?] = name;
            }
        }
        self.work += grammar.lookahead.map_or(0, |it| it.0 * it.0 * OVERHEAD);
        let refusal = plan::build(&grammar, &soft, &mut Vec::new()).err();
        Some((grammar, refusal))
    }

    /// The problems after a patch; `None` if they cannot be told.
    fn run(&mut self, edits: &Edits) -> Option<Marks> {
        let (grammar, Some(refusal)) = self.plan(edits)? else { return Some(Marks::new()) };
        let after = marks(&grammar, &refusal.lowered, refusal.problems.iter());
        let has = |kind: Kind| after.keys().any(|mark| mark.kind == kind);
        self.work += if has(Kind::TooLarge) { EXHAUSTED } else { 0 };
        // With left recursion anywhere, the plan does not look ahead, and so finds no conflict.
        let is_blind =
            has(Kind::Endless) && looks_ahead(&grammar) && !looks_ahead(self.case.grammar);
        (!is_blind).then_some(after)
    }
}

fn looks_ahead(grammar: &Grammar) -> bool {
    grammar.lookahead.is_some_and(|it| it.0 > 1)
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

/// Two patches as one.
pub(super) fn combine(first: &Edits, second: &Edits) -> Edits {
    let mut edits: Edits = first.iter().chain(second).cloned().collect();
    edits.order_by_key(|edit| edit.0);
    edits.dedup();
    edits
}

fn marks<'p>(
    grammar: &Grammar,
    lowered: &Lowered,
    problems: impl Iterator<Item = &'p Problem>,
) -> Marks {
    let mut marks = Marks::new();
    for problem in problems {
        let rule_of = |id| lowered.origins[id].rule;
        let spelled = |tokens: &[_], kind: fn(String) -> Kind| {
            Vec::from_iter(tokens.iter().map(|&it| kind(grammar.show_token(it))))
        };
        let (rule, kinds) = match problem {
            Problem::Conflict(it) if it.tokens.is_empty() => {
                (rule_of(it.nonterminal), vec![Kind::Conflict(String::new())])
            }
            Problem::Conflict(it) => (rule_of(it.nonterminal), spelled(&it.tokens, Kind::Conflict)),
            Problem::LeftRecursion(cycle) => (rule_of(cycle[0]), vec![Kind::Endless]),
            Problem::NullableRepeat(id) => (rule_of(*id), vec![Kind::Endless]),
            Problem::DerivesNothing(rules) => (rules[0], vec![Kind::Barren]),
            Problem::NoPrecedence { rule, tokens, .. } => {
                (*rule, spelled(tokens, Kind::NoPrecedence))
            }
            Problem::TooLarge(id) => (rule_of(*id), vec![Kind::TooLarge]),
        };
        for kind in kinds {
            *marks.entry(Mark { rule: grammar.rules[rule].name.clone(), kind }).or_default() += 1;
        }
    }
    marks
}
