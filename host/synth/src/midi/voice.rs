//! One of the chip's voices, and the note that it is playing.

use super::Envelope;
use super::setting_plan::{Ending, SettingPlan};
use super::shape::NoteShape;
use super::swing::PlannedSwing;
use hasy_golden::midi::{CONTROL_RAMP, STEAL_FADE};
use hasy_golden::protocol::{Change, EVENTS_PER_SAMPLE, Features, Setting};
use hasy_golden::{Build, Curve, Following, Lfo, Mode, Motion, Patch, Sweep};
use std::collections::VecDeque;
use std::iter;

/// The most samples in a part of an envelope.
const LONGEST: f64 = 1e8;
/// More events than can hold up one voice's waking.
const BURST: u32 = 8;

/// What all notes share. Times are in samples.
pub(super) struct NoteRules {
    pub sample_rate: f64,
    pub mode: Mode,
    following: Following,
    curve: Curve,
    lfo: Option<Lfo>,
    pub ending: Ending,
    gain: f64,
    attack: u32,
    decay: Option<u32>,
    release: u32,
    last_sample: u32,
    steal_fade: u32,
    pub control_ramp: u32,
    /// How long a woken voice may have to wait for its harmonics.
    pub warm_up: u32,
}

impl NoteRules {
    pub fn new(patch: &Patch, envelope: Envelope, build: Build, features: Features) -> Self {
        let sample_rate = build.sample_rate();
        let samples = |seconds: f64| (seconds * sample_rate).round().clamp(1.0, LONGEST) as u32;
        let [.., longest_turn] = build
            .periods_per_transform()
            .map(|periods| periods * build.update_period());
        let spreading = (BURST * build.voices()).div_ceil(EVENTS_PER_SAMPLE as u32);
        let warm_up = (build.voices() + 1) * longest_turn + spreading;
        Self {
            lfo: patch.lfo_hz.and_then(|hz| Lfo::new(hz, sample_rate).ok()),
            ending: match patch.motion {
                _ if !features.contains(Features::RAMPS) => Ending::Never,
                // Its samples are fixed by the arithmetic revision, overshoots after a burst and all.
                Motion::Stepped if patch.lfo_hz.is_none() => Ending::Overrun(warm_up),
                _ => Ending::Exact,
            },
            sample_rate,
            mode: patch.mode,
            following: patch.following,
            curve: patch.curve,
            gain: 10f64.powf(patch.gain_db / 20.0),
            attack: samples(envelope.attack),
            decay: envelope.decay.map(samples),
            release: samples(envelope.release),
            last_sample: patch.samples.saturating_sub(1).max(1),
            steal_fade: samples(STEAL_FADE),
            control_ramp: samples(CONTROL_RAMP),
            warm_up,
        }
    }

    /// How far before a note its voice's plan may have to change.
    pub fn lookahead(&self) -> u32 {
        self.warm_up + self.steal_fade
    }

    /// The most samples for which a note that has ended can still sound.
    pub fn tail(&self, [attack, _, release]: [i8; 3]) -> u32 {
        self.warm_up + self.stretch(self.attack, attack) + self.stretch(self.release, release)
    }

    /// By so many eighths of an octave, but never so short as to click.
    fn stretch(&self, samples: u32, eighths: i8) -> u32 {
        let stretched = (f64::from(samples) * (f64::from(eighths) / 8.0).exp2()).round();
        (stretched.min(LONGEST) as u32).max(samples.min(self.steal_fade))
    }

    /// The sample on which a note has risen to its level.
    fn peak(&self, note: &PlannedNote) -> u32 {
        note.onset + self.stretch(self.attack, note.shape.stretches[0])
    }

    fn release(&self, note: &PlannedNote) -> u32 {
        self.stretch(self.release, note.shape.stretches[2])
    }

    /// In Hz. Mirrored sync sounds an octave under its leader, and a note must sound as written.
    fn lead(&self, note: &PlannedNote) -> f64 {
        note.shape.pitch / self.mode.fundamental(1.0)
    }

    /// The first and last samples of a note's ratio glide.
    fn sweep_span(&self, note: &PlannedNote) -> (u32, u32) {
        (self.decay).map_or((0, self.last_sample), |decay| {
            (
                note.onset,
                note.onset + self.stretch(decay, note.shape.stretches[1]),
            )
        })
    }

    fn ratio_at(&self, time: u32, note: &PlannedNote) -> f64 {
        let (start, end) = self.sweep_span(note);
        let progress = f64::from(time.clamp(start, end) - start) / f64::from(end - start);
        self.ratio_along(progress, note)
    }

    fn swing_ends(&self, note: &PlannedNote) -> Sweep {
        let [from, to] = [0.0, 1.0].map(|progress| self.ratio_along(progress, note));
        Sweep { from, to }
    }

