//! Opening the board that the options name, and saying what it is.

use crate::console;
use crate::failure::Failure;
use crate::interrupt::{self, Interruptible};
use crate::options::{BoardOptions, FileOptions, LinkName};
use crate::recorder::Recorder;
use crate::simulator::{self, SimulatorKind};
use crate::sound::Sound;
use crate::warn;
use hasy::golden::{Build, HARMONICS, Patch, Sample, protocol};
use hasy::link::ftdi::FtdiLink;
use hasy::link::serial::SerialLink;
use hasy::link::{Link, LinkError};
use hasy::output::AtomicFile;
use hasy::{Board, Error};
use hasy_hdl::Baked;
use serde_json::{Value, json};

pub struct Connection {
    pub board: Board<Box<dyn Link>>,
    link: &'static str,
    simulator: Option<SimulatorKind>,
    vcd: Option<AtomicFile>,
}

impl Connection {
    pub fn open(options: &BoardOptions) -> Result<Self, Failure> {
        options.check()?;
        let link: Box<dyn Link> = match options.link() {
            LinkName::Sim => return Self::simulate(options, None),
            LinkName::Ftdi(adapter) => {
                let clock = options.spi_mhz.unwrap_or_default();
                Box::new(FtdiLink::open(adapter, clock).map_err(Error::from)?)
            }
            LinkName::Serial(port) => Box::new(open_serial(port).map_err(Error::from)?),
        };
        interrupt::defer();
        Self::over(link, options, None, None)
    }

    /// An instrument's netlist is powered up with any patch that is given.
    pub fn simulate(options: &BoardOptions, baked: Option<&Baked>) -> Result<Self, Failure> {
        let create_vcd = || options.vcd.as_deref().map(AtomicFile::create).transpose();
        // A trial, so that a bad path does not wait for the compiler.
        drop(create_vcd()?);
        let (mut link, simulator) = simulator::start(options, baked)?;
        if options.ignores_link_speed {
            link = link.with_fastest_spi();
        }
        log::debug!("the simulator is {}", simulator.name());
        interrupt::defer();
        let vcd = create_vcd()?;
        if let Some(vcd) = &vcd {
            let file = vcd.file().try_clone().map_err(|cause| vcd.error(cause))?;
            link.record_pins(file).map_err(Error::from)?;
        }
        Self::over(Box::new(link), options, Some(simulator), vcd)
    }

    fn over(
        link: Box<dyn Link>,
        options: &BoardOptions,
        simulator: Option<SimulatorKind>,
        vcd: Option<AtomicFile>,
    ) -> Result<Self, Failure> {
        let link = Interruptible::new(link, simulator.is_some());
        let board = Board::open(Box::new(link) as Box<dyn Link>)?;
        if let Some(SimulatorKind::Netlist(clock_hz)) = simulator {
            simulator::check_clock(clock_hz, board.identity().build)?;
        }
        Ok(Self {
            board,
            link: options.link().name(),
            simulator,
            vcd,
        })
    }

    /// Checks all the input before it opens the board, and then tunes the sound to that board.
    pub fn open_for(
        sound: &Sound,
        options: &BoardOptions,
        files: &FileOptions,
    ) -> Result<(Self, Patch, Recorder<Sample>), Failure> {
        let mut inputs = sound.inputs().to_vec();
        inputs.push(("--netlist", options.netlist.as_deref()));
        files.check_distinct(&inputs, options.vcd.as_deref())?;
        let nominal = options.build.build()?;
        let trial = sound.patch(nominal, None)?;
        Recorder::<Sample>::create(files, sound, &trial, nominal, "")?;

        let connection = Self::open(options)?;
        let build = connection.build();
        let most = connection
            .simulator
            .map(|simulator| simulator.default_samples(sound));
        let mut patch = sound.patch(build, most)?;
        if files.output.is_some() || files.plot.is_some() {
            patch = connection.shorten_to_record(sound, patch)?;
        }
        sound.fit(&mut patch, build, connection.board.identity().features)?;
        warn::of_patch(&patch, build);
        warn::if_saturated(&patch, build);
        sound.remark_on_piece(&patch, build);
        let source = if connection.is_simulated() {
            "Simulated capture"
        } else {
            "Capture"
        };
        let recorder = Recorder::create(files, sound, &patch, build, source)?;
        Ok((connection, patch, recorder))
    }

