//! A falling function as 512 straight segments, in one block RAM and one multiplier.

/// Segments in a table.
pub const SEGMENTS: usize = 512;
/// Bits of a position that lie within a segment.
pub const FRACTION_BITS: u32 = 11;
/// Width of a segment's first value: the result's 18 bits and four guard bits.
pub const START_BITS: u32 = 22;

/// Each word is a segment's fall above its first value.
pub struct Table(pub [u64; SEGMENTS]);

impl Table {
    /// Fits `value(segment, fraction)`, which is in units of the result's last bit.
    pub fn fit(value: impl Fn(usize, f64) -> f64) -> Self {
        const LIMIT: i64 = (1 << START_BITS) - 1;
        Self(std::array::from_fn(|segment| {
            let [first, middle, last] = [0.0, 0.5, 1.0].map(|at| 16.0 * value(segment, at));
            // Sharing the bulge between the ends and the middle halves the worst error.
            let bulge = middle - (first + last) / 2.0;
            let rounding = 8.0;
            let start = ((first + bulge / 2.0 + rounding).round() as i64).min(LIMIT);
            let fall = start - (last + bulge / 2.0 + rounding).round() as i64;
            (fall << START_BITS | start & LIMIT) as u64
        }))
    }

    /// The 18-bit value at a 20-bit position.
    #[inline]
    pub fn at(&self, position: u32) -> u32 {
        let word = self.0[(position >> FRACTION_BITS) as usize % SEGMENTS];
        let fraction = u64::from(position % (1 << FRACTION_BITS));
        let fallen = ((word >> START_BITS) * fraction) >> FRACTION_BITS;
        (word.wrapping_sub(fallen) % (1 << START_BITS)) as u32 >> 4
    }
}
