//! `--frame`, as a position that moves.

use crate::Folder;
use crate::effort::effort;
use crate::measure::{amplitude, level_of};
use crate::midi::{control, note, simple};
use std::f64::consts::TAU;

/// Frame n has only harmonic n + 1, and the leader's period is 200 samples.
const PARTIALS: &str = "--wave partials --mode off --gain -6";

/// The amplitudes of the first 16 harmonics of 480 Hz, over the gain, in ten periods round a sample.
fn shares(samples: &[i32], middle: usize) -> Vec<f64> {
    let pcm = &samples[middle - 1000..middle + 1000];
    let part: Vec<_> = pcm.iter().copied().map(level_of).collect();
    let share = |harmonic: i32| {
        amplitude(&part, f64::from(harmonic) / 200.0, &[1.0; 2000]) / 10f64.powf(-0.3)
    };
    (1..=16).map(share).collect()
}

/// Estimates the position in the table from the sound round a sample.
fn position(samples: &[i32], middle: usize) -> f64 {
    let shares = shares(samples, middle);
    (0..)
        .zip(&shares)
        .map(|(frame, it)| f64::from(frame) * it * it)
        .sum::<f64>()
        / shares.iter().map(|it| it * it).sum::<f64>()
}

impl Folder {
    /// Frame n of `long.wav` is a sine, with (n/100)² of its second harmonic.
    fn write_long_table(&self, frames: u32) {
        let sample = |index: u32| {
            let angle = TAU * f64::from(index) / 64.0;
            angle.sin() + f64::from(index / 64).powi(2) / 1e4 * (2.0 * angle).sin()
        };
        self.write_wav("long.wav", 1, 48_000, (0..64 * frames).map(sample));
    }
}

#[test]
fn a_position_between_two_frames_gives_each_its_share() {
    let folder = Folder::new();
    let mut worst = 0f64;
    for frame in [0.5, 2.25, 6.9, 11.03, 14.75f64] {
        // The computer blends a frame that was typed. A patch's table is blended by the chip.
        folder.write(
            "table.toml",
            &format!("version = 1\nwave = 'partials'\nmode = 'off'\ngain = -6\nframe = {frame}"),
        );
        for command in [
            &format!("render {PARTIALS} --frame {frame}"),
            "render --patch table.toml",
            "capture --patch table.toml",
        ] {
            // An upload takes long to simulate, and `stereo.rs` shows that the chip blends as the model does.
            if command.starts_with("capture") && effort(true, frame != 2.25) {
                continue;
            }
            let shares = shares(
                &folder.samples_of(&format!("{command} --lead 480 --samples 2100")),
                1100,
            );
            for (number, found) in (0..).zip(shares) {
                let wanted = 1.0 - (frame - f64::from(number)).abs();
                assert!(
                    wanted > 0.0 || found < 1e-5,
                    "{command}: {found} of frame {number} at {frame}"
                );
                worst = worst.max(20.0 * (found / wanted).log10().abs());
            }
        }
    }
    println!("a share is at most {worst:.5} dB out");
    assert!(worst < 0.01, "{worst} dB");
}

#[test]
fn it_moves_in_a_glide_under_the_lfo_with_an_envelope_and_from_a_controller() {
    // Key 71 is tuned to 480 Hz.
    let folder = Folder::with_midi(&simple(&[note(71, 0, 1000), control(400, 1, 127)]));
    folder.write("480.kbm", "0\n0\n127\n71\n71\n480.0\n0\n");
    let played = "--midi in.mid --tuning 480.kbm --seconds 1";
    for (options, wanted) in [
        ("--lead 480 --frame 2..14".into(), [5.0, 8.0, 11.0]),
        (
            "--lead 480 --frame 2..14 --lfo 0.8".into(),
            [6.8, 11.6, 11.6],
        ),
        (
            format!("{played} --frame 12..0 --decay 1.5 --wheel off"),
            [10.0, 8.0, 6.0],
        ),
        (
            format!("{played} --frame 2..14 --lfo 0.8 --wheel off"),
            [6.8, 11.6, 11.6],
        ),
        (
            format!("{played} --frame 3 --wheel frame=0.6"),
            [3.0, 12.0, 12.0],
        ),
    ] {
        let samples = folder.samples_of(&format!("render {PARTIALS} {options}"));
        let found = [24_000, 48_000, 72_000].map(|middle| position(&samples, middle));
        let is_out = |(found, wanted): (&f64, f64)| (found - wanted).abs() > 0.2;
        assert!(
            !found.iter().zip(wanted).any(is_out),
            "{options}: {found:?}"
        );
    }
}

