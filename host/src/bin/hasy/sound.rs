//! The sound that a command was asked for, and what the user should know about it.

use crate::console;
use crate::failure::Failure;
use crate::options::PatchOptions;
use hasy::golden::{Build, Follower, Following, Patch, Ratio, Sweep, Waveform, fixed};
use hasy::link::Link;
use hasy::midi::{self, Envelope, Performance, Score};
use hasy::wave::Wave;
use hasy::{Board, Error, Run};
use std::path::Path;

/// How many ratios along a glide are tried for a saturated harmonic.
const SATURATION_PROBES: u32 = 32;

/// A patch that waits for a sample rate and a default length.
pub struct Sound<'a> {
    options: &'a PatchOptions,
    wave: Wave,
    piece: Option<(Score, Envelope)>,
}

impl<'a> Sound<'a> {
    pub fn load(options: &'a PatchOptions) -> Result<Self, Failure> {
        let (wave, piece) = (options.load_wave()?, options.midi.load()?);
        Ok(Self {
            options,
            wave,
            piece,
        })
    }

    pub fn is_midi(&self) -> bool {
        self.piece.is_some()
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

    /// Uploads the sound and starts it.
    pub fn start<'b, L: Link>(
        &self,
        board: &'b mut Board<L>,
        patch: &Patch,
    ) -> Result<Run<'b, L>, Error> {
        let build = board.identity().build;
        match self.performance(patch, build) {
            Some(events) => {
                let waves = vec![Follower::new(&patch.wave)?; build.voices() as usize];
                board.start_voices(&waves, events, patch.samples)
            }
            None => board.capture(patch),
        }
    }

    /// The samples that a board must give.
    pub fn model(
        &self,
        patch: &Patch,
        build: Build,
    ) -> Result<Box<dyn Iterator<Item = fixed::Output> + Send + '_>, Error> {
        Ok(match self.performance(patch, build) {
            Some(events) => Box::new(midi::render(
                &Follower::new(&patch.wave)?,
                events,
                patch.samples,
                build,
            )),
            None => Box::new(fixed::render(patch, build)?),
        })
    }

    fn performance(&self, patch: &Patch, build: Build) -> Option<Performance<'_>> {
        let (score, envelope) = self.piece.as_ref()?;
        Some(Performance::new(score, patch, *envelope, build))
    }

    /// Tells the user of any way in which a piece will not be played as it is written.
    pub fn remark_on_piece(&self, patch: &Patch, build: Build) {
        let Some(mut performance) = self.performance(patch, build) else {
            return;
        };
        let seconds = |samples: f64| rounded(samples / build.sample_rate());
        let (run, whole) = (f64::from(patch.samples), performance.whole_length());
        if run < whole && !self.options.has_length() {
            console::note(format!(
                "the run is only the first {} s of the piece's {} s; --seconds gives another length",
                seconds(run),
                seconds(whole)
            ));
        }
        if performance.first_onset() >= patch.samples {
            console::warning(format!(
                "the run ends before the first note, at {} s, so it is silent; raise --seconds",
                seconds(performance.first_onset().into())
            ));
        }
        if self.options.midi.decay.is_some() && !glides(patch) {
            console::warning(
                "--decay has no effect on a steady ratio; give a glide, such as --ratio 6..1.5",
            );
        }
        performance.by_ref().for_each(drop);
        if let stolen @ 1.. = performance.stolen() {
            console::note(format!(
                "{stolen} notes lose their voice to a newer one, since the build plays {} at once",
                build.voices()
            ));
        }
    }

    /// The files that it was read from, by their options.
    pub fn inputs(&self) -> [(&'static str, Option<&Path>); 2] {
        let wave = (self.wave.named.is_none()).then(|| self.options.wave.as_ref());
        [
            ("--wave", wave),
            ("--midi", self.options.midi.midi.as_deref()),
        ]
    }

    /// Applies a function of the analytic model, which knows only some of the named waveforms.
    pub fn analytic<T>(&self, model: impl FnOnce(Waveform) -> Option<T>) -> Result<T, Failure> {
        self.wave.named.and_then(model).ok_or_else(|| {
            Failure::Input(format!(
                "the analytic model has no closed form for '{}', only for sine, cosine, saw, \
                 square and triangle; use --model float",
                self.options.wave.display()
            ))
        })
    }

    pub fn title(&self, patch: &Patch) -> String {
        let wave = &self.options.wave;
        let name = Path::new(wave).file_name().unwrap_or(wave).display();
        let following = match patch.following {
            Following::Ratio(ratio) => format!("P = {}", brief(ratio)),
            Following::Pitch(hz) => format!("follower {} Hz", brief(hz)),
        };
        let (mode, lead) = (patch.mode, brief(patch.lead));
        match self.options.midi.midi.as_deref().and_then(Path::file_name) {
            Some(piece) => format!("{} on {name}, sync {mode}, {following}", piece.display()),
            None => format!("{name}, sync {mode}, leader {lead} Hz, {following}"),
        }
    }
}

pub fn glides(patch: &Patch) -> bool {
    let (Following::Ratio(following) | Following::Pitch(following)) = patch.following;
    !(patch.lead.is_steady() && following.is_steady())
}

pub fn warn_if_over_nyquist(patch: &Patch, build: Build) {
    let nyquist = build.sample_rate() / 2.0;
    let [from, to] = [patch.lead.from, patch.lead.to].map(|hz| patch.mode.fundamental(hz));
    let silent = match (from >= nyquist, to >= nyquist) {
        (false, false) => return,
        (true, true) => "the run",
        _ => "part of the run",
    };
    console::warning(format!(
        "a fundamental of {} Hz has no harmonic under the Nyquist frequency of {nyquist} Hz, \
         so {silent} is silent; lower --lead",
        from.max(to)
    ));
}

pub fn warn_if_saturated(patch: &Patch, build: Build) {
    let Ok(follower) = Follower::new(&patch.wave) else {
        return;
    };
    let last = u64::from(patch.samples - 1);
    let mut ratios: Vec<f64> = (0..=SATURATION_PROBES)
        .map(|probe| (last * u64::from(probe) / u64::from(SATURATION_PROBES)) as u32)
        .map(|sample| patch.ratio_at(sample))
        .collect();
    ratios.dedup();
    let saturates =
        |ratio| fixed::transform(build.engine(), &follower, patch.mode, ratio).saturated();
    if let Some(ratio) = (ratios.into_iter()).find(|&ratio| Ratio::new(ratio).is_ok_and(saturates))
    {
        console::warning(format!(
            "at P = {} a synced harmonic is over the hardware's limit and is saturated; \
             use a quieter waveform, since --gain acts too late to help",
            rounded(ratio)
        ));
    }
}

pub fn warn_if_clipped(clipped: u32, patch: &Patch) {
    if clipped > 0 {
        console::warning(format!(
            "{clipped} of {} samples clipped, and clipping aliases; lower --gain from {} dB",
            patch.samples, patch.gain_db
        ));
    }
}

fn brief(sweep: Sweep) -> String {
    if sweep.is_steady() {
        rounded(sweep.from).to_string()
    } else {
        format!("{} to {}", rounded(sweep.from), rounded(sweep.to))
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}
