//! The options that describe a sound.

use super::midi::MidiOptions;
use super::{one_of, values};
use crate::failure::Failure;
use crate::{console, idle};
use clap::{Args, ValueEnum};
use hasy::golden::{
    Curve, Following, Gain, Lfo, Mode, Motion, Patch, Pitch, Ratio, Spectrum, Sweep,
};
use hasy::wave::{LoadOptions, Wave};
use hasy_synth::internal::load_table;
use std::ffi::OsString;

const DEFAULT_LEAD_HZ: f64 = 441.0;
/// More than any synthesizer's wavetable has, and few enough to load at once.
const MOST_FRAMES: usize = 1024;
const DEFAULT_GAIN_DB: f64 = -12.0;
/// Room for eight voices that each peak at 2.5. A synced square peaks near 2, and then rings.
const DEFAULT_MIDI_GAIN_DB: f64 = -26.0;

#[derive(Args)]
#[command(next_help_heading = "Patch")]
pub struct PatchOptions {
    /// sine, cosine, saw, square, triangle, pulse, sandstorm, heart, a single-cycle or wavetable file, a CSV of harmonics, or - for standard input
    #[arg(long, value_name = "NAME|FILE", default_value = "saw")]
    pub wave: OsString,
    /// The frame of a wavetable, from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    frame: Option<usize>,
    /// The samples in one frame of a wavetable
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    frame_size: Option<usize>,
    /// What the leader does to the follower
    #[arg(long, default_value = "hard", value_parser = one_of(Mode::ALL, Mode::name))]
    pub mode: Mode,
    /// The leader's pitch: 441, 3kHz, E2, or a glide such as 110..880 [default: 441]
    #[arg(long, value_name = "PITCH", value_parser = values::pitch_sweep, allow_hyphen_values = true)]
    pub lead: Option<Sweep>,
    /// The follower's pitch over the leader's, from 1/8 to under 256: 1.375, 11/8, or a glide such as 20..0.5
    #[arg(long, value_name = "P", default_value = "11/8", value_parser = values::ratio_sweep, allow_hyphen_values = true)]
    ratio: Sweep,
    /// The follower's own pitch or glide, in place of --ratio
    #[arg(long, value_name = "PITCH", conflicts_with = "ratio", value_parser = values::pitch_sweep, allow_hyphen_values = true)]
    follow: Option<Sweep>,
    /// The shape of a glide, which lasts the whole run, or of each way of an LFO
    #[arg(long, default_value = "lin")]
    curve: CurveName,
    /// Make each FROM..TO go there and back so many times a second, from 0.01 to 1000
    #[arg(long, value_name = "HZ", conflicts_with = "decay", value_parser = values::rate, allow_hyphen_values = true)]
    lfo: Option<f64>,
    /// Crossfade the harmonics, or swap them as the paper does [default: smooth if anything moves]
    #[arg(long, value_parser = one_of(Motion::ALL, Motion::name))]
    pub motion: Option<Motion>,
    /// The output gain in dB, from -120 to 24 [default: -12, or -26 with --midi]
    #[arg(long, value_name = "DB",  value_parser = values::decibels, allow_hyphen_values = true)]
    gain: Option<f64>,
    /// The length in samples
    #[arg(long, value_name = "N", value_parser = values::sample_count, allow_negative_numbers = true)]
    samples: Option<f64>,
    /// The length in seconds [default: 1 or the whole MIDI file, but less on a simulated board]
    #[arg(long, value_name = "S", conflicts_with = "samples", value_parser = values::seconds, allow_hyphen_values = true)]
    seconds: Option<f64>,
    #[command(flatten)]
    pub midi: MidiOptions,
    /// Whether its notes come from a keyboard.
    #[arg(skip)]
    pub is_live: bool,
    /// Whether a board's instrument plays them.
    #[arg(skip)]
    pub is_instrument: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum CurveName {
    Lin,
    Exp,
}

impl PatchOptions {
    /// Reads the waveform, and tells the user what was assumed about it. Live, a table's frames come too.
    pub fn load_wave(&self) -> Result<(Wave, Vec<Spectrum>), Failure> {
        let mut options = LoadOptions::default();
        options.frame = self.frame;
        options.frame_size = self.frame_size;
        let most_frames = if self.is_live { MOST_FRAMES } else { 0 };
        let (wave, frames) = load_table(&self.wave, options, most_frames)?;
        wave.notes.iter().for_each(console::note);
        wave.warnings.iter().for_each(console::warning);
        Ok((wave, frames))
    }

    pub fn warn_of_the_idle(&self) {
        let is_synced = self.mode != Mode::Off;
        let follower_moves = is_synced && !self.follow.unwrap_or(self.ratio).is_steady();
        if !self.plays_notes() {
            let of_notes = ["--decay", "--attack", "--release", "--drums", "--channels"];
            idle::warn(&of_notes, "without --midi, since --lead plays no notes");
        }
        if !is_synced {
            let of_sync = ["--ratio", "--follow", "--decay"];
            idle::warn(
                &of_sync,
                "with --mode off, which plays the waveform at the leader's pitch",
            );
        }
        if !follower_moves {
            idle::warn(
                &["--decay"],
                "on a steady ratio; give a glide, such as --ratio 6..1.5",
            );
        }
        if !follower_moves && self.lead().is_steady() {
            idle::warn(
                &["--curve"],
                "on a steady sound; give a glide, such as --ratio 6..1.5",
            );
        }
        if !is_synced && self.lead().is_steady() {
            idle::warn(&["--lfo"], "with --mode off, unless --lead has two ends");
        }
    }

