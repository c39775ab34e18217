//! The recordings of live playing, which are kept however it ends.

use crate::console;
use crate::failure::Failure;
use hasy::golden::Sample;
use hasy::internal::live::{Played, Remote};
use hasy::internal::output::{AtomicFile, MidiFile, OutputError, WavFile};
use hasy_synth::internal::MAX_MIDI_BYTES;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

pub struct Recordings {
    wav: Option<WavFile<Sample>>,
    midi: Option<MidiFile>,
    sample_rate: f64,
    pub messages: u64,
    /// How often the input has gone quiet after promising not to.
    pub cable_outs: u32,
}

impl Recordings {
    pub fn create(
        wav: Option<&Path>,
        midi: Option<&Path>,
        sample_rate: f64,
    ) -> Result<Self, Failure> {
        let wav = wav.map(|path| WavFile::create(path, sample_rate, WavFile::<Sample>::LONGEST));
        Ok(Self {
            wav: wav.transpose()?,
            midi: midi.map(MidiFile::create).transpose()?,
            sample_rate,
            messages: 0,
            cable_outs: 0,
        })
    }

    /// Takes what the remote has.
    pub fn drain(&mut self, remote: &mut Remote) -> Result<(), Failure> {
        for _ in 0..remote.played.slots() {
            let Ok((sample, played)) = remote.played.pop() else {
                break;
            };
            let seconds = sample as f64 / self.sample_rate;
            self.messages += u64::from(matches!(played, Played::Packet(_)));
            self.cable_outs += u32::from(matches!(played, Played::CableOut));
            match (&mut self.midi, played) {
                (Some(midi), Played::Packet(packet)) => midi.push(seconds, packet)?,
                (Some(midi), Played::LetGo | Played::CableOut) => midi.let_go(seconds),
                (None, _) => {}
            }
        }
        while let (Some(wav), Ok(sample)) = (&mut self.wav, remote.samples.pop()) {
            wav.push(sample)?;
        }
        match remote.gauges.unrecorded.load(Relaxed) {
            0 => Ok(()),
            _ => Err(Failure::Input(
                "the sound could not be written as fast as it was played; give -o a faster disk"
                    .into(),
            )),
        }
    }

    /// Puts the files in place. If the playing broke off, they replace no older ones.
    pub fn finish(self, samples: u64, broke_off: bool) -> Result<(), Failure> {
        let commit = |file: AtomicFile| -> Result<(), OutputError> {
            if !broke_off {
                return file.commit();
            }
            let path = file.commit_unless_taken()?;
            console::note(format!("the recording so far is in '{}'", path.display()));
            Ok(())
        };
        let midi = self.midi.map(|midi| {
            let (file, bytes) = midi.complete(samples as f64 / self.sample_rate)?;
            if bytes > MAX_MIDI_BYTES {
                console::warning(format!(
                    "the MIDI recording is over the {} MB that --midi reads; cut it into parts in a sequencer",
                    MAX_MIDI_BYTES >> 20
                ));
            }
            commit(file)
        });
        // One that fails must not lose the other.
        let wav = (self.wav).map(|wav| wav.complete()?.map_or(Ok(()), commit));
        Ok(midi
            .into_iter()
            .chain(wav)
            .try_for_each(|outcome| outcome)?)
    }
}
