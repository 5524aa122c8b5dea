//! Leads from a grammar that was translated back to the files that a person wrote.

use std::borrow::Cow;

use super::{Diagnostic, Source, Span};

/// A piece of a translation, and what it stands for.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub translated: Span,
    /// In the originals' texts, joined with a line break after each.
    pub original: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Origin {
    files: Vec<Source>,
    links: Vec<Link>,
}

impl Source {
    /// A text that was made from `files`. It has the name of the first.
    pub fn translated(text: &str, files: Vec<Self>, links: Vec<Link>) -> Self {
        let name = files.first().map(|it| it.name.clone()).unwrap_or_default();
        let mut source = Self::new(name, text);
        source.origin = Some(Box::new(Origin { files, links }));
        source
    }

    pub fn is_translated(&self) -> bool {
        self.origin.is_some()
    }

    /// The span by which a message about this translation points straight into its originals. They
    /// count as lying after its text.
    pub fn in_originals(&self, span: Span) -> Span {
        let shift = self.text.len() + 1;
        Span::new(span.start + shift, span.end + shift)
    }

    /// The file that a person wrote, and the place in it, that `span` stands for.
    pub fn place(&self, span: Span) -> (&Self, Span) {
        let Some(Origin { files, links }) = self.origin.as_deref() else { return (self, span) };
        let shift = self.text.len() + 1;
        let mut original = if span.start >= shift {
            Span::new(span.start - shift, span.end - shift)
        } else {
            let holds =
                |it: &&Link| it.translated.start <= span.start && span.end <= it.translated.end;
            let around = links.iter().filter(holds).min_by_key(|it| it.translated.len());
            let is_inside = |it: &&Link| (span.start..=span.end).contains(&it.translated.start);
            around
                .or_else(|| links.iter().find(is_inside))
                .map_or(Span::default(), |it| it.original)
        };
        for file in files {
            let length = file.text.len();
            if original.start <= length {
                return (file, Span::new(original.start, original.end.min(length)));
            }
            original = Span::new(original.start - length - 1, original.end - length - 1);
        }
        (self, span)
    }

    /// The line and the column, as written, at which a span starts.
    pub fn written_position(&self, span: Span) -> (usize, usize) {
        let (file, span) = self.place(span);
        file.position(span.start)
    }

    /// A message as it holds for the file that a person wrote, and that file.
    pub fn as_written<'a>(&self, diagnostic: &'a Diagnostic) -> (&Self, Cow<'a, Diagnostic>) {
        if !self.is_translated() {
            return (self, Cow::Borrowed(diagnostic));
        }
        let (file, span) = self.place(diagnostic.span);
        let mut moved =
            Diagnostic { span, labels: Vec::new(), fixes: Vec::new(), ..diagnostic.clone() };
        for (span, text) in &diagnostic.labels {
            match self.place(*span) {
                (same, span) if std::ptr::eq(same, file) => moved.labels.push((span, text.clone())),
                (other, span) => {
                    let (line, column) = other.position(span.start);
                    moved.notes.push(format!("{}:{line}:{column}: {text}", other.name));
                }
            }
        }
        // An edit fits only the translation.
        let as_help = |fix: &super::Fix| format!("in what `ll1-gen import` prints: {}", fix.title);
        moved.helps.extend(diagnostic.fixes.iter().map(as_help));
        (file, Cow::Owned(moved))
    }
}
