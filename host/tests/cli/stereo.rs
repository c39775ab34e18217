//! `--stereo` and `--unison`.

use crate::Folder;
use crate::effort::effort;
use crate::measure::{amplitude, level_db};
use crate::midi::{control, note, on, simple};
use std::f64::consts::TAU;

impl Folder {
    /// The left and the right, with full scale at 1.
    fn channels(&self, name: &str) -> [Vec<f64>; 2] {
        let wav = hound::WavReader::open(self.path(name)).unwrap();
        assert_eq!(wav.spec().channels, 2);
        let all = self.wav(name);
        [0, 1].map(|channel| all[channel..].iter().step_by(2).copied().collect())
    }

    fn render_both(&self, options: &str) -> [Vec<f64>; 2] {
        self.hasy(&format!("render --stereo {options} -o out.wav"))
            .exits(0);
        self.channels("out.wav")
    }

    /// A5 on the left, and E6 on the right.
    fn with_two_sides(ticks: u32) -> Self {
        Self::with_midi(&simple(&[
            control(0, 10, 0),
            on(2, control(0, 10, 127)),
            note(81, 0, ticks),
            on(2, note(88, 0, ticks)),
        ]))
    }
}

/// The level of one frequency, through a window with low side lobes.
fn component_db(samples: &[f64], hz: f64) -> f64 {
    let window = hasy::golden::internal::oversampling::kaiser(samples.len(), 16.0);
    20.0 * amplitude(samples, hz / 96e3, &window).log10()
}

#[test]
fn two_notes_that_are_panned_apart_stay_apart_on_the_simulated_chip() {
    let folder = Folder::with_two_sides(48);
    let build = effort("--voices 2 --folded", "");
    let verify = format!("verify --midi in.mid --stereo --samples 3000 {build}");
    folder
        .hasy(&format!("{verify} -o out.wav --plot out.svg"))
        .exits(0)
        .prints("bit for bit, in both channels");
    let [left, right] = folder.channels("out.wav");
    for (own, other, hz) in [(&left, &right, 880.0), (&right, &left, 1318.51)] {
        let apart = component_db(&own[600..], hz) - component_db(&other[600..], hz);
        println!("{apart:.1} dB between the channels at {hz} Hz");
        assert!(apart > 60.0, "{apart} dB");
    }
    let plot = folder.text("out.svg");
    assert!(plot.contains("Waveform, left") && plot.contains("Spectrum, right"));
    folder
        .hasy("render --midi in.mid --samples 9")
        .exits(0)
        .tells("ignored 2 messages of controller 10");
}

#[test]
fn the_chip_gives_the_models_bits_with_a_wavetable_stereo_and_unison_together() {
    let wheel = (1..6).map(|tick| control(5 * tick, 1, 20 * tick as u8));
    let pans = (1..6).map(|tick| on(2, control(5 * tick, 10, 25 * tick as u8)));
    // The third note takes the second's voices.
    let notes = [
        note(57, 0, 40),
        on(2, note(76, 5, 40)),
        on(2, note(83, 18, 24)),
    ];
    let folder = Folder::with_midi(&simple(&wheel.chain(pans).chain(notes).collect::<Vec<_>>()));
    // Each frame takes long to upload.
    let frames = effort("1..4", "1..9");
    let sound = "--midi in.mid --wave vowels --ratio 2..3 --lfo 90 --wheel frame=0.4,ratio=0.2 \
                 --stereo --pan -0.3 --unison 3 --detune 30 --spread 0.7 --samples 3200";
    let result = folder
        .hasy(&format!(
            "verify {sound} --frame {frames} --json -o out.wav"
        ))
        .exits(0)
        .json();
    assert!(result["stereo"] == true && result["mismatches"] == 0 && result["samples"] == 3200);
    let [left, right] = folder.channels("out.wav");
    assert!(left != right && level_db(&left).min(level_db(&right)) > -40.0);
}

