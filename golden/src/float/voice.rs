//! One voice in real numbers. It shares no arithmetic with the fixed model, so that it can check it.

use super::additive::sum_at;
use super::setting::{LfoTime, RealSetting};
use super::steps::{Began, Steps, share};
use crate::build::Geometry;
use crate::protocol::{Bank, Change, Setting};
use crate::timetable::TurnRequest;
use crate::{Build, HARMONICS, Harmonic, Mode, Spectrum};

/// Harmonics fade out over this much under Nyquist, in turns a sample.
const BAND: f64 = 1.0 / 256.0;
/// The chip cannot tell a gain under this from 0.
const QUIETEST: f64 = 1.0 / (1 << 28) as f64;

/// A transform's result.
struct Timbre {
    harmonics: Vec<Harmonic>,
    mode: Mode,
}

/// The timbre that will sound next.
enum Next {
    None,
    InTheEngine(Timbre),
    Ready(Timbre),
    FadingIn(Timbre, f64),
}

pub struct Voice {
    pub waves: Box<[Spectrum; 2]>,
    pitch: RealSetting,
    ratio: RealSetting,
    gain: RealSetting,
    lfo: LfoTime,
    mode: Mode,
    bank: Bank,
    /// In turns.
    phase: f64,
    steps: Steps,
    stale: bool,
    /// A ratio that waits for the engine.
    latched: Option<f64>,
    urgency: u32,
    is_high: bool,
    sounding: Option<Timbre>,
    next: Next,
}

impl Voice {
    pub fn new() -> Self {
        Self {
            waves: Box::new([[Harmonic::default(); HARMONICS]; 2]),
            pitch: RealSetting::new(Setting::Pitch),
            ratio: RealSetting::new(Setting::Ratio),
            gain: RealSetting::new(Setting::Gain),
            lfo: LfoTime::STOPPED,
            mode: Mode::Off,
            bank: Bank::First,
            phase: 0.0,
            steps: Steps::new(),
            stale: true,
            latched: None,
            urgency: 0,
            is_high: false,
            sounding: None,
            next: Next::None,
        }
    }

    pub fn apply(&mut self, change: Change) {
        self.stale |= change.touches_harmonics();
        match (change, change.setting()) {
            (_, Some(Setting::Pitch)) => self.pitch.apply(change),
            (_, Some(Setting::Ratio)) => self.ratio.apply(change),
            (_, Some(Setting::Gain)) => self.gain.apply(change),
            (Change::Mode(mode), _) => self.mode = mode,
            (Change::Bank(bank), _) => self.bank = bank,
            (Change::Lfo(lfo), _) => self.lfo = LfoTime::started(lfo),
            (Change::ResetPhase, _) => self.phase = 0.0,
            _ => {}
        }
    }

    /// Takes the ratio at a time after this sample, if the harmonics are out of date.
    pub fn latch(&mut self, time: f64) {
        if std::mem::take(&mut self.stale) || self.latched.is_some() {
            self.latched = Some(self.ratio.after(time, self.lfo).0);
        }
    }

    /// Smooth motion's work on a sample.
    pub fn step(&mut self) {
        let silent = self.gain.value < QUIETEST || self.sounding.is_none();
        if silent && !matches!(self.next, Next::InTheEngine(_)) {
            self.take_next();
        }
        let timing = self.steps.next(self.phase, self.fundamental(), silent);
        self.next = match std::mem::replace(&mut self.next, Next::None) {
            Next::FadingIn(timbre, progress) => Next::FadingIn(timbre, progress + timing.pace),
            Next::Ready(timbre) if matches!(timing.began, Began::Step | Began::Anything) => {
                Next::FadingIn(timbre, timing.since * timing.pace)
            }
            other => other,
        };
        if matches!(self.next, Next::FadingIn(_, 1.0..)) {
            self.take_next();
        }

        self.is_high = self.fundamental() * Build::SHORT_HARMONICS as f64 >= 1.0;
        let is_short = (self.sounding.as_ref()).is_some_and(|it| it.harmonics.len() < HARMONICS);
        self.stale |= is_short && !self.is_high && matches!(self.next, Next::None);
        self.urgency = if self.latched.is_some() && self.is_audible() {
            (self.urgency + 1).min(127)
        } else {
            let samples_left = ((1.0 / timing.pace).ceil() as u32).next_power_of_two() / 2;
            64u32.saturating_sub(samples_left)
        };
        if matches!(timing.began, Began::SecondHalf | Began::Anything) {
            self.latch(1.0 - timing.since);
        }
    }

    pub fn request(&self) -> Option<TurnRequest> {
        let ratio = self.latched?;
        (self.is_audible() && matches!(self.next, Next::None)).then_some(TurnRequest {
            urgency: self.urgency,
            octaves_under_a_half: u32::from(ratio < 0.5) + u32::from(ratio < 0.25),
            short: self.is_high,
        })
    }

    pub fn begin_transform(
        &mut self,
        request: TurnRequest,
        transform: impl Fn(&Spectrum, Mode, f64) -> Spectrum,
    ) {
        if let Some(ratio) = self.latched.take() {
            let synced = transform(&self.waves[self.bank as usize], self.mode, ratio);
            self.next = Next::InTheEngine(Timbre {
                harmonics: synced[..request.harmonics()].to_vec(),
                mode: self.mode,
            });
        }
    }

    pub fn end_transform(&mut self) {
        if let Next::InTheEngine(timbre) = std::mem::replace(&mut self.next, Next::None) {
            self.next = Next::Ready(timbre);
        }
    }

    /// Makes the next timbre sound at once, if there is one.
    pub fn take_next(&mut self) {
        if let Next::InTheEngine(timbre) | Next::Ready(timbre) | Next::FadingIn(timbre, _) =
            std::mem::replace(&mut self.next, Next::None)
        {
            self.sounding = Some(timbre);
        }
    }

    /// Gives this sample's value, and moves on to the next sample.
    pub fn next_value(&mut self, smooth: bool) -> f64 {
        let value = match (&self.sounding, &self.next) {
            _ if self.gain.value == 0.0 => 0.0,
            (Some(old), Next::FadingIn(new, progress)) => {
                let [old, new] = [old, new].map(|timbre| self.sound(timbre, smooth));
                old + share(*progress) * (new - old)
            }
            (Some(timbre), _) => self.sound(timbre, smooth),
            (None, _) => 0.0,
        };
        let value = self.gain.value * value;
        self.phase = (self.phase + self.fundamental()).fract();
        self.pitch.advance(self.lfo);
        self.stale |= self.ratio.advance(self.lfo);
        self.gain.advance(self.lfo);
        self.lfo.advance();
        value
    }

    fn sound(&self, timbre: &Timbre, smooth: bool) -> f64 {
        let fundamental = self.fundamental();
        let faded = (1..).zip(&timbre.harmonics).map_while(|(n, harmonic)| {
            let under_nyquist = 0.5 - f64::from(n) * fundamental;
            let gain = if smooth {
                (under_nyquist / BAND).min(1.0)
            } else {
                1.0
            };
            (under_nyquist > 0.0).then_some(Harmonic {
                a: gain * harmonic.a,
                b: gain * harmonic.b,
            })
        });
        sum_at(&faded.collect::<Vec<_>>(), self.phase)
    }

    /// In turns a sample.
    fn fundamental(&self) -> f64 {
        let mode = (self.sounding.as_ref()).map_or(Mode::Off, |timbre| timbre.mode);
        mode.fundamental(self.pitch.value)
    }

    fn is_audible(&self) -> bool {
        self.gain.value >= QUIETEST || self.gain.glide.is_some()
    }
}
