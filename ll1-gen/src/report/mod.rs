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

use crate::analysis::deep::Lookaheads;
use crate::diagnostic::{Diagnostic, Source};
use crate::grammar::Grammar;
use crate::plan::Refusal;
use crate::textbook::bnf::Bnf;
use crate::textbook::input::Input;
use crate::textbook::table::Table;

/// A browser slows down when the sets hold more terminals.
const SET_BUDGET: usize = 200_000;

/// What the pipeline made of a grammar file.
pub(crate) struct Subject<'a> {
    pub source: &'a Source,
    /// Errors first. An error means that the grammar is refused.
    pub messages: &'a [Diagnostic],
    /// `None` if the file cannot be read as a grammar.
    pub grammar: Option<&'a Grammar>,
    pub refusal: Option<&'a Refusal>,
    pub input: Option<&'a Input<'a>>,
}

impl Subject<'_> {
    fn errors(&self) -> impl Iterator<Item = (usize, &Diagnostic)> {
        self.messages.iter().enumerate().filter(|message| message.1.is_error())
    }
}

pub(crate) fn page(subject: &Subject) -> String {
    let mut sections = subject.grammar.map(|it| analysis(subject, it)).unwrap_or_default();
    if subject.errors().next().is_some() {
        sections.insert(0, ("messages", "Problems", messages::list(subject)));
    } else if !subject.messages.is_empty() {
        sections.push(("messages", "Remarks", messages::list(subject)));
    }
    sections.push((
        "source",
        "Source",
        format!("<pre class=card>{}</pre>", escape(&subject.source.text)),
    ));

    let links = sections.iter().map(|(id, title, _)| format!("<a href=#{id}>{title}</a>"));
    format!(
        include_str!("page.html"),
        title =
            escape(subject.source.name.rsplit(std::path::is_separator).next().unwrap_or_default()),
        style = include_str!("page.css"),
        links = links.collect::<String>(),
        verdict = messages::verdict(subject),
        reading = messages::reading(subject),
        sections =
            sections.iter().map(|(id, title, body)| section(id, title, body)).collect::<String>(),
        script = include_str!("page.js"),
    )
}

/// The sections about a grammar that could be read, each as its anchor, title and body.
fn analysis(subject: &Subject, grammar: &Grammar) -> Vec<(&'static str, &'static str, String)> {
    let bnf = Bnf::new(grammar);
    let rules = ("rules", "Rules", rules::cards(grammar, &bnf));
    let both =
        Lookaheads::new(&bnf.cfg, 1, SET_BUDGET).and_then(|it| Ok((it, Table::new(&bnf, 1)?)));
    let (sets, table) = match both {
        Ok((sets, table)) => {
            (("sets", "Sets", sets::tables(&subject.source.text, &bnf, &sets)), table)
        }
        Err(budget) => {
            return vec![
                rules,
                ("sets", "Sets", format!("<p>Sets, table and steps are left out: {budget}.</p>")),
            ];
        }
    };
    let marks = Marks::new(subject, grammar, &bnf, &table);
    match subject.input {
        Some(input) => {
            vec![
                ("parse", "Parse", stepper::panel(grammar, &bnf, &table, &marks, input)),
                rules,
                sets,
            ]
        }
        None => vec![
            rules,
            sets,
            ("table", "Table", table::grid(&bnf, &table, &marks) + &table::legend(&marks)),
        ],
    }
}
