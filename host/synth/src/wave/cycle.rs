//! Takes one cycle from a file's audio, and its harmonics.

use super::audio::Audio;
use super::frames::Frames;
use super::sizes::FRAME_SIZES;
use super::{LoadOptions, Remarks, WaveErrorKind};
use hasy_golden::{HARMONICS, Harmonic, Spectrum};
use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};

/// The chosen frame, and the first `most_frames` if there are several.
pub(super) fn harmonics(
    audio: &Audio,
    options: LoadOptions,
    most_frames: usize,
    remarks: &mut Remarks,
) -> Result<(Spectrum, Vec<Spectrum>), WaveErrorKind> {
    let samples = audio.samples();
    if samples == 0 {
        return Err(WaveErrorKind::Empty);
    }
    let Frames { span, size, usual } = match options.frame_size {
        Some(size) => Frames::of_size(size, audio),
        None => Frames::infer(audio, remarks)?,
    };
    if !FRAME_SIZES.contains(&size) || size > samples {
        return Err(WaveErrorKind::FrameSize { size, samples });
    }
    let (frame, last) = (options.frame.unwrap_or(usual), (span.len() - 1) / size);
    if frame > last {
        return Err(WaveErrorKind::FramePastEnd { frame, last });
    }
    if last > 0 && options.frame.is_none() {
        remarks.note(format!(
            "took frame {frame}; --frame chooses from 0 to {last}"
        ));
    }
    if audio.channels > 1 {
        remarks.note(format!("averaged the {} channels", audio.channels));
    }
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let of_frame = |frame: usize, remarks: &mut Remarks| {
        let start = span.start + frame * size;
        let mut cycle = audio.mono(start..start + size)?;
        if cycle.len() < size {
            remarks.note(format!(
                "frame {frame} has only {} of its {size} samples; took the rest as zero",
                cycle.len()
            ));
            cycle.resize(size, 0.0);
        }
        Ok(keep_lowest(&analyse(cycle, &*fft), &mut remarks.notes))
    };
    let frames = (0..=last).take(if last > 0 { most_frames } else { 0 });
    let frames = frames.map(|frame| of_frame(frame, &mut Remarks::default()));
    Ok((of_frame(frame, remarks)?, frames.collect::<Result<_, _>>()?))
}

/// Every harmonic between DC and Nyquist, as `a − ib`.
fn analyse(mut cycle: Vec<f64>, fft: &dyn RealToComplex<f64>) -> Vec<Complex64> {
    let size = cycle.len();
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
