//! The options of `verify` for what other equipment recorded.

use super::BoardName;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "A recording, in place of a board")]
pub struct RecordingOptions {
    /// A logic analyser's trace of the I2S pins (VCD or sigrok's .sr), or a sound card's take (WAV, AIFF or FLAC)
    #[arg(long, value_name = "FILE", conflicts_with_all = ["output", "instrument", "baud", "vcd", "netlist", "sim_fault"])]
    pub recording: Option<PathBuf>,
    /// A trace's three wires, by their names in the file [default: found by what they do]
    #[arg(long, value_name = "BCLK,WS,DATA", requires = "recording", value_parser = three_names)]
    pub wires: Option<[String; 3]>,
    /// The board that played: a name, or the path of a description [default: whichever of ours fits]
    #[arg(long = "board", id = "board", value_name = "BOARD", requires = "recording", value_parser = BoardName)]
    pub played_on: Option<PathBuf>,
    /// How long the sound may have played before the recording began [default: its length and 2 more, or 600 if it is steady]
    #[arg(long, value_name = "SECONDS", requires = "recording", allow_negative_numbers = true, value_parser = seconds)]
    pub search: Option<f64>,
}

fn three_names(text: &str) -> Result<[String; 3], &'static str> {
    let names: Vec<_> = text.split(',').map(|it| it.trim().to_owned()).collect();
    let is_sound =
        |[a, b, c]: &[String; 3]| a != b && b != c && a != c && !names.contains(&String::new());
    (names.clone().try_into().ok())
        .filter(is_sound)
        .ok_or("give three different names with commas between, such as D0,D1,D2")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    (text.parse().ok())
        .filter(|it| (0.0..=20_000.0).contains(it))
        .ok_or("give a number of seconds from 0 to 20000")
}
