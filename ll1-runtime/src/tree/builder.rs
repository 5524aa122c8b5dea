//! Builds the flat tree in one pass, also where a node is known only after its first child.

use core::cmp::Reverse;

use super::alloc::vec::Vec;
use super::lex::kind::ERROR_NODE;
use super::lex::token::RawToken;
use super::sink::{Mark, Sink};
use super::store::{Element, LARGE, MAX_EXTENT, Store};
use super::text::span::Span;

/// A node around fewer elements than this is inserted at once. Larger ones are put off to the end,
/// since inserting each would make a long chain of operators quadratic.
const SHORT_MOVE: usize = 32;
/// How many elements are made before their density says how many the whole text needs.
const SAMPLE: usize = 2048;

/// A node that has yet to be inserted before the element at `index`.
struct Wrap {
    index: usize,
    size: usize,
    kind: u16,
}

struct Deferred {
    mark: Mark,
    kind: Option<u16>,
    level: u8,
}

pub struct Builder {
    text_len: usize,
    store: Store,
    wraps: Vec<Wrap>,
    deferred: Vec<Deferred>,
}

impl Builder {
    pub(crate) fn new(text_len: usize, gap: u16) -> Self {
        let elements = Vec::with_capacity(Self::usual_capacity(text_len).min(SAMPLE));
        let store = Store { elements, gap, ..Store::default() };
        Self { text_len, store, wraps: Vec::new(), deferred: Vec::new() }
    }

    /// Twice the text's size, less a little for the side tables. Only very dense text needs more.
    fn usual_capacity(text_len: usize) -> usize {
        text_len / 4 - text_len / 512
    }

    #[inline(always)]
    fn push(&mut self, element: Element) {
        if self.store.elements.len() < self.store.elements.capacity() {
            self.store.elements.push(element);
        } else {
            self.grow_and_push(element);
        }
    }

    /// Doubling would copy more often, and could leave half of a large tree's memory unused.
    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, element: Element) {
        let (count, usual) = (self.store.elements.len(), Self::usual_capacity(self.text_len));
        let projected = count.saturating_mul(self.text_len) / element.start().max(1);
        let wanted = projected.max(count).saturating_add(projected / 8).max(count + count / 8 + 16);
        let limit = if count < usual { usual } else { 2 * count + 16 };
        self.store.elements.reserve_exact(wanted.min(limit) - count);
        self.store.elements.push(element);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.store.elements.is_empty()
    }

    /// `root` is the kind of a node to put around everything, if the start rule makes none.
    pub(crate) fn finish(mut self, root: Option<u16>, here: usize) -> Store {
        if let Some(kind) = root.or(self.is_empty().then_some(ERROR_NODE)) {
            self.wrap(Mark::default(), kind, here);
        }
        self.insert_wraps();
        let mut store = self.store;
        // Text after the start rule's end belongs to the root too.
        let (size, root) = (store.elements.len() - 1, store.elements[0]);
        store.elements[0] = Element::node(root.kind(), root.start(), size);
        store.large.retain(|large| large.0 != 0);
        store.large.extend((size >= LARGE).then_some((0, size)));
        store.index_large_nodes();
        store.index_tokenless_blocks();
        store
    }

    #[inline]
    fn size_since(&self, mark: Mark) -> usize {
        self.store.elements.len() - mark.index + self.wraps.len() - mark.wraps
    }

    fn wrap(&mut self, mark: Mark, kind: u16, here: usize) {
        let (index, size) = (mark.index, self.size_since(mark));
        if size < SHORT_MOVE {
            let start = self.store.elements.get(index).map_or(here, |first| first.start());
            // For so few elements this beats a call of `memmove`.
            let mut carried = Element::node(kind, start, size);
            for element in &mut self.store.elements[index..] {
                core::mem::swap(element, &mut carried);
            }
            self.push(carried);
        } else {
            self.wraps.push(Wrap { index, size, kind });
        }
    }

    /// Moves each element once, from the back.
    fn insert_wraps(&mut self) {
        let Self { store, wraps, .. } = self;
        wraps.sort_by_key(|wrap| (wrap.index, Reverse(wrap.size)));
        for (index, _) in &mut store.large {
            *index += wraps.partition_point(|wrap| wrap.index <= *index);
        }
        let mut end = store.elements.len();
        store.elements.reserve_exact(wraps.len());
        store.elements.resize(end + wraps.len(), Element::node(ERROR_NODE, 0, 0));
        for (earlier, wrap) in wraps.iter().enumerate().rev() {
            let place = wrap.index + earlier;
            store.elements.copy_within(wrap.index..end, place + 1);
            let start = store.elements[place + 1].start();
            store.elements[place] = Element::node(wrap.kind, start, wrap.size);
            store.large.extend((wrap.size >= LARGE).then_some((place, wrap.size)));
            end = wrap.index;
        }
    }

    #[cold]
    fn long_token(&mut self, start: usize, end: usize) -> usize {
        self.store.long_tokens.push(Span::new(start, end));
        MAX_EXTENT
    }

    #[cold]
    fn large_node(&mut self, index: usize, size: usize) -> usize {
        self.store.large.push((index, size));
        size.min(MAX_EXTENT)
    }
}

impl Sink for Builder {
    #[inline(always)]
    fn token(&mut self, kind: u16, start: usize, end: usize) {
        let length = end - start;
        let extent = if length < MAX_EXTENT { length } else { self.long_token(start, end) };
        self.push(Element::token(kind, start, extent));
    }

    #[inline]
    fn skipped(&mut self, kind: u16, start: usize, end: usize) {
        self.store.skipped.push(RawToken::new(kind, start, end));
    }

    #[inline(always)]
    fn open(&mut self, here: usize) -> Mark {
        let mark = Mark { reserved: true, ..self.mark() };
        self.push(Element::node(ERROR_NODE, here, 0));
        mark
    }

    #[inline]
    fn mark(&mut self) -> Mark {
        Mark { index: self.store.elements.len(), wraps: self.wraps.len(), reserved: false }
    }

    #[inline(always)]
    fn close(&mut self, mark: &mut Mark, kind: u16, here: usize) {
        if !core::mem::take(&mut mark.reserved) {
            return self.wrap(*mark, kind, here);
        }
        let size = self.size_since(*mark) - 1;
        let extent = if size < LARGE { size } else { self.large_node(mark.index, size) };
        self.store.elements[mark.index].fill_in(kind, extent);
    }

    #[inline]
    fn defer(&mut self, mark: Mark, kind: Option<u16>, level: u8) {
        self.deferred.push(Deferred { mark, kind, level });
    }

    #[inline]
    fn deferred(&self) -> usize {
        self.deferred.len()
    }

    #[inline]
    fn reduce(&mut self, base: usize, level: u8, operand: &mut Mark, here: usize) {
        while let Some(top) = self.deferred[base..].last().filter(|top| top.level >= level) {
            let kind = top.kind;
            *operand = top.mark;
            self.deferred.pop();
            if let Some(kind) = kind {
                self.close(operand, kind, here);
            }
        }
    }
}
