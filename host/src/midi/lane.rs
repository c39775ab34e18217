//! The planned course of one setting of one voice, which can be redrawn until it is sent.

use hasy_golden::protocol::{Change, Glide, Setting};
use hasy_golden::{Curve, Gain, Pitch, Ratio};
use std::collections::VecDeque;

#[derive(Clone, Copy)]
struct Corner {
    time: u32,
    value: f64,
    /// How the value gets here from the corner before. With none it waits, and then jumps.
    arrival: Option<Curve>,
}

/// Values are a gain's factor, a ratio, or a pitch in turns a sample.
pub(super) struct Lane {
    setting: Setting,
    sent: Corner,
    gliding: bool,
    planned: VecDeque<Corner>,
}

impl Lane {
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
        let value = match curve {
            Curve::Exponential => from.value * (to / from.value).powf(progress),
            _ => from.value + (to - from.value) * progress,
        };
        self.glide(time, value, curve)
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
    pub fn send(&mut self, horizon: u32, mut emit: impl FnMut(u32, Change)) {
        while let Some(corner) = self.planned.pop_front_if(|corner| corner.time < horizon) {
            let next = self.planned.front().copied();
            if next.is_some_and(|next| next.time == corner.time) {
                continue;
            }
            let (set, bits) = self.encode(corner.value);
            if self.gliding || corner.value != self.sent.value {
                emit(corner.time, set);
            }
            // A glide too steep for the chip becomes a jump at its end.
            let glide = next.and_then(|next| {
                Glide::between(
                    bits,
                    self.encode(next.value).1,
                    next.time - corner.time,
                    next.arrival?,
                )
            });
            if let Some(glide) = glide {
                emit(corner.time, Change::Glide(self.setting, glide));
            }
            (self.sent, self.gliding) = (corner, glide.is_some());
        }
    }

    /// The change that sets the nearest value that the chip can hold, and that value's bits.
    fn encode(&self, value: f64) -> (Change, u64) {
        match self.setting {
            Setting::Pitch => {
                let pitch = Pitch::new(value.clamp(f64::MIN_POSITIVE, 1f64.next_down()), 1.0);
                let pitch = pitch.expect("the pitch was clamped");
                (Change::Pitch(pitch), pitch.to_bits())
            }
            Setting::Ratio => {
                let ratio = Ratio::new(value.min(256f64.next_down())).unwrap_or(Ratio::MIN);
                (Change::Ratio(ratio), ratio.to_bits())
            }
            _ => {
                let gain = Gain::from_db((20.0 * value.log10()).min(24.0)).unwrap_or(Gain::MUTE);
                (Change::Gain(gain), gain.to_bits())
            }
        }
    }
}
