//! The controllers and keys of one MIDI channel.

use std::collections::{HashMap, VecDeque};

const WHEEL: u8 = 1;
const DATA_HIGH: u8 = 6;
const DATA_LOW: u8 = 38;
const PEDAL: u8 = 64;
const OTHER_PARAMETER_LOW: u8 = 98;
const OTHER_PARAMETER_HIGH: u8 = 99;
const PARAMETER_LOW: u8 = 100;
const PARAMETER_HIGH: u8 = 101;
pub(super) const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The mode messages above it end every note too.
const ALL_NOTES_OFF: u8 = 123;

const BEND_RANGE: [u8; 2] = [0, 0];
const NO_PARAMETER: [u8; 2] = [127, 127];

pub(super) struct Channel {
    /// From −1 to 1.
    pub bend: f64,
    /// Semitones and cents.
    bend_range: [u8; 2],
    wheel: u8,
    pedal: bool,
    parameter: [u8; 2],
    /// The notes that each key is holding, oldest first, whether or not they still have a voice.
    held: HashMap<u8, VecDeque<usize>>,
    /// When the voices next take up the bend and the wheel, if those may have moved.
    pub refresh_at: Option<u32>,
    pub earliest_refresh: u32,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            bend: 0.0,
            bend_range: [2, 0],
            wheel: 0,
            pedal: false,
            parameter: NO_PARAMETER,
            held: HashMap::new(),
            refresh_at: None,
            earliest_refresh: 0,
        }
    }
}

impl Channel {
    pub fn press(&mut self, key: u8, note: usize) {
        self.held.entry(key).or_default().push_back(note);
    }

    pub fn lift(&mut self, key: u8) {
        self.held.get_mut(&key).and_then(VecDeque::pop_front);
    }

    /// Whether a note's key is down.
    pub fn holds(&self, key: u8, note: usize) -> bool {
        (self.held.get(&key).and_then(VecDeque::front)).is_some_and(|&oldest| oldest <= note)
    }

    pub fn sustains(&self) -> bool {
        self.pedal
    }

    pub fn control(&mut self, controller: u8, value: u8) {
        match controller {
            WHEEL => self.wheel = value,
            PEDAL => self.pedal = value >= 64,
            PARAMETER_HIGH => self.parameter[0] = value,
            PARAMETER_LOW => self.parameter[1] = value,
            OTHER_PARAMETER_HIGH | OTHER_PARAMETER_LOW => self.parameter = NO_PARAMETER,
            DATA_HIGH if self.parameter == BEND_RANGE => self.bend_range = [value, 0],
            DATA_LOW if self.parameter == BEND_RANGE => self.bend_range[1] = value,
            RESET_CONTROLLERS => {
                (self.bend, self.wheel, self.pedal, self.parameter) = (0.0, 0, false, NO_PARAMETER);
            }
            ALL_SOUND_OFF | ALL_NOTES_OFF.. => self.held.clear(),
            _ => {}
        }
    }

    /// A key's pitch in Hz, with the bend.
    pub fn pitch(&self, key: u8) -> f64 {
        let [semitones, cents] = self.bend_range.map(f64::from);
        let above_a4 = f64::from(key) - 69.0 + self.bend * (semitones + cents / 100.0);
        440.0 * (above_a4 / 12.0).exp2()
    }

    /// The wheel raises the follower by up to an octave.
    pub fn ratio_factor(&self) -> f64 {
        (f64::from(self.wheel) / 127.0).exp2()
    }
}
