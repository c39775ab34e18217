//! A score shared out among the voices, as a stream of events that are never late.

use super::ensemble::Ensemble;
use super::score::ScoreItem;
use super::shape::NoteShape;
use super::slots::Slots;
use super::voice::{NoteRules, PlannedNote, PlannedVoice};
use super::{Envelope, Score};
use hasy_golden::midi::{Message, Set};
use hasy_golden::protocol::{Change, Event, Features};
use hasy_golden::{Build, Patch};
use std::collections::{BTreeSet, HashMap};

/// A port and a channel.
type PortAndChannel = [u8; 2];

/// The events that play a score, in order, from the first follower bank of every voice.
pub struct Performance {
    score: Score,
    next_cue: usize,
    rules: NoteRules,
    ensemble: Ensemble,
    /// When the voices of each part next take up its controls, if those may have moved.
    refreshes: BTreeSet<(u32, PortAndChannel)>,
    /// The time of each part's latest refresh, done or not.
    last_refreshes: HashMap<PortAndChannel, u32>,
    voices: Vec<PlannedVoice>,
    stolen: usize,
    samples: u32,
    over: bool,
    slots: Slots,
}

impl Performance {
    /// Plays as much of the score as fits in the patch's length. The patch's leader is not used.
    ///
    /// Glides are sent as ramps if the board's `features` have them.
    pub fn new(
        score: &Score,
        patch: &Patch,
        envelope: Envelope,
        build: Build,
        features: Features,
    ) -> Self {
        let rules = NoteRules::new(patch, envelope, build, features);
        let mut performance = Self {
            score: score.clone(),
            next_cue: 0,
            slots: Slots::new(patch.samples, rules.ending),
            rules,
            ensemble: Ensemble::new(build),
            refreshes: BTreeSet::new(),
            last_refreshes: HashMap::new(),
            voices: (0..build.voices()).map(|_| PlannedVoice::new()).collect(),
            stolen: 0,
            samples: patch.samples,
            over: false,
        };
        for voice in 0..build.voices() as u8 {
            performance.slots.place(0, voice, Change::Mode(patch.mode));
        }
        performance
    }

    /// The sample on which the first note starts.
    pub fn first_onset(&self) -> u32 {
        self.time_of(self.score.first_note).max(self.rules.warm_up)
    }

    /// The samples in the whole piece, with its last release. That may be more than a run can have.
    pub fn whole_length(&self) -> f64 {
        (self.score.seconds * self.rules.sample_rate).round()
            + f64::from(self.rules.tail(self.score.most_stretched))
    }

    /// The notes so far that lost their voice before they ended.
    pub fn stolen(&self) -> usize {
        self.stolen
    }

    fn time_of(&self, seconds: f64) -> u32 {
        (seconds * self.rules.sample_rate).round() as u32
    }

    /// Takes one cue, or else ends the piece.
    fn advance(&mut self) {
        // A note just past the run's end still prepares its voice within it.
        let limit = self.samples + self.rules.lookahead();
        let cue = self
            .score
            .cues
            .get(self.next_cue)
            .map(|cue| (self.time_of(cue.seconds), cue.order));
        self.next_cue += 1;
        let Some((time, order)) = cue.filter(|&(time, _)| time < limit) else {
            self.refresh_before(limit);
            self.send(u32::MAX);
            self.over = true;
            return;
        };
        self.refresh_before(time);
        // When a plan is sent decides how its glides are rounded, and an aside must change no bit.
        if !matches!(order, ScoreItem::Aside(..)) {
            self.send(time.saturating_sub(self.rules.lookahead()));
        }
        match order {
            ScoreItem::Play(port, message) | ScoreItem::Aside(port, message) => {
                self.obey(time, port, message)
            }
            ScoreItem::LetGo => {
                let ended = self.ensemble.end_all();
                self.release(time, ended);
            }
            ScoreItem::Afresh => {
                self.refresh_before(u32::MAX);
                self.ensemble.start_afresh();
                self.voices.iter_mut().for_each(|voice| voice.note = None);
            }
        }
    }

    fn obey(&mut self, time: u32, port: u8, message: Message) {
        let effect = self.ensemble.obey(port, message);
        for channel in effect.changed.iter() {
            self.plan_refresh(time, [port, channel]);
        }
        self.release(time, effect.ended);
        let silent_from = |voice| self.voices[usize::from(voice)].silent_from.unwrap_or(0);
        if let Some((voice, stolen)) = self.ensemble.strike(port, message, silent_from)
            && let Some((note, controls)) = self.ensemble.note(voice)
        {
            let note = PlannedNote {
                shape: NoteShape::of(note, controls),
                onset: time.max(self.rules.warm_up),
            };
            self.voices[usize::from(voice)].start(note, &self.rules);
            self.stolen += usize::from(stolen);
        }
    }

    fn release(&mut self, time: u32, voices: Set) {
        for voice in voices.iter() {
            self.voices[usize::from(voice)].release(time, &self.rules);
        }
    }

    /// A part's refreshes are a ramp apart, which thins out a flood of controllers.
    fn plan_refresh(&mut self, time: u32, part: PortAndChannel) {
        let due = match self.last_refreshes.get(&part) {
            Some(&last) if self.refreshes.contains(&(last, part)) => return,
            Some(&last) => time.max(last + self.rules.control_ramp),
            None => time,
        };
        self.last_refreshes.insert(part, due);
        self.refreshes.insert((due, part));
    }

    fn refresh_before(&mut self, limit: u32) {
        for (time, part) in self.refreshes.extract_if(..(limit, [0; 2]), |_| true) {
            for (number, voice) in (0..).zip(&mut self.voices) {
                if let Some((note, controls)) = self.ensemble.note(number)
                    && [note.port, note.channel] == part
                {
                    voice.refresh(time, NoteShape::of(note, controls), &self.rules);
                }
            }
        }
    }

    fn send(&mut self, horizon: u32) {
        let mut changes = Vec::new();
        for (number, voice) in (0..).zip(&mut self.voices) {
            voice.send(horizon, &self.rules, |time, change| {
                changes.push((time, number, change))
            });
        }
        changes.sort_by_key(|&(time, ..)| time);
        for (time, voice, change) in changes {
            self.slots.place(time, voice, change);
        }
        self.slots.close_before(horizon);
    }
}

impl Iterator for Performance {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        while self.slots.ready.is_empty() && !self.over {
            self.advance();
        }
        self.slots.ready.pop_front()
    }
}
