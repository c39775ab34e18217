//! The driver: the same code for a real board and a simulated one.

mod bus;
mod capture;
mod error;
mod identity;
mod internals;
mod live;
mod queue;
mod run;
mod status;
mod watch;

pub use error::{Error, Heard};
pub use identity::Identity;
pub use internals::BoardInternals;
pub use live::LiveRun;
pub use run::{Checkpoint, Run};
pub use status::Summary;

use crate::link::Link;
use bus::Batch;
use hasy_golden::protocol::{Bank, Event, Features, map};
use hasy_golden::{Follower, Motion, Patch};
use queue::EventFeed;
use std::iter::empty;
use std::time::Duration;

/// A captured sample is one word. Half as much again covers frames, events and USB latency.
const STREAMED_BYTES_PER_SAMPLE: f64 = 6.0;

/// A board whose identity has been checked.
pub struct Board<L> {
    link: L,
    identity: Identity,
    motion: Motion,
}

impl<L: Link> Board<L> {
    /// Reads the board's identity, and fails unless this driver matches it. Writes nothing.
    pub fn open(mut link: L) -> Result<Self, Error> {
        let identity = Identity::read(&mut link).map_err(|error| match error {
            Error::NoReply { heard, .. } => Error::NoBoard(heard),
            other => other,
        })?;
        Ok(Self {
            link,
            identity,
            motion: Motion::default(),
        })
    }

    /// What the board says that it is.
    pub fn identity(&self) -> Identity {
        self.identity
    }

    /// Chooses the motion of later runs from [`Board::start`] and [`Board::start_voices`], which is
    /// stepped at first. A patch has its own.
    pub fn set_motion(&mut self, motion: Motion) -> Result<(), Error> {
        self.require(motion.needs())?;
        self.motion = motion;
        Ok(())
    }

    /// Whether every sample of a run this long can be read: the link keeps up, or the board holds
    /// them all. Otherwise follow the run with [`Run::next_checkpoint`].
    pub fn can_capture(&self, samples: u32) -> bool {
        let needed = STREAMED_BYTES_PER_SAMPLE * self.identity.build.sample_rate();
        samples <= self.identity.capture_depth || self.link.bytes_per_second() >= needed
    }

