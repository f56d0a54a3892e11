//! Parallel Java as people write it, under both protocols.

use crate::Machine;
use crate::bench::plot::Plot;
use crate::bench::results::ratio;
use crate::bench::runs::{Printed, run, time};
use crate::bench::{Bench, Results};
use anyhow::{Context, Result, ensure};
use rookery_abi::config::Mechanisms;
use serde_json::json;

const IDIOMS: [&str; 10] =
    ["stream", "forkjoin", "executor", "futures", "map", "barrier", "readers", "flag", "tickets", "matrix"];
const PROTOCOLS: [(&str, Mechanisms); 2] = [("direct", Mechanisms::DIRECT), ("paper", Mechanisms::PAPER)];
const MEAN: &str = "geometric mean";

fn time_and_checksum(printed: &Printed) -> Result<(u64, &str)> {
    let (time, checksum) = printed.0.trim().split_once(' ').context("Idioms printed no time")?;
    Ok((time.parse()?, checksum))
}

impl Bench {
    /// Results must be HotSpot's.
    fn measure_idioms(&self, mode: &str, scale: &str, machine: &Machine) -> Result<Vec<u64>> {
        let image = self.sources.build("Idioms")?;
        self.each(&format!("idioms on {} cores", machine.config.cores), &IDIOMS, |idiom| {
            let (hotspot, _) = time(self.sources.java().args(["Idioms", idiom, "plain", scale]))?;
            let printed = run(machine, &image, &format!("{idiom} {mode} {scale}"))?.printed;
            let ((cycles, checksum), (_, expected)) =
                (time_and_checksum(&printed)?, time_and_checksum(&hotspot)?);
            ensure!(checksum == expected, "Idioms {idiom} {mode} gave {checksum}, but HotSpot {expected}");
            Ok(cycles)
        })
    }

    pub(in crate::bench) fn idioms(&self) -> Result<Results> {
        let scale = self.size.pick(["0.004", "1", "1"]);
        let counts: &[u32] = self.size.pick([&[8], &[8, 64, 512], &[8, 16, 32, 64, 128, 256, 512]]);
        let mut counts: Vec<_> =
            counts.iter().map(|&n| n.min(self.platform.description.most_cores())).collect();
        counts.dedup();
        let plain = self.measure_idioms("plain", scale, &self.machine(counts[counts.len() - 1])?)?;
        let mut rows = Vec::new();
        for (protocol, mechanisms) in PROTOCOLS {
            for &cores in &counts {
                let mut machine = self.machine(cores)?;
                machine.config.mechanisms = mechanisms;
                let times = self.measure_idioms("parallel", scale, &machine)?;
                let mut product = 1.0;
                for ((idiom, &plain), cycles) in IDIOMS.iter().zip(&plain).zip(times) {
                    product *= plain as f64 / cycles as f64;
                    let speedup = ratio(plain as f64, cycles as f64);
                    rows.push(json!({
                        "idiom": idiom, "protocol": protocol, "cores": cores, "cycles": cycles, "speedup": speedup,
                    }));
                }
                let mean = ratio(product.powf(1.0 / IDIOMS.len() as f64), 1.0);
                rows.push(json!({
                    "idiom": MEAN, "protocol": protocol, "cores": cores, "cycles": null, "speedup": mean,
                }));
            }
        }
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "Idioms at scale {scale}: the plain loop's cycles on the largest machine over the parallel form's."
            ),
            rows,
            plots: vec![Plot {
                file: "idioms",
                title: "Ten idioms of parallel Java",
                x: ("cores", "cores"),
                y: ("speedup", "geometric mean of the speed-ups"),
                lines: ("protocol", " protocol"),
                only: Some(("idiom", MEAN)),
                ideal: true,
            }],
        })
    }
}
