//! Exact motion's sums for a block of samples, by the same recurrence as `sinusoids`.

use super::sinusoids::{Coefficients, LANES, TO_MIXER, TURN, sin_cos};
use crate::fixed::exact::{DC_BLOCKER_BITS, ExactTone, LOW_PASS_START};
use crate::fixed::stepper::POSITION_BITS;
use crate::fixed::update::PARTS;
use crate::trig::kaiser_rise;
use crate::vectorised::vectorised;
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Terms of the polynomial that replaces the low-pass's table. Like the table, it is right to 3 parts in 10⁶.
const TERMS: usize = 9;

/// The gain is ½ + Σ cᵢ · x²ⁱ⁺¹, where x goes from −1 at Nyquist to 1 at the top of the passband.
pub static LOW_PASS_TERMS: LazyLock<[f32; TERMS]> = LazyLock::new(|| {
    const NODES: usize = 64;
    let angles = (0..NODES).map(|node| PI * (node as f64 + 0.5) / NODES as f64);
    let nodes: Vec<_> = angles
        .map(|angle| (angle, kaiser_rise((1.0 + angle.cos()) / 2.0)))
        .collect();
    // The odd Chebyshev polynomials, in order: Tₙ₊₂ = (4x² − 2)·Tₙ − Tₙ₋₂, and T₋₁ = T₁ = x.
    let mut polynomial: [f64; TERMS] = from_fn(|power| f64::from(power == 0));
    let (mut before, mut terms) = (polynomial, [0.0; TERMS]);
    for degree in (1..2 * TERMS).step_by(2) {
        let sum: f64 = nodes
            .iter()
            .map(|(angle, gain)| gain * (degree as f64 * angle).cos())
            .sum();
        terms = from_fn(|power| terms[power] + 2.0 * sum / NODES as f64 * polynomial[power]);
        let lower = |power: usize| power.checked_sub(1).map_or(0.0, |it| polynomial[it]);
        (polynomial, before) = (
            from_fn(|it| 4.0 * lower(it) - 2.0 * polynomial[it] - before[it]),
            polynomial,
        );
    }
    terms.map(|term| term as f32)
});

/// One voice's tones for a block of samples, one sample to a vector lane.
#[derive(Default)]
pub struct ExactLanes {
    phases: [i64; LANES],
    slopes: [u32; LANES],
    gains: [u32; LANES],
    /// Masks with a bit for each lane: it has a tone, it clears the DC blocker, and it sounds each part of the memory.
    sounding: u32,
    beginning: u32,
    parts: [u32; PARTS],
    dc: f64,
}

impl ExactLanes {
    #[inline(always)]
    pub fn set(&mut self, lane: usize, tone: ExactTone) {
        (self.phases[lane], self.slopes[lane], self.gains[lane]) =
            (tone.phase as i64, tone.slope as u32, tone.gain);
        self.sounding |= 1 << lane;
        self.beginning |= u32::from(tone.begins) << lane;
        if let Some(part) = tone.part {
            self.parts[part] |= 1 << lane;
        }
    }

    pub fn is_silent(&self) -> bool {
        self.sounding == 0
    }

    pub fn sounds(&self, part: usize) -> bool {
        self.parts[part] != 0
    }

    /// Counts a part's rows: those in the passband in every lane that sounds it, and those under Nyquist in any such lane.
    pub fn rows(&self, part: usize) -> [usize; 2] {
        let (mut least, mut most) = (u32::MAX, 0);
        for (lane, &slope) in self.slopes.iter().enumerate() {
            let others = (self.parts[part] >> lane & 1).wrapping_sub(1);
            (least, most) = (least.min(slope | others), most.max(slope & !others));
        }
        let audible = ExactTone {
            slope: least.into(),
            ..ExactTone::default()
        }
        .audible_rows();
        let passband = (LOW_PASS_START - (1 << POSITION_BITS)) / u64::from(most.max(1));
        [audible.min(1 + passband as usize), audible]
    }

    /// Puts a part's sums in the lanes that sound it. They have 22 fraction bits.
    pub fn sum(
        &self,
        part: usize,
        [passed, audible]: [usize; 2],
        rows: &[Coefficients; 2],
        sums: &mut [f64; LANES],
    ) {
        let found = sum_of_rows(
            self,
            [&rows[0][..audible], &rows[1][..audible]],
            passed,
            &LOW_PASS_TERMS,
        );
        for lane in (0..LANES).filter(|lane| self.parts[part] >> lane & 1 == 1) {
            sums[lane] = found[lane];
        }
    }

    /// Removes the sums' DC, adds them to a mix that has 24 fraction bits, and clears the lanes.
    pub fn add(&mut self, sums: &[f64; LANES], mix: &mut [f64; LANES]) {
        const POLE: f64 = 1.0 / (1 << DC_BLOCKER_BITS) as f64;
        for lane in (0..LANES).filter(|lane| self.sounding >> lane & 1 == 1) {
            if self.beginning >> lane & 1 == 1 {
                self.dc = 0.0;
            }
            mix[lane] += f64::from(self.gains[lane]) * TO_MIXER * (sums[lane] - self.dc);
            self.dc = self.dc * (1.0 - POLE) + sums[lane] * POLE;
        }
        (self.sounding, self.beginning, self.parts) = Default::default();
    }
}

