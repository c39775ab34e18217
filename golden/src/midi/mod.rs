//! From MIDI bytes to the chip's events: in integers and fixed memory, and with no knowledge of the
//! future. Files use its channels, pedals and stealing, and live playing uses all of it.
//!
//! It is shared with the other HASY crates, and may change in any release.

mod assigner;
mod channel;
pub mod controller;
pub mod instrument;
mod message;
pub mod octaves;
mod parser;
mod player;
mod port;
mod set;
mod voice;
mod voicing;

pub use assigner::{Assigner, Note};
pub use channel::{Controls, Touch};
pub use message::{Action, Message, System, SystemMessage};
pub use parser::{Packet, Parser};
pub use player::{Parts, Player};
pub use port::Port;
pub use set::Set;
pub use voice::SPREAD;
pub use voicing::{CONTROL_RAMP, Envelope, PROGRESS_BITS, STEAL_FADE, Swing, Voicing};

/// The channels of a port. They count from 0 here, and from 1 for musicians.
pub const CHANNELS: u8 = 16;
