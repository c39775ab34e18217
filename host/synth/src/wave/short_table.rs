//! Telling a short wavetable from one long cycle, by its samples.

use super::sizes::USUAL_FRAME_SIZE;

/// No shorter frame is looked for.
const SHORTEST_FRAME: usize = 128;
/// Frames with no DC of their own have under this share of the power in their means.
const NO_DC: f64 = 4e-4;
/// Frames that resemble each other have at least this correlation with their neighbours.
const ALIKE: f64 = 0.5;
/// The frames of a table have at most this many times the kinks at their ends that the file has.
const CLOSED: f64 = 4.0;
/// The parts of one cycle with a strong fundamental have more than this share in their means.
const ONE_CYCLE_DC: f64 = 0.5;

/// With the samples in a frame.
pub(super) enum Likeness {
    Cycle,
    Either(usize),
    Table(usize),
}

pub(super) fn judge(samples: &[f64]) -> Likeness {
    let length = samples.len();
    let mean = samples.iter().sum::<f64>() / length as f64;
    let centred: Vec<_> = samples.iter().map(|value| value - mean).collect();
    let cuts = (SHORTEST_FRAME..length).filter(|&size| length.is_multiple_of(size));
    let cuts: Vec<_> = cuts.map(|size| Cut::of(&centred, size)).collect();

    let is_plain = |cut: &&Cut| cut.dc < NO_DC && cut.likeness > ALIKE && cut.is_closed;
    let plain = || cuts.iter().filter(is_plain).map(|cut| cut.size);
    // A cycle of the usual length stays one, even if it has only even harmonics.
    let sure = plain().find(|size| size.is_power_of_two() && length > USUAL_FRAME_SIZE);
    let is_doubtful = |cut: &&Cut| match cut.size {
        USUAL_FRAME_SIZE => cut.dc < ONE_CYCLE_DC && (cut.is_closed || cut.likeness > ALIKE),
        _ => cut.dc < ONE_CYCLE_DC && cut.is_closed && cut.likeness > ALIKE,
    };
    match (sure, cuts.iter().find(is_doubtful)) {
        (Some(size), _) => Likeness::Table(size),
        (None, Some(cut)) => Likeness::Either(cut.size),
        (None, None) => Likeness::Cycle,
    }
}

/// How the samples look when they are cut into frames. Silence passes no test, being 0 over 0.
struct Cut {
    size: usize,
    /// The share of the power that is in the frames' means.
    dc: f64,
    /// The correlation of each frame with the next.
    likeness: f64,
    /// Whether each frame runs into its own start about as smoothly as into the next frame.
    is_closed: bool,
}

impl Cut {
    fn of(samples: &[f64], size: usize) -> Self {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let frames = || samples.chunks(size);
        let dc = |frame: &[f64]| frame.iter().sum::<f64>().powi(2) / size as f64;
        let (early, late) = (&samples[..samples.len() - size], &samples[size..]);
        let into_itself: f64 = frames().map(|frame| kink(frame, frame)).sum();
        let pairs = frames().zip(frames().cycle().skip(1));
        let into_next: f64 = pairs.map(|(frame, next)| kink(frame, next)).sum();
        // Rounding leaves kinks everywhere, and a frame's ends may have their share.
        let everywhere = samples.windows(4).map(third_difference_power).sum::<f64>();
        let by_chance = 3.0 * everywhere / size as f64;
        Self {
            size,
            dc: frames().map(dc).sum::<f64>() / dot(samples, samples),
            likeness: dot(early, late) / (dot(early, early) * dot(late, late)).sqrt(),
            is_closed: into_itself <= CLOSED * (into_next + by_chance),
        }
    }
}

/// How far from smooth it is to play one frame and then another.
fn kink(before: &[f64], after: &[f64]) -> f64 {
    let joint = [&before[before.len() - 3..], &after[..3]].concat();
    joint.windows(4).map(third_difference_power).sum()
}

fn third_difference_power(four: &[f64]) -> f64 {
    (four[0] - 3.0 * four[1] + 3.0 * four[2] - four[3]).powi(2)
}
