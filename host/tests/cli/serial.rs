//! `--link serial:PORT`, through a pseudo-terminal.

use crate::Folder;
use crate::simulated::small_build;
use crate::terminal::{Terminal, Uart};
use hasy::golden::Build;
use hasy::golden::protocol::frame::{READ, Status};
use hasy::golden::protocol::{self, map};
use hasy::link::serial::SerialLink;
use hasy::link::sim::Fault;
use serde_json::{Value, json};

const SMALL_BUILD: &str = "--engine columns --columns 2";

fn reads_samples(request: &[u8]) -> bool {
    matches!(request, [READ, _, _, page, ..] if *page == (map::CAPTURE >> 16) as u8)
}

fn rendered(folder: &Folder, patch: &str) -> Vec<i32> {
    let render = format!("render {patch} {SMALL_BUILD} -o model.wav");
    folder.hasy(&render).exits(0);
    folder.pcm("model.wav")
}

#[test]
fn a_short_run_is_read_sample_by_sample_though_bytes_are_damaged_and_lost() {
    let (mut uart, mut sent_so_far, mut answered_so_far) = (Uart::new(small_build(), None), 0, 0);
    let meddle = |bytes: &[u8], count: &mut usize, flipped, lost| -> Vec<u8> {
        let pass_on = |&byte: &u8| {
            *count += 1;
            (*count != lost).then_some(byte ^ u8::from(*count == flipped))
        };
        bytes.iter().filter_map(pass_on).collect()
    };
    let terminal = Terminal::new(move |sent| {
        let answer = uart.step(&meddle(sent, &mut sent_so_far, 3, 1500));
        Some(meddle(&answer, &mut answered_so_far, 200, 600))
    });
    let (folder, patch) = (Folder::new(), "--wave heart --ratio 1..3 --samples 300");
    let verify = format!("verify {patch} {} -o board.wav", terminal.link());
    (folder.hasy(&verify).exits(0))
        .prints("board: serial, columns engine, 2 columns")
        .prints("PASS: all 300 samples equal the fixed model, bit for bit");
    assert_eq!(folder.pcm("board.wav"), rendered(&folder, patch));
}

#[test]
fn a_long_run_is_checked_by_the_running_crc() {
    let verify = |fault| {
        let mut uart = Uart::new(small_build(), fault);
        let terminal = Terminal::new(move |sent| {
            assert!(!reads_samples(sent));
            Some(uart.step(sent))
        });
        let patch = "--lead 200..900 --gain 0 --samples 4200";
        Folder::new().hasy(&format!("verify {patch} {} --json", terminal.link()))
    };
    let good = verify(None).exits(0).json();
    for (field, expected) in [
        ("link", json!("serial")),
        ("simulated", json!(false)),
        ("compared_by", json!("crc")),
        ("samples", json!(4200)),
        ("mismatches", json!(0)),
        ("first_bad_span", Value::Null),
    ] {
        assert_eq!(good.get(field), Some(&expected), "{field}");
    }
    assert!(good["clipped"].as_u64() > Some(0));

    let bad = verify(Some(Fault::StuckMemoryBit)).exits(1).json();
    assert_eq!(bad["mismatches"], Value::Null);
    assert!(bad["first_bad_span"][1].as_u64().unwrap() < 4199);
}

#[test]
fn a_recording_that_the_uart_cannot_carry_is_refused() {
    let (folder, terminal) = (Folder::new(), Terminal::to(Uart::new(small_build(), None)));
    let capture = format!("capture --samples 4097 -o out.wav {}", terminal.link());
    (folder.hasy(&capture).exits(2)).tells("too slow to record more than the board's 4096 samples");
    assert_eq!(folder.file_count(), 0);
}

#[test]
fn a_pulled_cable_keeps_the_samples_so_far_and_every_old_file() {
    let folder = Folder::new();
    folder.write("out.wav", "old");
    let expected = rendered(&folder, "--samples 4096");
    for (command, usb_goes_too, complaint, kept) in [
        ("verify", true, "was disconnected", "out.partial.wav"),
        ("capture", false, "stopped answering", "out.partial-2.wav"),
    ] {
        let (mut uart, mut reads) = (Uart::new(small_build(), None), 0);
        let terminal = Terminal::new(move |sent| {
            reads += u32::from(reads_samples(sent));
            match reads {
                ..3 => Some(uart.step(sent)),
                _ => (!usb_goes_too).then(Vec::new),
            }
        });
        let outcome = folder.hasy(&format!("{command} -o out.wav {}", terminal.link()));
        let samples = folder.pcm(kept);
        assert!(!samples.is_empty() && expected.starts_with(&samples));
        (outcome.exits(3).tells(complaint).tells(kept))
            .tells("so the run has that length")
            .tells(&format!("the {} samples captured so far", samples.len()));
    }
    assert_eq!(folder.read("out.wav"), b"old");
}

#[test]
fn whatever_else_is_on_the_port_is_named() {
    let newer_board = |request: &[u8]| {
        let [READ, _, _, _, last_word, ..] = *request else {
            return Vec::new();
        };
        let mut words = vec![protocol::MAGIC, protocol::VERSION + 1];
        words.resize(usize::from(last_word) + 1, 0);
        let mut reply = vec![Status::Ok as u8];
        reply.extend(words.into_iter().flat_map(u32::to_le_bytes));
        reply.extend(crc32fast::hash(&[&request[..5], &reply].concat()).to_le_bytes());
        reply
    };
    for (terminal, complaint) in [
        (Terminal::answering(|_| Vec::new()), "has no bitstream"),
        (Terminal::answering(<[u8]>::to_vec), "no HASY bitstream"),
        (Terminal::answering(|_| b"$GPGGA".into()), "only noise"),
        (Terminal::answering(newer_board), "protocol version 2"),
    ] {
        let info = Folder::new().hasy(&format!("info {}", terminal.link()));
        assert_eq!(info.exits(3).tells(complaint).stdout, "");
    }
}

#[test]
fn a_port_that_is_in_use_is_left_alone() {
    let terminal = Terminal::answering(|_| Vec::new());
    let _other_program = SerialLink::open(&terminal.path).unwrap();
    let info = Folder::new().hasy(&format!("info {}", terminal.link()));
    info.exits(3).tells("another program is using");
}

#[test]
#[ignore = "takes over a minute, and a starved simulator can miss the 1 s timeout"]
fn the_selftest_finds_only_that_a_simulated_chip_is_not_real_time() {
    let folded = Build::default().with_folded(true).with_voices(2).unwrap();
    let terminal = Terminal::to(Uart::new(folded, None));
    let selftest = Folder::new().hasy(&format!("selftest {}", terminal.link()));
    (selftest.exits(1).prints("pass  voices")).prints("the fault is in the clock\n");
}
