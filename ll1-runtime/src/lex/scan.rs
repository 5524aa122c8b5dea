//! The cursor that a generated lexer moves through the text, with its fast loops.

use super::kind::{INVALID, Kind};
use super::memo::Memo;
use super::trailing::Trailing;

const ONES: u64 = u64::from_le_bytes([0x01; 8]);
const HIGH: u64 = u64::from_le_bytes([0x80; 8]);

/// The longest token at some place. If there is none, the invalid token and how far the scan got.
#[derive(Clone, Copy, Debug)]
pub struct Match<T> {
    pub token: T,
    pub end: usize,
}

impl<T: Kind> Match<T> {
    #[inline(always)]
    pub fn new(token: T, end: usize) -> Self {
        Self { token, end }
    }

    #[inline(always)]
    pub fn none(end: usize) -> Self {
        Self::new(T::from_index(INVALID), end)
    }

    /// The token's end, if there is a token.
    #[inline(always)]
    pub fn found(self) -> Option<usize> {
        if self.token.index() == INVALID { None } else { Some(self.end) }
    }
}

/// A set of bytes, as a table.
#[derive(Debug)]
pub struct ByteSet([bool; 256]);

impl ByteSet {
    pub const fn new(ranges: &[(u8, u8)]) -> Self {
        let mut set = [false; 256];
        let mut index = 0;
        while index < ranges.len() {
            let mut byte = ranges[index].0 as usize;
            while byte <= ranges[index].1 as usize {
                set[byte] = true;
                byte += 1;
            }
            index += 1;
        }
        Self(set)
    }
}

/// Between calls it always stands at the start of a character.
#[derive(Debug)]
pub struct Scan<'a, T> {
    text: &'a str,
    at: usize,
    best: Match<T>,
}

impl<'a, T: Kind> Scan<'a, T> {
    #[inline(always)]
    pub fn new(text: &'a str, start: usize) -> Self {
        Self { text, at: start, best: Match::none(start) }
    }

    #[inline(always)]
    pub fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    pub fn character(&self) -> Option<char> {
        self.text.get(self.at..)?.chars().next()
    }

    /// Whether the next character is in a range. `bounds` has the first and the last of each, in order.
    #[inline]
    pub fn is_in(&self, bounds: &[u32]) -> bool {
        self.character().is_some_and(|character| in_ranges(character.into(), bounds))
    }

    /// Passes an ASCII character.
    #[inline(always)]
    pub fn step(&mut self) {
        self.at += 1;
    }

    /// Passes any character.
    #[inline]
    pub fn step_character(&mut self) {
        self.at += self.byte().map_or(0, |lead| lead.leading_ones().max(1) as usize);
    }

