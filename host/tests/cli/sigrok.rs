//! Decodes the simulated pins with sigrok, which shares no code with this project.
//!
//! Every SPI packet must pass both CRCs, its words must be the waveform and the WAV's samples, and both I2S channels
//! must carry those samples. sigrok also decodes a request and its reply on the UART, and the instrument's MIDI pin.

use super::effort::effort;
use super::simulated::small_build;
use super::{Folder, instrument};
use hasy::golden::protocol::frame::{FILL, READ, Request, UART_BAUD};
use hasy::golden::protocol::{self, map};
use hasy::golden::{Follower, Waveform};
use hasy_hdl::sim::{SimulatedChip, SpiPins};
use std::collections::HashMap;

fn sigrok(folder: &Folder, arguments: &str) -> String {
    folder
        .run(&format!("sigrok-cli {arguments}"))
        .exits(0)
        .stdout
}

fn decode(folder: &Folder, arguments: &str) -> Vec<String> {
    let text = |line: &str| line.split_once(": ").unwrap().1.to_owned();
    sigrok(folder, arguments).lines().map(text).collect()
}

fn bytes(hex: &str) -> Vec<u8> {
    let byte = |digits| u8::from_str_radix(digits, 16).unwrap();
    hex.split_whitespace().map(byte).collect()
}

/// Checks one packet's bytes against both CRCs, and returns the words that it carried, with their addresses.
fn carried_words(mosi: &[u8], miso: &[u8]) -> impl Iterator<Item = (u32, u32)> + use<> {
    let address = u32::from_le_bytes([mosi[1], mosi[2], mosi[3], 0]);
    let count = usize::from(mosi[4]) + 1;
    let (request, mut words) = if mosi[0] == READ {
        (Request::read(address, count), Vec::new())
    } else {
        let payload = mosi[5..].as_chunks().0[..count].iter();
        let words: Vec<_> = payload.copied().map(u32::from_le_bytes).collect();
        (Request::write(address, &words), words)
    };
    let (sent, fill) = mosi.split_at(request.bytes().len());
    assert_eq!(sent, request.bytes());
    assert!(
        fill.iter()
            .chain(&miso[..sent.len()])
            .all(|&byte| byte == FILL)
    );
    words.extend(request.parse_reply(&miso[sent.len()..]).unwrap());
    (address..).zip(words)
}

#[test]
#[ignore = "needs sigrok-cli"]
fn the_vcd_decodes_to_the_waveform_and_the_samples() {
    const SAMPLES: usize = 40;
    let folder = Folder::new();
    let capture = "capture --engine columns --columns 2 --wave heart --lead 2000 --ratio 2.7";
    let files = "-o out.wav --vcd pins.vcd";
    (folder.hasy(&format!("{capture} --samples {SAMPLES} {files}"))).exits(0);
    let samples = folder.pcm("out.wav");
    assert!(samples.iter().any(|&sample| sample < 0) && samples[0] != 0);

    let spi = "-i pins.vcd -P spi:cs=cs_n:clk=sck:mosi=mosi:miso=miso -A spi=";
    let [mosi, miso] =
        ["mosi", "miso"].map(|wire| decode(&folder, &format!("{spi}{wire}-transfer")));
    assert_eq!(mosi.len(), miso.len());
    let words: HashMap<u32, u32> = (mosi.iter().zip(&miso))
        .flat_map(|(mosi, miso)| carried_words(&bytes(mosi), &bytes(miso)))
        .collect();
    let words_at = |first: u32, count: usize| -> Vec<i32> {
        let low_24_bits = |address| (words[&address] << 8) as i32 >> 8;
        (first..).take(count).map(low_24_bits).collect()
    };
    let wave = Follower::new(&Waveform::Heart.spectrum()).unwrap();
    let coefficients: Vec<i32> = (wave.0.iter())
        .flat_map(|harmonic| [harmonic.a.to_bits(), harmonic.b.to_bits()])
        .collect();
    assert_eq!(words[&map::MAGIC], protocol::MAGIC);
    assert_eq!(words_at(map::FOLLOWER, coefficients.len()), coefficients);
    assert_eq!(words_at(map::CAPTURE, SAMPLES), samples);

    let i2s = decode(
        &folder,
        "-i pins.vcd -P i2s:sck=i2s_bclk:ws=i2s_ws:sd=i2s_data -A i2s=left:right",
    );
    for channel in ["Left channel: ", "Right channel: "] {
        // sigrok reads all 32 bits of a channel, of which the last eight are padding.
        let heard = (i2s.iter().filter_map(|text| text.strip_prefix(channel)))
            .map(|hex| u32::from_str_radix(hex, 16).unwrap() as i32)
            .skip_while(|&word| word == 0);
        let padded: Vec<_> = samples.iter().map(|sample| sample << 8).collect();
        assert_eq!(heard.take(SAMPLES).collect::<Vec<_>>(), padded, "{channel}");
    }
}

