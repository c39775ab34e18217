//! What a piece's messages ask of the sound, beyond its notes.

use hasy_golden::internal::counted;
use hasy_golden::midi::controller::{ATTACK, DECAY, RELEASE, TIMBRE, WHEEL};
use hasy_golden::midi::{Action, Port};

/// The value at which a sound controller changes nothing.
const NEUTRAL: u8 = 64;

/// It covers only the parts that are heard.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// That of the lowest note.
    pub lowest_key: Option<u8>,
    /// Whether a message moves a pitch or a ratio.
    pub(crate) moves: bool,
    /// The messages that would do something live, and do nothing here.
    outside_a_zone: usize,
    only_for_a_take: usize,
    programs: usize,
}

impl Survey {
    pub(super) fn add(&mut self, port: &Port, channel: u8, action: Action) {
        let (is_live, is_expressive) = (port.is_live(), port.controls(channel).expressive);
        let mut gesture = |is_obeyed: bool, ignored: &mut usize| {
            self.moves |= is_obeyed;
            *ignored += usize::from(!is_obeyed);
        };
        match action {
            Action::Press { key, .. } => {
                self.lowest_key = Some(self.lowest_key.map_or(key, |it| it.min(key)));
            }
            Action::Bend(bend) => self.moves |= bend != 0,
            Action::Control { controller, value } => match controller {
                WHEEL => self.moves |= value != 0,
                _ if value == NEUTRAL => {}
                TIMBRE => gesture(is_expressive, &mut self.outside_a_zone),
                ATTACK | DECAY | RELEASE => self.only_for_a_take += usize::from(!is_live),
                _ => {}
            },
            Action::Pressure(1..) => gesture(is_expressive, &mut self.outside_a_zone),
            Action::KeyPressure { value: 1.., .. } => gesture(is_live, &mut self.only_for_a_take),
            // In any other file it names an instrument of General MIDI.
            Action::Program(_) => self.programs += usize::from(is_live),
            _ => {}
        }
    }

    /// What was ignored, a line each.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let kinds = [
            (
                self.outside_a_zone,
                "message",
                " of controller 74 or channel pressure, which a file can use only in an MPE zone",
            ),
            (
                self.only_for_a_take,
                "message",
                " of key pressure or controllers 72, 73 and 75, which count only in a recording from hasy live",
            ),
            (
                self.programs,
                "program change",
                ", since a file is played on one frame of a wavetable; --frame chooses it",
            ),
        ];
        (kinds.into_iter().filter(|kind| kind.0 > 0))
            .map(|(count, noun, rest)| format!("ignored {}{rest}", counted(count, noun)))
    }
}
