//! The text so far, with the places in the originals that its pieces come from.

use crate::diagnostic::{Link, Span};
use crate::model::Comment;

pub const WIDTH: usize = 100;

#[derive(Default)]
pub struct Writer {
    pub text: String,
    pub links: Vec<Link>,
    /// The offset at which the current line starts.
    line: usize,
}

impl Writer {
    pub fn write(&mut self, text: &str) {
        self.text += text;
    }

    /// In bytes, which is near enough for a layout.
    pub fn column(&self) -> usize {
        self.text.len() - self.line
    }

    pub fn pad_to(&mut self, column: usize) {
        self.write(&" ".repeat(column.saturating_sub(self.column())));
    }

    /// Starts a line, and indents it.
    pub fn break_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.line = self.text.len();
        self.pad_to(indent);
    }

    /// At the start of a line, makes sure that the one before is empty.
    pub fn gap(&mut self, indent: usize) {
        let before = &self.text[..self.line];
        if !before.is_empty() && !before.ends_with("\n\n") && !before.ends_with("{\n") {
            self.break_line(indent);
        }
    }

    /// Notes that what `write` adds stands for `original`.
    pub fn linked(&mut self, original: Span, write: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        write(self);
        self.links
            .push(Link { translated: Span::new(start, self.text.len().max(start)), original });
    }

    /// Writes a comment on lines of its own, at the start of a line.
    pub fn comment(&mut self, comment: &Comment, may_document: bool) {
        let indent = self.column();
        for line in comment.text.split('\n') {
            let slashes = if comment.is_doc && may_document { "///" } else { "//" };
            self.write(&format!("{slashes} {line}"));
            self.break_line(indent);
        }
    }

    /// Writes comments that end the current line, after `column` if there is room.
    pub fn beside(&mut self, comments: &[&Comment], column: usize) {
        if !comments.is_empty() {
            self.pad_to(column);
        }
        let indent = self.column() + 1;
        for (index, line) in comments.iter().flat_map(|it| it.text.split('\n')).enumerate() {
            match index {
                0 => self.write(" "),
                _ => self.break_line(indent.min(WIDTH / 2)),
            }
            self.write(&format!("// {line}"));
        }
    }
}
