//! Shows diagnostics in rustc's style, with the source and with fixes as patches.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::excerpt::Excerpt;
use super::{Code, Diagnostic, Fix, Severity, Source, Span};

/// Nobody reads more messages than this.
const MAX_SHOWN: usize = 100;
/// A line of a message is cut in the middle when it has more characters than this.
const MAX_LINE: usize = 400;

/// The diagnostics, errors last so that they stay on the screen, each followed by an empty line.
pub fn render(source: &Source, diagnostics: &[Diagnostic], colour: bool) -> String {
    // Lines are clipped before they get here.
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(1 << 16);
    let is_last = |it: &&Diagnostic| it.is_error() || it.code == Code::MoreProblems;
    let (errors, others): (Vec<_>, Vec<_>) = diagnostics.iter().partition(is_last);
    let mut text = String::new();
    for (list, noun) in [(others, "warnings"), (errors, "errors")] {
        for diagnostic in list.iter().take(MAX_SHOWN) {
            let (source, diagnostic) = source.as_written(diagnostic);
            text += &render_one(&renderer, source, &diagnostic);
            text += "\n\n";
        }
        if list.len() > MAX_SHOWN {
            text += &format!("... and {} more {noun}\n\n", list.len() - MAX_SHOWN);
        }
    }
    text
}

fn render_one(renderer: &Renderer, source: &Source, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let title = level.primary_title(printable(&diagnostic.message)).id(diagnostic.code.as_str());
    if diagnostic.code == Code::Imported {
        // It is about the whole file.
        return renderer.render(&[Group::with_title(title)]);
    }
    let spans = diagnostic.labels.iter().map(|label| label.0);
    let excerpt = Excerpt::new(source, spans.chain([diagnostic.span]));
    let name = printable(&source.name);
    let snippet = Snippet::source(&excerpt.text).line_start(excerpt.first_line).path(&name);
    let main = title
        .element(snippet.annotations(annotations(&excerpt, diagnostic)))
        .elements(diagnostic.notes.iter().map(|text| Level::NOTE.message(printable(text))))
        .elements(diagnostic.helps.iter().map(|text| Level::HELP.message(printable(text))));
    let fixes = diagnostic.fixes.iter().map(|fix| patch(source, fix));
    let text = renderer.render(&Vec::from_iter([main].into_iter().chain(fixes)));

    // The renderer counts columns in the clipped line.
    let (line, column) = source.position(diagnostic.span.start);
    let before = &excerpt.text[..excerpt.range(diagnostic.span).start];
    let clipped = before.chars().rev().take_while(|&it| it != '\n').count() + 1;
    text.replacen(&format!("{name}:{line}:{clipped}"), &format!("{name}:{line}:{column}"), 1)
}

fn annotations<'a>(excerpt: &Excerpt, diagnostic: &Diagnostic) -> Vec<Annotation<'a>> {
    let mut annotations = Vec::new();
    if diagnostic.labels.iter().all(|label| label.0 != diagnostic.span) {
        annotations.push(AnnotationKind::Primary.span(excerpt.range(diagnostic.span)));
    }
    for (span, text) in &diagnostic.labels {
        let is_primary = *span == diagnostic.span;
        let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        annotations.push(kind.span(excerpt.range(*span)).label(printable(text)));
    }
    annotations
}

fn patch<'a>(source: &Source, fix: &Fix) -> Group<'a> {
    let mut edits: Vec<(Span, &str)> = Vec::new();
    for (span, text) in &fix.edits {
        // An edit that reaches the start of the next line would show that line as changed.
        let ends_line = |end: usize| source.text[..source.boundary(end)].ends_with('\n');
        let is_clear = edits.last().is_none_or(|last| last.0.end < span.start);
        edits.push(match text.strip_suffix('\n') {
            _ if span.is_empty() || !ends_line(span.end) => (*span, text),
            Some(text) => (Span::new(span.start, span.end - 1), text),
            None if text.is_empty() && is_clear && ends_line(span.start) => {
                (Span::new(span.start - 1, span.end - 1), "")
            }
            None => (*span, text),
        });
    }
    let excerpt = Excerpt::new(source, edits.iter().map(|edit| edit.0));
    let patches =
        edits.iter().map(|(span, text)| Patch::new(excerpt.range(*span), printable(text)));
    let snippet =
        Snippet::source(excerpt.text.clone()).line_start(excerpt.first_line).patches(patches);
    Level::HELP.secondary_title(printable(&fix.title)).element(snippet)
}

/// Grammar text gets into messages, and must neither drive the terminal nor flood it.
pub fn printable(text: &str) -> String {
    let line = |line: &str| {
        let mut shown = String::new();
        let hidden = MAX_LINE / 2..line.chars().count().saturating_sub(MAX_LINE / 2);
        for (index, character) in line.chars().enumerate() {
            match character {
                _ if hidden.contains(&index) && index == hidden.start => shown.push_str("..."),
                _ if hidden.contains(&index) => {}
                _ => shown.push(character),
            }
        }
        shown.split('\t').map(super::escaped).collect::<Vec<_>>().join("\t")
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}
