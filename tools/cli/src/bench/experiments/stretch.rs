//! How much the figures owe to cores running ahead of each other in the model.

use super::QEMU;
use super::costs::COSTS;
use super::speedup::WORKLOADS;
use crate::Machine;
use crate::bench::results::ratio;
use crate::bench::runs::machine_for;
use crate::bench::{Bench, Results};
use anyhow::Result;
use rookery_boards::Run;
use serde_json::{Value, json};

/// The usual machine for this many threads, and one with a tenth of its stretch.
fn machines(threads: u32) -> Result<[Machine; 2]> {
    let usual = machine_for(threads)?;
    let short = Machine { stretch: Some(Run::default_stretch(usual.config.cores) / 10), ..usual.clone() };
    Ok([usual, short])
}

fn row(measure: &str, usual: u64, short: u64) -> Value {
    let change = ratio(100.0 * (short as f64 - usual as f64), usual as f64);
    json!({ "measure": measure, "cycles": usual, "short_stretch_cycles": short, "change_percent": change })
}

impl Bench {
    pub(in crate::bench) fn stretch(&self) -> Result<Results> {
        let costs =
            self.each("basic costs", &machines(self.cost_threads())?, |machine| self.measure_costs(machine))?;
        let mut rows: Vec<_> =
            (0..COSTS.len()).map(|cost| row(COSTS[cost].0, costs[0][cost], costs[1][cost])).collect();
        let threads = self.threads[self.threads.len() - 1];
        for workload in &WORKLOADS {
            let times =
                self.measure_workload(workload, &machines(threads)?.map(|machine| (threads, machine)))?;
            rows.push(row(workload.name, times[0], times[1]));
        }
        let method = format!(
            "The basic costs, and the workloads on {threads} threads, with the stretch that a core may run ahead as \
             usual and ten times shorter."
        );
        Ok(Results { board: QEMU, method, rows, plots: Vec::new() })
    }
}
