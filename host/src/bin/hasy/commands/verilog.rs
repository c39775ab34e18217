//! `hasy verilog`

use crate::failure::Failure;
use crate::options::{
    BuildOptions, Format, PatchOptions, check_distinct, for_an_instrument, is_of_a_patch,
    warn_if_misnamed,
};
use crate::sound::TypedSound;
use crate::{console, idle, warn};
use clap::builder::{PathBufValueParser, PossibleValue, TypedValueParser};
use clap::{Arg, Args, Command};
use hasy::golden::protocol::Features;
use hasy::golden::{Build, Engine};
use hasy::internal::is_standard_stream;
use hasy::internal::output::{AtomicFile, commit_all};
use hasy::internal::{description, export};
use hasy_hdl::internal::{Baked, BoardDescription};
use std::ffi::OsStr;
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
    /// System clocks in a sample: a multiple of 64 from 1024 to 4096
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1024,
        allow_negative_numbers = true
    )]
    clocks_per_sample: u32,
    /// Add a MIDI input, which plays the patch from power-up with no host
    #[arg(long)]
    instrument: bool,
    /// Bake in a placeholder. Write its words to this folder, and the patch's, for ecpbram
    #[arg(long, hide = true, value_name = "FOLDER", requires = "instrument")]
    swap: Option<PathBuf>,
    #[command(flatten)]
    build: BuildOptions,
    #[command(flatten)]
    patch: PatchOptions,
}

fn only_for_an_instrument(arg: Arg) -> Arg {
    match is_of_a_patch(&arg) {
        true => for_an_instrument(arg).requires("instrument"),
        false => arg,
    }
}

impl VerilogCommand {
    pub fn run(mut self) -> Result<(), Failure> {
        self.patch.use_for_an_instrument()?;
        let (output, header) = (self.output.as_deref(), self.header.as_deref());
        let output = output.filter(|path| !is_standard_stream(path));
        check_distinct(&[("-o", output), ("--header", header)])?;
        warn_if_misnamed("-o", output, Format::VERILOG);
        warn_if_misnamed("--header", header, Format::HEADER);
        let load = |board| description::load(board, self.instrument);
        let board = self.board.as_deref().map(load).transpose()?;
        if let Some((path, board)) = self
            .board
            .as_deref()
            .filter(|it| it.exists())
            .zip(board.as_ref())
        {
            let pins = path.with_file_name(board.pins_file());
            let inputs = [("--board", Some(path)), ("its .lpf", Some(&pins))];
            check_distinct(&[inputs, [("-o", output), ("--header", header)]].concat())?;
        }
        if board
            .as_ref()
            .is_some_and(|it| it.default_build(Engine::Scan).folded())
        {
            idle::warn(
                &["--folded"],
                "on this board, whose scan engine is always folded",
            );
        }
        let build = match &board {
            Some(board) => (self.build).build_from(|engine| board.default_build(engine))?,
            None => self.build.build()?,
        };
        let build = (build.with_clocks_per_sample(self.clocks_per_sample))
            .map_err(|error| Failure::range(error, "--clocks-per-sample"))?;
        if let Some(doubt) = board.as_ref().and_then(|board| board.doubt_about(build)) {
            console::warning(doubt);
        }
        let tuned = board.as_ref().map_or(build, |board| board.tuned(build));
        let outputs = [("-o", output), ("--header", header)];
        let baked = self
            .instrument
            .then(|| self.bake(tuned, outputs))
            .transpose()?;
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

    fn bake(
        &self,
        build: Build,
        outputs: [(&'static str, Option<&Path>); 2],
    ) -> Result<Baked, Failure> {
        let sound = TypedSound::load(&self.patch)?;
        check_distinct(&[sound.inputs(), outputs].concat())?;
        let mut patch = sound.patch(build, None)?;
        sound.fit(&mut patch, build, build.features() | Features::INSTRUMENT)?;
        warn::if_saturated(&patch, build);
        let (preset, wave) = sound.for_an_instrument(&patch, build)?;
        let baked = Baked::new(&preset, &wave);
        let Some(folder) = &self.swap else {
            return Ok(baked);
        };
        let placeholder = Baked::placeholder();
        for (name, words) in [("placeholder.hex", &placeholder), ("patch.hex", &baked)] {
            AtomicFile::create(&folder.join(name))?.commit_bytes(words.to_hex().as_bytes())?;
        }
        Ok(placeholder)
    }
}

/// Takes any path, and offers the built-in names to the help and to completion.
#[derive(Clone)]
struct BoardName;

impl TypedValueParser for BoardName {
    type Value = PathBuf;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<PathBuf, clap::Error> {
        PathBufValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(
            BoardDescription::built_in_names().map(PossibleValue::new),
        ))
    }
}