#[test]
fn a_pan_keeps_the_power_and_the_centre_is_the_mono_sound() {
    let (folder, sound) = (Folder::new(), "--lead 480 --samples 2000");
    let mono = folder.render(sound);
    for pan in [-1.0, -0.5, 0.0, 0.25, 1.0] {
        let [left, right] = folder.render_both(&format!("{sound} --pan {pan}"));
        let together = level_db(&[&left[..], &right].concat());
        assert!((together - mono.level_db()).abs() < 0.001, "{pan}");
        let angle = 10f64
            .powf((level_db(&right) - level_db(&left)) / 20.0)
            .atan();
        assert!((angle - TAU / 8.0 * (1.0 + pan)).abs() < 1e-4, "{pan}");
        assert_eq!(left == mono.0 && right == mono.0, pan == 0.0);
    }
}

#[test]
fn a_unison_is_detuned_and_spread_and_about_as_loud_as_one_voice() {
    let folder = Folder::with_midi(&simple(&[note(69, 0, 1500)]));
    for notes in ["--lead 440", "--midi in.mid --gain -12"] {
        let sound = format!("{notes} --wave sine --mode off --seconds 1 --voices 16");
        let [left, right] = folder.render_both(&format!("{sound} --unison 3 --detune 50"));
        let [low, middle, high] = [-50.0, 0.0, 50f64].map(|cents| {
            [&left, &right].map(|it| component_db(it, 440.0 * (cents / 1200.0).exp2()))
        });
        // Each voice has a third of the power, and twice that in its one channel at a side.
        let is_near = |found: f64, wanted: f64| (found + 12.0 - 10.0 * wanted.log10()).abs() < 0.05;
        assert!(
            is_near(low[0], 2.0 / 3.0)
                && is_near(high[1], 2.0 / 3.0)
                && middle.iter().all(|&it| is_near(it, 1.0 / 3.0)),
            "{notes}: {low:?} {middle:?} {high:?}"
        );
        assert!(low[1].max(high[0]) < -90.0, "{notes}");

        let level = |voices| {
            folder
                .render(&format!("{sound} --gain -20 --unison {voices}").replace("--gain -12", ""))
                .level_db()
        };
        let change = [2, 5, 16].map(level).map(|it| it - level(1));
        println!("{notes}: 2, 5 and 16 voices are {change:.2?} dB from one");
        assert!(change.iter().all(|it| it.abs() < 1.5), "{change:?}");
    }
}

#[test]
fn a_trace_is_checked_in_both_channels() {
    let (folder, sound) = (
        Folder::new(),
        "--lead 2000 --stereo --unison 2 --samples 80",
    );
    folder
        .hasy(&format!("capture {sound} --pan 0.4 --vcd pins.vcd"))
        .exits(0);
    let verify = |pan| folder.verify_recording("pins.vcd", &format!("{sound} --search 0 {pan}"));
    verify("--pan 0.4").exits(0);
    verify("--pan 0.41")
        .exits(1)
        .prints("differ from the fixed model");
}

#[test]
fn a_take_is_checked_in_both_channels() {
    let folder = Folder::with_two_sides(400);
    let verify = |sound: &str| folder.verify_recording("out.wav", &format!("--stereo {sound}"));
    let piece = "--midi in.mid --seconds 0.4";
    folder.render_both(piece);
    verify(piece).exits(0);
    verify(&format!("{piece} --pan 0.3 --search 0")).exits(1);

    let tone = |pan| format!("--lead 300 --seconds 0.3 --pan {pan}");
    folder.render_both(&tone(0.5));
    verify(&tone(0.5)).exits(0);
    verify(&tone(-0.5))
        .exits(1)
        .prints("15.3 dB less gain than the right");
    verify(&tone(1.0))
        .exits(1)
        .prints("the left channel is at -7.7 dB");
    verify(&tone(-1.0)).exits(2).tells("swapped");
    let plot = folder.hasy("plot out.wav --stereo --lead 300 -o both.svg");
    plot.exits(0)
        .tells("the aliasing is that of the louder channel");
    folder.render("--lead 300 --seconds 0.3");
    verify(&tone(0.0)).exits(2).tells("it has 1 channel");
    folder
        .hasy("plot out.wav --stereo")
        .exits(2)
        .tells("needs two channels");
}