    /// Plays a patch from phase 0, tuned to the board's true sample rate, and captures all of it.
    pub fn capture(&mut self, patch: &Patch) -> Result<Run<'_, L>, Error> {
        let events = patch.events(self.identity.build.sample_rate())?;
        let waves = [Follower::new(&patch.wave)?];
        self.load_and_start(&waves, (events, empty()), patch.samples, patch.motion)
    }

    /// Plays a patch, and returns once it sounds and the board holds all of its events.
    ///
    /// The board goes on sounding the patch's last values, or swinging them, until it is stopped.
    pub fn play(&mut self, patch: &Patch) -> Result<(), Error> {
        self.capture(patch)?.leave_sounding()
    }

    /// Starts a run with `wave` in the first bank, and captures its first `samples`.
    ///
    /// The events must be in order of time. Those that the board has no room for are sent as the
    /// run is read.
    pub fn start(
        &mut self,
        wave: &Follower,
        events: impl IntoIterator<Item = Event>,
        samples: u32,
    ) -> Result<Run<'_, L>, Error> {
        self.start_voices(std::slice::from_ref(wave), events, samples)
    }

    /// As [`Board::start`], with a waveform for each voice from the first.
    pub fn start_voices(
        &mut self,
        waves: &[Follower],
        events: impl IntoIterator<Item = Event>,
        samples: u32,
    ) -> Result<Run<'_, L>, Error> {
        let events = (events.into_iter().collect(), empty());
        self.load_and_start(waves, events, samples, self.motion)
    }

    /// As [`Board::start_voices`], but takes each event only when the board has room for it, so
    /// that there may be any number. One that the board cannot obey fails the run when it is taken.
    pub fn stream<E: IntoIterator<Item = Event>>(
        &mut self,
        waves: &[Follower],
        events: E,
        samples: u32,
    ) -> Result<Run<'_, L, E::IntoIter>, Error> {
        let events = (Vec::new(), events.into_iter());
        self.load_and_start(waves, events, samples, self.motion)
    }

    /// `events` are those at hand, and then a stream.
    pub(crate) fn load_and_start<E: Iterator<Item = Event>>(
        &mut self,
        waves: &[Follower],
        events: (Vec<Event>, E),
        samples: u32,
        motion: Motion,
    ) -> Result<Run<'_, L, E>, Error> {
        self.require(motion.needs() | needs_of(&events.0))?;
        self.stop()?;
        for (voice, wave) in (0..self.identity.build.voices() as u8).zip(waves) {
            self.load(voice, Bank::First, wave)?;
        }
        self.begin(events, samples, motion)
    }

    fn begin<E: Iterator<Item = Event>>(
        &mut self,
        (at_hand, stream): (Vec<Event>, E),
        samples: u32,
        motion: Motion,
    ) -> Result<Run<'_, L, E>, Error> {
        self.enable(motion)?;
        if needs_of(&at_hand).contains(Features::INSTRUMENT) {
            self.write(map::INSTRUMENT, &[map::QUEUED_INSTRUMENT])?;
        }
        let (depth, features) = (self.identity.event_depth, self.identity.features);
        let mut queue = EventFeed::new(depth, features, at_hand, stream);
        queue.top_up(&mut self.link)?;
        // To the board, a limit of 0 means none.
        self.write(map::CAPTURE_LIMIT, &[samples.max(1)])?;
        self.write(map::RUN, &[1])?;
        Ok(Run::new(self, queue, samples))
    }

    fn enable(&mut self, motion: Motion) -> Result<(), Error> {
        // Ramps and the LFO do nothing until an event asks, which may be later in the run.
        let of_the_register = Features::from_bits(self.identity.features.to_bits());
        match of_the_register.without(Motion::Exact.needs()) | motion.needs() {
            Features::NONE => Ok(()),
            enabled => self.write(map::ENABLED, &[enabled.to_bits()]),
        }
    }

    /// Silences the board and empties its event queue.
    pub fn stop(&mut self) -> Result<(), Error> {
        self.write(map::RUN, &[0])
    }

    /// Lets so many sample periods pass on the board.
    pub fn wait(&mut self, samples: u32) -> Result<(), Error> {
        Ok(self.link.wait(self.duration_of(samples))?)
    }

    pub(crate) fn require(&self, features: Features) -> Result<(), Error> {
        require(features, self.identity.features)
    }

    fn duration_of(&self, samples: u32) -> Duration {
        Duration::from_secs_f64(f64::from(samples) / self.identity.build.sample_rate())
    }

    /// The link that it was opened on.
    pub fn link(&mut self) -> &mut L {
        &mut self.link
    }

    /// Writes a waveform to one of a voice's two banks. A bank that is sounding refuses it.
    pub fn load(&mut self, voice: u8, bank: Bank, wave: &Follower) -> Result<(), Error> {
        self.write(bank_address(voice, bank), &words_of(wave))
            .map_err(|error| match error {
                Error::Refused { .. } => Error::BankInUse(bank),
                other => other,
            })
    }

    /// Reads so many words of the [register map](hasy_golden::protocol::map), with retries.
    pub fn read(&mut self, address: u32, count: u32) -> Result<Vec<u32>, Error> {
        Batch::default().read(address, count).send(&mut self.link)
    }

    /// Writes words to the [register map](hasy_golden::protocol::map), with retries.
    pub fn write(&mut self, address: u32, words: &[u32]) -> Result<(), Error> {
        let batch = Batch::default().write(address, words);
        batch.send(&mut self.link).map(drop)
    }
}

/// A waveform as a follower bank holds it.
pub fn words_of(wave: &Follower) -> Vec<u32> {
    let coefficients = wave.0.iter().flat_map(|harmonic| [harmonic.a, harmonic.b]);
    coefficients.map(|it| it.to_bits() as u32).collect()
}

fn require(needed: Features, present: Features) -> Result<(), Error> {
    match needed.without(present) {
        Features::NONE => Ok(()),
        missing => Err(Error::Lacks(missing)),
    }
}

fn needs_of(events: &[Event]) -> Features {
    (events.iter()).fold(Features::NONE, |needs, event| needs | event.change.needs())
}

/// The first word of a voice's follower bank.
pub fn bank_address(voice: u8, bank: Bank) -> u32 {
    map::follower_address(bank) + u32::from(voice) * map::FOLLOWER_VOICE_STRIDE
}
