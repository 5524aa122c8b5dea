//! From byte offsets to lines and columns.

use core::fmt;

use super::alloc::string::ToString;
use super::alloc::vec;
use super::alloc::vec::Vec;
use super::error::{Error, ErrorKind};
use super::span::Span;

pub(crate) const BOM: &str = "\u{feff}";
/// Characters are counted ahead in blocks, so that a long line is no slower than a short one.
const BLOCK: usize = 256;

/// A place in a text. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// Lines end in `\n`.
    pub line: usize,
    /// In characters. A leading byte-order mark takes no column.
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Built once in linear time, it finds any position in logarithmic time.
#[derive(Clone, Debug)]
pub struct LineIndex<'src> {
    bytes: &'src [u8],
    line_starts: Vec<usize>,
    characters_before_block: Vec<usize>,
}

impl<'src> LineIndex<'src> {
    /// Indexes `text`.
    pub fn new(text: &'src str) -> Self {
        let mut line_starts = vec![bom_len(text)];
        line_starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
        let mut characters_before_block = vec![0];
        let mut total = 0;
        for block in text.as_bytes().chunks(BLOCK) {
            total += characters(block);
            characters_before_block.push(total);
        }
        Self { bytes: text.as_bytes(), line_starts, characters_before_block }
    }

    /// Where the byte at `offset` stands. An offset past the end is the end.
    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.clamp(self.line_starts[0], self.bytes.len());
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.before(offset) - self.before(self.line_starts[line - 1]) + 1;
        Position { line, column }
    }

    /// An error of your own at `span`, as [`Error::custom`] makes it, but in logarithmic time.
    pub fn error(&self, span: Span, message: impl fmt::Display) -> Error {
        let position = self.position(span.start);
        Error { position, ..Error::new(ErrorKind::Custom, span, message.to_string()) }
    }

    fn before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.characters_before_block[block] + characters(&self.bytes[block * BLOCK..offset])
    }
}

/// One position, found by reading the text up to it.
pub(crate) fn position(text: &str, offset: usize) -> Position {
    let before = &text.as_bytes()[bom_len(text)..offset.clamp(bom_len(text), text.len())];
    // A sum of bytes is what the compiler counts fastest.
    let breaks =
        |chunk: &[u8]| usize::from(chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>());
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    Position {
        line: 1 + before.chunks(128).map(breaks).sum::<usize>(),
        column: 1 + characters(line),
    }
}

pub(crate) fn bom_len(text: &str) -> usize {
    if text.starts_with(BOM) { BOM.len() } else { 0 }
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
