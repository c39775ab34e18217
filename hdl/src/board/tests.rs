use super::dac::Dac;
use super::lights::Lights;
use super::reset::ResetTimer;
use super::*;
use crate::sim::{bench::Bench, ports};
use fastrand::Rng;
use hasy_golden::protocol::frame::{MAX_WORDS, ReplyError, Request, UART_BAUD};
use hasy_golden::protocol::{Bank, map};
use hasy_golden::{Follower, Patch, Waveform, fixed};
use std::f64::consts::TAU;

ports!(Dac: sample => code);
ports!(Lights: reset, ws, running, link_active, clipped, sample => leds);
ports!(ResetTimer: locked, button_n => reset);
ports!(Ecp5Evn: button_n, spi_sck, spi_mosi, spi_cs_n => spi_miso, i2s_bclk, i2s_ws, i2s_data, leds_n);
ports!(Ulx3s:
    button_n, spi_sck, spi_mosi, spi_cs_n, uart_rx, esp32_gpio0
    => spi_miso, i2s_bclk, i2s_ws, i2s_data, leds, uart_tx, jack_left, jack_right
);

#[test]
fn every_clock_is_within_the_plls_limits_and_just_over_its_target() {
    for board in [Board::Ecp5Evn, Board::Ulx3s25f] {
        for clocks in [1024, 1088, 1280, 1664, 2048, 4032, 4096] {
            let (plan, build) =
                board.clocked(Build::default().with_clocks_per_sample(clocks).unwrap());
            let mut mhz = board.oscillator_hz() as f64 / 1e6;
            for pll in plan.plls {
                let detector = mhz / pll.reference as f64;
                let vco = detector * pll.feedback as f64;
                mhz = vco / pll.output as f64;
                assert!(detector >= 10.0 && (400.0..=800.0).contains(&vco) && mhz <= 400.0);
            }
            assert!((mhz * 1e6 / f64::from(clocks) - build.sample_rate()).abs() < 1e-3);
            assert!(
                (96_000.0..96_020.0).contains(&build.sample_rate()),
                "{plan:?}"
            );
        }
    }
}

#[test]
fn the_evaluation_board_is_exact_and_the_ulx3s_is_11_ppm_fast() {
    let rate = |board: Board, clocks| {
        let build = Build::default().with_clocks_per_sample(clocks).unwrap();
        board.clocked(build).1.sample_rate()
    };
    assert_eq!(rate(Board::Ecp5Evn, 1024), 96_000.0);
    assert_eq!(rate(Board::Ecp5Evn, 1664), 96_000.0);
    assert_eq!(
        ((rate(Board::Ulx3s85f, 1024) / 96e3 - 1.0) * 1e6).round(),
        11.0
    );
}

#[test]
fn reset_lasts_until_lock_has_held_and_returns_when_it_is_lost() {
    let mut bench = Bench::new(ResetTimer::default);
    assert!(bench.set("button_n", 1).clocks(5000).is_set("reset"));
    bench.set("locked", 1);
    for input in ["locked", "button_n"] {
        assert!((0..4097).all(|_| bench.clock().is_set("reset")));
        assert!((0..5000).all(|_| !bench.clock().is_set("reset")));
        assert!(bench.set(input, 0).clocks(3).is_set("reset"));
        bench.set(input, 1);
    }
}

fn frames(bench: &mut Bench, count: usize) -> u64 {
    for _ in 0..count {
        bench.pulse("ws").clocks(2);
    }
    bench.get("leds")
}

