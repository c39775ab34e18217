//! Changing a board's waveform in small pieces, so that no note waits long for the link.

use crate::Error;
use crate::link::Link;
use hasy_driver::internal::{LiveRun, words_of};
use hasy_golden::midi::{Player, Set};
use hasy_golden::protocol::{Bank, Change, Event};
use hasy_golden::{Build, Follower};
use std::sync::Arc;

/// Which frame each voice has, and the one that is on its way.
pub(super) struct Uploads<'a> {
    frames: &'a [Arc<Follower>],
    /// With the bank that holds it. The first waveform is no frame.
    voices: Vec<(Option<usize>, Bank)>,
    begun: Option<Upload>,
}

struct Upload {
    voice: u8,
    frame: usize,
    words: Vec<u32>,
    words_sent: usize,
}

impl<'a> Uploads<'a> {
    pub fn new(frames: &'a [Arc<Follower>], build: Build) -> Self {
        Self {
            frames,
            voices: vec![(None, Bank::First); build.voices() as usize],
            begun: None,
        }
    }

    /// Sends up to so many words, if a voice lacks the player's frame. Says whether one did.
    pub fn advance(
        &mut self,
        run: &mut LiveRun<impl Link>,
        player: &Player,
        most_words: usize,
    ) -> Result<bool, Error> {
        let wanted = player.frame(self.frames.len());
        let Some(mut upload) =
            (self.begun.take()).or_else(|| self.next(wanted?, player.sounding()))
        else {
            return Ok(false);
        };
        let voice = upload.voice;
        let spare = match self.voices[usize::from(voice)].1 {
            Bank::First => Bank::Second,
            Bank::Second => Bank::First,
        };
        let (first, end) = (
            upload.words_sent,
            upload.words.len().min(upload.words_sent + most_words),
        );
        if run.load(voice, spare, first, &upload.words[first..end])? {
            upload.words_sent = end;
        }
        if upload.words_sent < upload.words.len() {
            self.begun = Some(upload);
        } else {
            run.send(&[(
                0,
                vec![Event::immediate(Change::Bank(spare)).for_voice(voice)],
            )])?;
            self.voices[usize::from(voice)] = (Some(upload.frame), spare);
        }
        Ok(true)
    }

    /// The voices that are heard go first.
    fn next(&self, frame: usize, sounding: Set) -> Option<Upload> {
        let lacking = (0..)
            .zip(&self.voices)
            .filter(|(_, has)| has.0 != Some(frame));
        let voice = lacking
            .map(|(voice, _)| voice)
            .min_by_key(|&voice| !sounding.contains(voice))?;
        Some(Upload {
            voice,
            frame,
            words: words_of(&self.frames[frame]),
            words_sent: 0,
        })
    }
}
