//! The chip on real boards: clocks, pads, LEDs and a DAC around it.

mod clock_plan;
mod dac;
mod lights;
mod pad;
mod pll;
mod reset;
mod shell;
#[cfg(test)]
mod tests;
mod tops;

use crate::kit::verilog::generate;
use clock_plan::ClockPlan;
use hasy_golden::{Build, Engine};
use tops::{Ecp5Evn, Ulx3s};

/// A board that has a top module here, and its pins in `constraints/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// Lattice's ECP5 Evaluation Board.
    Ecp5Evn,
    /// The ULX3S with an 85F.
    Ulx3s85f,
    /// The ULX3S with a 25F.
    Ulx3s25f,
}

impl Board {
    /// Every board.
    pub const ALL: &[Board] = &[Board::Ecp5Evn, Board::Ulx3s85f, Board::Ulx3s25f];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Board::Ecp5Evn => "ecp5-evn",
            Board::Ulx3s85f => "ulx3s-85f",
            Board::Ulx3s25f => "ulx3s-25f",
        }
    }

    /// The build of an engine that this board gets unless another is asked for.
    pub fn default_build(self, engine: Engine) -> Build {
        let build = Build::default().with_engine(engine);
        match (engine, self) {
            (Engine::Columns, Board::Ulx3s85f) => build.with_columns(16),
            (Engine::Columns, Board::Ulx3s25f) => build.with_columns(4),
            (_, Board::Ulx3s25f) => build.with_folded(true).with_voices(2),
            _ => Ok(build),
        }
        .expect("the boards' builds are in range")
    }

    /// The board's whole gateware as one Verilog file, whose top module is `hasy`.
    ///
    /// The build's sample rate becomes the nearest that the board's PLLs can make without going
    /// under it. A comment at the top gives the build and the rates.
    pub fn verilog(self, build: Build) -> String {
        let (plan, build) = self.clocked(build);
        let modules = match self {
            Board::Ecp5Evn => generate(&mut Ecp5Evn::new(plan, build), "hasy"),
            Board::Ulx3s85f | Board::Ulx3s25f => generate(&mut Ulx3s::new(plan, build), "hasy"),
        };
        self.header(plan, build) + &modules
    }

    fn oscillator_hz(self) -> u64 {
        match self {
            Board::Ecp5Evn => 12_000_000,
            Board::Ulx3s85f | Board::Ulx3s25f => 25_000_000,
        }
    }

    /// The PLL settings for a build, and the build at the sample rate that they give.
    fn clocked(self, build: Build) -> (ClockPlan, Build) {
        let clocks = f64::from(build.clocks_per_sample());
        let plan = ClockPlan::nearest(self.oscillator_hz(), build.sample_rate() * clocks);
        let build = (build.with_sample_rate(plan.output_hz() / clocks))
            .expect("the PLLs' range is within a build's");
        (plan, build)
    }

    /// `scripts/bitstream` reads these lines.
    fn header(self, plan: ClockPlan, build: Build) -> String {
        let (rate, period) = (build.sample_rate(), build.update_period());
        let facts = [
            ("board", self.name().into()),
            ("engine", build.engine().name().into()),
            match build.engine() {
                Engine::Columns => ("columns", build.columns().to_string()),
                _ => ("voices", build.voices().to_string()),
            },
            ("clocks a sample", build.clocks_per_sample().to_string()),
            ("clock", format!("{:.6} MHz", plan.output_hz() / 1e6)),
            ("sample rate", format!("{rate:.3} Hz")),
            (
                "update rate",
                format!("{:.0} Hz, every {period} samples", rate / f64::from(period)),
            ),
        ];
        let lines = facts.map(|(name, value): (_, String)| format!("// {name}: {value}\n"));
        format!("// Made by `hasy verilog --board`.\n{}\n", lines.concat())
    }
}
