//! The flat storage of a tree: nodes and tokens in pre-order, eight bytes each.

use core::ops::Range;

use super::alloc::vec::Vec;
use super::lex::kind::ERROR_NODE;
use super::lex::token::RawToken;
use super::text::span::Span;

/// A node with this many elements in it is listed in [`Store::large`]. The parent of anything else
/// is found by looking back no further than this.
pub(crate) const LARGE: usize = 256;
/// An extent that reads as this is found in a side table.
pub(crate) const MAX_EXTENT: usize = 0xFFFF;

/// The side tables that shorten a search know the elements in blocks of this many.
const BLOCK: usize = 64;
/// One in so many blocks is looked at for the index of those without a token.
const SAMPLING: usize = 16;

/// With more large nodes than this, the search for one starts from its block.
const FEW_LARGE: usize = 4096;

const KIND: u16 = 0x3FFF;
const BROKEN: u16 = 0x4000;
const NODE: u16 = 0x8000;

/// The kind that recovery gives an error node which stands for a token, until [`Store::mark_errors`].
pub(crate) fn invented(token: u16) -> u16 {
    BROKEN | token
}

/// From the top: a start, an extent, two flags and a kind, in one word so that it takes one store.
/// The extent is a token's length in bytes, or the number of elements inside a node.
#[derive(Clone, Copy)]
pub(crate) struct Element(u64);

impl Element {
    #[inline]
    fn new(tag: u16, start: usize, extent: usize) -> Self {
        Self(((start as u64) << 32) | ((extent as u64) << 16) | u64::from(tag))
    }

    #[inline]
    pub(crate) fn token(kind: u16, start: usize, length: usize) -> Self {
        Self::new(kind, start, length)
    }

    #[inline]
    pub(crate) fn node(kind: u16, start: usize, size: usize) -> Self {
        Self::new(NODE | kind, start, size.min(MAX_EXTENT))
    }

    /// Completes a node that was made with kind and size zero.
    #[inline]
    pub(crate) fn fill_in(&mut self, kind: u16, extent: usize) {
        self.0 |= Self::new(kind, 0, extent).0;
    }

    fn move_to(&mut self, start: usize) {
        self.0 = ((start as u64) << 32) | u64::from(self.0 as u32);
    }

