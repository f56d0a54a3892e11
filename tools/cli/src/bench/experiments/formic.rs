//! The paper's four speed-ups on the model of its cube, beside those on the ideal machine.

use super::speedup::WORKLOADS;
use crate::BoardKind;
use crate::bench::results::ratio;
use crate::bench::runs::{cores_for, machine_on};
use crate::bench::{Bench, Results};
use anyhow::{Context, Result};
use rookery_machines::Description;
use serde_json::json;

const MACHINES: [&str; 2] = ["ideal", "formic"];

impl Bench {
    pub(in crate::bench) fn formic(&self) -> Result<Results> {
        let most = self.threads[self.threads.len() - 1];
        let mut cases = Vec::new();
        for name in MACHINES {
            let platform = self.platform_of(BoardKind::Sim, Description::built_in(name).context(name)?);
            for threads in [1, most] {
                cases.push((threads, machine_on(&platform, cores_for(threads))?));
            }
        }
        let mut method = format!("Cycles of the speed-up experiment's workloads, on 1 thread and on {most}.");
        let mut rows = Vec::new();
        for workload in &WORKLOADS[..4] {
            let times = self.measure_workload(workload, &cases)?;
            rows.extend(MACHINES.iter().zip(times.as_chunks().0).map(|(machine, &[alone, cycles])| {
                json!({
                    "workload": workload.name, "machine": machine, "one_thread_cycles": alone, "threads": most,
                    "cycles": cycles, "speedup": ratio(alone as f64, cycles as f64),
                })
            }));
            method += &self.size_of(workload);
        }
        Ok(Results {
            board: "sim".into(),
            machine: Some(MACHINES.join(", ")),
            method,
            rows,
            plots: Vec::new(),
        })
    }
}
