//! Tells keywords from names with one table look-up, after the name has been scanned.

use super::scan::Match;

#[derive(Clone, Copy, Debug)]
pub struct Keyword<T> {
    word: &'static [u8],
    token: T,
}

impl<T: Copy> Keyword<T> {
    pub const fn new(word: &'static str, token: T) -> Self {
        Self { word: word.as_bytes(), token }
    }
}

/// A hash table of `SLOTS` places, a power of two, whose multiplier the generator has picked so
/// that few words collide, and usually none. With `FOLD` its words are lower case and match any case.
#[derive(Debug)]
pub struct Keywords<T: 'static, const SLOTS: usize, const FOLD: bool> {
    words: &'static [Keyword<T>],
    /// For each slot a word's index, and a copy of what the usual look-up needs of it.
    indices: [u16; SLOTS],
    heads: [u64; SLOTS],
    lengths: [u8; SLOTS],
    tokens: [T; SLOTS],
    multiplier: u64,
    probes: usize,
}

impl<T: Copy, const SLOTS: usize, const FOLD: bool> Keywords<T, SLOTS, FOLD> {
    pub const fn new(multiplier: u64, words: &'static [Keyword<T>]) -> Self {
        let (indices, heads, lengths) = ([0; SLOTS], [0; SLOTS], [0; SLOTS]);
        let tokens = [words[0].token; SLOTS];
        let mut table = Self { words, indices, heads, lengths, tokens, multiplier, probes: 1 };
        let mut index = 0;
        while index < words.len() {
            let home = keyword_slot(words[index].word, multiplier, SLOTS);
            let mut probe = 0;
            while table.lengths[(home + probe) % SLOTS] != 0 {
                probe += 1;
            }
            let (slot, Keyword { word, token }) = ((home + probe) % SLOTS, words[index]);
            (table.indices[slot], table.tokens[slot]) = (index as u16, token);
            (table.heads[slot], table.lengths[slot]) = (head(word), short_length(word.len()));
            if probe >= table.probes {
                table.probes = probe + 1;
            }
            index += 1;
        }
        table
    }

    /// Makes `name`, which starts at `start`, the keyword that it spells, if any.
    #[inline(always)]
    pub fn apply(&self, text: &str, start: usize, mut name: Match<T>) -> Match<T> {
        let (rest, length) = (&text.as_bytes()[start..], name.end - start);
        let mut first = match rest.first_chunk() {
            Some(chunk) => u64::from_le_bytes(*chunk) & (u64::MAX >> (64 - 8 * length.clamp(1, 8))),
            None => head(&rest[..length]),
        };
        if FOLD {
            first = u64::from_le_bytes(first.to_le_bytes().map(|byte| byte.to_ascii_lowercase()));
        }
        let home = slot(first, length, self.multiplier, SLOTS);
        for probe in 0..self.probes {
            let slot = (home + probe) % SLOTS;
            let mut same =
                (self.heads[slot] == first) & (self.lengths[slot] == short_length(length));
            if same & (length > 8) {
                let (word, keyword) =
                    (&rest[..length], self.words[usize::from(self.indices[slot])].word);
                same = if FOLD { word.eq_ignore_ascii_case(keyword) } else { word == keyword };
            }
            name.token = if same { self.tokens[slot] } else { name.token };
        }
        name
    }
}

/// Exact for words that their head holds whole. No word is empty, so zero marks a free slot.
#[inline(always)]
const fn short_length(length: usize) -> u8 {
    if length > 8 { 9 } else { length as u8 }
}

/// Where a table of `slots` places first looks for `word`.
pub const fn keyword_slot(word: &[u8], multiplier: u64, slots: usize) -> usize {
    slot(head(word), word.len(), multiplier, slots)
}

#[inline(always)]
const fn slot(head: u64, length: usize, multiplier: u64, slots: usize) -> usize {
    (head.wrapping_add(length as u64).wrapping_mul(multiplier) >> (64 - slots.trailing_zeros()))
        as usize
}

/// The first eight bytes, padded with zeros.
const fn head(word: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    let mut index = 0;
    while index < word.len() && index < 8 {
        bytes[index] = word[index];
        index += 1;
    }
    u64::from_le_bytes(bytes)
}
