//! Compares how a text nests with how it is indented, to find where a block lost its opener or closer.
//!
//! ```text
//! function f()
//!   if a then
//!     b()
//!   c()           a suspect: it is no deeper than the `if` that holds it
//! end             closes the `if` from too far left, so the suspect stays
//! ```
//!
//! A closer in line with its opener clears all suspects inside their block. Text that is only laid
//! out oddly leaves some, so a suspect is no more than a place at which to try a repair.

use super::alloc::vec::Vec;
use super::blocks::{Block, Blocks};
use super::lex::kind::EOF;
use super::slot::Slot;
use super::tables::code::Tables;
use super::text::span::Span;

const MAX_SUSPECTS: usize = 16;
/// Of the lines that leave one block, only the first few are suspects.
const SUSPECTS_PER_BLOCK: usize = 2;
/// A closer out of line counts as so many lines out of place.
const MISALIGNED: usize = 2;

/// A token before which the indentation says that something is wrong.
#[derive(Clone, Copy)]
pub(crate) struct Suspect {
    /// The token's number in the text.
    pub(crate) at: usize,
    pub(crate) fault: Fault,
    /// The indentation of the block in question.
    indent: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The block with this opener should have ended.
    LostCloser(Span),
    /// A block should have begun.
    LostOpener,
    /// The token closes a block that goes on.
    ExtraCloser,
}

#[derive(Clone, Copy, Default)]
struct Line {
    /// The number of its first token.
    first: usize,
    indent: u16,
    /// Its indentation, or that of the outermost block which it has closed. A block that it opens
    /// after the end of a long header belongs to the header's first line.
    anchor: u16,
    starts_with_closer: bool,
    /// Whether it stands inside a block, at the indentation of its opener.
    is_level_with_opener: bool,
}

/// Some lines that are deeper than the line before them.
#[derive(Clone, Copy)]
struct Run {
    first: usize,
    indent: u16,
    outer: u16,
    /// Whether the line before opened a block.
    has_opener: bool,
}

/// Follows the tokens of a text.
#[derive(Clone, Default)]
pub(crate) struct Survey {
    pub(crate) blocks: Blocks,
    /// How many tokens it has read.
    pub(crate) count: usize,
    /// How much of the indentation so far disagrees with the nesting.
    pub(crate) misfit: usize,
    suspects: Vec<Suspect>,
    line: Line,
    runs: Vec<Run>,
    /// The least by which a line was deeper than the one before; `None` in a text with no layout.
    step: Option<u16>,
    /// The number of the token after the latest empty one. Such is the `INDENT` of a `%layout`.
    after_empty: usize,
}

impl Survey {
    /// Follows a token that was read by a rule with `depth` callers.
    #[inline(always)]
    pub(crate) fn read(&mut self, tables: &Tables<'_>, slot: &Slot, depth: usize) {
        let kind = slot.sight.kind;
        let closes = self.blocks.innermost().is_some_and(|open| open.closer == kind);
        let is_empty = slot.real.start == slot.real.end;
        if closes | is_empty | slot.indent().is_some() | tables.token(kind).closer.is_some() {
            self.note(tables, slot, depth, closes);
        }
        self.count += 1;
    }

    fn note(&mut self, tables: &Tables<'_>, slot: &Slot, depth: usize, closes: bool) {
        let kind = slot.sight.kind;
        if let Some(indent) = slot.indent() {
            self.begin_line(indent, closes);
        }
        match (closes, tables.token(kind).closer) {
            (true, next) => self.close(next),
            (false, Some(closer)) => self.open(closer, slot.real.span(), depth),
            (false, None) if slot.real.start < slot.real.end || slot.invention.is_some() => {}
            (false, None) if kind == EOF => self.misfit += MISALIGNED * self.blocks.0.len(),
            (false, None) => self.after_empty = self.count + 1,
        }
    }

