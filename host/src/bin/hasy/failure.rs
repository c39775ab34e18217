//! The library's errors as the user sees them: with a next step and an exit status.

use crate::console;
use hasy::golden::RangeError;
use hasy::link::LinkError;
use hasy::output::OutputError;
use hasy::plot::PlotError;
use hasy::wave::{ClipError, WaveError};
use hasy::{Error, Summary};
use std::process::ExitCode;

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// The board answered, and was wrong.
    Test(String),
    /// Bad usage or input.
    Input(String),
    /// No board, or the link failed.
    Link(String),
}

impl Failure {
    /// A value beyond the hardware's limits, and the option that set it.
    pub fn range(error: RangeError, option: &str) -> Self {
        Self::Input(format!("{error}; change {option}"))
    }

    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Test(message) => (1, message),
            Self::Input(message) => (2, message),
            Self::Link(message) => (3, message),
        };
        console::error(message);
        ExitCode::from(status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let (kind, advice): (fn(String) -> Self, _) = match error {
            Error::Range(_) => (Self::Input, "change the patch"),
            Error::Link(LinkError::Trace(_)) => (Self::Input, "free some space, or drop --vcd"),
            Error::Magic { .. }
            | Error::ProtocolVersion { .. }
            | Error::ArithmeticRevision { .. }
            | Error::Unsupported { .. } => (
                Self::Link,
                "load a bitstream built from this version of hasy",
            ),
            Error::Stalled { .. }
            | Error::Flawed(Summary {
                i2s_errors: 1.., ..
            }) => (Self::Test, "check the board's clock and its I2S pins"),
            Error::Overrun { .. } | Error::Flawed(_) => (
                Self::Link,
                "the link is not keeping up, so use a faster one or a shorter run",
            ),
            Error::Interrupted { .. } | Error::Refused { .. } | Error::BankInUse(_) => (
                Self::Link,
                "check the board's power, and that nothing else is using it",
            ),
            _ => (Self::Link, "check the cable and the board's power"),
        };
        kind(format!("{error}; {advice}"))
    }
}

/// These errors already end with their next step.
macro_rules! bad_input {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::Input(error.to_string())
            }
        }
    )*};
}

bad_input!(ClipError, OutputError, PlotError, WaveError);
