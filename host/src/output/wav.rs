//! Mono WAV files, written a sample at a time.

use super::{AtomicFile, OutputError};
use hasy_golden::Sample;
use hound::{SampleFormat, WavSpec, WavWriter};
use std::fs::File;
use std::io::{self, BufWriter};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

/// More than any header takes from the 32-bit size of the file.
const HEADER_ROOM: u32 = 128;

/// A kind of sample, and how a WAV stores it.
pub trait WavSample {
    /// What the encoder takes.
    type Stored: hound::Sample;
    /// Integer or float.
    const FORMAT: SampleFormat;
    /// The bit depth.
    const BITS: u16;
    /// Converts for the encoder.
    fn stored(self) -> Self::Stored;
}

impl WavSample for Sample {
    type Stored = i32;
    const FORMAT: SampleFormat = SampleFormat::Int;
    const BITS: u16 = 24;
    fn stored(self) -> i32 {
        self.to_bits()
    }
}

impl WavSample for f64 {
    type Stored = f32;
    const FORMAT: SampleFormat = SampleFormat::Float;
    const BITS: u16 = 32;
    fn stored(self) -> f32 {
        self as f32
    }
}

/// 24-bit PCM from [`Sample`], or 32-bit float from `f64`. It appears only when finished.
pub struct WavFile<S> {
    encoder: WavWriter<BufWriter<File>>,
    output: AtomicFile,
    sample: PhantomData<S>,
}

impl<S: WavSample> WavFile<S> {
    /// Starts a file that is to hold `samples`. Its header has the rate to the nearest Hz.
    pub fn create(path: &Path, sample_rate: f64, samples: u64) -> Result<Self, OutputError> {
        Self::check_length(samples)?;
        if !(1.0..=f64::from(u32::MAX / u32::from(S::BITS))).contains(&sample_rate) {
            return Err(OutputError::SampleRate(sample_rate));
        }
        let spec = WavSpec {
            channels: 1,
            sample_rate: sample_rate.round() as u32,
            bits_per_sample: S::BITS,
            sample_format: S::FORMAT,
        };
        let output = AtomicFile::create(path)?;
        let file = output
            .file()
            .try_clone()
            .map_err(|cause| output.error(cause))?;
        let encoder =
            WavWriter::new(BufWriter::new(file), spec).map_err(|error| describe(&output, error))?;
        Ok(Self {
            encoder,
            output,
            sample: PhantomData,
        })
    }

    /// Appends a sample.
    pub fn push(&mut self, sample: S) -> Result<(), OutputError> {
        Self::check_length(u64::from(self.encoder.len()) + 1)?;
        (self.encoder.write_sample(sample.stored())).map_err(|error| describe(&self.output, error))
    }

    /// Completes the header and puts the file in place.
    pub fn finish(self) -> Result<(), OutputError> {
        (self.encoder.finalize()).map_err(|error| describe(&self.output, error))?;
        self.output.commit()
    }

    /// Keeps the samples of a run that broke off, if there are any, and says how many and where.
    pub fn finish_as_partial(self) -> Result<Option<(u32, PathBuf)>, OutputError> {
        let samples = self.encoder.len();
        if samples == 0 {
            return Ok(None);
        }
        (self.encoder.finalize()).map_err(|error| describe(&self.output, error))?;
        Ok(Some((samples, self.output.commit_as_partial()?)))
    }

    fn check_length(samples: u64) -> Result<(), OutputError> {
        let limit = u64::from(u32::MAX - HEADER_ROOM) / u64::from(S::BITS / 8);
        if samples > limit {
            return Err(OutputError::TooLong { samples, limit });
        }
        Ok(())
    }
}

fn describe(output: &AtomicFile, error: hound::Error) -> OutputError {
    output.error(match error {
        hound::Error::IoError(cause) => cause,
        other => io::Error::other(other),
    })
}
