//! The parameters of a gateware build, and the timing that follows from them.

use crate::{HARMONICS, RangeError};

/// A way to compute the transform. The discriminant is the code in the identity block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The paper's parallel column processors.
    Columns = 1,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Engine] = &[Engine::Columns];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Columns => "columns",
        }
    }

    /// Rises whenever any bit of this engine's output changes.
    pub fn arithmetic_revision(self) -> u32 {
        match self {
            Engine::Columns => 1,
        }
    }
}

/// The parameters that decide a build's samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Build {
    engine: Engine,
    columns: u32,
    clocks_per_sample: u32,
    sample_rate_millihertz: u32,
}

/// The paper's 32 columns, at 98.304 MHz and 96 kHz.
impl Default for Build {
    fn default() -> Self {
        Self {
            engine: Engine::Columns,
            columns: 32,
            clocks_per_sample: 1024,
            sample_rate_millihertz: 96_000_000,
        }
    }
}

impl Build {
    /// The same build with another engine.
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The same build with 1, 2, 4, 8, 16 or 32 columns.
    pub fn with_columns(self, columns: u32) -> Result<Self, RangeError> {
        if columns.is_power_of_two() && columns <= 32 {
            Ok(Self { columns, ..self })
        } else {
            Err(RangeError::new(
                "the column count",
                columns.into(),
                "1, 2, 4, 8, 16 or 32",
            ))
        }
    }

    /// The same build with another clock, which must be a multiple of the I2S bit clock.
    pub fn with_clocks_per_sample(self, clocks_per_sample: u32) -> Result<Self, RangeError> {
        if (1024..=4096).contains(&clocks_per_sample) && clocks_per_sample.is_multiple_of(64) {
            Ok(Self {
                clocks_per_sample,
                ..self
            })
        } else {
            let limit = "a multiple of 64 from 1024 to 4096";
            Err(RangeError::new(
                "the number of clocks a sample",
                clocks_per_sample.into(),
                limit,
            ))
        }
    }

    /// The same build at the rate that a board's clock really gives.
    pub fn with_sample_rate(self, hz: f64) -> Result<Self, RangeError> {
        if (8e3..=384e3).contains(&hz) {
            Ok(Self {
                sample_rate_millihertz: (hz * 1e3).round() as u32,
                ..self
            })
        } else {
            Err(RangeError::new(
                "the sample rate in Hz",
                hz,
                "from 8000 to 384000",
            ))
        }
    }

    /// The engine.
    pub fn engine(self) -> Engine {
        self.engine
    }

    /// The number of column processors.
    pub fn columns(self) -> u32 {
        self.columns
    }

    /// System clocks in one sample period.
    pub fn clocks_per_sample(self) -> u32 {
        self.clocks_per_sample
    }

    /// The true sample rate in Hz.
    pub fn sample_rate(self) -> f64 {
        f64::from(self.sample_rate_millihertz) / 1e3
    }

    /// Clocks from the start of a transform until its last harmonic is written, in any mode.
    pub fn transform_cycles(self) -> u32 {
        const PIPELINE: u32 = 95;
        let passes = HARMONICS as u32 / self.columns;
        // A pass has one idle clock that clears the sums. The last pass drains in two a column.
        passes * (HARMONICS as u32 + 1) + 2 * self.columns + PIPELINE
    }

    /// Samples from one update of the synced harmonics to the next.
    pub fn update_period(self) -> u32 {
        // Starting the engine and swapping the banks take a clock each.
        (self.transform_cycles() + 2).div_ceil(self.clocks_per_sample)
    }
}
