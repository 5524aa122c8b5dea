//! From byte offsets to lines and columns, and back.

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
    /// Lines end in `\n`, `\r\n` or a lone `\r`.
    pub line: usize,
    /// In characters, or in the units that were asked for. A leading byte-order mark takes no column.
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self::new(1, 1);

    /// The place at this line and column.
    pub const fn new(line: usize, column: usize) -> Self {
        Self { line, column }
    }
}

/// What a column counts.
#[derive(Clone, Copy)]
enum Unit {
    Character,
    Utf16,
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
    /// For each block, how many of each [`Unit`] come before it.
    before_block: Vec<[usize; 2]>,
}

impl<'src> LineIndex<'src> {
    /// Indexes `text`.
    pub fn new(text: &'src str) -> Self {
        let bytes = text.as_bytes();
        let mut line_starts = vec![bom_len(text)];
        if text.contains('\r') {
            line_starts
                .extend((0..bytes.len()).filter(|&at| ends_line(bytes, at)).map(|at| at + 1));
        } else {
            line_starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
        }
        let (mut before_block, mut total) = (vec![[0, 0]], [0, 0]);
        for block in bytes.chunks(BLOCK) {
            let count = |unit: Unit| if block.is_ascii() { block.len() } else { unit.count(block) };
            total = [total[0] + count(Unit::Character), total[1] + count(Unit::Utf16)];
            before_block.push(total);
        }
        Self { bytes, line_starts, before_block }
    }

    /// Where the byte at `offset` stands. An offset past the end is the end.
    pub fn position(&self, offset: usize) -> Position {
        self.position_in(Unit::Character, offset)
    }

    /// [`Self::position`] with the column in UTF-16 code units, as editors count.
    pub fn utf16_position(&self, offset: usize) -> Position {
        self.position_in(Unit::Utf16, offset)
    }

    /// The offset of a position. A column past the end of its line is that end, and a line past the
    /// last is the end of the text.
    pub fn offset(&self, position: Position) -> usize {
        self.offset_in(Unit::Character, position)
    }

    /// [`Self::offset`] for a column in UTF-16 code units. The middle of a character is its start.
    pub fn utf16_offset(&self, position: Position) -> usize {
        self.offset_in(Unit::Utf16, position)
    }

    /// An error of your own at `span`, as [`Error::custom`] makes it, but in logarithmic time.
    pub fn error(&self, span: Span, message: impl fmt::Display) -> Error {
        let position = self.position(span.start);
        Error { position, ..Error::new(ErrorKind::Custom, span, message.to_string()) }
    }

    fn position_in(&self, unit: Unit, offset: usize) -> Position {
        let offset = offset.clamp(self.line_starts[0], self.bytes.len());
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.before(unit, offset) - self.before(unit, self.line_starts[line - 1]) + 1;
        Position { line, column }
    }

    fn offset_in(&self, unit: Unit, Position { line, column }: Position) -> usize {
        let (bytes, line) = (self.bytes, line.max(1));
        let Some(&start) = self.line_starts.get(line - 1) else { return bytes.len() };
        let end = match self.line_starts.get(line) {
            Some(&next) if bytes[start..next].ends_with(b"\r\n") => next - 2,
            Some(&next) => next - 1,
            None => bytes.len(),
        };
        let wanted = self.before(unit, start).saturating_add(column.saturating_sub(1));
        let block = self.before_block.partition_point(|it| it[unit as usize] <= wanted) - 1;
        let from = (block * BLOCK).clamp(start, end);
        let mut passed = self.before(unit, from);
        let covers_column = |&at: &usize| {
            passed += unit.count(&bytes[at..=at]);
            passed > wanted
        };
        (from..end).find(covers_column).unwrap_or(end)
    }

    fn before(&self, unit: Unit, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.before_block[block][unit as usize] + unit.count(&self.bytes[block * BLOCK..offset])
    }
}

impl Unit {
    /// A character counts at its first byte.
    fn count(self, bytes: &[u8]) -> usize {
        let characters = bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        match self {
            Self::Character => characters,
            Self::Utf16 => characters + bytes.iter().filter(|&&byte| byte >= 0xF0).count(),
        }
    }
}

/// One position, found by reading the text up to it.
pub(crate) fn position(text: &str, offset: usize) -> Position {
    let (bytes, first) = (text.as_bytes(), bom_len(text));
    let offset = offset.clamp(first, text.len());
    // Between a CR and its LF the line has not ended.
    let is_inside_break =
        offset > first && bytes[offset - 1] == b'\r' && !ends_line(bytes, offset - 1);
    let before = &bytes[first..offset - usize::from(is_inside_break)];
    let start = first + before.iter().rposition(|&byte| is_break(byte)).map_or(0, |at| at + 1);
    Position {
        line: 1 + line_ends(&bytes[..start]),
        column: 1 + Unit::Character.count(&bytes[start..offset]),
    }
}

/// How many lines end in `bytes`.
pub(crate) fn line_ends(bytes: &[u8]) -> usize {
    // Sums of bytes are what the compiler counts fastest.
    let add = |(feeds, returns): (u8, u8), &byte: &u8| {
        (feeds + u8::from(byte == b'\n'), returns | u8::from(byte == b'\r'))
    };
    let count = |(start, chunk): (usize, &[u8])| match chunk.iter().fold((0, 0), add) {
        (feeds, 0) => usize::from(feeds),
        _ => (start..start + chunk.len()).filter(|&at| ends_line(bytes, at)).count(),
    };
    (0..).step_by(128).zip(bytes.chunks(128)).map(count).sum()
}

/// Whether the byte at `at` is the last of a line break.
fn ends_line(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
}

pub(crate) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Where the line ends that holds the byte at `offset`, before its break.
pub(crate) fn line_end(text: &str, offset: usize) -> usize {
    let rest = &text.as_bytes()[offset..];
    offset + rest.iter().position(|&byte| is_break(byte)).unwrap_or(rest.len())
}

pub(crate) fn bom_len(text: &str) -> usize {
    if text.starts_with(BOM) { BOM.len() } else { 0 }
}
