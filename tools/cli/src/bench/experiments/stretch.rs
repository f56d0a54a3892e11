//! How much the figures owe to cores running ahead of each other in the model.

use super::costs::COSTS;
use super::speedup::WORKLOADS;
use crate::Machine;
use crate::bench::results::ratio;
use crate::bench::{Bench, Results};
use anyhow::Result;
use serde_json::{Value, json};

fn row(measure: &str, usual: u64, short: u64) -> Value {
    let change = ratio(100.0 * (short as f64 - usual as f64), usual as f64);
    json!({ "measure": measure, "cycles": usual, "short_stretch_cycles": short, "change_percent": change })
}

impl Bench {
    /// The usual machine for this many threads, and one with a tenth of its stretch.
    fn machines(&self, threads: u32) -> Result<[Machine; 2]> {
        let usual = self.machine_for(threads)?;
        let short = Machine {
            stretch: Some(usual.description.stretch(usual.config.cores).div_ceil(10)),
            ..usual.clone()
        };
        Ok([usual, short])
    }

    pub(in crate::bench) fn stretch(&self) -> Result<Results> {
        let costs = self.each("basic costs", &self.machines(self.cost_threads())?, |machine| {
            self.measure_costs(machine)
        })?;
        let mut rows: Vec<_> =
            (0..COSTS.len()).map(|cost| row(COSTS[cost].0, costs[0][cost], costs[1][cost])).collect();
        let threads = self.threads[self.threads.len() - 1];
        for workload in &WORKLOADS {
            let times =
                self.measure_workload(workload, &self.machines(threads)?.map(|machine| (threads, machine)))?;
            rows.push(row(workload.name, times[0], times[1]));
        }
        let method = format!(
            "The basic costs, and the workloads on {threads} threads, with the stretch that a core may run ahead as \
             usual and ten times shorter."
        );
        Ok(Results { board: self.board(), machine: self.machine_name(), method, rows, plots: Vec::new() })
    }
}