    /// The patch at a sample rate, or the option that is out of range there.
    pub fn patch(&self, wave: &Wave, rate: f64, default_samples: u32) -> Result<Patch, Failure> {
        self.check_ranges(rate)?;
        let samples = self.length(rate)?.unwrap_or(default_samples);
        let mut patch = Patch::new(wave.spectrum, samples);
        patch.mode = self.mode;
        patch.lead = self.lead();
        patch.following = (self.follow).map_or(Following::Ratio(self.ratio), Following::Pitch);
        patch.curve = match self.curve {
            CurveName::Lin => Curve::Linear,
            CurveName::Exp => Curve::Exponential,
        };
        patch.gain_db = self.gain_db();
        patch.motion = self
            .motion
            .unwrap_or(if patch.moves() || self.plays_notes() {
                Motion::Smooth
            } else {
                Motion::Stepped
            });
        patch.lfo_hz = self.lfo;
        self.check_lfo(&patch, rate)?;
        Ok(patch)
    }

    fn check_lfo(&self, patch: &Patch, rate: f64) -> Result<(), Failure> {
        let Some(hz) = self.lfo else {
            return Ok(());
        };
        Lfo::new(hz, rate).map_err(|error| Failure::range(error, "--lfo"))?;
        if !patch.moves() {
            return Err(Failure::Input(
                "--lfo has nothing to swing; give two ends, such as --ratio 2..4".into(),
            ));
        }
        match patch.check(rate) {
            Err(error) if !self.plays_notes() => Err(Failure::range(error, "--lfo or --curve")),
            _ => Ok(()),
        }
    }

    /// For an instrument that plays its own input.
    pub fn use_for_an_instrument(&mut self) -> Result<(), Failure> {
        self.is_instrument = true;
        let complaint = if self.midi.midi.is_some() {
            "an instrument takes its notes from its MIDI input; drop --midi, or try the file with hasy verify --instrument"
        } else if self.lead.is_some() {
            "an instrument takes its pitches from the keys; drop --lead"
        } else if self.has_length() {
            "an instrument plays for as long as it has power; drop --samples or --seconds"
        } else {
            return Ok(());
        };
        Err(Failure::Input(complaint.into()))
    }

    pub fn ratio_follows_the_leader(&self) -> bool {
        self.follow.is_some() && self.mode != Mode::Off
    }

    pub fn has_length(&self) -> bool {
        self.samples.is_some() || self.seconds.is_some()
    }

    fn plays_notes(&self) -> bool {
        self.is_live || self.is_instrument || self.midi.midi.is_some()
    }

    fn lead(&self) -> Sweep {
        self.lead.unwrap_or(Sweep::steady(DEFAULT_LEAD_HZ))
    }

    fn gain_db(&self) -> f64 {
        self.gain.unwrap_or(match self.plays_notes() {
            true => DEFAULT_MIDI_GAIN_DB,
            false => DEFAULT_GAIN_DB,
        })
    }

    fn check_ranges(&self, rate: f64) -> Result<(), Failure> {
        let lead = self.lead();
        for hz in [lead.from, lead.to] {
            Pitch::new(hz, rate).map_err(|error| Failure::range(error, "--lead"))?;
        }
        let (ratios, option) = match self.follow {
            None => ([self.ratio.from, self.ratio.to], "--ratio"),
            // Each note has its own ratio, which is held within the limits.
            Some(Sweep { from, to }) if self.plays_notes() => {
                if let Some(hz) = [from, to].iter().find(|hz| !(**hz > 0.0 && hz.is_finite())) {
                    return Err(Failure::Input(format!(
                        "the follower's pitch in Hz is {hz}, but it must be finite and above 0; change --follow"
                    )));
                }
                ([1.0; 2], "--follow")
            }
            Some(hz) => (
                [hz.from / lead.from, hz.to / lead.to],
                "--follow or --lead, since the ratio is one over the other",
            ),
        };
        for ratio in ratios {
            Ratio::new(ratio).map_err(|error| Failure::range(error, option))?;
        }
        Gain::from_db(self.gain_db()).map_err(|error| Failure::range(error, "--gain"))?;
        Ok(())
    }

    fn length(&self, rate: f64) -> Result<Option<u32>, Failure> {
        let most = Patch::MAX_SAMPLES;
        let (samples, complaint) = match (self.samples, self.seconds) {
            (Some(samples), _) => (
                samples,
                format!("{samples} samples, but it must be from 1 to {most}; change --samples"),
            ),
            (None, Some(seconds)) => (
                (seconds * rate).round(),
                format!(
                    "{seconds} s, but it must be from one sample to {} s; change --seconds",
                    (f64::from(most) / rate).floor()
                ),
            ),
            (None, None) => return Ok(None),
        };
        if (1.0..=most.into()).contains(&samples) {
            Ok(Some(samples as u32))
        } else {
            Err(Failure::Input(format!("the length is {complaint}")))
        }
    }
}