    /// Cuts a default length down to what the link can carry, and refuses a length that was typed.
    fn shorten_to_record(&self, sound: &Sound, patch: Patch) -> Result<Patch, Failure> {
        if self.board.can_capture(patch.samples) {
            return Ok(patch);
        }
        let depth = self.board.identity().capture_depth;
        let patch = sound.patch(self.build(), Some(depth))?;
        let limit =
            format!("this link is too slow to record more than the board's {depth} samples");
        if patch.samples > depth {
            return Err(Failure::Input(format!(
                "the run has {} samples, but {limit}; shorten it, drop -o and --plot, \
                 or use --link ftdi at 5 MHz or more",
                patch.samples
            )));
        }
        console::note(format!("{limit}, so the run has that length"));
        Ok(patch)
    }

    pub fn build(&self) -> Build {
        self.board.identity().build
    }

    pub fn is_simulated(&self) -> bool {
        self.simulator.is_some()
    }

    /// The first line of a command's result.
    pub fn headline(&self) -> String {
        let build = self.build();
        let place = match self.simulator {
            Some(simulator) => format!("simulated ({})", simulator.name()),
            None => self.link.into(),
        };
        format!("board: {place}, {build}, {} Hz", build.sample_rate())
    }

    /// The fields that begin a command's JSON result.
    pub fn json(&self) -> Value {
        build_json(
            self.link,
            self.simulator.map(SimulatorKind::name),
            self.build(),
        )
    }

    /// The numbers of the identity block, by their names in JSON.
    pub fn identity(&self) -> [(&'static str, u32); 7] {
        let identity = self.board.identity();
        let build = identity.build;
        // A board opens only if what it reports equals the driver's constants.
        [
            ("protocol_version", protocol::VERSION),
            ("arithmetic_revision", build.engine().arithmetic_revision()),
            ("harmonics", HARMONICS as u32),
            ("clocks_per_sample", build.clocks_per_sample()),
            ("update_period", build.update_period()),
            ("event_depth", identity.event_depth),
            ("capture_depth", identity.capture_depth),
        ]
    }

    /// [`Self::json`], and the rest of the identity block.
    pub fn identity_json(&self) -> Value {
        let mut fields = self.json();
        for (name, value) in self.identity() {
            fields[name] = value.into();
        }
        fields["features"] = self.board.identity().features.names().collect();
        fields
    }

    /// Puts the pin trace in place. Nothing more may be sent to the board after this.
    pub fn save_vcd(&mut self) -> Result<(), Failure> {
        self.vcd.take().map(AtomicFile::commit).transpose()?;
        Ok(())
    }
}

/// The same fields for whatever made the sound.
pub fn build_json(link: &str, simulator: Option<&str>, build: Build) -> Value {
    json!({
        "link": link,
        "simulated": simulator.is_some(),
        "simulator": simulator,
        "engine": build.engine().name(),
        "columns": build.columns(),
        "voices": build.voices(),
        "folded": build.folded(),
        "sample_rate": build.sample_rate(),
        "update_period": build.update_period(),
    })
}

/// The tests put a simulator behind the port, and name the socket on which it keeps time.
fn open_serial(port: &str) -> Result<SerialLink, LinkError> {
    #[cfg(unix)]
    if let Some(socket) = std::env::var_os("HASY_TEST_SERIAL_CLOCK") {
        let simulator = std::os::unix::net::UnixStream::connect(socket).map_err(LinkError::Io)?;
        let clock = hasy::link::serial::clock::Lockstep::new(simulator);
        return SerialLink::open_with_clock(port, clock);
    }
    SerialLink::open(port)
}
