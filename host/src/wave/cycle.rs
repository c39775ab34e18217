//! Finds one cycle in a file's audio, and takes its harmonics.

use super::audio::{Audio, Marking};
use super::{LoadOptions, WaveErrorKind};
use hasy_golden::{HARMONICS, Harmonic, Spectrum};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::ops::RangeInclusive;

/// Three samples are the fewest that hold a harmonic under Nyquist.
pub(super) const FRAME_SIZES: RangeInclusive<usize> = 3..=1 << 20;

const LONGEST_UNMARKED_CYCLE: usize = 8192;
const USUAL_FRAME_SIZE: usize = 2048;
const WAVEEDIT_FRAME_SIZE: usize = 256;
const WAVEEDIT_SAMPLES: usize = 64 * WAVEEDIT_FRAME_SIZE;

pub(super) fn harmonics(
    audio: &Audio,
    options: LoadOptions,
    notes: &mut Vec<String>,
    warnings: &mut Vec<String>,
) -> Result<Spectrum, WaveErrorKind> {
    let samples = audio.samples();
    if samples == 0 {
        return Err(WaveErrorKind::Empty);
    }
    let size = match options.frame_size {
        Some(size) => size,
        None => infer_frame_size(audio, notes, warnings)?,
    };
    if !FRAME_SIZES.contains(&size) || size > samples {
        return Err(WaveErrorKind::FrameSize { size, samples });
    }
    let (frame, last) = (options.frame.unwrap_or(0), (samples - 1) / size);
    if frame > last {
        return Err(WaveErrorKind::FramePastEnd { frame, last });
    }
    if last > 0 && options.frame.is_none() {
        notes.push(format!("took frame 0; --frame chooses from 0 to {last}"));
    }
    if audio.channels > 1 {
        notes.push(format!("averaged the {} channels", audio.channels));
    }
    let mut cycle = audio.mono(frame * size..(frame + 1) * size)?;
    if cycle.len() < size {
        notes.push(format!(
            "frame {frame} has only {} of its {size} samples; took the rest as zero",
            cycle.len()
        ));
        cycle.resize(size, 0.0);
    }
    Ok(keep_lowest(&analyse(cycle), notes))
}

fn infer_frame_size(
    audio: &Audio,
    notes: &mut Vec<String>,
    warnings: &mut Vec<String>,
) -> Result<usize, WaveErrorKind> {
    let samples = audio.samples();
    match audio.marking {
        Some(Marking { frame_size, source }) if frame_size <= samples => {
            notes.push(format!(
                "read frames of {frame_size} samples, going by the file's {source}"
            ));
            return Ok(frame_size);
        }
        // An editor that shortens a file keeps its tags.
        Some(Marking { frame_size, source }) => notes.push(format!(
            "ignored the {source}, whose frame of {frame_size} samples is longer than the file"
        )),
        None => {}
    }
    let (size, reading) = match samples {
        ..=LONGEST_UNMARKED_CYCLE => {
            notes.push(format!("took all {samples} samples as one cycle"));
            return Ok(samples);
        }
        WAVEEDIT_SAMPLES if audio.encoding.bytes() == 2 => {
            (WAVEEDIT_FRAME_SIZE, "a WaveEdit bank of ")
        }
        _ if samples.is_multiple_of(USUAL_FRAME_SIZE) => (USUAL_FRAME_SIZE, ""),
        _ => return Err(WaveErrorKind::UnknownFrameSize(samples)),
    };
    warnings.push(format!(
        "the file marks no frames, so assumed {reading}{} frames of {size} samples; if that is wrong, give --frame-size",
        samples / size
    ));
    Ok(size)
}

/// Every harmonic between DC and Nyquist, as `a − ib`.
fn analyse(mut cycle: Vec<f64>) -> Vec<Complex64> {
    let size = cycle.len();
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let mut bins = fft.make_output_vec();
    fft.process(&mut cycle, &mut bins)
        .expect("both buffers have the planned size");
    bins[1..size.div_ceil(2)]
        .iter()
        .map(|bin| bin * 2.0 / size as f64)
        .collect()
}

fn keep_lowest(harmonics: &[Complex64], notes: &mut Vec<String>) -> Spectrum {
    let mut spectrum = [Harmonic::default(); HARMONICS];
    for (kept, bin) in spectrum.iter_mut().zip(harmonics) {
        *kept = Harmonic {
            a: bin.re,
            b: -bin.im,
        };
    }
    if let Some(cut @ [_, ..]) = harmonics.get(HARMONICS..) {
        let power = |bins: &[Complex64]| bins.iter().map(Complex64::norm_sqr).sum::<f64>();
        let percent = 100.0 * power(cut) / power(harmonics).max(f64::MIN_POSITIVE);
        notes.push(format!(
            "cut {} of the {} harmonics, which held {percent:.2}% of the power; the limit is {HARMONICS}",
            cut.len(),
            harmonics.len()
        ));
    }
    spectrum
}
