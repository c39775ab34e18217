//! The words of the capture FIFO, as samples.

use super::Error;
use hasy_golden::Sample;

/// `words` are from sample `first` on, and `captured` is the count that was read after them.
pub(super) fn untag(
    words: Vec<u32>,
    first: u32,
    captured: u32,
    depth: u32,
) -> Result<Vec<Sample>, Error> {
    let overrun = |index| Error::Overrun { index, depth };
    // The lap tags repeat, so only that count can clear the block.
    if captured.wrapping_sub(first) > depth {
        return Err(overrun(first));
    }
    let untag = |(offset, word): (u32, u32)| {
        let index = first.wrapping_add(offset);
        ((word >> 24) as u8 == (index / depth) as u8)
            .then(|| Sample::from_bits(word as i32))
            .ok_or_else(|| overrun(index))
    };
    (0..).zip(words).map(untag).collect()
}
