//! Samples still in their file's encoding, so that only the frame in use is ever decoded.

use super::WaveErrorKind;
use super::chunks::Endian;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Number {
    Signed,
    Unsigned,
    Float,
    /// Signed, with 1.0 at half of full scale.
    SignedWithHeadroom,
}

#[derive(Clone, Copy)]
pub(super) struct Encoding {
    number: Number,
    bytes: usize,
    endian: Endian,
}

impl Encoding {
    /// A depth that is not whole bytes lies at the top of the next size up.
    pub fn new(number: Number, bits: usize, endian: Endian) -> Result<Self, WaveErrorKind> {
        match (number, bits) {
            (Number::Float, 32 | 64) => {}
            (Number::Float, _) => {
                return Err(WaveErrorKind::Unsupported(format!("{bits}-bit float")));
            }
            (_, 1..=32) => {}
            _ => return Err(WaveErrorKind::Unsupported(format!("{bits}-bit PCM"))),
        }
        Ok(Self {
            number,
            bytes: bits.div_ceil(8),
            endian,
        })
    }

    pub fn bytes(self) -> usize {
        self.bytes
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let word = self.endian.read(bytes);
        let at_top = word << (64 - 8 * self.bytes);
        let full_scale = -(i64::MIN as f64);
        match self.number {
            Number::Float if self.bytes == 4 => f32::from_bits(word as u32).into(),
            Number::Float => f64::from_bits(word),
            Number::Unsigned => at_top as f64 / full_scale - 1.0,
            Number::Signed => at_top as i64 as f64 / full_scale,
            Number::SignedWithHeadroom => 2.0 * (at_top as i64 as f64 / full_scale),
        }
    }
}

/// A frame size that a file states.
#[derive(Clone, Copy)]
pub(super) struct Marking {
    pub frame_size: usize,
    /// The part of the file that states it.
    pub source: &'static str,
}

pub(super) struct Audio<'a> {
    data: &'a [u8],
    pub encoding: Encoding,
    pub channels: usize,
    pub marking: Option<Marking>,
    /// In Hz, if the file states one.
    pub sample_rate: Option<f64>,
}

impl<'a> Audio<'a> {
    pub fn new(data: &'a [u8], encoding: Encoding, channels: usize) -> Result<Self, WaveErrorKind> {
        if channels == 0 {
            return Err(WaveErrorKind::Damaged("it has 0 channels".into()));
        }
        Ok(Self {
            data,
            encoding,
            channels,
            marking: None,
            sample_rate: None,
        })
    }

    /// Keeps the number of samples that a header promises.
    pub fn limited_to(self, samples: usize) -> Result<Self, WaveErrorKind> {
        let data = (self.data.get(..samples.saturating_mul(self.stride())))
            .ok_or_else(|| WaveErrorKind::Truncated("samples".into()))?;
        Ok(Self { data, ..self })
    }

    /// The bytes in one sample of every channel.
    pub fn stride(&self) -> usize {
        self.channels * self.encoding.bytes
    }

    /// The samples in each channel.
    pub fn samples(&self) -> usize {
        self.data.len() / self.stride()
    }

    /// The mean of the channels, for the part of `range` that exists.
    pub fn mono(&self, range: Range<usize>) -> Result<Vec<f64>, WaveErrorKind> {
        let instants = self.data.chunks_exact(self.stride()).skip(range.start);
        let mean = |(index, instant): (usize, &[u8])| {
            let channels = instant.chunks_exact(self.encoding.bytes);
            let sum: f64 = channels.map(|bytes| self.encoding.decode(bytes)).sum();
            if sum.is_finite() {
                Ok(sum / self.channels as f64)
            } else {
                Err(WaveErrorKind::NotFinite(index))
            }
        };
        range.zip(instants).map(mean).collect()
    }
}
