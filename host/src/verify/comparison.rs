//! A board's samples against the model's, and the verdict in text and in JSON.

use crate::connection::Connection;
use hasy::golden::protocol::extend_capture_crc;
use hasy::golden::{Motion, Sample, fixed};
use hasy::{Checkpoint, Error, Summary};
use serde_json::{Value, json};
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
struct Mismatch {
    index: u32,
    captured: i32,
    expected: i32,
}

#[derive(Default)]
pub struct Comparison {
    samples: u32,
    mismatches: u32,
    first: Option<Mismatch>,
    expected_clips: u32,
    /// Kept only where the link is too slow to carry the samples.
    model_crc: Option<u32>,
    /// The samples between the last CRC that agreed and the first that did not.
    first_bad_span: Option<RangeInclusive<u32>>,
}

impl Comparison {
    pub fn push(&mut self, captured: Sample, expected: fixed::Output) {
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

    pub fn push_checkpoint(
        &mut self,
        board: Checkpoint,
        model: impl Iterator<Item = fixed::Output>,
    ) {
        let crc = self.model_crc.get_or_insert(0);
        for expected in model.take((board.samples - self.samples) as usize) {
            *crc = extend_capture_crc(*crc, expected.sample);
            self.expected_clips += u32::from(expected.clipped);
        }
        if *crc != board.crc {
            (self.first_bad_span).get_or_insert(self.samples..=board.samples - 1);
        }
        self.samples = board.samples;
    }

    /// What to try after a failure.
    pub fn advice(&self) -> &'static str {
        match self.model_crc {
            Some(_) => "hasy selftest looks for the faulty part",
            None => "--plot shows where the board and the model part",
        }
    }

    pub fn faults(&self, summary: Summary, flaw: Option<Error>) -> Vec<String> {
        let samples = self.first.map(|first| {
            format!(
                "{} of {} samples differ from the fixed model; the first is sample {}, \
                 where the board gave {} and the model {}",
                self.mismatches, self.samples, first.index, first.captured, first.expected
            )
        });
        let crc = self.first_bad_span.as_ref().map(|span| {
            format!(
                "the board's running CRC differs from the fixed model's; \
                 the first bad sample is from {} to {}",
                span.start(),
                span.end()
            )
        });
        let clips = (summary.clipped != self.expected_clips).then(|| {
            format!(
                "the board counted {} clipped samples and the model {}",
                summary.clipped, self.expected_clips
            )
        });
        let flaw = flaw.map(|flaw| flaw.to_string());
        [samples, crc, clips, flaw].into_iter().flatten().collect()
    }

    pub fn text(
        &self,
        connection: &Connection,
        motion: Motion,
        summary: Summary,
        faults: &[String],
    ) -> String {
        let verdict = if faults.is_empty() {
            let how = (self.model_crc).map_or("bit for bit", |_| "by the board's running CRC");
            format!(
                "PASS: all {} samples equal the fixed model, {how}",
                self.samples
            )
        } else {
            format!("FAIL: {}", faults.join("\nFAIL: "))
        };
        let updates = match motion {
            Motion::Stepped => format!(
                "an update every {} samples",
                connection.build().update_period()
            ),
            other => format!("with {other} motion"),
        };
        let (board, clocks) = (connection.headline(), summary.transform_cycles);
        format!("{board}\ntransform: {clocks} clocks, {updates}\n{verdict}")
    }

    pub fn json(&self, summary: Summary, faults: &[String]) -> Value {
        json!({
            "passed": faults.is_empty(),
            "samples": self.samples,
            "compared_by": self.model_crc.map_or("samples", |_| "crc"),
            "mismatches": self.first_bad_span.is_none().then_some(self.mismatches),
            "first_bad_span": self.first_bad_span.as_ref().map(|span| [span.start(), span.end()]),
            "first_mismatch": self.first.map(|first| first.index),
            "first_mismatch_captured": self.first.map(|first| first.captured),
            "first_mismatch_expected": self.first.map(|first| first.expected),
            "clipped": summary.clipped,
            "transform_cycles": summary.transform_cycles,
            "late_events": summary.late_events,
            "late_steps": summary.late_steps,
            "bad_events": summary.bad_events,
            "i2s_errors": summary.i2s_errors,
        })
    }
}