    /// The suspects, and then the starts of lines that are deep for no reason so far.
    pub(crate) fn suspects(&self) -> impl Iterator<Item = Suspect> + '_ {
        let is_doubtful = |run: &&Run| !run.has_opener || Some(run.indent - run.outer) > self.step;
        let runs = self.runs.iter().rev().take(MAX_SUSPECTS).filter(is_doubtful);
        let suspect =
            |run: &Run| Suspect { at: run.first, fault: Fault::LostOpener, indent: run.outer };
        self.suspects.iter().copied().chain(runs.map(suspect))
    }

    /// Whether any line so far was deeper than the one before.
    pub(crate) fn has_layout(&self) -> bool {
        self.step.is_some()
    }

    /// The opener that most likely lost its closer: that of an inner block which took another's, if
    /// its suspect lies before the token with this number, or else the innermost.
    pub(crate) fn culprit(&self, before: usize) -> Option<Span> {
        let innermost = self.blocks.innermost()?;
        let mut inside = self.suspects.iter().skip(innermost.earlier_suspects);
        let inner = inside.find_map(|suspect| match suspect.fault {
            Fault::LostCloser(opener) if opener != innermost.opener && suspect.at < before => {
                Some(opener)
            }
            _ => None,
        });
        Some(inner.unwrap_or(innermost.opener))
    }

    /// Recovery has dealt with all that was suspect.
    pub(crate) fn clear_suspects(&mut self) {
        self.suspects.clear();
        self.blocks.0.iter_mut().for_each(|block| block.earlier_suspects = 0);
    }

    fn open(&mut self, closer: u16, opener: Span, depth: usize) {
        let Line { first: line, anchor: indent, .. } = self.line;
        let earlier_suspects = self.suspects.len();
        self.blocks.0.push(Block { closer, opener, depth, indent, line, earlier_suspects });
    }

    /// With a `next` closer the block goes on.
    fn close(&mut self, next: Option<u16>) {
        let Some(block) = self.blocks.0.pop() else { return };
        self.line.anchor = self.line.anchor.min(block.indent);
        if block.line == self.line.first && next.is_none() {
            return;
        }
        // Nobody knows how deep an invented opener stood.
        let starts_line = self.line.first == self.count;
        let is_too_deep =
            starts_line && self.line.indent > block.indent && !block.opener.is_empty();
        if self.line.indent < block.indent {
            self.misfit += MISALIGNED;
            if self.blocks.0.is_empty() {
                self.suspects.clear();
            }
        } else if is_too_deep && next.is_none() {
            self.misfit += MISALIGNED;
            self.suspect(self.count, Fault::ExtraCloser, block.indent);
            // The block's own closer is still to come, and will close the next block too early.
            let inside = self.suspects.iter_mut().skip(block.earlier_suspects);
            inside.for_each(|suspect| suspect.indent = block.indent);
        } else {
            self.suspects.truncate(block.earlier_suspects);
        }
        self.blocks.0.extend(next.map(|closer| Block { closer, ..block }));
    }

    fn begin_line(&mut self, indent: u16, starts_with_closer: bool) {
        let (last, innermost) = (self.line, self.blocks.innermost().copied());
        let is_deeper = indent > last.anchor && self.count > 0;
        let has_opener =
            innermost.is_some_and(|it| it.indent == last.anchor) || self.after_empty == self.count;
        // A line such as `else` or `case 1:` heads deeper ones, and opens no block.
        let opens = innermost.is_some_and(|it| it.line == last.first);
        if is_deeper && !opens && last.is_level_with_opener {
            self.misfit -= 1;
            self.forget(|it| it.at == last.first && matches!(it.fault, Fault::LostCloser(_)));
        } else if !last.starts_with_closer && (!is_deeper || has_opener) {
            self.forget(|it| it.indent >= last.indent && !matches!(it.fault, Fault::LostCloser(_)));
        }
        self.follow_runs(indent, is_deeper, has_opener);

        let has_left = |block: &Block| match starts_with_closer {
            true => indent < block.indent,
            false => indent <= block.indent,
        };
        let left = innermost.filter(|block| self.has_layout() && has_left(block));
        if let Some(block) = left {
            self.misfit += 1;
            let fault = Fault::LostCloser(block.opener);
            if self.suspects.iter().filter(|it| it.fault == fault).count() < SUSPECTS_PER_BLOCK {
                self.suspect(self.count, fault, block.indent);
            }
        }
        let is_level_with_opener = left.is_some_and(|block| block.indent == indent);
        let first = self.count;
        self.line =
            Line { first, indent, anchor: indent, starts_with_closer, is_level_with_opener };
    }

    fn follow_runs(&mut self, indent: u16, is_deeper: bool, has_opener: bool) {
        let (first, anchor) = (self.count, self.line.anchor);
        let kept = self.runs.iter().rposition(|run| run.indent <= indent.min(anchor));
        let kept = kept.map_or(0, |index| index + 1);
        let ended = self.runs.get(kept).copied();
        self.runs.truncate(kept);
        if is_deeper {
            self.misfit += usize::from(!has_opener);
            self.step = Some(self.step.unwrap_or(u16::MAX).min(indent - anchor));
            self.runs.push(Run { first, indent, outer: anchor, has_opener });
        } else if let Some(run) = ended.filter(|_| indent < anchor) {
            if !run.has_opener || run.outer < indent {
                self.suspect(run.first, Fault::LostOpener, indent);
            }
            if run.outer < indent {
                self.runs.push(Run { first, indent, has_opener: true, ..run });
            }
        }
    }

    fn suspect(&mut self, at: usize, fault: Fault, indent: u16) {
        if self.suspects.len() < MAX_SUSPECTS {
            self.suspects.push(Suspect { at, fault, indent });
        }
    }

    /// Drops suspects, and keeps the blocks' counts of them right.
    fn forget(&mut self, is_cleared: impl Fn(&Suspect) -> bool) {
        while let Some(index) = self.suspects.iter().rposition(&is_cleared) {
            self.suspects.remove(index);
            let later = self.blocks.0.iter_mut().rev().take_while(|it| it.earlier_suspects > index);
            later.for_each(|block| block.earlier_suspects -= 1);
        }
    }
}
