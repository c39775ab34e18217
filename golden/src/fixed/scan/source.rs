//! The two channels of each mode, from a follower harmonic (a, b) and its rotation (ra, rb) by a
//! whole leader period. Pulsar needs no rotation.
//!
//! | Mode     | Channels                         | Their near weights      |
//! |----------|----------------------------------|-------------------------|
//! | hard     | (rb − b)/2 odd, (a − ra)/2 even  | (ra + a)/2, (rb + b)/2  |
//! | mirrored | (rb − b)/2 odd, (rb + b)/2 odd   | (ra + a)/2, (ra − a)/2  |
//! | pulsar   | b odd, a even                    |                         |

use super::Setup;
use crate::fixed::arithmetic::round_shift;
use crate::fixed::cordic::rotate;
use crate::{Follower, HARMONICS, Mode};

/// Every value has 26 fraction bits.
pub struct Source {
    channels: [[i32; HARMONICS]; 2],
    near_weights: [[i32; HARMONICS]; 2],
    /// What a channel is multiplied by at negative k.
    pub(super) parities: [i32; 2],
}

impl Source {
    #[inline(always)]
    pub(super) fn new(follower: &Follower, setup: &Setup) -> Self {
        let [mut sum_a, mut sum_b, mut difference_a, mut difference_b] = [[0; HARMONICS]; 4];
        for (index, harmonic) in follower.0.iter().enumerate() {
            let a = i64::from(harmonic.a.to_bits()) << 7;
            let b = i64::from(harmonic.b.to_bits()) << 7;
            let angle = (index as u32 + 1)
                .wrapping_mul(setup.ratio as u32)
                .wrapping_neg()
                << 2;
            let (ra, rb) = if setup.mode == Mode::Pulsar {
                (a, b)
            } else {
                rotate(a, b, angle)
            };
            sum_a[index] = round_shift(ra + a, 4) as i32;
            sum_b[index] = round_shift(rb + b, 4) as i32;
            difference_a[index] = round_shift(ra - a, 4) as i32;
            difference_b[index] = round_shift(rb - b, 4) as i32;
        }
        let (channels, near_weights, parities) = match setup.mode {
            Mode::Off | Mode::Hard => (
                [difference_b, difference_a.map(|value| -value)],
                [sum_a, sum_b],
                [-1, 1],
            ),
            Mode::Mirrored => ([difference_b, sum_b], [sum_a, difference_a], [-1, -1]),
            Mode::Pulsar => ([sum_b, sum_a], [sum_b, sum_a], [-1, 1]),
        };
        Self {
            channels,
            near_weights,
            parities,
        }
    }

    /// Both channels at any k.
    #[inline(always)]
    pub(super) fn at(&self, k: i64) -> [i32; 2] {
        let [first, second] = pick(&self.channels, k.abs());
        if k < 0 {
            [first * self.parities[0], second * self.parities[1]]
        } else {
            [first, second]
        }
    }

    #[inline(always)]
    pub(super) fn near_weights(&self, k: i64) -> [i32; 2] {
        pick(&self.near_weights, k)
    }
}

#[inline(always)]
fn pick(rows: &[[i32; HARMONICS]; 2], k: i64) -> [i32; 2] {
    match (k - 1) as usize {
        index @ ..HARMONICS => [rows[0][index], rows[1][index]],
        _ => [0; 2],
    }
}
