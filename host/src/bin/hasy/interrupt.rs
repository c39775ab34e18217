//! Ctrl-C while files are being written: unwind first, so that their temporary files are removed.

use crate::failure::Failure;
use hasy::golden::protocol::frame::Request;
use hasy::link::sim::SimLink;
use hasy::link::{Link, LinkError};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once};
use std::time::Duration;

static PENDING_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on the first signal only makes [`check`] fail. A second ends the program at once.
pub fn defer() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // Without these handlers, the worst that happens is a stray temporary file.
            let _ = flag::register_conditional_default(signal, signalled.clone());
            let _ = flag::register(signal, signalled.clone());
            let _ = flag::register_usize(signal, PENDING_SIGNAL.clone(), signal as usize);
        }
    });
}

pub fn check() -> Result<(), Failure> {
    match PENDING_SIGNAL.load(Ordering::Relaxed) {
        0 => Ok(()),
        _ => Err(Failure::Input("interrupted".into())),
    }
}

/// Dies of the deferred signal, if there was one, so that a calling script stops too.
pub fn obey() {
    if let signal @ 1.. = PENDING_SIGNAL.load(Ordering::Relaxed) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
}

/// A simulated link that fails once a signal is pending. It splits batches, which take it seconds.
pub struct Interruptible(pub SimLink);

impl Link for Interruptible {
    fn exchange(&mut self, requests: &[Request]) -> Result<Vec<Vec<u8>>, LinkError> {
        let mut replies = Vec::new();
        for request in requests.chunks(1) {
            check().map_err(|_| LinkError::Io(io::ErrorKind::Interrupted.into()))?;
            replies.extend(self.0.exchange(request)?);
        }
        Ok(replies)
    }

    fn wait(&mut self, time: Duration) -> Result<(), LinkError> {
        self.0.wait(time)
    }

    fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}