    /// Passes as much of the ASCII `word` as is there, and tells whether that was all.
    #[inline(always)]
    pub fn word<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        let whole = self.rest().first_chunk() == Some(word);
        if whole {
            self.at += N;
        } else if N > 1 {
            self.at += common_prefix(self.rest(), word);
        }
        whole
    }

    /// Passes bytes of a set that holds all or none of those above ASCII.
    #[inline(always)]
    pub fn run(&mut self, set: &ByteSet) {
        while let Some(chunk) = self.chunk() {
            for (offset, &byte) in chunk.iter().enumerate() {
                if !set.0[usize::from(byte)] {
                    self.at += offset;
                    return;
                }
            }
            self.at += 8;
        }
        self.run_bytes(|byte| set.0[usize::from(byte)]);
    }

    /// [`Self::run`] for a set with the space in it, of which indentation has long runs.
    #[inline(always)]
    pub fn run_spaces(&mut self, set: &ByteSet) {
        while self.byte().is_some_and(|byte| set.0[usize::from(byte)]) {
            self.at += 1;
            while let Some(chunk) = self.chunk() {
                let others = u64::from_le_bytes(*chunk) ^ (ONES * u64::from(b' '));
                if others != 0 {
                    self.at += others.trailing_zeros() as usize / 8;
                    break;
                }
                self.at += 8;
            }
        }
    }

    /// Passes the ASCII bytes `first..=last`, eight at a time.
    #[inline(always)]
    pub fn run_between(&mut self, first: u8, last: u8) {
        let stops = |word: u64| {
            word | word.wrapping_sub(ONES * u64::from(first))
                | word.wrapping_add(ONES * u64::from(0x7F - last))
        };
        self.run_words(stops, |byte| (first..=last).contains(&byte));
    }

    /// [`Self::run_between`] for a few ranges. Names vary in length, and this has no branch on it.
    #[inline(always)]
    pub fn run_within<const N: usize>(&mut self, ranges: [(u8, u8); N]) {
        let stops = |word: u64| {
            let mut inside = 0;
            for (first, last) in ranges {
                let from_first = word.wrapping_add(ONES * u64::from(0x80 - first));
                inside |= from_first & !word.wrapping_add(ONES * u64::from(0x7F - last));
            }
            word | !inside
        };
        self.run_words(stops, |byte| {
            ranges.iter().any(|range| (range.0..=range.1).contains(&byte))
        });
    }

    /// Passes everything but the ASCII `exits` and the bytes under `floor`, eight at a time.
    #[inline(always)]
    pub fn run_until<const N: usize>(&mut self, exits: &[u8; N], floor: u8) {
        let stops = |word: u64| {
            let mut under = word.wrapping_sub(ONES * u64::from(floor));
            for &exit in exits {
                under |= (word ^ (ONES * u64::from(exit))).wrapping_sub(ONES);
            }
            under & !word
        };
        self.run_words(stops, |byte| byte >= floor && !exits.contains(&byte));
    }

    /// Whether what follows starts with a match of `pattern`.
    #[inline(always)]
    pub fn is_before(&self, pattern: &Trailing<'_>, memo: &mut Memo) -> bool {
        pattern.is_at(self.text, self.at, &mut memo.verdicts)
    }

    /// The text so far is this token.
    #[inline(always)]
    pub fn accept(&mut self, token: T) {
        self.best = Match::new(token, self.at);
    }

    /// The text so far is this token, and no longer one starts with it.
    #[inline(always)]
    pub fn finish_as(self, token: T) -> Match<T> {
        Match::new(token, self.at)
    }

    #[inline(always)]
    pub fn finish(self) -> Match<T> {
        if self.best.found().is_some() { self.best } else { Match::none(self.at) }
    }

    /// Whether an earlier scan got this far and then fell back. Until it is past that, a scan
    /// must go one character at a time, and ask [`Self::is_dead_end`] in every loop.
    #[inline(always)]
    pub fn is_retracing(&self, memo: &Memo) -> bool {
        self.at < memo.dead_ends.horizon
    }

    /// Whether no longer token lies ahead of this state here, going by earlier scans.
    #[inline(always)]
    pub fn is_dead_end(&self, memo: &mut Memo, state: u32) -> bool {
        // With no token yet, how far the scan gets is the length of the bad text. The memo changes
        // that only where the same text would otherwise be scanned again and again.
        let dead_ends = &mut memo.dead_ends;
        self.at < dead_ends.horizon
            && (dead_ends.is_contested || dead_ends.is_rescanning || self.best.found().is_some())
            && dead_ends.visit(state, self.at)
    }

    /// [`Self::finish`] for a scan that asked [`Self::is_dead_end`].
    #[inline(always)]
    pub fn finish_and_learn(self, memo: &mut Memo) -> Match<T> {
        memo.dead_ends.learn(self.best.end, self.at);
        self.finish()
    }

    /// The next eight bytes. Written so, a loop over them needs one comparison a round.
    #[inline(always)]
    fn chunk(&self) -> Option<&'a [u8; 8]> {
        let bytes = self.text.as_bytes();
        if bytes.len() >= 8 && self.at <= bytes.len() - 8 {
            bytes[self.at..].first_chunk()
        } else {
            None
        }
    }

    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// `stops` sets the high bit of the first byte that ends the run, and of no byte before it.
    #[inline(always)]
    fn run_words(&mut self, stops: impl Fn(u64) -> u64, passes: impl Fn(u8) -> bool) {
        while let Some(chunk) = self.chunk() {
            let stop = stops(u64::from_le_bytes(*chunk)) & HIGH;
            if stop != 0 {
                self.at += stop.trailing_zeros() as usize / 8;
                return;
            }
            self.at += 8;
        }
        self.run_bytes(passes);
    }

    #[inline(always)]
    fn run_bytes(&mut self, passes: impl Fn(u8) -> bool) {
        while self.byte().is_some_and(&passes) {
            self.at += 1;
        }
    }
}

fn in_ranges(character: u32, bounds: &[u32]) -> bool {
    let below = bounds.partition_point(|&bound| bound < character);
    below % 2 == 1 || bounds.get(below) == Some(&character)
}

#[cold]
fn common_prefix(text: &[u8], word: &[u8]) -> usize {
    text.iter().zip(word).take_while(|(left, right)| left == right).count()
}

/// How many spaces `bytes` starts with. It counts eight at a time.
#[inline]
pub(super) fn leading_spaces(bytes: &[u8]) -> usize {
    let mut count = 0;
    while let Some(chunk) = bytes[count..].first_chunk() {
        let others = u64::from_le_bytes(*chunk) ^ (ONES * u64::from(b' '));
        if others != 0 {
            return count + others.trailing_zeros() as usize / 8;
        }
        count += 8;
    }
    count + bytes[count..].iter().take_while(|&&byte| byte == b' ').count()
}
