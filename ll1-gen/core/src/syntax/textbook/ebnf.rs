//! Tells EBNF after an arrow from the same brackets and stars as terminals, and refuses it.

use super::scan::is_name_char;
use super::symbols::{Role, Symbol};
use super::{Messages, Page, WrittenRule, is_plain_terminal};
use crate::diagnostic::{Code, Diagnostic};
use crate::ordered::Set;

const SIGNS: &str = "()[]{}*+?";
const SUFFIXES: &str = "*+?";

pub(super) fn refuse(rules: &[WrittenRule], compact: bool, page: &Page, messages: &mut Messages) {
    // In LaTeX the quotes stand for a font, which authors give to words and not to signs.
    let style =
        Style { compact, quotes_terminals: page.latex.is_none() && quotes_terminals(rules, page) };
    for rule in rules {
        // `None` is the bar between two alternatives.
        let bodies = rule.bodies.iter().map(|body| body.symbols.iter().map(Some).chain([None]));
        let mut row: Vec<Option<&Symbol>> = bodies.flatten().collect();
        // An author who quotes terminals means a bare one at the end as the end.
        if let [.., Some(mark), None] = row[..]
            && style.quotes_terminals
            && mark.is_one_of(";.")
        {
            let message =
                format!("read `{}` as a terminal, since it does not end every rule", mark.text);
            messages.note(
                mark.span,
                message,
                "end every rule with it or none, or put it in quotes",
            );
            row.remove(row.len() - 2);
        }
        let mut finder = Finder { row: &row, head: &rule.head.text, style, marks: Set::new() };
        if let Some(range) = row.iter().flatten().find(|symbol| is_range(symbol)) {
            let help = "list the characters, as in `0 | 1 | ... | 9`, \
                        or use the full form: `%token DIGIT = /[0-9]/;`";
            let message = "the textbook form has no character ranges";
            messages.error(Code::WrongNotation, range.span, message, help);
        } else {
            finder.search(messages);
            messages.found.extend(finder.error());
        }
    }
}

#[derive(Clone, Copy)]
struct Style {
    compact: bool,
    quotes_terminals: bool,
}

/// Whether the author quotes terminals by habit, so that a bare sign stands out.
fn quotes_terminals(rules: &[WrittenRule], page: &Page) -> bool {
    let symbols = || rules.iter().flat_map(|rule| without_end_mark(rule, page));
    let is_sign = |it: &Symbol| !it.text.contains(is_name_char) && !it.is_one_of(SIGNS);
    symbols().any(|it| it.role == Role::Quoted && is_plain_terminal(&it.text))
        && !symbols().any(|it| {
            it.role == Role::Bare
                && !it.angled
                && (is_sign(it) || it.text.starts_with(char::is_lowercase))
        })
}

/// The symbols of a rule, but for a bare `;` or `.` after the last.
fn without_end_mark<'a>(
    rule: &'a WrittenRule,
    page: &Page,
) -> impl Iterator<Item = &'a Symbol> + use<'a> {
    let mark = rule
        .bodies
        .last()
        .and_then(|body| body.symbols.last())
        .filter(|it| it.is_one_of(";.") && !page.is_literal);
    let symbols = rule.bodies.iter().flat_map(|body| &body.symbols);
    symbols.filter(move |&symbol| mark.is_none_or(|mark| !std::ptr::eq(mark, symbol)))
}

fn is_range(symbol: &Symbol) -> bool {
    let text = symbol.text.replace("..", "-");
    symbol.role == Role::Bare && ["a-z", "A-Z", "0-9", "1-9"].iter().any(|it| text.starts_with(it))
}

struct Finder<'a> {
    row: &'a [Option<&'a Symbol>],
    head: &'a str,
    style: Style,
    /// The places in `row` that are EBNF.
    marks: Set<usize>,
}

