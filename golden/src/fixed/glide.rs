//! A setting that can move by itself.

use crate::Curve;
use crate::formats::SETTING_BITS;
use crate::protocol::Glide;

/// A pitch, a ratio or a gain, in its wire unit.
#[derive(Clone, Copy, Debug)]
pub struct Gliding {
    /// The value on this sample.
    pub value: u64,
    /// The step to the next sample's.
    pub glide: Option<Glide>,
}

impl Gliding {
    /// A value that stays put.
    pub fn steady(value: u64) -> Self {
        Self { value, glide: None }
    }

    /// Takes one step, unless that would go under `least` or out of the format, and says if it did.
    pub fn advance(&mut self, least: u64) -> bool {
        let Some(glide) = self.glide else {
            return false;
        };
        let change = match glide.curve() {
            Curve::Linear => glide.step(),
            Curve::Exponential => {
                ((i128::from(glide.step()) * i128::from(self.value)) >> SETTING_BITS) as i64
            }
        };
        let next = self.value.wrapping_add_signed(change);
        let allowed = (least..1 << SETTING_BITS).contains(&next);
        if allowed {
            self.value = next;
        }
        allowed
    }
}
