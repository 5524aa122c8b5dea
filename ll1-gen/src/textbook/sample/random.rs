//! A small seeded generator (SplitMix64), so that a seed gives the same samples on any machine.

pub(super) struct Random(pub u64);

impl Random {
    /// A number in `0..=most`.
    pub fn up_to(&mut self, most: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((u128::from(mixed ^ (mixed >> 31)) * (most as u128 + 1)) >> 64) as usize
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.up_to(items.len().checked_sub(1)?))
    }

    /// `None` if all weights are zero.
    pub fn weighted<'a, T>(
        &mut self,
        items: &'a [T],
        weight: impl Fn(&T) -> usize,
    ) -> Option<&'a T> {
        let mut left = self.up_to(items.iter().map(&weight).sum::<usize>().checked_sub(1)?);
        items.iter().find(|item| left.checked_sub(weight(item)).map(|rest| left = rest).is_none())
    }
}
