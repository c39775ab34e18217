//! Following a run on one thread while another works on it.
//!
//! The board holds some 40 ms of sound, and the model, a plot or a disk can be slower than that.

use crate::failure::Failure;
use crate::interrupt;
use hasy::golden::protocol::Event;
use hasy::link::Link;
use hasy::{Board, Error, Run, Summary};
use std::sync::mpsc;
use std::{panic, thread};

/// A run that reached its last sample.
pub struct FinishedRun {
    pub summary: Summary,
    /// What the board says went wrong. The samples are then the evidence.
    pub flaw: Option<Error>,
}

impl FinishedRun {
    pub fn flawless(self) -> Result<Summary, Failure> {
        self.flaw.map_or(Ok(self.summary), |flaw| Err(flaw.into()))
    }
}

/// Starts a run, hands what `next` takes from it to `consume`, and silences the board.
///
/// If the link fails, everything that came before has still been consumed.
pub fn follow<L: Link, E: Iterator<Item = Event>, T: Send>(
    board: &mut Board<L>,
    start: impl FnOnce(&mut Board<L>) -> Result<Run<'_, L, E>, Error>,
    next: impl Fn(&mut Run<'_, L, E>) -> Result<Option<T>, Error>,
    consume: impl FnMut(T) -> Result<(), Failure> + Send,
) -> Result<FinishedRun, Failure> {
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        let consumer = scope.spawn(|| receiver.into_iter().try_for_each(consume));
        let outcome = start(board).and_then(move |mut run| {
            while let Some(item) = next(&mut run)? {
                if sender.send(item).is_err() {
                    return Err(interrupt::error().into());
                }
            }
            run.finish()
        });
        let stopped = match outcome {
            // Waiting for it a second time would only delay the message.
            Err(Error::NoReply { .. }) => Ok(()),
            // The link may still have to fail its once.
            _ if interrupt::check().is_err() => board.stop().or_else(|_| board.stop()),
            _ => board.stop(),
        };
        (consumer.join()).unwrap_or_else(|panic| panic::resume_unwind(panic))?;
        let (summary, flaw) = match outcome {
            Ok(summary) => (summary, None),
            Err(flaw @ Error::Flawed(summary)) => (summary, Some(flaw)),
            Err(error) => return Err(error.into()),
        };
        stopped?;
        Ok(FinishedRun { summary, flaw })
    })
}
