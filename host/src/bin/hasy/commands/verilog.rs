//! `hasy verilog`

use crate::console;
use crate::failure::Failure;
use crate::options::BuildOptions;
use clap::Args;
use hasy::output::AtomicFile;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  hasy verilog -o hasy.v
  hasy verilog --columns 4 > small.v";

/// Print the gateware as Verilog, with the top module `hasy`
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verilog {
    /// Write to a file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    build: BuildOptions,
}

impl Verilog {
    pub fn run(self) -> Result<(), Failure> {
        let verilog = hasy_hdl::verilog(self.build.build()?);
        match self.output {
            Some(path) => Ok(AtomicFile::create(&path)?.commit_bytes(verilog.as_bytes())?),
            None => console::write_stdout(|stdout| stdout.write_all(verilog.as_bytes())),
        }
    }
}
