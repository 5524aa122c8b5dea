//! Tells keywords from names where there are very many, or many that start alike.
//!
//! Unlike `Keywords`, this hashes the whole word, and the generator lays the
//! table out, so compiling it takes no evaluation.

use super::scan::Match;

/// With `FOLD` its words are lower case and match any case.
#[derive(Debug)]
pub struct Dictionary<T: 'static, const FOLD: bool> {
    /// Sorted by bucket.
    pub words: &'static [(&'static str, T)],
    /// Where each bucket starts in `words`, and where the last one ends.
    pub buckets: &'static [u16],
}

impl<T: Copy, const FOLD: bool> Dictionary<T, FOLD> {
    /// Makes `name`, which starts at `start`, the keyword that it spells, if any.
    #[inline]
    pub fn apply(&self, text: &str, start: usize, mut name: Match<T>) -> Match<T> {
        let word = &text[start..name.end];
        let bucket = dictionary_bucket(word, self.buckets.len() - 1);
        let candidates = usize::from(self.buckets[bucket])..usize::from(self.buckets[bucket + 1]);
        let is_spelled =
            |it: &&(&str, T)| if FOLD { it.0.eq_ignore_ascii_case(word) } else { it.0 == word };
        name.token = self.words[candidates].iter().find(is_spelled).map_or(name.token, |it| it.1);
        name
    }
}

/// The bucket of `word`, in any ASCII case, among `count`. The hash is FNV-1a.
#[inline]
pub fn dictionary_bucket(word: &str, count: usize) -> usize {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte | 0x20)).wrapping_mul(0x0100_0193);
    word.bytes().fold(0x811c_9dc5, step) as usize % count
}
