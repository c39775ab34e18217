//! `hasy verify`

use crate::connection::Connection;
use crate::console;
use crate::failure::Failure;
use crate::options::{BoardOptions, FileOptions, PatchOptions};
use crate::sound::{self, Sound};
use clap::Args;
use hasy::golden::{Sample, fixed};
use hasy::{Error, Summary};
use serde_json::{Value, json};

const EXAMPLES: &str = "\
Examples:
  hasy verify
  hasy verify --wave cello.wav --lead 110 --ratio 2.7 --samples 1024 -o out.wav --plot out.png
  hasy verify --mode pulsar --ratio 20..0.5 --curve exp --json";

/// Upload a patch, capture the I2S output, and compare every bit with the fixed model
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    patch: PatchOptions,
    #[command(flatten)]
    files: FileOptions,
    #[command(flatten)]
    board: BoardOptions,
}

impl Verify {
    pub fn run(self) -> Result<(), Failure> {
        let sound = Sound::load(&self.patch)?;
        let (mut connection, patch, mut recorder) =
            Connection::open_for(&sound, &self.board, &self.files)?;
        let mut model = fixed::render(&patch, connection.build()).map_err(Error::from)?;
        let mut comparison = Comparison::default();

        let progress = console::progress(patch.samples);
        let mut run = connection.board.capture(&patch)?;
        while let Some(block) = run.next_block()? {
            for (&captured, expected) in block.iter().zip(&mut model) {
                comparison.push(captured, expected);
                recorder.push(captured, Some(expected.sample))?;
            }
            progress.inc(block.len() as u64);
        }
        drop(progress);
        // The samples of a flawed run are the evidence, so they are still reported and written.
        let (summary, flaw) = match run.finish() {
            Ok(summary) => (summary, None),
            Err(flaw @ Error::Flawed(summary)) => (summary, Some(flaw)),
            Err(error) => return Err(error.into()),
        };
        connection.board.stop()?;
        recorder.finish()?;
        connection.save_vcd()?;

        sound::warn_if_clipped(summary.clipped, &patch);
        let faults = comparison.faults(summary, flaw);
        if self.json {
            console::print_json([connection.json(), comparison.json(summary, &faults)])?;
        } else {
            console::print_text(&comparison.text(&connection, summary, &faults))?;
        }
        if faults.is_empty() {
            Ok(())
        } else {
            let advice = "--plot shows where the board and the model part";
            Err(Failure::Test(format!("verification failed; {advice}")))
        }
    }
}

#[derive(Clone, Copy)]
struct Mismatch {
    index: u32,
    captured: i32,
    expected: i32,
}

#[derive(Default)]
struct Comparison {
    samples: u32,
    mismatches: u32,
    first: Option<Mismatch>,
    expected_clips: u32,
}

impl Comparison {
    fn push(&mut self, captured: Sample, expected: fixed::Output) {
        if captured != expected.sample {
            self.mismatches += 1;
            self.first.get_or_insert(Mismatch {
                index: self.samples,
                captured: captured.to_bits(),
                expected: expected.sample.to_bits(),
            });
        }
        self.expected_clips += u32::from(expected.clipped);
        self.samples += 1;
    }

    fn faults(&self, summary: Summary, flaw: Option<Error>) -> Vec<String> {
        let samples = self.first.map(|first| {
            format!(
                "{} of {} samples differ from the fixed model; the first is sample {}, \
                 where the board gave {} and the model {}",
                self.mismatches, self.samples, first.index, first.captured, first.expected
            )
        });
        let clips = (summary.clipped != self.expected_clips).then(|| {
            format!(
                "the board counted {} clipped samples and the model {}",
                summary.clipped, self.expected_clips
            )
        });
        let flaw = flaw.map(|flaw| flaw.to_string());
        [samples, clips, flaw].into_iter().flatten().collect()
    }

    fn text(&self, connection: &Connection, summary: Summary, faults: &[String]) -> String {
        let verdict = if faults.is_empty() {
            format!(
                "PASS: all {} samples equal the fixed model, bit for bit",
                self.samples
            )
        } else {
            format!("FAIL: {}", faults.join("\nFAIL: "))
        };
        format!(
            "{}\ntransform: {} clocks, an update every {} samples\n{verdict}",
            connection.headline(),
            summary.transform_cycles,
            connection.build().update_period()
        )
    }

    fn json(&self, summary: Summary, faults: &[String]) -> Value {
        json!({
            "passed": faults.is_empty(),
            "samples": self.samples,
            "mismatches": self.mismatches,
            "first_mismatch": self.first.map(|first| first.index),
            "first_mismatch_captured": self.first.map(|first| first.captured),
            "first_mismatch_expected": self.first.map(|first| first.expected),
            "clipped": summary.clipped,
            "transform_cycles": summary.transform_cycles,
            "late_events": summary.late_events,
            "bad_events": summary.bad_events,
            "i2s_errors": summary.i2s_errors,
        })
    }
}
