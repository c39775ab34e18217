//! Standard MIDI Files, turned into the events that play them.

mod endings;
mod ensemble;
mod file;
mod model;
mod performance;
mod score;
mod setting_plan;
mod shape;
mod slots;
mod swing;
mod timeline;
mod voice;
mod wire;

pub use file::LIVE_MARK;
pub use hasy_golden::midi::{Envelope, Parts};
pub use model::{render, render_float, render_quickly};
pub use performance::Performance;
pub use score::{MAX_FILE_BYTES, MidiError, Score};
#[doc(hidden)]
pub use wire::Wire;
