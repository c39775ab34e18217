//! Playing MIDI as it arrives.
//!
//! Every event is for at once, so none ever waits in the chip's queue. What must come later, the
//! player holds back itself: give it bytes, let it act, and let time pass, over and over.

use super::controller::{SOSTENUTO, SUSTAIN};
use super::octaves::OCTAVE;
use super::voice::Voice;
use super::{
    Action, Assigner, CHANNELS, Message, Packet, Parser, Port, Set, System, SystemMessage, Voicing,
};
use crate::Build;
use crate::protocol::{Change, Event};

/// No voice's time passes by more than this at once, which keeps its sums in range.
const LONGEST_PASS: u32 = 1 << 16;

/// Which notes to play.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    /// Whether to play drum parts too, as pitches.
    pub drums: bool,
    /// The channels to play, on every port. They count from 0 here, and from 1 in messages.
    pub channels: Set,
}

impl Default for Parts {
    fn default() -> Self {
        Self {
            drums: false,
            channels: Set::ALL,
        }
    }
}

/// From the bytes of one cable to events.
#[derive(Clone, Debug)]
pub struct Player {
    voicing: Voicing,
    parts: Parts,
    parser: Parser,
    port: Port,
    assigner: Assigner,
    voices: [Voice; Build::MAX_VOICES as usize],
    /// The samples since the last byte, once the sender has promised to keep sending.
    silence: Option<u32>,
    /// The latest bank and program.
    program: Option<[u8; 2]>,
    skipped_drums: u32,
}

impl Player {
    /// It is meant to act once in this many samples.
    pub const TICK: u32 = 16;

    /// With every voice silent.
    pub fn new(voicing: Voicing, parts: Parts, build: Build) -> Self {
        let mut port = Port::default();
        port.obey(Message::System(SystemMessage::Live));
        Self {
            voicing,
            parts,
            parser: Parser::default(),
            port,
            assigner: Assigner::new(build),
            voices: Default::default(),
            silence: None,
            program: None,
            skipped_drums: 0,
        }
    }

    /// What a run needs before the first note.
    pub fn first_events(&self) -> impl Iterator<Item = Event> + use<> {
        let event = Event::immediate(Change::Mode(self.voicing.mode));
        (0..self.assigner.notes().len() as u8).map(move |voice| event.for_voice(voice))
    }

    /// Returns the message that the byte ends, if that means something here.
    pub fn hear(&mut self, byte: u8) -> Option<Packet> {
        let packet = self.listen(byte)?;
        if packet == Packet::RESET {
            self.let_go();
            self.obey(Message::System(SystemMessage::Reset(System::default())));
        } else {
            self.obey(packet.message()?);
        }
        Some(packet)
    }

    /// Parses a byte and keeps track of active sensing, but obeys nothing.
    pub(super) fn listen(&mut self, byte: u8) -> Option<Packet> {
        self.silence = self.silence.and(Some(0));
        let packet = self.parser.push(byte)?;
        if packet == Packet::SENSING {
            self.silence = Some(0);
            return None;
        }
        Some(packet)
    }

    /// Takes a whole message.
    pub fn obey(&mut self, message: Message) {
        let Message::Channel(channel, action) = message else {
            self.assigner.obey(0, &mut self.port, message);
            return;
        };
        let is_wanted = self.parts.channels.contains(channel);
        let is_heard = |port: &Port| is_wanted && (self.parts.drums || !port.is_drums(channel));
        if matches!(action, Action::Press { .. }) && !is_heard(&self.port) {
            self.skipped_drums = self.skipped_drums.saturating_add(is_wanted.into());
            return;
        }
        self.assigner.obey(0, &mut self.port, message);
        match action {
            Action::Press { key, velocity } => {
                let tail = |voice| self.voices[usize::from(voice)].tail();
                let (voice, _) =
                    (self.assigner).strike((0, &self.port), [channel, key, velocity], tail);
                self.voices[usize::from(voice)].struck = true;
            }
            Action::Program(program) if is_heard(&self.port) => {
                self.program = Some([self.port.channel(channel).last_bank, program]);
            }
            _ => {}
        }
    }

