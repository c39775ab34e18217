//! The sizes of files and frames that the readers share.

use std::ops::RangeInclusive;

pub(super) const MAX_FILE_BYTES: u64 = 256 << 20;
/// Three samples are the fewest that hold a harmonic under Nyquist.
pub(super) const FRAME_SIZES: RangeInclusive<usize> = 3..=1 << 20;
pub(super) const USUAL_FRAME_SIZE: usize = 2048;
pub(super) const WAVEEDIT_FRAME_SIZE: usize = 256;
pub(super) const LONGEST_UNMARKED_CYCLE: usize = 8192;
