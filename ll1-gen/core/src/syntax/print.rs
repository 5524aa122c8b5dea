//! Prints rules, in either form, so that they read back the same.

pub use super::textbook::unescape;
use super::textbook::{self, is_plain_terminal};
pub use super::textbook::{ARROWS, is_name};
use super::{Alternative, Expr, ExprKind, ItemKind, Name, Repeat, Rule};
use crate::diagnostic::Span;

const WIDTH: usize = 100;

/// A literal in double quotes.
pub fn quoted(text: &str) -> String {
    format!("{text:?}")
}

/// A part in the full form.
pub fn expr(part: &Expr) -> String {
    let label = part.label.as_ref().map(|it| format!("{}:", it.text)).unwrap_or_default();
    let text = match &part.kind {
        ExprKind::Name(name, arguments) => applied(&name.text, arguments.iter().map(expr)),
        ExprKind::Literal(it) => it.quoted(),
        ExprKind::Group(choices) => format!("({})", alternatives(choices)),
        ExprKind::Repeat(item, Repeat::Optional) => operand(item) + "?",
        ExprKind::Repeat(item, Repeat::ZeroOrMore) => operand(item) + "*",
        ExprKind::Repeat(item, Repeat::OneOrMore) => operand(item) + "+",
        ExprKind::List(list) => format!(
            "{} {} {}{}",
            operand(&list.item),
            if list.may_be_empty { "**" } else { "++" },
            operand(&list.separator),
            if list.trailing { "?" } else { "" },
        ),
        ExprKind::End => "$".to_owned(),
        ExprKind::Signed(sign, tokens) => format!("{}{}", sign.text(), operand(tokens)),
    };
    let label = if part.mutable { format!("mut {label}") } else { label };
    format!("{label}{}{text}", if part.spanned { "@" } else { "" })
}

/// A choice in the full form, on one line.
pub fn alternatives(choices: &[Alternative]) -> String {
    let choices: Vec<String> = choices.iter().map(alternative).collect();
    one_line("", &choices).trim_start().to_owned()
}

/// A rule in the full form; `tall` gives each alternative a line even if all would fit on one.
pub fn full_rule(rule: &Rule, tall: bool) -> String {
    let mut head = applied(&rule.name.text, rule.parameters.iter().map(|it| it.text.clone()));
    if let Some(value_type) = &rule.value_type {
        head = format!("{head}: {}", value_type.text);
    }
    let choices: Vec<String> = rule.alternatives.iter().map(alternative).collect();
    lay_out(&format!("{head} ="), &choices, tall) + ";"
}

fn applied(name: &str, arguments: impl Iterator<Item = String>) -> String {
    let arguments: Vec<String> = arguments.collect();
    if arguments.is_empty() { name.to_owned() } else { format!("{name}<{}>", arguments.join(", ")) }
}

fn operand(part: &Expr) -> String {
    let is_compound = matches!(part.kind, ExprKind::Repeat(..) | ExprKind::List(_));
    let needs_group = is_compound || part.label.is_some() || part.spanned;
    if needs_group { format!("({})", expr(part)) } else { expr(part) }
}

fn alternative(choice: &Alternative) -> String {
    let mut words: Vec<String> = choice.parts.iter().map(expr).collect();
    words.extend(choice.node.iter().map(|node| format!("#{}", node.text)));
    if let Some(action) = &choice.action {
        words.push(if action.fallible { "=>?" } else { "=>" }.to_owned());
        words.extend(action.span_name.iter().map(|name| format!("|{}|", name.text)));
        words.push(action.block.text.clone());
    }
    words.join(" ")
}

fn one_line(head: &str, choices: &[String]) -> String {
    joined(head, choices, " |")
}

fn joined(head: &str, choices: &[String], bar: &str) -> String {
    let spaced = |it: &String| if it.is_empty() { String::new() } else { format!(" {it}") };
    head.to_owned() + &choices.iter().map(spaced).collect::<Vec<_>>().join(bar)
}

