//! One channel's bank of multiplier-free filters, and the twelve features that it gives.
//!
//! The last three inputs are features as they are. Older ones go to leaky integrators,
//! y += g·(x − y). Each fast one is a feature. The slow ones need weights that are very nearly a
//! straight line in g, so they make only two: their sum, and their sum weighted by g.

use super::PRODUCT_SHIFT;

/// Values that are weighted and summed.
pub const FEATURES: usize = 12;
/// The features, padded to fill vector registers.
pub const PADDED: usize = 16;
/// Inputs that are features themselves.
pub const TAPS: usize = 3;
/// The bits that an integrator keeps under its output.
pub const LEAK_BITS: u32 = 17;
/// g of each fast integrator, in units of 2⁻¹⁷: ¾, ½, ⅜, ¼, 3/16, ⅛ and 1/16.
pub const FAST_LEAKS: [i32; 7] = [
    3 << 15,
    1 << 16,
    3 << 14,
    1 << 15,
    3 << 13,
    1 << 14,
    1 << 13,
];
/// The slow integrators have g = 2⁻⁵ to 2⁻¹⁷. The last counts twice, for all that would follow.
pub const SLOW_LEAKS: [i32; 13] = [4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8, 4, 2, 1];

/// Half of an output's last bit, so that truncating a state rounds it.
const EMPTY: i64 = 1 << (LEAK_BITS - 1);
const PADDED_FAST: [i32; 8] = pad(&FAST_LEAKS);
const PADDED_SLOW: [i32; 16] = pad(&SLOW_LEAKS);

const fn pad<const LENGTH: usize>(leaks: &[i32]) -> [i32; LENGTH] {
    let mut padded = [0; LENGTH];
    padded.split_at_mut(leaks.len()).0.copy_from_slice(leaks);
    padded
}

/// Inputs and features have 26 fraction bits.
pub struct Filters {
    /// The newest first.
    taps: [i32; TAPS],
    fast: [i64; 8],
    /// These take the input directly, so their sum is three steps early.
    slow: [i64; 16],
    /// That sum before each of the last three steps, the newest first.
    slow_sums: [i32; TAPS],
}

impl Filters {
    /// With no input yet.
    #[inline(always)]
    #[expect(
        clippy::new_without_default,
        reason = "only the engine and its tests make one"
    )]
    pub fn new() -> Self {
        Self {
            taps: [0; TAPS],
            fast: [EMPTY; 8],
            slow: [EMPTY; 16],
            slow_sums: [0; TAPS],
        }
    }

    /// Takes the next input.
    #[inline(always)]
    pub fn step(&mut self, input: i32) {
        let slowest = output(self.slow[SLOW_LEAKS.len() - 1]);
        let sum = slowest + self.slow.iter().map(|&state| output(state)).sum::<i32>();
        self.slow_sums = [sum, self.slow_sums[0], self.slow_sums[1]];
        leak(&mut self.slow, &PADDED_SLOW, input);
        leak(&mut self.fast, &PADDED_FAST, self.taps[2]);
        self.taps = [input, self.taps[0], self.taps[1]];
    }

    /// The fast integrators, the taps, and the slow integrators' two sums. Each is scaled so that
    /// its weight is under 1.
    #[inline(always)]
    pub fn features(&self) -> [i32; FEATURES] {
        let [_, next_sum, sum] = self.slow_sums;
        // The slow g add up to 1/16, so one step adds x/16 − Σ g·y to their sum.
        let moment = (self.taps[2] >> 4) - (next_sum - sum);
        let mut features = [0; FEATURES];
        for (feature, &state) in features.iter_mut().zip(&self.fast) {
            *feature = output(state);
        }
        features[FAST_LEAKS.len()..].copy_from_slice(&[
            self.taps[0] << 1,
            self.taps[1],
            self.taps[2],
            sum,
            moment << 2,
        ]);
        features
    }

    /// L, for weights with 17 fraction bits.
    #[inline(always)]
    pub fn weighted_sum(&self, weights: &[i32; PADDED]) -> i32 {
        let mut sum = 0;
        for (&feature, &weight) in self.features().iter().zip(weights) {
            sum += (i64::from(feature) * i64::from(weight)) >> PRODUCT_SHIFT;
        }
        (sum >> 4) as i32
    }
}

#[inline(always)]
fn output(state: i64) -> i32 {
    (state >> LEAK_BITS) as i32
}

#[inline(always)]
fn leak<const LANES: usize>(states: &mut [i64; LANES], leaks: &[i32; LANES], input: i32) {
    for (state, &leak) in states.iter_mut().zip(leaks) {
        *state += i64::from(input - output(*state)) * i64::from(leak);
    }
}
