//! The lines of a source that a message shows, with long lines clipped.

use std::ops::Range;

use super::{Source, Span};
use crate::ordered::Sort;

/// A line of more bytes than this is clipped.
const LONG_LINE: usize = 160;
/// How many bytes of a clipped line stay on either side of a marked place.
const MARGIN: usize = 40;
/// The renderer folds away lines that are farther than this from a marked place.
const NEAR_LINES: usize = 8;

pub(super) struct Excerpt {
    pub text: String,
    /// Counts from 1.
    pub first_line: usize,
    /// Each marked offset in the source, sorted, with its offset in `text`.
    marks: Vec<(usize, usize)>,
}

impl Excerpt {
    /// Shows both ends of every span.
    pub fn new(source: &Source, spans: impl Iterator<Item = Span>) -> Self {
        let mut offsets: Vec<usize> = spans.flat_map(|span| [span.start, span.end]).collect();
        offsets.order();
        offsets.dedup();
        let lines: Vec<usize> = offsets.iter().map(|&offset| source.line_index(offset)).collect();
        let (first, last) = (lines.first().map_or(0, |&it| it), lines.last().map_or(0, |&it| it));
        let mut excerpt = Self { text: String::new(), first_line: first + 1, marks: Vec::new() };
        for index in first..=last {
            let from = lines.partition_point(|&line| line < index);
            let to = lines.partition_point(|&line| line <= index);
            let previous = lines[to.saturating_sub(1)..].first().map_or(index, |&it| it);
            let next = lines.get(from).map_or(index, |&it| it);
            if (index - previous).min(next - index) <= NEAR_LINES {
                excerpt.add_line(source, source.line(index), &offsets[from..to]);
            }
            excerpt.text.push('\n');
        }
        excerpt
    }

    /// Where one of the spans it was made for lies in `text`.
    pub fn range(&self, span: Span) -> Range<usize> {
        let find = |offset| self.marks[self.marks.partition_point(|mark| mark.0 < offset)].1;
        find(span.start)..find(span.end.max(span.start))
    }

    fn add_line(&mut self, source: &Source, line: Span, marks: &[usize]) {
        let mut from = line.start;
        for (index, &mark) in marks.iter().enumerate() {
            let to = source.boundary(mark);
            let kept_before = if index == 0 { 0 } else { MARGIN };
            self.add_piece(source, line, Span::new(from, to), kept_before, MARGIN);
            self.marks.push((mark, self.text.len()));
            from = to;
        }
        self.add_piece(source, line, Span::new(from, line.end), MARGIN, 0);
    }

    /// In a long line, keeps only `head` and `tail` bytes at the ends of the piece.
    fn add_piece(&mut self, source: &Source, line: Span, piece: Span, head: usize, tail: usize) {
        let text = &source.text;
        if line.len() <= LONG_LINE || piece.len() <= head + tail + MARGIN {
            self.text.push_str(&text[piece.range()]);
        } else {
            self.text.push_str(&text[piece.start..source.boundary(piece.start + head)]);
            self.text.push_str("...");
            self.text.push_str(&text[source.boundary(piece.end - tail)..piece.end]);
        }
    }
}
