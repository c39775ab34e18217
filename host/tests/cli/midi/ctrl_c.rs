//! Interrupting a piece. The board is a mock, since the serial link's timeouts are in real time.

use super::*;
use crate::simulated;
use crate::terminal::Terminal;
use hasy::golden::protocol::frame::{READ, Request, Status};
use hasy::golden::protocol::map;
use hasy::link::Link;
use std::collections::HashMap;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

/// Holds whatever is written, gains a sample with each request, and reports each write to `RUN`.
fn board(runs: Sender<u32>) -> Terminal {
    let identity = [Request::read(0, map::SCRATCH as usize)];
    let replies = simulated::link(simulated::small_build())
        .exchange(&identity)
        .unwrap();
    let mut memory: HashMap<u32, u32> = (0..)
        .zip(identity[0].parse_reply(&replies[0]).unwrap())
        .collect();
    let mut heard = Vec::new();
    Terminal::answering(move |sent| {
        heard.extend(sent);
        let [command, low, middle, high, last_word, ..] = heard[..] else {
            return Vec::new();
        };
        let (first, count) = (
            u32::from_le_bytes([low, middle, high, 0]),
            usize::from(last_word) + 1,
        );
        let body = 5 + if command == READ { 0 } else { 4 * count };
        if heard.len() < body + 4 {
            return Vec::new();
        }
        let request = std::mem::take(&mut heard);
        for (address, &word) in (first..).zip(request[5..body].as_chunks().0) {
            memory.insert(address, u32::from_le_bytes(word));
            if address == map::RUN {
                runs.send(memory[&address]).unwrap();
            }
        }
        for counter in [map::TIME, map::CAPTURE_COUNT] {
            *memory.entry(counter).or_default() += 1;
        }
        let mut reply = vec![Status::Ok as u8];
        for address in (first..).take(count).filter(|_| command == READ) {
            reply.extend(memory.get(&address).unwrap_or(&0).to_le_bytes());
        }
        reply.extend(crc32fast::hash(&[&request[..body], &reply].concat()).to_le_bytes());
        reply
    })
}

#[test]
fn ctrl_c_silences_the_board() {
    let (report, runs) = mpsc::channel();
    let terminal = board(report);
    let folder = Folder::with_midi(&simple(&[note(60, 0, 60_000)]));
    let mut play = folder.command(&format!("play --midi in.mid {}", terminal.link()));
    let mut child = play.spawn().unwrap();
    let started =
        std::iter::from_fn(|| runs.recv_timeout(Duration::from_secs(60)).ok()).any(|run| run == 1);

    let signal = format!("kill -INT {}", child.id());
    Command::new("sh").args(["-c", &signal]).status().unwrap();
    assert_eq!((child.wait().unwrap().signal(), started), (Some(2), true));
    assert_eq!(runs.try_iter().last(), Some(0));
}