#[test]
fn one_clock_lights_an_led_for_long_enough_to_see() {
    let mut bench = Bench::new(Lights::default);
    let cases = [
        ("running", 1, 0b0000_0010),
        ("link_active", 1, 0b0000_0100),
        ("clipped", 1, 0b0000_1000),
        ("sample", (1 << 15) - 1, 0),
        ("sample", -1, 0),
        ("sample", 1 << 15, 0b0001_0000),
        ("sample", 1 << 19, 0b0011_0000),
        ("sample", -3 << 20, 0b0111_0000),
        ("sample", -1 << 23, 0b1111_0000),
    ];
    for (index, (input, value, lit)) in cases.into_iter().enumerate() {
        bench.set(input, value).clock().set(input, 0);
        let heartbeat = |frames: usize| u64::from((index * 16384 + frames) % 65536 >= 32768);
        assert_eq!(frames(&mut bench, 16383), lit | heartbeat(16383), "{input}");
        assert_eq!(frames(&mut bench, 1), heartbeat(16384), "{input}");
    }
    assert_eq!(bench.pulse("running").pulse("reset").get("leds"), 0);
}

const CODES_PER_SAMPLE: usize = 64;

/// The codes for samples that last 1024 clocks each.
fn dac_codes(bench: &mut Bench, samples: &[i64]) -> Vec<u64> {
    let mut codes = Vec::new();
    // A code's sample is taken on the 16th clock, and the code shows two later.
    bench.clocks(2);
    for &sample in samples {
        bench.set("sample", sample);
        codes.extend((0..CODES_PER_SAMPLE).map(|_| bench.clocks(16).get("code")));
    }
    codes
}

#[test]
fn the_dac_matches_an_unbounded_model_even_at_full_scale() {
    let mut rng = Rng::with_seed(1);
    let samples: Vec<i64> = (0..300)
        .map(|i| [-1 << 23, (1 << 23) - 1, rng.i64(-1 << 23..1 << 23)][i % 3])
        .collect();
    let mut errors = [0; 2];
    let held = samples
        .iter()
        .flat_map(|&sample| [sample; CODES_PER_SAMPLE]);
    let model = held.map(|sample| {
        let wanted = (8 << 22) + 3 * sample + 2 * errors[0] - errors[1];
        errors = [wanted.rem_euclid(1 << 22), errors[0]];
        wanted.div_euclid(1 << 22) as u64
    });
    assert!(model.eq(dac_codes(&mut Bench::new(Dac::default), &samples)));
}

/// The power in each bin up to 20 kHz, under a Hann window.
fn audio_band(volts: &[f64]) -> Vec<f64> {
    let length = volts.len();
    let turns: Vec<_> = (0..length)
        .map(|i| (TAU * i as f64 / length as f64).sin_cos())
        .collect();
    let power = |bin: usize| {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (i, volt) in volts.iter().enumerate() {
            let (windowed, (sin, cos)) = (volt * (1.0 - turns[i].1), turns[i * bin % length]);
            real += windowed * cos;
            imaginary += windowed * sin;
        }
        real * real + imaginary * imaginary
    };
    (0..=length / CODES_PER_SAMPLE * 20 / 96)
        .map(power)
        .collect()
}

#[test]
fn the_dac_keeps_its_noise_out_of_the_audio_band() {
    const CYCLES: usize = 11;
    let sine: Vec<i64> = (0..1024)
        .map(|i| (8_388_607.0 * (TAU * (CYCLES * i) as f64 / 1024.0).sin()).round() as i64)
        .collect();
    let codes = dac_codes(&mut Bench::verilator_only(Dac::default()), &sine);
    let sinad = |top_bit_error: f64| {
        let volt = |&code: &u64| code as f64 + (code & 8) as f64 * top_bit_error;
        let band = audio_band(&codes.iter().map(volt).collect::<Vec<_>>());
        let tone: f64 = band[CYCLES - 1..=CYCLES + 1].iter().sum();
        let rest: f64 = band[2..CYCLES - 1].iter().chain(&band[CYCLES + 2..]).sum();
        10.0 * (tone / rest).log10()
    };
    let (ideal, uneven) = (sinad(0.0), sinad(0.01));
    println!("SINAD: {ideal:.1} dB, and {uneven:.1} dB with the top bit 1% heavy");
    // White rounding errors, differenced twice at 153.6 times the band, would give 119.8 dB.
    assert!(ideal > 117.0, "{ideal} dB");
}

