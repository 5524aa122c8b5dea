//! Shows diagnostics in rustc's style, with the source and with fixes as patches.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};

use super::excerpt::Excerpt;
use super::{Diagnostic, Fix, Severity, Source};

/// Nobody reads more messages than this.
const MAX_SHOWN: usize = 100;
/// A line of a message is cut in the middle when it has more characters than this.
const MAX_LINE: usize = 400;

/// The diagnostics, errors last so that they stay on the screen, each followed by an empty line.
pub(crate) fn render(source: &Source, diagnostics: &[Diagnostic], colour: bool) -> String {
    // Lines are clipped before they get here.
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(1 << 16);
    let (errors, others): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|it| it.is_error());
    let mut text = String::new();
    for (list, noun) in [(others, "warnings"), (errors, "errors")] {
        for diagnostic in list.iter().take(MAX_SHOWN) {
            text += &renderer.render(&groups(source, diagnostic));
            text += "\n\n";
        }
        if list.len() > MAX_SHOWN {
            text += &format!("... and {} more {noun}\n\n", list.len() - MAX_SHOWN);
        }
    }
    text
}

fn groups<'a>(source: &'a Source, diagnostic: &'a Diagnostic) -> Vec<Group<'a>> {
    let level = match diagnostic.code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let (line, column) = source.position(diagnostic.span.start);
    let origin = Origin::path(printable(&source.name)).line(line).char_column(column);
    let notes = diagnostic.notes.iter().map(|text| Level::NOTE.message(printable(text)));
    let helps = diagnostic.helps.iter().map(|text| Level::HELP.message(printable(text)));
    let title = level.primary_title(printable(&diagnostic.message)).id(diagnostic.code.as_str());
    let main = title.element(origin).element(places(source, diagnostic));
    let fixes = diagnostic.fixes.iter().map(|fix| patch(source, fix));
    std::iter::once(main.elements(notes).elements(helps)).chain(fixes).collect()
}

fn places<'a>(
    source: &Source,
    diagnostic: &Diagnostic,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let spans = diagnostic.labels.iter().map(|label| label.0);
    let excerpt = Excerpt::new(source, spans.clone().chain([diagnostic.span]));
    let mut annotations = Vec::new();
    if !spans.clone().any(|span| span == diagnostic.span) {
        annotations.push(AnnotationKind::Primary.span(excerpt.range(diagnostic.span)));
    }
    for (span, text) in &diagnostic.labels {
        let is_primary = *span == diagnostic.span;
        let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        annotations.push(kind.span(excerpt.range(*span)).label(printable(text)));
    }
    Snippet::source(excerpt.text).line_start(excerpt.first_line).annotations(annotations)
}

fn patch<'a>(source: &Source, fix: &Fix) -> Group<'a> {
    let excerpt = Excerpt::new(source, fix.edits.iter().map(|edit| edit.0));
    let patches: Vec<Patch> = fix
        .edits
        .iter()
        .map(|(span, text)| Patch::new(excerpt.range(*span), printable(text)))
        .collect();
    let snippet = Snippet::source(excerpt.text).line_start(excerpt.first_line).patches(patches);
    Level::HELP.secondary_title(printable(&fix.title)).element(snippet)
}

/// Grammar text gets into messages, and must neither drive the terminal nor flood it.
pub(crate) fn printable(text: &str) -> String {
    let line = |line: &str| {
        let mut shown = String::new();
        let hidden = MAX_LINE / 2..line.chars().count().saturating_sub(MAX_LINE / 2);
        for (index, character) in line.chars().enumerate() {
            match character {
                _ if hidden.contains(&index) && index == hidden.start => shown.push_str("..."),
                _ if hidden.contains(&index) => {}
                _ if character.is_control() && character != '\t' => {
                    shown.extend(character.escape_debug())
                }
                _ => shown.push(character),
            }
        }
        shown
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}
