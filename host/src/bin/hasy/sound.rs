//! The sound that a command was asked for, and what the user should know about it.

use crate::console;
use crate::failure::Failure;
use crate::options::PatchOptions;
use hasy::golden::{Build, Follower, Following, Patch, Ratio, Sweep, Waveform, fixed};
use hasy::wave::Wave;
use std::path::Path;

/// How many ratios along a glide are tried for a saturated harmonic.
const SATURATION_PROBES: u32 = 32;

/// A patch that waits for a sample rate and a default length.
pub struct Sound<'a> {
    options: &'a PatchOptions,
    wave: Wave,
}

impl<'a> Sound<'a> {
    pub fn load(options: &'a PatchOptions) -> Result<Self, Failure> {
        let wave = options.load_wave()?;
        Ok(Self { options, wave })
    }

    /// The patch on a build. Its default length is one second unless another is given.
    pub fn patch(&self, build: Build, default_samples: Option<u32>) -> Result<Patch, Failure> {
        let rate = build.sample_rate();
        let default_samples = default_samples.unwrap_or(rate.round() as u32);
        self.options.patch(&self.wave, rate, default_samples)
    }

    /// The file that the waveform came from, unless it came from a name.
    pub fn file(&self) -> Option<&Path> {
        (self.wave.named.is_none()).then(|| self.options.wave.as_ref())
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
        format!("{name}, sync {mode}, leader {lead} Hz, {following}")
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
