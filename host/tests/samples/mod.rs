//! Files from other programs, which are not ours to ship.

use std::path::{Path, PathBuf};

/// A folder under `HASY_SAMPLES`, or else under `shared/samples` beside the checkout, if it exists.
pub fn folder(name: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/samples");
    let folder = (std::env::var_os("HASY_SAMPLES").map_or_else(beside, PathBuf::from)).join(name);
    if !folder.is_dir() {
        eprintln!("skipped: there is no {}", folder.display());
        return None;
    }
    Some(folder)
}
