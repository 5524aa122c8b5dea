//! The sink of a grammar with values, and the stacks on which its lists grow.

use super::alloc::vec::Vec;
use super::language::Language;
use super::parser::Parser;
use super::tree::sink::Sink;

/// A list this long takes the whole stack with it rather than a copy.
const LONG: usize = 1024;

/// `Lists` holds a [`ListStack`] for each type of item. With `SPANS`, actions can ask for spans.
#[derive(Debug, Default)]
pub struct Values<Lists, const SPANS: bool> {
    /// Of the last token.
    pub(crate) end: usize,
    /// The start of the latest token that a rule was sure to take.
    pub(crate) anchor: usize,
    lists: Lists,
}

impl<Lists, const SPANS: bool> Sink for Values<Lists, SPANS> {
    #[inline]
    fn token(&mut self, _kind: u16, _start: usize, end: usize) {
        if SPANS {
            self.end = end;
        }
    }
}

impl<L: Language, Lists, const SPANS: bool> Parser<'_, L, Values<Lists, SPANS>> {
    #[inline(always)]
    pub fn lists(&mut self) -> &mut Lists {
        &mut self.sink.lists
    }
}

/// The items of all unfinished lists of one type, innermost last. A list that grows here is
/// allocated once, at its final size.
#[derive(Debug)]
pub struct ListStack<T>(Vec<T>);

impl<T> Default for ListStack<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> ListStack<T> {
    /// Where a new list starts.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.0.push(item);
    }

    #[inline(always)]
    pub fn finish(&mut self, start: usize) -> Vec<T> {
        if start == 0 && self.0.len() >= LONG {
            core::mem::take(&mut self.0)
        } else {
            self.0.split_off(start)
        }
    }
}