#[test]
fn a_board_gets_a_long_table_thinned_or_cropped_and_the_computer_plays_all_of_it() {
    let folder = Folder::new();
    folder.write_long_table(100);
    let sound = |frames| {
        format!("--wave long.wav --frame-size 64 --frame {frames} --lead 4000 --samples 300")
    };
    let as_a_board = format!("render {} --no-oversampling", sound("0..99"));
    (folder.hasy(&format!("{as_a_board} -o board.wav")).exits(0))
        .tells("the board holds 16 frames, so the 100 that can sound were thinned");
    let whole = folder
        .hasy(&format!("render {} -o whole.wav", sound("0..99")))
        .exits(0);
    assert!(!whole.stderr.contains("thinned"));
    let apart = |a: &[i32], b: &[i32]| a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    let (board, whole) = (folder.pcm("board.wav"), folder.pcm("whole.wav"));
    assert!(
        (100..5000).contains(&apart(&board, &whole)),
        "{}",
        apart(&board, &whole)
    );

    // Each frame takes long to upload, and a voice holds two.
    let voices = effort(2, 8);
    let verify = format!("verify {} --voices {voices} -o chip.wav", sound("0..99"));
    (folder.hasy(&verify).exits(0))
        .tells(&format!("the board holds {} frames", 2 * voices))
        .tells("has smooth motion");
    let rendered = folder.samples_of(&format!("{as_a_board} --voices {voices}"));
    assert!(rendered == folder.pcm("chip.wav"));

    let cropped = folder
        .hasy(&format!(
            "render {} --no-oversampling -o board.wav",
            sound("90.5..80")
        ))
        .exits(0);
    assert!(!cropped.stderr.contains("thinned"));
    assert!(
        apart(
            &folder.pcm("board.wav"),
            &folder.samples_of(&format!("render {}", sound("90.5..80")))
        ) <= 1
    );
}

#[test]
fn a_patch_file_keeps_a_whole_table() {
    let folder = Folder::new();
    folder.write_long_table(100);
    let sound = "--wave long.wav --frame-size 64 --frame 99..7.5 --phase 30 --lead 2000";
    folder.hasy(&format!("patch {sound} -o mine.toml")).exits(0);
    let [typed, saved] = [sound, "--patch mine.toml"]
        .map(|it| folder.samples_of(&format!("render {it} --samples 900")));
    assert!(typed == saved);
    let still = folder.hasy("patch --wave vowels --frame 3").exits(0);
    still.tells("keeps only that waveform");
    let text = folder.text("mine.toml");
    folder.write("damaged.toml", &text.replacen("[\n  \"", "[\n  \"A", 1));
    folder
        .hasy("render --patch damaged.toml")
        .exits(2)
        .tells("frame 0 is damaged");
}

#[test]
fn what_cannot_be_played_is_refused_with_its_limit() {
    let folder = Folder::new();
    for (options, cause) in [
        (
            "--wave shapes --frame 0..16",
            "there is no frame 16: frames count from 0 and the last is 15",
        ),
        ("--wave shapes --frame 16", "the last is 15"),
        ("--wave shapes --frame 15.5", "the last is 15"),
        ("--patch fold-bass --frame 99", "the last is 15"),
        (
            "--wave shapes --frame -1..3",
            "from 0 to the wavetable's last",
        ),
        ("--frame 0..3", "'saw' is one waveform"),
        (
            "--wave shapes --frame 0..3 --motion exact",
            "use --motion smooth",
        ),
        (
            "--patch fold-bass --frame 3 --motion exact",
            "or take frame out of the routes",
        ),
        (
            "--wave shapes --frame 0..3 --without table",
            "this build has no moving wavetable",
        ),
        (
            "--wave shapes --frame 0..3 --engine columns",
            "this build has no moving wavetable",
        ),
        (
            "--wave shapes --frame 0..3 --model analytic",
            "no closed form",
        ),
        ("--unison 9", "this build has only 8 voices"),
        ("--unison 17 --voices 16", "from 1 to 16"),
        ("--unison 2 --without unison", "this build has no unison"),
        ("--stereo --without stereo", "this build has no stereo"),
        ("--stereo --pan 1.5", "from -1 to 1"),
    ] {
        folder
            .hasy(&format!("render {options} -o out.wav"))
            .exits(2)
            .tells(cause);
    }
    assert_eq!(folder.file_count(), 0);
}
