//! The paper's four workloads, from one thread to 503.

use crate::Machine;
use crate::bench::plot::Plot;
use crate::bench::results::ratio;
use crate::bench::runs::{run, time};
use crate::bench::{Bench, Results};
use anyhow::{Result, ensure};
use serde_json::json;

pub struct Workload {
    pub name: &'static str,
    class: &'static str,
    /// What follows the number of threads, and its value for each size.
    parameters: &'static str,
    sizes: [&'static str; 3],
}

const SOR_PARAMETERS: &str = "rows, columns, iterations, allocator";

/// The sizes are multiples of 503, so that the largest machine has equal shares.
pub const WORKLOADS: [Workload; 5] = [
    Workload {
        name: "Series",
        class: "Series",
        parameters: "pairs, steps",
        sizes: ["8 20", "503 60", "503 500"],
    },
    Workload {
        name: "Black-Scholes",
        class: "BlackScholes",
        parameters: "options, runs",
        sizes: ["64 1", "10060 2", "20120 14"],
    },
    Workload { name: "Crypt", class: "Crypt", parameters: "blocks", sizes: ["256", "50300", "1006000"] },
    Workload {
        name: "SOR",
        class: "Sor",
        parameters: SOR_PARAMETERS,
        sizes: ["16 32 3 own", "1006 128 4 own", "1006 256 20 own"],
    },
    Workload {
        name: "SOR, allocated in main",
        class: "Sor",
        parameters: SOR_PARAMETERS,
        sizes: ["16 32 3 main", "1006 128 4 main", "1006 256 20 main"],
    },
];

impl Bench {
    pub(super) fn size_of(&self, workload: &Workload) -> String {
        format!(" {} ({}): {}.", workload.name, workload.parameters, self.size.pick(workload.sizes))
    }

    /// The cycles of the parallel phase for each number of threads and machine. Results must be HotSpot's.
    pub(super) fn measure_workload(&self, workload: &Workload, cases: &[(u32, Machine)]) -> Result<Vec<u64>> {
        let (image, size) = (self.sources.build(workload.class)?, self.size.pick(workload.sizes));
        let (hotspot, _) = time(self.sources.java().args([workload.class, "1"]).args(size.split(' ')))?;
        self.each(workload.name, cases, |(threads, machine)| {
            let printed = run(machine, &image, &format!("{threads} {size}"))?.printed;
            let (result, expected) = (printed.text("result")?, hotspot.text("result")?);
            ensure!(
                result == expected,
                "{} on {threads} threads gave {result}, but HotSpot {expected}",
                workload.name
            );
            printed.number("time")
        })
    }

    pub(in crate::bench) fn speedup(&self) -> Result<Results> {
        let cases: Vec<_> = self
            .threads
            .iter()
            .map(|&threads| Ok((threads, self.machine_for(threads)?)))
            .collect::<Result<_>>()?;
        let mut method =
            "Cycles from the first start to the last join, with a core for each thread.".to_string();
        let mut rows = Vec::new();
        for workload in &WORKLOADS {
            let times = self.measure_workload(workload, &cases)?;
            rows.extend(self.threads.iter().zip(&times).map(|(threads, &cycles)| {
                let speedup = ratio(times[0] as f64, cycles as f64);
                json!({ "workload": workload.name, "threads": threads, "cycles": cycles, "speedup": speedup })
            }));
            method += &self.size_of(workload);
        }
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method,
            rows,
            plots: vec![Plot {
                file: "speedup",
                title: "Speed-up",
                x: ("threads", "threads, one on each core"),
                y: ("speedup", "speed-up over one thread"),
                lines: ("workload", ""),
                only: None,
                ideal: true,
            }],
        })
    }
}
