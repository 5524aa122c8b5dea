//! Reads a finite automaton from lines like `start q0`, `accept q1 q2` and `q0 a q1`.

use std::collections::{HashMap, HashSet};

use super::draft::listed;
use super::regular::{self, Label, State};
use crate::diagnostic::{Code, Diagnostic, Span, has_errors};
use crate::syntax::print;

const EMPTY_WORDS: &[&str] = &["ε", "ϵ", "λ", "eps", "epsilon", "%empty", "\"\"", "''"];
const USAGE: &str = "a line is `start q0`, `accept q1 q2`, or a transition like `q0 a q1`";

/// The LL(1) grammar of the automaton in `source`.
pub fn from_dfa(source: &str, diags: &mut Vec<Diagnostic>) -> Option<String> {
    let mut reader = Reader::default();
    let mut offset = 0;
    for line in source.split_inclusive('\n') {
        reader.line(&words(line, offset));
        offset += line.len();
    }
    if reader.start.is_none() && reader.errors.is_empty() {
        reader.errors.push(error(Span::default(), "the automaton has no `start` line").help(USAGE));
    }
    let refused = has_errors(&reader.errors);
    diags.append(&mut reader.errors);
    let (start, _) = reader.start.filter(|_| !refused)?;

    let useful = reader.useful(start);
    let unused: Vec<&Word> =
        reader.states.iter().zip(&useful).filter(|it| !it.1).map(|it| &it.0.name).collect();
    if let Some(first) = unused.first() {
        let names = listed(unused.iter().map(|name| name.text));
        let message =
            format!("left out {names}: not on any path from the start to an accepting state");
        diags.push(Diagnostic::new(Code::Reading, first.span, message));
    }
    let mut order: Vec<usize> = (0..useful.len()).filter(|&it| useful[it]).collect();
    order.sort_by_key(|&it| (it != start, reader.states[it].defined_at));
    let places: HashMap<usize, usize> = order.iter().copied().zip(0..).collect();
    let names = reader.names(&order);
    let states = order.iter().zip(names).map(|(&id, name)| {
        let state = &reader.states[id];
        let edges = state.edges.iter().filter_map(|(symbol, target)| {
            Some((Label::Text(symbol.clone()), *places.get(target)?))
        });
        State { name, accepts: state.accepts, edges: edges.collect() }
    });
    Some(regular::grammar(&states.collect::<Vec<_>>(), &[]))
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::BadAutomaton, span, message)
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    span: Span,
}

/// The words of a line up to its comment. Quotes keep spaces in one word.
fn words(line: &str, offset: usize) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !(rest.is_empty()
        || rest.starts_with("//")
        || (rest.starts_with('#') && words.len() != 1))
    {
        let is_last = |at: usize| rest[at + 1..].chars().next().is_none_or(char::is_whitespace);
        let mark = rest.chars().next().filter(|it| words.len() == 1 && "\"'".contains(*it));
        let closer =
            mark.and_then(|mark| rest.match_indices(mark).skip(1).find(|it| is_last(it.0)));
        let length =
            closer.map(|it| it.0 + 1).or(rest.find(char::is_whitespace)).unwrap_or(rest.len());
        let start = offset + line.len() - rest.len();
        words.push(Word { text: &rest[..length], span: Span::new(start, start + length) });
        rest = rest[length..].trim_start();
    }
    words
}

struct WrittenState<'a> {
    name: Word<'a>,
    accepts: bool,
    edges: Vec<(String, usize)>,
    /// Where its first transition is.
    defined_at: usize,
}

