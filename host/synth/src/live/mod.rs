//! Playing MIDI bytes as they arrive, with no allocation and no lock.

mod performer;
mod synth;

pub use performer::{Gauges, Performer, Played, Remote};
pub use synth::Synth;

use hasy_golden::Follower;
use std::sync::Arc;

/// The waveforms that can sound.
pub struct Waves {
    /// The one to start with.
    pub first: Arc<Follower>,
    /// Those that a program change picks from, if it is a wavetable.
    pub frames: Vec<Arc<Follower>>,
}
