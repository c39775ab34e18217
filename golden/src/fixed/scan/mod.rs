//! The transform in linear time. `docs/scan.md` derives it.
//!
//! Each mode is two real channels u, and harmonic n needs Σ u_k/(ν − k) over k = ±1..±512, where
//! ν = n/P. One pass from k = −512 upward feeds u to a bank of filters. At m = round(ν), their
//! weighted sum is L(ν), the part with k < m. The part with k > m is ∓L(−ν), which the pass met
//! earlier. The term k = m can be 0/0, so it is evaluated by itself.

pub mod filters;
pub mod near;
pub mod source;
pub mod weights;

use super::arithmetic::{TWO_OVER_PI, round_shift, saturate, scale};
use super::columns::drain::inverse;
use super::columns::near::INVERSE_FRACTION;
use super::{RATIO_FRACTION, SYNCED_BITS};
use crate::{Follower, HARMONICS, Harmonic, Mode};
use filters::Filters;
use multiversion::multiversion;
use source::Source;

/// A product of a value and an 18-bit weight loses this many bits.
pub const PRODUCT_SHIFT: u32 = 13;

const N: i64 = HARMONICS as i64;

/// What stays the same through a transform.
pub struct Setup {
    mode: Mode,
    /// P, which is 1 when sync is off.
    ratio: i64,
    /// 1/P, with 40 fraction bits.
    inverse: i64,
    /// What ν grows by for each n. It is odd, so that no ν is half-way between two k.
    stride: i64,
    /// 1/(πP), with 29 fraction bits.
    far_gain: i64,
    /// Beyond this n, L(−ν) has no terms.
    last_reflected: i64,
}

/// The whole number nearest ν, and ν − m + ½.
#[derive(Clone, Copy)]
pub struct Position {
    m: i64,
    /// 28 bits.
    fraction: u32,
}

impl Setup {
    /// `ratio` has [`RATIO_FRACTION`] fraction bits.
    pub fn new(mode: Mode, ratio: u64) -> Self {
        let ratio = if mode == Mode::Off {
            1 << RATIO_FRACTION
        } else {
            ratio
        };
        let inverse = inverse(ratio) as i64;
        let mirrored = u32::from(mode == Mode::Mirrored);
        Self {
            mode,
            ratio: ratio as i64,
            inverse,
            stride: inverse >> mirrored | 1,
            far_gain: scale(inverse >> 12, &TWO_OVER_PI),
            last_reflected: ((N * (ratio << mirrored) as i64) >> RATIO_FRACTION).min(N),
        }
    }

    #[inline(always)]
    fn position(&self, n: i64) -> Position {
        let lifted = n * self.stride + (1 << (INVERSE_FRACTION - 1));
        Position {
            m: lifted >> INVERSE_FRACTION,
            fraction: (lifted >> (INVERSE_FRACTION - 28)) as u32 % (1 << 28),
        }
    }

    /// Clocks that the gateware's pass takes. An evaluation and a step can share one.
    pub fn pass_cycles(&self, fold: u32) -> u32 {
        let first = -self.last_reflected;
        let steps_before = |n| (self.position(n).m - self.position(n - 1).m) as u32;
        let between: u32 = (first + 1..=N).map(|n| steps_before(n).max(fold)).sum();
        (self.position(first).m + N) as u32 + between
    }
}

/// The first `count` synced harmonics, and whether any was out of range.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub fn transform(
    follower: &Follower,
    mode: Mode,
    ratio: u64,
    count: usize,
) -> (Vec<Harmonic<i32>>, bool) {
    let setup = Setup::new(mode, ratio);
    let source = Source::new(follower, &setup);
    let far_sums = far_sums(&source, &setup, count);
    let far_gains = far_gains(&setup);
    let mut saturated = false;
    let mut harmonics = Vec::with_capacity(count);
    for (n, (far, far_gain)) in (1..).zip(far_sums.into_iter().zip(far_gains)) {
        let position = setup.position(n);
        let (near, near_gain) = near::term(&source, &setup, n, position);
        let negative = match mode {
            Mode::Hard => n % 2 == 1,
            Mode::Pulsar => position.m % 2 == 1,
            Mode::Off | Mode::Mirrored => false,
        };
        let flip = -i64::from(negative);
        let mut channel = |c: usize| {
            let sum = wide_product(far[c], far_gain ^ flip)
                + wide_product(near[c] >> 1, near_gain ^ flip);
            let rounded = round_shift(sum, 4);
            saturated |= saturate(rounded, SYNCED_BITS) != rounded;
            saturate(rounded, SYNCED_BITS) as i32
        };
        harmonics.push(match mode {
            Mode::Off | Mode::Hard => Harmonic {
                a: channel(0),
                b: channel(1),
            },
            Mode::Mirrored => Harmonic {
                a: channel(n as usize % 2),
                b: 0,
            },
            Mode::Pulsar => Harmonic {
                a: channel(1),
                b: channel(0),
            },
        });
    }
    (harmonics, saturated)
}

/// The pass: each channel's sum without its nearest term, with 25 fraction bits.
#[inline(always)]
fn far_sums(source: &Source, setup: &Setup, count: usize) -> Vec<[i32; 2]> {
    let weights = &*weights::BY_SEGMENT;
    let mut filters = [Filters::new(), Filters::new()];
    let mut k = -N;
    let mut reflections = vec![[0; 2]; count];
    let mut sums = Vec::with_capacity(count);
    for n in -setup.last_reflected.min(count as i64)..=count as i64 {
        let Position { m, fraction } = setup.position(n);
        while k < m {
            let values = source.at(k);
            filters[0].step(values[0]);
            filters[1].step(values[1]);
            k += 1;
        }
        let weights = weights.at(fraction >> 8);
        let lower = [
            filters[0].weighted_sum(&weights),
            filters[1].weighted_sum(&weights),
        ];
        if n < 0 {
            reflections[(-n - 1) as usize] = lower;
        } else if n > 0 {
            let reflection = reflections[(n - 1) as usize];
            let sum =
                |c: usize| i64::from(lower[c]) - i64::from(source.parities[c] * reflection[c]);
            sums.push([(sum(0) >> 1) as i32, (sum(1) >> 1) as i32]);
        }
    }
    sums
}

/// For each n, 1/(πP), or sin(π(ν − m))/(πP) for pulsar. With 27 fraction bits.
#[inline(always)]
fn far_gains(setup: &Setup) -> [i64; HARMONICS] {
    let mut gains = [setup.far_gain >> 2; HARMONICS];
    if setup.mode == Mode::Pulsar {
        for (index, gain) in gains.iter_mut().enumerate() {
            let half_turns = setup
                .position(index as i64 + 1)
                .fraction
                .wrapping_sub(1 << 27);
            *gain = super::cordic::rotate(setup.far_gain, 0, half_turns << 1).1 >> 2;
        }
    }
    gains
}

/// A value with 25 fraction bits times a gain with 27, in two 18-bit weights. The result has 26.
#[inline(always)]
fn wide_product(value: i32, gain: i64) -> i64 {
    let value = i64::from(value);
    let (high, low) = (gain >> PRODUCT_SHIFT, gain & ((1 << PRODUCT_SHIFT) - 1));
    ((value * high) >> PRODUCT_SHIFT) + (((value >> PRODUCT_SHIFT) * low) >> PRODUCT_SHIFT)
}
