//! What a whole netlist cannot show: the noise, and the refusals. `ci/check-bitstream` runs one.

use super::block_ram::BlockRam;
use super::*;
use serde_json::{Value, json};

fn cell(kind: &str, parameters: Value, connections: Value) -> Value {
    json!({ "type": kind, "parameters": parameters, "attributes": {}, "connections": connections })
}

fn binary(number: u32) -> String {
    format!("{number:b}")
}

/// A PLL from 25 MHz to 100, a pad on MISO, and a flip-flop that puts MOSI out on it.
fn smallest_board() -> Value {
    let pins = "clock spi_sck spi_mosi spi_cs_n spi_miso i2s_bclk i2s_ws i2s_data".split(' ');
    let ports: serde_json::Map<_, _> = (pins.zip(2..))
        .map(|(name, net)| {
            let direction = if net < 6 { "input" } else { "inout" };
            (
                name.into(),
                json!({ "direction": direction, "bits": [net] }),
            )
        })
        .collect();
    let pll = json!({
        "FREQUENCY_PIN_CLKI": "25", "CLKOS_ENABLE": "ENABLED", "CLKI_DIV": "1", "CLKFB_DIV": "1",
        "CLKOP_DIV": binary(24), "CLKOS_DIV": binary(6),
    });
    let cells = json!({
        "pll": cell("EHXPLLL", pll, json!({ "CLKI": [2], "CLKFB": [20], "CLKOP": [20], "CLKOS": [21] })),
        "echo": cell("TRELLIS_FF", json!({}), json!({ "CLK": [21], "DI": [4], "Q": [22] })),
        "pad": cell("TRELLIS_IO", json!({}), json!({ "B": [6], "I": [22], "T": [5] })),
    });
    json!({ "modules": { "hasy": { "ports": ports, "cells": cells } } })
}

fn load(board: &Value) -> Result<Netlist, NetlistError> {
    Netlist::load(board.to_string().as_bytes())
}

#[test]
fn the_smallest_board_runs() {
    let mut netlist = load(&smallest_board()).unwrap();
    assert_eq!(netlist.clock_hz(), 100e6);
    for (mosi, cs_n, miso) in [(1, 0, 1), (0, 0, 0), (0, 1, FLOATING)] {
        let mut outputs = [9; 5];
        netlist.clock(&[0, 0, mosi, cs_n, 0, 0, 0, 1], &mut outputs);
        assert_eq!(outputs[0], miso);
    }
}

#[test]
fn a_flip_flop_obeys_its_enable_and_its_reset() {
    for (port, parameters, expected) in [
        ("CE", json!({ "CEMUX": "CE" }), [0, 1, 1, 0]),
        ("CE", json!({ "CEMUX": "INV" }), [1, 1, 0, 0]),
        ("LSR", json!({}), [1, 0, 0, 0]),
        ("LSR", json!({ "REGSET": "SET" }), [1, 1, 0, 1]),
        ("LSR", json!({ "LSRMUX": "INV" }), [0, 1, 0, 0]),
    ] {
        let mut board = smallest_board();
        let echo = &mut board["modules"]["hasy"]["cells"]["echo"];
        // SCK's pin drives the control, and MOSI's the data.
        echo["connections"][port] = json!([3]);
        echo["parameters"] = parameters.clone();
        let mut netlist = load(&board).unwrap();
        let levels = [(0, 1), (1, 1), (0, 0), (1, 0)].map(|(control, data)| {
            let mut outputs = [9; 5];
            netlist.clock(&[0, control, data, 0, 0, 0, 0, 1], &mut outputs);
            outputs[0]
        });
        assert_eq!(levels, expected, "{port} with {parameters}");
    }
}

