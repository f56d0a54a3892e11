//! Synthesis, placement and routing for the ULX3S 85F.

use crate::ft231x::BAUD;
use crate::protocol::MAX_TILES;
use crate::sources;
use crate::workshop::{Job, Workshop};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fmt, fs};

const BITSTREAM: &str = "ulx3s.bit";
const REPORT: &str = "report.json";
/// The static placer leaves shorter wires than the default one, so routing is quicker.
const PLACE_AND_ROUTE: &str = "--85k --package CABGA381 --speed 6 --json ulx3s.json --lpf ulx3s.lpf \
    --textcfg ulx3s.config --seed 1 --placer static --timing-allow-fail --report";
/// The kinds of cell that limit the design, as nextpnr and as people name them.
const RESOURCES: [(&str, &str); 4] = [
    ("TRELLIS_COMB", "LUTs"),
    ("TRELLIS_FF", "flip-flops"),
    ("DP16KD", "block RAMs"),
    ("MULT18X18D", "multipliers"),
];

/// What can be chosen about the design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Design {
    pub tiles: u32,
    pub clock_mhz: u32,
}

impl Default for Design {
    fn default() -> Self {
        Self { tiles: MAX_TILES, clock_mhz: 40 }
    }
}

impl Design {
    pub(crate) fn clock_hz(self) -> u32 {
        self.clock_mhz * 1_000_000
    }

    /// Adds to the sources in `bench` the packaged parts, and `design.f` with the parameters.
    pub(crate) fn write_parts(self, job: &Job, python: &Path, bench: &Path, baud: u32) -> Result<()> {
        fs::write(
            bench.join("design.f"),
            format!("-GTILES={}\n-GCLOCK_MHZ={}\n", self.tiles, self.clock_mhz),
        )?;
        let mut parts = self.script(python, bench, "parts.py");
        job.run("generating the CPU, the SDRAM controller and the UART", parts.arg(format!("--baud={baud}")))
    }

    fn script(self, python: &Path, bench: &Path, name: &str) -> Command {
        let mut script = Command::new(python.join("python"));
        script.current_dir(bench).arg(name).arg(format!("--clock-hz={}", self.clock_hz()));
        script
    }
}

pub struct Bitstream {
    pub path: PathBuf,
    pub routed: Routed,
}

/// What nextpnr reports of a routed design.
#[derive(Debug, Deserialize)]
pub struct Routed {
    fmax: BTreeMap<String, Clock>,
    utilization: BTreeMap<String, Use>,
}

#[derive(Debug, Deserialize)]
struct Clock {
    achieved: f64,
    /// What the PLL really makes, which can be a little more than was asked for.
    constraint: f64,
}

#[derive(Debug, Deserialize)]
struct Use {
    used: u32,
    available: u32,
}

impl Routed {
    fn read(folder: &Path) -> Result<Routed> {
        let path = folder.join(REPORT);
        serde_json::from_slice(&fs::read(&path)?)
            .with_context(|| format!("cannot understand {}", path.display()))
    }

    /// A report that times no clock proves nothing.
    fn highest_mhz(&self) -> f64 {
        self.fmax.values().map(|clock| clock.achieved).reduce(f64::min).unwrap_or(0.0)
    }

    fn check_timing(&self, Design { clock_mhz, .. }: Design, log: &Path) -> Result<()> {
        let highest = self.highest_mhz();
        ensure!(
            highest >= clock_mhz.into() && self.fmax.values().all(|clock| clock.achieved >= clock.constraint),
            "timing is not met: the routed design runs at up to {highest:.1} MHz, not {clock_mhz}. Try a lower \
             --clock-mhz or fewer --tiles; {} has the critical path",
            log.display()
        );
        Ok(())
    }
}

impl fmt::Display for Routed {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for (cell, name) in RESOURCES {
            if let Some(Use { used, available }) = self.utilization.get(cell) {
                let percent = 100.0 * f64::from(*used) / f64::from(*available);
                writeln!(formatter, "{name:<14}{used:>6} of {available} ({percent:.0}%)")?;
            }
        }
        writeln!(formatter, "{:<14}{:>6.1} MHz", "highest clock", self.highest_mhz())
    }
}

impl Workshop<'_> {
    /// Fails unless the routed design meets its clock.
    pub fn bitstream(&self, design: Design) -> Result<Bitstream> {
        let sources = sources::of(&sources::ULX3S);
        let folder = self.product("bitstream", (&sources, design), BITSTREAM, |job| {
            let requirements = [&sources::PARTS, &sources::ULX3S].map(sources::requirements).concat();
            let python = self.python("LiteX, VexRiscv, Yosys and nextpnr", &requirements)?;
            let bench = job.bench(&sources)?;
            let tool = |step: &str, name: &str, arguments: &str| {
                let mut tool = Command::new(python.join(format!("yowasp-{name}")));
                job.run(step, tool.current_dir(&bench).args(arguments.split_whitespace()))
            };
            design.write_parts(job, &python, bench.path(), BAUD)?;
            job.run(
                "generating the clock and the pins",
                &mut design.script(&python, bench.path(), "ulx3s.py"),
            )?;
            tool("synthesising the bitstream (step 1 of 3)", "yosys", "synthesis.ys")?;
            let arguments = format!("{PLACE_AND_ROUTE} {REPORT} --freq {}", design.clock_mhz);
            tool("placing and routing the bitstream (step 2 of 3)", "nextpnr-ecp5", &arguments)?;
            job.keep(&bench.path().join(REPORT))?;
            Routed::read(job.folder)?.check_timing(design, &job.log())?;
            let arguments = format!("--compress ulx3s.config {BITSTREAM}");
            tool("packing the bitstream (step 3 of 3)", "ecppack", &arguments)?;
            job.keep(&bench.path().join(BITSTREAM))
        })?;
        Ok(Bitstream { path: folder.join(BITSTREAM), routed: Routed::read(&folder)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(clocks: &str, clock_mhz: u32) -> Result<()> {
        let routed: Routed =
            serde_json::from_str(&format!(r#"{{"fmax": {{{clocks}}}, "utilization": {{}}}}"#))?;
        routed.check_timing(Design { tiles: 4, clock_mhz }, Path::new("log"))
    }

    #[test]
    fn the_slowest_clock_decides_whether_timing_is_met() {
        let clocks =
            r#""a": {"achieved": 300.0, "constraint": 49}, "b": {"achieved": 49.94, "constraint": 49}"#;
        verdict(clocks, 49).unwrap();
        assert!(verdict(clocks, 50).unwrap_err().to_string().contains("up to 49.9 MHz, not 50"));
        assert!(verdict(r#""a": {"achieved": 49.1, "constraint": 49.2}"#, 49).is_err());
    }

    #[test]
    fn a_design_that_was_not_timed_is_refused() {
        assert!(verdict("", 50).unwrap_err().to_string().starts_with("timing is not met"));
    }
}
