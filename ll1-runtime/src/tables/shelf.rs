//! A map from pairs of numbers to numbers, which all parses of one grammar share.
//!
//! It lives in a `static`, has a fixed size and only ever gains entries. Reading takes no lock. One
//! thread at a time may write, and the others do not wait for it: they go without the entry.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

/// The first number of a key is never zero.
pub(super) type Key = [u32; 2];

/// Names an entry of a [`Shelf`]. It is never zero.
pub(super) type EntryId = u32;

/// Room for one entry. It is free while the first number of its key is zero.
#[derive(Debug)]
pub struct Berth {
    key: [AtomicU32; 2],
    value: AtomicU32,
}

/// A hash table with open addressing.
#[derive(Debug)]
pub struct Shelf<B: ?Sized = [Berth]> {
    is_locked: AtomicBool,
    len: AtomicU32,
    berths: B,
}

impl<const N: usize> Shelf<[Berth; N]> {
    /// `N` has to be a power of two.
    pub const fn empty() -> Self {
        assert!(N.is_power_of_two());
        Self {
            is_locked: AtomicBool::new(false),
            len: AtomicU32::new(0),
            berths: [const { Berth { key: [const { AtomicU32::new(0) }; 2], value: AtomicU32::new(0) } };
                N],
        }
    }
}

impl Shelf {
    #[inline(always)]
    pub(super) fn get(&self, key: Key) -> Option<u32> {
        self.search(key).ok().map(|index| self.berths[index].value.load(Relaxed))
    }

    pub(super) fn key(&self, id: EntryId) -> Key {
        self.berths[id as usize - 1].key.each_ref().map(|half| half.load(Relaxed))
    }

    /// `None` while another thread writes, and once the shelf is full.
    pub(super) fn writer(&self) -> Option<Writer<'_>> {
        (!self.is_full() && self.lock()).then(|| Writer(self))
    }

    #[cfg(target_has_atomic = "8")]
    fn lock(&self) -> bool {
        !self.is_locked.swap(true, Acquire)
    }

    #[cfg(not(target_has_atomic = "8"))]
    fn lock(&self) -> bool {
        false
    }

    /// A quarter stays free, so that every search ends soon.
    fn is_full(&self) -> bool {
        self.len.load(Relaxed) as usize >= self.berths.len() / 4 * 3
    }

    /// The index of the berth that has `key`, or else of the free one where it belongs.
    #[inline(always)]
    fn search(&self, key: Key) -> Result<usize, usize> {
        let both = u64::from(key[0]) << 32 | u64::from(key[1]);
        let mixed = (both ^ both >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut index = (mixed >> 32) as usize;
        loop {
            index &= self.berths.len() - 1;
            let [first, second] = &self.berths[index].key;
            match first.load(Acquire) {
                0 => return Err(index),
                first if [first, second.load(Relaxed)] == key => return Ok(index),
                _ => index += 1,
            }
        }
    }
}

/// The right to add entries.
pub(super) struct Writer<'a>(&'a Shelf);

impl Writer<'_> {
    /// The entry with this key, which gets `value` if it is new. `None` if there is no room.
    pub(super) fn insert(&mut self, key: Key, value: u32) -> Option<EntryId> {
        let Self(shelf) = self;
        let index = match shelf.search(key) {
            Ok(index) => index,
            Err(_) if shelf.is_full() => return None,
            Err(index) => {
                let berth = &shelf.berths[index];
                berth.value.store(value, Relaxed);
                berth.key[1].store(key[1], Relaxed);
                // A reader that sees this sees all that was written before.
                berth.key[0].store(key[0], Release);
                shelf.len.store(shelf.len.load(Relaxed) + 1, Relaxed);
                index
            }
        };
        Some(index as EntryId + 1)
    }
}

impl Drop for Writer<'_> {
    fn drop(&mut self) {
        self.0.is_locked.store(false, Release);
    }
}
