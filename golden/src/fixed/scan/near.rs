//! The term nearest ν, which the filters leave out.
//!
//! For pulsar it is u_m · sinc(ν − m)/P. Otherwise let t = n − mP, with n halved when mirrored.
//! The term is u_m/(πt), but u_m holds a factor sin πt. So for |t| < ¼ it is taken as a near
//! weight, which holds cos πt in its place, times tan(πt)/(πt).

use super::source::Source;
use super::{PRODUCT_SHIFT, Position, Setup};
use crate::Mode;
use crate::fixed::RATIO_FRACTION;
use crate::fixed::arithmetic::ones_complement_abs;
use crate::fixed::table::{SEGMENTS, SIGNED, Table, series};
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Each factor less 1, with 18 fraction bits: 4/(πx) for x from 1 to 2 in 256 segments,
/// tan(πt)/(πt) for t up to ¼ in 256 more, and sinc f for f from −½ to ½ in 512.
pub static FACTORS: LazyLock<Table> = LazyLock::new(|| {
    Table::fit(2 * SEGMENTS, SIGNED, |segment, fraction| {
        // A position is truncated, so each value is for half a step more.
        let progress = |segments: usize| {
            ((segment % segments) as f64 + fraction + 1.0 / 4096.0) / segments as f64
        };
        let factor = match segment / (SEGMENTS / 2) {
            0 => 4.0 / (PI * (1.0 + progress(SEGMENTS / 2))),
            1 => {
                let angle = PI * progress(SEGMENTS / 2) / 4.0;
                series(angle, 1) / series(angle, 0)
            }
            _ => series(PI * (progress(SEGMENTS) - 0.5), 1),
        };
        (factor - 1.0) * f64::from(1 << 18)
    })
});

/// Each channel's value with 26 fraction bits, and their gain with 27.
#[inline(always)]
pub(super) fn term(source: &Source, setup: &Setup, n: i64, at: Position) -> ([i32; 2], i64) {
    let gain = |base: i64, position: u32| {
        base + ((base * i64::from(FACTORS.at(position))) >> (PRODUCT_SHIFT + 5))
    };
    if setup.mode == Mode::Pulsar {
        return (
            source.at(at.m),
            gain(setup.inverse >> 13, 1 << 20 | at.fraction >> 8),
        );
    }
    let t = (n << (RATIO_FRACTION - u32::from(setup.mode == Mode::Mirrored))) - at.m * setup.ratio;
    let distance = ones_complement_abs(t);
    if distance < 1 << (RATIO_FRACTION - 2) {
        return (
            source.near_weights(at.m),
            gain(1 << 27, 1 << 19 | (distance >> 7) as u32),
        );
    }
    let octaves = distance.ilog2() - (RATIO_FRACTION - 2);
    let magnitude = gain(
        1 << (27 - octaves),
        (distance >> (7 + octaves)) as u32 % (1 << 19),
    );
    (source.at(at.m), if t < 0 { !magnitude } else { magnitude })
}
