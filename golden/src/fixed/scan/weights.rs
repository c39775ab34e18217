//! The weights that combine the features into Σ u/(d + f), as tables over f from −½ to ½.
//!
//! They are least-squares fits of the features' impulse responses. The fit uses only the
//! operations that IEEE 754 defines exactly, in a fixed order, so it is the same everywhere.

use super::PRODUCT_SHIFT;
use super::filters::{FAST_LEAKS, FEATURES, History, LEAK_BITS, SLOW_LEAKS, TAPS};
use crate::fixed::table::{HALF_LSB, SEGMENTS, SIGNED, Table};
use crate::vectorised::vectorised;
use std::array;
use std::sync::LazyLock;

/// The furthest that a term can be from ν, at P = 1/8.
const LONGEST: usize = 4608;
/// The furthest at P = ½. Terms beyond it count for less in the fit, since lower ratios have a looser error limit.
const LONGEST_FROM_A_HALF: usize = 1536;

/// One table a feature, with 17 fraction bits. A position is f + ½ in 20 bits.
pub static TABLES: LazyLock<[Table; FEATURES]> = LazyLock::new(|| {
    let duals = duals();
    let at_half_segments: Vec<[f64; FEATURES]> = (0..=2 * SEGMENTS)
        .map(|half| (half as f64 / 2.0 + HALF_LSB) / SEGMENTS as f64 - 0.5)
        .map(|f| weights_at(&duals, f))
        .collect();
    array::from_fn(|feature| {
        Table::fit(SEGMENTS, SIGNED, |segment, fraction| {
            at_half_segments[2 * segment + (2.0 * fraction) as usize][feature] * f64::from(1 << 17)
        })
    })
});

vectorised! {
    fn weights_at(duals: &[[f64; FEATURES]], f: f64) -> [f64; FEATURES] {
        let mut weights = [0.0; FEATURES];
        for (index, dual) in duals.iter().enumerate() {
            let wanted = importance(index) / (index as f64 + 1.0 + f);
            for (weight, part) in weights.iter_mut().zip(dual) {
                *weight += part * wanted;
            }
        }
        weights
    }
}

/// [`TABLES`], transposed: each segment's starts and falls for the first eight tables, then for the last four twice.
#[cfg(target_arch = "x86_64")]
pub(super) fn by_segment<Lanes: bytemuck::AnyBitPattern>() -> Vec<[Lanes; 2]> {
    let row = |index: usize| {
        let segments = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 8, 9, 10, 11]
            .map(|table| TABLES[table].0[index]);
        [
            bytemuck::cast(segments.map(|it| it.start)),
            bytemuck::cast(segments.map(|it| it.fall)),
        ]
    };
    (0..SEGMENTS).map(row).collect()
}

/// Both channels' L, with 26 fraction bits. Each case is a count of inputs so far and a table position.
pub(super) fn weighted_sums(
    history: &History,
    cases: impl Iterator<Item = (usize, u32)>,
    sums: &mut [[i32; 2]],
) {
    for ((steps, position), sums) in cases.zip(sums) {
        let weights = TABLES.each_ref().map(|table| i64::from(table.at(position)));
        *sums = [0, 1].map(|channel| {
            let terms = history.features(steps, channel).into_iter().zip(weights);
            let products =
                terms.map(|(feature, weight)| (i64::from(feature) * weight) >> PRODUCT_SHIFT);
            (products.sum::<i64>() >> 4) as i32
        });
    }
}

fn importance(index: usize) -> f64 {
    if index < LONGEST_FROM_A_HALF {
        1.0
    } else {
        0.25
    }
}