    fn ratio_along(&self, progress: f64, note: &PlannedNote) -> f64 {
        let ratio = match self.following {
            Following::Ratio(ratio) => ratio.at(progress, self.curve),
            Following::Pitch(hz) => hz.at(progress, self.curve) / self.lead(note),
        };
        (ratio * note.shape.ratio_factor).clamp(0.125, 256.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct PlannedNote {
    pub shape: NoteShape,
    pub onset: u32,
}

pub(super) struct PlannedVoice {
    /// The latest, which may have ended.
    pub note: Option<PlannedNote>,
    /// When the voice falls silent, unless its note has yet to end.
    pub silent_from: Option<u32>,
    pitch: SettingPlan,
    ratio: SettingPlan,
    /// With an LFO, it has the ratio.
    swing: PlannedSwing,
    gain: SettingPlan,
    phase_resets: VecDeque<u32>,
}

impl PlannedVoice {
    pub fn new() -> Self {
        Self {
            note: None,
            silent_from: Some(0),
            pitch: SettingPlan::new(Setting::Pitch),
            ratio: SettingPlan::new(Setting::Ratio),
            swing: PlannedSwing::default(),
            gain: SettingPlan::new(Setting::Gain),
            phase_resets: VecDeque::new(),
        }
    }

    /// Plays a note, whose onset must leave time to warm up. Any other note fades out before that.
    pub fn start(&mut self, note: PlannedNote, rules: &NoteRules) {
        let wake = note.onset - rules.warm_up;
        let fade = wake.saturating_sub(rules.steal_fade);
        let level = rules.gain * note.shape.level;
        if self.silent_from.is_some_and(|silent| silent <= fade) {
            self.gain.cut(wake);
        } else {
            self.gain.cut(fade).glide(wake, 0.0, Curve::Linear);
        }
        // A glide from 0 to 0 is silent, but it gets the voice its turn on the engine.
        self.gain.glide(note.onset, 0.0, Curve::Linear);
        self.gain.glide(rules.peak(&note), level, Curve::Linear);

        let pitch = rules.lead(&note) / rules.sample_rate;
        self.pitch.cut(fade).jump(wake, pitch);
        if let Some(lfo) = rules.lfo {
            let ends = rules.swing_ends(&note);
            self.swing.start([wake, note.onset], lfo, ends, rules.curve);
        } else {
            let ratio = rules.ratio_at(note.onset, &note);
            self.ratio
                .cut(fade)
                .jump(wake, ratio)
                .jump(note.onset, ratio);
            self.finish_sweep(note.onset, &note, rules);
        }
        self.phase_resets.retain(|&time| time < fade);
        self.phase_resets.push_back(note.onset);
        (self.note, self.silent_from) = (Some(note), None);
    }

    /// Ends the note, but only after its attack, so that the shortest note is still heard.
    pub fn release(&mut self, time: u32, rules: &NoteRules) {
        if let (Some(note), None) = (self.note, self.silent_from) {
            let start = time.max(rules.peak(&note));
            let end = start + rules.release(&note);
            self.gain.cut(start).glide(end, 0.0, Curve::Linear);
            self.silent_from = Some(end);
        }
    }

    /// Takes up its channel's controls.
    pub fn refresh(&mut self, time: u32, shape: NoteShape, rules: &NoteRules) {
        let sounds = self.silent_from.is_none_or(|silent| silent > time);
        let Some(before) = self.note.filter(|_| sounds) else {
            return;
        };
        // A part of the envelope keeps the length that it began with.
        let mut stretches = before.shape.stretches;
        if self.silent_from.is_none() {
            stretches[2] = shape.stretches[2];
        }
        let shape = NoteShape { stretches, ..shape };
        let note = PlannedNote { shape, ..before };
        self.note = Some(note);
        let start = time.max(note.onset);
        let end = start + rules.control_ramp;
        if shape.level != before.shape.level {
            self.change_level(start, &note, rules);
        }
        let pitch = rules.lead(&note) / rules.sample_rate;
        if pitch != self.pitch.target() {
            self.pitch.cut(start).glide(end, pitch, Curve::Linear);
        }
        if let Some(lfo) = rules.lfo {
            let ends = rules.swing_ends(&note);
            self.swing
                .move_ends([note.onset, start], lfo, ends, rules.curve);
        } else if rules.ratio_at(u32::MAX, &note) != self.ratio.target() {
            let ratio = rules.ratio_at(end, &note);
            self.ratio.cut(start).glide(end, ratio, Curve::Linear);
            self.finish_sweep(end, &note, rules);
        }
    }

    /// Ramps to where the envelope would be at the note's new level, and goes on along it.
    fn change_level(&mut self, start: u32, note: &PlannedNote, rules: &NoteRules) {
        let (peak, release) = (rules.peak(note), rules.release(note));
        let fall = self.silent_from.map(|silent| silent - release);
        let envelope = |time: u32| {
            let risen = f64::from(time.min(peak) - note.onset) / f64::from(peak - note.onset);
            let fallen = fall.map_or(0, |fall| time.saturating_sub(fall));
            risen - f64::from(fallen) / f64::from(release)
        };
        // A note that has yet to sound needs no ramp.
        let arrival = match start == note.onset {
            true => peak,
            false => start + rules.control_ramp,
        };
        if self.silent_from.is_some_and(|silent| silent <= arrival) {
            return;
        }
        let later = [Some(peak), fall, self.silent_from].into_iter().flatten();
        let level = rules.gain * note.shape.level;
        self.gain.cut(start);
        for time in iter::once(arrival).chain(later.filter(|&time| time > arrival)) {
            self.gain.glide(time, level * envelope(time), Curve::Linear);
        }
    }

    fn finish_sweep(&mut self, from: u32, note: &PlannedNote, rules: &NoteRules) {
        let (_, end) = rules.sweep_span(note);
        let last = rules.ratio_at(end, note);
        if end > from && last != self.ratio.target() {
            self.ratio.glide(end, last, rules.curve);
        }
    }

    /// Sends everything that is planned before `horizon`. Each setting's changes are in order.
    pub fn send(&mut self, horizon: u32, rules: &NoteRules, mut emit: impl FnMut(u32, Change)) {
        while let Some(time) = self.phase_resets.pop_front_if(|time| *time < horizon) {
            emit(time, Change::ResetPhase);
        }
        self.swing.send(horizon, &mut emit);
        for plan in [&mut self.pitch, &mut self.ratio, &mut self.gain] {
            plan.send(horizon, rules.ending, &mut emit);
        }
    }
}