fn lay_out(head: &str, choices: &[String], tall: bool) -> String {
    let line = one_line(head, choices);
    if !tall && line.chars().count() < WIDTH {
        return line;
    }
    let indent = (head.chars().count() - 1).min(WIDTH / 4);
    joined(head, choices, &format!("\n{:indent$}|", ""))
}

/// Which terminals the textbook form puts in quotes. How that form reads a word depends on the
/// whole file, so a caller tries these in order and keeps the first that reads back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quoting {
    /// Those that would not be one word, or would be a rule or `ε`.
    Needed,
    /// Also those with anything but small letters and digits.
    Signs,
    All,
}

impl Quoting {
    pub const LEVELS: [Self; 3] = [Self::Needed, Self::Signs, Self::All];
}

/// The habits of a file in the textbook form.
#[derive(Clone, Copy)]
pub struct Textbook<'a> {
    pub arrow: &'a str,
    /// Every rule name has angle brackets.
    pub angled: bool,
    pub quoting: Quoting,
    pub is_rule: &'a dyn Fn(&str) -> bool,
}

impl Textbook<'_> {
    pub fn rule(&self, rule: &Rule, tall: bool) -> String {
        let body = |choice: &Alternative| match &choice.parts[..] {
            [] => "ε".to_owned(),
            parts => parts.iter().map(|it| self.symbol(it)).collect::<Vec<_>>().join(" "),
        };
        let bodies: Vec<String> = rule.alternatives.iter().map(body).collect();
        lay_out(&format!("{} {}", self.name(&rule.name.text), self.arrow), &bodies, tall)
    }

    fn name(&self, name: &str) -> String {
        if is_name(name) && !self.angled { name.to_owned() } else { format!("<{name}>") }
    }

    fn symbol(&self, part: &Expr) -> String {
        match &part.kind {
            ExprKind::Name(name, _) => self.name(&name.text),
            ExprKind::Literal(literal) if self.may_be_bare(&literal.text) => literal.text.clone(),
            _ => expr(part),
        }
    }

    fn may_be_bare(&self, text: &str) -> bool {
        let is_allowed = match self.quoting {
            Quoting::Needed => true,
            Quoting::Signs => text.chars().all(|it| it.is_lowercase() || it.is_numeric()),
            Quoting::All => false,
        };
        is_allowed && is_plain_terminal(text) && !(self.is_rule)(text)
    }
}

/// Whether `text` reads as exactly `rules`, with no note that `model` does not get too.
pub fn reads_back(text: &str, rules: &[&Rule], model: &str) -> bool {
    let (mut notes, mut known) = (Vec::new(), Vec::new());
    let Some(file) = textbook::read(&textbook::Page::new(text), &mut notes) else { return false };
    let read = file.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Rule(rule) => Some(rule),
        _ => None,
    });
    let spell = |rule: &Rule| (rule.name.text.clone(), alternatives(&rule.alternatives));
    if !notes.is_empty() {
        textbook::read(&textbook::Page::new(model), &mut known);
    }
    notes.iter().all(|note| known.iter().any(|it| it.message == note.message))
        && read.map(spell).eq(rules.iter().copied().map(spell))
}

/// Syntax that stands nowhere in a source, to be printed.
pub mod make {
    use super::*;

    pub fn name(text: &str) -> Name {
        Name { text: text.to_owned(), span: Span::default() }
    }

    pub fn part(kind: ExprKind) -> Expr {
        Expr { kind, label: None, mutable: false, spanned: false, span: Span::default() }
    }

    pub fn reference(text: &str) -> Expr {
        part(ExprKind::Name(name(text), Vec::new()))
    }

    pub fn literal(text: &str) -> Expr {
        part(ExprKind::Literal(crate::syntax::Literal {
            text: text.to_owned(),
            ignore_case: false,
        }))
    }

    pub fn sequence(parts: Vec<Expr>) -> Alternative {
        Alternative { parts, node: None, action: None, span: Span::default() }
    }

    pub fn rule(head: &str, alternatives: Vec<Alternative>) -> Rule {
        let (doc, parameters) = (Vec::new(), Vec::new());
        Rule { name: name(head), doc, parameters, value_type: None, alternatives }
    }
}
