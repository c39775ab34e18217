//! What the released `hasy render` wrote, pinned by the CRC-32 of its samples. A CRC may change
//! only together with a revision that `pin` asserts.

use crate::Folder;
use crate::midi::{Timed, bend, control, note, simple};
use hasy::golden::protocol::{INSTRUMENT_REVISION, MOTION_REVISION, extend_capture_crc};
use hasy::golden::{Engine, Sample};

const ARITHMETIC_REVISION: u32 = 1;

/// Takes rows of options and their CRCs, and returns what each run said on stderr.
#[track_caller]
pub fn pin(folder: &Folder, shared: &str, released: &[(&str, u32)]) -> Vec<String> {
    for engine in [Engine::Scan, Engine::Columns] {
        assert_eq!(engine.arithmetic_revision(), ARITHMETIC_REVISION);
    }
    assert_eq!(MOTION_REVISION, 1);
    let (mut remarks, mut changed) = (Vec::new(), String::new());
    for &(options, expected) in released {
        let outcome = folder.hasy(&format!("render {shared} {options} -o out.wav"));
        remarks.push(outcome.exits(0).stderr);
        let pcm = folder.pcm("out.wav");
        assert!(pcm.iter().any(|&value| value != 0), "'{options}' is silent");
        let crc = (pcm.into_iter().map(Sample::from_bits)).fold(0, extend_capture_crc);
        if crc != expected {
            changed += &format!("\n'{options}' gives {crc:#010x}, not {expected:#010x}");
        }
    }
    assert!(changed.is_empty(), "{changed}");
    remarks
}

/// Eight notes, with velocities that differ.
fn chord(root: u8, from: u32, to: u32) -> Vec<Timed> {
    let struck = |interval: u8| {
        let mut events = note(root + interval, from, to);
        events[0].1[2] -= 3 * interval;
        events
    };
    [0, 4, 7, 11, 14, 17, 21, 24].map(struck).concat()
}

#[test]
fn glides() {
    let released = [
        ("", 0xa8d4_87e0),
        ("--lead 80..900", 0x8950_c786),
        ("--ratio 20..0.5 --curve exp --lead E2", 0x6b0f_fc92),
        (
            "--ratio 0.125..3 --mode mirrored --wave square",
            0xbe0c_c692,
        ),
        ("--ratio 1..8 --mode pulsar --wave triangle", 0xfdbe_cb5b),
        (
            "--lead 2kHz..300 --curve exp --mode off --gain 3",
            0x83d3_e32e,
        ),
        ("--lead 300..1200 --follow 2500", 0x6a46_790d),
        ("--lead A5 --follow 400..6000 --curve exp", 0xb4a7_644e),
        ("--ratio 6..0.2 --voices 2 --folded", 0x1970_4cbd),
        ("--ratio 6..0.2 --columns 32", 0xe875_43c0),
        ("--ratio 6..0.2 --columns 4", 0x361c_2f5f),
    ];
    pin(&Folder::new(), "--motion stepped --samples 1000", &released);
}

#[test]
fn a_stored_table_of_harmonics() {
    let folder = Folder::new();
    folder.write(
        "in.csv",
        "n,a,b\n1,0.25,-0.5\n2,0,1.25e-1\n512,-0.03,0.01\n",
    );
    let released = [("--mode off", 0x2866_6c1b), ("--ratio 2.7", 0xe738_0b1b)];
    pin(
        &folder,
        "--motion stepped --wave in.csv --lead 80 --samples 500",
        &released,
    );
}

#[test]
fn the_start_of_the_example_tune() {
    let folder = Folder::with_midi(include_bytes!("../../../examples/tune.mid"));
    let released = [
        ("--seconds 0.4", 0xbc44_fa1a),
        ("--seconds 0.05 --ratio 5..1.5 --decay 0.25", 0x36e1_afa0),
    ];
    pin(&folder, "--motion stepped --midi in.mid", &released);
}