/// A board at its pins, with a listener on I2S.
struct Rig {
    bench: Bench,
    build: Build,
    over_uart: bool,
    bclk_was_high: bool,
    ws_was_high: bool,
    frame: u64,
    heard: Vec<i32>,
}

impl Rig {
    fn new<B: crate::sim::Ports>(board: Board, top: fn(ClockPlan, Build) -> B) -> Self {
        let small = board.default_build(Engine::Columns).with_columns(1);
        let (plan, build) = board.clocked(small.unwrap());
        let mut bench = Bench::verilator_only(top(plan, build));
        bench.set("button_n", 1).set("spi_cs_n", 1);
        Self {
            bench,
            build,
            over_uart: false,
            bclk_was_high: false,
            ws_was_high: false,
            frame: 0,
            heard: Vec::new(),
        }
    }

    fn clocks(&mut self, count: usize) {
        for _ in 0..count {
            let bclk = self.bench.clock().is_set("i2s_bclk");
            if bclk && !self.bclk_was_high {
                let ws = self.bench.is_set("i2s_ws");
                self.frame = self.frame << 1 | self.bench.get("i2s_data");
                if self.ws_was_high && !ws {
                    self.heard.push((self.frame as i64 >> 40) as i32);
                }
                self.ws_was_high = ws;
            }
            self.bclk_was_high = bclk;
        }
    }

    fn spi(&mut self, request: &Request) -> Vec<u8> {
        let fill = vec![0; request.turnaround() + request.reply_len()];
        self.bench.set("spi_cs_n", 0);
        let mut reply = Vec::new();
        for byte in request.bytes().iter().chain(&fill) {
            reply.push((0..8).rev().fold(0, |bits, bit| {
                self.bench
                    .set("spi_sck", 0)
                    .set("spi_mosi", byte >> bit & 1);
                self.clocks(4);
                let miso = self.bench.set("spi_sck", 1).get("spi_miso") as u8;
                self.clocks(4);
                bits << 1 | miso
            }));
        }
        self.bench.set("spi_sck", 0).set("spi_cs_n", 1);
        self.clocks(8);
        reply.split_off(request.bytes().len())
    }

    fn uart(&mut self, request: &Request) -> Vec<u8> {
        let clock_hz = self.build.sample_rate() * f64::from(self.build.clocks_per_sample());
        let bit = (clock_hz / f64::from(UART_BAUD)).round() as usize;
        let framed = |&byte| (0..10).map(move |i| (0x200 | u16::from(byte) << 1) >> i & 1);
        let idle = 10 * (request.turnaround() + request.reply_len() + 1);
        let mut line = Vec::new();
        for level in request.bytes().iter().flat_map(framed).chain(vec![1; idle]) {
            self.bench.set("uart_rx", level);
            for _ in 0..bit {
                self.clocks(1);
                line.push(self.bench.get("uart_tx") as u8);
            }
        }
        let (mut reply, mut rest) = (Vec::new(), &line[..]);
        while let Some(start) = rest.iter().position(|&level| level == 0) {
            let middle = |i: usize| start + bit / 2 + i * bit;
            reply.push((0..8).map(|i| rest[middle(i + 1)] << i).sum());
            rest = &rest[middle(9)..];
        }
        reply
    }

    fn ask(&mut self, request: &Request) -> Result<Vec<u32>, ReplyError> {
        let reply = match self.over_uart {
            true => self.uart(request),
            false => self.spi(request),
        };
        request.parse_reply(&reply)
    }

    fn read(&mut self, address: u32) -> u32 {
        self.ask(&Request::read(address, 1)).unwrap()[0]
    }

    fn write(&mut self, address: u32, words: &[u32]) {
        for (address, words) in (address..).step_by(MAX_WORDS).zip(words.chunks(MAX_WORDS)) {
            self.ask(&Request::write(address, words)).unwrap();
        }
    }

