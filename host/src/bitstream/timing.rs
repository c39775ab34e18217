//! What nextpnr made of a design: its speed and its size.

use super::design::Design;
use super::paths::{self, TimedPath};
use serde::Deserialize;
use std::collections::BTreeMap;

/// The name of each resource in JSON and in `report.txt`, and nextpnr's.
const RESOURCES: [(&str, &str, &str); 4] = [
    ("luts", "LUTs", "TRELLIS_COMB"),
    ("flip_flops", "flip-flops", "TRELLIS_FF"),
    ("multipliers", "multipliers", "MULT18X18D"),
    ("block_rams", "block RAMs", "DP16KD"),
];

/// The file of nextpnr's `--report`.
#[derive(Deserialize)]
struct NextpnrReport {
    fmax: BTreeMap<String, Clock>,
    utilization: BTreeMap<String, Usage>,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Usage {
    pub used: u32,
    pub available: u32,
}

#[derive(Clone, Debug)]
pub struct Resource {
    pub key: &'static str,
    pub name: &'static str,
    pub usage: Usage,
}

/// One seed's result.
#[derive(Clone, Debug)]
pub struct Routed {
    pub seed: u32,
    pub clock_mhz: f64,
    /// The lower of the two below.
    pub fmax_mhz: f64,
    pub nextpnr_mhz: f64,
    /// nextpnr gives a 5G part's block RAM a third of the plain part's delays, which is not credible. This
    /// is the speed with the plain part's.
    pub with_plain_ram_mhz: Option<f64>,
    pub resources: Vec<Resource>,
    pub slowest: TimedPath,
}

impl Routed {
    /// Also gives the slowest path into each register.
    pub fn read(
        design: &Design,
        seed: u32,
        json: &str,
        sdf: &str,
    ) -> Result<(Self, Vec<TimedPath>), String> {
        let report: NextpnrReport =
            serde_json::from_str(json).map_err(|error| error.to_string())?;
        let is_5g = design.board.part.name.contains("5G");
        let paths = paths::slowest(sdf, if is_5g { 3.0 } else { 1.0 });
        let slowest = paths
            .first()
            .ok_or("it has no path between registers")?
            .clone();
        // The gateware has one clock.
        let speeds = report.fmax.values().map(|clock| clock.achieved);
        let nextpnr_mhz = rounded(speeds.reduce(f64::min).ok_or("it has no clock")?);
        let with_plain_ram_mhz = is_5g.then(|| rounded(1e3 / slowest.nanoseconds));
        let resource = |&(key, name, cell): &(_, _, &str)| {
            let usage =
                *(report.utilization.get(cell)).ok_or(format!("it does not count {cell}"))?;
            Ok(Resource { key, name, usage })
        };
        let routed = Self {
            seed,
            clock_mhz: design.board.clock_hz(design.build) / 1e6,
            fmax_mhz: with_plain_ram_mhz.map_or(nextpnr_mhz, |it| it.min(nextpnr_mhz)),
            nextpnr_mhz,
            with_plain_ram_mhz,
            resources: RESOURCES
                .iter()
                .map(resource)
                .collect::<Result<_, String>>()?,
            slowest,
        };
        Ok((routed, paths))
    }

    /// nextpnr's own verdict is for a clock period that it has rounded.
    pub fn closes(&self) -> bool {
        self.fmax_mhz.min(1e3 / self.slowest.nanoseconds) >= self.clock_mhz
    }

    pub fn reaches(&self, least_mhz: Option<f64>) -> bool {
        least_mhz.is_none_or(|least| self.fmax_mhz >= least)
    }
}

/// As it is printed, so that a gate at the printed figure passes.
fn rounded(megahertz: f64) -> f64 {
    (megahertz * 100.0).round() / 100.0
}
