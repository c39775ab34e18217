//! AIFF and uncompressed AIFC files.

use super::WaveErrorKind;
use super::audio::{Audio, Encoding, Number};
use super::chunks::{
    self,
    Endian::{Big, Little},
};

pub(super) fn parse(file: &[u8]) -> Result<Audio<'_>, WaveErrorKind> {
    let ([common, sound], _) = chunks::find(file, Big, ["COMM", "SSND"])?;
    let too_short = |id| WaveErrorKind::Damaged(format!("its '{id}' chunk is too short"));
    let field = |offset, width| {
        Big.field(common, offset, width)
            .ok_or_else(|| too_short("COMM"))
    };
    let (channels, samples, bits) = (field(0, 2)?, field(2, 4)?, field(6, 2)?);
    let codec = match file.get(8..12) {
        Some(b"AIFC") => common.get(18..22).ok_or_else(|| too_short("COMM"))?,
        _ => b"NONE",
    };
    // A codec that names a depth overrules the bit count, which QuickTime leaves at 16.
    let encoding = match &codec.to_ascii_lowercase()[..] {
        b"none" | b"twos" => Encoding::new(Number::Signed, bits, Big),
        b"sowt" => Encoding::new(Number::Signed, bits, Little),
        b"raw " => Encoding::new(Number::Unsigned, 8, Big),
        b"in24" => Encoding::new(Number::Signed, 24, Big),
        b"in32" => Encoding::new(Number::Signed, 32, Big),
        b"fl32" => Encoding::new(Number::Float, 32, Big),
        b"fl64" => Encoding::new(Number::Float, 64, Big),
        _ => Err(WaveErrorKind::Unsupported(format!(
            "the AIFC codec '{}'",
            codec.escape_ascii()
        ))),
    }?;
    let data = (Big.field(sound, 0, 4))
        .and_then(|offset| sound.get(8..)?.get(offset..))
        .ok_or_else(|| too_short("SSND"))?;
    let mut audio = Audio::new(data, encoding, channels)?;
    audio.sample_rate = common.get(8..18).map(extended_float);
    audio.limited_to(samples)
}

/// A positive number in the 80-bit format, whose mantissa has its leading bit.
fn extended_float(bytes: &[u8]) -> f64 {
    let (exponent, mantissa) = bytes.split_at(2);
    Big.read(mantissa) as f64 * (Big.read(exponent) as f64 - 16383.0 - 63.0).exp2()
}