#[test]
fn what_could_not_work_on_a_board_is_refused() {
    let inverter = |from: u32, to: u32| {
        let connections = json!({ "A": [from], "Z": [to] });
        cell("LUT4", json!({ "INIT": "01" }), connections)
    };
    for (place, value, complaint) in [
        ("pad/connections/T", json!(["0"]), "drives MISO while"),
        ("pll/parameters/CLKOP_DIV", json!("11"), "VCO at 75.0 MHz"),
        ("pll/parameters/CLKOS_DIV", json!("0"), "CLKOS_DIV is 0"),
        ("pll/connections/CLKI", json!([3]), "not one chain"),
        ("echo/connections/CLK", json!([2]), "not the system clock"),
        ("echo/connections/Q", json!([1 << 30]), "a net under"),
        ("echo/parameters", json!({ "SRMODE": "ASYNC" }), "SRMODE"),
        ("echo/type", json!("ODDRX1F"), "no model of a ODDRX1F"),
        ("echo", inverter(22, 22), "a loop"),
        ("echo", inverter(4, 6), "two drivers"),
    ] {
        let mut board = smallest_board();
        let place = format!("/modules/hasy/cells/{place}");
        *board.pointer_mut(&place).unwrap() = value;
        let message = load(&board).err().unwrap().to_string();
        assert!(message.contains(complaint), "{message}");
    }
}

/// A DP16KD of 9-bit words. Port A writes, and port B reads.
struct RamRig {
    ram: BlockRam,
    levels: NetLevels,
    noise: Noise,
}

fn nets(first: u64, count: u64) -> Vec<Net> {
    (first..first + count).filter_map(Net::numbered).collect()
}

impl RamRig {
    const WRITE: u64 = 2;
    const BUSES: [(&str, u64, u64); 4] = [
        ("ADA", 100, 14),
        ("ADB", 200, 14),
        ("DIA", 300, 9),
        ("DOB", 400, 9),
    ];

    fn new(write: Value) -> Self {
        let mut connections = json!({ "CEA": ["1"], "CEB": ["1"], "WEA": [write] });
        for (name, first, count) in Self::BUSES {
            (0..count).for_each(|bit| connections[format!("{name}{bit}")] = json!([first + bit]));
        }
        let widths = json!({ "DATA_WIDTH_A": binary(9), "DATA_WIDTH_B": binary(9) });
        let cell = serde_json::from_value(cell("DP16KD", widths, connections)).unwrap();
        let mut noise = Noise::default();
        let ram = BlockRam::new(&cell, &mut noise).unwrap();
        let levels = NetLevels::default();
        Self { ram, levels, noise }
    }

    /// `write` is an address and a word.
    fn clock(&mut self, write: Option<(u64, u64)>, read: u64) -> u64 {
        let [written_at, read_at, data_in, data_out] =
            Self::BUSES.map(|(_, first, count)| nets(first, count));
        let (address, word) = write.unwrap_or_default();
        (self.levels).set_word(&nets(Self::WRITE, 1), write.is_some().into());
        self.levels.set_word(&written_at, address << 3);
        self.levels.set_word(&data_in, word);
        self.levels.set_word(&read_at, read << 3);
        self.ram.sample(&self.levels, &mut self.noise);
        self.ram.drive(&mut self.levels);
        self.levels.word(&data_out)
    }
}

#[test]
fn a_block_ram_starts_as_noise_unless_it_is_a_table() {
    let zeros = |mut rig: RamRig| (0..2048).filter(|&at| rig.clock(None, at) == 0).count();
    assert!(zeros(RamRig::new(json!(RamRig::WRITE))) < 20);
    assert_eq!(zeros(RamRig::new(json!("0"))), 2048);
}

#[test]
fn a_read_that_meets_a_write_gives_noise() {
    let mut rig = RamRig::new(json!(RamRig::WRITE));
    rig.clock(Some((5, 0x1A5)), 0);
    for _ in 0..8 {
        assert_ne!(rig.clock(Some((5, 0x1A5)), 5), 0x1A5);
        assert_eq!(rig.clock(Some((4, 0)), 5), 0x1A5);
    }
}
