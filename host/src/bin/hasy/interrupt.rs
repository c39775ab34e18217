//! Ctrl-C while files are being written: unwind first, so that their temporary files are removed.

use crate::failure::Failure;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once};

static PENDING_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static INSTALL: Once = Once::new();

/// From now on the first signal only makes [`check`] fail. A second ends the program at once.
pub fn defer() {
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

/// In place of [`defer`], for a command whose usual end is a signal: the first only sets the flag.
pub fn as_request(is_asked: &Arc<AtomicBool>) {
    INSTALL.call_once(|| {
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_conditional_default(signal, is_asked.clone());
            let _ = flag::register(signal, is_asked.clone());
        }
        // A closed terminal may send it twice.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGHUP, is_asked.clone());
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
