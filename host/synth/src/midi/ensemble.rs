//! All the ports of a file, and the voices that they share.

use hasy_golden::Build;
use hasy_golden::midi::{
    Action, Assigner, Controls, Message, Note, Port, Set, System, SystemMessage,
};
use std::collections::BTreeMap;

/// What a message did.
#[derive(Default)]
pub(super) struct Effect {
    /// The channels whose controls may have changed.
    pub changed: Set,
    /// The voices whose notes ended.
    pub ended: Set,
}

pub(super) struct Ensemble {
    ports: BTreeMap<u8, Port>,
    /// That of the latest reset, for a port that has none of its own.
    system: System,
    assigner: Assigner,
}

impl Ensemble {
    pub fn new(build: Build) -> Self {
        Self {
            ports: BTreeMap::new(),
            system: System::default(),
            assigner: Assigner::new(build),
        }
    }

    /// A note-on then needs [`Ensemble::strike`].
    pub fn obey(&mut self, number: u8, message: Message) -> Effect {
        if let Message::System(SystemMessage::Reset(system)) = message {
            self.system = system;
        }
        let port = (self.ports.entry(number)).or_insert_with(|| Port::new(self.system));
        let (changed, ended) = self.assigner.obey(number, port, message);
        Effect { changed, ended }
    }

    /// If the message was a note-on: its voice, and whether that was stolen.
    pub fn strike(
        &mut self,
        number: u8,
        message: Message,
        tail: impl Fn(u8) -> u32,
    ) -> Option<(u8, bool)> {
        let Message::Channel(channel, Action::Press { key, velocity }) = message else {
            return None;
        };
        let port = (number, self.ports.get(&number)?);
        Some(self.assigner.strike(port, [channel, key, velocity], tail))
    }

    /// Ends every note, and returns their voices.
    pub fn end_all(&mut self) -> Set {
        self.assigner.end_all()
    }

    /// Forgets what the controllers were set to. Notes that are dying away stay as they are.
    pub fn start_afresh(&mut self) {
        self.ports.clear();
        self.system = System::default();
    }

    pub fn is_drums(&self, port: u8, channel: u8) -> bool {
        match self.ports.get(&port) {
            Some(port) => port.is_drums(channel),
            None => Port::default().is_drums(channel),
        }
    }

    /// One that has had a message.
    pub fn port(&self, number: u8) -> Option<&Port> {
        self.ports.get(&number)
    }

    pub fn stretches(&self, port: u8, channel: u8) -> [i8; 3] {
        (self.ports.get(&port)).map_or([0; 3], |port| port.controls(channel).stretches)
    }

    /// A voice's latest note and what shapes it.
    pub fn note(&self, voice: u8) -> Option<(Note, Controls)> {
        let note = self.assigner.notes()[usize::from(voice)];
        Some((note, note.controls(self.ports.get(&note.port)?)))
    }
}
