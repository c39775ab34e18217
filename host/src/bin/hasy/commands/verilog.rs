//! `hasy verilog`

use crate::console;
use crate::failure::Failure;
use crate::options::{BuildOptions, check_distinct, one_of};
use clap::Args;
use hasy::export;
use hasy::output::AtomicFile;
use hasy_hdl::Board;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  hasy verilog -o hasy.v --header hasy.h
  hasy verilog --engine columns --columns 4 > small.v
  hasy verilog --board ulx3s-25f -o board.v";

/// Write the core as one Verilog file, and its register map as a C header
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verilog {
    /// Write the Verilog to a file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write the register map, frames and events as a C header
    #[arg(long, value_name = "FILE")]
    header: Option<PathBuf>,
    /// Add a board's PLLs, pins and LEDs, and default to the build that suits it
    #[arg(long, value_name = "NAME", value_parser = one_of(Board::ALL, Board::name))]
    board: Option<Board>,
    /// System clocks in a sample: a multiple of 64 from 1024 to 4096
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1024,
        allow_negative_numbers = true
    )]
    clocks_per_sample: u32,
    #[command(flatten)]
    build: BuildOptions,
}

impl Verilog {
    pub fn run(self) -> Result<(), Failure> {
        let (output, header) = (self.output.as_deref(), self.header.as_deref());
        check_distinct(&[("-o", output), ("--header", header)])?;
        let build = match self.board {
            Some(board) => (self.build).build_from(|engine| board.default_build(engine))?,
            None => self.build.build()?,
        };
        let build = (build.with_clocks_per_sample(self.clocks_per_sample))
            .map_err(|error| Failure::range(error, "--clocks-per-sample"))?;
        let verilog = match self.board {
            Some(board) => board.verilog(build),
            None => export::verilog(build),
        };
        let output = output.map(AtomicFile::create).transpose()?;
        if let Some(header) = header {
            AtomicFile::create(header)?.commit_bytes(export::c_header().as_bytes())?;
        }
        match output {
            Some(output) => Ok(output.commit_bytes(verilog.as_bytes())?),
            None => console::write_stdout(|stdout| stdout.write_all(verilog.as_bytes())),
        }
    }
}
