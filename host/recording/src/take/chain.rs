//! All that honest equipment does to a sound between the I2S pins and a take.

use realfft::num_complex::Complex64;

pub const PARAMETERS: usize = 11;
pub type Vector = [f64; PARAMETERS];

/// The model's time at the middle of a block, in its samples.
pub const PLACE: usize = 0;
/// How much faster the board's clock is than the take's, as a fraction.
pub const CLOCK: usize = 1;
/// In nepers.
pub const GAIN: usize = 2;
/// AC coupling is the high-pass 1 / (1 + a/jf + b/(jf)²). These are a and b.
pub const COUPLING: usize = 3;
/// The converters' filters are the exponential of a polynomial in f over the top of the band. Three even
/// powers give the level, and three odd powers the phase.
const LEVEL: usize = 5;
const PHASE: usize = 8;

/// How far each parameter may be from its first guess, as a standard deviation.
pub const SPREAD: Vector = [8.0, 150e-6, 2.0, 15.0, 300.0, 0.1, 0.1, 0.1, 0.3, 0.3, 0.3];
/// How far each may wander from one block to the next.
pub const WANDER: Vector = [
    2e-3, 1e-7, 1e-4, 1e-3, 2e-2, 1e-4, 1e-4, 1e-4, 1e-4, 1e-4, 1e-4,
];

#[derive(Clone, Copy, Debug)]
pub struct Chain {
    pub values: Vector,
    pub is_inverted: bool,
    /// In Hz. Nothing above it is compared.
    pub top: f64,
}

impl Chain {
    pub fn new(place: f64, gain: f64, top: f64) -> Self {
        let mut values = [0.0; PARAMETERS];
        (values[PLACE], values[GAIN]) = (place, gain.abs().ln());
        Self {
            values,
            is_inverted: gain < 0.0,
            top,
        }
    }

    /// Holds each parameter where it makes sense, however wrong the sound.
    pub fn adjust(&mut self, step: Vector) {
        for (index, (value, step)) in self.values.iter_mut().zip(step).enumerate() {
            let limit = match index {
                PLACE => f64::MAX,
                GAIN => 40.0,
                _ => 15.0 * SPREAD[index],
            };
            let floor = if (COUPLING..LEVEL).contains(&index) {
                -0.1 * SPREAD[index]
            } else {
                -limit
            };
            *value = (*value + if step.is_finite() { step } else { 0.0 }).clamp(floor, limit);
        }
    }

    /// What AC coupling divides by.
    fn coupling(&self, hz: f64) -> Complex64 {
        let divisor = Complex64::new(
            1.0 - self.values[COUPLING + 1] / (hz * hz),
            -self.values[COUPLING] / hz,
        );
        // A guess that rings must not run away.
        if divisor.norm_sqr() < 0.25 {
            Complex64::ONE
        } else {
            divisor
        }
    }

    fn powers(&self, hz: f64) -> (f64, [f64; 3]) {
        let part = (hz / self.top).min(1.1);
        let square = part * part;
        (part, [square, square * square, square * square * square])
    }

    /// The logarithm of the filters' response.
    pub fn filter(&self, hz: f64) -> Complex64 {
        let (part, powers) = self.powers(hz);
        let sum = |first: usize| {
            (0..3)
                .map(|it| self.values[first + it] * powers[it])
                .sum::<f64>()
        };
        Complex64::new(sum(LEVEL), part * sum(PHASE))
    }

    /// Of all but the delay and the clock.
    pub fn response(&self, hz: f64) -> Complex64 {
        let sign = if self.is_inverted { -1.0 } else { 1.0 };
        match hz > 0.0 {
            true => sign * (self.filter(hz) + self.values[GAIN]).exp() / self.coupling(hz),
            false => Complex64::ZERO,
        }
    }

    /// How the response's logarithm changes with each parameter from the gain on.
    pub fn slopes(&self, hz: f64) -> [Complex64; PARAMETERS] {
        let (mut slopes, coupling) = ([Complex64::ONE; PARAMETERS], self.coupling(hz).inv());
        let (part, powers) = self.powers(hz);
        (slopes[COUPLING], slopes[COUPLING + 1]) =
            (coupling * Complex64::I / hz, coupling / (hz * hz));
        for (index, power) in powers.into_iter().enumerate() {
            (slopes[LEVEL + index], slopes[PHASE + index]) =
                (power.into(), Complex64::I * part * power);
        }
        slopes
    }

    /// Where AC coupling is 3 dB down, in Hz. A term that is within its doubt counts as 0.
    pub fn corner(&self, doubt: impl Fn(usize) -> f64) -> f64 {
        let [a, b] = [COUPLING, COUPLING + 1].map(|it| {
            if self.values[it] > doubt(it) {
                self.values[it]
            } else {
                0.0
            }
        });
        let linear = a * a - 2.0 * b;
        ((linear + (linear * linear + 4.0 * b * b).sqrt()) / 2.0).sqrt()
    }

    /// The lowest frequency, up to `hz`, at which the filter is like no converter's. Such a filter could
    /// make one steady sound into another.
    pub fn implausible_from(&self, hz: f64) -> Option<f64> {
        (1..=32)
            .map(|step| hz * f64::from(step) / 32.0)
            .find(|&hz| {
                let (filter, part) = (self.filter(hz), hz / self.top);
                let is_level =
                    (-0.06 - 0.7 * part * part..=0.06 + 0.06 * part).contains(&filter.re);
                !is_level || filter.im.abs() > 0.1 + 1.5 * part.powi(3)
            })
    }
}
