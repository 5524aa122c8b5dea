//! Reads the textbook form: plain BNF as it is pasted from lecture notes.
//!
//! Markup is blanked out (`page`, with `latex` and `tuple`), the text is cut into lines of pieces
//! (`scan`), the lines are gathered into rules (`layout`, `slashes`), and only then, with every head
//! known, do words become symbols (`symbols`). `ebnf` refuses notation that this form lacks, and
//! `doubts` reports what may have been meant otherwise.

mod declaration;
mod doubts;
mod ebnf;
mod heads;
mod latex;
mod layout;
mod page;
mod scan;
mod slashes;
mod symbols;
mod tuple;

use std::collections::HashSet;

pub use doubts::typed_twin;
pub(super) use page::Page;
pub use scan::unescape;
pub use scan::{ARROWS, is_name};
use symbols::{Body, Role, Symbol, Vocabulary};

use super::{Alternative, Expr, ExprKind, File, Form, Item, ItemKind, Literal, Name, Rule};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ordered::Sort;

/// More notes than this would bury the output they come with.
const MAX_NOTES: usize = 20;

/// Whether the first rule has an arrow.
pub(super) fn is_textbook(page: &Page) -> bool {
    layout::first_rule_has_arrow(scan::lines(page, &mut Messages::default()))
}

/// Whether `text` without quotes is one symbol with no meaning of its own.
pub(super) fn is_plain_terminal(text: &str) -> bool {
    scan::is_one_piece(text) && !symbols::is_empty_word(text) && text != "$" && text != "||"
}

pub(super) fn read(page: &Page, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
    let mut messages = Messages::default();
    if let Some(span) = page.latex {
        messages.note(span, "read the text as LaTeX, and left out its markup", "");
    }
    let lines = scan::lines(page, &mut messages).collect();
    let mut layout = layout::gather(lines, &mut messages);
    if !page.is_literal {
        slashes::read(&mut layout.rules, &mut messages);
    }
    let vocabulary = Vocabulary::new(&layout.rules, page);
    let mut items: Vec<Item> = layout
        .declarations
        .iter()
        .filter_map(|pieces| declaration::read(pieces, &vocabulary, &mut messages))
        .collect();
    if let Some((span, symbol)) = &page.tuple {
        let symbol = symbol.as_ref().filter(|name| vocabulary.heads.contains_key(&*name.text));
        let first = layout.rules.first().map_or("", |rule| &rule.head.text);
        let start = symbol.map_or(first, |name| &name.text);
        let message =
            format!("read the grammar from the rules of the tuple, and started at `{start}`");
        messages.note(
            *span,
            message,
            "its sets of symbols are not read: what has a rule is a nonterminal",
        );
        let other = symbol.filter(|name| name.text != first);
        items.extend(
            other.map(|name| Item { kind: ItemKind::Start(vec![name.clone()]), span: name.span }),
        );
    }

    let named_start = items.iter().find_map(|item| match &item.kind {
        ItemKind::Start(names) => names.first().map(|name| name.text.as_str()),
        _ => None,
    });
    let start = named_start.or(layout.rules.first().map(|rule| rule.head.text.as_str()));
    let rules: Vec<WrittenRule> = layout
        .rules
        .iter()
        .map(|rule| WrittenRule {
            head: &rule.head,
            bodies: vocabulary.bodies(rule, start == Some(&rule.head.text), &mut messages),
        })
        .collect();
    ebnf::refuse(&rules, vocabulary.compact, page, &mut messages);
    doubts::report(&rules, &vocabulary, &mut messages);

    items.extend(rules.iter().zip(&layout.rules).map(|(rule, raw)| Item {
        kind: ItemKind::Rule(Rule {
            name: Name { text: rule.head.text.clone(), span: rule.head.span },
            doc: raw.doc.clone(),
            parameters: Vec::new(),
            value_type: None,
            alternatives: rule.bodies.iter().map(alternative).collect(),
        }),
        span: raw.span,
    }));
    items.order_by_key(|item| item.span);

    let refused = messages.found.iter().any(Diagnostic::is_error);
    // How a refused text was read is of no use, and often only an effect of the error.
    messages.found.retain(|message| message.is_error() == refused);
    messages.found.order_by_key(|message| message.span.start);
    diagnostics.append(&mut messages.found);
    (!refused).then_some(File { form: Form::Textbook, items })
}

/// A rule whose words have become symbols.
struct WrittenRule<'a> {
    head: &'a scan::Piece,
    bodies: Vec<Body>,
}

fn alternative(body: &Body) -> Alternative {
    let parts = body.symbols.iter().map(expr).collect();
    Alternative { parts, node: None, action: None, span: body.span }
}

fn expr(symbol: &Symbol) -> Expr {
    let (text, span) = (symbol.text.clone(), symbol.span);
    let kind = match symbol.role {
        Role::Rule => ExprKind::Name(Name { text, span }, Vec::new()),
        Role::Bare | Role::Quoted => ExprKind::Literal(Literal { text, ignore_case: false }),
    };
    Expr { kind, label: None, mutable: false, spanned: false, span }
}

/// The errors of one reading, and its notes with no message twice.
#[derive(Default)]
struct Messages {
    found: Vec<Diagnostic>,
    noted: HashSet<String>,
    helped: HashSet<&'static str>,
}

impl Messages {
    fn error(&mut self, code: Code, span: Span, message: impl Into<String>, help: &str) {
        self.found.push(Diagnostic::new(code, span, message).help(help));
    }

    fn note(&mut self, span: Span, message: impl Into<String>, help: &str) {
        let message = message.into();
        if self.noted.len() < MAX_NOTES && self.noted.insert(message.clone()) {
            let mut note = Diagnostic::new(Code::Reading, span, message);
            note.helps.extend((!help.is_empty()).then(|| help.to_owned()));
            self.found.push(note);
        }
    }

    /// A note that stands for all later ones with the same help.
    fn note_once(&mut self, span: Span, message: impl Into<String>, help: &'static str) {
        if self.helped.insert(help) {
            self.note(span, message, help);
        }
    }
}
