//! Prints a deterministic automaton as a grammar: a rule for each state, an alternative for each
//! transition, and an empty one where the state accepts.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::index::Id;
use crate::lexer::{self, Dfa, StateId};
use crate::syntax::Rule;
use crate::syntax::print::{self, Quoting, Textbook, make};

/// Up to this many characters are listed one by one; more become classes.
const MAX_LISTED: usize = 100;
/// States times ranges of characters.
const MAX_CELLS: usize = 2_000_000;

/// Every LL(1) grammar derives something, so the empty language takes help from the lexer.
const EMPTY_LANGUAGE: &str = "\
// The empty language: a run of `a` is one token, so no input has two in a row.
%token RUN = /a+/;

nothing = RUN RUN;
";

pub(super) enum Label {
    Text(String),
    /// An index of the classes.
    Class(usize),
}

pub(super) struct State {
    pub name: String,
    pub accepts: bool,
    /// Each with the index of its target.
    pub edges: Vec<(Label, usize)>,
}

/// Sorted ranges of characters.
type Class = Vec<(char, char)>;

/// The LL(1) grammar of a pattern's language.
pub fn from_regex(pattern: &str, diags: &mut Vec<Diagnostic>) -> Option<String> {
    let dfa = lexer::regex_dfa(pattern, diags)?;
    let Some(mut classes) = classes(&dfa) else {
        let message = "the pattern's grammar would be too large";
        let error = Diagnostic::new(Code::TooLarge, Span::new(0, pattern.len()), message);
        diags.push(error.note(format!("states times ranges of characters may be {MAX_CELLS}")));
        return None;
    };
    let characters = || classes.iter().flatten().flat_map(|&(first, last)| first..=last);
    if characters().nth(MAX_LISTED).is_none() && !characters().any(char::is_whitespace) {
        let sorted: BTreeSet<char> = characters().collect();
        classes = sorted.into_iter().map(|it| vec![(it, it)]).collect();
    }
    let state = |(id, state): (StateId, &lexer::State)| {
        let edges = classes.iter().enumerate().filter_map(|(index, class)| {
            let label = match class[..] {
                [(first, last)] if first == last => Label::Text(first.into()),
                _ => Label::Class(index),
            };
            Some((label, state.next(class[0].0)?.index()))
        });
        State {
            name: format!("Q{}", id.index()),
            accepts: state.accept.is_some(),
            edges: edges.collect(),
        }
    };
    let mut states: Vec<State> = dfa.states.entries().map(state).collect();
    states.retain(|state| state.accepts || !state.edges.is_empty());
    Some(grammar(&states, &classes))
}

/// The characters that have a transition, grouped where no state tells them apart.
fn classes(dfa: &Dfa) -> Option<Vec<Class>> {
    let edges = dfa.states.iter().flat_map(|state| &state.edges);
    let cuts: BTreeSet<char> = edges
        .flat_map(|edge| [Some(edge.first), (edge.last..=char::MAX).nth(1)])
        .flatten()
        .collect();
    if cuts.len() * dfa.states.len() > MAX_CELLS {
        return None;
    }
    let lasts = cuts.iter().skip(1).filter_map(|&next| ('\0'..next).next_back()).chain([char::MAX]);
    let mut indices = HashMap::new();
    let mut classes: Vec<Class> = Vec::new();
    for (&first, last) in cuts.iter().zip(lasts) {
        let targets: Vec<_> = dfa.states.iter().map(|state| state.next(first)).collect();
        if targets.iter().any(Option::is_some) {
            let index = *indices.entry(targets).or_insert(classes.len());
            classes.resize_with(classes.len().max(index + 1), Vec::new);
            classes[index].push((first, last));
        }
    }
    Some(classes)
}

/// In the textbook form if it can say it: that form has no classes, and skips white space.
/// The first state is the start, and each leads to an accepting one.
pub(super) fn grammar(states: &[State], classes: &[Class]) -> String {
    if states.is_empty() {
        return EMPTY_LANGUAGE.to_owned();
    }
    let labels = || states.iter().flat_map(|state| &state.edges).map(|edge| &edge.0);
    let used: BTreeSet<usize> = labels()
        .filter_map(|it| if let Label::Class(index) = it { Some(*index) } else { None })
        .collect();
    let tokens: HashMap<usize, String> =
        used.iter().zip(1..).map(|(&index, number)| (index, format!("CLASS{number}"))).collect();
    let rule = |state: &State| {
        let steps = state.edges.iter().map(|(label, target)| {
            let symbol = match label {
                Label::Text(text) => make::literal(text),
                Label::Class(index) => make::reference(&tokens[index]),
            };
            make::sequence(vec![symbol, make::reference(&states[*target].name)])
        });
        make::rule(
            &state.name,
            steps.chain(state.accepts.then(|| make::sequence(Vec::new()))).collect(),
        )
    };
    let rules: Vec<Rule> = states.iter().map(rule).collect();
    let is_word =
        |label: &Label| matches!(label, Label::Text(text) if !text.contains(char::is_whitespace));
    if let Some(text) = labels().all(is_word).then(|| textbook(&rules)).flatten() {
        return text;
    }
    let mut lines: Vec<String> = used
        .iter()
        .map(|index| format!("%token {} = /{}/;", tokens[index], pattern(&classes[*index])))
        .collect();
    lines.extend((!lines.is_empty()).then(String::new));
    lines.extend(rules.iter().map(|rule| print::full_rule(rule, false)));
    lines.join("\n") + "\n"
}

fn textbook(rules: &[Rule]) -> Option<String> {
    let names: HashSet<&str> = rules.iter().map(|rule| rule.name.text.as_str()).collect();
    let is_rule = |name: &str| names.contains(name);
    let print = |quoting| {
        let style = Textbook { arrow: "->", angled: false, quoting, is_rule: &is_rule };
        rules.iter().map(|rule| style.rule(rule, false) + "\n").collect::<String>()
    };
    let rules: Vec<&Rule> = rules.iter().collect();
    Quoting::LEVELS.into_iter().map(print).find(|text| print::reads_back(text, &rules, ""))
}

/// `[a-z]`, or `[^...]` for a class that runs to the last character.
fn pattern(class: &Class) -> String {
    let mut ranges = class.clone();
    let is_negated =
        class.last().is_some_and(|it| it.1 == char::MAX) && class[..] != [('\0', char::MAX)];
    if is_negated {
        let firsts =
            std::iter::once(Some('\0')).chain(class.iter().map(|it| (it.1..=char::MAX).nth(1)));
        let gap = |(first, next): (Option<char>, &(char, char))| {
            Some((first?, (first?..next.0).next_back()?))
        };
        ranges = firsts.zip(class).filter_map(gap).collect();
    }
    let spell = |character: char| match character {
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' | '/' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        _ => format!("\\x{{{:X}}}", u32::from(character)),
    };
    let range = |&(first, last): &(char, char)| match first == last {
        true => spell(first),
        false => format!("{}-{}", spell(first), spell(last)),
    };
    let inside: String = ranges.iter().map(range).collect();
    format!("[{}{inside}]", if is_negated { "^" } else { "" })
}
