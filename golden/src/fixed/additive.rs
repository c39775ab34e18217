//! The additive oscillator: one sample from the synced harmonics under Nyquist.

use super::Output;
use super::arithmetic::{round_shift, saturate, scale};
use super::cordic::{ANGLE_BITS, INVERSE_GAIN, cordic};
use crate::{HARMONICS, Harmonic, Sample};
use multiversion::multiversion;

/// Bits in one turn of the fundamental: one more than a pitch, as mirrored sync halves it.
pub const PHASE_BITS: u32 = 49;

/// The phase's top bits, which are all that harmonic 512 can tell apart.
pub const SOUNDING_PHASE_BITS: u32 = 42;

/// The number of harmonics strictly under Nyquist, for a fundamental of `increment` a sample.
pub fn audible_harmonics(increment: u64) -> usize {
    let under_nyquist = (1u64 << (PHASE_BITS - 1)) - 1;
    under_nyquist
        .checked_div(increment)
        .map_or(HARMONICS, |count| count.min(HARMONICS as u64) as usize)
}

/// Sums `harmonics` at a phase and applies a gain with 28 fraction bits. The result has 24.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub fn voice(harmonics: &[Harmonic<i32>], phase: u64, gain: u32) -> i64 {
    let backward = (phase >> (PHASE_BITS - SOUNDING_PHASE_BITS)).wrapping_neg();
    let mut angle = 0u64;
    let mut sum = 0;
    for harmonic in harmonics {
        angle = angle.wrapping_add(backward);
        let turned = (angle >> (SOUNDING_PHASE_BITS - ANGLE_BITS)) as u32;
        // Four guard bits make 26 fraction bits.
        sum += i64::from(cordic(harmonic.a << 4, harmonic.b << 4, turned).0);
    }
    ((i128::from(scale(sum, &INVERSE_GAIN)) * i128::from(gain)) >> 30) as i64
}

/// Rounds and saturates the sum of every [`voice`].
pub fn mix(voices: i64) -> Output {
    let unlimited = round_shift(voices, 1);
    let limited = saturate(unlimited, 24);
    Output {
        sample: Sample::from_bits(limited as i32),
        clipped: limited != unlimited,
    }
}