    /// Checks a quiet saw at the I2S pins and in the capture FIFO, and leaves it sounding.
    fn play(&mut self) {
        let millihertz = self.read(map::SAMPLE_RATE);
        assert_eq!(f64::from(millihertz) / 1e3, self.build.sample_rate());

        let mut patch = Patch::new(Waveform::Saw.spectrum(), 200);
        patch.gain_db = -18.0;
        let wave = Follower::new(&patch.wave).unwrap().0;
        let words = wave.map(|harmonic| [harmonic.a, harmonic.b].map(|part| part.to_bits() as u32));
        self.write(map::follower_address(Bank::First), words.as_flattened());
        let events = patch.events(self.build.sample_rate()).unwrap();
        let words: Vec<_> = events.iter().flat_map(|event| event.to_words()).collect();
        self.write(map::EVENTS, &words);
        self.write(map::EVENT_HEAD, &[events.len() as u32]);
        self.write(map::RUN, &[1]);
        // The first transform takes an update period, and the sound lags the settings by another.
        self.clocks((2 * self.build.update_period() as usize + 220) * 1024);

        let model = fixed::render(&patch, self.build).unwrap();
        let model: Vec<i32> = model.map(|output| output.sample.to_bits()).collect();
        let from_first_sound = |samples: &[i32]| -> Vec<i32> {
            let sound = samples.iter().skip_while(|&&sample| sample == 0);
            sound.take(model.len() - 1).copied().collect()
        };
        assert_eq!(from_first_sound(&self.heard), from_first_sound(&model));
        let captured = self.ask(&Request::read(map::CAPTURE, model.len())).unwrap();
        assert!(
            captured
                .iter()
                .map(|&word| (word as i32) << 8 >> 8)
                .eq(model)
        );
        assert_eq!(self.read(map::I2S_ERRORS), 0);
    }

    /// Presses the button, which ends the run and silences the board until it is let go.
    fn check_button(&mut self) {
        self.bench.set("button_n", 0);
        self.clocks(4 * 1024);
        assert_eq!(self.heard.last(), Some(&0));
        assert!(self.ask(&Request::read(map::MAGIC, 1)).is_err());
        self.bench.set("button_n", 1);
        self.clocks(4200);
    }
}

/// A run, the link, and a level between −24 and −12 dBFS.
const LEDS_WHILE_PLAYING: u64 = 0b0011_0110;

#[test]
fn the_evaluation_board_plays_over_spi() {
    let mut rig = Rig::new(Board::Ecp5Evn, Ecp5Evn::new);
    rig.clocks(4200);
    assert_eq!(rig.bench.get("leds_n"), 0xFF);
    rig.play();
    assert_eq!(rig.bench.get("leds_n") ^ 0xFF, LEDS_WHILE_PLAYING);
    rig.check_button();
    assert_eq!(rig.read(map::RUN), 0);
}

#[test]
fn the_ulx3s_plays_over_its_uart_and_through_its_jack() {
    let mut rig = Rig::new(Board::Ulx3s25f, Ulx3s::new);
    rig.bench.set("uart_rx", 1);
    rig.clocks(4200);
    assert_eq!(rig.bench.get("leds"), 0);
    rig.over_uart = true;
    rig.play();
    assert_eq!(rig.bench.get("leds"), LEDS_WHILE_PLAYING);

    let count = rig.heard.len();
    while rig.heard.len() == count {
        rig.clocks(1);
    }
    for _ in 0..250 {
        let mut sum = 0;
        for _ in 0..1024 {
            rig.clocks(1);
            assert_eq!(rig.bench.get("jack_left"), rig.bench.get("jack_right"));
            sum += rig.bench.get("jack_left");
        }
        let expected = 8.0 + 6.0 * f64::from(*rig.heard.last().unwrap()) / 8_388_608.0;
        assert!((sum as f64 / 1024.0 - expected).abs() < 0.05);
    }

    rig.over_uart = false;
    assert_eq!(rig.read(map::RUN), 1);
    rig.check_button();
    assert_eq!(rig.read(map::RUN), 0);
}
