//! The player, with its queues to the input and to the remote. Nothing here allocates or locks.

use hasy_golden::Sample;
use hasy_golden::internal::oversampling::Decimator;
use hasy_golden::midi::{Packet, Player};
use hasy_golden::protocol::Event;
use rtrb::{Consumer, Producer, RingBuffer};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

/// Some seconds of each, for a disk that is slow.
const QUEUED_MESSAGES: usize = 1 << 14;
const QUEUED_SAMPLES: usize = 1 << 19;

/// What a recording must have to sound the same.
#[derive(Clone, Copy, Debug)]
pub enum Played {
    /// A message that meant something.
    Packet(Packet),
    /// Every key and pedal was lifted, since the input had ended.
    LetGo,
    /// The same, since it had promised to keep sending and had not.
    CableOut,
}

/// How the playing is going.
#[derive(Default)]
pub struct Gauges {
    /// The samples so far.
    pub time: AtomicU64,
    /// Those that are sounding.
    pub voices: AtomicU32,
    /// The greatest 24-bit magnitude, since whoever reads it cleared it.
    pub peak: AtomicU32,
    /// The time that has gone on making the sound, or on the link.
    pub busy: AtomicU64,
    /// The samples that had to be saturated.
    pub clipped: AtomicU32,
    /// The steps of smooth motion whose harmonics came too late.
    pub late_steps: AtomicU32,
    /// See [`Player::skipped_drums`].
    pub skipped_drums: AtomicU32,
    /// The samples that the remote had no room for.
    pub unrecorded: AtomicU32,
}

impl Gauges {
    /// What `busy` grows by in a sample period.
    pub const BUSY_UNIT: f64 = 256.0;
}

/// The other end of a [`Performer`].
pub struct Remote {
    /// Each with its sample. Unless they are taken, the playing stops.
    pub played: Consumer<(u64, Played)>,
    /// The sound, if it is to be kept.
    pub samples: Consumer<Sample>,
    /// How it is going.
    pub gauges: Arc<Gauges>,
}

/// The side that makes the sound.
pub struct Performer {
    /// What turns the bytes into events.
    pub player: Player,
    input: Consumer<u8>,
    played: Producer<(u64, Played)>,
    samples: Option<Producer<Sample>>,
    /// How it is going.
    pub gauges: Arc<Gauges>,
    stop: Arc<AtomicBool>,
    /// The voices' samples so far.
    pub time: u64,
    /// How many of those make one of the sound's, in which everything else is counted.
    oversampling: u64,
    /// From the voices to the sound.
    delay: u64,
    length: u64,
    is_ending: bool,
    is_hushed: bool,
}

impl Performer {
    /// It plays until the input ends or `length` samples have passed, and then to the end of its
    /// notes. `stop` cuts those short too.
    pub fn new(
        player: Player,
        input: Consumer<u8>,
        length: Option<u64>,
        keeps_samples: bool,
        stop: Arc<AtomicBool>,
    ) -> (Self, Remote) {
        let (played, messages) = RingBuffer::new(QUEUED_MESSAGES);
        let (sound, samples) = RingBuffer::new(QUEUED_SAMPLES * usize::from(keeps_samples));
        let gauges = Arc::new(Gauges::default());
        let remote = Remote {
            played: messages,
            samples,
            gauges: gauges.clone(),
        };
        let performer = Self {
            player,
            input,
            played,
            samples: keeps_samples.then_some(sound),
            gauges,
            stop,
            time: 0,
            oversampling: 1,
            delay: 0,
            length: length.unwrap_or(u64::MAX),
            is_ending: false,
            is_hushed: false,
        };
        (performer, remote)
    }

    /// For a player whose voices are filtered down to make the sound.
    pub(super) fn play_through(&mut self, decimator: &Decimator) {
        (self.oversampling, self.delay) = (decimator.factor().into(), decimator.delay().into());
    }

    fn samples_of_sound(&self) -> u64 {
        self.time.div_ceil(self.oversampling)
    }

    /// Takes up to so many bytes, and gives the events that are due.
    pub fn act(&mut self, most_bytes: usize, mut emit: impl FnMut(Event)) {
        // Bytes that came just before the end are still to be taken, so this is asked first.
        let has_ended = self.input.is_abandoned() && self.input.is_empty();
        let is_stopped = self.stop.load(Relaxed);
        if !self.is_ending && (has_ended || is_stopped || self.samples_of_sound() >= self.length) {
            self.is_ending = true;
            self.player.let_go();
            self.tell(Played::LetGo);
        }
        if is_stopped && !std::mem::replace(&mut self.is_hushed, true) {
            self.player.hush(&mut emit);
        }
        // A flood waits in the input, and leaves room to say how it ended.
        let room = self.played.slots().saturating_sub(2);
        for _ in 0..most_bytes.min(room) * usize::from(!self.is_ending) {
            let Ok(byte) = self.input.pop() else { break };
            if let Some(packet) = self.player.hear(byte) {
                self.tell(Played::Packet(packet));
            }
        }
        self.player.act(emit);
    }

    /// Lets so many samples go by.
    pub fn pass(&mut self, samples: u32) {
        self.time += u64::from(samples);
        if self.player.pass(samples) {
            self.tell(Played::CableOut);
        }
    }

    /// Updates the gauges, after a piece of work that took so many samples' time.
    pub fn show(&self, busy: f64) {
        let gauges = &self.gauges;
        gauges.time.store(self.samples_of_sound(), Relaxed);
        (gauges.voices).store(self.player.sounding().0.count_ones(), Relaxed);
        gauges
            .busy
            .fetch_add((Gauges::BUSY_UNIT * busy) as u64, Relaxed);
        (gauges.skipped_drums).store(self.player.skipped_drums(), Relaxed);
    }

    /// Meters the sound, and keeps it if that was asked for.
    pub fn heard(&mut self, samples: &[Sample]) {
        let peak = samples
            .iter()
            .map(|sample| sample.to_bits().unsigned_abs())
            .max();
        self.gauges.peak.fetch_max(peak.unwrap_or(0), Relaxed);
        if let Some(queue) = &mut self.samples {
            let lost = samples
                .iter()
                .filter(|&&sample| queue.push(sample).is_err());
            (self.gauges.unrecorded).fetch_add(lost.count() as u32, Relaxed);
        }
    }

    /// Whether the sound is being recorded.
    pub fn keeps_samples(&self) -> bool {
        self.samples.is_some()
    }

    /// Whether the input has ended, and its last note too.
    pub fn is_over(&self) -> bool {
        self.is_ending && self.player.sounding().0 == 0
    }

    fn tell(&mut self, played: Played) {
        let _ = self
            .played
            .push((self.samples_of_sound() + self.delay, played));
    }
}
