//! Number formats, the link protocol and the reference models of the HASY oscillator. No I/O.

mod build;
mod formats;
mod patch;
pub mod protocol;
mod spectrum;

pub use build::{Build, Engine};
pub use formats::{Coefficient, Follower, Gain, Pitch, RangeError, Ratio, Sample};
pub use patch::{Curve, Following, Patch, Sweep};
pub use spectrum::{HARMONICS, Harmonic, Mode, Spectrum};
