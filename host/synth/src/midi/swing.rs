//! The planned course of a ratio that the chip's LFO swings. It takes the place of a `SettingPlan`.

use super::setting_plan::nearest_level;
use hasy_golden::protocol::{Change, Setting};
use hasy_golden::{Curve, Lfo, Sweep};
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct PlannedSwing {
    ends: Option<Sweep>,
    planned: VecDeque<(u32, Change)>,
}

impl PlannedSwing {
    /// Drops the plan from `wake` on, rests at the first end, and swings from `onset`.
    pub fn start(&mut self, [wake, onset]: [u32; 2], lfo: Lfo, ends: Sweep, curve: Curve) {
        self.planned.retain(|&(time, _)| time < wake);
        let rest = nearest_level(Setting::Ratio, ends.from);
        (self.planned).extend([(wake, rest.into()), (onset, Change::Lfo(lfo))]);
        self.ends = None;
        self.move_ends([onset, onset], lfo, ends, curve);
    }

    /// Swings between other ends from `time`, at the point that the LFO has reached since `onset`.
    pub fn move_ends(&mut self, [onset, time]: [u32; 2], lfo: Lfo, ends: Sweep, curve: Curve) {
        if self.ends.replace(ends) == Some(ends) {
            return;
        }
        let ways = f64::from(time - onset) / lfo.one_way() % 2.0;
        let now = ends.at(1.0 - (ways - 1.0).abs(), curve);
        let [from, to, now] = [ends.from, ends.to, now].map(|it| nearest_level(Setting::Ratio, it));
        // A swing too steep for the chip stays put.
        let swing = lfo.swing(from, to, curve).unwrap_or_default();
        let changes = std::iter::once(now.into()).chain(swing.into_iter().skip(1));
        self.planned.extend(changes.map(|change| (time, change)));
    }

    /// Sends the plan before `horizon`.
    pub fn send(&mut self, horizon: u32, mut emit: impl FnMut(u32, Change)) {
        while let Some((time, change)) = self.planned.pop_front_if(|(time, _)| *time < horizon) {
            emit(time, change);
        }
    }
}
