//! The verdict, and the diagnostics behind it.

use super::Subject;
use super::html::{escape, prose, terminal};
use crate::diagnostic::{self, Code, Diagnostic, Severity, render};
use crate::grammar::Grammar;
use crate::textbook::notes::counted;
use crate::textbook::spelling::printable;

pub(super) const MAX_SHOWN: usize = 100;

pub(super) fn verdict(subject: &Subject) -> String {
    let errors = subject.errors().count();
    let declared = subject.grammar.map(declarations).unwrap_or_default();
    let (class, word, sentence) = match (errors, &declared[..]) {
        (0, []) => ("good", "LL(1)", "One token of lookahead makes every choice.".to_owned()),
        (0, _) => {
            ("good", "Accepted", format!("It uses {}.", diagnostic::list(declared.clone(), "and")))
        }
        _ => {
            let word = if subject.refusal.is_some() { "Not LL(1)" } else { "Refused" };
            ("bad", word, format!("No parser is generated: {}.", counted(errors, "error")))
        }
    };
    format!(
        "<p id=verdict class={class}><strong>{word}</strong> <span>{}</span></p>",
        prose(&sentence)
    )
}

/// The verdict is on one reading of the text, so the choices of the reader stand right under it.
pub(super) fn reading(subject: &Subject) -> String {
    let shown = subject.messages.iter().enumerate().take(MAX_SHOWN);
    let notes = shown.filter(|(_, note)| matches!(note.code, Code::Reading | Code::LiteralReading));
    let item = |(index, note): (usize, &Diagnostic)| {
        format!("<li><a href=#message-{index}>{}</a>", prose(&note.message))
    };
    match notes.map(item).collect::<String>() {
        items if items.is_empty() => items,
        items => format!("<div id=reading class=hint>How the text was read:<ul>{items}</ul></div>"),
    }
}

fn declarations(grammar: &Grammar) -> Vec<String> {
    let lines = [
        (!grammar.levels.is_empty()).then(|| "precedence".to_owned()),
        (!grammar.greedy.is_empty()).then(|| "`%greedy`".to_owned()),
        grammar.lookahead.filter(|it| it.0 > 1).map(|(k, _)| match grammar.has_scouts {
            true => "`%lookahead *`".to_owned(),
            false => format!("`%lookahead {k}`"),
        }),
        grammar.rewrite.map(|_| "`%rewrite`".to_owned()),
    ];
    lines.into_iter().flatten().collect()
}

pub(super) fn list(subject: &Subject) -> String {
    let cards = subject.messages.iter().take(MAX_SHOWN).enumerate().map(|(index, diagnostic)| {
        let rendered = render(subject.source, std::slice::from_ref(diagnostic), false);
        let class = match diagnostic.code.severity() {
            Severity::Error => "bad",
            Severity::Warning | Severity::Note => "settled",
        };
        let example = diagnostic.example.as_deref().map(example).unwrap_or_default();
        // The first line is the title, which the heading gives.
        let lines: String = rendered.trim_end().lines().skip(1).map(line).collect();
        format!(
            "<article id=message-{index} class=\"card message {class}\">\
             <h3><span class=tag>{}</span> {}</h3>{example}<pre>{lines}</pre></article>\n",
            diagnostic.code.as_str(),
            prose(&diagnostic.message),
        )
    });
    let hidden = subject.messages.len().saturating_sub(MAX_SHOWN);
    cards.chain((hidden > 0).then(|| format!("<p class=hint>And {hidden} more.</p>"))).collect()
}

fn example(tokens: &[String]) -> String {
    let tokens: Vec<_> = tokens.iter().map(|token| terminal(&printable(token))).collect();
    format!("<p class=example>Example: <span>{}</span></p>", tokens.join(" "))
}

/// Colours a line of a rendered diagnostic by what stands in its margin.
fn line(text: &str) -> String {
    let numbered = text.trim_start().starts_with(|it: char| it.is_ascii_digit());
    let rest = text.trim_start_matches(|it: char| it.is_ascii_digit() || it == ' ');
    let class = match rest.chars().next() {
        Some('+' | '~') if numbered => "added",
        Some('-') if numbered => "removed",
        Some('|') if !numbered => "pointer",
        Some('=') => "note",
        _ if text.starts_with("help") => "help",
        _ => return escape(text) + "\n",
    };
    format!("<span class={class}>{}</span>\n", escape(text))
}