#[test]
fn chords_that_steal_voices() {
    // From the top down, so that the oldest key is never the lowest.
    let falling = |root, from, to| chord(root, from, to).into_iter().rev().collect();
    let parts = [falling(77, 0, 30), note(92, 8, 14), falling(52, 18, 36)];
    let released = [
        ("", 0x0466_892d),
        ("--ratio 5..1.5 --decay 0.01", 0x757d_d780),
        ("--ratio 4..0.2 --decay 0.01 --curve exp", 0xe9e7_1ed2),
        ("--follow 3000..900 --decay 0.015", 0xd513_1b9a),
        ("--mode mirrored --ratio 1..4", 0xb273_3191),
        ("--voices 3 --attack 0.001", 0x5af0_d7c3),
        (
            "--voices 2 --folded --ratio 5..1.5 --decay 0.01",
            0x3fd1_65f9,
        ),
        ("--columns 32 --ratio 5..1.5 --decay 0.01", 0x53e6_d03c),
    ];
    let folder = Folder::with_midi(&simple(&parts));
    for remarks in pin(
        &folder,
        "--motion stepped --midi in.mid --release 0.004",
        &released,
    ) {
        assert!(remarks.contains("lose their voice"), "{remarks}");
    }
}

#[test]
fn bends_the_wheel_and_the_pedal() {
    let parts = [
        chord(64, 1, 22),
        bend(4, 127),
        bend(7, 20),
        control(9, 1, 127),
        control(16, 1, 40),
        control(20, 64, 127),
        bend(24, 64),
        control(30, 64, 0),
    ];
    let released = [
        ("", 0x1b22_75f2),
        ("--follow 2500", 0x082d_111d),
        ("--ratio 5..1.5 --decay 0.02 --curve exp", 0xa7ae_babd),
        ("--mode mirrored --follow 4000..1500", 0x51f3_d65b),
        // Corrected: the release stole the lowest key.
        ("--mode pulsar --voices 2 --folded", 0xb567_4db1),
    ];
    let folder = Folder::with_midi(&simple(&parts));
    pin(
        &folder,
        "--motion stepped --midi in.mid --release 0.004",
        &released,
    );
}

#[test]
fn smooth_glides_and_the_lfo() {
    let released = [
        ("--lead 80..900", 0xb73b_e478),
        ("--ratio 20..0.5 --curve exp --lead E2", 0xdb18_749d),
        (
            "--ratio 0.125..3 --mode mirrored --wave square",
            0x317c_c0bd,
        ),
        ("--ratio 2..4 --lfo 70", 0xeba9_f07f),
        (
            "--lead 300..1200 --follow 2500 --lfo 90 --curve exp --mode pulsar",
            0xdbcc_ab6a,
        ),
        ("--ratio 2..4 --lfo 70 --motion stepped", 0x18a1_c630),
        ("--ratio 6..0.2 --lfo 50 --voices 2 --folded", 0xbcaa_205a),
        ("--ratio 2..4 --lfo 70 --columns 32", 0x3219_19d8),
    ];
    pin(&Folder::new(), "--samples 2000", &released);
}

#[test]
fn the_example_tune_with_smooth_motion_and_ramps() {
    let folder = Folder::with_midi(include_bytes!("../../../examples/tune.mid"));
    let released = [
        ("", 0x9593_873b),
        ("--ratio 5..1.5 --decay 0.05", 0xd665_94c2),
        ("--ratio 2..4 --lfo 30", 0x0c68_a539),
    ];
    pin(&folder, "--midi in.mid --seconds 0.1", &released);
}

#[test]
fn the_words_of_a_baked_patch() {
    assert_eq!(INSTRUMENT_REVISION, 1);
    let folder = Folder::new();
    let bake = "verilog --instrument --wave heart --ratio 5..1.5 --decay 0.25 --swap .";
    folder.hasy(bake).exits(0);
    assert_eq!(crc32fast::hash(&folder.read("patch.hex")), 0x354a_b667);
}
