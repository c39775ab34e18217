//! The sound that a command was asked for.

mod models;
mod words;

use crate::console;
use crate::failure::Failure;
use crate::options::PatchOptions;
use hasy::golden::internal::counted;
use hasy::golden::midi::instrument::Preset;
use hasy::golden::protocol::Features;
use hasy::golden::{Build, Engine, Follower, Motion, Patch, Spectrum};
use hasy::internal::live::Waves;
use hasy::midi::{Envelope, Score};
use hasy::wave::Wave;
use hasy::{Error, Sound};
use hasy_synth::internal::{Performance, is_standard_stream};
use std::path::Path;
use std::sync::Arc;

/// A patch that waits for a sample rate and a default length.
pub struct TypedSound<'a> {
    options: &'a PatchOptions,
    wave: Wave,
    frames: Vec<Spectrum>,
    envelope: Envelope,
    piece: Option<Score>,
}

impl<'a> TypedSound<'a> {
    pub fn load(options: &'a PatchOptions) -> Result<Self, Failure> {
        let paths = [Some(options.wave.as_ref()), options.midi.midi.as_deref()];
        if paths
            .iter()
            .all(|path| path.is_some_and(is_standard_stream))
        {
            return Err(Failure::Input(
                "--wave and --midi cannot both read standard input; give one of them a file".into(),
            ));
        }
        let ((wave, frames), envelope) = (options.load_wave()?, options.midi.envelope()?);
        options.warn_of_the_idle();
        Ok(Self {
            options,
            wave,
            frames,
            envelope,
            piece: options.midi.load()?,
        })
    }

    pub fn is_midi(&self) -> bool {
        self.piece.is_some()
    }

    pub fn has_length(&self) -> bool {
        self.options.has_length()
    }

    /// The patch on a build. Unless a length was typed, it lasts a second or the whole piece, but
    /// no more than `most_by_default`.
    pub fn patch(&self, build: Build, most_by_default: Option<u32>) -> Result<Patch, Failure> {
        let rate = build.sample_rate();
        let mut patch = self.options.patch(&self.wave, rate, rate.round() as u32)?;
        if self.options.has_length() {
            return Ok(patch);
        }
        let whole = (self.performance(&patch, build))
            .map_or(patch.samples.into(), |piece| piece.whole_length());
        let samples = most_by_default.map_or(whole, |most| whole.min(most.into()));
        if samples > f64::from(Patch::MAX_SAMPLES) {
            return Err(Failure::Input(format!(
                "the piece lasts {:.0} s, but a run can be at most {} s; give --seconds to play its start",
                samples / rate,
                (f64::from(Patch::MAX_SAMPLES) / rate).floor()
            )));
        }
        patch.samples = samples as u32;
        Ok(patch)
    }

    /// Falls back to stepped motion where there is no other, unless smooth was typed.
    pub fn fit(&self, patch: &mut Patch, build: Build, features: Features) -> Result<(), Failure> {
        let (owner, advice) = match build.engine() {
            Engine::Columns if features != Features::NONE => {
                ("the columns engine", "use the scan engine")
            }
            _ => (
                "the board",
                "load a bitstream of the scan engine from this version of hasy",
            ),
        };
        if self.options.is_instrument && !features.contains(Features::INSTRUMENT) {
            return Err(Failure::Input(
                "the board has no instrument, or that of another version of hasy; \
                 load a bitstream from hasy bitstream --instrument"
                    .into(),
            ));
        }
        if patch.lfo_hz.is_some() && !features.contains(Features::LFO | Features::RAMPS) {
            return Err(Failure::Input(format!(
                "{owner} has only stepped motion, and no LFO; drop --lfo, or {advice}"
            )));
        }
        if features.contains(patch.motion.needs()) {
            return Ok(());
        }
        let remark = format!("{owner} has only stepped motion; for smooth, {advice}");
        if self.options.motion.is_some() {
            return Err(Failure::Input(remark));
        }
        console::note(remark);
        patch.motion = Motion::Stepped;
        Ok(())
    }

    /// The sound that the library plays, once the patch is known.
    pub fn with(&self, patch: &Patch) -> Sound {
        let mut sound = Sound::new(patch.clone());
        (sound.score, sound.envelope) = (self.piece.clone(), self.envelope);
        sound
    }

    pub fn for_an_instrument(
        &self,
        patch: &Patch,
        build: Build,
    ) -> Result<(Preset, Follower), Error> {
        let preset = Preset::new(patch, self.envelope, self.options.midi.parts(), build)?;
        Ok((preset, Follower::new(&patch.wave)?))
    }

    /// The waveform, and the frames that a program change picks from.
    pub fn waves(&self) -> Result<Waves, Error> {
        let first = Arc::new(Follower::new(&self.wave.spectrum)?);
        let mut too_loud = Vec::new();
        let frame = |(number, spectrum)| {
            let frame = Follower::new(spectrum).inspect_err(|_| too_loud.push(number));
            frame.map_or_else(|_| first.clone(), Arc::new)
        };
        let frames = self.frames.iter().enumerate().map(frame).collect();
        if let [number, ..] = too_loud[..] {
            console::warning(format!(
                "the hardware cannot hold the level of {}, from frame {number}, so the first waveform \
                 stands in; save the table at a lower level",
                counted(too_loud.len(), "frame")
            ));
        }
        Ok(Waves { first, frames })
    }

    fn performance(&self, patch: &Patch, build: Build) -> Option<Performance> {
        let score = self.piece.as_ref()?;
        Some(Performance::new(
            score,
            patch,
            self.envelope,
            build,
            build.features(),
        ))
    }

    /// The files that it was read from, by their options.
    pub fn inputs(&self) -> [(&'static str, Option<&Path>); 2] {
        let wave = (self.wave.named.is_none()).then(|| self.options.wave.as_ref());
        [
            ("--wave", wave),
            ("--midi", self.options.midi.midi.as_deref()),
        ]
    }
}
