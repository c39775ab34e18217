//! The spectral resampling engine: follower harmonics in, synced harmonics out.

mod columns;
mod scan;
#[cfg(test)]
mod tests;

pub use columns::ColumnsEngine;
pub use scan::ScanEngine;

use crate::geometry::{Index, RATIO, SYNCED};
use crate::kit::*;
use hasy_golden::Mode;

/// The code of each mode, for kernels to compare with.
pub type ModeCode<const MODE: u64> = Value<2, MODE>;
pub const OFF: u64 = Mode::Off as u64;
pub const HARD: u64 = Mode::Hard as u64;
pub const MIRRORED: u64 = Mode::Mirrored as u64;
pub const PULSAR: u64 = Mode::Pulsar as u64;

mated_interfaces! {
    /// All that an engine sees of the chip.
    EnginePort("EnginePort"), EngineDriver("EngineDriver")
    inputs {
        /// Low abandons a transform. The next may start 256 clocks later.
        enable: bool,
        /// One clock. The next four stay put from here until `done`.
        start: bool,
        /// Its code, as in the MODE register.
        mode: Word<2>,
        /// P, with 28 fraction bits.
        ratio: Word<RATIO>,
        /// Stop after `Build::SHORT_HARMONICS`. Stepped motion never asks for it.
        short: bool,
        /// Give DC too, before the rest. It has the index of harmonic 512, which then comes out wrong. Only exact
        /// motion asks for it.
        with_dc: bool,
        /// Two clocks after `follower_index`, with 22 fraction bits.
        follower_a: Word<24>,
        /// The sine's coefficient, as `follower_a` is the cosine's.
        follower_b: Word<24>,
    }
    outputs {
        /// The harmonic that the engine reads, less one.
        follower_index: Index,
        /// Each synced harmonic comes once, in any order, and none in the first 256 clocks.
        write: bool,
        /// With `write`: its number, less one.
        synced_index: Index,
        /// With 22 fraction bits.
        synced_a: Word<SYNCED>,
        /// The sine's coefficient, as `synced_a` is the cosine's.
        synced_b: Word<SYNCED>,
        /// With the last write. For P ≥ ½, at most `Build::transform_cycles` after `start`.
        done: bool,
    }
}
