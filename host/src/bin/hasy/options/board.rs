//! The options that choose a board, or the build that a simulator or a model stands for.

use super::one_of;
use crate::failure::Failure;
use clap::Args;
use hasy::golden::{Build, Engine};
use hasy::link::sim::Fault;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Args)]
#[command(next_help_heading = "Build (for a simulator or a model; a real board reports its own)")]
pub struct BuildOptions {
    /// The transform engine
    #[arg(long, default_value = "columns", value_parser = one_of(Engine::ALL, Engine::name))]
    engine: Engine,
    /// Column processors: 1, 2, 4, 8, 16 or 32 [default: 32, or fewer in the in-process simulator]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    columns: Option<u32>,
}

impl BuildOptions {
    pub fn build(&self) -> Result<Build, Failure> {
        self.build_or_columns(Build::default().columns())
    }

    pub fn build_or_columns(&self, default_columns: u32) -> Result<Build, Failure> {
        (Build::default().with_engine(self.engine))
            .with_columns(self.columns.unwrap_or(default_columns))
            .map_err(|error| Failure::range(error, "--columns"))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Board")]
pub struct BoardOptions {
    /// sim, ftdi[:SERIAL][/CHANNEL] or serial:PORT. Only sim is built so far
    #[arg(long, env = "HASY_LINK", default_value = "sim")]
    pub link: LinkName,
    /// Write the simulated SPI and I2S pins, for GTKWave or sigrok
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// Break the simulated chip on purpose
    #[arg(long, hide = true, value_name = "NAME", value_parser = one_of(Fault::ALL, Fault::name))]
    pub sim_fault: Option<Fault>,
    #[command(flatten)]
    pub build: BuildOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkName {
    Sim,
    Ftdi,
    Serial,
}

impl LinkName {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sim => "sim",
            Self::Ftdi => "ftdi",
            Self::Serial => "serial",
        }
    }
}

impl FromStr for LinkName {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_at(text.find([':', '/']).unwrap_or(text.len())) {
            ("sim", "") => Ok(Self::Sim),
            ("ftdi", adapter) if !adapter.ends_with([':', '/']) => Ok(Self::Ftdi),
            ("serial", port) if port.len() > 1 && port.starts_with(':') => Ok(Self::Serial),
            _ => Err("set --link or HASY_LINK to sim, ftdi[:SERIAL][/CHANNEL] or serial:PORT"),
        }
    }
}