vectorised!(
    /// Each lane's sum of the low-passed rows. The first `passed` rows are in the passband, and need no gain.
    fn sum_of_rows(
        lanes: &ExactLanes,
        rows: [&[f64]; 2],
        passed: usize,
        terms: &[f32; TERMS],
    ) -> [f64; LANES] {
        // Without an FMA instruction, `mul_add` is a slow call.
        macro_rules! mul_add {
            ($a:expr, $b:expr, $c:expr) => {
                match multiversion::target::target_cfg_f!(any(
                    target_feature = "fma",
                    target_arch = "aarch64"
                )) {
                    true => $a.mul_add($b, $c),
                    false => $a * $b + $c,
                }
            };
        }
        /// The lanes whose recurrences fit the vector registers together.
        const WIDTH: usize = match multiversion::target::target_cfg_f!(target_feature = "avx512f") {
            true => LANES,
            false => 8,
        };
        const ROWS_AT_ONCE: usize = 32;
        const X_A_POSITION: f32 = 2.0 / (1 << POSITION_BITS) as f32;
        const X_OF_DC: f32 = LOW_PASS_START as f32 * X_A_POSITION - 1.0;
        let (mut sines, mut twice_cosines, mut slopes) =
            ([0.0; LANES], [0.0; LANES], [0.0f32; LANES]);
        for lane in 0..LANES {
            let (sin, cos) = sin_cos(lanes.phases[lane] as f64 / TURN);
            (sines[lane], twice_cosines[lane]) = (sin, 2.0 * cos);
            slopes[lane] = lanes.slopes[lane] as i32 as f32 * -X_A_POSITION;
        }
        let [a, b] = rows;
        let turns = twice_cosines.as_chunks::<WIDTH>().0;
        let mut groups = [[[0.0f64; WIDTH]; 4]; LANES / WIDTH];
        // The gains have a loop of their own, since a vector holds twice as many `f32` as `f64`.
        let mut gains = [[0.0f32; LANES]; ROWS_AT_ONCE];
        for end in (passed + 1..=a.len()).rev().step_by(ROWS_AT_ONCE) {
            let first = end.saturating_sub(ROWS_AT_ONCE).max(passed);
            for (n, gains) in (first as i32..).zip(&mut gains[..end - first]) {
                for lane in 0..LANES {
                    let x = mul_add!(slopes[lane], n as f32, X_OF_DC);
                    let x = if x < 1.0 { x } else { 1.0 };
                    let x = if x > -1.0 { x } else { -1.0 };
                    let (square, mut odd) = (x * x, terms[TERMS - 1]);
                    for &term in terms[..TERMS - 1].iter().rev() {
                        odd = mul_add!(odd, square, term);
                    }
                    gains[lane] = mul_add!(odd, x, 0.5);
                }
            }
            for (index, (group, turn)) in groups.iter_mut().zip(turns).enumerate() {
                let [mut a_last, mut a_before, mut b_last, mut b_before] = *group;
                let rows = a[first..end].iter().zip(&b[first..end]);
                for ((&a, &b), gains) in rows.zip(&gains).rev() {
                    for lane in 0..WIDTH {
                        let (gain, turn) = (f64::from(gains[WIDTH * index + lane]), turn[lane]);
                        (a_last[lane], a_before[lane]) = (
                            mul_add!(turn, a_last[lane], mul_add!(gain, a, -a_before[lane])),
                            a_last[lane],
                        );
                        (b_last[lane], b_before[lane]) = (
                            mul_add!(turn, b_last[lane], mul_add!(gain, b, -b_before[lane])),
                            b_last[lane],
                        );
                    }
                }
                *group = [a_last, a_before, b_last, b_before];
            }
        }
        let mut sums = [0.0; LANES];
        for (index, (group, turn)) in groups.iter().zip(turns).enumerate() {
            let [mut a_last, mut a_before, mut b_last, mut b_before] = *group;
            for (&a, &b) in a[1..passed].iter().zip(&b[1..passed]).rev() {
                for lane in 0..WIDTH {
                    (a_last[lane], a_before[lane]) = (
                        mul_add!(turn[lane], a_last[lane], a - a_before[lane]),
                        a_last[lane],
                    );
                    (b_last[lane], b_before[lane]) = (
                        mul_add!(turn[lane], b_last[lane], b - b_before[lane]),
                        b_last[lane],
                    );
                }
            }
            for lane in 0..WIDTH {
                let cosines = a[0] + a_last[lane] * turn[lane] / 2.0 - a_before[lane];
                sums[WIDTH * index + lane] = cosines + b_last[lane] * sines[WIDTH * index + lane];
            }
        }
        sums
    }
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomial_is_the_low_pass() {
        for x in (-500..=500).map(|step| step as f32 / 500.0) {
            let gain = 0.5
                + x * LOW_PASS_TERMS
                    .iter()
                    .rev()
                    .fold(0.0, |sum, term| sum * x * x + term);
            let error = f64::from(gain) - kaiser_rise(f64::from(1.0 + x) / 2.0);
            assert!(error.abs() < 3e-6, "{error} at {x}");
        }
    }
}
