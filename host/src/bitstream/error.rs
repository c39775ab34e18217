//! Why a bitstream was not built, or not loaded.

use crate::output::OutputError;
use std::io;
use std::path::Path;

/// Each says what to do next.
#[derive(Clone, Debug, thiserror::Error)]
pub enum FlowError {
    /// A tool is missing, or a file cannot be had.
    #[error("{0}")]
    Setup(String),
    /// The design failed a step.
    #[error("{0}")]
    Design(String),
    /// It did not reach the board.
    #[error("{0}")]
    Loading(String),
}

impl FlowError {
    /// For `map_err`. The action is a verb, such as "read".
    pub(super) fn file(action: &str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| {
            Self::Setup(format!(
                "cannot {action} '{}': {cause}; check its permissions and the free space",
                path.display()
            ))
        }
    }
}

impl From<OutputError> for FlowError {
    fn from(error: OutputError) -> Self {
        Self::Setup(error.to_string())
    }
}
