//! WAV files, and the chunks with which synthesisers mark their frames.
//!
//! General WAV readers hide these chunks, and refuse files whose redundant fields are wrong.

use super::WaveErrorKind;
use super::audio::{Audio, Encoding, Marking, Number};
use super::chunks::{self, Endian::Little};

const PCM: usize = 1;
const FLOAT: usize = 3;
const EXTENSIBLE: usize = 0xFFFE;

pub(super) fn parse<'a>(
    file: &'a [u8],
    notes: &mut Vec<String>,
) -> Result<Audio<'a>, WaveErrorKind> {
    if file.get(8..12).is_some_and(|form| form != b"WAVE") {
        return Err(WaveErrorKind::Unrecognised);
    }
    let ids = ["fmt ", "data", "clm ", "srge", "uhWT", "cue "];
    let ([format, data], [.., serum, surge, uhe, cues]) = chunks::find(file, Little, ids)?;
    let field = |offset| {
        (Little.field(format, offset, 2))
            .ok_or_else(|| WaveErrorKind::Damaged("its 'fmt ' chunk is too short".into()))
    };
    let (channels, block_align, bits) = (field(2)?, field(12)?, field(14)?);
    let tag = match field(0)? {
        EXTENSIBLE => field(24)?,
        tag => tag,
    };
    let number = match tag {
        PCM if bits <= 8 => Number::Unsigned,
        PCM => Number::Signed,
        FLOAT => Number::Float,
        _ => {
            return Err(WaveErrorKind::Unsupported(format!(
                "compressed WAV (format {tag:#06x})"
            )));
        }
    };
    let mut audio = Audio::new(data, Encoding::new(number, bits, Little)?, channels)?;
    audio.sample_rate = Little.field(format, 4, 4).map(|hz| hz as f64);
    if block_align != audio.stride() {
        notes.push(format!(
            "ignored the file's block size of {block_align} bytes, since its bit depth and channels give {}",
            audio.stride()
        ));
    }
    let stated = [
        ("'clm ' chunk", serum.and_then(serum_frame_size)),
        (
            "'srge' chunk",
            surge.and_then(|body| Little.field(body, 4, 4)),
        ),
        (
            "'uhWT' chunk",
            uhe.and_then(|body| Little.field(body, 8, 4)),
        ),
        (
            "cue points",
            cues.and_then(|body| cue_spacing(body, audio.samples())),
        ),
    ];
    audio.marking = stated.into_iter().find_map(|(source, size)| {
        let frame_size = size.filter(|&size| size > 0)?;
        Some(Marking { frame_size, source })
    });
    Ok(audio)
}

fn serum_frame_size(body: &[u8]) -> Option<usize> {
    let text = body.strip_prefix(b"<!>")?.trim_ascii_start();
    let digits = text.split(|byte| !byte.is_ascii_digit()).next()?;
    str::from_utf8(digits).ok()?.parse().ok()
}

/// The spacing of cue points that cut all the audio into equal frames. Loop marks do not.
fn cue_spacing(body: &[u8], samples: usize) -> Option<usize> {
    let points = body.get(4..)?.chunks_exact(24);
    let inner_points = points
        .filter_map(|point| Little.field(point, 20, 4))
        .filter(|offset| (1..samples).contains(offset));
    let mut cuts: Vec<_> = inner_points.collect();
    cuts.sort_unstable();
    cuts.dedup();
    let spacing = *cuts.first()?;
    let even =
        samples.is_multiple_of(spacing) && cuts.into_iter().eq((spacing..samples).step_by(spacing));
    even.then_some(spacing)
}
