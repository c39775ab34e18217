//! The ways to reach a board. Each carries frames and keeps time, and knows nothing of registers.

pub mod sim;

use hasy_golden::protocol::frame::Request;
use std::io;
use std::time::Duration;

/// A transport for the framed protocol.
pub trait Link {
    /// Sends the requests in order, and returns the bytes that came back after each.
    ///
    /// A link may send them all before it reads any reply. It neither checks nor retries: a reply
    /// that is damaged or absent is returned as it came. Whatever one request suffered, the board
    /// must be ready for the first request of the next call.
    fn exchange(&mut self, requests: &[Request]) -> Result<Vec<Vec<u8>>, LinkError>;

    /// Lets at least this much time pass on the board.
    fn wait(&mut self, time: Duration) -> Result<(), LinkError>;

    /// Time on the board since the link was opened. Every timeout is counted in it, so a slow
    /// simulator never trips one.
    fn elapsed(&self) -> Duration;
}

impl<L: Link + ?Sized> Link for Box<L> {
    fn exchange(&mut self, requests: &[Request]) -> Result<Vec<Vec<u8>>, LinkError> {
        (**self).exchange(requests)
    }

    fn wait(&mut self, time: Duration) -> Result<(), LinkError> {
        (**self).wait(time)
    }

    fn elapsed(&self) -> Duration {
        (**self).elapsed()
    }
}

/// A failure of the transport itself, which no retry will cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The device cannot be read or written.
    #[error("the link failed: {0}")]
    Io(io::Error),
    /// The record of the simulated pins cannot be written.
    #[error("cannot write the pin trace: {0}")]
    Trace(io::Error),
}
