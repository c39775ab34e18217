//! A voice's order for one transform.

use super::RATIO_FRACTION;
use crate::timetable::TurnRequest;
use crate::{Follower, Mode};
use std::sync::Arc;

/// The parts of a voice's synthesis memory: two halves, and then exact motion's free follower.
pub const PARTS: usize = 3;
pub const FREE_FOLLOWER: usize = 2;

/// The inputs of one transform, and where its result goes.
#[derive(Clone)]
pub struct Update {
    pub follower: Arc<Follower>,
    pub mode: Mode,
    pub ratio: u64,
    /// The rows that it fills. The rest are silent.
    pub rows: usize,
    /// The first row is DC, so that row n is harmonic n.
    pub with_dc: bool,
    /// Of the synthesis memory.
    pub part: usize,
}

/// The request for a transform at a ratio with [`RATIO_FRACTION`] bits.
pub fn request(ratio: u64, short: bool, urgency: u32) -> TurnRequest {
    TurnRequest {
        urgency,
        octaves_under_a_half: (RATIO_FRACTION - 1).saturating_sub(ratio.ilog2()),
        short,
    }
}