#[derive(Default)]
struct Reader<'a> {
    states: Vec<WrittenState<'a>>,
    ids: HashMap<&'a str, usize>,
    start: Option<(usize, Span)>,
    transitions: HashMap<(usize, String), (usize, Span)>,
    errors: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn state(&mut self, name: Word<'a>) -> usize {
        *self.ids.entry(name.text).or_insert_with(|| {
            let state =
                WrittenState { name, accepts: false, edges: Vec::new(), defined_at: usize::MAX };
            self.states.push(state);
            self.states.len() - 1
        })
    }

    fn line(&mut self, words: &[Word<'a>]) {
        let (Some(first), Some(last)) = (words.first(), words.last()) else { return };
        let span = first.span.join(last.span);
        let is_state = words.len() == 3 && self.ids.contains_key(first.text);
        match (first.text.trim_end_matches(':'), &words[1..]) {
            ("start", names) if !names.is_empty() && !is_state => {
                names.iter().for_each(|&it| self.start(it))
            }
            ("accept", names) => {
                for &name in names {
                    let id = self.state(Word { text: name.text.trim_end_matches(','), ..name });
                    self.states[id].accepts = true;
                }
            }
            (_, &[symbol, target]) => self.transition(*first, symbol, target, span),
            _ => self.errors.push(error(span, "cannot read this line").help(USAGE)),
        }
    }

    fn start(&mut self, name: Word<'a>) {
        let id = self.state(name);
        let (first, place) = *self.start.get_or_insert((id, name.span));
        if first != id {
            let names = listed([self.states[first].name.text, name.text]);
            let message = format!("the automaton is nondeterministic: it starts in both {names}");
            self.errors.push(error(name.span, message).label(place, "the first start state"));
        }
    }

    fn transition(&mut self, from: Word<'a>, symbol: Word<'a>, to: Word<'a>, span: Span) {
        if EMPTY_WORDS.contains(&symbol.text) {
            let message = format!(
                "the automaton is nondeterministic: `{}` goes to `{}` on the empty string",
                from.text, to.text
            );
            let help =
                "remove the ε-transitions; for a symbol that is spelled so, put it in quotes";
            return self.errors.push(error(symbol.span, message).help(help));
        }
        let Some(text) = unquoted(symbol.text) else {
            let help = "quotes take Rust's escapes; a backslash itself is `\\\\`";
            return self
                .errors
                .push(Diagnostic::new(Code::BadEscape, symbol.span, "unknown escape").help(help));
        };
        let (source, target) = (self.state(from), self.state(to));
        let (earlier, place) =
            *self.transitions.entry((source, text.clone())).or_insert((target, span));
        if earlier != target {
            let message = format!(
                "the automaton is nondeterministic: on `{}`, `{}` goes to both `{}` and `{}`",
                symbol.text, from.text, self.states[earlier].name.text, to.text
            );
            let help = "make it deterministic by the subset construction, or use `from-regex`";
            self.errors.push(error(span, message).label(place, "the other transition").help(help));
        } else if place == span {
            let state = &mut self.states[source];
            state.edges.push((text, target));
            state.defined_at = state.defined_at.min(span.start);
        }
    }

    /// Which states lie on a path from the start to an accepting state.
    fn useful(&self, start: usize) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (id, state) in self.states.iter().enumerate() {
            state.edges.iter().for_each(|&(_, target)| sources[target].push(id));
        }
        let reach = |mut pending: Vec<usize>, next: &dyn Fn(usize) -> Vec<usize>| {
            let mut reached = vec![false; self.states.len()];
            while let Some(id) = pending.pop() {
                if !std::mem::replace(&mut reached[id], true) {
                    pending.extend(next(id));
                }
            }
            reached
        };
        let accepting = (0..self.states.len()).filter(|&id| self.states[id].accepts).collect();
        let alive = reach(accepting, &|id| sources[id].clone());
        let reached =
            reach(vec![start], &|id| self.states[id].edges.iter().map(|it| it.1).collect());
        alive.iter().zip(reached).map(|(alive, reached)| *alive && reached).collect()
    }

    /// The states' own names, but for those that no rule can have or that are symbols too.
    fn names(&self, order: &[usize]) -> Vec<String> {
        let symbols: HashSet<&str> = self.transitions.keys().map(|(_, it)| it.as_str()).collect();
        let mut taken: HashSet<String> =
            self.ids.keys().chain(&symbols).map(|&it| it.to_owned()).collect();
        let name = |&id: &usize| {
            let own = self.states[id].name.text;
            let is_fit = print::is_name(own)
                && own.starts_with(char::is_alphabetic)
                && !own.contains(['-', '\'']);
            if is_fit && !symbols.contains(own) && !EMPTY_WORDS.contains(&own) {
                return own.to_owned();
            }
            let letters =
                own.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
            let stem = format!("Q{}", letters.collect::<Vec<_>>().join("_"));
            let name = if taken.contains(&stem) { format!("{stem}_{id}") } else { stem };
            let names = std::iter::successors(Some(name), |it| Some(format!("{it}_")));
            names.into_iter().find(|it| taken.insert(it.clone())).unwrap_or_default()
        };
        order.iter().map(name).collect()
    }
}

/// A symbol without its quotes, if it has any. `None` for a bad escape.
fn unquoted(word: &str) -> Option<String> {
    let inner = ['"', '\''].iter().find_map(|&mark| word.strip_prefix(mark)?.strip_suffix(mark));
    inner.map_or(Some(word.to_owned()), print::unescape)
}