    #[inline]
    pub(crate) fn start(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub(crate) fn kind(self) -> u16 {
        self.0 as u16 & KIND
    }

    #[inline]
    pub(crate) fn is_node(self) -> bool {
        self.0 as u16 & NODE != 0
    }

    #[inline]
    pub(crate) fn is_broken(self) -> bool {
        self.0 as u16 & BROKEN != 0
    }

    #[inline]
    fn extent(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Store {
    /// The first is the root.
    pub(crate) elements: Vec<Element>,
    pub(crate) skipped: Vec<RawToken>,
    /// Text that neither list covers is one token of this kind, so white space takes no memory.
    pub(crate) gap: u16,
    pub(crate) long_tokens: Vec<Span>,
    /// The index and size of each large node, by index.
    pub(crate) large: Vec<(usize, usize)>,
    /// For each block of elements, how many large nodes come before it. Empty if there are few.
    pub(crate) large_before: Vec<usize>,
    /// From each of these indices on, the innermost large node around an element.
    pub(crate) owners: Vec<(usize, usize)>,
    /// Long stretches of whole blocks without a token, such as the start of a chain of operators.
    pub(crate) tokenless: Vec<Range<usize>>,
    /// The error nodes that stand for a token, each with its kind, the last one first.
    pub(crate) inventions: Vec<(usize, u16)>,
}

impl Store {
    /// The index after the element and all that is inside it.
    #[inline]
    pub(crate) fn after(&self, index: usize) -> usize {
        let element = self.elements[index];
        let size = match element.extent() {
            _ if !element.is_node() => 0,
            MAX_EXTENT => self.large_size(index),
            size => size,
        };
        index + 1 + size
    }

    fn large_size(&self, index: usize) -> usize {
        let near = match self.large_before.get(index / BLOCK..=index / BLOCK + 1) {
            Some(&[first, end]) => &self.large[first..end],
            _ => &self.large,
        };
        near[near.partition_point(|large| large.0 < index)].1
    }

    #[inline]
    pub(crate) fn token_span(&self, element: Element) -> Span {
        let start = element.start();
        match element.extent() {
            MAX_EXTENT => self.long_tokens[self.long_tokens.partition_point(|it| it.start < start)],
            length => Span::new(start, start + length),
        }
    }

    /// Where the element's last token ends, if it has one.
    pub(crate) fn end(&self, index: usize) -> Option<usize> {
        let last = self.last_token(index..self.after(index))?;
        Some(self.token_span(self.elements[last]).end)
    }

    /// The index of the first token among some elements.
    pub(crate) fn first_token(&self, mut range: Range<usize>) -> Option<usize> {
        loop {
            let index = range.next()?;
            if !self.elements[index].is_node() {
                return Some(index);
            }
            if let Some(stretch) = self.stretch_at(index) {
                range.start = stretch.end;
            }
        }
    }

    /// The index of the last token among some elements.
    pub(crate) fn last_token(&self, mut range: Range<usize>) -> Option<usize> {
        loop {
            let index = range.next_back()?;
            if !self.elements[index].is_node() {
                return Some(index);
            }
            if let Some(stretch) = self.stretch_at(index) {
                range.end = stretch.start;
            }
        }
    }

    /// The stretch without tokens in which a block starts at `index`.
    fn stretch_at(&self, index: usize) -> Option<&Range<usize>> {
        (index & (BLOCK - 1) == 0).then_some(())?;
        let found = self.tokenless.get(self.tokenless.partition_point(|it| it.end <= index));
        found.filter(|stretch| stretch.start <= index)
    }

    /// Fills [`Self::tokenless`]. It samples the blocks, since a look at each would cost a parse
    /// several percent; so a stretch that lies between two samples is left out.
    pub(crate) fn index_tokenless_blocks(&mut self) {
        let is_tokenless = |start: usize| {
            let block = self.elements.get(start..start + BLOCK);
            block.is_some_and(|block| block.iter().all(|element| element.is_node()))
        };
        let mut end = 0;
        while end < self.elements.len() {
            let mut start = end;
            while is_tokenless(end) {
                end += BLOCK;
            }
            if start < end {
                while start > 0 && is_tokenless(start - BLOCK) {
                    start -= BLOCK;
                }
                self.tokenless.push(start..end);
            }
            end += SAMPLING * BLOCK;
        }
    }

    pub(crate) fn node_span(&self, index: usize) -> Span {
        let start = self.elements[index].start();
        if let Some(end) = self.end(index) {
            return Span::new(start, end);
        }
        // An empty node stands at the next token, unless that is outside its parent.
        let mut ancestors = core::iter::successors(Some(index), |&inner| self.parent(inner));
        let at = ancestors.find_map(|outer| self.end(outer)).map_or(start, |end| end.min(start));
        Span::new(at, at)
    }

    pub(crate) fn parent(&self, index: usize) -> Option<usize> {
        let encloses = |&outer: &usize| {
            let element = self.elements[outer];
            element.is_node() && outer + element.extent() >= index
        };
        (index.saturating_sub(LARGE)..index).rev().find(encloses).or_else(|| {
            let known = self.owners.partition_point(|owner| owner.0 <= index);
            Some(self.owners[known.checked_sub(1)?].1)
        })
    }

    /// The token of the rules that covers `offset`, or else the first element after it.
    pub(crate) fn find(&self, offset: usize) -> Result<usize, usize> {
        let next = self.elements.partition_point(|element| element.start() <= offset);
        match self.last_token(0..next) {
            Some(index) if offset < self.token_span(self.elements[index]).end => Ok(index),
            _ => Err(next),
        }
    }

    /// The kind of token that the error node at `index` stands for, if any.
    pub(crate) fn invention(&self, index: usize) -> Option<u16> {
        let found = self.inventions.get(self.inventions.partition_point(|it| it.0 > index))?;
        (found.0 == index).then_some(found.1)
    }

    /// Marks each error node and all the nodes around it as broken. Each node also gets the start of
    /// the next token, which a repair may have cut anew.
    pub(crate) fn mark_errors(&mut self, text_len: usize) {
        let (mut next_error, mut next_token) = (usize::MAX, text_len);
        for index in (0..self.elements.len()).rev() {
            if !self.elements[index].is_node() {
                next_token = self.elements[index].start();
                continue;
            }
            let (after, element) = (self.after(index), &mut self.elements[index]);
            element.move_to(next_token);
            if element.is_broken() {
                self.inventions.push((index, element.kind()));
                element.0 &= !u64::from(KIND);
            }
            if element.kind() == ERROR_NODE {
                next_error = index;
            }
            if next_error < after {
                element.0 |= u64::from(BROKEN);
            }
        }
    }

    /// Sorts the large nodes and works out which elements each one owns.
    pub(crate) fn index_large_nodes(&mut self) {
        self.large.sort_unstable();
        if self.large.len() > FEW_LARGE {
            let mut count = 0;
            for start in (0..self.elements.len() + BLOCK).step_by(BLOCK) {
                count += self.large[count..].iter().take_while(|large| large.0 < start).count();
                self.large_before.push(count);
            }
        }
        self.owners.reserve_exact(2 * self.large.len());
        let mut open: Vec<(usize, usize)> = Vec::new();
        for &(index, size) in self.large.iter().chain(&[(usize::MAX, 0)]) {
            while let Some(&(_, after)) = open.last().filter(|last| last.1 <= index) {
                open.pop();
                self.owners.extend(open.last().map(|outer| (after, outer.0)));
            }
            if size > 0 {
                self.owners.push((index + 1, index));
                open.push((index, index + 1 + size));
            }
        }
    }
}
