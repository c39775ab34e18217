//! A file's tracks, merged and timed in seconds.

use crate::input::{self, InputError};
use midly::{Format, MetaMessage, MidiMessage, Timing, TrackEventKind};
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 4 << 20;
/// Channel 10, as musicians count.
const DRUM_CHANNEL: u8 = 9;
/// Microseconds a beat, until a file says otherwise.
const DEFAULT_TEMPO: u32 = 500_000;

/// A MIDI file that cannot be played.
#[derive(Debug, thiserror::Error)]
#[error("cannot play '{}': {fault}", path.display())]
pub struct MidiError {
    path: PathBuf,
    fault: Fault,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("it is not a Standard MIDI File, which starts with 'MThd'; export it as one")]
    Unrecognised,
    #[error("it is format 2, a set of separate pieces; export one of them as format 0 or 1")]
    Sequential,
    #[error("it is damaged or cut off: {0}; copy or export it again")]
    Damaged(String),
    #[error("it has no notes; export it again")]
    NoNotes,
    #[error("all its notes are on the drum channel, 10; add --drums to play them as pitches")]
    OnlyDrums,
}

/// A message and its time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cue {
    pub seconds: f64,
    pub channel: u8,
    pub message: MidiMessage,
}

/// A piece with at least one note.
#[derive(Debug)]
pub struct Score {
    pub(super) cues: Vec<Cue>,
    /// The time of the first note.
    pub first_note: f64,
    /// The time at which the last track ends.
    pub seconds: f64,
    /// The notes to be played.
    pub notes: usize,
    /// The notes that were left out for being on the drum channel.
    pub skipped_drums: usize,
}

enum Item {
    Message(u8, MidiMessage),
    Tempo(u32),
    End,
}

impl Score {
    /// Reads a file of format 0 or 1, with or without its drum channel.
    pub fn read(path: &Path, drums: bool) -> Result<Self, MidiError> {
        let read = || Self::parse(&input::read(path, MAX_FILE_BYTES)?, drums);
        read().map_err(|fault| MidiError {
            path: path.into(),
            fault,
        })
    }

    fn parse(bytes: &[u8], drums: bool) -> Result<Self, Fault> {
        let (timing, items) = merge_tracks(bytes)?;
        let tick_length = |tempo: u32| match timing {
            Timing::Metrical(ticks) => f64::from(tempo) / 1e6 / f64::from(ticks.as_int()),
            Timing::Timecode(frames, ticks) => 1.0 / f64::from(frames.as_f32()) / f64::from(ticks),
        };
        let (mut cues, mut skipped_drums) = (Vec::new(), 0);
        let (mut tempo, mut last_tick, mut seconds) = (DEFAULT_TEMPO, 0, 0.0);
        for (tick, item) in items {
            seconds += (tick - last_tick) as f64 * tick_length(tempo);
            last_tick = tick;
            match item {
                Item::Message(DRUM_CHANNEL, message) if !drums => {
                    skipped_drums += usize::from(starts_note(message));
                }
                Item::Message(channel, message) => cues.push(Cue {
                    seconds,
                    channel,
                    message,
                }),
                Item::Tempo(0) => return Err(Fault::Damaged("it has a beat of no length".into())),
                Item::Tempo(new) => tempo = new,
                Item::End => {}
            }
        }
        let mut notes = cues.iter().filter(|cue| starts_note(cue.message));
        let absent = if skipped_drums > 0 {
            Fault::OnlyDrums
        } else {
            Fault::NoNotes
        };
        Ok(Self {
            first_note: notes.next().ok_or(absent)?.seconds,
            notes: 1 + notes.count(),
            cues,
            seconds,
            skipped_drums,
        })
    }
}

fn starts_note(message: MidiMessage) -> bool {
    matches!(message, MidiMessage::NoteOn { vel, .. } if vel > 0)
}

/// Every track's items, in order of their ticks.
fn merge_tracks(bytes: &[u8]) -> Result<(Timing, Vec<(u64, Item)>), Fault> {
    let damaged = |what: &str| Fault::Damaged(what.into());
    if !bytes.starts_with(b"MThd") {
        return Err(Fault::Unrecognised);
    }
    let declared = match bytes.get(10..14) {
        // The decoder would overflow on 128 frames a second, and a tick must have a length.
        Some([_, _, 0x80, _] | [_, _, 0 | 0x80.., 0]) => {
            return Err(damaged("its time division is invalid"));
        }
        Some(&[high, low, ..]) => u16::from_be_bytes([high, low]),
        _ => return Err(damaged("its header is incomplete")),
    };
    let (header, mut tracks) = midly::parse(bytes).map_err(|_| damaged("its header is invalid"))?;
    if header.format == Format::Sequential {
        return Err(Fault::Sequential);
    }
    let mut items = Vec::new();
    // Padding and tags after the last track are never reached.
    for track in 1..=declared {
        let Some(Ok(events)) = tracks.next() else {
            return Err(damaged(&format!(
                "track {track} of {declared} is missing or incomplete"
            )));
        };
        let mut tick = 0;
        for (number, event) in (1..).zip(events) {
            let event = event
                .map_err(|_| damaged(&format!("event {number} of track {track} is invalid")))?;
            tick += u64::from(event.delta.as_int());
            match event.kind {
                TrackEventKind::Midi { channel, message } => {
                    items.push((tick, Item::Message(channel.as_int(), message)))
                }
                TrackEventKind::Meta(MetaMessage::Tempo(tempo)) => {
                    items.push((tick, Item::Tempo(tempo.as_int())))
                }
                TrackEventKind::Meta(MetaMessage::EndOfTrack) => break,
                _ => {}
            }
        }
        items.push((tick, Item::End));
    }
    items.sort_by_key(|&(tick, _)| tick);
    Ok((header.timing, items))
}
