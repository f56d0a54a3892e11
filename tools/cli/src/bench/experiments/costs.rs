//! The cost of basic operations.

use crate::Machine;
use crate::bench::runs::run;
use crate::bench::{Bench, Results, most_threads};
use anyhow::Result;
use serde_json::json;

/// Each cost, with the nearest figure in the working notes of DiSquawk's author, converted at 10 MHz.
pub const COSTS: [(&str, Option<u32>); 9] = [
    ("arithmetic", Some(250)),
    ("home-array", Some(514)),
    ("remote-array", None),
    ("virtual-call", Some(1_670)),
    ("allocation", None),
    ("private-lock", Some(216_000)),
    ("contended-lock", Some(126_500)),
    ("contended-atomic", Some(86_000)),
    ("start-join", Some(582_000)),
];

impl Bench {
    pub(super) fn cost_threads(&self) -> u32 {
        self.size.pick([4, 503, 503]).min(most_threads(&self.platform))
    }

    /// In the order of [`COSTS`].
    pub(super) fn measure_costs(&self, machine: &Machine) -> Result<Vec<u64>> {
        let image = self.sources.build("Costs")?;
        let names = COSTS.map(|(name, _)| name);
        self.progress.show("measuring basic costs".into());
        let finished = run(machine, &image, &format!("{} {}", self.cost_threads(), names.join(" ")))?;
        names.iter().map(|name| finished.printed.number(name)).collect()
    }

    pub(in crate::bench) fn costs(&self) -> Result<Results> {
        let (threads, machine) = (self.cost_threads(), self.machine_for(self.cost_threads())?);
        let measured = COSTS.into_iter().zip(self.measure_costs(&machine)?);
        Ok(Results {
            board: self.board(), machine: self.machine_name(),
            method: format!(
                "Cycles for each operation of Costs.java, its loop included, with {threads} threads on {} cores. \
                 DiSquawk's are real MicroBlaze cycles, cache misses included, from notes that predate its paper.",
                machine.config.cores
            ),
            rows: measured
                .map(|((name, original), cycles)| json!({ "cost": name, "cycles": cycles, "disquawk_cycles": original }))
                .collect(),
            plots: Vec::new(),
        })
    }
}