#[test]
#[ignore = "needs sigrok-cli"]
fn the_uart_pins_decode_to_a_request_and_its_reply() {
    const CLOCK_HZ: usize = 98_304_000;
    let request = Request::read(map::MAGIC, 2);
    let character =
        |&byte: &u8| (0..10).map(move |bit| (u16::from(byte) << 1 | 1 << 9) >> bit & 1 == 1);
    let mut line = vec![true; 2];
    line.extend(request.bytes().iter().flat_map(character));
    line.resize(line.len() + 10 * (request.reply_len() + 2), true);

    let mut chip = SimulatedChip::in_process(small_build(), None);
    let deselected = SpiPins {
        sck: false,
        mosi: false,
        cs_n: true,
    };
    let levels: Vec<u8> = (0..)
        .map_while(|clock| line.get(clock * UART_BAUD as usize / CLOCK_HZ))
        .map(|&rx| {
            chip.set_uart_rx(rx);
            u8::from(rx) | u8::from(chip.clock(deselected).uart_tx) << 1
        })
        .collect();
    let folder = Folder::new();
    std::fs::write(folder.path("pins"), levels).unwrap();

    let input = format!("-i pins -I binary:numchannels=2:samplerate={CLOCK_HZ}");
    let uart = format!("{input} -P uart:rx=0:tx=1:baudrate={UART_BAUD} -A uart=");
    let [sent, reply] = ["rx", "tx"].map(|wire| {
        bytes(&decode(&folder, &format!("{uart}{wire}-data:{wire}-warnings")).join(" "))
    });
    assert_eq!(sent, request.bytes());
    assert_eq!(reply.len(), request.reply_len());
    assert_eq!(
        request.parse_reply(&reply),
        Ok(vec![protocol::MAGIC, protocol::VERSION])
    );
}

#[test]
#[ignore = "needs sigrok-cli"]
fn the_midi_pin_decodes_to_the_piece_and_its_first_note_sounds_in_time() {
    /// The trace's time unit is 10 ns.
    const MILLISECOND: u64 = 100_000;
    let folder = instrument::with_a_piece();
    let smooth = [30_625, 31_250, 31_875].map(|baud| (baud, "smooth", MILLISECOND));
    // Exact motion looks ahead by two thirds of a millisecond.
    let exact = (31_250, "exact", 13 * MILLISECOND / 10);
    for (baud, motion, limit) in smooth.into_iter().take(effort(1, 3)).chain([exact]) {
        (folder.hasy(&instrument::verify(&format!(
            "--baud {baud} --motion {motion} --vcd pins.vcd"
        ))))
        .exits(0);
        // Each line starts with the times of its first and last edges.
        let decode = |decoders: &str| -> Vec<(u64, String)> {
            let arguments = format!("-i pins.vcd --protocol-decoder-samplenum -P {decoders}");
            let end = |line: &str| line.split(['-', ' ']).nth(1).unwrap().parse().unwrap();
            let lines = sigrok(&folder, &arguments);
            lines
                .lines()
                .map(|line| (end(line), line.to_owned()))
                .collect()
        };
        let messages = decode("uart:rx=midi_rx:baudrate=31250,midi -A midi,uart=rx-warnings");
        let expected = [
            "note on (note = 45 ",
            "note on (note = 64 ",
            "pitch bend",
            "modulation wheel",
            "note on (note = 81 ",
            "damper pedal",
            "note off (note = 45 ",
            "note off (note = 81 ",
            "note off (note = 64 ",
            "damper pedal",
        ];
        assert_eq!(messages.len(), expected.len(), "{messages:#?}");
        for ((_, message), words) in messages.iter().zip(expected) {
            assert!(message.contains(words), "no '{words}' in: {message}");
        }
        let samples = decode("i2s:sck=i2s_bclk:ws=i2s_ws:sd=i2s_data -A i2s=left");
        let first = samples.iter().find(|(_, text)| !text.ends_with("00000000"));
        let delay = first.unwrap().0 - messages[0].0;
        println!("{delay}0 ns at {baud} baud, {motion}");
        assert!(delay <= limit);
    }
}

#[test]
#[ignore = "needs sigrok-cli"]
fn a_trace_that_sigrok_wrote_is_verified() {
    let (folder, patch) = (
        Folder::new(),
        "--columns 2 --wave heart --lead 2000 --ratio 2.7",
    );
    folder
        .hasy(&format!("capture {patch} --samples 60 --vcd pins.vcd"))
        .exits(0);
    let verify = |file: &str| folder.verify_recording(file, patch);
    let renamed = "-C cs_n,sck,mosi,miso,i2s_bclk=D5,i2s_ws=D1,i2s_data=D0";
    sigrok(
        &folder,
        &format!("-I vcd:downsample=4 -i pins.vcd {renamed} -o fast.sr"),
    );
    folder.write("fast.vcd", &sigrok(&folder, "-i fast.sr -O vcd"));
    for file in ["fast.sr", "fast.vcd"] {
        verify(file)
            .exits(0)
            .prints("the bit clock is 'D5', word select 'D1' and the data 'D0'");
    }
    sigrok(&folder, "-I vcd:downsample=10 -i pins.vcd -o slow.sr");
    verify("slow.sr")
        .exits(1)
        .prints("too slow")
        .prints("about 10.0 MHz");
    sigrok(
        &folder,
        "-d demo:analog_channels=0 --config samplerate=24m --samples 20000 -o demo.sr",
    );
    verify("demo.sr").exits(2).tells("it holds no I2S");
    let whole = folder.read("fast.sr");
    std::fs::write(folder.path("cut.sr"), &whole[..whole.len() / 2]).unwrap();
    verify("cut.sr").exits(2).tells("no whole sigrok session");
}
