//! Reads and writes of words, retried until they get through.

use super::Error;
use crate::link::Link;
use hasy_golden::protocol::frame::{MAX_WORDS, ReplyError, Request};

/// How often one request is sent before the link is given up.
const ATTEMPTS: u32 = 8;

/// Reads and writes that go to the link together, and take effect in order.
///
/// When one fails, those after it may take effect before it is retried. So a write that must not
/// overtake another belongs in a later batch.
#[derive(Default)]
pub(super) struct Batch {
    requests: Vec<Request>,
    addresses: Vec<u32>,
}

impl Batch {
    pub(super) fn read(mut self, address: u32, count: u32) -> Self {
        for offset in (0..count).step_by(MAX_WORDS) {
            let words = MAX_WORDS.min((count - offset) as usize);
            self.requests.push(Request::read(address + offset, words));
            self.addresses.push(address + offset);
        }
        self
    }

    pub(super) fn write(mut self, address: u32, words: &[u32]) -> Self {
        for (address, frame) in (address..).step_by(MAX_WORDS).zip(words.chunks(MAX_WORDS)) {
            self.requests.push(Request::write(address, frame));
            self.addresses.push(address);
        }
        self
    }

    /// Returns every word that was read.
    pub(super) fn send(self, link: &mut impl Link) -> Result<Vec<u32>, Error> {
        let mut words = Vec::new();
        let (mut done, mut attempts) = (0, 0);
        while done < self.requests.len() {
            // All that follow a failure go again, so that a read never predates an earlier one.
            let remaining = &self.requests[done..];
            let mut replies = link.exchange(remaining)?.into_iter();
            for request in remaining {
                attempts += 1;
                match request.parse_reply(&replies.next().unwrap_or_default()) {
                    Ok(read) => words.extend(read),
                    Err(ReplyError::Refused) => {
                        let address = self.addresses[done];
                        return Err(Error::Refused { address });
                    }
                    Err(cause) if attempts == ATTEMPTS => {
                        return Err(Error::NoReply { attempts, cause });
                    }
                    Err(_) => break,
                }
                (done, attempts) = (done + 1, 0);
            }
        }
        Ok(words)
    }
}
