//! `%layout`: line breaks and indentation as tokens, by Python's rule.
//!
//! `"a:\n  b\n\nc"` gives `a`, `:`, NEWLINE, INDENT, `b`, NEWLINE, DEDENT, `c`, NEWLINE. INDENT and
//! DEDENT are empty, and stand at the first token of their line.

use super::kind::{EOF, INVALID, SKIPPED};
use super::scan::{Match, leading_spaces};
use super::stacks::{StackId, Stacks};
use super::text::lines::is_break;

const TAB: usize = 8;

/// The kinds of the three tokens.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    newline: u16,
    indent: u16,
    dedent: u16,
}

/// The part of a lexer's state that follows the lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines {
    levels: StackId,
    /// How many brackets are open.
    pub(crate) brackets: u32,
    /// Where the line starts whose indentation has yet to count; zero once it has.
    pub(crate) start: u32,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    /// The line has had nothing but skipped text.
    #[default]
    Blank,
    /// Its first token is next, after any INDENT or DEDENT.
    Aligning,
    /// It has had a token, and so will have a NEWLINE.
    Begun,
}

/// An indentation. Tabs are measured in two ways, and two lines must compare alike in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Width {
    columns: usize,
    characters: usize,
}

/// The indentation of a block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Level {
    width: Width,
    /// That of a line which was reported as misaligned, or else `width`. It is not reported again.
    also: Width,
}

impl Lines {
    /// Whether a token that its first byte tells can be given with no more ado.
    #[inline(always)]
    pub(crate) fn is_begun(&self) -> bool {
        self.phase == Phase::Begun
    }
}

/// A layout at work on a text.
pub(crate) struct Liner<'a> {
    pub(crate) layout: Layout,
    pub(crate) text: &'a str,
    pub(crate) lines: &'a mut Lines,
    pub(crate) levels: &'a mut Stacks<Level>,
    /// Another mode has its own idea of a line break.
    pub(crate) is_in_main_mode: bool,
}

impl Layout {
    pub const fn new(newline: u16, indent: u16, dedent: u16) -> Self {
        Self { newline, indent, dedent }
    }

    pub(crate) fn makes(self, kind: u16) -> bool {
        [self.newline, self.indent, self.dedent].contains(&kind)
    }
}

impl Liner<'_> {
    /// What stands at `at` whatever the grammar's tokens are.
    #[inline(always)]
    pub(crate) fn before_scan(&mut self, at: usize) -> Option<Match<u16>> {
        let next = self.text.as_bytes().get(at).copied();
        match self.lines.phase {
            Phase::Aligning => self.align(at),
            Phase::Blank => next.is_some_and(is_blank).then(|| self.pass_blanks(at)),
            Phase::Begun if !self.is_in_main_mode || !next.is_some_and(is_break) => None,
            Phase::Begun if self.lines.brackets > 0 => Some(self.pass_blanks(at)),
            Phase::Begun => Some(self.end_line(at)),
        }
    }

    /// What stands at `at` in place of `found`, which the rules would see, if anything does.
    #[inline(always)]
    pub(crate) fn before_token(&mut self, at: usize, found: u16) -> Option<Match<u16>> {
        match self.lines.phase {
            _ if found == EOF && self.lines.brackets > 0 => None,
            Phase::Begun => {
                let is_over =
                    found == EOF || found == INVALID && is_break(self.text.as_bytes()[at]);
                is_over.then(|| self.end_line(at))
            }
            _ if found == EOF => {
                self.lines.levels = self.levels.pop(self.lines.levels)?.1;
                Some(Match::new(self.layout.dedent, at))
            }
            _ => self.align(at),
        }
    }

    /// Where a skipped token at `start..end` ends. White space gives way to a NEWLINE inside it.
    #[inline]
    pub(crate) fn cut(&self, start: usize, end: usize) -> usize {
        let bytes = &self.text.as_bytes()[start..end];
        let is_due = self.is_in_main_mode && self.lines.is_begun() && self.lines.brackets == 0;
        let first = bytes.iter().position(|&byte| !is_blank(byte) || is_break(byte));
        first.filter(|&at| is_due && is_break(bytes[at])).map_or(end, |at| start + at)
    }

    fn end_line(&mut self, at: usize) -> Match<u16> {
        let end = match self.text.as_bytes()[at..] {
            [] => at,
            [b'\r', b'\n', ..] => at + 2,
            _ => at + 1,
        };
        (self.lines.phase, self.lines.start) = (Phase::Blank, end as u32);
        Match::new(self.layout.newline, end)
    }

    fn pass_blanks(&mut self, mut at: usize) -> Match<u16> {
        let bytes = self.text.as_bytes();
        loop {
            at += leading_spaces(&bytes[at..]);
            let Some(&byte) = bytes.get(at).filter(|&&byte| is_blank(byte)) else {
                return Match::new(SKIPPED, at);
            };
            at += 1;
            if is_break(byte) && self.lines.phase == Phase::Blank {
                self.lines.start = at as u32;
            }
        }
    }

    /// The next INDENT or DEDENT before the first token of a line. An empty invalid token stands
    /// for an indentation that no open block has.
    fn align(&mut self, at: usize) -> Option<Match<u16>> {
        let width = Width::of(&self.text.as_bytes()[self.lines.start as usize..]);
        let innermost = self.levels.pop(self.lines.levels);
        let (level, below) = innermost.unwrap_or_default();
        let outer = self.levels.pop(below).unwrap_or_default().0;
        let kind = if width == level.width || width == level.also {
            None
        } else if width.is_beyond(level.width) {
            self.lines.levels = self.levels.push(self.lines.levels, Level { width, also: width });
            Some(self.layout.indent)
        } else if width.columns <= outer.width.columns || width == outer.also {
            (self.lines.levels, self.lines.phase) = (below, Phase::Aligning);
            return Some(Match::new(self.layout.dedent, at));
        } else {
            self.lines.levels = self.levels.push(below, Level { also: width, ..level });
            Some(INVALID)
        };
        (self.lines.phase, self.lines.start) = (Phase::Begun, 0);
        kind.map(|kind| Match::new(kind, at))
    }
}

impl Width {
    /// Of the white space that `line` starts with. A form feed starts the count anew.
    fn of(line: &[u8]) -> Self {
        let spaces = leading_spaces(line);
        let mut width = Self { columns: spaces, characters: spaces };
        for byte in &line[spaces..] {
            let Self { columns, characters } = width;
            width = match byte {
                b' ' => Self { columns: columns + 1, characters: characters + 1 },
                b'\t' => Self { columns: (columns / TAB + 1) * TAB, characters: characters + 1 },
                b'\x0C' => Self::default(),
                _ => break,
            };
        }
        width
    }

    fn is_beyond(self, other: Self) -> bool {
        self.columns > other.columns && self.characters > other.characters
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0C') || is_break(byte)
}