    /// Lets time pass. Says if a sender that promised to keep sending has stopped, which ends every note.
    pub fn pass(&mut self, samples: u32) -> bool {
        for start in (0..samples).step_by(LONGEST_PASS as usize) {
            let samples = LONGEST_PASS.min(samples - start);
            (self.voices.iter_mut()).for_each(|voice| voice.pass(samples, &self.voicing));
        }
        self.silence = self.silence.map(|silence| silence.saturating_add(samples));
        let is_gone = self
            .silence
            .take_if(|silence| *silence > self.voicing.sensing_timeout)
            .is_some();
        if is_gone {
            self.let_go();
        }
        is_gone
    }

    /// Gives the events that are due. No voice has more than nine at once.
    pub fn act(&mut self, mut emit: impl FnMut(Event)) {
        for number in 0..self.assigner.notes().len() as u8 {
            self.act_on(number, &mut emit);
        }
    }

    /// The same for one voice.
    pub(super) fn act_on(&mut self, number: u8, emit: &mut impl FnMut(Event)) {
        let at = usize::from(number);
        let (voice, note) = (&mut self.voices[at], self.assigner.notes()[at]);
        if !voice.is_silent() {
            let mut emit = |change| emit(Event::immediate(change).for_voice(number));
            voice.act(note, note.controls(&self.port), &self.voicing, &mut emit);
        }
    }

    /// The same for those of the two newest notes that have yet to begin.
    pub(super) fn start_newest(&mut self, emit: &mut impl FnMut(Event)) {
        for number in [0, 1]
            .map(|age| self.assigner.newest(age))
            .into_iter()
            .flatten()
        {
            if self.voices[usize::from(number)].is_starting() {
                self.act_on(number, emit);
            }
        }
    }

    /// Allows for a link that took up to so many samples over these voices' latest events.
    pub fn postpone(&mut self, voices: Set, samples: u32) {
        for voice in voices.iter() {
            self.voices[usize::from(voice)].postpone(samples.min(LONGEST_PASS));
        }
    }

    /// Lifts every key and both holding pedals.
    pub fn let_go(&mut self) {
        self.assigner.end_all();
        for channel in 0..CHANNELS {
            for controller in [SUSTAIN, SOSTENUTO] {
                let action = Action::Control {
                    controller,
                    value: 0,
                };
                self.port.obey(Message::Channel(channel, action));
            }
        }
    }

    /// The same, and no note takes over an eighth of a second to fall silent.
    pub fn hush(&mut self, mut emit: impl FnMut(Event)) {
        self.let_go();
        let time = self.voicing.times[2].clamp(self.voicing.fade, self.voicing.fade + 6 * OCTAVE);
        for (number, voice) in (0..).zip(&mut self.voices) {
            voice.hush(time, &mut |change| {
                emit(Event::immediate(change).for_voice(number))
            });
        }
    }

    /// The voices that are not yet silent.
    pub fn sounding(&self) -> Set {
        let sounding = (0..)
            .zip(&self.voices)
            .filter(|(_, voice)| !voice.is_silent());
        sounding.map(|(number, _)| number).collect()
    }

    /// Whether a note has yet to begin. Its events must then reach the chip no closer together
    /// than they were given.
    pub fn is_starting(&self) -> bool {
        self.voices.iter().any(Voice::is_starting)
    }

    /// The frame that the latest program change picks, among so many. Each bank has 128.
    pub fn frame(&self, frames: usize) -> Option<usize> {
        let [bank, program] = self.program.filter(|_| frames > 0)?.map(usize::from);
        let in_bank = Some(128 * bank + program).filter(|&frame| frame < frames);
        Some(in_bank.unwrap_or(program.min(frames - 1)))
    }

    /// The notes that were left out for being on a drum part.
    pub fn skipped_drums(&self) -> u32 {
        self.skipped_drums
    }
}
