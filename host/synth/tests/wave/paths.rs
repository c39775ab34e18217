//! Names, and paths that are not small plain files.

use crate::*;
use hasy_golden::Waveform;
use hasy_synth::wave::WaveErrorKind;
use std::ffi::OsStr;

fn open(name_or_path: impl AsRef<OsStr>) -> Result<Wave, WaveError> {
    wave::load(name_or_path.as_ref(), LoadOptions::default())
}

#[test]
fn every_name_loads_in_either_case() {
    for &waveform in Waveform::ALL {
        let wave = open(waveform.name().to_uppercase()).unwrap();
        assert_eq!(
            (wave.named, wave.spectrum),
            (Some(waveform), waveform.spectrum())
        );
        assert!(wave.notes.is_empty());
    }
    assert_refused(
        wave::load("saw".as_ref(), options(None, Some(256))),
        "only audio files",
    );
}

#[test]
fn a_misspelt_name_gets_the_nearest() {
    for (typed, meant) in [
        ("sqaure", "square"),
        ("sawtooth", "saw"),
        ("sin", "sine"),
        ("tri", "triangle"),
    ] {
        assert_refused(open(typed), &format!("did you mean '{meant}'?"));
    }
    for typed in ["", "organ", "square.wav"] {
        assert_refused(open(typed), "check the path, or use one of sine, cosine");
    }
}

#[test]
fn a_directory_and_a_huge_file_are_refused() {
    let directory = tempfile::tempdir().unwrap();
    assert_refused(open(directory.path()), "it is a directory");
    let huge = directory.path().join("huge.wav");
    std::fs::File::create(&huge)
        .unwrap()
        .set_len((256 << 20) + 1)
        .unwrap();
    assert!(matches!(
        open(huge).unwrap_err().kind(),
        WaveErrorKind::FileTooLarge
    ));
}

#[cfg(unix)]
#[test]
fn a_fifo_with_no_writer_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let fifo = directory.path().join("fifo");
    assert!(
        std::process::Command::new("mkfifo")
            .arg(&fifo)
            .status()
            .unwrap()
            .success()
    );
    assert_refused(open(fifo), "pipe or device");
}
