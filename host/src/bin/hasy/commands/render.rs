//! `hasy render`

use crate::failure::Failure;
use crate::options::{BuildOptions, FileOptions, Model, PatchOptions};
use crate::recorder::{Recordable, Recorder};
use crate::sound::{self, Sound};
use crate::{console, interrupt};
use clap::Args;

use hasy::golden::{Build, Patch, analytic, float};
use serde_json::json;

const EXAMPLES: &str = "\
The fixed model writes 24-bit PCM, and the others 32-bit float.

Examples:
  hasy render --wave square --lead E2 --ratio 1..8 --seconds 4 -o sweep.wav
  hasy render --midi tune.mid --ratio 5..1.5 --decay 0.25 -o tune.wav
  hasy render --model analytic --mode mirrored --gain -18 --plot ideal.svg";

/// Make audio from a model, with no board
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// The model that makes the samples
    #[arg(long, default_value = "fixed")]
    model: Model,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    patch: PatchOptions,
    #[command(flatten)]
    files: FileOptions,
    #[command(flatten)]
    build: BuildOptions,
}

impl Render {
    pub fn run(self) -> Result<(), Failure> {
        let sound = Sound::load(&self.patch)?;
        if sound.is_midi() && self.model != Model::Fixed {
            return Err(Failure::Input(format!(
                "the {} model has no voices, so only the fixed model plays --midi; drop --model",
                self.model.name()
            )));
        }
        self.files.check_distinct(&sound.inputs(), None)?;
        let build = self.build.build()?;
        let patch = sound.patch(build, None)?;
        sound::warn_if_over_nyquist(&patch, build);
        sound.remark_on_piece(&patch, build);

        let over_full_scale = |sample: f64| (sample, sample.abs() > 1.0);
        let clipped = match self.model {
            Model::Fixed => {
                sound::warn_if_saturated(&patch, build);
                let outputs = sound.model(&patch, build)?;
                let samples = outputs.map(|output| (output.sample, output.clipped));
                self.record(samples, &sound, &patch, build)
            }
            Model::Float => {
                let samples = float::render(&patch, build);
                self.record(samples.map(over_full_scale), &sound, &patch, build)
            }
            Model::Analytic => {
                let samples = sound.analytic(|wave| analytic::render(wave, &patch, build))?;
                self.record(samples.map(over_full_scale), &sound, &patch, build)
            }
        }?;

        if self.model == Model::Fixed {
            sound::warn_if_clipped(clipped, &patch);
        } else if clipped > 0 {
            console::warning(format!(
                "{clipped} of {} samples are over full scale, where a board or a player would \
                 clip them; lower --gain from {} dB",
                patch.samples, patch.gain_db
            ));
        }
        self.files.note_if_none();
        self.report(&patch, build, clipped)
    }

    /// Takes each sample with whether it clipped, and returns how many did.
    fn record<S: Recordable>(
        &self,
        samples: impl Iterator<Item = (S, bool)>,
        sound: &Sound,
        patch: &Patch,
        build: Build,
    ) -> Result<u32, Failure> {
        interrupt::defer();
        let source = format!("The {} model", self.model.name());
        let mut recorder = Recorder::create(&self.files, sound, patch, build, &source)?;
        let mut clips = 0;
        for (sample, clipped) in console::progress(patch.samples).wrap_iter(samples) {
            recorder.push(sample, None)?;
            clips += u32::from(clipped);
        }
        recorder.finish()?;
        Ok(clips)
    }

    fn report(&self, patch: &Patch, build: Build, clipped: u32) -> Result<(), Failure> {
        let (model, rate) = (self.model.name(), build.sample_rate());
        if self.json {
            console::print_json([json!({
                "model": model,
                "engine": build.engine().name(),
                "columns": build.columns(),
                "voices": build.voices(),
                "folded": build.folded(),
                "sample_rate": rate,
                "update_period": build.update_period(),
                "samples": patch.samples,
                "clipped": clipped,
            })])
        } else {
            console::print_text(&format!(
                "rendered {} samples at {rate} Hz with the {model} model",
                patch.samples
            ))
        }
    }
}
