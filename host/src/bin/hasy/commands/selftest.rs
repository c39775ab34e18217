//! `hasy selftest`

use crate::failure::Failure;
use crate::open_board::OpenBoard;
use crate::options::{BoardOptions, Format, LinkName, check_distinct, warn_if_misnamed};
use crate::{console, idle, interrupt, logger};
use clap::Args;
use hasy::internal::junit_of_an_error;
use hasy::internal::output::AtomicFile;
use hasy::selftest::{self, BugReport, Plan, Report, Suspect};
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXAMPLES: &str = "\
The test plays loud noise, so take headphones off.

Examples:
  hasy selftest --link ftdi --report report.json
  hasy selftest --link serial:/dev/ttyUSB0 --soak 600 --junit results.xml
  hasy selftest --voices 2 --json";

/// Test the link, the registers, the memories and the sound of a board, and name any faulty part
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct SelftestCommand {
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write a file to send with a bug report. It has no user name and no path of yours
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Then verify random patches for this long
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = seconds)]
    soak: Option<Duration>,
    /// The seed of the first random patch
    #[arg(long, value_name = "N", default_value_t = 0, requires = "soak")]
    seed: u64,
    /// Simulate a board that has the instrument. A real one is tested for whatever it has
    #[arg(long)]
    instrument: bool,
    #[command(flatten)]
    board: BoardOptions,
}

impl SelftestCommand {
    pub fn run(mut self) -> Result<(), Failure> {
        self.board.has_instrument = self.instrument;
        // A simulated board skips the timed checks, so only a trace would show the speed.
        self.board.ignores_link_speed = self.board.vcd.is_none();
        let (junit, report) = (self.junit.as_deref(), self.report.as_deref());
        let paths = [
            ("--netlist", self.board.netlist.as_deref()),
            ("--junit", junit),
            ("--vcd", self.board.vcd.as_deref()),
            ("--report", report),
        ];
        check_distinct(&paths)?;
        warn_if_misnamed("--junit", junit, Format::XML);
        warn_if_misnamed("--report", report, Format::JSON);
        if *self.board.link() != LinkName::Sim || self.board.netlist.is_some() {
            idle::warn(
                &["--instrument"],
                "here, since the board is tested for whatever it has",
            );
        }
        // A trial, so that a bad path does not wait for the test.
        drop(report.map(AtomicFile::create).transpose()?);
        if let Some(path) = junit {
            // However this run ends, the last one's results must not pass for its own.
            let unfinished = junit_of_an_error("the test did not finish");
            write(path, &unfinished).inspect_err(|_| empty_if_writable(path))?;
        }
        if report.is_some() {
            logger::keep_everything();
        }
        let mut results = None;
        let outcome = self.test(&mut results);
        let xml = match (&results, &outcome) {
            (Some(results), _) if interrupt::check().is_ok() => results.junit(),
            (_, Err(failure)) => junit_of_an_error(failure.message()),
            (_, Ok(())) => junit_of_an_error("interrupted"),
        };
        let outcome =
            console::first_failure(outcome, junit.map_or(Ok(()), |path| write(path, &xml)));
        let Some(path) = report else {
            return outcome;
        };
        // Also when no board answered, which is when a report is most wanted.
        let mut report = BugReport::new(self.board.link().name(), results.as_ref());
        let recent = logger::recent();
        (report.log, report.last_frames) = (recent.events.into(), recent.frames.into());
        report.error = outcome.as_ref().err().map(Failure::message);
        report.private_paths = private_paths(&self.board, &paths);
        let written = write(path, &format!("{:#}\n", report.json()));
        console::first_failure(outcome, written)
    }

    /// Leaves the results in `kept`, however it ends.
    fn test(&self, kept: &mut Option<Report>) -> Result<(), Failure> {
        let mut board = OpenBoard::open(&self.board)?;
        let mut plan = Plan::for_board(board.info());
        (plan.soak, plan.seed) = (self.soak, self.seed);
        let progress = console::spinner("{msg}");
        let announce = |name: &str| progress.set_message(name.to_owned());
        let report = kept.insert(selftest::run(
            &mut board.connection,
            &plan.checks(),
            announce,
        ));
        drop(progress);
        interrupt::check().inspect_err(|_| drop(board.driver().stop()))?;

        match self.json {
            true => console::print_json([report.json()])?,
            false => console::print_text(&report.to_string())?,
        }
        if let Some(error) = &report.lost_link {
            return Err(error.into());
        }
        board.save_vcd()?;
        report.faulty_parts().first().map_or(Ok(()), |&part| {
            Err(Failure::Test(format!(
                "the fault is in {}; {}",
                part.name(),
                advice(part)
            )))
        })
    }
}

/// For a disk that is too full for anything else.
fn empty_if_writable(path: &Path) {
    if path
        .metadata()
        .is_ok_and(|it| it.is_file() && !it.permissions().readonly())
    {
        drop(std::fs::File::create(path));
    }
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    Ok(AtomicFile::create(path)?.commit_bytes(text.as_bytes())?)
}

/// Every path that a message could quote. A port's name is kept if the system made it.
fn private_paths(board: &BoardOptions, paths: &[(&str, Option<&Path>)]) -> Vec<String> {
    let is_systems = |port: &str| {
        port.starts_with("/dev/tty") || port.starts_with("/dev/cu.") || port.starts_with("COM")
    };
    let port = match board.link() {
        LinkName::Serial(port) if !is_systems(port) => Some(port.clone()),
        _ => None,
    };
    let given = paths.iter().filter_map(|(_, path)| *path);
    let shown = given.map(|path| path.display().to_string());
    shown.chain(port).collect()
}

fn advice(part: Suspect) -> &'static str {
    match part {
        Suspect::Link => "shorten the wires, check the ground wire, or lower --spi-mhz",
        Suspect::I2s => "check that nothing crosses, shorts or drives the three I2S pins",
        Suspect::Clock => "check that the bitstream is the one for this board",
        Suspect::Throughput => "use a quieter machine, or a USB port with no hub",
        _ => "check the board's power, and load a bitstream that met its timing",
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    (text.parse().ok())
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|time| !time.is_zero())
        .ok_or("give a number of seconds above 0")
}
