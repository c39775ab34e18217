//! Trigonometry in half turns, which keeps its relative precision beside every zero.

use std::f64::consts::PI;

/// `(sin πx, cos πx)`, exact where 2x is whole.
pub(crate) fn sin_cos_pi(x: f64) -> (f64, f64) {
    let quarter_turns = (2.0 * x).round();
    let (sin, cos) = (PI * (x - quarter_turns / 2.0)).sin_cos();
    match quarter_turns as i64 & 3 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// `sin πx / πx`.
pub(crate) fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        sin_cos_pi(x).0 / (PI * x)
    }
}

/// `(−1)ⁿ`.
pub(crate) fn alternating(n: usize) -> f64 {
    [1.0, -1.0][n % 2]
}
