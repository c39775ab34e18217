//! `hasy verilog`

use crate::console;
use crate::failure::Failure;
use crate::gateware::{GatewareOptions, only_for_an_instrument};
use crate::options::{BoardName, Format, check_distinct, warn_if_misnamed};
use clap::Args;
use hasy::internal::output::{AtomicFile, commit_all};
use hasy::internal::{export, is_standard_stream};
use hasy_hdl::internal::Baked;
use std::io::Write;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  hasy verilog -o hasy.v --header hasy.h
  hasy verilog --engine columns --columns 4 > small.v
  hasy verilog --board ulx3s-25f -o board.v
  hasy verilog --board my-board.toml -o board.v
  hasy verilog --instrument --wave cello.wav --ratio 5..1.5 --decay 0.25 -o cello.v";

/// Write the core as one Verilog file, and its register map as a C header
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_args = only_for_an_instrument)]
pub struct VerilogCommand {
    /// Write the Verilog to a file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write the register map, frames and events as a C header
    #[arg(long, value_name = "FILE")]
    header: Option<PathBuf>,
    /// Add a board's PLLs, pins and LEDs, and default to the build that suits it. Give its name,
    /// or the path of its description
    #[arg(long, value_name = "NAME", value_parser = BoardName)]
    board: Option<PathBuf>,
    /// Bake in a placeholder. Write its words to this folder, and the patch's, for ecpbram
    #[arg(long, hide = true, value_name = "FOLDER", requires = "instrument")]
    swap: Option<PathBuf>,
    #[command(flatten)]
    gateware: GatewareOptions,
}

impl VerilogCommand {
    pub fn run(mut self) -> Result<(), Failure> {
        let (output, header) = (self.output.as_deref(), self.header.as_deref());
        let output = output.filter(|path| !is_standard_stream(path));
        let outputs = [("-o", output), ("--header", header)];
        check_distinct(&outputs)?;
        warn_if_misnamed("-o", output, Format::VERILOG);
        warn_if_misnamed("--header", header, Format::HEADER);
        let load = |board| self.gateware.load_board(board, &outputs);
        let board = self
            .board
            .as_deref()
            .map(load)
            .transpose()?
            .map(|files| files.board);
        let (build, mut baked) = self.gateware.choose(board.as_ref(), &outputs)?;
        if let Some((folder, patch)) = self.swap.as_deref().zip(baked.as_mut()) {
            *patch = swap_out(patch, folder)?;
        }
        let verilog = match (board, &baked) {
            (Some(board), _) => board.verilog(build, baked.as_ref()),
            (None, Some(baked)) => export::instrument_verilog(build, baked),
            (None, None) => export::verilog(build),
        };
        let write = |path, text: &str| AtomicFile::create(path)?.filled_with(text.as_bytes());
        let header = header
            .map(|path| write(path, &export::c_header()))
            .transpose()?;
        let output = output.map(|path| write(path, &verilog)).transpose()?;
        if output.is_none() {
            console::write_stdout(|stdout| stdout.write_all(verilog.as_bytes()))?;
        }
        Ok(commit_all(header.into_iter().chain(output))?)
    }
}

/// Gives the placeholder that stands in for the patch.
fn swap_out(patch: &Baked, folder: &Path) -> Result<Baked, Failure> {
    let placeholder = Baked::placeholder();
    for (name, words) in [("placeholder.hex", &placeholder), ("patch.hex", patch)] {
        AtomicFile::create(&folder.join(name))?.commit_bytes(words.to_hex().as_bytes())?;
    }
    Ok(placeholder)
}
