//! Files of results for a CI or a rig, which every run writes, however it ends.

use crate::failure::Failure;
use hasy::internal::output::AtomicFile;
use std::fs::File;
use std::path::Path;

/// Before the work starts, so that the last run's results cannot pass for this one's.
pub fn write_unfinished(path: Option<&Path>, text: &str) -> Result<(), Failure> {
    write(path, text).inspect_err(|_| {
        // For a disk that is too full for anything else.
        let is_writable = |path: &&Path| {
            path.metadata()
                .is_ok_and(|it| it.is_file() && !it.permissions().readonly())
        };
        drop(path.filter(is_writable).map(File::create));
    })
}

pub fn write(path: Option<&Path>, text: &str) -> Result<(), Failure> {
    let write = |path| AtomicFile::create(path)?.commit_bytes(text.as_bytes());
    Ok(path.map_or(Ok(()), write)?)
}