/// Each feature's impulse response, in the order and scale of `History::features`.
fn responses() -> Vec<Vec<f64>> {
    let leak = |bits: i32| f64::from(bits) / f64::from(1 << LEAK_BITS);
    let integrator = |bits: i32| {
        let decay = std::iter::successors(Some(leak(bits)), move |y| Some(y * (1.0 - leak(bits))));
        // Flushing to zero keeps the fit clear of slow subnormal numbers.
        let decay = decay
            .take_while(|&y| y > 1e-30)
            .chain(std::iter::repeat(0.0));
        [0.0; TAPS]
            .into_iter()
            .chain(decay)
            .take(LONGEST)
            .collect::<Vec<f64>>()
    };
    let mut responses: Vec<_> = FAST_LEAKS.map(integrator).into();
    for (tap, scale) in [2.0, 1.0, 1.0].into_iter().enumerate() {
        responses.push(
            (0..LONGEST)
                .map(|index| if index == tap { scale } else { 0.0 })
                .collect(),
        );
    }
    let [mut sum, mut moment] = [(); 2].map(|()| vec![0.0; LONGEST]);
    for bits in SLOW_LEAKS.into_iter().chain(SLOW_LEAKS.last().copied()) {
        add_multiple(&mut sum, 1.0, &integrator(bits));
        add_multiple(&mut moment, 4.0 * leak(bits), &integrator(bits));
    }
    responses.insert(FAST_LEAKS.len(), sum);
    responses.push(moment);
    responses
}

/// The rows of the pseudo-inverse. A feature's row is the part of its response that no other
/// feature can make, over that part's energy.
fn duals() -> Vec<[f64; FEATURES]> {
    let mut responses = responses();
    for response in &mut responses {
        (0..)
            .zip(response)
            .for_each(|(index, value)| *value *= importance(index));
    }
    // Every program that makes a sound waits for this, so the features share the start of their bases.
    let mut basis = Vec::new();
    let rows: [Vec<f64>; FEATURES] = array::from_fn(|feature| {
        let mut order: [usize; FEATURES] = array::from_fn(|index| index);
        order.swap(feature, FEATURES - 1);
        for &next in &order[feature..] {
            extend_basis(&mut basis, &responses[next]);
        }
        let (own, energy) = &basis[FEATURES - 1];
        let row = own.iter().map(|value| value / energy).collect();
        basis.truncate(feature);
        extend_basis(&mut basis, &responses[feature]);
        row
    });
    (0..LONGEST)
        .map(|index| rows.each_ref().map(|row| row[index]))
        .collect()
}

/// Adds the part of `response` that the basis cannot make, and that part's energy.
fn extend_basis(basis: &mut Vec<(Vec<f64>, f64)>, response: &[f64]) {
    let mut rest = response.to_vec();
    // Gram-Schmidt twice over, because once loses too much to rounding.
    for (other, energy) in basis.iter().chain(basis.iter()) {
        let share = dot(&rest, other) / energy;
        add_multiple(&mut rest, -share, other);
    }
    let energy = dot(&rest, &rest);
    basis.push((rest, energy));
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter()
        .zip(right)
        .map(|(left, right)| left * right)
        .sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut()
        .zip(other)
        .for_each(|(sum, other)| *sum += factor * other);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_filters_and_their_weights_give_reciprocals_to_99_db() {
        let mut impulse = vec![[0; 2]; LONGEST_FROM_A_HALF];
        impulse[0][0] = 1 << 26;
        let history = History::new(&impulse);
        let mut mean: f64 = 0.0;
        for position in (0..1 << 20).step_by(4099) {
            let mut sums = vec![[0; 2]; impulse.len() + 1];
            weighted_sums(&history, (0..).map(|steps| (steps, position)), &mut sums);
            let f = (f64::from(position) + 0.5) / f64::from(1 << 20) - 0.5;

            let mut energy = 0.0;
            for (d, [sum, _]) in sums.into_iter().enumerate().skip(1) {
                let found = f64::from(sum) / f64::from(1 << 26);
                energy += (found - 1.0 / (d as f64 + f)).powi(2);
            }
            mean += energy / 256.0;
        }
        let mean_db = 10.0 * mean.log10();
        println!("{mean_db:.1} dB");
        assert!(mean_db < -99.0, "{mean_db}");
    }
}
