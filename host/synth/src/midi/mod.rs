//! Standard MIDI Files, turned into the events that play them.

mod endings;
mod ensemble;
pub(crate) mod file;
pub(crate) mod performance;
pub(crate) mod score;
mod setting_plan;
mod shape;
mod slots;
pub(crate) mod survey;
mod swing;
mod timeline;
mod voice;
mod wire;

#[doc(inline)]
pub use hasy_golden::midi::{Envelope, Parts, Set};
pub use score::{MidiError, Score};
