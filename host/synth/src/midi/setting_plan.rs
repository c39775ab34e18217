//! The planned course of one setting of one voice, which can be redrawn until it is sent.

use hasy_golden::protocol::{Change, Glide, Setting};
use hasy_golden::{Curve, Gain, Level, Pitch, Ratio};
use std::collections::VecDeque;

#[derive(Clone, Copy)]
struct Corner {
    time: u32,
    value: f64,
    /// How the value gets here from the corner before. With none it waits, and then jumps.
    arrival: Option<Curve>,
}

/// How a glide is kept from running on, should the next event never come.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// It is not, since the board has no ramps.
    Never,
    /// It ends on its target.
    Exact,
    /// It ends so many samples past its target, which changes no sample while events keep coming.
    Overrun(u32),
}

/// Values are a gain's factor, a ratio, or a pitch in turns a sample.
pub(super) struct SettingPlan {
    setting: Setting,
    sent: Corner,
    gliding: bool,
    planned: VecDeque<Corner>,
}

impl SettingPlan {
    /// As a run starts.
    pub fn new(setting: Setting) -> Self {
        let value = f64::from(setting == Setting::Ratio);
        let sent = Corner {
            time: 0,
            value,
            arrival: None,
        };
        Self {
            setting,
            sent,
            gliding: false,
            planned: VecDeque::new(),
        }
    }

    /// The value that it comes to rest at.
    pub fn target(&self) -> f64 {
        self.planned.back().unwrap_or(&self.sent).value
    }

    /// Drops the plan from `time` on, and stops at the value reached by then.
    pub fn cut(&mut self, time: u32) -> &mut Self {
        let kept = self.planned.partition_point(|corner| corner.time < time);
        let next = self.planned.drain(kept..).next();
        let from = *self.planned.back().unwrap_or(&self.sent);
        let Some(Corner {
            time: end,
            value: to,
            arrival: Some(curve),
        }) = next
        else {
            return self.jump(time, from.value);
        };
        let progress = f64::from(time - from.time) / f64::from(end - from.time).max(1.0);
        self.glide(time, along(curve, from.value, to, progress), curve)
    }

    pub fn jump(&mut self, time: u32, value: f64) -> &mut Self {
        self.planned.push_back(Corner {
            time,
            value,
            arrival: None,
        });
        self
    }

    /// Glides from the last corner, to arrive at `time`.
    pub fn glide(&mut self, time: u32, value: f64, curve: Curve) -> &mut Self {
        self.planned.push_back(Corner {
            time,
            value,
            arrival: Some(curve),
        });
        self
    }

    /// Sends the plan before `horizon`, which can then no longer be cut.
    pub fn send(&mut self, horizon: u32, ending: Ending, mut emit: impl FnMut(u32, Change)) {
        while let Some(corner) = self.planned.pop_front_if(|corner| corner.time < horizon) {
            let next = self.planned.front().copied();
            if next.is_some_and(|next| next.time == corner.time) {
                continue;
            }
            let level = nearest_level(self.setting, corner.value);
            if self.gliding || corner.value != self.sent.value {
                emit(corner.time, level.into());
            }
            // A glide too steep for the chip becomes a jump at its end.
            let glide = next.and_then(|next| {
                let to = nearest_level(self.setting, next.value).to_bits();
                Glide::between(level.to_bits(), to, next.time - corner.time, next.arrival?)
            });
            if let Some((glide, next)) = glide.zip(next) {
                emit(corner.time, Change::Glide(self.setting, glide));
                if let Some(end) = self
                    .end_of(corner, next, ending)
                    .filter(|_| glide.step() != 0)
                {
                    emit(corner.time, Change::End(end));
                }
            }
            (self.sent, self.gliding) = (corner, glide.is_some());
        }
    }

    fn end_of(&self, from: Corner, to: Corner, ending: Ending) -> Option<Level> {
        let overrun = match ending {
            Ending::Never => return None,
            Ending::Exact => return Some(nearest_level(self.setting, to.value)),
            Ending::Overrun(samples) => f64::from(samples) / f64::from(to.time - from.time),
        };
        let beyond = along(to.arrival?, from.value, to.value, 1.0 + overrun);
        // Past a limit, the chip stops the glide by itself, and not quite where an end would.
        let limits = match self.setting {
            Setting::Pitch => 1e-9..1.0,
            Setting::Ratio => 0.125..256.0,
            _ => 1e-6..15.0,
        };
        (limits.contains(&beyond)).then(|| nearest_level(self.setting, beyond))
    }
}

fn along(curve: Curve, from: f64, to: f64, progress: f64) -> f64 {
    match curve {
        Curve::Exponential => from * (to / from).powf(progress),
        _ => from + (to - from) * progress,
    }
}

/// The nearest value that the chip can hold.
pub(super) fn nearest_level(setting: Setting, value: f64) -> Level {
    match setting {
        Setting::Pitch => {
            let pitch = Pitch::new(value.clamp(f64::MIN_POSITIVE, 1f64.next_down()), 1.0);
            Level::Pitch(pitch.expect("the pitch was clamped"))
        }
        Setting::Ratio => {
            Level::Ratio(Ratio::new(value.min(256f64.next_down())).unwrap_or(Ratio::MIN))
        }
        _ => Level::Gain(Gain::from_db((20.0 * value.log10()).min(24.0)).unwrap_or(Gain::MUTE)),
    }
}
