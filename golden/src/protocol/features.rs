//! What a board can do beyond stepped motion and plain glides.

use std::fmt;
use std::ops::BitOr;

/// A set of the bits of the `FEATURES` and `ENABLED` registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    /// The empty set.
    pub const NONE: Features = Features(0);
    /// Glides that end by themselves.
    pub const RAMPS: Features = Features(1);
    /// An LFO in each voice, which swings its settings.
    pub const LFO: Features = Features(2);
    /// [`Motion::Smooth`](crate::Motion::Smooth).
    pub const SMOOTH: Features = Features(4);
    /// [`Motion::Seamless`](crate::Motion::Seamless).
    pub const SEAMLESS: Features = Features(8);
    /// [`Motion::Exact`](crate::Motion::Exact).
    pub const EXACT: Features = Features(16);
    /// A MIDI input that the board plays by itself. No register has this bit: `INSTRUMENT_REVISION`
    /// says that a board has one, and `INSTRUMENT` turns it on.
    pub const INSTRUMENT: Features = Features(1 << 31);

    /// An instrument whose preset can have all notes off spare the notes that the pedal holds. It is
    /// a bit of `INSTRUMENT_FEATURES`, and has no name of its own.
    pub const PEDAL: Features = Features(1 << 30);

    const NAMES: [(Features, &str); 6] = [
        (Self::RAMPS, "ramps"),
        (Self::LFO, "lfo"),
        (Self::SMOOTH, "smooth"),
        (Self::SEAMLESS, "seamless"),
        (Self::EXACT, "exact"),
        (Self::INSTRUMENT, "instrument"),
    ];

    /// From a register, without the bits that this version does not know.
    pub fn from_bits(bits: u32) -> Self {
        Self(bits & (Self::RAMPS | Self::LFO | Self::SMOOTH | Self::SEAMLESS | Self::EXACT).0)
    }

    /// The register's value.
    pub const fn to_bits(self) -> u32 {
        self.0
    }

    /// Whether it has all of `others`.
    pub fn contains(self, others: Features) -> bool {
        others.without(self) == Self::NONE
    }

    /// Those that are not among `others`.
    pub fn without(self, others: Features) -> Self {
        Self(self.0 & !others.0)
    }

    /// The name of each.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        (Self::NAMES.into_iter()).filter_map(move |(one, name)| self.contains(one).then_some(name))
    }
}

impl BitOr for Features {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The names, such as `ramps, lfo`, or `none`.
impl fmt::Display for Features {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::NONE => out.pad("none"),
            _ => out.pad(&self.names().collect::<Vec<_>>().join(", ")),
        }
    }
}
