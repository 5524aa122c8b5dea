//! The HTML report: one page that needs nothing else.

mod diagram;
mod html;
mod marks;
mod messages;
mod route;
mod rules;
mod sets;
mod stepper;
mod table;

use html::{escape, section};
use marks::Marks;

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::plan::Refusal;
use crate::textbook::bnf::Bnf;
use crate::textbook::input::Input;
use crate::textbook::table::Table;

/// What the pipeline made of a grammar file.
pub(crate) struct Subject<'a> {
    pub title: &'a str,
    pub source: &'a str,
    /// Each with its text as the command line prints it. An error means that the grammar is refused.
    pub messages: &'a [(&'a Diagnostic, String)],
    /// `None` if the file cannot be read as a grammar.
    pub grammar: Option<&'a Grammar>,
    pub refusal: Option<&'a Refusal>,
    pub input: Option<&'a Input<'a>>,
}

impl Subject<'_> {
    fn is_refused(&self) -> bool {
        self.messages.iter().any(|message| message.0.is_error())
    }
}

pub(crate) fn page(subject: &Subject) -> String {
    let mut sections = Vec::new();
    if !subject.messages.is_empty() {
        let title = if subject.is_refused() { "Problems" } else { "Remarks" };
        sections.push(("messages", title, messages::list(subject)));
    }
    if let Some(grammar) = subject.grammar {
        sections.extend(analysis(subject, grammar));
    }
    sections.push((
        "source",
        "Source",
        format!("<pre class=card>{}</pre>", escape(subject.source)),
    ));

    let links = sections.iter().map(|(id, title, _)| format!("<a href=#{id}>{title}</a>"));
    format!(
        include_str!("page.html"),
        title = escape(subject.title),
        style = include_str!("page.css"),
        links = links.collect::<String>(),
        verdict = messages::verdict(subject),
        sections =
            sections.iter().map(|(id, title, body)| section(id, title, body)).collect::<String>(),
        script = include_str!("page.js"),
    )
}

/// The sections about a grammar that could be read, each as its anchor, title and body.
fn analysis(subject: &Subject, grammar: &Grammar) -> Vec<(&'static str, &'static str, String)> {
    let bnf = Bnf::new(grammar);
    let too_large = |budget| format!("<p>Not shown: {budget}.</p>");
    let rules = ("rules", "Rules", rules::cards(grammar, &bnf));
    let sets = ("sets", "Sets", sets::tables(subject.source, &bnf).unwrap_or_else(too_large));
    let table = match Table::new(&bnf, 1) {
        Ok(table) => table,
        Err(budget) => return vec![rules, sets, ("table", "Table", too_large(budget))],
    };
    let marks = Marks::new(subject, grammar, &bnf, &table);
    match subject.input {
        Some(input) => {
            vec![("parse", "Parse", stepper::panel(grammar, &bnf, &table, &marks, input)), rules, sets]
        }
        None => vec![rules, sets, ("table", "Table", table::grid(&bnf, &table, &marks) + &table::legend(&marks))],
    }
}