impl<'a> Finder<'a> {
    fn at(&self, place: usize) -> Option<&'a Symbol> {
        self.row.get(place).copied().flatten()
    }

    fn before(&self, place: usize) -> Option<&'a Symbol> {
        self.at(place.checked_sub(1)?)
    }

    fn is_head(&self, symbol: &Symbol) -> bool {
        symbol.role == Role::Rule && symbol.text == self.head
    }

    fn search(&mut self, messages: &mut Messages) {
        let mut open: Vec<(usize, &Symbol)> = Vec::new();
        let (mut last_bar, mut last_head) = (None, None);
        for (place, symbol) in self.row.iter().enumerate() {
            let Some(symbol) = symbol else {
                last_bar = Some(place);
                continue;
            };
            if self.is_head(symbol) {
                last_head = Some(place);
            } else if symbol.is_one_of("([{") {
                open.push((place, symbol));
            } else if let Some((start, opener)) = open.pop_if(|it| is_pair(it.1, symbol)) {
                let (has_bar, has_head) = (last_bar > Some(start), last_head > Some(start));
                if self.is_group(start, place, has_bar, has_head) {
                    self.marks.extend([start, place]);
                    self.marks.extend(self.is_suffix(place + 1, true).then_some(place + 1));
                } else if !(symbol.is(")") || has_bar || has_head || place == start + 1) {
                    let message =
                        format!("read `{}` and `{}` as terminals", opener.text, symbol.text);
                    let help = "put them in quotes; repeats and options need the full form";
                    messages.note_once(opener.span.join(symbol.span), message, help);
                }
            } else if self.is_suffix(place, false)
                && let Some(operand) = self.before(place)
                && !self.is_head(operand)
                && !operand.is_one_of(SIGNS)
                && (operand.role != Role::Bare || operand.text.contains(is_name_char))
            {
                // `F->P*|P` is how the grammar of regular expressions is written.
                if self.style.compact && operand.role == Role::Rule {
                    let message = format!("read `{}` as a terminal", symbol.text);
                    let help = "put it in quotes; repeats and options need the full form";
                    messages.note_once(symbol.span, message, help);
                } else {
                    self.marks.insert(place);
                }
            }
        }
    }

    /// Whether the sign at `place` clings to what is before it and has no operand after it.
    fn is_suffix(&self, place: usize, after_group: bool) -> bool {
        let (Some(operand), Some(sign)) = (self.before(place), self.at(place)) else {
            return false;
        };
        let next = self.at(place + 1).filter(|next| !next.is_one_of(")]}"));
        let stands_free = next.is_none_or(|next| !sign.touches(next));
        sign.is_one_of(SUFFIXES)
            && match operand.touches(sign) {
                true => stands_free,
                false => next.is_none() && (after_group || self.style.quotes_terminals),
            }
    }

    fn is_group(&self, open: usize, close: usize, has_bar: bool, has_head: bool) -> bool {
        // `P -> ( | )` lists two terminals.
        let (Some(first), Some(last)) = (self.at(open + 1), self.before(close)) else {
            return false;
        };
        if close == open + 1 {
            return false;
        }
        let is_round = self.at(open).is_some_and(|it| it.is("("));
        let operand = self.before(open);
        // `T { + T }`, `S [ else S ]`
        let continues = operand.is_some()
            && close > open + 2
            && first.role != Role::Rule
            && ["+", "-", "*", "/", ",", ";", ".", "|", "else"].contains(&first.text.as_str());
        // `digit { digit }`, `term { addop term }`
        let repeats = operand
            .is_some_and(|it| it.role == Role::Rule && it.text == last.text && !self.is_head(it))
            && !self.at(close).is_some_and(|it| it.is("]"));
        let is_tight = self.at(close).zip(self.at(close + 1)).is_some_and(|(a, b)| a.touches(b));
        let has_suffix = self.is_suffix(close + 1, true)
            && (continues || repeats || self.style.quotes_terminals || (is_tight && !has_head));
        has_bar
            || has_suffix
            || (!is_round && (continues || repeats || self.style.quotes_terminals))
    }

    fn error(&self) -> Option<Diagnostic> {
        let first = *self.marks.first()?;
        let sign = self.at(first)?;
        let meaning = match sign.text.as_str() {
            "(" => "a group",
            "[" | "?" => "an option",
            _ => "a repeat",
        };
        let message = format!("EBNF after an arrow: `{}` looks like {meaning}", sign.text);
        let error = Diagnostic::new(Code::WrongNotation, sign.span, message)
            .note("rules with arrows are plain BNF, in which brackets and stars are terminals")
            .help(format!("for EBNF, write every rule in the full form: {}", self.full_form()))
            .help(format!("if `{0}` is a terminal, put it in quotes: \"{0}\"", sign.text));
        Some(error)
    }

    fn full_form(&self) -> String {
        let name = |text: &str| text.replace('\'', "_rest").replace(|it| !is_name_char(it), "_");
        let mut text = format!("{} =", name(self.head));
        for (place, symbol) in self.row[..self.row.len() - 1].iter().enumerate() {
            let has_suffix = self.marks.contains(&(place + 1))
                && self.at(place + 1).is_some_and(|it| it.is_one_of(SUFFIXES));
            let follows = |closer| self.before(place).is_some_and(|it| it.is(closer));
            let word = match symbol {
                None => " |".to_owned(),
                Some(sign) if self.marks.contains(&place) => match sign.text.as_str() {
                    "(" | "[" | "{" => " (",
                    "]" if !has_suffix => ")?",
                    "}" if !has_suffix => ")*",
                    "]" | "}" => ")",
                    // `[a]+` and `{a}?` can be empty and can repeat.
                    "+" if follows("]") => "*",
                    "?" if follows("}") => "*",
                    other => other,
                }
                .to_owned(),
                Some(rule) if rule.role == Role::Rule => format!(" {}", name(&rule.text)),
                Some(terminal) => format!(" {:?}", terminal.text),
            };
            let skip = usize::from(text.ends_with('(') && word.starts_with(' '));
            text.push_str(&word[skip..]);
        }
        text + ";"
    }
}

fn is_pair(opener: &Symbol, closer: &Symbol) -> bool {
    [("(", ")"), ("[", "]"), ("{", "}")].iter().any(|it| opener.is(it.0) && closer.is(it.1))
}
