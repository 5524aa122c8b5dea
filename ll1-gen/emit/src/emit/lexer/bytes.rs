//! Sets of characters, split into ASCII, which code tests as bytes, and the wide rest.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::lexer::Edge;
use crate::ordered::Sort;

const FIRST_WIDE: char = '\u{80}';

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct CharSet {
    ascii: u128,
    /// Sorted and disjoint.
    wide: Vec<(char, char)>,
}

impl CharSet {
    pub fn of<'a>(edges: impl Iterator<Item = &'a Edge>) -> Self {
        let (mut set, mut edges) = (Self::default(), Vec::from_iter(edges));
        edges.order_by_key(|edge| edge.first);
        edges.into_iter().for_each(|edge| set.add_edge(edge));
        set
    }

    pub fn byte(byte: u8) -> Self {
        Self { ascii: 1 << byte, wide: Vec::new() }
    }

    /// Edges must come in order.
    pub fn add_edge(&mut self, edge: &Edge) {
        (edge.first..=edge.last.min('\u{7f}')).for_each(|character| self.add_byte(character as u8));
        let first = edge.first.max(FIRST_WIDE);
        match self.wide.last_mut() {
            _ if edge.last < FIRST_WIDE => {}
            Some(last) if (last.1..first).count() <= 1 => last.1 = last.1.max(edge.last),
            _ => self.wide.push((first, edge.last)),
        }
    }

    pub fn add_byte(&mut self, byte: u8) {
        self.ascii |= 1 << byte;
    }

    pub fn has_byte(&self, byte: u8) -> bool {
        self.ascii >> byte & 1 == 1
    }

    pub fn has_ascii(&self) -> bool {
        self.ascii != 0
    }

    pub fn has_wide(&self) -> bool {
        !self.wide.is_empty()
    }

    pub fn has_all_wide(&self) -> bool {
        self.wide == [(FIRST_WIDE, char::MAX)]
    }

    pub fn wide_ranges(&self) -> usize {
        self.wide.len()
    }

    /// Errs towards yes for wide characters.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.ascii & other.ascii != 0 || self.has_wide() && other.has_wide()
    }

    /// The one character, if the set is a single ASCII one.
    pub fn only_byte(&self) -> Option<u8> {
        (self.ascii.count_ones() == 1 && !self.has_wide())
            .then(|| self.ascii.trailing_zeros() as u8)
    }

    /// What a loop over bytes cannot take, and has to leave to a test of whole characters.
    pub fn beyond_bytes(&self) -> Self {
        Self { ascii: 0, wide: if self.has_all_wide() { Vec::new() } else { self.wide.clone() } }
    }

    pub fn byte_ranges(&self) -> Vec<(u8, u8)> {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for byte in (0..0x80).filter(|&byte| self.has_byte(byte)) {
            match ranges.last_mut() {
                Some(last) if last.1 + 1 == byte => last.1 = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        ranges
    }

    pub fn ascii_ranges(&self) -> impl Iterator<Item = (Literal, Literal)> + use<> {
        self.byte_ranges().into_iter().map(|(low, high)| (byte_literal(low), byte_literal(high)))
    }

    pub fn ascii_pattern(&self) -> TokenStream {
        let ranges = self.byte_ranges().into_iter().map(|(low, high)| {
            let (first, last) = (byte_literal(low), byte_literal(high));
            match high - low {
                0 => quote!(#first),
                1 => quote!(#first | #last),
                _ => quote!(#first..=#last),
            }
        });
        quote!(#(#ranges)|*)
    }

    pub fn wide_pattern(&self) -> TokenStream {
        let ranges = self.wide.iter().map(|&(low, high)| {
            let (first, last) = (char_literal(low), char_literal(high));
            if low == high { quote!(#first) } else { quote!(#first..=#last) }
        });
        quote!(#(#ranges)|*)
    }

    /// The first and the last character of each wide range, in one flat list.
    pub fn wide_bounds(&self) -> TokenStream {
        let bounds = self.wide.iter().flat_map(|range| [range.0, range.1]);
        let bounds = bounds.map(|bound| Literal::u32_unsuffixed(bound.into()));
        quote!(&[#(#bounds),*])
    }
}

pub(super) fn byte_literal(byte: u8) -> Literal {
    Literal::byte_character(byte)
}

/// Escaped, since some characters are invisible, and Rust refuses others in a literal.
fn char_literal(character: char) -> Literal {
    let escaped = format!("'{}'", character.escape_unicode());
    escaped.parse().unwrap_or_else(|_| Literal::character(character))
}
