//! `hasy verilog`

use crate::console;
use crate::failure::Failure;
use crate::options::{BuildOptions, check_distinct};
use clap::Args;
use hasy::export;
use hasy::output::AtomicFile;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  hasy verilog -o hasy.v --header hasy.h
  hasy verilog --engine columns --columns 4 > small.v";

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
    #[command(flatten)]
    build: BuildOptions,
}

impl Verilog {
    pub fn run(self) -> Result<(), Failure> {
        let (output, header) = (self.output.as_deref(), self.header.as_deref());
        check_distinct(&[("-o", output), ("--header", header)])?;
        let verilog = export::verilog(self.build.build()?);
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
