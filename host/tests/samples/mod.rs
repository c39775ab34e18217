//! Files from other programs, which are not ours to ship. The tests that read them are ignored,
//! and `scripts/test` runs them where the files are.

use std::path::{Path, PathBuf};

/// A folder under `HASY_SAMPLES`, or else under `shared/samples` beside the checkout.
pub fn folder(name: &str) -> PathBuf {
    let mut above = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let checkout = above
        .find(|folder| folder.join("Cargo.lock").is_file())
        .unwrap();
    let beside = || checkout.join("../shared/samples");
    let folder = (std::env::var_os("HASY_SAMPLES").map_or_else(beside, PathBuf::from)).join(name);
    assert!(folder.is_dir(), "there is no {}", folder.display());
    folder
}
