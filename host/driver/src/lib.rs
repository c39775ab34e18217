//! Drives a board that runs HASY, the alias-free synced oscillator, over FTDI SPI or a serial port.
//!
//! A [`Board`] works over any [`link::Link`]. This uploads a synced saw, captures 1024 samples of the
//! board's I2S output, and then leaves a sweep sounding:
//!
//! ```
//! use hasy_driver::golden::{Following, Patch, Sample, Sweep, Waveform};
//! use hasy_driver::link::Link;
//! use hasy_driver::{Board, Error};
//!
//! fn capture_and_play(link: impl Link) -> Result<Vec<Sample>, Error> {
//!     let mut board = Board::open(link)?;
//!     println!("the board has the {}", board.identity().build);
//!
//!     let mut patch = Patch::new(Waveform::Saw.spectrum(), 1024);
//!     let mut run = board.capture(&patch)?;
//!     let mut samples = Vec::new();
//!     while let Some(block) = run.next_block()? {
//!         samples.extend(block);
//!     }
//!     run.finish()?;
//!
//!     patch.following = Following::Ratio(Sweep { from: 1.0, to: 8.0 });
//!     patch.samples = 96_000;
//!     board.play(&patch)?;
//!     Ok(samples)
//! }
//! # mod silent_board { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/silent_board/mod.rs")); }
//! # use silent_board::*;
//! # assert_eq!(capture_and_play(SilentBoard::new(&DEFAULT_OF_746FE0C))?.len(), 1024);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | The board is on | Its link is |
//! |---|---|
//! | A serial port | [`SerialLink::open("/dev/ttyUSB0")?`](link::serial::SerialLink::open) |
//! | An FT232H | [`FtdiLink::open(&Default::default(), Default::default())?`](link::ftdi::FtdiLink::open) |
//! | Anything else | Your own [`link::Link`] |
//!
//! [`golden::fixed::render`] gives the samples that a board must send. The `hasy` crate has a
//! simulated board, verification and the self-test, and `hasy-synth` reads waveform and MIDI files.

mod board;
mod instrument;
#[doc(hidden)]
pub mod internal;
pub mod link;

pub use board::{Board, Checkpoint, Error, Heard, Identity, Run, Summary};
pub use hasy_golden as golden;
